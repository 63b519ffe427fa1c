//! Brings every segment of a ring within the bound: by refitting, then splitting, and at last by following the samples.

use fearless_simd::Level;

use super::model::Model;
use super::ring::Ring;
use super::{bound, edits};
use crate::contour::Edge;
use crate::fit::chain::{Node, Samples, Solver, straighten};

/// Samples. A failing segment of no more than this is replaced by lines through them.
const SHORTEST_SPLIT: usize = 2;
/// Outweighs any loss.
const FAILURE: f64 = 1e9;
/// Solver steps after each change.
const STEPS: usize = 3;

pub(super) struct Repair<'a> {
    pub ring: &'a mut Ring,
    pub solver: &'a mut Solver,
    pub edge: &'a Edge,
    pub model: &'a Model,
}

impl Repair<'_> {
    /// Checks and mends each unsettled segment, and returns the largest distance that passed.
    /// It ends, as each change but a limited number of refits adds a node or pins a sample.
    pub fn run(&mut self) -> f32 {
        let (samples, level) = (&self.edge.samples, Level::new());
        if t!("norepair", 0) > 0.0 { return 0.0; }
        let (mut largest, mut refitted) = (0.0_f32, [usize::MAX; 4]);
        let mut refits = 8 + self.ring.len();
        while self.ring.next_unsettled() {
            let (from, to) = (*self.ring.node(0), *self.ring.node(1));
            let offset = match bound::check(level, self.edge, &from, &to, self.model.tolerance) {
                Ok(distance) => {
                    largest = largest.max(distance);
                    continue;
                }
                Err(offset) => offset,
            };
            let (count, sample) = (samples.between(from.first, to.first), samples.after(from.first, offset));
            let was_refitted = refitted.iter().any(|&other| other.abs_diff(sample) <= SHORTEST_SPLIT);
            if t!("count", 0) > 0.0 { super::search::TRIES[12 + usize::from(was_refitted) + usize::from(was_refitted && count <= SHORTEST_SPLIT)][0].fetch_add(1, std::sync::atomic::Ordering::Relaxed); }
            if t!("dbg", 0) > 0.0 { eprintln!("fail {was_refitted} off {offset}/{count} line {} corners {} {} loss {:.2} h {:.2?} {:.2?} {:.2?} {:.2?} {:.2?}\n    {:?}", from.straight, from.corner, to.corner, from.loss, from.handles, from.at, from.leaving, to.arriving, to.at, (0..count).map(|o| samples.point(samples.after(from.first, o))).collect::<Vec<_>>()); }
            let margin = (count / 16).max(1) + usize::from(count > 5);
            let offset = offset.max(margin).min(count.saturating_sub(margin));
            let mut best = (f64::MAX, Vec::new());
            let mut offer = |repair: &mut Self, edit: &dyn Fn(&mut Vec<Node>, usize)| {
                let cost = repair.draft(edit);
                if cost < best.0 {
                    best = (cost, std::mem::replace(&mut repair.ring.window, std::mem::take(&mut best.1)));
                }
                cost < FAILURE
            };
            if !was_refitted && refits > 0 {
                refits -= 1;
                refitted.rotate_right(1);
                refitted[0] = sample;
                let _ = offer(self, &|_, _| {}) || offer(self, &|nodes, at| edits::reseed(nodes, samples, at));
            }
            if best.0 >= FAILURE && count > SHORTEST_SPLIT {
                best.0 = f64::MAX;
                let mut offer = |repair: &mut Self, edit: &dyn Fn(&mut Vec<Node>, usize)| {
                    let cost = repair.draft(edit);
                    if cost <= best.0 {
                        best = (cost, std::mem::replace(&mut repair.ring.window, std::mem::take(&mut best.1)));
                    }
                    cost < FAILURE
                };
                let _ = offer(self, &|nodes, at| edits::split(nodes, samples, at, offset))
                    || offer(self, &|nodes, at| edits::split_afresh(nodes, samples, at, offset))
                    || offer(self, &|nodes, at| edits::split_afresh(nodes, samples, at, count / 2));
            }
            if !best.1.is_empty() {
                self.ring.window = best.1;
                self.ring.commit();
            } else {
                self.pin();
            }
        }
        largest
    }

    /// Replaces the segment at the cursor with lines through its samples.
    pub fn pin(&mut self) {
        let samples = &self.edge.samples;
        if self.ring.len() < 3 {
            self.ring.nodes = polygon(self.edge).collect();
        } else if !self.ring.node(0).exact {
            self.draft(&|nodes, at| pin(nodes, samples, at));
            self.ring.commit();
        }
    }

    /// Edits the segment at the cursor in the window, and fits it with its neighbours. Returns their loss, and
    /// `FAILURE` more for each that fails the check.
    fn draft(&mut self, edit: &dyn Fn(&mut Vec<Node>, usize)) -> f64 {
        let at = self.ring.open(0, 1, 1);
        let (samples, window) = (&self.edge.samples, &mut self.ring.window);
        edit(window, at);
        straighten(window);
        for _ in 0..STEPS {
            self.solver.step(samples, &self.model.loss, window);
        }
        let fails = |pair: &&[Node]| bound::check(Level::new(), self.edge, &pair[0], &pair[1], self.model.tolerance).is_err();
        self.solver.measure(samples, &self.model.loss, window).min(FAILURE / 2.0) + FAILURE * window.windows(2).filter(fails).count() as f64
    }
}

fn pin(nodes: &mut Vec<Node>, samples: &Samples, index: usize) {
    let (from, to) = (nodes[index], nodes[index + 1]);
    let exact = |first: usize| Node { arriving: from.arriving, ..Node::exact(samples.point(first), first) };
    let keeps_start = from.pinned && from.at != samples.point(from.first);
    let start = keeps_start.then_some(Node { arriving: from.arriving, ..Node::exact(from.at, from.first) });
    let inner = (0..samples.between(from.first, to.first)).map(|offset| exact(samples.after(from.first, offset)));
    nodes[index + 1] = Node { at: if to.pinned { to.at } else { samples.point(to.first) }, corner: true, pinned: true, ..to };
    nodes.splice(index..=index, start.into_iter().chain(inner));
}

/// The polygon through all samples, which always passes: it meets no other such polygon, nor itself.
pub(super) fn polygon(edge: &Edge) -> impl Iterator<Item = Node> {
    let samples = &edge.samples;
    (0..samples.len()).filter_map(|first| {
        let [before, at, after] = [samples.before(first), first, samples.after(first, 1)].map(|index| samples.point(index));
        ((at - before).cross(after - at) != 0.0).then(|| Node { settled: true, ..Node::exact(at, first) })
    })
}
