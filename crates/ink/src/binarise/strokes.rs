//! Tells the edges of strokes from those of grain, stains, show-through and the leaves of a book.
//!
//! A chain of edge pixels is ink if it is strong, or if it is faint but as sharp as the strong ones: what shows
//! through paper is blurred by it. Slopes are measured in splits (see [`strong_slope`]) and in deviations of the
//! paper's own slope.

use std::ops::Add;

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::{Grey, ramp};

use super::chain::Chain;
use super::edges::{self, Edge};
use super::histogram::Histogram;
use super::regions::Regions;
use super::survey::{LEAST_SLOPE, Survey, strong_slope};

/// Rows between those whose edges set the split.
const SAMPLE_SPACING: usize = 3;
/// Pixels. Larger pages are sampled more thinly, to about this many.
const AMPLE_SAMPLE: usize = 1 << 20;
/// Luma over two pixels. Rounding alone makes gentler edges.
const LEAST_SAMPLED: f32 = 2.0;
/// The share of the surveyed marks' slope. On a page of solid areas alone, only slivers of their rims are gentler.
const LEAST_SPLIT: f32 = 0.4;
/// Splits and deviations. A chain runs on while it is this steep: through hairlines, but not into the grain.
const WEAK: (f32, f32) = (0.3, 4.8);
/// Slope in marks that are not ink, as a share of the ink's. From the first to the second, they crowd the page.
const CROWDED: (f32, f32) = (0.02, 0.2);
/// Splits. On a crowded page chains end here, above most show-through.
const WEAK_WHEN_CROWDED: f32 = 0.85;
/// Splits and deviations. Show-through and stains are seldom this steep.
const STRONG: (f32, f32) = (1.35, 4.5);
/// Splits and deviations. Fibres and the rims of stains are as sharp as ink, but seldom this steep.
const FAINT: (f32, f32) = (0.4, 11.0);
/// The share of the mean slope above the split that is always strong, for pages on which all edges are alike.
const SURELY_STRONG: f32 = 0.9;
/// The share of a strong chain's pixels that are strong. The rest may be hairlines.
const STRONG_SHARE: f64 = 0.12;
/// Pixels. Noise lifts one or two over any slope.
const FEWEST_STRONG: f64 = 3.0;
/// Pixels. Shorter chains are grain, and say nothing about the page's marks.
const SHORTEST_MARK: f64 = 16.0;
/// Pixels. Shorter faint chains are specks, and their sharpness is uncertain.
const SHORTEST_FAINT: f32 = 24.0;
/// The share of the strong edges' sharpness that faint ink has.
const NEARLY_AS_SHARP: f32 = 0.94;
/// Slope over contrast that little seen through paper exceeds, and the share of the strong edges' excess over it
/// that faint ink need not have.
const VERY_SHARP: (f32, f32) = (0.58, 0.65);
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
    /// `flat` is `grey`, smoothed and whitened. `solid` covers the solid areas.
    pub fn find(grey: &Grey, flat: &Grey, solid: Option<&Bitmap>, survey: &Survey) -> Self {
        let classifier = ChainClassifier::new(grey, flat, survey);
        let weak = classifier.slope(WEAK).clamp(LEAST_SLOPE, classifier.split);
        let mut kept = classifier.ink_edges(weak);
        // Where the back of the leaf shows all over, chains run on from the front's strokes into the back's.
        let raised = ramp(kept.rejected, CROWDED) * WEAK_WHEN_CROWDED * classifier.split;
        if raised > weak {
            drop(kept);
            kept = classifier.ink_edges(raised);
        }
        let InkEdges { mut rows, usual, .. } = kept;
        if let Some(solid) = solid {
            // Closing leaves pale slivers along their rims, which would lift the level into the paper's noise.
            let is_sliver = |edge: &Edge, y| f32::from(edge.slope) <= classifier.strong && solid.get(edge.x as i32, y);
            (0..).zip(&mut rows).for_each(|(y, row)| row.retain(|edge| !is_sliver(edge, y)));
        }
        let darks: Histogram = rows.iter().flatten().map(|edge| edge.dark).collect();
        Self { rows, usual, ink: if darks.total() > 0 { darks.quantile(0.5) } else { 0.0 } }
    }
}

/// A page, and the slopes by which its chains are judged.
struct ChainClassifier<'page> {
    grey: &'page Grey,
    flat: &'page Grey,
    survey: &'page Survey,
    noise: f32,
    split: f32,
    strong: f32,
}

struct InkEdges {
    rows: Vec<Vec<Edge>>,
    usual: Chain,
    /// The slope in long chains that are not ink, as a share of that in the ink's.
    rejected: f32,
}

impl<'page> ChainClassifier<'page> {
    fn new(grey: &'page Grey, flat: &'page Grey, survey: &'page Survey) -> Self {
        let noise = survey.noise * 255.0 / survey.paper;
        let spacing = SAMPLE_SPACING.max(flat.pixels.len() / AMPLE_SAMPLE);
        let sample = edges::find(flat, spacing, LEAST_SAMPLED, 0);
        let peaks: Histogram = sample.into_iter().flatten().map(|edge| edge.slope).collect();
        let split = strong_slope(&peaks, noise).max(LEAST_SPLIT * 255.0 * survey.depth * survey.sharpness);
        let strong = (SURELY_STRONG * peaks.above(split).mean()).clamp(split, STRONG.0 * split).max(STRONG.1 * noise);
        Self { grey, flat, survey, noise, split, strong }
    }

    fn slope(&self, (splits, deviations): (f32, f32)) -> f32 {
        (splits * self.split).max(deviations * self.noise)
    }

    /// Chains the edges that are at least this steep, and keeps those of ink.
    fn ink_edges(&self, least: f32) -> InkEdges {
        let regions = Regions::new(edges::find(self.flat, 1, least, self.survey.reach()));
        let (mut chains, mut usual) = (vec![Chain::EMPTY; regions.count()], Chain::EMPTY);
        for (y, &edge, region) in regions.iter() {
            let is_strong = f32::from(edge.slope) > self.strong;
            let pixel = Chain::pixel(edge, y, self.grey.row(y)[edge.x as usize], is_strong);
            chains[region] = chains[region] + pixel;
            if is_strong {
                usual = usual + pixel;
            }
        }
        let is_dim = |chain: &Chain| chain.ground() < DIM * self.survey.paper;
        let is_long = |chain: &&Chain| chain.length > SHORTEST_MARK;
        let sharp = usual.sharpness() - VERY_SHARP.1 * (usual.sharpness() - VERY_SHARP.0).max(0.0);
        let faint = chains.iter().filter(is_long).filter(|chain| !is_strong(chain) && !is_dim(chain));
        let lenience = lenience(faint.copied().fold(Chain::EMPTY, Chain::add), usual, sharp);
        let is_faint_ink = |chain: &Chain| {
            is_strong(&usual)
                && chain.sharpness() > NEARLY_AS_SHARP * sharp
                && chain.mean_slope() * lenience > self.slope(FAINT)
                && chain.length as f32 * lenience > SHORTEST_FAINT
        };
        let is_leaf = |chain: &Chain| {
            let stretch = if is_strong(chain) { LEAF_STRETCH.0 } else { LEAF_STRETCH.1 };
            is_dim(chain)
                && chain.mean_slope() < SURELY_STRONG * usual.mean_slope()
                && chain.stretch_along_margin(self.grey, self.survey.stroke_width) > stretch
        };
        let is_ink = |chain: &Chain| (is_strong(chain) || is_faint_ink(chain)) && !is_leaf(chain);
        let rejected: f64 = chains.iter().filter(is_long).filter(|chain| !is_ink(chain)).map(|chain| chain.slope).sum();
        let kept: f64 = chains.iter().filter(|chain| is_ink(chain)).map(|chain| chain.slope).sum();
        let rows = regions.into_kept(|region| is_ink(&chains[region]));
        InkEdges { rows, usual, rejected: (rejected / kept.max(1.0)) as f32 }
    }
}

fn is_strong(chain: &Chain) -> bool {
    chain.strong >= FEWEST_STRONG.max(STRONG_SHARE * chain.length)
}

/// By how much less steep and long faint ink may be, as on a page of pale print under a dark heading.
fn lenience(faint: Chain, usual: Chain, sharp: f32) -> f32 {
    let sharpness = (faint.slope + PRIOR_SHARE * usual.slope) / (faint.contrast + PRIOR_SHARE * usual.contrast);
    let share = (faint.slope / (faint.slope + usual.slope).max(1.0)) as f32;
    (sharpness as f32 / sharp).max(1.0).powf(LENIENCE_POWER.0 + share * (LENIENCE_POWER.1 - LENIENCE_POWER.0))
}
