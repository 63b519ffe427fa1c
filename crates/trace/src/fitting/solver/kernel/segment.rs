//! A line or a cubic with its samples, in single precision: alone, and eight at a time.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{LANES, Lanes, Record, Vectors, columns};
use kurbo::{CubicBez, Point, Vec2};

use crate::edges::sampling::Samples;
use crate::fitting::cost::Loss;
use crate::fitting::solver::node::{Kind, Node};

/// What a curve is fitted to.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub samples: &'a Samples,
    pub loss: &'a Loss,
}

impl Problem<'_> {
    /// The loss of a sample that lies `distance` along the `normal` from a curve, and the first and second derivative
    /// of half of it. It is that of the vector kernels, but for corners and for the barrier.
    #[inline(always)]
    pub fn terms(&self, index: usize, distance: f64, normal: Vec2, curvature: f64) -> [f64; 3] {
        let Self { samples, loss } = *self;
        let (weight, unblurred) =
            (samples.weight(index), distance - f64::from(loss.blur * loss.blur) / 2.0 * curvature);
        let miss = unblurred + normal.dot(samples.target(index) - samples.point(index));
        let past = unblurred.abs() - normal.dot(samples.interval(index)).abs() * f64::from(loss.free_interval);
        let more = f64::from(past > 0.0) * f64::from(loss.interval_weight);
        [weight * miss * miss + more * past * past, weight * miss + more * past.copysign(unblurred), weight + more]
    }
}

/// A segment with its `count` samples from `first` on. [`SegmentLanes`] says what its records hold.
#[derive(Clone, Copy)]
pub(crate) struct Segment<'a> {
    pub problem: Problem<'a>,
    pub first: usize,
    pub count: usize,
    pub straight: bool,
    place: Record,
    tangents: Record,
}

#[inline(always)]
fn record([a, b, c, d]: [Vec2; 4]) -> Record {
    [a.x, a.y, b.x, b.y, c.x, c.y, d.x, d.y].map(|value| value as f32)
}

impl<'a> Segment<'a> {
    /// The segment between two nodes. An exact line has no samples to answer for.
    #[inline(always)]
    pub fn between(problem: Problem<'a>, from: &Node, to: &Node) -> Self {
        // Blur has not rounded a pinned corner.
        let before = if from.pinned { from.leaving } else { from.arriving };
        let after = if to.pinned { to.arriving } else { to.leaving };
        Self::new(problem, [from, to], [from.at, to.at], from.handles, [before, from.leaving, to.arriving, after])
    }

    /// The same segment, drawn by other control points. It is good only for projecting on.
    #[inline(always)]
    pub fn drawn_by(problem: Problem<'a>, nodes: [&Node; 2], CubicBez { p0, p1, p2, p3 }: CubicBez) -> Self {
        Self::new(problem, nodes, [p0, p3], [1.0; 2], [Vec2::ZERO, p1 - p0, p3 - p2, Vec2::ZERO])
    }

    #[inline(always)]
    fn new(
        problem: Problem<'a>,
        [from, to]: [&Node; 2],
        ends: [Point; 2],
        handles: [f64; 2],
        tangents: [Vec2; 4],
    ) -> Self {
        let origin = problem.samples.point(from.first);
        Self {
            problem,
            first: from.first,
            count: from.count(to, problem.samples) * usize::from(from.kind != Kind::Exact),
            straight: from.is_line(),
            place: record([origin.to_vec2(), ends[0] - origin, ends[1] - ends[0], Vec2::new(handles[0], handles[1])]),
            tangents: record(tangents),
        }
    }
}

/// A segment in each lane, with the terms of its loss.
pub(crate) struct SegmentLanes<S: Simd> {
    /// Its first sample, and the way from there to its start, so that single precision is enough.
    pub origin: Vectors<S>,
    pub start: Vectors<S>,
    pub chord: Vectors<S>,
    pub handles: [Lanes<S>; 2],
    /// Its own tangents at its start and its end, and those of its neighbours there.
    pub tangents: [Vectors<S>; 2],
    pub neighbours: [Vectors<S>; 2],
    pub loss: Loss<Lanes<S>>,
}

impl<S: Simd> SegmentLanes<S> {
    #[inline(always)]
    pub fn load(simd: S, segments: [&Segment; LANES]) -> Self {
        let [a, b, c, d, e, f, g, h] = columns(simd, segments.map(|segment| &segment.place));
        let (origin, start, chord, handles) = (Vectors::new(a, b), Vectors::new(c, d), Vectors::new(e, f), [g, h]);
        let [a, b, c, d, e, f, g, h] = columns(simd, segments.map(|segment| &segment.tangents));
        let (tangents, neighbours) =
            ([Vectors::new(c, d), Vectors::new(e, f)], [Vectors::new(a, b), Vectors::new(g, h)]);
        let losses = segments.map(|segment| segment.problem.loss.to_array());
        let loss = Loss::from_array(columns(simd, losses.each_ref()));
        Self { origin, start, chord, handles, tangents, neighbours, loss }
    }
}
