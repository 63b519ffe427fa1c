//! Ink or paper, and the grey level at which the edge lies.

mod global;
mod histogram;
mod mask;

use std::borrow::Cow;

use self::global::Sides;
use self::histogram::Histogram;
use crate::Threshold;
use crate::bitmap::Bitmap;
use crate::grey::Grey;
use crate::raster::{Page, Pixels};

/// Pixels. Less work than this does not repay a thread's waking.
const PIXELS_PER_TASK: usize = 1 << 16;
/// Luma. A page of one tone is ink if it is darker than this.
const MID_GREY: f32 = 127.5;
/// Luma. A level this near to halfway moves an edge by a hundredth of a pixel or so.
const NEARLY_HALFWAY: f32 = 1.5;

/// Which pixels are ink, and for grey input where between them the edge lies.
pub(crate) struct Ink<'page> {
    pub bitmap: Cow<'page, Bitmap>,
    pub shade: Option<Shade<'page>>,
    /// The page looks like light marks on a dark ground.
    pub light_on_dark: bool,
}

/// The grey levels behind a bitmap, with ink dark: a pixel is ink exactly when its luma is below `level`.
pub(crate) struct Shade<'page> {
    pub grey: Cow<'page, Grey>,
    /// The luma at which the edge lies. Never a whole number, so that no pixel lies on it.
    pub level: f32,
    /// The luma of solid ink and of bare paper, if the page has one of each and `level` lies halfway between.
    /// Only then does a pixel's luma tell how much of it ink covers.
    pub tones: Option<Tones>,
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
    let (bitmap, shade) = match &page.pixels {
        Pixels::Bilevel(bitmap) if invert => (Cow::Owned(mask::inverted(bitmap)), None),
        Pixels::Bilevel(bitmap) => (Cow::Borrowed(bitmap), None),
        Pixels::Grey(grey) => {
            let shade = shade(grey, threshold, invert);
            (Cow::Owned(mask::below(&shade.grey, shade.level)), Some(shade))
        }
    };
    Ink { light_on_dark: !invert && mask::is_mostly_set(&bitmap), bitmap, shade }
}

fn shade(grey: &Grey, threshold: Threshold, invert: bool) -> Shade<'_> {
    let grey = if invert { Cow::Owned(negative(grey)) } else { Cow::Borrowed(grey) };
    let histogram = Histogram::of(&grey.pixels);
    let split = global::split(&histogram);
    let tones = split.map(|split| Sides::new(&grey, &histogram, split).tones());
    let one_tone = if histogram.mean() < MID_GREY { 255.5 } else { -0.5 };
    let level = match threshold {
        Threshold::Level(level) if invert => 255.5 - f32::from(level),
        Threshold::Level(level) => f32::from(level) - 0.5,
        Threshold::Otsu => split.unwrap_or(one_tone),
        Threshold::Auto | Threshold::Adaptive => tones.map_or(one_tone, Tones::halfway),
    };
    Shade { grey, level, tones: tones.filter(|tones| (tones.halfway() - level).abs() <= NEARLY_HALFWAY) }
}

fn negative(grey: &Grey) -> Grey {
    Grey { width: grey.width, height: grey.height, pixels: grey.pixels.iter().map(|luma| !luma).collect() }
}
