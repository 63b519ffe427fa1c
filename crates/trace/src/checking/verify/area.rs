//! The area of an outline as it will be written, and its correction to that of the ink.

use inkcurve_core::vector::unit_or;
use kurbo::{ParamCurveArea, Vec2};

use super::rounding::as_written;
use crate::fitting::outline::{Outline, edits};
use crate::fitting::solver::node::{Kind, Node, straighten};

/// Square pixels. A tenth of what an object of 500 may be off by.
const CLOSE_ENOUGH: f64 = 0.05;
/// Rounds in which all nodes move. They leave only what rounding adds.
const OFFSETS: usize = 3;
/// Moves of single nodes, which take up the rounding.
const NUDGES: usize = 32;
/// Pixels. The longest move of either kind, so that the bound is seldom at stake.
const LONGEST_MOVE: [f64; 2] = [0.2, 0.04];

/// Positive for an outer path.
pub(super) fn of(outline: &Outline) -> f64 {
    (0..outline.len() as isize)
        .map(|at| as_written(outline.node(at), outline.node(at + 1), outline.edge).signed_area())
        .sum()
}

/// Moves nodes until the outline encloses the ink's area, and makes all its segments due. False if it did so already.
pub(super) fn keep(outline: &mut Outline) -> bool {
    let wanted = outline.edge.ink_area();
    let mut missing = wanted - of(outline);
    if missing.abs() < CLOSE_ENOUGH || outline.edge.winding.is_none() {
        return false;
    }
    free_a_node(outline);
    missing = wanted - of(outline);
    let count = outline.len();
    for round in 0..OFFSETS + NUDGES {
        let before = outline.nodes.clone();
        // The gain in area for a unit move of each node, roughly.
        let gain = |at: usize| {
            let [before, node, after] = [-1, 0, 1].map(|offset| outline.node(at as isize + offset));
            let moves = !node.pinned && (round < OFFSETS || at == round * 7 % count);
            if moves { (before.at - after.at).turn_90() / 2.0 + own_gain(before, node, after) } else { Vec2::ZERO }
        };
        let gains: Vec<Vec2> = (0..count).map(gain).collect();
        let longest = LONGEST_MOVE[usize::from(round >= OFFSETS)];
        let distance =
            (missing / gains.iter().map(|gain| gain.length()).sum::<f64>().max(1e-9)).clamp(-longest, longest);
        outline.nodes.iter_mut().zip(gains).for_each(|(node, gain)| node.at += unit_or(gain, Vec2::ZERO) * distance);
        outline.along(|nodes| straighten(nodes));
        let left = wanted - of(outline);
        if left.abs() < missing.abs() {
            missing = left;
        } else {
            outline.nodes = before;
        }
        if missing.abs() < CLOSE_ENOUGH {
            break;
        }
    }
    outline.unsettle();
    true
}

/// A path between two places on the page's border may have no node that can move. Its longest segment gets one.
fn free_a_node(outline: &mut Outline) {
    let longest = (0..outline.len() as isize)
        .filter(|&at| outline.node(at).kind != Kind::Exact)
        .max_by_key(|&at| outline.count(at));
    if let Some(longest) = longest.filter(|&at| outline.count(at) >= 2 && outline.nodes.iter().all(|node| node.pinned))
    {
        let (samples, middle) = (&outline.edge.samples, outline.count(longest) / 2);
        outline.along(|nodes| edits::split(nodes, samples, longest as usize, middle));
    }
}

/// What the handles on either side add to the gain of a polygon's vertex.
fn own_gain(before: &Node, node: &Node, after: &Node) -> Vec2 {
    let bulge = |from: &Node, to: &Node| {
        if from.is_line() { Vec2::ZERO } else { (from.leaving * from.handles[0] - to.arriving * from.handles[1]) * 0.3 }
    };
    (bulge(before, node) - bulge(node, after)).turn_90()
}
