//! Moves a chain's nodes by the solver's step, as far as the linear model can be trusted.

use inkcurve_core::vector::{Record, greater, lesser, unit_or};
use kurbo::Vec2;

use super::equations::{ANGLE, HANDLE, NODE};
use super::link::SHORTEST_CHORD;
use super::system::Step;
use crate::edges::sampling::Samples;
use crate::fitting::solver::node::{Kind, Node, assign_samples, straighten};

/// Radians. The largest turn of a tangent in one step, beyond which the linear model means nothing.
const LARGEST_TURN: f64 = 0.5;
/// Pixels. The longest move of a node in one step, and how much longer for each sample of its segment.
const FARTHEST_MOVE: [f64; 2] = [1.5, 0.3];
/// The shortest handle as a share of the chord, and the longest as a share of the samples: no cusp, and no loop.
const HANDLE_SHARES: [f64; 2] = [0.02, 0.8];
/// Pixels. A shorter handle would turn visibly when it is rounded.
const SHORT_HANDLE: f64 = 0.3;
/// The share of its length that a handle may lose in one step.
const MOST_SHORTENING: f64 = 0.6;
/// The least cosine between a tangent and the way that the samples run there.
const ONWARD: f64 = 0.5;

pub(super) fn apply(samples: &Samples, nodes: &mut [Node], steps: &[Step]) {
    if let Some(step) = steps.get(nodes.len() - 1) {
        let end = nodes.last_mut().expect("a chain has an end");
        let across = shift(end, end.arriving, 0.0, &step.changes);
        end.at += across;
    }
    for index in (0..nodes.len() - 1).rev() {
        move_segment(samples, nodes, index, &steps[index].changes);
    }
    straighten(nodes);
    assign_samples(samples, nodes);
}

/// The move of a node whose segment has `count` samples. A loose one does not move `along` its chain.
#[inline(always)]
fn shift(node: &Node, along: Vec2, count: f64, changes: &Record) -> Vec2 {
    let (shift, farthest) =
        (Vec2::new(changes[NODE[0]].into(), changes[NODE[0] + 1].into()), FARTHEST_MOVE[0] + FARTHEST_MOVE[1] * count);
    let shift = if node.is_loose { shift - along * along.dot(shift) } else { shift };
    if shift.hypot2() > farthest * farthest { shift * (farthest / shift.length()) } else { shift }
}

/// Moves a segment's start, and its tangents and handles, each by a bounded step. Its end has moved already.
#[inline(always)]
fn move_segment(samples: &Samples, nodes: &mut [Node], index: usize, changes: &Record) {
    let [from, to] = &mut nodes[index..=index + 1] else { unreachable!() };
    let (count, reach) = (f64::from(from.count(to, samples) as u32), from.count(to, samples).min(2));
    if index > 0 && !from.pinned || from.is_loose {
        from.at += shift(from, from.leaving, count, changes);
    }
    let turned = |tangent: Vec2, angle: f32| {
        unit_or(tangent + tangent.turn_90() * f64::from(angle).clamp(-LARGEST_TURN, LARGEST_TURN), tangent)
    };
    if from.corner {
        from.leaving = onward(turned(from.leaving, changes[ANGLE[0]]), samples, from.first, [0, reach]);
    } else if index > 0 {
        from.set_tangent(onward(turned(from.leaving, changes[ANGLE[0]]), samples, from.first, [2, 1]));
    }
    if from.is_line() {
        return;
    }
    // A cubic that moves on its own is no longer part of a spline or an arc.
    from.kind = Kind::Cubic;
    if to.corner {
        to.arriving = onward(turned(to.arriving, changes[ANGLE[1]]), samples, samples.before(to.first), [reach, 0]);
    }
    let shortest = greater(HANDLE_SHARES[0] * (to.at - from.at).length(), lesser(SHORT_HANDLE, 0.2 * count));
    let longest = f64::from(SHORTEST_CHORD) + HANDLE_SHARES[1] * count;
    for (handle, step) in from.handles.iter_mut().zip(HANDLE.map(|place| changes[place])) {
        *handle = greater(lesser(*handle + greater(step.into(), -MOST_SHORTENING * *handle), longest), shortest);
    }
}

/// A tangent, turned if need be so that it does not run against the samples from `reach[0]` before `sample` to
/// `reach[1]` after it. Otherwise a cubic could hide a loop between two samples.
#[inline(always)]
fn onward(tangent: Vec2, samples: &Samples, sample: usize, reach: [usize; 2]) -> Vec2 {
    let from = samples.after(sample, samples.period() - reach[0]);
    let chord = samples.target(samples.after(sample, reach[1])) - samples.target(from);
    let (along, squared) = (tangent.dot(chord), chord.hypot2());
    if along > 0.0 && along * along >= ONWARD * ONWARD * squared {
        return tangent;
    }
    let way = unit_or(chord, tangent);
    way * ONWARD + way.turn_90() * (1.0 - ONWARD * ONWARD).sqrt().copysign(way.cross(tangent))
}
