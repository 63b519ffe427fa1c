//! Pixels at which the luma changes fastest.
//!
//! Canny, "A computational approach to edge detection".

use std::ops::Range;

use rayon::prelude::*;

use super::filter::{band_height, row_near};
use super::regions::Stretch;
use crate::grey::Grey;

/// A pixel on an edge. A slope is the change of luma over two pixels.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub x: u32,
    pub slope: u8,
    pub luma: u8,
    /// The darkest luma within reach on the dark side.
    pub dark: u8,
    /// The lightest luma within reach on the light side.
    pub light: u8,
}

impl Edge {
    pub fn contrast(self) -> f32 {
        f32::from(self.light - self.dark)
    }
}

impl Stretch for Edge {
    fn columns(&self) -> Range<u32> {
        self.x..self.x + 1
    }
}

/// The edges of every `row_step`-th row whose slope is at least `least`, which is positive.
pub(super) fn find(grey: &Grey, row_step: usize, least: f32, reach: usize) -> Vec<Vec<Edge>> {
    let rows = (0..grey.height.div_ceil(row_step)).into_par_iter().with_min_len(band_height(grey.width, 0));
    let least = (least * least).ceil() as i32;
    rows.map_init(Vec::new, |squares, index| {
        let y = index * row_step;
        squared_slopes(grey, y, squares);
        let steep = (0..).zip(squares.iter()).filter(|(_, square)| **square >= least);
        steep.filter_map(|(x, _)| edge_at(grey, x, y as i32, reach)).collect()
    })
    .collect()
}

fn squared_slopes(grey: &Grey, y: usize, squares: &mut Vec<i32>) {
    let [above, row, under] = std::array::from_fn(|down| row_near(grey, y + down, 1));
    let square = |(&from, &to): (&u8, &u8)| (i32::from(to) - i32::from(from)).pow(2);
    squares.clear();
    squares.extend(above.iter().zip(under).map(square));
    let across = row.iter().zip(row.get(2..).unwrap_or_default()).map(square);
    squares[1..].iter_mut().zip(across).for_each(|(sum, square)| *sum += square);
}

fn edge_at(grey: &Grey, x: i32, y: i32, reach: usize) -> Option<Edge> {
    let luma = |x, y| i32::from(grey.clamped(x, y));
    let gradient = |x, y| [luma(x + 1, y) - luma(x - 1, y), luma(x, y + 1) - luma(x, y - 1)];
    let square = |[dx, dy]: [i32; 2]| dx * dx + dy * dy;
    let [dx, dy] = gradient(x, y);
    // The nearest of eight directions: 5 / 12 is the tangent of 22.6 degrees.
    let step = |along: i32, other: i32| if 12 * along.abs() < 5 * other.abs() { 0 } else { along.signum() };
    let (right, down, steepest) = (step(dx, dy), step(dy, dx), square([dx, dy]));
    if square(gradient(x + right, y + down)) > steepest || square(gradient(x - right, y - down)) > steepest {
        return None;
    }
    let steps = if right != 0 && down != 0 { (3 * reach).div_ceil(4) } else { reach } as i32;
    let along = |step: i32| grey.clamped(x + step * right, y + step * down);
    Some(Edge {
        x: x as u32,
        slope: ((steepest as f32).sqrt() + 0.5) as u8,
        luma: along(0),
        dark: (-steps..=0).map(along).min()?,
        light: (0..=steps).map(along).max()?,
    })
}
