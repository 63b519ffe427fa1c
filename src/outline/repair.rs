//! Brings every segment of a ring within the bound: by refitting, then splitting, and at last by following the samples.

use fearless_simd::Level;

use super::model::Model;
use super::ring::Ring;
use super::{bound, edits};
use crate::contour::Edge;
use crate::fit::chain::{Node, Samples, Solver, straighten};

/// Samples. A failing segment of no more than this is replaced by lines through them.
const SHORTEST_SPLIT: usize = 2;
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
            if !was_refitted && refits > 0 {
                refits -= 1;
                refitted.rotate_right(1);
                refitted[0] = sample;
                self.rework(|_, _| {});
            } else if count > SHORTEST_SPLIT {
                let margin = (count / 16).max(1) + usize::from(count > 5);
                self.rework(|nodes, at| edits::split(nodes, samples, at, offset.clamp(margin, count - margin)));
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
            self.rework(|nodes, at| pin(nodes, samples, at));
        }
    }

    fn rework(&mut self, edit: impl FnOnce(&mut Vec<Node>, usize)) {
        let at = self.ring.open(0, 1, 1);
        let (samples, window) = (&self.edge.samples, &mut self.ring.window);
        edit(window, at);
        straighten(window);
        for _ in 0..STEPS {
            self.solver.step(samples, &self.model.loss, window);
        }
        self.ring.commit();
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
