//! A closed loop of points, laid out for vector code.

use kurbo::Point;

use super::LANES;

/// Each array repeats its start after the end, so that a vector can be loaded at any index.
#[derive(Clone, Debug, Default)]
pub(crate) struct Samples {
    count: usize,
    /// The measured positions.
    pub x: Vec<f32>,
    pub y: Vec<f32>,
    /// The positions with their noise taken out, which the fit aims for.
    pub target_x: Vec<f32>,
    pub target_y: Vec<f32>,
    /// 1 if a sample was measured along x, and 0 if along y. That line is its gate.
    pub gate_is_x: Vec<f32>,
    /// How far to the left and to the right of each sample the curve may pass.
    pub room: [Vec<f32>; 2],
}

impl Samples {
    pub fn len(&self) -> usize {
        self.count
    }

    /// Makes room for `count` samples. Fill all arrays but `room`, then [`close`](Self::close) the loop.
    pub fn reset(&mut self, count: usize, room: f32) {
        self.count = count;
        self.room.iter_mut().for_each(Vec::clear);
        for array in self.arrays() {
            array.resize(count + LANES, room);
        }
    }

    /// Repeats the start after the end.
    pub fn close(&mut self) {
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
        let [left, right] = &mut self.room;
        [&mut self.x, &mut self.y, &mut self.target_x, &mut self.target_y, &mut self.gate_is_x, left, right]
    }

    #[inline(always)]
    pub fn point(&self, index: usize) -> Point {
        Point::new(self.x[index].into(), self.y[index].into())
    }

    #[inline(always)]
    pub fn target(&self, index: usize) -> Point {
        Point::new(self.target_x[index].into(), self.target_y[index].into())
    }

    /// The room beside the samples on either side of a node, on their narrower side.
    #[inline(always)]
    pub fn room_before(&self, index: usize) -> f32 {
        let ([left, right], before) = (&self.room, self.before(index));
        left[index].min(left[before]).min(right[index].min(right[before]))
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
