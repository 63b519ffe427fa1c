//! Ink or paper, and the grey level at which the edge lies.

use std::borrow::Cow;

use crate::Threshold;
use crate::bitmap::Bitmap;
use crate::grey::Grey;
use crate::raster::{Page, Pixels};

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

pub(crate) fn binarise(page: &Page, _threshold: Threshold, _invert: bool) -> Ink<'_> {
    match &page.pixels {
        Pixels::Bilevel(bitmap) => Ink { bitmap: Cow::Borrowed(bitmap), shade: None, light_on_dark: false },
        Pixels::Grey(grey) => Ink {
            bitmap: Cow::Owned(Bitmap::from_fn(grey.width, grey.height, |x, y| grey.row(y)[x] < 128)),
            shade: Some(Shade { grey: Cow::Borrowed(grey), level: 127.5, tones: None }),
            light_on_dark: false,
        },
    }
}
