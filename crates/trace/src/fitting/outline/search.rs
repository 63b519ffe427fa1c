//! Local search over an outline's structure. Each rival is fitted to the same samples, blur included, and kept only if
//! its loss and penalty together are lower.
//!
//! A move is tried if its hope repays the trial. In each round all rivals are fitted at once, and winners that do not
//! overlap are kept. Each pair of numbers below is for a patient search and for a hasty one.

use std::cmp::Reverse;

use super::Outline;
use super::moves::{self, Move};
use super::window::{self, Claims, Place, Window};
use crate::fitting::solver::chain;
use crate::fitting::solver::chain::Stop;
use crate::fitting::solver::kernel::{SEGMENT_SAMPLES, in_groups};
use crate::fitting::solver::node::{assign_samples, straighten};

/// The most rounds of trials, which makes the time linear for certain.
const ROUNDS: [f64; 2] = [48.0, 4.0];
/// In penalties of a line. The least hope that is worth a trial, and the hope from which a trial is likely to win.
const LEAST_HOPE: [f64; 2] = [-1.0, 1.0];
const LIKELY: f64 = 2.0;
/// Samples. Shorter segments follow a texture, such as a halftone, which has no shape to recover. The hope that a hasty
/// search asks for grows with the square of how much shorter they are.
const BUSY: f64 = 22.0;
/// The most solver steps for a rival.
const STEPS: [f64; 2] = [6.0, 3.0];
/// In penalties of a line. A step that gains less is the last, and less than the first is not worth a change.
const NEGLIGIBLE: [f64; 2] = [0.03, 0.3];
/// In penalties of a line. A rival is given up when it is predicted to lose by this much after its first step.
const MARGIN: [f64; 2] = [1.0, 0.3];
/// Later steps are expected to gain this share of what the last one promised.
const LATER_GAINS: [f64; 2] = [0.4, 0.2];

/// A move at a node.
#[derive(Clone, Copy)]
struct Trial {
    kind: Move,
    site: usize,
    place: Place,
    /// The node's index in a window on that place.
    at: usize,
    /// In penalties of a line: its hope, and after the trial its gain.
    gain: f64,
}

/// Improves the segments that are not settled. The outlines' losses must be up to date, and stay so.
pub(super) fn run(outlines: &mut [&mut Outline]) {
    let (mut trials, mut claims, mut due) = (Vec::new(), Claims::default(), Vec::from_iter(0..outlines.len()));
    for round in 0_u32.. {
        trials.clear();
        claims.clear();
        due.retain(|&index| {
            f64::from(round) < outlines[index].cost.by_haste(ROUNDS)
                && propose(outlines[index], index, &mut claims, &mut trials)
        });
        if trials.is_empty() {
            return;
        }
        let mut winners = in_groups(&trials, 3 * SEGMENT_SAMPLES * trials.len(), |trials| winners(outlines, trials));
        winners.sort_by_key(|(trial, _)| (trial.place.outline, trial.kind.rank(), Reverse(trial.gain.to_bits())));
        claims.clear();
        let kept = winners.into_iter().filter_map(|(trial, window)| {
            outlines[trial.place.outline].nodes[trial.site].unsettle();
            claims.take(trial.place).then_some(window)
        });
        let kept = kept.collect();
        window::commit(outlines, kept);
    }
}

/// Appends the moves that are worth a trial at the nodes that are not settled. False if there is none.
fn propose(outline: &mut Outline, index: usize, claims: &mut Claims, trials: &mut Vec<Trial>) -> bool {
    let (line, first) = (outline.cost.penalties.line, trials.len());
    let sites = (0..outline.len()).filter(|&at| !outline.nodes[at].is_settled);
    let busy = (BUSY * outline.len() as f64 / outline.edge.samples.len() as f64).powi(2).max(1.0);
    moves::hopeful(
        outline,
        sites,
        outline.cost.by_haste([LEAST_HOPE[0], LEAST_HOPE[1] * busy]) * line,
        |site, kind, hope| {
            let [behind, count] = kind.reach();
            let (place, lead) = Place::around(outline, index, site as isize - behind as isize, count);
            trials.push(Trial { kind, site, place, at: lead + behind, gain: hope / line });
            hope > LIKELY * line
        },
    );
    outline.nodes.iter_mut().for_each(|node| node.is_settled = true);
    // A trial beside one that is likely to win would be wasted, so it waits.
    trials[first..].sort_by(|one, other| other.gain.total_cmp(&one.gain));
    let waits = |trial: &mut Trial| {
        let node = &mut outline.nodes[trial.site];
        let is_likely = trial.gain > LIKELY;
        let is_free = if is_likely { claims.take(trial.place) } else { claims.is_free(trial.place) };
        node.is_settled &= is_free && !is_likely;
        node.tried |= u16::from(is_free) << trial.kind as u8;
        !is_free
    };
    trials.extract_if(first.., waits).for_each(drop);
    trials.len() > first
}

/// The rivals that cost less than what they would replace.
fn winners<'a>(outlines: &[&mut Outline<'a>], trials: &[Trial]) -> Vec<(Trial, Window<'a>)> {
    let rival = |&trial: &Trial| {
        let outline = &*outlines[trial.place.outline];
        let (mut window, cost, line) = (Window::new(outline, trial.place), outline.cost, outline.cost.penalties.line);
        let standing = window.chain.loss() + window.penalty(outline);
        trial.kind.apply(&mut window.chain.nodes, &outline.edge.samples, trial.at);
        straighten(&mut window.chain.nodes);
        assign_samples(&outline.edge.samples, &mut window.chain.nodes);
        window.chain.stop = Stop {
            steps: cost.by_haste(STEPS).round() as usize,
            negligible: cost.by_haste(NEGLIGIBLE) * line,
            limit: standing - window.penalty(outline),
            margin: cost.by_haste(MARGIN) * line,
            later_gains: cost.by_haste(LATER_GAINS),
        };
        (Trial { gain: standing, ..trial }, window)
    };
    let mut rivals: Vec<(Trial, Window)> = trials.iter().map(rival).collect();
    chain::fit(rivals.iter_mut().map(|(_, window)| &mut window.chain).collect());
    rivals.retain(|(_, window)| !window.chain.is_given_up);
    chain::measure(rivals.iter_mut().map(|(_, window)| &mut window.chain).collect());
    rivals.retain_mut(|(trial, window)| {
        let outline = &outlines[trial.place.outline];
        trial.gain = (trial.gain - window.chain.loss() - window.penalty(outline)) / outline.cost.penalties.line;
        trial.gain > NEGLIGIBLE[0]
    });
    rivals
}
