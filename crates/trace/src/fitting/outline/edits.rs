//! Changes to the structure of a chain. Each gives only a first guess at the geometry, for the solver to improve.

use inkcurve_core::vector::unit_or;
use inkcurve_fit::foot::project;
use kurbo::{ParamCurve, ParamCurveDeriv, Point};

use crate::edges::sampling::Samples;
use crate::fitting::cost::TIP_ALLOWANCE;
use crate::fitting::solver::node::{Kind, Node, SHORTEST_HANDLE};

/// Removes the node at `index`, so that its two segments become one.
pub(super) fn merge(nodes: &mut Vec<Node>, index: usize, kind: Kind) {
    let total = nodes[index - 1].length(&nodes[index]) + nodes[index].length(&nodes[index + 1]);
    nodes.remove(index);
    let bend = 1.0 - (nodes[index].at - nodes[index - 1].at).length() / total.max(1e-6);
    (nodes[index - 1].kind, nodes[index - 1].handles) = (kind, [total * (1.0 / 3.0 + 0.25 * bend); 2]);
}

/// Makes the line at `index` a cubic.
pub(super) fn bend(nodes: &mut [Node], index: usize) {
    let third = (nodes[index + 1].at - nodes[index].at).length() / 3.0;
    (nodes[index].kind, nodes[index].handles) = (Kind::Cubic, [third.max(SHORTEST_HANDLE); 2]);
}

/// Cuts the segment at `index` in two before its `offset`th sample, with a smooth node. Both parts are cubics.
pub(crate) fn split(nodes: &mut Vec<Node>, samples: &Samples, index: usize, offset: usize) {
    let cubic = nodes[index].cubic(&nodes[index + 1]);
    let first = samples.after(nodes[index].first, offset);
    let wanted = samples.target(first).midpoint(samples.target(samples.before(first)));
    let share = offset as f64 / nodes[index].count(&nodes[index + 1], samples) as f64;
    let t = project(&cubic, wanted, share, 3).clamp(0.01, 0.99);
    let node = Node::starting(&cubic.subsegment(t..1.0), first);
    (nodes[index].kind, nodes[index].handles) = (Kind::Cubic, Node::starting(&cubic.subsegment(0.0..t), first).handles);
    nodes.insert(index + 1, node);
}

/// Forgets the shape of the segment at `index`, and lays a cubic along its samples again.
pub(crate) fn reseed(nodes: &mut [Node], samples: &Samples, index: usize) {
    let count = samples.between(nodes[index].first, nodes[index + 1].first);
    let (last, reach) = (nodes.len() - 1, count.min(2));
    for end in [index, index + 1] {
        let node = &mut nodes[end];
        let (before, is_held) = (samples.before(node.first), node.pinned || end == 0 || end == last);
        let chord = |back: usize, ahead: usize| {
            samples.point(samples.after(node.first, ahead))
                - samples.point(samples.after(before, samples.period() - back))
        };
        let (around, inward) = (chord(1, 1), if end == index { chord(0, reach - 1) } else { chord(reach - 1, 0) });
        if !is_held {
            node.at = samples.point(before).midpoint(samples.point(node.first));
        }
        match node.corner {
            true if end == index => node.leaving = unit_or(inward, node.leaving),
            true => node.arriving = unit_or(inward, node.arriving),
            false if is_held => {}
            false => node.set_tangent(unit_or(around, node.leaving)),
        }
    }
    let chord = nodes[index].at.distance(nodes[index + 1].at);
    (nodes[index].kind, nodes[index].handles) = (Kind::Cubic, [(chord / 3.0).max(0.25 * count as f64); 2]);
}

/// Cuts the segment at `index` in two before its `offset`th sample, and lays both parts along their samples.
pub(crate) fn split_afresh(nodes: &mut Vec<Node>, samples: &Samples, index: usize, offset: usize) {
    nodes.insert(
        index + 1,
        Node { first: samples.after(nodes[index].first, offset), leaving: nodes[index].leaving, ..Node::default() },
    );
    reseed(nodes, samples, index);
    reseed(nodes, samples, index + 1);
}

/// Where the tangents of the segments before and after one cross.
pub(super) fn meeting(from: &Node, to: &Node) -> Point {
    from.at + from.arriving * ((to.at - from.at).cross(to.leaving) / from.arriving.cross(to.leaving))
}

/// Replaces the segment at `index` with one node: a corner where its neighbours meet, or a smooth one at its middle.
pub(super) fn collapse(nodes: &mut Vec<Node>, samples: &Samples, index: usize, corner: bool) {
    let (from, to) = (nodes[index], nodes[index + 1]);
    let (cubic, own) = (from.cubic(&to), from.length(&to));
    let mut node = Node { at: cubic.eval(0.5), arriving: from.arriving, corner, ..to };
    node.first = samples.after(from.first, samples.between(from.first, to.first) / 2);
    if corner {
        let meeting = meeting(&from, &to);
        if meeting.distance(node.at) < own + TIP_ALLOWANCE {
            node.at = meeting;
        }
    } else {
        node.set_tangent(unit_or(cubic.deriv().eval(0.5).to_vec2(), to.leaving));
    }
    node.handles = node.handles.map(|handle| handle + own / 6.0);
    nodes[index - 1].handles = nodes[index - 1].handles.map(|handle| handle + own / 6.0);
    nodes[index] = node;
    nodes.remove(index + 1);
}

/// Replaces the corner at `index` with a short arc over `reach` samples to each side.
pub(super) fn round(nodes: &mut Vec<Node>, samples: &Samples, index: usize, reach: usize) {
    let kinds = [nodes[index - 1].kind, nodes[index].kind];
    split(nodes, samples, index, reach);
    let count = nodes[index - 1].count(&nodes[index], samples);
    split(nodes, samples, index - 1, count - reach);
    merge(nodes, index + 1, Kind::Cubic);
    (nodes[index - 1].kind, nodes[index + 1].kind) = (kinds[0], kinds[1]);
}

/// Makes the corner at `index` a smooth joint. Of two lines, the shorter becomes a cubic.
pub(super) fn smooth(nodes: &mut [Node], index: usize) {
    let [before, node, after] = [index - 1, index, index + 1].map(|index| nodes[index]);
    if before.is_line() && node.is_line() {
        bend(nodes, if node.at.distance(after.at) < node.at.distance(before.at) { index } else { index - 1 });
    }
    nodes[index].set_tangent(unit_or(node.arriving + node.leaving, node.leaving));
}

/// Makes corners of the picked `ends` of the cubic at `index`, near those of its control polygon, and makes it `kind`.
pub(super) fn sharpen(nodes: &mut [Node], index: usize, ends: [bool; 2], kind: Kind) {
    let cubic = nodes[index].cubic(&nodes[index + 1]);
    let (middle, length) = (unit_or(cubic.p2 - cubic.p1, nodes[index].leaving), cubic.p1.distance(cubic.p2));
    for (end, handle) in [cubic.p1, cubic.p2].into_iter().enumerate().filter(|&(end, _)| ends[end]) {
        // A cubic with equal handles reaches three quarters of the way to the line between them.
        let node = &mut nodes[index + end];
        (node.at, node.corner) = (node.at.lerp(handle, 0.75), true);
        *(if end == 0 { &mut node.leaving } else { &mut node.arriving }) = middle;
        nodes[index].handles[1 - end] *= 2.0 / 3.0;
        nodes[index].handles[end] = (0.5 * length).max(SHORTEST_HANDLE);
    }
    nodes[index].kind = kind;
}
