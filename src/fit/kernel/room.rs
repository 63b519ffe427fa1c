//! How far from each sample a curve may pass.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, mask32x8};

use crate::edge::Samples;
use crate::vector::{LANES, load};

/// The tolerance, but less where a path has to keep clear of another.
#[derive(Clone, Debug)]
pub(crate) struct Room {
    /// Pixels.
    pub tolerance: f32,
    /// To the left and to the right of each sample, laid out as [`Samples`] are. Empty if none is narrowed.
    sides: [Vec<f32>; 2],
}

impl Room {
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance: tolerance as f32, sides: Default::default() }
    }

    /// Leaves a sample no more than `room` on one side: 0 for its left, and 1 for its right.
    pub fn narrow(&mut self, samples: &Samples, index: usize, side: usize, room: f32) {
        self.sides.iter_mut().for_each(|side| side.resize(samples.len() + LANES, self.tolerance));
        self.sides[side].iter_mut().skip(index).step_by(samples.len()).for_each(|old| *old = old.min(room));
    }

    /// The room of eight samples from `index` on, on the side that the curve passes.
    #[inline(always)]
    pub fn beside<S: Simd>(&self, simd: S, index: usize, passes_left: mask32x8<S>) -> f32x8<S> {
        let [left, right] = &self.sides;
        if left.is_empty() {
            return f32x8::splat(simd, self.tolerance);
        }
        passes_left.select(load(simd, left, index), load(simd, right, index))
    }

    /// The least room of the samples on either side of a node, if that is less than the tolerance.
    #[inline(always)]
    pub fn narrowed_before(&self, samples: &Samples, index: usize) -> Option<f32> {
        let ([left, right], before) = (&self.sides, samples.before(index));
        let least = left.get(index)?.min(left[before]).min(right[index].min(right[before]));
        (least < self.tolerance).then_some(least)
    }
}
