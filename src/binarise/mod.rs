//! Ink or paper, and the grey level at which the edge lies.

mod chain;
mod clean;
mod edges;
mod filter;
mod global;
mod histogram;
mod levels;
mod local;
mod mask;
mod regions;
mod restore;
mod solids;
mod strokes;
mod survey;
#[cfg(test)]
mod tests;
mod window;

use std::borrow::Cow;

use self::histogram::Histogram;
use self::survey::Survey;
use crate::Threshold;
use crate::bitmap::Bitmap;
use crate::grey::{Grey, ramp};
use crate::raster::{Page, Pixels};

/// Pixels. Less work than this does not repay a thread's waking.
const PIXELS_PER_TASK: usize = 1 << 16;
/// Luma. A page of one tone is ink if it is darker than this.
const MID_GREY: f32 = 127.5;
/// Levels beyond every luma.
const NO_INK: f32 = -0.5;
const ALL_INK: f32 = 255.5;
/// Luma. A level this near to halfway moves an edge by a hundredth of a pixel or so.
const NEARLY_HALFWAY: f32 = 1.5;

/// Which pixels are ink, and for grey input where between them the edge lies.
pub(crate) struct Ink<'page> {
    pub bitmap: Cow<'page, Bitmap>,
    pub levels: Option<GreyLevels<'page>>,
    /// The page looks like light marks on a dark ground.
    pub light_on_dark: bool,
}

/// The grey levels behind a bitmap, with ink dark: a pixel is ink exactly when its luma is below `level`.
pub(crate) struct GreyLevels<'page> {
    pub grey: Cow<'page, Grey>,
    /// The luma at which the edge lies. Never a whole number, so that no pixel lies on it.
    pub level: f32,
    /// The luma of solid ink and of bare paper, if the page has one of each and `level` lies halfway between.
    /// Only then does a pixel's luma tell how much of it ink covers.
    pub tones: Option<Tones>,
}

impl GreyLevels<'_> {
    pub fn into_owned(self) -> GreyLevels<'static> {
        GreyLevels { grey: Cow::Owned(self.grey.into_owned()), ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tones {
    pub ink: f32,
    pub paper: f32,
}

impl Tones {
    /// The level halfway between, moved off a whole number.
    fn halfway(self) -> f32 {
        const CLEARANCE: f32 = 1.0 / 64.0;
        let level = self.ink.midpoint(self.paper);
        level.floor() + level.fract().clamp(CLEARANCE, 1.0 - CLEARANCE)
    }
}

pub(crate) fn binarise(page: &Page, threshold: Threshold, invert: bool) -> Ink<'_> {
    let (bitmap, levels) = match &page.pixels {
        Pixels::Bilevel(bitmap) => (two_levels(bitmap, page.levels, threshold, invert), None),
        Pixels::Grey(grey) => {
            let levels = levels(grey, threshold, invert);
            (Cow::Owned(mask::below(&levels.grey, levels.level)), Some(levels))
        }
    };
    Ink { light_on_dark: !invert && mask::is_mostly_set(&bitmap), bitmap, levels }
}

/// The ink of a page whose set and clear bits have these lumas.
fn two_levels(bitmap: &Bitmap, lumas: [u8; 2], threshold: Threshold, invert: bool) -> Cow<'_, Bitmap> {
    let dark = match threshold {
        Threshold::Level(level) => lumas.map(|luma| luma < level),
        _ => [true, false],
    };
    let blank = || Bitmap::new(bitmap.width(), bitmap.height());
    match dark.map(|dark| dark != invert) {
        [true, false] => Cow::Borrowed(bitmap),
        [false, true] => Cow::Owned(mask::inverted(bitmap)),
        [false, false] => Cow::Owned(blank()),
        [true, true] => Cow::Owned(mask::inverted(&blank())),
    }
}

fn levels(grey: &Grey, threshold: Threshold, invert: bool) -> GreyLevels<'_> {
    let grey = if invert { Cow::Owned(filter::negative(grey)) } else { Cow::Borrowed(grey) };
    let histogram = Histogram::of(&grey.pixels);
    let split = global::split(&histogram);
    let tones = split.filter(|_| threshold != Threshold::Adaptive).map(|split| global::tones(&grey, split));
    let tones = tones.filter(|&tones| clean::is_clean(&grey, tones));
    let one_tone = if histogram.mean() < MID_GREY { ALL_INK } else { NO_INK };
    let level = match (threshold, tones) {
        (Threshold::Level(level), _) if invert => 255.5 - f32::from(level),
        (Threshold::Level(level), _) => f32::from(level) - 0.5,
        (Threshold::Otsu, _) => split.unwrap_or(one_tone),
        (_, Some(tones)) => tones.halfway(),
        (_, None) => match levelled(&grey, split) {
            Some(levelled) => return GreyLevels { grey: Cow::Owned(levelled), level: MID_GREY, tones: None },
            None if split.is_some() => NO_INK,
            None => one_tone,
        },
    };
    GreyLevels { grey, level, tones: tones.filter(|tones| (tones.halfway() - level).abs() <= NEARLY_HALFWAY) }
}

/// The page with its edges at [`MID_GREY`] by the local method. None if it has no marks.
fn levelled(grey: &Grey, split: Option<f32>) -> Option<Grey> {
    let (smooth, survey) = surveyed(grey)?;
    if survey.has_dark_writing || !split.is_some_and(|split| mask::is_mostly_set(&mask::below(grey, split))) {
        return Some(local::levelled(grey, smooth, &survey));
    }
    // The marks are light, so it is they that have strokes. The dark ground is still the ink.
    let smooth = filter::negative(&smooth);
    let survey = Survey::of(&smooth)?;
    Some(filter::negative(&local::levelled(&filter::negative(grey), smooth, &survey)))
}

/// The smoothed page and its survey. Marks that drown in the grain get a second look, at twice the blur.
fn surveyed(grey: &Grey) -> Option<(Grey, Survey)> {
    /// Standard deviations of the paper's slope. Gentler edges are told from the grain only here and there.
    const CLEAR: f32 = 5.0;
    let fine = filter::smoothed(grey);
    let first = match Survey::of(&fine) {
        Some(survey) if survey.clarity() >= CLEAR => return Some((fine, survey)),
        unclear => unclear,
    };
    let coarse = (0..2).fold(filter::smoothed(&fine), |page, _| filter::smoothed(&page));
    let second = Survey::of(&coarse).map(|survey| (coarse, survey));
    first.map(|survey| (fine, survey)).into_iter().chain(second).max_by(|a, b| a.1.clarity().total_cmp(&b.1.clarity()))
}

/// The luma that is as far from [`MID_GREY`] as this one is from its level.
fn redrawn(luma: u8, level: f32) -> u8 {
    (f32::from(luma) - level + MID_GREY + 0.5) as u8
}
