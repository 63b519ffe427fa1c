//! Copies of a few segments of a ring, to be changed, fitted and perhaps written back.
//!
//! Functions here take a list of rings, and name each by its index in that list.

use super::ring::{Ring, chain_penalty, joint_penalty, rejoin};
use crate::fitting::solver::chain::{Chain, Stop};
use crate::fitting::solver::kernel::in_groups;
use crate::fitting::solver::node::Node;

/// Segments. A longer ring is swept in several windows, so that it can fill several lanes.
const LONGEST: usize = 32;

/// Its first and its last node stay where they are.
#[derive(Clone)]
pub(crate) struct Window<'a> {
    pub ring: usize,
    /// The first of the ring's segments that it stands for, and their number.
    start: usize,
    replaced: usize,
    /// The number of all the ring's segments.
    ring_length: usize,
    pub chain: Chain<'a>,
}

impl<'a> Window<'a> {
    /// A window on the `replaced` segments from `start` on, of the ring with this `index`.
    pub(super) fn new(ring: &Ring<'a>, index: usize, start: usize, replaced: usize) -> Self {
        // An edit adds at most two nodes.
        let mut nodes = Vec::with_capacity(replaced + 3);
        nodes.extend((start..=start + replaced).map(|at| *ring.node(at as isize)));
        let chain = Chain::new(ring.problem(), nodes, Stop::after(1));
        Self { ring: index, start, replaced, ring_length: ring.len(), chain }
    }

    /// A window on `count` segments from `first` on, and on one more at each side if the ring has it. Also returns
    /// the index in the window of the first of the `count`.
    pub fn around(ring: &Ring<'a>, index: usize, first: isize, count: usize) -> (Self, usize) {
        let replaced = (count + 2).min(ring.len());
        let lead = (replaced - count).div_ceil(2);
        (Self::new(ring, index, ring.wrapped(first - lead as isize), replaced), lead)
    }

    /// The penalty of its segments, and of all its joints.
    pub fn penalty(&self, ring: &Ring) -> f64 {
        let (nodes, last, penalties) = (&self.chain.nodes, self.chain.nodes.len() - 1, &ring.cost.penalties);
        let ends = if self.replaced == ring.len() {
            joint_penalty(penalties, &nodes[last - 1], &Node { arriving: nodes[last].arriving, ..nodes[0] }, &nodes[1])
        } else {
            let [before, after] = [self.start as isize - 1, (self.start + self.replaced + 1) as isize];
            joint_penalty(penalties, ring.node(before), &nodes[0], &nodes[1])
                + joint_penalty(penalties, &nodes[last - 1], &nodes[last], ring.node(after))
        };
        chain_penalty(penalties, nodes) + ends
    }
}

/// Picks windows that share no segment. Those of one ring must be offered together.
#[derive(Default)]
pub(crate) struct Claims {
    ring: usize,
    is_taken: Vec<bool>,
}

impl Claims {
    /// False if the window overlaps one that was taken.
    pub fn take(&mut self, window: &Window) -> bool {
        if std::mem::replace(&mut self.ring, window.ring) != window.ring {
            self.is_taken.clear();
        }
        self.is_taken.resize(window.ring_length, false);
        let mut segments = (window.start..window.start + window.replaced).map(|at| at % window.ring_length);
        let is_free = segments.clone().all(|at| !self.is_taken[at]);
        if is_free {
            segments.by_ref().for_each(|at| self.is_taken[at] = true);
        }
        is_free
    }
}

/// The indices of the ring and the node of each segment that is not settled. They count as settled from now on.
pub(crate) fn unsettled(rings: &mut [&mut Ring]) -> Vec<[usize; 2]> {
    let mut sites = Vec::new();
    for (index, ring) in rings.iter_mut().enumerate() {
        for (at, node) in ring.nodes.iter_mut().enumerate().filter(|(_, node)| !node.is_settled) {
            node.is_settled = true;
            sites.push([index, at]);
        }
    }
    sites
}

/// Writes back windows that share no segment. What they change is no longer settled.
pub(crate) fn commit(rings: &mut [&mut Ring], mut windows: Vec<Window>) {
    windows.sort_unstable_by_key(|window| (window.ring, window.start));
    let mut seams = Vec::new();
    for own in windows.chunk_by_mut(|one, other| one.ring == other.ring) {
        let (ring, lap) = (&mut *rings[own[0].ring], own[0].start + own[0].ring_length);
        let mut nodes = Vec::new();
        for index in 0..own.len() {
            let next = own.get(index + 1).map_or(lap, |next| next.start);
            let Window { start, replaced, chain, .. } = &mut own[index];
            let (first, end) = (nodes.len(), chain.nodes.pop().expect("a window has two ends"));
            chain.nodes.iter_mut().for_each(|node| node.is_settled = false);
            // A line at the window's start turns the tangent that it shares with the segment before.
            let has_turned = chain.nodes[0].arriving != ring.nodes[*start].arriving;
            if index == 0 {
                nodes = std::mem::take(&mut chain.nodes)
            } else {
                nodes.extend(&chain.nodes)
            }
            seams.push((first, has_turned, nodes.len(), end));
            nodes.extend((*start + *replaced..next).map(|at| *ring.node(at as isize)));
        }
        ring.nodes = nodes;
        for (first, has_turned, after, end) in seams.drain(..) {
            let ([before, next], is_after_line) =
                ([first as isize - 1, after as isize].map(|at| ring.wrapped(at)), ring.nodes[after - 1].is_line());
            rejoin(&mut ring.nodes[next], &end, is_after_line);
            ring.nodes[next].is_settled = false;
            ring.nodes[before].is_settled &= !has_turned;
        }
    }
}

/// Covers the rings with windows, has the solver `work` on those, and writes them back. Returns each ring's gain.
///
/// The nodes at which two windows meet are held. Each sweep puts those places half way between the last ones.
pub(super) fn sweep(rings: &mut [&mut Ring], work: fn(Vec<&mut Chain>)) -> Vec<f64> {
    let (mut places, mut samples) = (Vec::new(), 0);
    for (index, ring) in rings.iter().enumerate() {
        let (length, count) = (ring.len(), ring.len().div_ceil(LONGEST));
        let start = |window: usize| length / count / 2 + length * window / count;
        places.extend((0..count).map(|window| [index, start(window), start(window + 1) - start(window)]));
        samples += ring.edge.samples.len();
    }
    let windows = in_groups(&places, samples, |places| {
        let window = |&[index, start, replaced]: &[usize; 3]| Window::new(rings[index], index, start, replaced);
        let mut windows: Vec<Window> = places.iter().map(window).collect();
        work(windows.iter_mut().map(|window| &mut window.chain).collect());
        windows
    });
    let mut gains = vec![0.0; rings.len()];
    windows.iter().for_each(|window| gains[window.ring] += window.chain.gain);
    commit(rings, windows);
    gains
}
