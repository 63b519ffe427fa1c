//! The measured points along an edge, each with its uncertainty, laid out for vector code.

use std::ops::Range;

use fearless_simd::prelude::*;
use inkcurve_core::vector::{LANES, Lanes, Record, Vectors, columns, lesser};
use kurbo::{Point, Vec2};

/// The number of samples that can be read in one piece from any index on.
pub(crate) const STRETCH: usize = 32;

/// The places of a sample's fields in its record. [`SampleLanes`] says what they are.
const AT: usize = 0;
const INTERVAL: usize = 2;
const LEVELLING: usize = 4;
const WEIGHT: usize = 5;
const ROOM: usize = 6;

/// One point of an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sample(Record);

impl Sample {
    /// A sample of the usual weight.
    #[inline(always)]
    pub(super) fn new([x, y]: [f32; 2], interval: [f32; 2], levelling: f32) -> Self {
        Self([x, y, interval[0], interval[1], levelling, 1.0, f32::MAX, f32::MAX])
    }

    pub(super) fn set(&mut self, axis: usize, coordinate: f32) {
        self.0[AT + axis] = coordinate;
    }

    /// Moves it by a share of its interval.
    pub(super) fn shift(&mut self, share: f32) {
        (0..2).for_each(|axis| self.0[AT + axis] += share * self.0[INTERVAL + axis]);
    }

    /// Multiplies its interval and its weight. Its target stays.
    pub(super) fn scale(&mut self, interval: f32, weight: f32) {
        (0..2).for_each(|axis| self.0[INTERVAL + axis] *= interval);
        self.0[LEVELLING] /= interval;
        self.0[WEIGHT] *= weight;
    }
}

/// A sample in each lane.
#[derive(Clone, Copy)]
pub(crate) struct SampleLanes<S: Simd> {
    /// The measured position. The bound is checked against it.
    pub at: Vectors<S>,
    /// Half of the interval around it in which the edge could cross and leave the pixels as they are.
    pub interval: Vectors<S>,
    /// In such halves, the way to the target that the fit aims for: the position with its stair levelled.
    pub levelling: Lanes<S>,
    /// The variance of the page's usual sample over that of this one.
    pub weight: Lanes<S>,
    /// Pixels. How far to the left and to the right a curve may pass, where it has to keep clear of another.
    pub room: [Lanes<S>; 2],
}

impl<S: Simd> SampleLanes<S> {
    /// The sample at `place` in each of eight stretches.
    #[inline(always)]
    pub fn load(simd: S, stretches: &[&[Sample; STRETCH]; LANES], place: usize) -> Self {
        Self::of(simd, stretches.map(|stretch| &stretch[place].0))
    }

    /// The first eight samples of a stretch.
    #[inline(always)]
    pub fn consecutive(simd: S, [a, b, c, d, e, f, g, h, ..]: &[Sample; STRETCH]) -> Self {
        Self::of(simd, [&a.0, &b.0, &c.0, &d.0, &e.0, &f.0, &g.0, &h.0])
    }

    #[inline(always)]
    fn of(simd: S, records: [&Record; LANES]) -> Self {
        let [x, y, interval_x, interval_y, levelling, weight, left, right] = columns(simd, records);
        let (at, interval) = (Vectors::new(x, y), Vectors::new(interval_x, interval_y));
        Self { at, interval, levelling, weight, room: [left, right] }
    }

    #[inline(always)]
    pub fn target(&self) -> Vectors<S> {
        self.interval.mul_add(self.levelling, self.at)
    }
}

/// The start is repeated after the end, so that a stretch can be read at any index. On an open chain its end and its
/// start lie between the two, so that every node has a point on each side.
#[derive(Clone, Debug, Default)]
pub(crate) struct Samples {
    count: usize,
    /// The distance between a sample and its repetition.
    period: usize,
    all: Vec<Sample>,
}

impl Samples {
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn period(&self) -> usize {
        self.period
    }

    pub fn is_closed(&self) -> bool {
        self.period == self.count
    }

    /// Makes room for `count` samples. Add them, then [`close`](Self::close) the loop.
    pub(super) fn reset(&mut self, count: usize) {
        (self.count, self.period) = (count, count);
        self.all.clear();
        self.all.reserve_exact(count + STRETCH);
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, samples: impl Iterator<Item = Sample>) {
        self.all.extend(samples);
    }

    pub(super) fn slice_mut(&mut self, places: Range<usize>) -> &mut [Sample] {
        &mut self.all[places]
    }

    /// Repeats the start after the end.
    pub(super) fn close(&mut self) {
        while let missing @ 1.. = self.period + STRETCH - self.all.len() {
            self.all.extend_from_within(..missing.min(self.all.len()));
        }
    }

    /// Makes them an open chain between two points.
    pub(super) fn leave_open(&mut self, [start, end]: [Point; 2]) {
        self.all.truncate(self.count);
        self.all.extend([end, start].map(|point| Sample::new([point.x as f32, point.y as f32], [0.0; 2], 0.0)));
        self.period = self.all.len();
        self.close();
    }

    #[inline(always)]
    pub fn stretch(&self, first: usize) -> &[Sample; STRETCH] {
        self.all[first..].first_chunk().expect("the loop is closed")
    }

    #[inline(always)]
    fn pair(&self, index: usize, field: usize) -> Vec2 {
        Vec2::new(self.all[index].0[field].into(), self.all[index].0[field + 1].into())
    }

    #[inline(always)]
    pub fn point(&self, index: usize) -> Point {
        self.pair(index, AT).to_point()
    }

    #[inline(always)]
    pub fn single_point(&self, index: usize) -> [f32; 2] {
        [self.all[index].0[AT], self.all[index].0[AT + 1]]
    }

    #[inline(always)]
    pub fn target(&self, index: usize) -> Point {
        self.point(index) + self.interval(index) * f64::from(self.all[index].0[LEVELLING])
    }

    #[inline(always)]
    pub fn interval(&self, index: usize) -> Vec2 {
        self.pair(index, INTERVAL)
    }

    #[inline(always)]
    pub fn weight(&self, index: usize) -> f64 {
        self.all[index].0[WEIGHT].into()
    }

    /// Leaves a sample no more than `room` on one side: 0 for its left, and 1 for its right.
    pub fn narrow(&mut self, index: usize, side: usize, room: f32) {
        for Sample(record) in self.all.iter_mut().skip(index).step_by(self.period) {
            record[ROOM + side] = record[ROOM + side].min(room);
        }
    }

    /// The least room of the samples on either side of a node that stands before `index`.
    #[inline(always)]
    pub fn room_before(&self, index: usize) -> f32 {
        let least = |index: usize| lesser(self.all[index].0[ROOM], self.all[index].0[ROOM + 1]);
        lesser(least(index), least(self.before(index)))
    }

    /// The index `steps` after `index`, at most one lap on.
    #[inline(always)]
    pub fn after(&self, index: usize, steps: usize) -> usize {
        if index + steps >= self.period { index + steps - self.period } else { index + steps }
    }

    #[inline(always)]
    pub fn before(&self, index: usize) -> usize {
        self.after(index, self.period - 1)
    }

    /// The number of samples from `from` up to `to`, going forward.
    #[inline(always)]
    pub fn between(&self, from: usize, to: usize) -> usize {
        if to >= from { to - from } else { to + self.period - from }
    }
}
