//! Tells the edges of strokes from those of grain, stains, show-through and the leaves of a book.
//!
//! A chain of edge pixels is ink if it is strong, or if it is faint but as sharp as the strong ones: what shows
//! through paper is blurred by it. Slopes are measured in splits (see [`strong_slope`]) and in deviations of the
//! paper's own slope.

use std::ops::Add;

use super::chain::Chain;
use super::edges::{self, Edge};
use super::histogram::Histogram;
use super::regions::Regions;
use super::survey::{LEAST_SLOPE, Survey, strong_slope};
use crate::grey::Grey;

/// Rows between those whose edges set the split.
const SAMPLE_SPACING: usize = 3;
/// Luma over two pixels. Rounding alone makes gentler edges.
const LEAST_SAMPLED: f32 = 2.0;
/// Splits and deviations. A chain runs on while it is this steep: through hairlines, but not into the grain.
const WEAK: (f32, f32) = (0.3, 5.5);
/// Splits and deviations. Show-through and stains are seldom this steep.
const STRONG: (f32, f32) = (1.35, 4.5);
/// Splits and deviations. Fibres and the rims of stains are as sharp as ink, but seldom this steep.
const FAINT: (f32, f32) = (0.6, 11.0);
/// The share of the mean slope above the split that is always strong, for pages on which all edges are alike.
const SURELY_STRONG: f32 = 0.9;
/// The share of a strong chain's pixels that are strong. The rest may be hairlines.
const STRONG_SHARE: f64 = 0.12;
/// Pixels. Noise lifts one or two over any slope.
const FEWEST_STRONG: f64 = 3.0;
/// Pixels. Shorter faint chains are specks, and their sharpness is uncertain.
const SHORTEST_FAINT: f32 = 24.0;
/// The share of the strong edges' sharpness that faint ink has.
const NEARLY_AS_SHARP: f32 = 0.94;
/// Slope over contrast. Nothing seen through paper is sharper, however sharp the strong edges are.
const SURELY_SHARP: f32 = 0.58;
/// Faint chains that are, taken together, sharper than the strong ones need less slope and length, by a power of
/// that ratio: the first number if they are few, and the second if they are all that the page has.
const LENIENCE_POWER: (f32, f32) = (3.5, 7.0);
/// The weight of the strong edges in that comparison, so that a few faint chains decide nothing.
const PRIOR_SHARE: f64 = 0.05;
/// The share of the paper's luma under which the ground is dim, as the cut edges of a book's leaves are.
const DIM: f32 = 0.85;
/// Length over width. No letter's edge is as slender, whether strong or faint.
const LEAF_STRETCH: (f32, f32) = (8.0, 3.0);

/// The edges of the ink on a page whose paper has been made white.
pub(super) struct Strokes {
    pub rows: Vec<Vec<Edge>>,
    /// The strong edges, taken together.
    pub usual: Chain,
    /// The usual luma in the middle of a stroke.
    pub ink: f32,
}

impl Strokes {
    /// `flat` is `grey`, smoothed and whitened.
    pub fn find(grey: &Grey, flat: &Grey, survey: &Survey) -> Self {
        let noise = survey.noise * 255.0 / survey.paper;
        let sample = edges::find(flat, SAMPLE_SPACING, LEAST_SAMPLED, 0);
        let peaks: Histogram = sample.into_iter().flatten().map(|edge| edge.slope).collect();
        let split = strong_slope(&peaks, noise);
        let slope = |(splits, deviations): (f32, f32)| (splits * split).max(deviations * noise);
        let strong = slope(STRONG).min(SURELY_STRONG * peaks.above(split).mean()).max(STRONG.1 * noise);
        let regions = Regions::new(edges::find(flat, 1, slope(WEAK).clamp(LEAST_SLOPE, split), survey.reach()));

        let (mut chains, mut usual) = (vec![Chain::EMPTY; regions.count()], Chain::EMPTY);
        for (y, &edge, region) in regions.iter() {
            let is_strong = f32::from(edge.slope) > strong;
            let pixel = Chain::pixel(edge, y, grey.row(y)[edge.x as usize], is_strong);
            chains[region] = chains[region] + pixel;
            if is_strong {
                usual = usual + pixel;
            }
        }
        let is_dim = |chain: &Chain| chain.ground() < DIM * survey.paper;
        let sharp = usual.sharpness().min(SURELY_SHARP);
        let lenience = lenience(chains.iter().filter(|chain| !is_strong(chain) && !is_dim(chain)), &usual, sharp);
        let is_faint_ink = |chain: &Chain| {
            chain.sharpness() > NEARLY_AS_SHARP * sharp
                && chain.mean_slope() * lenience > slope(FAINT)
                && chain.length as f32 * lenience > SHORTEST_FAINT
        };
        let is_leaf = |chain: &Chain| {
            let stretch = if is_strong(chain) { LEAF_STRETCH.0 } else { LEAF_STRETCH.1 };
            is_dim(chain)
                && chain.mean_slope() < SURELY_STRONG * usual.mean_slope()
                && chain.stretch_along_margin(grey, survey.stroke_width) > stretch
        };
        let is_ink = |chain: &Chain| (is_strong(chain) || is_faint_ink(chain)) && !is_leaf(chain);
        let rows = regions.into_kept(|region| is_ink(&chains[region]));

        let darks: Histogram = rows.iter().flatten().map(|edge| edge.dark).collect();
        Self { rows, usual, ink: if darks.total() > 0 { darks.quantile(0.5) } else { 0.0 } }
    }
}

fn is_strong(chain: &Chain) -> bool {
    chain.strong >= FEWEST_STRONG.max(STRONG_SHARE * chain.length)
}

/// By how much less steep and long faint ink may be, as on a page of pale print under a dark heading.
fn lenience<'chain>(faint: impl Iterator<Item = &'chain Chain>, usual: &Chain, sharp: f32) -> f32 {
    let all = faint.filter(|chain| chain.length as f32 > SHORTEST_FAINT / 1.5).copied().fold(Chain::EMPTY, Chain::add);
    let sharpness = (all.slope + PRIOR_SHARE * usual.slope) / (all.contrast + PRIOR_SHARE * usual.contrast);
    let share = (all.slope / (all.slope + usual.slope).max(1.0)) as f32;
    (sharpness as f32 / sharp).max(1.0).powf(LENIENCE_POWER.0 + share * (LENIENCE_POWER.1 - LENIENCE_POWER.0))
}
