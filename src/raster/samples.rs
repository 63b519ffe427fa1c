//! What a file's samples mean.

use image::ImageDecoder;

use super::canvas::Canvas;
use super::depth::Image;
use super::limits::zeroed;
use super::{Page, ReadError, Reading, Result};

/// The meaning of a pixel's first channels.
#[derive(Clone, Debug)]
pub(super) enum Colour {
    Grey,
    /// The red, green and blue of each index. An index past the end is black.
    Palette(Vec<[u8; 3]>),
    Rgb,
    YCbCr,
    Cmyk,
}

#[derive(Clone, Debug)]
pub(super) enum Alpha {
    Opaque,
    /// In this channel.
    Straight(usize),
    /// In this channel, and the colours are already multiplied by it.
    Premultiplied(usize),
    /// The alpha for each value of the first channel. A value past the end is opaque.
    Table(Vec<u8>),
}

/// Rows of interleaved samples of 1 to 16 bits, most significant bit first, each row padded to whole bytes.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub colour: Colour,
    pub bits: usize,
    /// Those of the colour, then any others.
    pub channels: usize,
    /// The sample that stands for full intensity.
    pub maximum: u16,
    /// Colour samples run from full intensity down to none.
    pub inverted: bool,
    pub alpha: Alpha,
}

impl Colour {
    /// What so many channels mean where a file does not say.
    pub fn with_channels(channels: usize) -> Self {
        match channels {
            3 => Self::Rgb,
            4 => Self::Cmyk,
            _ => Self::Grey,
        }
    }

    pub fn channels(&self) -> usize {
        match self {
            Self::Grey | Self::Palette(_) => 1,
            Self::Rgb | Self::YCbCr => 3,
            Self::Cmyk => 4,
        }
    }
}

impl Layout {
    pub fn new(colour: Colour, bits: usize) -> Self {
        let (channels, maximum) = (colour.channels(), u16::MAX >> (16 - bits));
        Self { colour, bits, channels, maximum, inverted: false, alpha: Alpha::Opaque }
    }

    pub fn rgba() -> Self {
        Self::new(Colour::Rgb, 8).with_alpha(Alpha::Straight(3))
    }

    pub fn with_alpha(self, alpha: Alpha) -> Self {
        let channels = match alpha {
            Alpha::Straight(channel) | Alpha::Premultiplied(channel) => self.channels.max(channel + 1),
            Alpha::Opaque | Alpha::Table(_) => self.channels,
        };
        Self { alpha, channels, ..self }
    }

    /// Whether a larger sample means more ink, and not more light.
    pub fn measures_ink(&self) -> bool {
        self.inverted != matches!(self.colour, Colour::Cmyk)
    }

    pub fn has_alpha(&self) -> bool {
        !matches!(self.alpha, Alpha::Opaque)
    }

    pub fn row_bytes(&self, width: usize) -> usize {
        (width * self.channels * self.bits).div_ceil(8)
    }

    /// The page for samples that are all in memory.
    pub fn page(self, width: usize, height: usize, samples: &[u8]) -> Result<Page> {
        let rows = samples.chunks_exact(self.row_bytes(width)).take(height);
        let mut canvas = Canvas::new(self, width, height)?;
        rows.into_iter().try_for_each(|row| canvas.push(row))?;
        canvas.finish()
    }
}

/// A whole image of interleaved 8-bit samples, as other crates decode it.
pub(super) struct Samples {
    pub width: usize,
    pub height: usize,
    pub channels: usize,
    pub data: Vec<u8>,
}

impl Samples {
    /// The caller has checked the size against its limits.
    pub fn decode(decoder: impl ImageDecoder) -> Result<Self> {
        let (width, height) = decoder.dimensions();
        let channels = decoder.color_type().channel_count().into();
        let mut data = zeroed(decoder.total_bytes() as usize)?;
        decoder.read_image(&mut data).map_err(ReadError::from_image)?;
        Ok(Self { width: width as usize, height: height as usize, channels, data })
    }

    /// As [`page`](Self::page), for tones or for labels.
    pub fn read(mut self, layout: Layout, reading: Reading) -> Result<Page> {
        if reading == Reading::Tones {
            return self.page(layout);
        }
        let mut places = (0..self.channels).cycle();
        self.data.retain(|_| places.next() < Some(layout.channels));
        let mut rows = self.data.chunks_exact(layout.row_bytes(self.width));
        Image::new(layout, self.width, self.height).labels(|sink| rows.try_for_each(sink))
    }

    /// Channels beyond those of the layout are passed over.
    pub fn page(self, layout: Layout) -> Result<Page> {
        let Self { width, height, channels, data } = self;
        if layout.channels > channels {
            return Err(ReadError::damaged("the image has fewer channels than its colours need"));
        }
        if channels == 1 && matches!(layout, Layout { colour: Colour::Grey, inverted: false, alpha: Alpha::Opaque, .. })
        {
            return Page::from_tones(width as u32, height as u32, data);
        }
        Layout { channels, ..layout }.page(width, height, &data)
    }
}

/// The luma of ITU-R BT.601, as in JPEG. The weights sum to 65,536, so grey keeps its level.
pub(super) fn luma(red: u8, green: u8, blue: u8) -> u8 {
    ((19_595 * u32::from(red) + 38_470 * u32::from(green) + 7_471 * u32::from(blue) + 32_768) >> 16) as u8
}

pub(super) fn cmyk_luma([cyan, magenta, yellow, black]: [u8; 4]) -> u8 {
    multiply(luma(!cyan, !magenta, !yellow), !black)
}

/// The product of two fractions of 255.
pub(super) fn multiply(a: u8, b: u8) -> u8 {
    ((u16::from(a) * u16::from(b) + 127) / 255) as u8
}

/// Sample number `index` of a row.
#[inline]
pub(super) fn sample(row: &[u8], bits: usize, index: usize) -> u16 {
    let start = index * bits;
    let byte = |step: usize| u32::from(row.get(start / 8 + step).copied().unwrap_or(0));
    ((byte(0) << 24 | byte(1) << 16 | byte(2) << 8) << (start % 8) >> (32 - bits)) as u16
}

/// Overwrites sample number `index` of a row.
#[inline]
pub(super) fn set_sample(row: &mut [u8], bits: usize, index: usize, value: u16) {
    let start = index * bits;
    let shift = 32 - bits - start % 8;
    let (mask, value) = (((1u32 << bits) - 1) << shift, u32::from(value) << shift);
    for ((byte, mask), value) in row[start / 8..].iter_mut().zip(mask.to_be_bytes()).zip(value.to_be_bytes()) {
        *byte = *byte & !mask | value & mask;
    }
}
