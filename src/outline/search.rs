//! Improves a ring by local changes to its structure. Each rival is fitted to the same samples, blur included, and
//! kept only if its loss and penalty together are lower.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{Ring, edits};
use crate::cost::Cost;
use crate::edge::Samples;
use crate::fit::bezier::chain::Solver;
use crate::fit::kernel::{Problem, Projector};
use crate::fit::node::{Kind, Node, assign_samples, straighten};
use crate::vector::{LANES, dot};

/// Where stairs make up this much of the penalties, trying to save segments doubles the time and gains no truth.
const COARSE: f64 = 0.75;
/// In penalties of a line, for a quick and for a thorough search. The loss beyond the noise's above which a segment
/// is tried as two, and a line as a cubic.
const WORTH_SPLITTING: [f64; 2] = [3.0, 1.2];
const WORTH_BENDING: [f64; 2] = [0.85, 0.5];
/// Samples, likewise. With twice the tolerance, the longest segment that may be a corner that blur has rounded.
const ROUNDED_CORNER: [f64; 2] = [4.0, 8.0];
/// The cosines of the largest and the least turn that a short segment may be a rounded corner of.
const CORNER_TURNS: std::ops::Range<f64> = -0.97..0.9;
/// The cosine of the sharpest corner that a merge may remove, unless a segment there is tiny.
const MERGED_TURN: f64 = 0.7;
/// In tolerances. A segment of no more samples is tiny.
const TINY: f64 = 4.0;
/// Samples, and the cosine of a turn. Even a quick search tries one cubic for so long and gentle a sweep, which the
/// first split cuts too often.
const LONG_SWEEP: usize = 100;
const SWEEP_TURN: f64 = -0.5;
/// Samples. Even a quick search tries a line for so long a cubic, as a wave in it would show.
const LONG_EDGE: usize = 24;
/// Between two lines, a segment this many times as long as a rounded corner may still be one: a blunt one.
const BLUNT_CORNER: f64 = 3.0;
/// In penalties of a line. A line is tried only if its loss would grow by less than about this.
const NEARLY_STRAIGHT: f64 = 3.0;
/// Squared pixels. The most loss that each sample of a digital line can owe to its stairs.
const STAIRS_OF_A_LINE: f64 = 0.15;
/// Solver steps for a rival, in a quick and in a thorough search.
const TRIAL_STEPS: [usize; 2] = [3, 4];
/// In penalties of a line. A rival is given up when it is predicted to lose by this much after its first step.
const LOSING_MARGIN: f64 = 1.0;
/// With each further step, only this share of that margin is left.
const MARGIN_DECAY: f64 = 0.4;
/// Later steps gain about this share of what the last one promised.
const LATER_GAINS: f64 = 0.15;
/// In penalties of a line. A smaller gain is not worth another step, nor a change.
const NEGLIGIBLE: f64 = 0.03;

pub(super) struct Search<'a> {
    pub ring: &'a mut Ring,
    pub solver: &'a mut Solver,
    pub problem: &'a Problem<'a>,
    pub cost: &'a Cost,
}

/// Whether the search also tries to save segments.
pub(super) fn is_thorough(cost: &Cost) -> bool {
    cost.coarseness < COARSE
}

impl Search<'_> {
    /// The ring's losses must be up to date, and stay so.
    pub fn run(&mut self) {
        self.ring.revisit(|_| true);
        // Far more than is ever used. It makes the time linear for certain.
        let mut visits = 16 + 6 * self.ring.len() + self.problem.samples.len() / 8;
        while visits > 0 && self.ring.visit_next() {
            visits -= 1;
            if !(self.ring.node(0).kind == Kind::Exact || self.collapse() || self.bend_or_straighten() || self.split())
            {
                self.merge();
            }
        }
    }

    fn by_effort<T: Copy>(&self, values: [T; 2]) -> T {
        values[usize::from(is_thorough(self.cost))]
    }

    fn count(&self, segment: isize) -> usize {
        self.ring.count(self.problem.samples, segment)
    }

    /// The loss of a segment that noise does not explain, in penalties of a line.
    fn excess(&self, segment: isize) -> f64 {
        let floor =
            if self.ring.node(segment).kind == Kind::DigitalLine { STAIRS_OF_A_LINE } else { self.cost.noise_floor };
        (self.ring.loss(segment) - floor * self.count(segment) as f64) / self.cost.penalties.line
    }

    /// A short segment may be a corner that blur has rounded, or its neighbours may share it out.
    fn collapse(&mut self) -> bool {
        let (samples, count) = (self.problem.samples, self.count(0));
        let (from, to) = (self.ring.node(0), self.ring.node(1));
        if from.pinned || to.pinned || self.ring.len() <= 2 {
            return false;
        }
        let longest = (self.by_effort(ROUNDED_CORNER) + 2.0 * self.cost.tolerance)
            * if self.ring.node(-1).is_line() && to.is_line() { BLUNT_CORNER } else { 1.0 };
        let is_corner = count as f64 <= longest && CORNER_TURNS.contains(&from.arriving.dot(to.leaving));
        let is_spare = is_thorough(self.cost)
            && !(from.corner || to.corner || self.ring.node(-1).is_line() && to.is_line())
            && count <= self.count(-1) + self.count(1);
        (is_corner && self.attempt(1, 3, |nodes, at| edits::collapse(nodes, samples, at + 1, true)))
            || (is_spare && self.attempt(1, 3, |nodes, at| edits::collapse(nodes, samples, at + 1, false)))
    }

    fn bend_or_straighten(&mut self) -> bool {
        let (from, to) = (self.ring.node(0), self.ring.node(1));
        if from.is_line() {
            let excess = self.excess(0) + self.excess(-1).max(self.excess(1)).max(0.0) / 2.0;
            return from.kind != Kind::DigitalLine
                && excess > self.by_effort(WORTH_BENDING)
                && self.attempt(0, 1, |nodes, at| edits::bend(nodes, at));
        }
        if self.ring.len() <= 2 || !(is_thorough(self.cost) || self.count(0) >= LONG_EDGE) {
            return false;
        }
        // The variance of the cubic's height over its chord, from its even and its odd part.
        let (cubic, chord) = (from.cubic(to), to.at - from.at);
        let (a, b) = (chord.cross(cubic.p1 - cubic.p0), chord.cross(cubic.p2 - cubic.p0));
        let variance = ((a + b) * (a + b) / 80.0 + (a - b) * (a - b) / 300.0) / chord.hypot2();
        self.is_nearly_straight(variance, self.count(0)) && self.attempt(0, 1, |nodes, at| nodes[at].kind = Kind::Line)
    }

    fn is_nearly_straight(&self, variance: f64, count: usize) -> bool {
        variance * (count as f64) < NEARLY_STRAIGHT * self.cost.penalties.line
    }

    /// The longer part of a line stays a line.
    fn split(&mut self) -> bool {
        let (samples, count, kind) = (self.problem.samples, self.count(0), self.ring.node(0).kind);
        if self.excess(0) <= self.by_effort(WORTH_SPLITTING) || count < 4 {
            return false;
        }
        let worst =
            dispatch!(Level::new(), simd => farthest_target(simd, samples, self.ring.node(0), self.ring.node(1)));
        let worst = worst.clamp(2, count - 2);
        self.attempt(0, 1, |nodes, at| {
            edits::split(nodes, samples, at, worst);
            nodes[if 2 * worst > count { at } else { at + 1 }].kind = kind;
        })
    }

    /// Removes the node at the cursor.
    fn merge(&mut self) -> bool {
        let (before, node, after) = (self.ring.node(-1), self.ring.node(0), self.ring.node(1));
        let counts = [self.count(-1), self.count(0)];
        let is_tiny = counts[0].min(counts[1]) as f64 <= TINY * self.cost.tolerance;
        if node.pinned || self.ring.len() <= 2 || !(is_tiny || node.arriving.dot(node.leaving) > MERGED_TURN) {
            return false;
        }
        let is_sweep = counts[0] + counts[1] >= LONG_SWEEP && before.leaving.dot(after.arriving) > SWEEP_TURN;
        let is_thorough = is_thorough(self.cost) || (is_sweep && !node.corner);
        let chord = after.at - before.at;
        let variance = chord.cross(node.at - before.at).powi(2) / chord.hypot2() / 12.0;
        let is_line = (is_thorough || before.is_line() || node.is_line())
            && self.ring.len() > 3
            && self.is_nearly_straight(variance, counts[0] + counts[1]);
        (is_line && self.attempt(1, 2, |nodes, at| edits::merge(nodes, at + 1, Kind::Line)))
            || (is_thorough && self.attempt(1, 2, |nodes, at| edits::merge(nodes, at + 1, Kind::Cubic)))
    }

    /// Edits the `count` segments from `behind` before the cursor, fits them with their neighbours, and keeps the
    /// result if it is better. `edit` is told the index of the first of them.
    fn attempt(&mut self, behind: usize, count: usize, edit: impl FnOnce(&mut Vec<Node>, usize)) -> bool {
        let lead = self.ring.open(behind, count);
        let standing = self.ring.opened_loss() + self.ring.window_penalty(&self.cost.penalties);
        edit(&mut self.ring.window, lead);
        let is_better = self.beats(standing);
        if is_better {
            self.ring.commit(&self.solver.losses);
        }
        is_better
    }

    fn beats(&mut self, standing: f64) -> bool {
        let penalties = &self.cost.penalties;
        straighten(&mut self.ring.window);
        assign_samples(self.problem.samples, &mut self.ring.window);
        let mut margin = LOSING_MARGIN * penalties.line;
        for _ in 0..self.by_effort(TRIAL_STEPS) {
            let [before, predicted] = self.solver.step(self.problem, &mut self.ring.window);
            if predicted - LATER_GAINS * (before - predicted) + self.ring.window_penalty(penalties) > standing + margin
            {
                return false;
            }
            if before - predicted < NEGLIGIBLE * penalties.line {
                break;
            }
            margin *= MARGIN_DECAY;
        }
        let loss = self.solver.measure(self.problem, &self.ring.window);
        loss + self.ring.window_penalty(penalties) < standing - NEGLIGIBLE * penalties.line
    }
}

/// The offset of the sample whose target lies farthest from a segment.
#[inline(always)]
fn farthest_target<S: Simd>(simd: S, samples: &Samples, from: &Node, to: &Node) -> usize {
    let count = from.count(to, samples);
    let projector = Projector::new(simd, &from.cubic(to), from.is_line(), samples, from.first, count);
    let mut worst = (0.0, 0);
    for skipped in (0..count).step_by(LANES) {
        let feet = projector.project(samples, skipped, 2);
        let (normal, _) = feet.normal();
        let distance = (dot(normal, feet.offset) + dot(normal, feet.to_targets(samples))).abs() * feet.valid;
        let largest = distance.reduce_max();
        if largest > worst.0 {
            worst = (largest, skipped + distance.simd_eq(largest).to_bitmask().trailing_zeros() as usize % LANES);
        }
    }
    worst.1
}
