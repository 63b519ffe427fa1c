//! Brings every segment of an outline within the bound: by refitting, then splitting, and at last by following the
//! samples.

use super::bound::{self, Subject};
use super::rounding::on_grid;
use crate::edges::sampling::{Edge, Samples};
use crate::fitting::outline::window::{Claims, Place, Window};
use crate::fitting::outline::{Outline, edits, window};
use crate::fitting::solver::chain;
use crate::fitting::solver::chain::Stop;
use crate::fitting::solver::kernel::{SEGMENT_SAMPLES, in_groups};
use crate::fitting::solver::node::{Kind, Node, straighten};

/// A split leaves at least one part in this many on each side, so that the time stays near linear.
const MOST_LOPSIDED: usize = 16;
/// Solver steps after each change.
const STEPS: usize = 3;
/// In penalties of a line. A step that gains less is the last.
const NEGLIGIBLE: f64 = 0.3;
/// Rounds in which a segment may be only fitted again. That can make its neighbour fail, and so go on for ever.
const REFIT_ROUNDS: usize = 8;

/// A way to mend a segment.
#[derive(Clone, Copy, PartialEq)]
enum Edit {
    Refit,
    Reseed,
    /// Before the sample with this offset.
    Split(usize),
    SplitAfresh(usize),
    FollowSamples,
}

/// A segment that has to change.
struct Failure<'a> {
    window: Window<'a>,
    /// The segment's index in the window.
    at: usize,
    /// In the order in which they are tried.
    edits: Vec<Edit>,
}

/// Checks and mends each segment that is not settled, and raises each outline's entry in `distances` to the largest
/// that passed. It ends, as after the first rounds each change adds a node or pins a sample.
pub(super) fn run(outlines: &mut [&mut Outline], distances: &mut [f32]) {
    for round in 0.. {
        let sites = window::unsettled(outlines);
        let results = in_groups(&sites, SEGMENT_SAMPLES * sites.len(), |sites| {
            let subject = |&[index, at]: &[usize; 2]| {
                let outline: &Outline = outlines[index];
                Subject { outline, nodes: [&outline.nodes[at], outline.node(at as isize + 1)] }
            };
            bound::check(sites.iter().map(subject))
        });
        let mut failing = Vec::new();
        for ([index, at], result) in sites.into_iter().zip(results) {
            match result {
                Ok(distance) => distances[index] = distances[index].max(distance),
                Err(offset) => failing.push(([index, at], edits(outlines[index].count(at as isize), offset, round))),
            }
        }
        if failing.is_empty() {
            return;
        }
        mend(outlines, failing);
    }
}

/// Replaces some segments with lines through their samples.
pub(super) fn pin(outline: &mut Outline, segments: impl Iterator<Item = usize>) {
    // Mending renumbers the segments, so each is found again by its middle sample.
    let samples = &outline.edge.samples;
    let mut is_middle = vec![false; samples.len()];
    segments.for_each(|at| is_middle[samples.after(outline.nodes[at].first, outline.count(at as isize) / 2)] = true);
    loop {
        let is_chosen = |&at: &usize| {
            let (node, mut offsets) = (&outline.nodes[at], 0..outline.count(at as isize));
            node.kind != Kind::Exact && offsets.any(|offset| is_middle[samples.after(node.first, offset)])
        };
        let failing: Vec<_> =
            (0..outline.len()).filter(is_chosen).map(|at| ([0, at], vec![Edit::FollowSamples])).collect();
        if failing.is_empty() {
            return;
        }
        mend(&mut [&mut *outline], failing);
    }
}

/// What to try on a segment of `count` samples that fails near one of them.
fn edits(count: usize, offset: usize, round: usize) -> Vec<Edit> {
    let mut edits = if round < REFIT_ROUNDS { vec![Edit::Refit, Edit::Reseed] } else { Vec::new() };
    if count < 2 {
        edits.push(Edit::FollowSamples);
    } else {
        let margin = (count / MOST_LOPSIDED).max(1) + usize::from(count > 5);
        let offset = offset.clamp(margin, count - margin);
        edits.extend([Edit::Split(offset), Edit::SplitAfresh(offset), Edit::SplitAfresh(count / 2)]);
    }
    edits
}

/// Changes as many of the segments as do not overlap, and leaves the others to be checked again.
fn mend(outlines: &mut [&mut Outline], failing: Vec<([usize; 2], Vec<Edit>)>) {
    let (mut claims, mut failures) = (Claims::default(), Vec::new());
    for ([index, at], edits) in failing {
        outlines[index].nodes[at].is_settled = false;
        let (place, at) = Place::around(outlines[index], index, at as isize, 1);
        if claims.take(place) {
            failures.push(Failure { window: Window::new(outlines[index], place), at, edits });
        }
    }
    let mut windows =
        in_groups(&failures, 3 * SEGMENT_SAMPLES * failures.len(), |failures| best_drafts(outlines, failures));
    windows.retain(|window| {
        // Both ends of such a window are the same node, which cannot be pinned to a sample.
        let is_lost = outlines[window.place.outline].is_loop_of(2) && window.chain.nodes.is_empty();
        if is_lost {
            outlines[window.place.outline].nodes = polygon(&outlines[window.place.outline].edge.samples);
        }
        !is_lost
    });
    window::commit(outlines, windows);
}

/// For each failure the first draft that passes, or else the one that fails least among those that add a node. An
/// outline that is too small for its last resort gets a window without nodes.
fn best_drafts<'a>(outlines: &[&mut Outline<'a>], failures: &[Failure<'a>]) -> Vec<Window<'a>> {
    // With the number of its segments that fail, and its loss.
    let mut best: Vec<Option<((usize, f64), Window)>> = vec![None; failures.len()];
    for stage in 0.. {
        let is_open = |&index: &usize| stage < failures[index].edits.len() && !matches!(best[index], Some(((0, _), _)));
        let open: Vec<usize> = (0..failures.len()).filter(is_open).collect();
        if open.is_empty() {
            break;
        }
        let mut drafts: Vec<Window> = open.iter().map(|&index| draft(&failures[index], stage, outlines)).collect();
        chain::fit(drafts.iter_mut().map(|draft| &mut draft.chain).collect());
        let subjects = drafts.iter().flat_map(|draft| {
            draft
                .chain
                .nodes
                .windows(2)
                .map(|pair| Subject { outline: outlines[draft.place.outline], nodes: [&pair[0], &pair[1]] })
        });
        let mut results = bound::check(subjects).into_iter();
        let count = |draft: &Window| results.by_ref().take(draft.chain.nodes.len() - 1).filter(Result::is_err).count();
        let counts: Vec<usize> = drafts.iter().map(count).collect();
        let adds_node = |index: usize| !matches!(failures[index].edits[stage], Edit::Refit | Edit::Reseed);
        let rivals =
            drafts.iter_mut().zip(&counts).zip(&open).filter(|&((_, &count), &index)| count > 0 && adds_node(index));
        chain::measure(rivals.map(|((draft, _), _)| &mut draft.chain).collect());
        for ((mut draft, count), index) in drafts.into_iter().zip(counts).zip(open) {
            let rank = (count, draft.chain.loss());
            if failures[index].edits[stage] == Edit::FollowSamples && outlines[draft.place.outline].is_loop_of(2) {
                draft.chain.nodes.clear();
            }
            if count == 0 || adds_node(index) && best[index].as_ref().is_none_or(|(other, _)| rank < *other) {
                best[index] = Some((rank, draft));
            }
        }
    }
    best.into_iter().flatten().map(|(_, window)| window).collect()
}

fn draft<'a>(
    &Failure { ref window, at, ref edits }: &Failure<'a>,
    stage: usize,
    outlines: &[&mut Outline],
) -> Window<'a> {
    let outline = &outlines[window.place.outline];
    let mut draft = window.clone();
    let (samples, nodes) = (draft.chain.problem.samples, &mut draft.chain.nodes);
    match edits[stage] {
        Edit::Refit => {}
        Edit::Reseed => edits::reseed(nodes, samples, at),
        Edit::Split(offset) => edits::split(nodes, samples, at, offset),
        Edit::SplitAfresh(offset) => edits::split_afresh(nodes, samples, at, offset),
        Edit::FollowSamples => follow_samples(nodes, outline.edge, at),
    }
    straighten(nodes);
    draft.chain.stop = Stop { negligible: NEGLIGIBLE * outline.cost.penalties.line, ..Stop::after(STEPS) };
    draft
}

/// A node that is pinned already, as at the page's border, keeps its place.
fn follow_samples(nodes: &mut Vec<Node>, edge: &Edge, index: usize) {
    let (from, to, samples) = (nodes[index], nodes[index + 1], &edge.samples);
    let exact = |at, first| Node { arriving: from.arriving, leaving: from.leaving, ..Node::exact(at, first) };
    // A line from a node to a sample just beside it would be written with no length, and so be in contact for ever.
    let is_on_sample = on_grid(from.at, edge.scale) == on_grid(samples.point(from.first), edge.scale);
    let start = (from.pinned && !is_on_sample).then(|| exact(from.at, from.first));
    let inner = (0..samples.between(from.first, to.first)).map(|offset| samples.after(from.first, offset));
    let end = if to.pinned { to.at } else { samples.point(to.first) };
    nodes[index + 1] = Node { at: end, corner: true, pinned: true, ..to };
    nodes.splice(index..=index, start.into_iter().chain(inner.map(|first| exact(samples.point(first), first))));
}

/// The polygon through all samples, which always passes: it meets no other such polygon, nor itself.
pub(super) fn polygon(samples: &Samples) -> Vec<Node> {
    (0..samples.len())
        .filter_map(|first| {
            let [before, at, after] = [samples.before(first), first, first + 1].map(|index| samples.point(index));
            ((at - before).cross(after - at) != 0.0).then(|| Node::exact(at, first))
        })
        .collect()
}
