//! Whether one level serves the whole page.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;
use rayon::prelude::*;

use super::histogram::Histogram;
use super::tasks::PIXELS_PER_TASK;
use super::tones::Tones;
use super::{global, mask};

/// Pixels. Blur, ringing and the pale ends of hairlines lie nearer to an edge.
const CLEAR_OF_EDGES: usize = 5;
/// Pixels. Fewer say nothing about a tone.
const FEWEST_PIXELS: u64 = 64;
/// Pixels. The mean of a square this wide is nearly free of noise, even from an eighth of it.
const PATCH: usize = 32;
/// Standard deviations of the noise between ink and paper. With fewer, one level leaves specks.
const LEAST_CONTRAST: f32 = 8.0;
/// The share of the contrast by which the paper may drift over the page. That moves edges by a few hundredths of a
/// pixel.
const PAPER_DRIFT: f32 = 0.04;
/// The same for the ink, which is seldom laid on as evenly.
const INK_DRIFT: f32 = 0.1;
/// The share of the patches, at either end, that may hold dirt.
const ODD_PATCHES: f32 = 0.01;
/// The share of the contrast, and standard deviations of the noise. A pixel farther from its tone is part of a mark.
const STRAY: (f32, f32) = (0.12, 5.0);
/// Stray pixels for each pixel of the ink's outline. More are faint writing or show-through, not dust.
const MOST_STRAYS: f64 = 0.05;
/// Pixels, and one more for so many of the outline. Fewer strays make no mark, or are the ends of hairlines.
const FEWEST_STRAYS: (u64, u64) = (16, 1000);
/// The quantiles of the outline's slopes that stand for its gentle and its steep parts.
const GENTLE_AND_STEEP: [f32; 2] = [0.25, 0.9];
/// The ratio of the two under which the gentle parts are not ink. Small print with hairlines gives 0.6.
const LEAST_EVENNESS: f32 = 0.42;
/// The share of the contrast that a crisp edge rises by in a pixel: one with a blur under 0.7 pixels.
const CRISP: f32 = 0.55;
/// The share of the contrast by which a drop shadow, or a pale rim, darkens the paper beside the ink.
const SHADE: f32 = 0.05;
/// Shaded pixels for each pixel of the outline. More are no accident of compression.
const MOST_SHADED: f64 = 0.05;
/// Pixels of outline for each pixel of ink on the border. With more, that ink may be a frame around writing.
const FRAMED: u64 = 3;

#[derive(Clone, Copy)]
pub(super) struct Clean {
    pub tones: Tones,
    /// The tones are all that there is to know. No small mark has a third, and on a scan, the darker one is neither a
    /// lid around writing nor a blank sheet on a lid.
    pub is_all: bool,
}

/// None unless the paper has one tone and the ink another, away from the edges between them.
pub(super) fn tones(grey: &Grey) -> Option<Clean> {
    let tones = global::tones(grey, global::split(&Histogram::of(&grey.pixels))?);
    let contrast = tones.paper - tones.ink;
    let ink = mask::below(grey, tones.halfway());
    let outline = mask::count(ink.words()) - mask::count(mask::eroded(&ink).words());
    let strays_if_even = |other_side: &Bitmap, tone: f32, most_drift: f32| {
        let (lumas, means) = patches(grey, &mask::inverted(&mask::dilated(other_side, CLEAR_OF_EDGES)));
        let noise = lumas.spread();
        let reach = (STRAY.0 * contrast).max(STRAY.1 * noise);
        let strays = lumas.total() - lumas.within(tone - reach..tone + reach).total();
        // Rounding and noise move the means too.
        let drift = means.quantile(1.0 - ODD_PATCHES) - means.quantile(ODD_PATCHES) - 1.0 - noise / 2.0;
        let is_even = lumas.total() < FEWEST_PIXELS
            || LEAST_CONTRAST * noise < contrast
                && strays as f64 <= MOST_STRAYS * outline as f64
                && drift <= most_drift * contrast;
        is_even.then_some((strays, noise))
    };
    let [gentle, steep] = outline_slopes(grey, &ink);
    // Soft marks that barely pass the level make parts of the outline flat.
    if gentle < LEAST_EVENNESS * steep
        || steep > CRISP * contrast && shaded(grey, &ink, tones) as f64 > MOST_SHADED * outline as f64
    {
        return None;
    }
    let (on_paper, noise) = strays_if_even(&ink, tones.paper, PAPER_DRIFT)?;
    let (on_ink, _) = strays_if_even(&mask::inverted(&ink), tones.ink, INK_DRIFT)?;
    let (border, share) = (mask::on_border(&ink), mask::count(ink.words()) as f32 / grey.pixels.len() as f32);
    let is_framed = border as usize > grey.width.min(grey.height) && outline > FRAMED * border && share < 0.5;
    let is_sheet = border == 0 && share > 0.5 && tones.ink > contrast;
    let has_strays = on_paper + on_ink >= FEWEST_STRAYS.0 + outline / FEWEST_STRAYS.1;
    Some(Clean { tones, is_all: !has_strays && (noise == 0.0 || !is_framed && !is_sheet) })
}

/// The pixels of paper that are darkened all around, farther from the ink than a crisp edge reaches.
fn shaded(grey: &Grey, ink: &Bitmap, tones: Tones) -> u64 {
    let darkened = mask::eroded(&mask::below(grey, tones.paper - SHADE * (tones.paper - tones.ink)));
    mask::count(darkened.combined(&mask::dilated(ink, 2), |darkened, near| darkened & !near).words())
}

/// The slopes of the outline's gentle and of its steep parts, in luma for each pixel.
fn outline_slopes(grey: &Grey, ink: &Bitmap) -> [f32; 2] {
    let starts = mask::from_rows(grey.width, grey.height, |y, words| {
        let mut before = 1;
        for (word, &ink) in words.iter_mut().zip(ink.row(y)) {
            *word = ink & !(ink << 1 | std::mem::replace(&mut before, ink >> 63));
        }
    });
    let slope = |(x, y): (usize, usize)| {
        let luma = |right: i32, down: i32| f32::from(grey.clamped(x as i32 + right, y as i32 + down));
        let down = (luma(-1, 1) + luma(0, 1) - luma(-1, -1) - luma(0, -1)) / 4.0;
        ((luma(-1, 0) - luma(0, 0)).powi(2) + down * down).sqrt() as u8
    };
    let slopes: Histogram = mask::sample(&starts).map(slope).collect();
    GENTLE_AND_STEEP.map(|share| slopes.quantile(share))
}

/// The lumas of the set pixels, and the mean luma of each patch that has enough of them.
fn patches(grey: &Grey, core: &Bitmap) -> (Histogram, Histogram) {
    let band = |(mut lumas, mut means): (Histogram, Histogram), index: usize| {
        let mut patches = vec![(0u32, 0u32); grey.width.div_ceil(PATCH)];
        for y in index * PATCH..grey.height.min((index + 1) * PATCH) {
            for (column, (row, (count, sum))) in grey.row(y).chunks(PATCH).zip(&mut patches).enumerate() {
                let bits = (core.row(y)[column / 2] >> (column % 2 * PATCH)) as u32;
                let mut add = |luma: u8| {
                    lumas.insert(luma);
                    *sum += u32::from(luma);
                };
                match bits {
                    u32::MAX => row.iter().copied().for_each(add),
                    _ => mask::columns(&[bits.into()]).for_each(|x| add(row[x])),
                }
                *count += bits.count_ones();
            }
        }
        let full = patches.into_iter().filter(|&(count, _)| count as usize >= PATCH * PATCH / 8);
        full.for_each(|(count, sum)| means.insert(((sum + count / 2) / count) as u8));
        (lumas, means)
    };
    let bands = (0..grey.height.div_ceil(PATCH)).into_par_iter();
    let bands = bands.with_min_len((4 * PIXELS_PER_TASK).div_ceil(PATCH * grey.width));
    bands.fold(Default::default, band).reduce(Default::default, |a, b| (a.0 + b.0, a.1 + b.1))
}
