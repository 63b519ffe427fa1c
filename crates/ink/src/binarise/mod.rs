//! Ink or paper, and the grey level at which the edge lies.

mod artwork;
mod auto;
mod chain;
mod clean;
mod edges;
mod filter;
mod global;
mod histogram;
mod levels;
mod local;
mod mask;
mod missing;
mod omissions;
mod opacity;
mod paper;
mod picture;
mod regions;
mod restore;
mod ruling;
mod shadows;
mod solids;
mod strokes;
mod survey;
mod tasks;
#[cfg(test)]
mod tests;
mod tones;
mod window;

use std::borrow::Cow;

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;
use inkcurve_core::raster::{Pixels, Raster};
use inkcurve_core::{Options, Threshold, Warning};

use self::histogram::Histogram;
pub use self::missing::papered_over;
use self::tones::one_tone;
pub use self::tones::{GreyLevels, Tones};

/// Luma. A level this near to halfway moves an edge by a hundredth of a pixel or so.
const NEARLY_HALFWAY: f32 = 1.5;

/// Which pixels are ink, and for grey input where between them the edge lies.
pub struct Ink<'page> {
    pub bitmap: Cow<'page, Bitmap>,
    pub levels: Option<GreyLevels<'page>>,
    pub warnings: Vec<Warning>,
}

pub fn binarise(page: &Raster, threshold: Threshold, invert: bool) -> Ink<'_> {
    let mut warnings = Vec::new();
    let (bitmap, levels) = match &page.pixels {
        Pixels::Bilevel(bitmap) => (two_levels(bitmap, page.levels, threshold, invert), None),
        Pixels::Grey(grey) => {
            let grey = if invert { Cow::Owned(filter::negative(grey)) } else { Cow::Borrowed(grey) };
            let levels = match threshold {
                Threshold::Adaptive => local::levels(&grey),
                Threshold::Otsu => by_luma(grey, |all| global::split(all).unwrap_or_else(|| one_tone(all))),
                Threshold::Level(level) if invert => by_luma(grey, |_| 255.5 - f32::from(level)),
                Threshold::Level(level) => by_luma(grey, |_| f32::from(level) - 0.5),
                // Auto. The enum is non-exhaustive, so one arm has to take the rest.
                _ => {
                    let found = auto::find(grey, page.chroma.as_ref());
                    warnings = found.warnings;
                    found.levels
                }
            };
            (Cow::Owned(mask::below(&levels.grey, levels.level)), Some(levels))
        }
    };
    if !invert && mask::is_mostly_set(&bitmap) {
        // With ink and paper the wrong way round, the others would mislead.
        warnings = vec![Warning::LightOnDark];
    }
    Ink { bitmap, levels, warnings }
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
