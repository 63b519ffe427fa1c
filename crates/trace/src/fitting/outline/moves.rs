//! The rivals that the search tries at a node, each behind a cheap test of whether it could win.

use inkcurve_core::vector::unit_or;
use inkcurve_fit::foot::project;
use kurbo::ParamCurve;

use super::edits;
use super::search::{Precedence, Site};
use crate::edges::sampling::Samples;
use crate::fitting::solver::node::{Kind, Node};

/// The cosines of the largest and the least turn that a short segment may be a rounded corner of.
const CORNER_TURNS: std::ops::Range<f64> = -0.97..0.9;
/// The cosine of the sharpest corner that a merge may remove, unless a segment there is tiny.
const MERGED_TURN: f64 = 0.7;
/// In tolerances. A segment of no more samples is tiny.
const TINY: f64 = 4.0;
/// Samples, and the cosine of a turn. Even a quick search tries one cubic for so long and gentle a stretch, which the
/// first split cuts too often.
const LONG_STRETCH: usize = 100;
const GENTLE_TURN: f64 = -0.5;
/// Samples. Even a quick search tries a line for so long a cubic, as a wave in it would show.
const LONG_EDGE: usize = 24;
/// Samples to each side of the corner that the arc starts with.
const ROUNDING_REACH: usize = 3;
/// Pixels, and a cosine. A cubic that turns by more at a shorter handle may be imitating a corner.
const HOOK_HANDLE: f64 = 5.0;
const HOOK_TURN: f64 = 0.8;
/// At most this many of a segment's samples, evenly spread, are searched for the one that lies farthest from it.
const PROBES: usize = 6;

impl Site<'_, '_> {
    pub fn offer_moves(&mut self) {
        self.collapse();
        if self.node(0).is_line() {
            self.bend()
        } else {
            self.straighten()
        }
        self.split();
        if self.node(0).pinned || self.ring.len() <= 2 {
            return;
        }
        self.merge();
        if self.node(0).corner {
            self.precedence = Precedence::Softens;
            self.soften();
        } else if self.effort.is_thorough {
            self.precedence = Precedence::Sharpens;
            self.sharpen(1);
            self.sharpen(0);
        }
    }

    /// A short segment may be a corner that blur has rounded, or its neighbours may share it out.
    fn collapse(&mut self) {
        let (samples, count, from, to) = (&self.ring.edge.samples, self.count(0), self.node(0), self.node(1));
        if from.pinned || to.pinned || self.ring.len() <= 2 {
            return;
        }
        let is_between_lines = self.node(-1).is_line() && to.is_line();
        let longest = self.effort.rounded_corner + 2.0 * self.ring.cost.tolerance;
        if count as f64 <= longest * if is_between_lines { self.effort.blunt_corner } else { 1.0 }
            && CORNER_TURNS.contains(&from.arriving.dot(to.leaving))
        {
            self.offer(1, 3, |nodes, at| edits::collapse(nodes, samples, at + 1, true));
        }
        if self.effort.is_thorough
            && !(from.corner || to.corner || is_between_lines)
            && count <= self.count(-1) + self.count(1)
        {
            self.offer(1, 3, |nodes, at| edits::collapse(nodes, samples, at + 1, false));
        }
    }

    fn bend(&mut self) {
        if self.node(0).kind == Kind::Line
            && self.excess(0) + self.excess(-1).max(self.excess(1)).max(0.0) / 2.0 > self.effort.worth_bending
        {
            self.offer(0, 1, |nodes, at| edits::bend(nodes, at));
        }
    }

    fn straighten(&mut self) {
        let (from, to) = (self.node(0), self.node(1));
        if self.ring.len() <= 2 || !(self.effort.is_thorough || self.count(0) >= LONG_EDGE) {
            return;
        }
        // The variance of the cubic's height over its chord, from its even and its odd part.
        let (cubic, chord) = (from.cubic(to), to.at - from.at);
        let (a, b) = (chord.cross(cubic.p1 - cubic.p0), chord.cross(cubic.p2 - cubic.p0));
        let variance = ((a + b) * (a + b) / 80.0 + (a - b) * (a - b) / 300.0) / chord.hypot2();
        if self.is_nearly_straight(variance, self.count(0)) {
            self.offer(0, 1, |nodes, at| nodes[at].kind = Kind::Line);
        }
    }

    fn is_nearly_straight(&self, variance: f64, count: usize) -> bool {
        variance * (count as f64) < self.effort.nearly_straight * self.ring.cost.penalties.line
    }

    /// The longer part of a line stays a line.
    fn split(&mut self) {
        let (samples, count, from) = (&self.ring.edge.samples, self.count(0), self.node(0));
        // Of two bad neighbours only one could be kept, and mending the worse often mends both.
        let is_worst = || self.effort.is_thorough || self.excess(0) > self.excess(-1).max(self.excess(1));
        if self.excess(0) > self.effort.worth_splitting && count >= 4 && is_worst() {
            let worst = farthest_target(samples, from, self.node(1)).clamp(2, count - 2);
            self.offer(0, 1, |nodes, at| {
                edits::split(nodes, samples, at, worst);
                nodes[if 2 * worst > count { at } else { at + 1 }].kind = from.kind;
            });
        }
    }

    /// Removes the node.
    fn merge(&mut self) {
        let (before, node, after) = (self.node(-1), self.node(0), self.node(1));
        let (counts, chord) = ([self.count(-1), self.count(0)], after.at - before.at);
        let may_go = counts[0].min(counts[1]) as f64 <= TINY * self.ring.cost.tolerance
            || node.arriving.dot(node.leaving) > MERGED_TURN;
        let is_gentle = !node.corner && before.leaving.dot(after.arriving) > GENTLE_TURN;
        let is_long = is_gentle && counts[0] + counts[1] >= LONG_STRETCH;
        let is_cubic = may_go && (self.effort.is_thorough || is_long);
        let is_fillet = is_long && !before.is_line() && !node.is_line() && (self.node(-2).is_line() || after.is_line());
        let variance = chord.cross(node.at - before.at).powi(2) / chord.hypot2() / 12.0;
        if (is_cubic || may_go && (before.is_line() || node.is_line()))
            && self.ring.len() > 3
            && self.is_nearly_straight(variance, counts[0] + counts[1])
        {
            self.offer(1, 2, |nodes, at| edits::merge(nodes, at + 1, Kind::Line));
        }
        let to_cubic = |nodes: &mut Vec<Node>, at: usize| edits::merge(nodes, at + 1, Kind::Cubic);
        if is_fillet {
            self.offer_long(1, 2, to_cubic);
        } else if is_cubic {
            self.offer(1, 2, to_cubic);
        }
    }

    /// A corner may be a smooth joint, or a tight arc.
    fn soften(&mut self) {
        let (samples, node, shorter) = (&self.ring.edge.samples, self.node(0), self.count(-1).min(self.count(0)));
        if node.arriving.dot(node.leaving) > self.effort.smoothed_turn {
            self.offer(1, 2, |nodes, at| edits::smooth(nodes, at + 1));
        }
        if shorter >= self.effort.rounded_side && self.excess(-1) + self.excess(0) > self.effort.worth_rounding {
            self.offer(1, 2, |nodes, at| edits::round(nodes, samples, at + 1, ROUNDING_REACH));
        }
    }

    /// A cubic that hooks round at the node, with its start (`end` 0) or its end (1), may end in a corner there.
    /// One that hooks round at both ends may be a line between two corners.
    fn sharpen(&mut self, end: usize) {
        let (from, to) = (self.node(-(end as isize)), self.node(1 - end as isize));
        let cubic = from.cubic(to);
        let middle = unit_or(cubic.p2 - cubic.p1, from.leaving);
        let hooks = [(from, from.leaving, from.handles[0]), (to, to.arriving, from.handles[1])].map(
            |(node, tangent, handle)| {
                !(node.corner || node.pinned) && tangent.dot(middle) < HOOK_TURN && handle < HOOK_HANDLE
            },
        );
        if from.is_line() || !hooks[end] {
            return;
        }
        if hooks == [true; 2] && end == 0 {
            self.offer(0, 1, |nodes, at| edits::sharpen(nodes, at, hooks, Kind::Line));
        }
        self.offer(end, 1, |nodes, at| edits::sharpen(nodes, at, [end == 0, end == 1], Kind::Cubic));
    }
}

/// The offset of the sample whose target lies farthest from a segment.
fn farthest_target(samples: &Samples, from: &Node, to: &Node) -> usize {
    let (cubic, count) = (from.cubic(to), from.count(to, samples));
    let distance = |offset: usize| {
        let target = samples.target(samples.after(from.first, offset));
        let t = project(&cubic, target, (offset as f64 + 0.5) / count as f64, if from.is_line() { 1 } else { 2 });
        (cubic.eval(t).distance_squared(target), offset)
    };
    let probes = (1..=PROBES.min(count - 3)).map(|probe| distance(count * probe / (PROBES.min(count - 3) + 1)));
    probes.fold((0.0, 0), |worst, own| if own.0 > worst.0 { own } else { worst }).1
}
