//! Copies of a few segments of an outline, to be changed, fitted and perhaps written back.
//!
//! Functions here take a list of outlines, and name each by its index in that list.

use super::nodes::{Outline, chain_penalty};
use crate::fitting::solver::chain::{Chain, Stop};
use crate::fitting::solver::kernel::in_groups;
use crate::fitting::solver::node::Node;

/// Segments. A longer outline is swept in several windows, so that it can fill several lanes.
const LONGEST: usize = 32;

/// Some consecutive segments of an outline.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub outline: usize,
    /// The first of them, their number, and that of all the outline's.
    pub start: usize,
    pub count: usize,
    length: usize,
}

impl Place {
    /// The `count` segments from `start` on, of the outline with this `index`.
    pub fn new(outline: &Outline, index: usize, start: usize, count: usize) -> Self {
        Self { outline: index, start, count, length: outline.len() }
    }

    /// The `count` segments from `first` on, and one more at each side if the outline has it. Also returns how many
    /// come before the `count`.
    pub fn around(outline: &Outline, index: usize, first: isize, count: usize) -> (Self, usize) {
        if !outline.is_closed() {
            let [start, end] = [first - 1, first + count as isize + 1].map(|at| outline.wrapped(at));
            return (Self::new(outline, index, start, end - start), first as usize - start);
        }
        let all = (count + 2).min(outline.len());
        let lead = (all - count).div_ceil(2);
        (Self::new(outline, index, outline.wrapped(first - lead as isize), all), lead)
    }

    fn segments(self) -> impl Iterator<Item = usize> {
        (self.start..self.start + self.count).map(move |at| if at < self.length { at } else { at - self.length })
    }
}

/// Its first and its last node stay where they are.
#[derive(Clone)]
pub(crate) struct Window<'a> {
    /// What it stands for.
    pub place: Place,
    pub chain: Chain<'a>,
}

impl<'a> Window<'a> {
    pub fn new(outline: &Outline<'a>, place: Place) -> Self {
        // An edit adds at most two nodes.
        let mut nodes = Vec::with_capacity(place.count + 3);
        nodes.extend((place.start..=place.start + place.count).map(|at| *outline.node(at as isize)));
        Self { place, chain: Chain::new(outline.problem(), nodes, Stop::after(1)) }
    }

    /// The penalty of its segments, and of all its joints.
    pub fn penalty(&self, outline: &Outline) -> f64 {
        let (nodes, last, penalties) = (&self.chain.nodes, self.chain.nodes.len() - 1, &outline.cost.penalties);
        let [start, end] = [self.place.start, self.place.start + self.place.count].map(|at| at as isize);
        let ends = if outline.is_loop_of(self.place.count) {
            let seam = Node { arriving: nodes[last].arriving, ..nodes[0] };
            outline.joint_between(start, [&nodes[last - 1], &seam, &nodes[1]].map(Some))
        } else {
            outline.joint_between(start, [None, Some(&nodes[0]), Some(&nodes[1])])
                + outline.joint_between(end, [Some(&nodes[last - 1]), Some(&nodes[last]), None])
        };
        chain_penalty(penalties, nodes) + ends
    }
}

/// Picks places that share no segment. Those of one outline must be offered together.
#[derive(Default)]
pub(crate) struct Claims {
    outline: usize,
    is_taken: Vec<bool>,
}

impl Claims {
    pub fn clear(&mut self) {
        self.is_taken.clear();
    }

    pub fn is_free(&self, place: Place) -> bool {
        self.outline != place.outline || self.is_taken.is_empty() || place.segments().all(|at| !self.is_taken[at])
    }

    /// False if the place overlaps one that was taken.
    pub fn take(&mut self, place: Place) -> bool {
        if !self.is_free(place) {
            return false;
        }
        if std::mem::replace(&mut self.outline, place.outline) != place.outline {
            self.clear();
        }
        self.is_taken.resize(place.length, false);
        place.segments().for_each(|at| self.is_taken[at] = true);
        true
    }
}

/// The indices of the outline and the node of each segment that is not settled. They count as settled from now on.
pub(crate) fn unsettled(outlines: &mut [&mut Outline]) -> Vec<[usize; 2]> {
    let mut sites = Vec::new();
    for (index, outline) in outlines.iter_mut().enumerate() {
        for (at, node) in outline.nodes.iter_mut().enumerate().filter(|(_, node)| !node.is_settled) {
            node.is_settled = true;
            sites.push([index, at]);
        }
    }
    sites
}

/// Writes back windows that share no segment. What they change is no longer settled.
pub(crate) fn commit(outlines: &mut [&mut Outline], mut windows: Vec<Window>) {
    windows.sort_unstable_by_key(|window| (window.place.outline, window.place.start));
    let (mut seams, mut nodes) = (Vec::new(), Vec::new());
    for own in windows.chunk_by(|one, other| one.place.outline == other.place.outline) {
        let outline = &mut *outlines[own[0].place.outline];
        // A loop is turned to start with its first window.
        let mut passed = if outline.is_closed() { own[0].place.start } else { 0 };
        let lap = passed + outline.len();
        nodes.clear();
        for Window { place, chain } in own {
            let (end, inner) = chain.nodes.split_last().expect("a window has two ends");
            nodes.extend((passed..place.start).map(|at| *outline.node(at as isize)));
            // A line at the window's start turns the tangent that it shares with the segment before.
            let has_turned = inner[0].arriving != outline.nodes[place.start].arriving;
            seams.push((nodes.len() as isize - isize::from(has_turned), nodes.len() + inner.len(), *end));
            nodes.extend(inner);
            passed = place.start + place.count;
        }
        nodes.extend((passed..lap).map(|at| *outline.node(at as isize)));
        // A small outline must not be left with the buffer of a large one.
        if nodes.capacity() < 4 * nodes.len() {
            std::mem::swap(&mut outline.nodes, &mut nodes)
        } else {
            outline.nodes.clone_from(&nodes)
        }
        for (first, last, end) in seams.drain(..) {
            outline.rejoin(last, &end);
            (first..=last as isize).for_each(|at| outline.node_mut(at).unsettle());
        }
    }
}

/// Covers the outlines with windows, has the solver `work` on those, and writes them back. Returns each outline's gain.
///
/// The nodes at which two windows meet are held. Each `turn` puts those places half way between the last ones.
pub(super) fn sweep(outlines: &mut [&mut Outline], turn: usize, work: fn(Vec<&mut Chain>)) -> Vec<f64> {
    let (mut places, mut samples) = (Vec::new(), 0);
    for (index, outline) in outlines.iter().enumerate() {
        let (length, count) = (outline.len(), outline.len().div_ceil(LONGEST));
        // Writing back turns a loop to its first window, so the same shift serves each time.
        let shift = length / count / 2;
        let start = |window: usize| match window {
            _ if outline.is_closed() => length * window / count + shift,
            _ if window.is_multiple_of(count) => length * window / count,
            _ => length * window / count + turn % 2 * shift,
        };
        places.extend(
            (0..count).map(|window| Place::new(outline, index, start(window), start(window + 1) - start(window))),
        );
        samples += outline.edge.samples.len();
    }
    let windows = in_groups(&places, samples, |places| {
        let window = |&place: &Place| Window::new(outlines[place.outline], place);
        let mut windows: Vec<Window> = places.iter().map(window).collect();
        work(windows.iter_mut().map(|window| &mut window.chain).collect());
        windows
    });
    let mut gains = vec![0.0; outlines.len()];
    windows.iter().for_each(|window| gains[window.place.outline] += window.chain.gain);
    commit(outlines, windows);
    gains
}
