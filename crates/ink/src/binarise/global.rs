//! One level for the whole page, and the tones of ink and paper on its two sides.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;

use super::histogram::Histogram;
use super::mask;
use super::tones::Tones;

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
const DEEPEST_SHARE: f32 = 0.005;
/// Pixels. Their mean has half of the noise.
const FEWEST_DEEPEST: usize = 4;
/// A scanner's blur pales the middle of a stroke by this share of what its neighbours are paler still.
const PALING: f32 = 0.5;
/// The share of the way to the level that blur is taken to have paled a stroke at most, in case it is thin but sharp.
const MOST_PALING: f32 = 0.25;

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

/// The tones on the two sides of a level that leaves pixels on both.
pub(super) fn tones(grey: &Grey, split: f32) -> Tones {
    // Otsu's level lies nearer to the paper, and counts some of the blur of thin strokes as their core.
    let rough = tones_at(grey, split).unwrap_or(Tones { ink: split - 0.5, paper: split + 0.5 });
    tones_at(grey, rough.halfway()).unwrap_or(rough)
}

fn tones_at(grey: &Grey, level: f32) -> Option<Tones> {
    let mut pixels = mask::below(grey, level);
    let ink = core_tone(grey, &pixels).or_else(|| thin_tone(grey, &pixels, level, |luma| luma))?;
    pixels.invert();
    let lightest = || Some(255.0 - thin_tone(grey, &pixels, 255.0 - level, |luma| !luma)?);
    Some(Tones { ink, paper: core_tone(grey, &pixels).or_else(lightest)? })
}

/// The tone of the pixels that are clear of any edge's blur, if there are enough.
fn core_tone(grey: &Grey, pixels: &Bitmap) -> Option<f32> {
    let nearly_clear = (2..CLEAR_OF_BLUR).fold(mask::eroded(pixels), |inner, _| mask::eroded(&inner));
    let layers = [mask::eroded(&nearly_clear), nearly_clear];
    let core = layers.iter().find(|layer| mask::count(layer.words()) >= ENOUGH_FOR_A_TONE)?;
    Some(mask::sample(core).map(|(x, y)| grey.row(y)[x]).collect::<Histogram>().tone())
}

/// The tone that thin strokes would have without blur. `dark` turns lumas so that the strokes are below `level`.
fn thin_tone(grey: &Grey, pixels: &Bitmap, level: f32, dark: fn(u8) -> u8) -> Option<f32> {
    let with_neighbours = |(x, y): (usize, usize)| {
        let luma = |index: i32| dark(grey.clamped(x as i32 + index % 3 - 1, y as i32 + index / 3 - 1));
        ([0, 1, 2, 3, 5, 6, 7, 8].map(|index| u16::from(luma(index))).iter().sum(), luma(4))
    };
    let mut pixels: Vec<(u16, u8)> = mask::sample(pixels).map(with_neighbours).collect();
    let darkest = pixels.iter().map(|&(_, luma)| luma).min()?;
    // Choosing by the neighbours keeps a pixel's own noise out of the choice.
    let count = ((DEEPEST_SHARE * pixels.len() as f32) as usize).max(FEWEST_DEEPEST).min(pixels.len());
    pixels.select_nth_unstable(count - 1);
    let lumas: Histogram = pixels[..count].iter().map(|&(_, luma)| luma).collect();
    // Strokes that reach one luma again and again have neither noise nor blur.
    if lumas.quantile(0.5) == f32::from(darkest) {
        return Some(darkest.into());
    }
    let around = pixels[..count].iter().map(|&(sum, _)| f32::from(sum)).sum::<f32>() / (8 * count) as f32;
    let paled = (PALING * (around - lumas.mean())).clamp(0.0, MOST_PALING * (level - lumas.mean()));
    Some((lumas.mean() - paled).max(0.0))
}
