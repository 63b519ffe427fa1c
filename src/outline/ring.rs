//! A closed chain of nodes, worked on through a window of a few segments around a cursor.

use std::collections::VecDeque;

use crate::cost::Penalties;
use crate::edge::Samples;
use crate::fit::bezier::chain::Solver;
use crate::fit::kernel::Problem;
use crate::fit::node::Node;

/// The cursor is the front of the queue, so that moving on and splicing there take constant time.
#[derive(Default)]
pub(crate) struct Ring {
    entries: VecDeque<Entry>,
    /// A copy of some nodes, to be changed and perhaps written back.
    pub window: Vec<Node>,
    /// How many segments before the cursor the window starts, and how many it was opened on.
    behind: usize,
    opened: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    /// The segment's loss when it was last measured.
    loss: f64,
    /// The segment has been looked at since it last changed.
    is_visited: bool,
}

/// An open chain, with the loss of each segment or of none.
pub(crate) struct Stretch {
    pub nodes: Vec<Node>,
    pub losses: Vec<f64>,
}

impl Entry {
    fn new(node: Node, loss: f64) -> Self {
        Self { node, loss, is_visited: false }
    }
}

impl Ring {
    /// Replaces all nodes. None is visited or measured.
    pub fn set(&mut self, nodes: impl IntoIterator<Item = Node>) {
        self.entries.clear();
        self.entries.extend(nodes.into_iter().map(|node| Entry::new(node, 0.0)));
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// From the cursor on.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node> {
        self.entries.iter().map(|entry| entry.node)
    }

    pub fn losses(&self) -> impl Iterator<Item = f64> {
        self.entries.iter().map(|entry| entry.loss)
    }

    #[inline(always)]
    fn entry(&self, offset: isize) -> &Entry {
        let (count, mut index) = (self.len() as isize, offset);
        while index < 0 {
            index += count;
        }
        while index >= count {
            index -= count;
        }
        &self.entries[index as usize]
    }

    /// The node some places from the cursor.
    #[inline(always)]
    pub fn node(&self, offset: isize) -> &Node {
        &self.entry(offset).node
    }

    /// The loss of the segment that leaves it.
    pub fn loss(&self, offset: isize) -> f64 {
        self.entry(offset).loss
    }

    /// The number of that segment's samples.
    #[inline(always)]
    pub fn count(&self, samples: &Samples, offset: isize) -> usize {
        self.node(offset).count(self.node(offset + 1), samples)
    }

    /// Moves the cursor forward.
    pub fn advance(&mut self, nodes: usize) {
        self.entries.rotate_left(nodes);
    }

    /// Moves the cursor to the next segment that is not visited, and marks it. False if there is none.
    pub fn visit_next(&mut self) -> bool {
        let Some(offset) = self.entries.iter().position(|entry| !entry.is_visited) else { return false };
        self.advance(offset);
        self.entries[0].is_visited = true;
        true
    }

    /// Leaves to be visited just the segments whose offsets from the cursor `is_due` picks.
    pub fn revisit(&mut self, is_due: impl Fn(usize) -> bool) {
        self.entries.iter_mut().enumerate().for_each(|(offset, entry)| entry.is_visited = !is_due(offset));
    }

    /// Opens the window on `count` segments, from `behind` before the cursor, and on one more at each side
    /// if the ring has it. Returns the index in the window of the first of the `count`.
    pub fn open(&mut self, behind: usize, count: usize) -> usize {
        self.opened = (count + 2).min(self.len());
        let lead = (self.opened - count).div_ceil(2);
        self.behind = behind + lead;
        self.window.clear();
        for offset in 0..=self.opened {
            let node = *self.node(offset as isize - self.behind as isize);
            self.window.push(node);
        }
        lead
    }

    /// The loss of the segments that the window was opened on.
    pub fn opened_loss(&self) -> f64 {
        (0..self.opened).map(|offset| self.loss(offset as isize - self.behind as isize)).sum()
    }

    /// The penalty of the window's segments, and of all its joints.
    pub fn window_penalty(&self, penalties: &Penalties) -> f64 {
        let (window, last) = (&self.window, self.window.len() - 1);
        let ends = if self.opened == self.len() {
            joint(penalties, &window[last - 1], &Node { arriving: window[last].arriving, ..window[0] }, &window[1])
        } else {
            let start = -(self.behind as isize);
            joint(penalties, self.node(start - 1), &window[0], &window[1])
                + joint(penalties, &window[last - 1], &window[last], self.node(start + self.opened as isize + 1))
        };
        chain_penalty(penalties, window) + ends
    }

    /// Writes the window back, to be visited, and puts the cursor at the first segment that changed. `losses` are
    /// those of its segments, or empty if they are not needed.
    pub fn commit(&mut self, losses: &[f64]) {
        self.entries.rotate_right(self.behind % self.len());
        // A line at the window's start turns the tangent that it shares with the segment before.
        let has_turned = self.node(0).arriving != self.window[0].arriving;
        self.entries.drain(..self.opened);
        let [inner @ .., last] = &self.window[..] else { return };
        for (index, &node) in inner.iter().enumerate().rev() {
            self.entries.push_front(Entry::new(node, losses.get(index).copied().unwrap_or_default()));
        }
        let end = inner.len() % self.len();
        rejoin(&mut self.entries[end], last, &inner[inner.len() - 1]);
        if has_turned {
            self.entries.rotate_right(1);
            self.entries[0].is_visited = false;
        }
    }

    /// Works on the whole ring as a chain that ends with a copy of its first node. The seam then moves half way round.
    #[inline(always)]
    pub fn along<T>(&mut self, work: impl FnOnce(&mut [Node]) -> T) -> T {
        self.open(0, self.len());
        let (result, count) = (work(&mut self.window), self.len());
        self.entries.iter_mut().zip(&self.window).for_each(|(entry, &node)| entry.node = node);
        rejoin(&mut self.entries[0], &self.window[count], &self.window[count - 1]);
        self.advance(count / 2);
        result
    }

    /// Measures each segment's loss, and returns their sum.
    pub fn measure(&mut self, solver: &mut Solver, problem: &Problem) -> f64 {
        self.open(0, self.len());
        let total = solver.measure(problem, &self.window);
        self.entries.iter_mut().zip(&solver.losses).for_each(|(entry, &loss)| entry.loss = loss);
        total
    }

    /// The penalty of all segments and joints.
    pub fn penalty(&mut self, penalties: &Penalties) -> f64 {
        self.open(0, self.len());
        self.window_penalty(penalties)
    }

    /// Cuts the ring into stretches at each node that `is_cut` picks, given the node before it. `refit` is shown each
    /// stretch with its losses and whether it is the whole uncut ring, and may give another with the same ends.
    pub fn refit(
        &mut self,
        is_cut: impl Fn(&Node, &Node) -> bool,
        mut refit: impl FnMut(&[Node], &[f64], bool) -> Option<Stretch>,
    ) {
        let count = self.len();
        let first_cut = (0..count).find(|&at| is_cut(self.node(at as isize - 1), self.node(at as isize)));
        self.advance(first_cut.unwrap_or(0));
        let (mut old, losses): (Vec<Node>, Vec<f64>) = (self.nodes().collect(), self.losses().collect());
        old.push(old[0]);
        self.entries.clear();
        let mut from = 0;
        for to in 1..=count {
            if to < count && !is_cut(&old[to - 1], &old[to]) {
                continue;
            }
            let new = refit(&old[from..=to], &losses[from..to], first_cut.is_none());
            let (nodes, losses) =
                new.as_ref().map_or((&old[from..=to], &losses[from..to]), |new| (&new.nodes, &new.losses));
            let segments = nodes[..nodes.len() - 1].iter().enumerate();
            self.entries
                .extend(segments.map(|(at, &node)| Entry::new(node, losses.get(at).copied().unwrap_or_default())));
            (old[to].arriving, from) = (nodes[nodes.len() - 1].arriving, to);
        }
        self.entries[0].node.arriving = old[count].arriving;
    }
}

/// The penalty of a chain's segments and inner joints.
pub(super) fn chain_penalty(penalties: &Penalties, nodes: &[Node]) -> f64 {
    let segments = nodes.windows(2).map(|pair| if pair[0].is_line() { penalties.line } else { penalties.cubic });
    segments.sum::<f64>() + nodes.windows(3).map(|three| joint(penalties, &three[0], &three[1], &three[2])).sum::<f64>()
}

fn joint(penalties: &Penalties, before: &Node, node: &Node, after: &Node) -> f64 {
    if !node.corner {
        return 0.0;
    }
    let shorter = node.at.distance_squared(before.at).min(node.at.distance_squared(after.at));
    let cubics = usize::from(!before.is_line()) + usize::from(!node.is_line());
    penalties.corner(cubics, (node.arriving - node.leaving).hypot2(), shorter)
}

/// Gives a node the arriving side of its copy at the end of a chain.
fn rejoin(Entry { node, is_visited, .. }: &mut Entry, copy: &Node, before: &Node) {
    *is_visited = false;
    node.corner |= copy.corner || (before.is_line() && node.is_line());
    if node.corner {
        node.arriving = copy.arriving;
    } else if before.is_line() {
        node.set_tangent(copy.arriving);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turned_tangent_makes_the_segment_before_the_window_due() {
        let mut ring = Ring::default();
        ring.set((0..6).map(|first| Node { first, ..Node::default() }));
        ring.revisit(|_| false);
        ring.open(0, 1);
        ring.window[0].set_tangent(kurbo::Vec2::new(0.0, 1.0));
        ring.commit(&[]);
        let due: Vec<usize> = std::iter::from_fn(|| ring.visit_next().then(|| ring.node(0).first)).collect();
        assert_eq!(due, [4, 5, 0, 1, 2]);
    }
}
