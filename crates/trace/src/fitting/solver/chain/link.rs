//! A segment with what the solver has to know about its two ends: alone, and eight at a time.

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, Record, Vectors, columns, mul_add};

use crate::fitting::solver::kernel::{BARRIER_WEIGHT, Problem, Segment, SegmentLanes};
use crate::fitting::solver::node::Node;

/// The cosine of half the turn of the widest arc that handles are compared with. Beyond it theirs grow without bound.
const WIDEST_ARC: f32 = -0.4;
/// Pixels. Keeps divisions by a chord's length harmless.
pub(super) const SHORTEST_CHORD: f32 = 0.5;
/// Stands for the number of samples of a segment beyond the chain's end.
const NONE: f32 = -1.0;

/// The fields of [`Links`] for one segment.
#[derive(Clone, Copy)]
pub(super) struct Link {
    tips: Record,
    joints: Record,
}

/// Appends each segment of a chain, and its link.
#[inline(always)]
pub(super) fn append<'a>(problem: Problem<'a>, nodes: &[Node], segments: &mut Vec<Segment<'a>>, links: &mut Vec<Link>) {
    let end = &nodes[nodes.len() - 1];
    append_joined(problem, nodes, [NONE, if end.is_loose { 0.0 } else { NONE }], segments, links);
    // A node's unknowns belong to the segment that leaves it, so a loose end is given one of no length.
    if end.is_loose {
        append_joined(problem, &[*end; 2], [0.0, NONE], segments, links);
    }
}

/// `before` and `beyond` are the numbers of samples of the segments around the nodes.
#[inline(always)]
fn append_joined<'a>(
    problem: Problem<'a>,
    nodes: &[Node],
    [mut before, beyond]: [f32; 2],
    segments: &mut Vec<Segment<'a>>,
    links: &mut Vec<Link>,
) {
    let count = |pair: &[Node]| pair[0].count(&pair[1], problem.samples) as u32 as f32;
    let (mut own, mut start) = (count(&nodes[..2]), tip(&problem, &nodes[0]));
    segments.extend(nodes.windows(2).map(|pair| Segment::between(problem, &pair[0], &pair[1])));
    links.extend(nodes.windows(2).enumerate().map(|(index, pair)| {
        let ([from, to], after) = ([&pair[0], &pair[1]], nodes.get(index + 1..index + 3).map_or(beyond, count));
        let ([a, b, c, d], [e, f, g, h]) = (start, tip(&problem, to));
        let [first_corner, last_corner, is_line, is_held] =
            [from.corner, to.corner, from.is_line(), (from.pinned | (before == NONE)) & !from.is_loose].map(f32::from);
        let joints = [before, own, after, first_corner, last_corner, is_line, is_held, 0.0];
        (before, own, start) = (own, after, [e, f, g, h]);
        Link { tips: [a, b, c, d, e, f, g, h], joints }
    }));
}

/// The fields of [`Tip`] for one node.
#[inline(always)]
fn tip(&Problem { samples, loss }: &Problem, node: &Node) -> [f32; 4] {
    if !node.corner || node.pinned {
        return [0.0; 4];
    }
    let back = samples.point(node.first).midpoint(samples.point(samples.before(node.first))) - node.at;
    let (squared, room) = (back.hypot2() as f32, samples.room_before(node.first));
    let (farthest, barrier) = if room < loss.tolerance { (room, BARRIER_WEIGHT) } else { (loss.farthest_tip, 1.0) };
    let (mut weight, mut total) = (loss.tip, loss.tip * squared);
    if squared > farthest * farthest {
        let beyond = squared.sqrt() - farthest;
        (weight, total) = (weight + barrier * beyond / squared.sqrt(), total + barrier * beyond * beyond);
    }
    [back.x as f32, back.y as f32, weight, total]
}

/// The way from a corner back to its samples, the weight of that pull, and the loss for standing out from them.
/// The segment on each side of the corner counts these once.
#[derive(Clone, Copy)]
pub(super) struct Tip<S: Simd> {
    pub back: Vectors<S>,
    pub weight: Lanes<S>,
    loss: Lanes<S>,
}

/// A segment in each lane. Arrays of two are for its start and its end.
pub(super) struct Links<S: Simd> {
    pub handles: [Lanes<S>; 2],
    pub tangents: [Vectors<S>; 2],
    pub tips: [Tip<S>; 2],
    pub is_corner: [mask32x8<S>; 2],
    /// Whether its chain ends there.
    pub is_end: [mask32x8<S>; 2],
    pub is_line: mask32x8<S>,
    pub starts_held: mask32x8<S>,
    pub tolerance: Lanes<S>,
    /// The number of its samples, and of those of its neighbours.
    pub count: Lanes<S>,
    pub neighbours: [Lanes<S>; 2],
    /// The chord over its squared length, and the cosines of the tangents' angles to it.
    pub per_chord: Vectors<S>,
    pub cosines: [Lanes<S>; 2],
    /// How a cubic differs from a circular arc: what each handle lacks, and the sum of the sines of those angles.
    pub gaps: [Lanes<S>; 2],
    pub lean: Lanes<S>,
    pub gap_weight: Lanes<S>,
    pub lean_weight: Lanes<S>,
}

impl<S: Simd> Links<S> {
    #[inline(always)]
    pub fn load(simd: S, segments: [&Segment; LANES], links: [&Link; LANES]) -> Self {
        let SegmentLanes { chord, handles, tangents, loss, .. } = SegmentLanes::load(simd, segments);
        let [a, b, c, d, e, f, g, h] = columns(simd, links.map(|link| &link.tips));
        let [before, count, after, first_corner, last_corner, line, held, _] =
            columns(simd, links.map(|link| &link.joints));
        let (zero, length, is_line) = (Lanes::splat(simd, 0.0), chord.length(), line.simd_gt(0.0));
        let inverse = (zero + 1.0) / length.at_least(SHORTEST_CHORD);
        let along = chord * inverse;
        let cosines = [along.dot(tangents[0]), along.dot(tangents[1])];
        let arc_handle = length * (2.0 / 3.0) / (((cosines[0] + cosines[1]) * 0.5).at_least(WIDEST_ARC) + 1.0);
        Self {
            handles,
            tangents,
            tips: [
                Tip { back: Vectors::new(a, b), weight: c, loss: d },
                Tip { back: Vectors::new(e, f), weight: g, loss: h },
            ],
            is_corner: [first_corner.simd_gt(zero), last_corner.simd_gt(zero)],
            is_end: [before.simd_eq(NONE), after.simd_eq(NONE)],
            is_line,
            starts_held: held.simd_gt(zero),
            tolerance: loss.tolerance,
            count,
            neighbours: [before, after],
            per_chord: along * inverse,
            cosines,
            gaps: [arc_handle - handles[0], arc_handle - handles[1]],
            lean: along.cross(tangents[0] + tangents[1]),
            gap_weight: is_line.select(zero, loss.uneven_handles * inverse * inverse),
            lean_weight: is_line.select(zero, loss.uneven_bend),
        }
    }

    /// The loss of a cubic for being unlike a circular arc, and of corners for standing out from the samples.
    #[inline(always)]
    pub fn loss_of_shape(&self) -> Lanes<S> {
        let ([a, b], tips) = (self.gaps, self.tips[0].loss + self.tips[1].loss);
        mul_add(self.gap_weight, mul_add(a, a, b * b), mul_add(self.lean_weight * self.lean, self.lean, tips))
    }
}
