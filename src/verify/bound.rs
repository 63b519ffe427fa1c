//! The check of one segment, as rounded, against its samples: both ways, and within the page.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use kurbo::{CubicBez, ParamCurveExtrema, Point};

use super::rounding::as_written;
use crate::cost::TIP_ALLOWANCE;
use crate::edge::Edge;
use crate::fit::kernel::{Problem, Projector};
use crate::fit::node::{Kind, Node};
use crate::vector::{LANES, dot};

/// Pixels. Covers the rounding of single precision on segments thousands of pixels long.
const SAFETY: f32 = 0.002;
/// Steps toward each foot. One that falls short only makes the check stricter.
const PROJECTION_STEPS: usize = 3;
/// Pixels. How much farther than its samples' room a corner may stand out, where that room was narrowed.
const CRAMPED_TIP: f32 = 0.15;

/// The largest distance of a sample from the segment, or else the offset of a sample near which the bound fails.
pub(super) fn check(edge: &Edge, problem: &Problem, from: &Node, to: &Node) -> Result<f32, usize> {
    if from.kind == Kind::Exact {
        return Ok(0.0);
    }
    let cubic = as_written(from, to, edge);
    let CubicBez { p0, p3, .. } = cubic;
    let count = from.count(to, &edge.samples);
    let on_page = |point: Point| {
        let page = edge.page.inflate(1e-9, 1e-9);
        (page.x0..=page.x1).contains(&point.x) && (page.y0..=page.y1).contains(&point.y)
    };
    if !on_page(p0) {
        return Err(0);
    }
    if !on_page(p3) {
        return Err(count - 1);
    }
    if p0 == p3
        || !(on_page(cubic.p1) && on_page(cubic.p2) || {
            let bounds = cubic.bounding_box();
            on_page(bounds.origin()) && on_page(Point::new(bounds.x1, bounds.y1))
        })
    {
        return Err(count / 2);
    }
    dispatch!(Level::new(), simd => distances(simd, problem, &cubic, [from, to]))
}

/// Between the feet of two neighbouring samples the curve keeps within a sagitta of their chord, and that chord within
/// the larger of their distances of the sampled edge. The pieces before the first foot and after the last go likewise.
#[inline(always)]
fn distances<S: Simd>(simd: S, problem: &Problem, cubic: &CubicBez, [from, to]: [&Node; 2]) -> Result<f32, usize> {
    let (samples, tolerance, count) = (problem.samples, problem.room.tolerance, from.count(to, problem.samples));
    let curve = Projector::new(simd, cubic, from.is_line(), samples, from.first, count);
    let end_distances = [end_distance(problem, cubic.p0, from), end_distance(problem, cubic.p3, to)];
    let zero = f32x8::splat(simd, 0.0);
    let (mut last_t, mut last_distance, mut largest) = (zero, f32x8::splat(simd, end_distances[0]), zero);
    let (mut worst, mut filled) = ((0.0, 0), 0);
    for skipped in (0..count).step_by(LANES) {
        let feet = curve.project(samples, skipped, PROJECTION_STEPS);
        let distance = dot(feet.offset, feet.offset).sqrt() * feet.valid;
        let (t, before) = (feet.t, last_t.slide::<7>(feet.t));
        let reverse = distance.max(last_distance.slide::<7>(distance)) + sagitta(&curve, before, t);
        let is_left = (feet.velocity[0] * feet.offset[1]).simd_gt(feet.velocity[1] * feet.offset[0]);
        let room = problem.room.beside(simd, feet.index, is_left);
        let past = (distance - room).max(reverse - tolerance) + SAFETY;
        let past = past * feet.valid;
        if !past.simd_le(zero).all_true() {
            for (lane, past) in past.to_array().into_iter().enumerate().take(feet.filled) {
                if past.is_nan() || past > worst.0 {
                    worst = (if past.is_nan() { f32::MAX } else { past }, skipped + lane);
                }
            }
        }
        (last_t, last_distance, largest, filled) = (t, distance, largest.max(distance), feet.filled);
    }
    let sag = sagitta(&curve, last_t, f32x8::splat(simd, 1.0)).to_array()[filled - 1];
    let past = end_distances[1].max(last_distance.to_array()[filled - 1]) + sag + SAFETY - tolerance;
    if past > worst.0 {
        return Err(count - 1);
    }
    if worst.0 > 0.0 { Err(worst.1) } else { Ok(largest.reduce_max()) }
}

/// The distance of a node, as written at `point`, from the edge between its two samples, less what a tip is allowed.
#[inline(always)]
fn end_distance(Problem { samples, room, .. }: &Problem, point: Point, node: &Node) -> f32 {
    let (a, b) = (samples.point(samples.before(node.first)), samples.point(node.first));
    let share = ((point - a).dot(b - a) / (b - a).hypot2()).clamp(0.0, 1.0);
    let distance = point.distance(a.lerp(b, share)) as f32;
    if !node.corner {
        return distance;
    }
    let narrowed = room.narrowed_before(samples, node.first);
    let is_in_the_way = !node.pinned && narrowed.is_some_and(|room| distance > room + CRAMPED_TIP);
    if is_in_the_way { f32::MAX } else { distance - TIP_ALLOWANCE as f32 }
}

/// A bound on how far a cubic strays from its chord between two parameters.
#[inline(always)]
fn sagitta<S: Simd>(curve: &Projector<S>, from: f32x8<S>, to: f32x8<S>) -> f32x8<S> {
    let (a, b) = (curve.acceleration(from), curve.acceleration(to));
    dot(a, a).max(dot(b, b)).sqrt() * (to - from) * (to - from) * 0.125
}
