//! Brings every segment of a ring within the bound: by refitting, then splitting, and at last by following the samples.

use super::bound;
use crate::edge::{Edge, Samples};
use crate::fit::bezier::chain::Solver;
use crate::fit::kernel::Problem;
use crate::fit::node::{Kind, Node, straighten};
use crate::outline::{Ring, edits};

/// Samples. A failing segment of no more than this is replaced by lines through them.
const SHORTEST_SPLIT: usize = 2;
/// A split leaves at least one part in this many on each side, so that the time stays near linear.
const MOST_LOPSIDED: usize = 16;
/// Solver steps after each change.
const STEPS: usize = 3;

pub(super) struct Repair<'a> {
    pub ring: &'a mut Ring,
    pub solver: &'a mut Solver,
    pub edge: &'a Edge,
    pub problem: &'a Problem<'a>,
}

type Edit<'a> = &'a dyn Fn(&mut Vec<Node>, usize);

impl Repair<'_> {
    /// Checks and mends each segment that is due, and returns the largest distance that passed.
    /// It ends, as each change but a limited number of refits adds a node or pins a sample.
    pub fn run(&mut self) -> f32 {
        let samples = &self.edge.samples;
        let (mut largest, mut refits, mut refitted) = (0.0_f32, 8 + self.ring.len(), [usize::MAX; 4]);
        while self.ring.visit_next() {
            let (from, to) = (self.ring.node(0), self.ring.node(1));
            let offset = match bound::check(self.edge, self.problem, from, to) {
                Ok(distance) => {
                    largest = largest.max(distance);
                    continue;
                }
                Err(offset) => offset,
            };
            let (count, sample) = (samples.between(from.first, to.first), samples.after(from.first, offset));
            if refits > 0 && refitted.iter().all(|other| other.abs_diff(sample) > SHORTEST_SPLIT) {
                refits -= 1;
                refitted.rotate_right(1);
                refitted[0] = sample;
                if self.best_of(&[&|_, _| {}, &|nodes, at| edits::reseed(nodes, samples, at)]) {
                    self.ring.commit(&[]);
                    continue;
                }
            }
            if count <= SHORTEST_SPLIT {
                self.pin();
                continue;
            }
            let margin = (count / MOST_LOPSIDED).max(1) + usize::from(count > 5);
            let offset = offset.clamp(margin, count - margin);
            self.best_of(&[
                &|nodes, at| edits::split(nodes, samples, at, offset),
                &|nodes, at| edits::split_afresh(nodes, samples, at, offset),
                &|nodes, at| edits::split_afresh(nodes, samples, at, count / 2),
            ]);
            self.ring.commit(&[]);
        }
        largest
    }

    /// Replaces the segment at the cursor with lines through its samples.
    pub fn pin(&mut self) {
        let samples = &self.edge.samples;
        if self.ring.len() < 3 {
            self.ring.set(polygon(samples));
        } else if self.ring.node(0).kind != Kind::Exact {
            self.draft(&|nodes, at| pin(nodes, samples, at));
            self.ring.commit(&[]);
        }
    }

    /// Leaves in the window the first draft that passes, or else the one that fails least. Returns whether it passes.
    fn best_of(&mut self, edits: &[Edit]) -> bool {
        let mut best: Option<((usize, f64), Vec<Node>)> = None;
        for edit in edits {
            self.draft(edit);
            let window = &mut self.ring.window;
            let fails = |pair: &&[Node]| bound::check(self.edge, self.problem, &pair[0], &pair[1]).is_err();
            let failures = window.windows(2).filter(fails).count();
            if failures == 0 {
                return true;
            }
            let rank = (failures, self.solver.measure(self.problem, window));
            if best.as_ref().is_none_or(|(other, _)| rank < *other) {
                best = Some((rank, window.clone()));
            }
        }
        if let Some((_, window)) = best {
            self.ring.window = window;
        }
        false
    }

    /// Edits the segment at the cursor in the window, and fits it with its neighbours.
    fn draft(&mut self, edit: Edit) {
        let at = self.ring.open(0, 1);
        let window = &mut self.ring.window;
        edit(window, at);
        straighten(window);
        for _ in 0..STEPS {
            self.solver.step(self.problem, window);
        }
    }
}

/// A node that is pinned already, as at the page's border, keeps its place.
fn pin(nodes: &mut Vec<Node>, samples: &Samples, index: usize) {
    let (from, to) = (nodes[index], nodes[index + 1]);
    let exact = |at, first| Node { arriving: from.arriving, leaving: from.leaving, ..Node::exact(at, first) };
    let start = (from.pinned && from.at != samples.point(from.first)).then(|| exact(from.at, from.first));
    let inner = (0..samples.between(from.first, to.first)).map(|offset| samples.after(from.first, offset));
    let end = if to.pinned { to.at } else { samples.point(to.first) };
    nodes[index + 1] = Node { at: end, corner: true, pinned: true, ..to };
    nodes.splice(index..=index, start.into_iter().chain(inner.map(|first| exact(samples.point(first), first))));
}

/// The polygon through all samples, which always passes: it meets no other such polygon, nor itself.
pub(super) fn polygon(samples: &Samples) -> impl Iterator<Item = Node> {
    (0..samples.len()).filter_map(|first| {
        let [before, at, after] = [samples.before(first), first, first + 1].map(|index| samples.point(index));
        ((at - before).cross(after - at) != 0.0).then(|| Node::exact(at, first))
    })
}
