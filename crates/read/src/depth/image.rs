//! What an image of any depth holds.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::samples::{Alpha, Layout};

use super::number::{Kind, Number, Range};

/// An image whose samples are of any type.
pub(crate) struct Image {
    /// Its `bits` and `maximum` count only for unsigned samples of up to 16 bits.
    pub layout: Layout,
    pub number: Number,
    /// The value that marks a pixel as missing.
    pub no_data: Option<f64>,
    /// The pixels that are missing whatever their value.
    pub masked: Option<Bitmap>,
    pub width: usize,
    pub height: usize,
}

impl Image {
    pub fn new(layout: Layout, width: usize, height: usize) -> Self {
        let number = Number { kind: Kind::Unsigned, bits: layout.bits };
        Self { number, layout, no_data: None, masked: None, width, height }
    }

    /// Whether a sample stands for missing data. The mark is written as text, with other digits than a single holds.
    #[inline]
    pub(super) fn is_missing(&self, value: f64) -> bool {
        let is_single = self.number.kind == Kind::Float && self.number.bits < 64;
        value.is_nan() || self.no_data.is_some_and(|mark| mark == value || is_single && f64::from(mark as f32) == value)
    }

    /// Whether a [`Canvas`] takes the rows as they are.
    pub fn is_plain(&self) -> bool {
        self.number.kind == Kind::Unsigned && self.number.bits <= 16
    }

    /// The range that the file states, or else that of the type.
    pub(super) fn nominal(&self) -> Range {
        if self.is_plain() { Range { black: 0.0, white: self.layout.maximum.into() } } else { self.number.range() }
    }

    pub fn alpha_channel(&self) -> Option<usize> {
        match self.layout.alpha {
            Alpha::Straight(channel) | Alpha::Premultiplied(channel) => Some(channel),
            Alpha::Opaque | Alpha::Table(_) => None,
        }
    }
}
