//! The check of segments, as rounded, against their samples: both ways, and within the page.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, Lanes, nearest_between, with_simd};
use kurbo::{CubicBez, ParamCurveExtrema, Point};

use super::rounding::as_written;
use crate::edges::sampling::STRETCH;
use crate::fitting::cost::TIP_ALLOWANCE;
use crate::fitting::outline::Outline;
use crate::fitting::solver::kernel::{Foot, Part, Parts, Problem, Projector, Segment};
use crate::fitting::solver::node::{Kind, Node};

/// Pixels. Covers the rounding of single precision on segments thousands of pixels long.
const SAFETY: f32 = 0.002;
/// Steps toward each foot. One that falls short only makes the check stricter.
const PROJECTION_STEPS: usize = 3;
/// Pixels. How much farther than its samples' room a corner may stand out, where that room was narrowed.
const CRAMPED_TIP: f32 = 0.15;

/// A segment to be checked against an outline's edge.
pub(super) struct Subject<'a> {
    pub outline: &'a Outline<'a>,
    pub nodes: [&'a Node; 2],
}

/// What is known of a segment so far.
#[derive(Clone, Copy)]
struct Finding {
    /// The distances of its ends from the edge.
    ends: [f32; 2],
    largest: f32,
    /// The farthest that it passes its bound, and the offset of the sample there.
    past: f32,
    offset: usize,
}

/// For each segment, the largest distance of a sample from it, or else the offset of a sample near which it fails.
pub(super) fn check<'a>(subjects: impl Iterator<Item = Subject<'a>>) -> Vec<Result<f32, usize>> {
    let (segments, mut findings): (Vec<Segment>, Vec<Finding>) = subjects.map(prepare).unzip();
    // The parts overlap, so that each two neighbouring samples are in one.
    let parts = Parts::of(&segments, 1);
    measure_all(&segments, &parts, &mut findings);
    findings.into_iter().map(|found| if found.past > 0.0 { Err(found.offset) } else { Ok(found.largest) }).collect()
}

fn measure_all(segments: &[Segment], parts: &Parts, findings: &mut [Finding]) {
    with_simd!(simd => {
        let mut buffer = Foot::buffer(simd);
        measure::<_, false>(simd, segments, parts, &mut buffer, findings);
        measure::<_, true>(simd, segments, parts, &mut buffer, findings);
    });
}

#[inline(always)]
fn prepare(Subject { outline, nodes: [from, to] }: Subject) -> (Segment, Finding) {
    let (cubic, problem) = (as_written(from, to, outline.edge), outline.problem());
    let segment = Segment::drawn_by(problem, [from, to], cubic);
    let stray = if from.kind == Kind::Exact { None } else { stray(&cubic, outline.edge.page, segment.count) };
    let ends = [end_distance(&problem, cubic.p0, from), end_distance(&problem, cubic.p3, to)];
    let past = if stray.is_some() { f32::INFINITY } else { 0.0 };
    (segment, Finding { ends, largest: 0.0, past, offset: stray.unwrap_or(0) })
}

/// If a cubic of `count` samples leaves the page or has no length, the offset of a sample near that place.
#[inline(always)]
fn stray(cubic: &CubicBez, page: kurbo::Rect, count: usize) -> Option<usize> {
    let (CubicBez { p0, p1, p2, p3 }, page) = (*cubic, page.inflate(1e-9, 1e-9));
    let on_page = |point: Point| (page.x0..=page.x1).contains(&point.x) && (page.y0..=page.y1).contains(&point.y);
    let bulges_out = || {
        let bounds = cubic.bounding_box();
        !(on_page(bounds.origin()) && on_page(Point::new(bounds.x1, bounds.y1)))
    };
    if !on_page(p0) {
        Some(0)
    } else if !on_page(p3) {
        Some(count - 1)
    } else {
        (p0 == p3 || !(on_page(p1) && on_page(p2)) && bulges_out()).then_some(count / 2)
    }
}

/// Between the feet of two neighbouring samples the curve keeps within a sagitta of their chord, and that chord within
/// the larger of their distances of the sampled edge. The pieces before the first foot and after the last go likewise.
#[inline(always)]
fn measure<S: Simd, const STRAIGHT: bool>(
    simd: S,
    segments: &[Segment],
    parts: &Parts,
    buffer: &mut [Foot<S>; STRETCH],
    findings: &mut [Finding],
) {
    let zero = Lanes::splat(simd, 0.0);
    for parts in parts.groups(STRAIGHT) {
        let (curves, feet) = Projector::<S, STRAIGHT>::project(simd, segments, parts, PROJECTION_STEPS, buffer);
        // Where a part does not reach its segment's end, nothing lies beyond it.
        let mut ends = [[f32::NAN; 8]; 2];
        for (lane, &Part { segment, skipped, count }) in parts.iter().enumerate() {
            let (own, is_last) =
                (findings[segment as usize].ends, (skipped + count) as usize == segments[segment as usize].count);
            (ends[0][lane], ends[1][lane]) =
                (if skipped == 0 { own[0] } else { f32::NAN }, if is_last { own[1] } else { f32::NAN });
        }
        let ([start, end], tolerance) =
            ([Lanes::load_array(simd, ends[0]), Lanes::load_array(simd, ends[1])], curves.segments.loss.tolerance);
        let mut last = Mark::new(&curves, start.is_nan().select(feet[0].t, zero), start.is_nan().select(zero, start));
        let (mut largest, mut worst, mut worst_place, mut place) = (zero, zero, zero, zero);
        for foot in feet {
            let own = Mark::new(&curves, foot.t, foot.offset.length());
            let is_left = foot.velocity.cross(foot.offset).simd_gt(zero);
            let past = (own.distance - is_left.select(foot.sample.room[0], foot.sample.room[1]))
                .at_least(own.reach(&last) - tolerance)
                + SAFETY;
            let is_own = place.simd_lt(curves.counts);
            let (past, is_worse) =
                (own.distance.is_nan().select(zero + f32::MAX, past), !past.simd_le(worst) | own.distance.is_nan());
            (worst, worst_place) =
                ((is_own & is_worse).select(past, worst), (is_own & is_worse).select(place, worst_place));
            largest = is_own.select(largest.at_least(own.distance), largest);
            last = Mark {
                t: is_own.select(own.t, last.t),
                distance: is_own.select(own.distance, last.distance),
                bend: is_own.select(own.bend, last.bend),
            };
            place += 1.0;
        }
        let past = Mark::new(&curves, zero + 1.0, end).reach(&last) - tolerance + SAFETY;
        let is_worse = past.simd_gt(worst) & !end.is_nan();
        let (worst, places) = (is_worse.select(past, worst), is_worse.select(curves.counts - 1.0, worst_place));
        for (lane, part) in parts.iter().enumerate() {
            let (found, past) = (&mut findings[part.segment as usize], worst.as_array()[lane]);
            found.largest = found.largest.max(largest.as_array()[lane]);
            if past > found.past {
                (found.past, found.offset) = (past, part.skipped as usize + places.as_array()[lane] as usize);
            }
        }
    }
}

/// A place on each curve, with its distance from the edge, and with half the size of the second derivative there.
struct Mark<S: Simd> {
    t: Lanes<S>,
    distance: Lanes<S>,
    bend: Lanes<S>,
}

impl<S: Simd> Mark<S> {
    #[inline(always)]
    fn new<const STRAIGHT: bool>(curves: &Projector<S, STRAIGHT>, t: Lanes<S>, distance: Lanes<S>) -> Self {
        Self {
            t,
            distance,
            bend: if STRAIGHT { Lanes::splat(t.simd, 0.0) } else { curves.half_acceleration(t).length() },
        }
    }

    /// A bound on the curve's distance from the edge between two places.
    #[inline(always)]
    fn reach(&self, other: &Self) -> Lanes<S> {
        let step = self.t - other.t;
        self.distance.at_least(other.distance) + self.bend.at_least(other.bend) * step * step * 0.25
    }
}

/// The distance of a node, as written at `point`, from the edge between its two samples, less what a tip is allowed.
#[inline(always)]
fn end_distance(Problem { samples, loss }: &Problem, point: Point, node: &Node) -> f32 {
    let (a, b) = (samples.point(samples.before(node.first)), samples.point(node.first));
    let distance = (point.distance_squared(nearest_between(a, b, point)) as f32).sqrt();
    let room = samples.room_before(node.first);
    let is_in_the_way = room < loss.tolerance && node.corner && !node.pinned && distance > room + CRAMPED_TIP;
    if is_in_the_way { f32::MAX } else { distance - f32::from(node.corner) * TIP_ALLOWANCE as f32 }
}
