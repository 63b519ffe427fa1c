//! An edge's targets as a polyline, laid out for vector code.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, Vectors, lane_numbers};

use crate::edges::sampling::{SampleLanes, Samples};

/// Pixels. Keeps the parameter rising where an edge runs across the way.
const SHORTEST_EDGE: f32 = 0.05;
/// Samples to each side over which a turn is measured: enough to see past one stair.
const TURN_REACH: usize = 3;

/// Some consecutive points, each with the length of the way to it. A vector can be loaded at any point.
#[derive(Clone, Copy)]
pub(super) struct Polyline<'a> {
    x: &'a [f32],
    y: &'a [f32],
    along: &'a [f32],
}

impl<'a> Polyline<'a> {
    /// The slices go on for a vector from the last point.
    #[inline(always)]
    pub fn new([x, y, along]: [&'a [f32]; 3], edges: usize) -> Self {
        Self { x: &x[..edges + LANES], y: &y[..edges + LANES], along: &along[..edges + LANES] }
    }

    #[inline(always)]
    pub fn edges(self) -> usize {
        self.x.len() - LANES
    }

    pub fn length(self) -> f32 {
        self.along[self.edges()] - self.along[0]
    }

    /// The points from `first` to `last`.
    #[inline(always)]
    pub fn between(self, first: usize, last: usize) -> Self {
        Self::new([&self.x[first..], &self.y[first..], &self.along[first..]], last - first)
    }

    /// One point in all lanes.
    #[inline(always)]
    pub fn splat<S: Simd>(self, simd: S, index: usize) -> (Vectors<S>, Lanes<S>) {
        (Vectors::splat(simd, [self.x[index], self.y[index]]), Lanes::splat(simd, self.along[index]))
    }

    /// Eight points from `first` on.
    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S, first: usize) -> (Vectors<S>, Lanes<S>) {
        (load(simd, [self.x, self.y], first), Lanes::from_slice(simd, &self.along[first..first + LANES]))
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, [x, y]: [&[f32]; 2], first: usize) -> Vectors<S> {
    Vectors::new(Lanes::from_slice(simd, &x[first..first + LANES]), Lanes::from_slice(simd, &y[first..first + LANES]))
}

/// The targets of some of a loop's samples.
#[derive(Default)]
pub(super) struct Targets {
    x: Vec<f32>,
    y: Vec<f32>,
    along: Vec<f32>,
}

impl Targets {
    /// Takes those of `count` samples from `first` on, and two vectors more.
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, samples: &Samples, mut first: usize, count: usize) {
        self.x.clear();
        self.y.clear();
        for _ in 0..count.div_ceil(LANES) + 2 {
            let targets = SampleLanes::consecutive(simd, samples.stretch(first)).target();
            self.x.extend_from_slice(targets.x.as_array());
            self.y.extend_from_slice(targets.y.as_array());
            first += LANES;
            while first >= samples.period() {
                first -= samples.period();
            }
        }
    }

    /// The sample at which the loop turns most, where a node is surest to be wanted.
    #[inline(always)]
    pub fn sharpest<S: Simd>(&mut self, simd: S, samples: &Samples) -> usize {
        self.fill(simd, samples, 0, samples.len());
        let (reach, points, mut best) = (TURN_REACH.min(samples.len() / 4), [&self.x[..], &self.y[..]], (0.0, 0));
        for first in (0..samples.len()).step_by(LANES) {
            let own = load(simd, points, first + reach);
            let turns = ((load(simd, points, first) - own) + (load(simd, points, first + 2 * reach) - own)).hypot2();
            let turns =
                lane_numbers(simd).simd_lt((samples.len() - first).min(LANES) as u8 as f32).select(turns, turns * 0.0);
            let sharpest = turns.reduce_max();
            let lane = turns.simd_eq(sharpest).to_bitmask().trailing_zeros() as usize;
            best = if sharpest > best.0 { (sharpest, first + lane) } else { best };
        }
        samples.after(best.1, reach)
    }

    /// The polyline through `count` samples from `first` on. Each edge is measured along the way from the point before
    /// it to the one after it, so that noise does not add to the length.
    #[inline(always)]
    pub fn polyline<S: Simd>(&mut self, simd: S, samples: &Samples, first: usize, count: usize) -> Polyline<'_> {
        self.fill(simd, samples, samples.before(first), count + 2);
        for values in [&mut self.x, &mut self.y] {
            (values[0], values[count + 1]) = (values[1], values[count]);
        }
        let points = [&self.x[..], &self.y[..]];
        let mut passed = 0.0;
        self.along.clear();
        self.along.push(passed);
        for first in (0..count - 1).step_by(LANES) {
            let edge = load(simd, points, first + 2) - load(simd, points, first + 1);
            let way = load(simd, points, first + 3) - load(simd, points, first);
            let lengths = edge.dot(way) / way.hypot2().at_least(f32::MIN_POSITIVE).sqrt();
            self.along.extend(lengths.at_least(SHORTEST_EDGE).to_array().map(|length| {
                passed += length;
                passed
            }));
        }
        self.along.extend([passed; LANES]);
        Polyline::new([&self.x[1..], &self.y[1..], &self.along], count - 1)
    }
}
