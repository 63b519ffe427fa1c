//! Chooses the values that stand for black and for white.

use super::image::Image;
use super::number::{Kind, Range};
use super::survey::Survey;

/// Samples that reach this share of the nominal white use their type as it is meant.
const LEAST_USE: f64 = 0.5;
/// The share of white by which noise and sharpening take floats past white, and signed samples below black.
const OVERSHOOT: f64 = 0.25;
/// Samples that reach this share of a depth's largest number keep blank paper lighter than mid-grey at that depth.
const LEAST_FILL: f64 = 0.6;
/// Paper that looks white is at least this share of white.
const LEAST_PAPER: f64 = 0.75;
/// Samples that span less than this share of their range would keep under 32 levels.
const FAINT_SPAN: f64 = 0.125;
/// Noise whose deviation is this share of the range is no paper's grain, but that of a sensor in the dark.
const DARK_NOISE: f64 = 0.1;
/// A value this many times further from 0 than every other is no measurement.
const OUTLIER_RATIO: f64 = 4.0;
/// The share of a sensor's pixels that may be stuck at the highest value.
const MOST_STUCK: f64 = 1e-4;

/// The ranges of the colours and of the alpha.
pub(super) fn choose(image: &Image, survey: &Survey) -> [Range; 2] {
    let (nominal, limits @ [low, high]) = (image.nominal(), limits(image, survey));
    let has_full_alpha = survey.alpha.first >= LEAST_USE * nominal.white;
    // Dark artwork on a transparent ground has no paper that would show where white is.
    let is_artwork = has_full_alpha && survey.alpha.second.is_finite() && high <= nominal.white;
    if low > high || is_artwork {
        return [nominal; 2];
    }
    let mut range = used_range(image, survey, limits);
    // Where 0 is paper, a blank page is all small values, and so is a dark frame.
    let measures_ink = image.layout.measures_ink();
    let is_empty = || match measures_ink {
        true => range != Range::BYTE && !survey.has_marks(limits) || survey.pure_noise(limits).is_some(),
        false => survey.pure_noise(limits).is_some_and(|noise| noise > DARK_NOISE * range.span()),
    };
    if range != nominal && is_empty() {
        return [nominal; 2];
    }
    // Faint marks on white paper are meant to be faint. Elsewhere the samples have an offset.
    let is_on_white = !measures_ink && (LEAST_PAPER..=1.0 + OVERSHOOT).contains(&(high / nominal.white));
    let is_faint = low < high && high - low < FAINT_SPAN * range.span() && range != Range::BYTE;
    if is_faint && (survey.is_two_tone() || !is_on_white && survey.has_marks(limits)) {
        range = Range { black: low, white: high };
    }
    let overflows = survey.alpha.first > (1.0 + OVERSHOOT) * nominal.white;
    let shares_depth = range != nominal && survey.alpha.first > 0.0 && (!has_full_alpha || overflows);
    [range, if shares_depth { Range { black: 0.0, white: survey.alpha.first } } else { nominal }]
}

/// The lowest and the highest colour sample, without stuck pixels and unstated marks for missing data.
fn limits(image: &Image, survey: &Survey) -> [f64; 2] {
    let Survey { lowest, highest, .. } = survey;
    let (low, high, next_low, next_high) = (-lowest.first, highest.first, -lowest.second, highest.second);
    // Of two values, each is half of the picture.
    if next_low > next_high {
        return [low, high];
    }
    let is_rare = highest.count as f64 <= MOST_STUCK * image.width as f64 * image.height as f64;
    let is_stuck = is_rare && next_high > 0.0 && high > OUTLIER_RATIO * next_high;
    let is_void = -low > OUTLIER_RATIO * next_low.abs().max(high.abs());
    [if is_void { next_low } else { low }, if is_stuck { next_high } else { high }]
}

fn used_range(image: &Image, survey: &Survey, [low, high]: [f64; 2]) -> Range {
    let nominal = image.nominal();
    let is_unit = image.number.kind == Kind::Float && high <= nominal.white;
    if low < -OVERSHOOT * high {
        let fills_type = image.number.kind == Kind::Signed && high - low >= LEAST_USE * nominal.span();
        if fills_type || low == high { nominal } else { Range { black: low, white: high } }
    } else if survey.is_whole && high <= Range::BYTE.white && !is_unit {
        Range::BYTE
    } else if high <= 0.0 || (LEAST_USE..=1.0 + OVERSHOOT).contains(&(high / nominal.white)) {
        Range { black: 0.0, ..nominal }
    } else {
        // The largest number of so many bits, such as 1,023, so that the pages of one scanner agree.
        let full = (high + 1.0).log2().ceil().exp2() - 1.0;
        Range { black: 0.0, white: if high >= LEAST_FILL * full { full.max(high) } else { high } }
    }
}
