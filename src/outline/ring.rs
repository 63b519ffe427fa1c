//! A closed chain of nodes, worked on through a window of a few segments around a cursor.

use std::collections::VecDeque;

use crate::corner::Prices;
use crate::fit::chain::{Node, Samples};

/// The cursor is the front of the queue, so that moving on and splicing there take constant time.
#[derive(Default)]
pub(super) struct Ring {
    pub nodes: VecDeque<Node>,
    /// A copy of some nodes, to be changed and perhaps written back.
    pub window: Vec<Node>,
    /// How many segments before the cursor the window starts, and how many it was opened on.
    behind: usize,
    opened: usize,
}

impl Ring {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The node some places from the cursor.
    #[inline(always)]
    pub fn node(&self, offset: isize) -> &Node {
        let count = self.nodes.len() as isize;
        let mut index = offset;
        while index < 0 {
            index += count;
        }
        while index >= count {
            index -= count;
        }
        &self.nodes[index as usize]
    }

    /// The number of samples of the segment some places from the cursor.
    #[inline(always)]
    pub fn count(&self, samples: &Samples, offset: isize) -> usize {
        samples.between(self.node(offset).first, self.node(offset + 1).first)
    }

    /// Moves the cursor to the next node that is not settled, and settles it. False if there is none.
    pub fn next_unsettled(&mut self) -> bool {
        let Some(offset) = self.nodes.iter().position(|node| !node.settled) else { return false };
        self.nodes.rotate_left(offset);
        self.nodes[0].settled = true;
        true
    }

    pub fn unsettle(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.settled = false);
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

    /// The price of the window's segments, and of all its joints.
    pub fn window_price(&self, prices: &Prices) -> f64 {
        let (window, last) = (&self.window, self.window.len() - 1);
        let segments: f64 = window[..last].iter().map(|node| prices.segment(node)).sum();
        let inner: f64 = window.windows(3).map(|three| prices.joint(&three[0], &three[1], &three[2])).sum();
        let ends = if self.opened == self.len() {
            prices.joint(&window[last - 1], &Node { arriving: window[last].arriving, ..window[0] }, &window[1])
        } else {
            let start = -(self.behind as isize);
            prices.joint(self.node(start - 1), &window[0], &window[1])
                + prices.joint(&window[last - 1], &window[last], self.node(start + self.opened as isize + 1))
        };
        segments + inner + ends
    }

    /// Writes the window back, unsettled, and puts the cursor at the first segment that changed.
    pub fn commit(&mut self) {
        let count = self.len();
        self.nodes.rotate_right(self.behind % count);
        // A line at the window's start turns the tangent that it shares with the segment before.
        let has_turned = self.nodes[0].arriving != self.window[0].arriving;
        self.nodes.drain(..self.opened);
        let [inner @ .., last] = &self.window[..] else { return };
        inner.iter().rev().for_each(|node| self.nodes.push_front(Node { settled: false, ..*node }));
        let end = inner.len() % self.len();
        rejoin(&mut self.nodes[end], last, inner[inner.len() - 1].straight);
        if has_turned {
            self.nodes.rotate_right(1);
            self.nodes[0].settled = false;
        }
    }

    /// Works on the whole ring as a chain that ends with a copy of its first node. The seam then moves half way round.
    #[inline(always)]
    pub fn along<T>(&mut self, work: impl FnOnce(&mut [Node]) -> T) -> T {
        let mut nodes = Vec::from(std::mem::take(&mut self.nodes));
        let count = nodes.len();
        nodes.push(nodes[0]);
        let result = work(&mut nodes);
        let (last, after_line) = (nodes[count], nodes[count - 1].straight);
        nodes.truncate(count);
        rejoin(&mut nodes[0], &last, after_line);
        nodes.rotate_left(count / 2);
        self.nodes = nodes.into();
        result
    }

    /// The sum of the prices of all segments and joints.
    pub fn price(&self, prices: &Prices) -> f64 {
        (0..self.len() as isize)
            .map(|at| prices.segment(self.node(at)) + prices.joint(self.node(at - 1), self.node(at), self.node(at + 1)))
            .sum()
    }
}

/// Gives a node the arriving side of its copy at the end of a chain.
fn rejoin(node: &mut Node, copy: &Node, after_line: bool) {
    node.settled = false;
    node.corner |= copy.corner || (after_line && node.straight);
    if node.corner {
        node.arriving = copy.arriving;
    } else if after_line {
        node.set_tangent(copy.arriving);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_turned_tangent_unsettles_the_segment_before_the_window() {
        let nodes = (0..6).map(|first| Node { first, settled: true, ..Node::default() }).collect();
        let mut ring = Ring { nodes, ..Ring::default() };
        ring.open(0, 1);
        ring.window[0].set_tangent(kurbo::Vec2::new(0.0, 1.0));
        ring.commit();
        let unsettled: Vec<usize> = ring.nodes.iter().filter(|node| !node.settled).map(|node| node.first).collect();
        assert_eq!(unsettled, [4, 5, 0, 1, 2]);
    }
}
