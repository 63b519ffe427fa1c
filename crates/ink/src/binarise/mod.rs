//! Ink or paper, and the grey level at which the edge lies.

mod areas;
mod borders;
mod cells;
mod chains;
mod clean;
mod colour;
mod cover;
mod dots;
mod doubts;
mod edges;
mod evidence;
mod extent;
pub(crate) mod filter;
mod global;
mod histogram;
mod joins;
mod knockout;
mod level;
mod marks;
pub(crate) mod mask;
mod missing;
mod model;
mod opacity;
mod partition;
mod picture;
mod regions;
mod restore;
mod ruling;
mod specks;
mod survey;
mod tasks;
#[cfg(test)]
mod tests;
mod tones;
mod weights;

use std::borrow::Cow;

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;
use inkcurve_core::raster::{Pixels, Raster};
use inkcurve_core::warning::Doubt;
use inkcurve_core::{Options, Threshold, Warning};

use self::histogram::Histogram;
pub use self::missing::papered_over;
use self::model::Found;
use self::picture::Picture;
use self::tones::one_tone;
pub use self::tones::{GreyLevels, Tones};
pub use self::weights::Weights;

/// Luma. A level this near to halfway moves an edge by a hundredth of a pixel or so.
const NEARLY_HALFWAY: f32 = 1.5;

/// Which pixels are ink, and for grey input where between them the edge lies.
pub struct Ink<'page> {
    pub bitmap: Cow<'page, Bitmap>,
    pub levels: Option<GreyLevels<'page>>,
    pub doubts: Vec<Doubt>,
    pub is_light_on_dark: bool,
}

pub fn binarise(page: &Raster, threshold: Threshold, invert: bool) -> Ink<'_> {
    binarise_with(page, threshold, invert, &Weights::FITTED)
}

pub fn binarise_with<'page>(page: &'page Raster, threshold: Threshold, invert: bool, weights: &Weights) -> Ink<'page> {
    let mut doubts = Vec::new();
    let (bitmap, levels) = match &page.pixels {
        Pixels::Bilevel(bitmap) => (two_levels(bitmap, page.levels, threshold, invert), None),
        Pixels::Grey(grey) => {
            let grey = if invert { Cow::Owned(filter::negative(grey)) } else { Cow::Borrowed(grey) };
            let levels = match threshold {
                Threshold::Adaptive => model::find(Picture::grey(&grey), weights).levels,
                Threshold::Otsu => by_luma(grey, |all| global::split(all).unwrap_or_else(|| one_tone(all))),
                Threshold::Level(level) if invert => by_luma(grey, |_| 255.5 - f32::from(level)),
                Threshold::Level(level) => by_luma(grey, |_| f32::from(level) - 0.5),
                // Auto. The enum is non-exhaustive, so one arm has to take the rest.
                _ => {
                    let found = by_default(grey, page.chroma.as_ref(), weights);
                    doubts = found.doubts;
                    found.levels
                }
            };
            (Cow::Owned(mask::below(&levels.grey, levels.level)), Some(levels))
        }
    };
    let is_light_on_dark = !invert && mask::is_mostly_set(&bitmap);
    // With ink and paper the wrong way round, they would mislead.
    doubts.retain(|_| !is_light_on_dark);
    doubts.iter_mut().filter(|_| invert).for_each(|doubt| doubt.level = (!doubt.level).saturating_add(1));
    Ink { bitmap, levels, doubts, is_light_on_dark }
}

/// Where paper and ink each have one tone all over the page, its own pixels are the cover, and are not redrawn.
fn by_default<'page>(luma: Cow<'page, Grey>, chroma: Option<&[Grey; 2]>, weights: &Weights) -> Found<'page> {
    let picture = colour::where_needed(Picture { luma: &luma, chroma });
    match picture.chroma.is_none().then(|| clean::tones(&luma)).flatten().filter(|clean| clean.is_all) {
        Some(clean) => Found { levels: GreyLevels::between(luma, clean.tones), doubts: Vec::new() },
        None => model::find(picture, weights),
    }
}

/// The page with its transparency taken into account. See [`Options::alpha`].
pub fn opaque<'page>(page: &'page Raster, options: &Options) -> (Cow<'page, Raster>, Option<Warning>) {
    match &page.transparency {
        Some(transparency) if options.alpha => (Cow::Owned(Raster::new(transparency.clone())), None),
        Some(transparency) if options.threshold == Threshold::Auto => opacity::with_white_shapes(page, transparency),
        _ => (Cow::Borrowed(page), options.alpha.then_some(Warning::NoTransparency)),
    }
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

/// The levels of a page by a method that the caller chose, and that goes by luma alone.
fn by_luma(grey: Cow<Grey>, level: impl FnOnce(&Histogram) -> f32) -> GreyLevels {
    let level = level(&Histogram::of(&grey.pixels));
    let tones = clean::tones(&grey).map(|clean| clean.tones);
    let tones = tones.filter(|tones| (tones.halfway() - level).abs() <= NEARLY_HALFWAY);
    GreyLevels { grey, level, tones, uncertainty: 0.0 }
}
