//! The check of one segment, as rounded, against its samples: both ways, and within the page.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use kurbo::{CubicBez, ParamCurveExtrema, Point};

use super::model::TIP_ALLOWANCE;
use crate::contour::Edge;
use crate::drawing::GRID;
use crate::fit::chain::{Curve, LANES, Node, Samples, cubic_between, dot};

/// Pixels. Covers the rounding of single precision on segments thousands of pixels long.
const SAFETY: f32 = 0.002;

/// Pixels. How much farther than its samples' room a corner may stand out, where that room was narrowed.
const CRAMPED_TIP: f32 = 0.15;

/// The step of the coordinate grid that a position is rounded to.
#[inline(always)]
pub(super) fn on_grid(point: Point) -> [i32; 2] {
    let round = |value: f64| (value * GRID + 0.5_f64.copysign(value)) as i32;
    [round(point.x), round(point.y)]
}

#[inline(always)]
pub(super) fn off_grid([x, y]: [i32; 2]) -> Point {
    Point::new(f64::from(x) * (1.0 / GRID), f64::from(y) * (1.0 / GRID))
}

/// A segment's control points on the grid. Handles are rounded from their node, which keeps tangents truest.
#[inline(always)]
pub(super) fn rounded(from: &Node, to: &Node) -> [[i32; 2]; 4] {
    let (start, end) = (on_grid(from.at), on_grid(to.at));
    let out = on_grid((from.leaving * from.handles[0]).to_point());
    let back = on_grid((to.arriving * -from.handles[1]).to_point());
    [start, [start[0] + out[0], start[1] + out[1]], [end[0] + back[0], end[1] + back[1]], end]
}

/// A segment with its control points on the grid.
#[inline(always)]
pub(super) fn as_written(from: &Node, to: &Node) -> CubicBez {
    grid_cubic(rounded(from, to), from.straight)
}

/// The segment with these control points. A line ignores the inner two, and becomes a cubic of even speed.
#[inline(always)]
pub(super) fn grid_cubic([p0, p1, p2, p3]: [[i32; 2]; 4], straight: bool) -> CubicBez {
    let (p0, p1, p2, p3) = (off_grid(p0), off_grid(p1), off_grid(p2), off_grid(p3));
    if straight {
        CubicBez::new(p0, p0.lerp(p3, 1.0 / 3.0), p0.lerp(p3, 2.0 / 3.0), p3)
    } else {
        CubicBez::new(p0, p1, p2, p3)
    }
}

/// The largest distance of a sample from the segment, or else the offset of a sample near which the bound fails.
pub(super) fn check(edge: &Edge, from: &Node, to: &Node, tolerance: f64) -> Result<f32, usize> {
    if from.exact {
        return Ok(0.0);
    }
    let cubic = as_written(from, to);
    let CubicBez { p0, p3, .. } = cubic;
    let count = edge.samples.between(from.first, to.first);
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
    dispatch!(Level::new(), simd => distances(simd, &edge.samples, &cubic, [from, to], tolerance as f32))
}

/// Between the feet of two neighbouring samples the curve keeps within a sagitta of their chord, and that chord within
/// the larger of their distances of the sampled edge. The pieces before the first foot and after the last go likewise.
#[inline(always)]
fn distances<S: Simd>(
    simd: S,
    samples: &Samples,
    cubic: &CubicBez,
    [from, to]: [&Node; 2],
    tolerance: f32,
) -> Result<f32, usize> {
    let count = samples.between(from.first, to.first);
    let curve = Curve::new(simd, cubic, from.straight, samples, from.first, count);
    let end_distances =
        [end_distance(samples, cubic.p0, from, tolerance), end_distance(samples, cubic.p3, to, tolerance)];
    let zero = f32x8::splat(simd, 0.0);
    let (mut last_t, mut last_distance, mut largest) = (zero, f32x8::splat(simd, end_distances[0]), zero);
    let (mut worst, mut filled) = ((0.0, 0), 0);
    for skipped in (0..count).step_by(LANES) {
        let feet = curve.feet(samples, skipped, 3);
        let distance = dot(feet.offset, feet.offset).sqrt() * feet.valid;
        let (t, before) = (feet.t, last_t.slide::<7>(feet.t));
        let reverse = distance.max(last_distance.slide::<7>(distance)) + sagitta(&curve, before, t);
        let is_left = (feet.velocity[0] * feet.offset[1]).simd_gt(feet.velocity[1] * feet.offset[0]);
        let room = is_left.select(curve.load(&samples.room[0], feet.index), curve.load(&samples.room[1], feet.index));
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
fn end_distance(samples: &Samples, point: Point, node: &Node, tolerance: f32) -> f32 {
    let (a, b) = (samples.point(samples.before(node.first)), samples.point(node.first));
    let share = ((point - a).dot(b - a) / (b - a).hypot2()).clamp(0.0, 1.0);
    let distance = point.distance(a.lerp(b, share)) as f32;
    if !node.corner {
        return distance;
    }
    let room = samples.room_before(node.first);
    let is_in_the_way = room < tolerance && distance > room + CRAMPED_TIP && !node.pinned;
    if is_in_the_way { f32::MAX } else { distance - TIP_ALLOWANCE as f32 }
}

/// A bound on how far a cubic strays from its chord between two parameters.
#[inline(always)]
fn sagitta<S: Simd>(curve: &Curve<S>, from: f32x8<S>, to: f32x8<S>) -> f32x8<S> {
    let (a, b) = (curve.acceleration(from), curve.acceleration(to));
    dot(a, a).max(dot(b, b)).sqrt() * (to - from) * (to - from) * 0.125
}

/// The offset of the sample whose target lies farthest from a segment.
pub(super) fn worst_target(samples: &Samples, from: &Node, to: &Node) -> usize {
    dispatch!(Level::new(), simd => farthest(simd, samples, from, to))
}

#[inline(always)]
fn farthest<S: Simd>(simd: S, samples: &Samples, from: &Node, to: &Node) -> usize {
    let count = samples.between(from.first, to.first);
    let curve = Curve::new(simd, &cubic_between(from, to), from.straight, samples, from.first, count);
    let mut worst = (0.0, 0);
    for skipped in (0..count).step_by(LANES) {
        let feet = curve.feet(samples, skipped, 2);
        let ([nx, ny], _) = feet.normal();
        let x = feet.offset[0] + curve.load(&samples.target_x, feet.index) - curve.load(&samples.x, feet.index);
        let y = feet.offset[1] + curve.load(&samples.target_y, feet.index) - curve.load(&samples.y, feet.index);
        let distance = (nx * x + ny * y).abs() * feet.valid;
        let largest = distance.reduce_max();
        if largest > worst.0 {
            worst = (largest, skipped + distance.simd_eq(largest).to_bitmask().trailing_zeros() as usize % LANES);
        }
    }
    worst.1
}
