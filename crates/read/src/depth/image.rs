//! What an image of any depth holds.

use inkcurve_core::samples::{Alpha, Layout};

use super::number::{Kind, Number, Range};

/// An image whose samples are of any type.
pub(crate) struct Image {
    /// Its `bits` and `maximum` count only for unsigned samples of up to 16 bits.
    pub layout: Layout,
    pub number: Number,
    /// The value that marks a pixel as missing.
    pub no_data: Option<f64>,
    pub width: usize,
    pub height: usize,
}

impl Image {
    pub fn new(layout: Layout, width: usize, height: usize) -> Self {
        Self { number: Number { kind: Kind::Unsigned, bits: layout.bits }, layout, no_data: None, width, height }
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
