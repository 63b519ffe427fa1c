//! Improves a ring by local changes to its structure. Each rival is fitted to the same samples, blur included, and
//! kept only if its loss and price together are lower.

use super::edits;
use super::model::Model;
use super::ring::Ring;
use crate::fit::chain::{Node, Samples, Solver, cubic_between, straighten};

pub(super) struct Search<'a> {
    pub ring: &'a mut Ring,
    pub solver: &'a mut Solver,
    pub samples: &'a Samples,
    pub model: &'a Model,
}

pub static TRIES: [[std::sync::atomic::AtomicUsize; 2]; 16] = [const { [const { std::sync::atomic::AtomicUsize::new(0) }; 2] }; 16];

impl Search<'_> {
    /// Each node's loss must be up to date.
    pub fn run(&mut self) -> bool {
        self.ring.unsettle();
        let (mut budget, mut changed) = (16 + 6 * self.ring.len() + self.samples.len() / 8, false);
        while budget > 0 && self.ring.next_unsettled() {
            budget -= 1;
            changed |= self.change_segment() || self.change_joint();
        }
        changed
    }

    fn count(&self, segment: isize) -> usize {
        self.samples.between(self.ring.node(segment).first, self.ring.node(segment + 1).first)
    }

    /// The loss of a segment that noise does not explain, in prices of a line.
    fn excess(&self, segment: isize) -> f64 {
        (self.ring.node(segment).loss - self.model.noise_floor * self.count(segment) as f64) / self.model.prices.line
    }

    fn change_segment(&mut self) -> bool {
        let (samples, count, excess) = (self.samples, self.count(0), self.excess(0));
        let [before, from, to] = [-1, 0, 1].map(|offset| *self.ring.node(offset));
        if from.exact {
            return false;
        }
        let is_free = !from.pinned && !to.pinned && self.ring.len() > 2;
        if is_free {
            let turn = from.arriving.dot(to.leaving);
            if count as f64 <= t!("collapse", 3.66) + 2.0 * self.model.tolerance && turn < t!("collcos", 0.752) && turn > t!("collmin", -0.97)
                && self.attempt(0, 1, 3, |nodes, at| edits::collapse(nodes, samples, at + 1, true))
            {
                return true;
            }
            let is_smooth = !from.corner && !to.corner && !(before.straight && to.straight);
            if is_smooth && count as f64 <= t!("absorb", 1.0) * (self.count(-1) + self.count(1)) as f64
                && self.attempt(1, 1, 3, |nodes, at| edits::collapse(nodes, samples, at + 1, false))
            {
                return true;
            }
        }
        if from.straight {
            if excess + self.excess(-1).max(self.excess(1)).max(0.0) * t!("bendn", 0.5) > self.model.effort.bend && self.attempt(2, 0, 1, |nodes, at| edits::bend(nodes, at)) {
                return true;
            }
        } else if self.ring.len() > 2 && self.flatness(&from, &to, count) < t!("flat", 3) && self.attempt(3, 0, 1, |nodes, at| nodes[at].straight = true) {
            return true;
        }
        if excess > self.model.effort.split && count >= 4 {
            let worst = super::bound::worst_target(samples, &from, &to).clamp(2, count - 2);
            let split = |nodes: &mut Vec<Node>, at: usize, offset: usize| edits::split(nodes, samples, at, offset);
            let straight = from.straight;
            return self.attempt(4, 0, 1, |nodes, at| {
                split(nodes, at, worst);
                nodes[if 2 * worst > count { at } else { at + 1 }].straight = straight;
            }) || self.attempt(5, 0, 1, |nodes, at| {
                split(nodes, at, worst);
                nodes[at + 1].corner = true;
                (nodes[at].straight, nodes[at + 1].straight) = (straight, straight);
            }) || (worst.abs_diff(count / 2) > count / 6 && self.attempt(6, 0, 1, |nodes, at| split(nodes, at, count / 2)));
        }
        false
    }

    /// Roughly what it would cost to straighten a cubic, in prices of a line.
    fn flatness(&self, from: &Node, to: &Node, count: usize) -> f64 {
        let (cubic, chord) = (cubic_between(from, to), to.at - from.at);
        let [a, b] = [cubic.p1, cubic.p2].map(|handle| chord.cross(handle - cubic.p0));
        let mean_square = ((a + b) * (a + b) / 80.0 + (a - b) * (a - b) / 300.0) / chord.hypot2().max(1e-6);
        mean_square * count as f64 / self.model.prices.line
    }

    fn change_joint(&mut self) -> bool {
        let samples = self.samples;
        let [before, node, after] = [-1, 0, 1].map(|offset| *self.ring.node(offset));
        if node.pinned {
            return false;
        }
        let (counts, excess) = ([self.count(-1), self.count(0)], self.excess(-1).max(0.0) + self.excess(0).max(0.0));
        let (cosine, shorter) = (node.arriving.dot(node.leaving), counts[0].min(counts[1]));
        if self.ring.len() > 2 && (cosine > t!("mergecos", 0.7) || shorter as f64 <= t!("mergeshort", 4) * self.model.tolerance) {
            let chord = after.at - before.at;
            let offside = chord.cross(node.at - before.at).powi(2) / chord.hypot2().max(1e-6);
            let is_flat = offside * (counts[0] + counts[1]) as f64 / 12.0 < t!("mergeflat", 4) * self.model.prices.line;
            if is_flat && self.ring.len() > 3 && self.attempt(7, 1, 2, |nodes, at| edits::merge(nodes, at + 1, true)) {
                return true;
            }
            if self.attempt(8, 1, 2, |nodes, at| edits::merge(nodes, at + 1, false)) {
                return true;
            }
        }
        if !node.corner {
            return excess > t!("sharpx", 0.6) && self.attempt(9, 1, 2, |nodes, at| nodes[at + 1].corner = true);
        }
        if (cosine > t!("smoothcos", 0.5) || shorter as f64 <= t!("smoothshort", 6)) && self.attempt(10, 1, 2, |nodes, at| edits::smooth(nodes, at + 1)) {
            return true;
        }
        let reach = (shorter / 2).min(t!("roundreach", 3) as usize);
        reach >= 1 && excess > t!("roundx", 0.7) * (1.0 - cosine).min(1.0) && self.attempt(11, 1, 2, |nodes, at| edits::round(nodes, samples, at + 1, reach))
    }

    /// Edits the `count` segments from `behind` before the cursor, fits them with their neighbours, and keeps the
    /// result if it is better. `edit` is told the index of the first of them.
    fn attempt(&mut self, id: usize, behind: usize, count: usize, edit: impl FnOnce(&mut Vec<Node>, usize)) -> bool {
        if self.model.effort.off >> id & 1 == 1 { return false; }
        let lead = self.ring.open(behind, count, if matches!(id, 4..=6) { self.model.effort.margin } else { 1 });
        let before: f64 = self.ring.window.windows(2).map(|pair| pair[0].loss).sum::<f64>() + self.price();
        edit(&mut self.ring.window, lead);
        let won = self.beats(before);
        if t!("count", 0) > 0.0 { TRIES[id][usize::from(won)].fetch_add(1, std::sync::atomic::Ordering::Relaxed); }
        won
    }

    fn beats(&mut self, rival: f64) -> bool {
        let (samples, model) = (self.samples, self.model);
        straighten(&mut self.ring.window);
        Solver::share_out(samples, &mut self.ring.window);
        let mut margin = t!("margin", 1) * model.prices.line;
        for _ in 0..model.effort.trial {
            let [loss, predicted] = self.solver.step(samples, &model.loss, &mut self.ring.window);
            if predicted + self.price() - t!("trust", 0.15) * (loss - predicted) > rival + margin {
                return false;
            }
            if loss - predicted < t!("done", 0.03) * model.prices.line {
                break;
            }
            margin *= t!("margink", 0.4);
        }
        let loss = self.solver.measure(samples, &model.loss, &mut self.ring.window);
        let is_better = loss + self.price() < rival - t!("worth", 0.02) * model.prices.line;
        if is_better {
            self.ring.commit();
        }
        is_better
    }

    /// The price of the window's segments, and of all its joints.
    fn price(&self) -> f64 {
        let (window, prices) = (&self.ring.window, &self.model.prices);
        let own: f64 = window.windows(2).map(|pair| prices.of(&pair[0], &pair[1])).sum();
        let outside = self.ring.before_window();
        own + outside.map_or(0.0, |outside| prices.of(outside, &window[0]))
    }
}
