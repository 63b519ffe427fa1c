//! A coarse picture of an object that does not depend on where it lies on the grid.
//!
//! Both it and the moments are sums over the object's pixels, which Green's theorem turns into sums over their sides.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, greater, lane_numbers, lesser, with_simd};

use crate::edges::contour::Contour;

/// Cells along a side of the picture.
const SIDE: usize = LANES;
/// The side of a cell, in radii of gyration. The picture then just holds a straight stroke.
const CELL: f32 = 0.5;

/// An object's size and place.
#[derive(Clone, Copy)]
pub(super) struct Moments {
    /// Pixels, from the start of its outer contour.
    pub centroid: [f32; 2],
    /// Pixels. The standard deviations of its pixels along each axis, and together: its radius of gyration.
    pub spread: [f32; 2],
    pub radius: f32,
    pub holes: usize,
}

/// The upright sides of an object's pixels. Each has its column and the middle of its row, from the start of the outer
/// contour, and 1 if the ink is on its left, else -1.
#[derive(Default)]
pub(super) struct Sides {
    buffer: Vec<[f32; 3]>,
    count: usize,
    /// The number of its contours, and of all their steps.
    contours: usize,
    length: usize,
}

impl Sides {
    pub fn read<'a>(&mut self, contours: impl Iterator<Item = Contour<'a>>) -> &Self {
        let (mut origin, mut count) = (None, 0);
        (self.contours, self.length) = (0, 0);
        for Contour { start, steps, .. } in contours {
            let [left, top] = *origin.get_or_insert(start);
            let (mut x, mut y) = (start[0] - left, start[1] - top);
            self.buffer.resize(self.buffer.len().max(count + steps.len()), [0.0; 3]);
            // Without a branch, which on a ragged edge would be mispredicted at every other step.
            for step in steps {
                let [right, down] = step.offset();
                self.buffer[count] = [x as f32, (2 * y + down) as f32 / 2.0, down as f32];
                (x, y, count) = (x + right, y + down, count + usize::from(step.is_upright()));
            }
            (self.contours, self.length) = (self.contours + 1, self.length + steps.len());
        }
        self.count = count;
        self
    }

    pub fn moments(&self) -> Moments {
        let mut sums = [0.0; 5];
        for &[x, y, sign] in &self.buffer[..self.count] {
            let terms = [1.0, x, y, x * x, y * y];
            sums = std::array::from_fn(|term| sums[term] + sign * x * terms[term]);
        }
        let [_, x, y, xx, yy] = sums.map(|sum| sum / sums[0]);
        let variances = [xx / 3.0 - x * x / 4.0, yy + 1.0 / 12.0 - y * y].map(|variance| variance.max(0.0));
        let (spread, radius) = (variances.map(f32::sqrt), (variances[0] + variances[1]).sqrt());
        Moments { centroid: [x / 2.0, y], spread, radius, holes: self.contours - 1 }
    }
}

/// The ink near each of a grid of points around the centroid. It is scaled so that the distance between two signatures
/// is about that between their outlines, in pixels.
#[derive(Clone)]
pub(super) struct Signature([[f32; SIDE]; SIDE]);

impl Signature {
    pub fn of(sides: &Sides, Moments { centroid, radius, .. }: &Moments) -> Self {
        let (cell, middle, mut rows) = (CELL * radius, (SIDE - 1) as f32 / 2.0, [[0.0; SIDE]; SIDE]);
        let (scale, per_cell) = ((cell / sides.length as f32).sqrt(), cell.recip());
        with_simd!(simd => for &[x, y, sign] in &sides.buffer[..sides.count] {
            // The integral of each point's tent, up to this side.
            let past = (-lane_numbers(simd) + ((x - centroid[0]) * per_cell + middle)).at_least(-1.0).at_most(1.0);
            let before = (past - past * past.abs() * 0.5) * (sign * scale);
            let row = lesser(greater((y - centroid[1]) * per_cell + middle, 0.0), (SIDE - 1) as f32);
            let upper = (row as u8).min(SIDE as u8 - 2);
            let lower_share = row - f32::from(upper);
            for (sums, share) in rows[usize::from(upper)..].iter_mut().zip([1.0 - lower_share, lower_share]) {
                (Lanes::load_array_ref(simd, sums) + before * share).store_array(sums);
            }
        });
        Self(rows)
    }

    pub fn squared_distance(&self, other: &Self) -> f32 {
        let add = |sums: [f32; SIDE], (own, other): (&[f32; SIDE], &[f32; SIDE])| {
            std::array::from_fn(|point| sums[point] + (own[point] - other[point]) * (own[point] - other[point]))
        };
        self.0.iter().zip(&other.0).fold([0.0; SIDE], add).iter().sum()
    }

    /// Moves it a share of the way to another.
    pub fn approach(&mut self, other: &Self, share: f32) {
        let cells = self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened());
        cells.for_each(|(own, other)| *own += share * (other - *own));
    }
}
