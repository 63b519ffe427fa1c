//! Tells the edges of marks from those of grain, stains, show-through and ringing.
//!
//! Edges that touch form a chain. An edge is a mark's if it is steep enough beside the page's usual ink. How steep that
//! is depends on its chain: less if the chain has strong edges too, and next to nothing if it is sharp and clear of the
//! noise. Paper blurs what shows through it, so where the faint edges are duller than the strong ones, more is asked.

use inkcurve_core::grey::ramp;

use super::chains::Chains;
use super::edges::Edge;
use super::evidence::{Evidence, Sums};
use super::extent::Extent;
use super::survey::Survey;
use super::weights::Weights;

/// Slope over rise, of a perfect step after smoothing.
const STEP: f32 = 0.6;
/// The same of a fine stroke, whose two edges cut each other short.
const THIN_STROKE: f32 = 0.7;
/// Sharpness as a share of the ink's. On clean paper, an edge is a shadow's up to the first, and ink from the second.
const SOFT: (f32, f32) = (0.7, 0.8);
/// The same for one faint pixel, whatever its chain.
const SOFTEST: f32 = 0.55;
/// Strength over contrast. From the first to the second, a chain has a colour that no stain has.
const COLOURED: (f32, f32) = (1.1, 1.3);
/// Pixels. The sharpness of a chain is chance up to the first length, and sure from the second.
const TELLING: (f32, f32) = (8.0, 24.0);
/// The share of the usual slope that an edge needs on clean paper, unless its chain is clear.
const ON_CLEAN_PAPER: f32 = 0.45;
/// The share of the usual slope that is always enough, for pages on which all edges are alike.
const ENOUGH: f32 = 0.9;
/// An edge has levelled out this many times its rise over its slope away, in pixels.
const REACH_PER_SOFTNESS: f32 = 1.9;
/// Standard deviations, summed over a chain. The grain passes its usual slopes by less.
const LEAST_EXCESS: f32 = 14.0;
/// The quantile of the strong edges' depths that stands for solid ink.
const SOLID: f32 = 0.95;

/// What a page's marks are like.
pub(super) struct Marks {
    /// Pixels. Farther from an edge, its blur has died away.
    pub reach: usize,
    /// The usual slope over rise of a strong edge, and its contrast.
    pub sharpness: f32,
    pub contrast: f32,
    /// The share of the light that a usual mark takes away, and that solid ink does.
    pub depth: f32,
    pub solid_depth: f32,
    /// From 0 to 1: how far the page is writing on stained paper.
    pub staining: f32,
    /// The thin strokes that were dropped though they are as sharp as the ink.
    pub dropped: Extent,
}

impl Marks {
    /// The edges of the marks, and what they are like.
    pub fn among(chains: Chains, survey: &Survey, size: [usize; 2], weights: &Weights) -> (Vec<Edge>, Self) {
        let page = Evidence::of(&chains, survey, size);
        let staining = page.staining(&chains, survey, size);
        let (sharpness, usual) =
            (page.strong.sharpness().max(0.01), page.strong.steepness / page.strong.length.max(1.0));
        let blurred = staining * ramp(page.faint.sharpness() / sharpness, (weights.faint_ink, weights.show_through));
        let crowded = blurred * ramp(page.crowding(), (0.0, weights.crowding));

        let faint = lerp(ON_CLEAN_PAPER, weights.faint, staining);
        let alone = lerp(faint, weights.alone_on_blurred, blurred);
        let held = lerp(lerp(faint, weights.held_on_blurred, blurred), weights.held_on_crowded, crowded);
        let sharp = (lerp(SOFT.0, weights.dull, staining), lerp(SOFT.1, weights.sharp, staining));
        let step = lerp(sharpness.min(STEP), sharpness.min(THIN_STROKE), staining);
        let clearness = |own: &Sums| {
            ramp(own.sharpness() / step, sharp).max(ramp(own.strength / own.contrast.max(1.0), COLOURED))
                * ramp(own.steepness / own.length / survey.noise, (weights.unclear, weights.clear))
                * ramp(own.length, TELLING)
        };
        let least = |own: &Sums| {
            let unclear = lerp(alone, held, ramp(own.strong / own.length, (0.0, weights.holding)));
            let share = lerp(unclear, weights.clear_on_blurred * blurred, clearness(own)).min(ENOUGH);
            if 2.0 * own.ringing < own.length && own.excess > LEAST_EXCESS { share * usual } else { f32::INFINITY }
        };
        let is_doubtful = |own: &Sums| !own.is_held() && own.sharpness() >= sharpness && clearness(own) > 0.0;
        let verdicts = Vec::from_iter(page.chains.iter().map(|own| (least(own), is_doubtful(own))));

        let (mut dropped, mut steepness) = (Extent::default(), page.steepness.iter());
        let edges = chains.into_kept(|edge, chain| {
            let (steepness, (least, is_doubtful)) = (*steepness.next().unwrap_or(&0.0), verdicts[chain]);
            if is_doubtful && edge.is_thin && steepness <= least && least.is_finite() {
                dropped.add(edge, edge.middle());
            }
            steepness > least
                && (steepness >= page.split || f32::from(edge.slope) > SOFTEST * step * f32::from(edge.rise))
        });
        let marks = Self {
            reach: (REACH_PER_SOFTNESS / sharpness).round().clamp(2.0, 32.0) as usize,
            contrast: (page.strong.contrast / page.strong.length.max(1.0)).max(1.0),
            depth: page.depths.mean() / 255.0,
            solid_depth: page.depths.quantile(SOLID) / 255.0,
            sharpness,
            staining,
            dropped,
        };
        (edges, marks)
    }
}

fn lerp(from: f32, to: f32, share: f32) -> f32 {
    from + share * (to - from)
}
