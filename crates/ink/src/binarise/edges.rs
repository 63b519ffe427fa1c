//! Pixels at which the luma changes fastest.
//!
//! Canny, "A computational approach to edge detection".

use std::ops::Range;

use inkcurve_core::grey::Grey;
use rayon::prelude::*;

use super::filter::{band_height, row_near};
use super::mask::Stretch;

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
    let mut rows = vec![Vec::new(); grey.height.div_ceil(row_step)];
    let (least, band) = ((least * least).ceil() as i32, band_height(grey.width, 2));
    rows.par_chunks_mut(band).enumerate().for_each(|(index, rows)| {
        let (mut slopes, mut found) = (<[Slopes; 3]>::default(), Vec::new());
        for (count, edges) in rows.iter_mut().enumerate() {
            let y = (index * band + count) * row_step;
            let fresh = if count == 0 { 3 } else { row_step.min(3) };
            slopes.rotate_left(fresh);
            (3 - fresh..3).for_each(|down| slopes[down].measure(grey, (y + down).saturating_sub(1)));
            found.clear();
            let steep = slopes[1].squares[1..].iter().enumerate().filter(|(_, square)| **square >= least);
            found.extend(steep.filter_map(|(x, _)| Some(edge_at(grey, [x, y], peak(&slopes, x)?, &slopes[1], reach))));
            edges.clone_from(&found);
        }
    });
    rows
}

/// The slopes of one row.
#[derive(Default)]
struct Slopes {
    across: Vec<i16>,
    down: Vec<i16>,
    /// The squared magnitudes, between two zeros.
    squares: Vec<i32>,
}

impl Slopes {
    fn measure(&mut self, grey: &Grey, y: usize) {
        let [above, row, under] = std::array::from_fn(|down| row_near(grey, y + down, 1));
        let slope = |(&from, &to): (&u8, &u8)| i16::from(to) - i16::from(from);
        self.down.clear();
        self.down.extend(above.iter().zip(under).map(slope));
        self.across.clear();
        self.across.push(0);
        self.across.extend(row.iter().zip(row.get(2..).unwrap_or_default()).map(slope));
        self.across.resize(grey.width, 0);
        let square =
            |(&across, &down): (&i16, &i16)| i32::from(across) * i32::from(across) + i32::from(down) * i32::from(down);
        self.squares.clear();
        self.squares.push(0);
        self.squares.extend(self.across.iter().zip(&self.down).map(square));
        self.squares.push(0);
    }
}

/// The step towards the light side, if no neighbour along it is steeper than this pixel of the middle row.
#[inline]
fn peak(slopes: &[Slopes; 3], x: usize) -> Option<[isize; 2]> {
    let (across, down) = (isize::from(slopes[1].across[x]), isize::from(slopes[1].down[x]));
    // The nearest of eight directions: 5 / 12 is the tangent of 22.6 degrees.
    let step = |along: isize, other: isize| if 12 * along.abs() < 5 * other.abs() { 0 } else { along.signum() };
    let [right, down] = [step(across, down), step(down, across)];
    let square = |sign: isize| slopes[(1 + sign * down) as usize].squares[(x as isize + 1 + sign * right) as usize];
    (square(0) >= square(1).max(square(-1))).then_some([right, down])
}

fn edge_at(grey: &Grey, [x, y]: [usize; 2], [right, down]: [isize; 2], slopes: &Slopes, reach: usize) -> Edge {
    let luma = grey.row(y)[x];
    let (mut dark, mut light) = (luma, luma);
    for step in 1..1 + if right != 0 && down != 0 { (3 * reach).div_ceil(4) } else { reach } as i32 {
        let (right, down) = (step * right as i32, step * down as i32);
        dark = dark.min(grey.clamped(x as i32 - right, y as i32 - down));
        light = light.max(grey.clamped(x as i32 + right, y as i32 + down));
    }
    Edge { x: x as u32, slope: ((slopes.squares[x + 1] as f32).sqrt() + 0.5) as u8, luma, dark, light }
}
