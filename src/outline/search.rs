//! Improves a ring by local changes to its structure. Each rival is fitted to the same samples, blur included, and
//! kept only if its loss and price together are lower.

use super::model::Model;
use super::ring::Ring;
use super::{bound, edits};
use crate::fit::chain::{Node, Samples, Solver, cubic_between, straighten};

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
/// In prices of a line. A line is tried only if its loss would grow by less than about this.
const NEARLY_STRAIGHT: f64 = 3.0;
/// Squared pixels. The most loss that each sample of a proven line can owe to its stairs.
const STAIRS_OF_A_LINE: f64 = 0.15;
/// Solver steps for a rival, in a quick and in a thorough search.
const TRIAL_STEPS: [usize; 2] = [3, 4];
/// In prices of a line. A rival is given up when it is predicted to lose by this much after its first step.
const HOPELESS: f64 = 1.0;
/// With each further step, only this share of that margin is left.
const PATIENCE: f64 = 0.4;
/// Later steps gain about this share of what the last one promised.
const LATER_GAINS: f64 = 0.15;
/// In prices of a line. A smaller gain is not worth another step, nor a change.
const NEGLIGIBLE: f64 = 0.03;

pub(super) struct Search<'a> {
    pub ring: &'a mut Ring,
    pub solver: &'a mut Solver,
    pub samples: &'a Samples,
    pub model: &'a Model,
}

impl Search<'_> {
    /// Each node's loss must be up to date, and stays so.
    pub fn run(&mut self) {
        self.ring.unsettle();
        // Far more than is ever used. It makes the time linear for certain.
        let mut visits = 16 + 6 * self.ring.len() + self.samples.len() / 8;
        while visits > 0 && self.ring.next_unsettled() {
            visits -= 1;
            if !(self.ring.node(0).exact || self.collapse() || self.bend_or_straighten() || self.split()) {
                self.merge();
            }
        }
    }

    fn count(&self, segment: isize) -> usize {
        self.ring.count(self.samples, segment)
    }

    /// The loss of a segment that noise does not explain, in prices of a line.
    fn excess(&self, segment: isize) -> f64 {
        let node = self.ring.node(segment);
        let floor = if node.proven && node.straight { STAIRS_OF_A_LINE } else { self.model.noise_floor };
        (node.loss - floor * self.count(segment) as f64) / self.model.prices.line
    }

    /// A short segment may be a corner that blur has rounded, or its neighbours may share it out.
    fn collapse(&mut self) -> bool {
        let (samples, count, effort) = (self.samples, self.count(0), self.model.effort);
        let (from, to) = (self.ring.node(0), self.ring.node(1));
        if from.pinned || to.pinned || self.ring.len() <= 2 {
            return false;
        }
        let longest =
            effort.rounded_corner * if self.ring.node(-1).straight && to.straight { BLUNT_CORNER } else { 1.0 };
        let is_corner = count as f64 <= longest && CORNER_TURNS.contains(&from.arriving.dot(to.leaving));
        let is_spare = effort.is_thorough
            && !(from.corner || to.corner || self.ring.node(-1).straight && to.straight)
            && count <= self.count(-1) + self.count(1);
        (is_corner && self.attempt(1, 3, |nodes, at| edits::collapse(nodes, samples, at + 1, true)))
            || (is_spare && self.attempt(1, 3, |nodes, at| edits::collapse(nodes, samples, at + 1, false)))
    }

    fn bend_or_straighten(&mut self) -> bool {
        let (from, to) = (self.ring.node(0), self.ring.node(1));
        if from.straight {
            let excess = self.excess(0) + self.excess(-1).max(self.excess(1)).max(0.0) / 2.0;
            return !from.proven
                && excess > self.model.effort.worth_bending
                && self.attempt(0, 1, |nodes, at| edits::bend(nodes, at));
        }
        if self.ring.len() <= 2 || !(self.model.effort.is_thorough || self.count(0) >= LONG_EDGE) {
            return false;
        }
        // The variance of the cubic's height over its chord, from its even and its odd part.
        let (cubic, chord) = (cubic_between(from, to), to.at - from.at);
        let (a, b) = (chord.cross(cubic.p1 - cubic.p0), chord.cross(cubic.p2 - cubic.p0));
        let variance = ((a + b) * (a + b) / 80.0 + (a - b) * (a - b) / 300.0) / chord.hypot2();
        self.is_nearly_straight(variance, self.count(0)) && self.attempt(0, 1, |nodes, at| nodes[at].straight = true)
    }

    fn is_nearly_straight(&self, variance: f64, count: usize) -> bool {
        variance * (count as f64) < NEARLY_STRAIGHT * self.model.prices.line
    }

    /// The longer part of a line stays a line.
    fn split(&mut self) -> bool {
        let (samples, count, straight) = (self.samples, self.count(0), self.ring.node(0).straight);
        if self.excess(0) <= self.model.effort.worth_splitting || count < 4 {
            return false;
        }
        let worst = bound::worst_target(samples, self.ring.node(0), self.ring.node(1)).clamp(2, count - 2);
        self.attempt(0, 1, |nodes, at| {
            edits::split(nodes, samples, at, worst);
            nodes[if 2 * worst > count { at } else { at + 1 }].straight = straight;
        })
    }

    /// Removes the node at the cursor.
    fn merge(&mut self) -> bool {
        let (before, node, after) = (self.ring.node(-1), self.ring.node(0), self.ring.node(1));
        let counts = [self.count(-1), self.count(0)];
        let is_tiny = counts[0].min(counts[1]) as f64 <= TINY * self.model.tolerance;
        if node.pinned || self.ring.len() <= 2 || !(is_tiny || node.arriving.dot(node.leaving) > MERGED_TURN) {
            return false;
        }
        let is_sweep = counts[0] + counts[1] >= LONG_SWEEP && before.leaving.dot(after.arriving) > SWEEP_TURN;
        let is_thorough = self.model.effort.is_thorough || (is_sweep && !node.corner);
        let chord = after.at - before.at;
        let variance = chord.cross(node.at - before.at).powi(2) / chord.hypot2() / 12.0;
        let is_line = (is_thorough || before.straight || node.straight)
            && self.ring.len() > 3
            && self.is_nearly_straight(variance, counts[0] + counts[1]);
        (is_line && self.attempt(1, 2, |nodes, at| edits::merge(nodes, at + 1, true)))
            || (is_thorough && self.attempt(1, 2, |nodes, at| edits::merge(nodes, at + 1, false)))
    }

    /// Edits the `count` segments from `behind` before the cursor, fits them with their neighbours, and keeps the
    /// result if it is better. `edit` is told the index of the first of them.
    fn attempt(&mut self, behind: usize, count: usize, edit: impl FnOnce(&mut Vec<Node>, usize)) -> bool {
        let lead = self.ring.open(behind, count);
        let loss: f64 = self.ring.window.windows(2).map(|pair| pair[0].loss).sum();
        let standing = loss + self.ring.window_price(&self.model.prices);
        edit(&mut self.ring.window, lead);
        let is_better = self.beats(standing);
        if is_better {
            self.ring.commit();
        }
        is_better
    }

    fn beats(&mut self, standing: f64) -> bool {
        let (samples, Model { prices, loss, effort, .. }) = (self.samples, self.model);
        straighten(&mut self.ring.window);
        Solver::share_out(samples, &mut self.ring.window);
        let mut margin = HOPELESS * prices.line;
        for _ in 0..TRIAL_STEPS[usize::from(effort.is_thorough)] {
            let [before, predicted] = self.solver.step(samples, loss, &mut self.ring.window);
            if predicted - LATER_GAINS * (before - predicted) + self.ring.window_price(prices) > standing + margin {
                return false;
            }
            if before - predicted < NEGLIGIBLE * prices.line {
                break;
            }
            margin *= PATIENCE;
        }
        let loss = self.solver.measure(samples, loss, &mut self.ring.window);
        loss + self.ring.window_price(prices) < standing - NEGLIGIBLE * prices.line
    }
}
