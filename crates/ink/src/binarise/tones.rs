//! The tones of ink and paper, and the level that parts them.

use std::borrow::Cow;

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::{Grey, rounded};

use super::histogram::Histogram;
use super::mask;

/// Luma. A page of one tone is ink if it is darker than this.
pub(super) const MID_GREY: f32 = 127.5;

/// Levels beyond every luma.
pub(super) const NO_INK: f32 = -0.5;

const ALL_INK: f32 = 255.5;

/// The grey levels behind a bitmap, with ink dark: a pixel is ink exactly when its luma is below `level`.
pub struct GreyLevels<'page> {
    pub grey: Cow<'page, Grey>,
    /// The luma at which the edge lies. Never a whole number, so that no pixel lies on it.
    pub level: f32,
    /// The luma of solid ink and of bare paper, if the page has one of each and `level` lies halfway between.
    /// Only then does a pixel's luma tell how much of it ink covers.
    pub tones: Option<Tones>,
    /// The luma by which pixels on an edge may be off in a way that is no noise, as where ruling has been removed.
    pub uncertainty: f32,
}

impl<'page> GreyLevels<'page> {
    pub(super) fn between(grey: Cow<'page, Grey>, tones: Tones) -> Self {
        Self { grey, level: tones.halfway(), tones: Some(tones), uncertainty: 0.0 }
    }

    /// Turns all other ink into paper.
    pub fn keep_only(&mut self, kept: &Bitmap) {
        let paper = self.tones.map_or(u8::MAX, |tones| tones.paper.ceil() as u8);
        let (ink, grey) = (mask::below(&self.grey, self.level), self.grey.to_mut());
        for [x, y] in ink.pixels().filter(|&[x, y]| !kept.get(x, y)) {
            grey.pixels[y as usize * grey.width + x as usize] = paper;
        }
    }

    pub fn into_owned(self) -> GreyLevels<'static> {
        GreyLevels { grey: Cow::Owned(self.grey.into_owned()), ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Tones {
    pub ink: f32,
    pub paper: f32,
}

impl Tones {
    #[inline]
    pub(super) fn cover(self, luma: u8) -> f32 {
        (self.paper - f32::from(luma)) / (self.paper - self.ink)
    }

    #[inline]
    pub(super) fn luma(self, cover: f32) -> u8 {
        rounded(self.paper - cover * (self.paper - self.ink))
    }

    /// The level halfway between, moved off a whole number.
    pub(super) fn halfway(self) -> f32 {
        const CLEARANCE: f32 = 1.0 / 64.0;
        let level = self.ink.midpoint(self.paper);
        level.floor() + level.fract().clamp(CLEARANCE, 1.0 - CLEARANCE)
    }
}

/// The level of a page that has one tone.
pub(super) fn one_tone(histogram: &Histogram) -> f32 {
    if histogram.mean() < MID_GREY { ALL_INK } else { NO_INK }
}
