//! Tells a shadow or a stain from an area of ink: writing runs on across it.

use inkcurve_core::grey::rounded;

use super::edges::{self, Edge};
use super::histogram::Histogram;
use super::paper::Paper;
use super::picture::own_chroma;

/// The most rows that are read, and the fewest strokes that they must cross.
const ROWS: usize = 256;
const FEWEST_STROKES: u64 = 100;
/// Levels over two pixels, and standard deviations of the noise. Gentler edges are no writing.
const LEAST_SLOPE: (f32, f32) = (14.0, 5.0);
/// A stroke is at most the page's longer side over this wide, but may be this many pixels on any page.
const STROKES_PER_SIDE: usize = 100;
const WIDE_STROKE: usize = 10;
/// Pixels from a stroke's edge at which its ground is read, and the share of its luma by which that may vary.
const BESIDE: [i32; 2] = [3, 6];
const EVEN: f32 = 0.15;
/// The share of the luma that a stroke leaves of its ground at most, and a shadow of the light.
const DARKER: f32 = 0.72;
/// The quantiles of the strokes' grounds that stand for those in the shadow and in the light.
const SHADOW_AND_LIGHT: [f32; 2] = [0.04, 0.9];

/// Whether dark strokes lie on two grounds that differ in luma and not in colour.
pub(super) fn cross_writing(paper: &Paper) -> bool {
    let luma = paper.picture.luma;
    let widest = WIDE_STROKE.max(luma.width.max(luma.height) / STROKES_PER_SIDE) as u32;
    let ground = |y: i32, [left, right]: [Edge; 2]| {
        let beside = BESIDE.map(|steps| [left.x as i32 - steps, right.x as i32 + steps]);
        let lumas = beside.as_flattened().iter().map(|&x| f32::from(luma.clamped(x, y)));
        let (least, most) = (lumas.clone().fold(255.0, f32::min), lumas.fold(0.0, f32::max));
        let is_stroke = right.x - left.x <= widest
            && least >= (1.0 - EVEN) * most
            && f32::from(luma.clamped(left.x.midpoint(right.x) as i32, y)) < DARKER * least;
        let difference = is_stroke.then(|| paper.difference([beside[1][0].max(0), y]))?;
        (own_chroma(difference) == 0.0).then(|| rounded(paper.luma + difference.x))
    };
    let spacing = luma.height.div_ceil(ROWS);
    let rows = edges::find(luma, spacing, LEAST_SLOPE.0.max(LEAST_SLOPE.1 * paper.noise), 1);
    let pairs = (0..).step_by(spacing).zip(&rows).flat_map(|(y, row)| row.windows(2).map(move |pair| (y, pair)));
    let grounds: Histogram = pairs.filter_map(|(y, pair)| ground(y, [pair[0], pair[1]])).collect();
    let [shadow, light] = SHADOW_AND_LIGHT.map(|share| grounds.quantile(share));
    grounds.total() >= FEWEST_STROKES && shadow < DARKER * light
}
