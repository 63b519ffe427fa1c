//! A closed loop of measured points, each with its uncertainty, laid out for vector code.

use kurbo::{Point, Vec2};

use crate::vector::LANES;

/// Each array repeats its start after the end, so that a vector can be loaded at any index.
#[derive(Clone, Debug, Default)]
pub(crate) struct Samples {
    count: usize,
    /// The measured positions. The bound is checked against these.
    pub x: Vec<f32>,
    pub y: Vec<f32>,
    /// The positions with their stairs levelled, which the fit aims for.
    pub target_x: Vec<f32>,
    pub target_y: Vec<f32>,
    /// Half of the interval around each position in which the edge could cross and leave the pixels as they are.
    pub interval_x: Vec<f32>,
    pub interval_y: Vec<f32>,
    /// The variance of the page's usual sample over that of this one.
    pub weight: Vec<f32>,
}

impl Samples {
    pub fn len(&self) -> usize {
        self.count
    }

    /// Makes room for `count` samples of weight 1. Fill the other arrays, then [`close`](Self::close) the loop.
    pub(super) fn reset(&mut self, count: usize) {
        self.count = count;
        self.weight.clear();
        self.arrays().into_iter().for_each(|array| array.resize(count + LANES, 1.0));
    }

    /// Repeats the start after the end.
    pub(super) fn close(&mut self) {
        let count = self.count;
        for array in self.arrays() {
            if count >= LANES {
                array.copy_within(..LANES, count);
            } else {
                (0..LANES).for_each(|index| array[count + index] = array[index]);
            }
        }
    }

    fn arrays(&mut self) -> [&mut Vec<f32>; 7] {
        let Self { x, y, target_x, target_y, interval_x, interval_y, weight, .. } = self;
        [x, y, target_x, target_y, interval_x, interval_y, weight]
    }

    #[inline(always)]
    pub fn point(&self, index: usize) -> Point {
        Point::new(self.x[index].into(), self.y[index].into())
    }

    #[inline(always)]
    pub fn target(&self, index: usize) -> Point {
        Point::new(self.target_x[index].into(), self.target_y[index].into())
    }

    pub fn interval(&self, index: usize) -> Vec2 {
        Vec2::new(self.interval_x[index].into(), self.interval_y[index].into())
    }

    /// The index `steps` after `index`, at most one lap on.
    #[inline(always)]
    pub fn after(&self, index: usize, steps: usize) -> usize {
        if index + steps >= self.count { index + steps - self.count } else { index + steps }
    }

    #[inline(always)]
    pub fn before(&self, index: usize) -> usize {
        self.after(index, self.count - 1)
    }

    /// The number of samples from `from` up to `to`, going forward.
    #[inline(always)]
    pub fn between(&self, from: usize, to: usize) -> usize {
        if to >= from { to - from } else { to + self.count - from }
    }
}
