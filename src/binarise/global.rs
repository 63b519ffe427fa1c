//! One level for the whole page, and the tones of ink and paper on its two sides.

use super::histogram::Histogram;
use super::{Tones, mask};
use crate::bitmap::Bitmap;
use crate::grey::Grey;

/// The distance between the means of Otsu's classes, in their standard deviations, under which they are two halves
/// of one tone. Normal noise gives 2.7 and uniform noise 3.5.
const LEAST_SEPARATION: f32 = 3.7;
/// Standard deviations. Normal noise goes this far once in a thousand million pixels.
const NOISE_REACH: f32 = 6.0;
/// Luma. Rounding and compression move a flat tone by less.
const LEAST_CONTRAST: f32 = 6.0;
/// Luma. A page that varies by a larger standard deviation is a picture, not noisy paper.
const MOST_NOISE: f32 = 20.0;
/// Pixels. This far from an edge, a scanner's blur has died away.
const CLEAR_OF_BLUR: usize = 3;
/// Pixels. Their mean has a quarter of the noise.
const ENOUGH_FOR_A_TONE: u64 = 16;
/// The share of thin strokes' pixels, at junctions and in bowls, that come nearest to the tone of solid ink.
/// Noise deepens them about as much as blur pales them.
const DEEPEST_SHARE: f32 = 0.005;

/// Otsu's level, unless that only halves the noise of the paper. None if the page has one tone.
pub(super) fn split(histogram: &Histogram) -> Option<f32> {
    let otsu = histogram.otsu()?;
    let (dark, light) = (histogram.below(otsu), histogram.above(otsu));
    let dark_share = dark.total() as f32 / histogram.total() as f32;
    let within = (dark_share * dark.variance() + (1.0 - dark_share) * light.variance()).sqrt();
    let contrast = light.mean() - dark.mean();
    if contrast > LEAST_CONTRAST.max(LEAST_SEPARATION * within) || histogram.spread() > MOST_NOISE {
        return Some(otsu);
    }
    // A few marks on a large sheet weigh less than its noise, but stand clear of it.
    let (ground, reach) = (histogram.quantile(0.5), NOISE_REACH * histogram.spread() + LEAST_CONTRAST);
    let (darker, lighter) = (histogram.below(ground - reach), histogram.above(ground + reach));
    let (marks, share) = if darker.total() >= lighter.total() { (darker, 0.25) } else { (lighter, 0.75) };
    (marks.total() > 0).then(|| ground.midpoint(marks.quantile(share)).floor() + 0.5)
}

/// The pixels on one side of a level.
pub(super) struct Side {
    /// The lumas of them all.
    pub all: Histogram,
    /// The lumas of those clear of any edge's blur, if there are enough.
    pub core: Option<Histogram>,
}

impl Side {
    fn new(grey: &Grey, all: Histogram, pixels: &Bitmap) -> Self {
        let nearly_clear = (2..CLEAR_OF_BLUR).fold(mask::eroded(pixels), |inner, _| mask::eroded(&inner));
        let layers = [mask::eroded(&nearly_clear), nearly_clear];
        let core = layers.iter().find(|layer| mask::count(layer.words()) >= ENOUGH_FOR_A_TONE);
        Self { all, core: core.map(|core| mask::lumas(grey, core)) }
    }

    /// The side's tone. Its pixels lie at this quantile if none is clear of blur.
    fn tone(&self, deepest: f32) -> f32 {
        self.core.as_ref().map_or_else(|| self.all.quantile(deepest), Histogram::tone)
    }
}

/// What lies on the two sides of an edge.
pub(super) struct Sides {
    pub ink: Side,
    pub paper: Side,
}

impl Sides {
    /// Starts from a level that leaves pixels on both sides.
    pub fn new(grey: &Grey, histogram: &Histogram, split: f32) -> Self {
        // Otsu's level lies nearer to the paper, and counts some of the blur of thin strokes as their core.
        Self::at(grey, histogram, Self::at(grey, histogram, split).tones().halfway())
    }

    fn at(grey: &Grey, histogram: &Histogram, level: f32) -> Self {
        let mut pixels = mask::below(grey, level);
        let ink = Side::new(grey, histogram.below(level), &pixels);
        pixels.invert();
        Self { ink, paper: Side::new(grey, histogram.above(level), &pixels) }
    }

    pub fn tones(&self) -> Tones {
        Tones { ink: self.ink.tone(DEEPEST_SHARE), paper: self.paper.tone(1.0 - DEEPEST_SHARE) }
    }
}
