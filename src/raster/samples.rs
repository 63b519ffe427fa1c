//! What a file's samples mean, and their luma over white.

use image::ImageDecoder;

use super::canvas::Canvas;
use super::limits::zeroed;
use super::{Page, ReadError, Result};

/// The meaning of a pixel's first channels.
#[derive(Clone, Debug)]
pub(super) enum Colour {
    Grey,
    /// The luma of each index. An index past the end is black.
    Palette(Vec<u8>),
    Rgb,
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
            Self::Rgb => 3,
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

    /// The top left part, of a size that a container has promised.
    pub fn cropped(mut self, width: usize, height: usize) -> Result<Self> {
        if width > self.width || height > self.height {
            return Err(ReadError::overpromised(width, height));
        }
        let (stride, length) = (self.width * self.channels, width * self.channels);
        if length < stride {
            (1..height).for_each(|y| self.data.copy_within(y * stride..y * stride + length, y * length));
        }
        self.data.truncate(length * height);
        Ok(Self { width, height, ..self })
    }

    /// Channels beyond those of the layout are passed over.
    pub fn page(self, layout: Layout) -> Result<Page> {
        let Self { width, height, channels, data } = self;
        if layout.channels > channels {
            return Err(ReadError::damaged("the image has fewer channels than its colours need"));
        }
        if channels == 1 && matches!(layout, Layout { colour: Colour::Grey, inverted: false, alpha: Alpha::Opaque, .. })
        {
            return Page::from_luma(width as u32, height as u32, data);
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

/// Turns rows of samples into rows of luma.
pub(super) struct Converter {
    layout: Layout,
    /// For each value of a colour sample, its intensity from 0 to 255, or its luma in a palette.
    intensities: Vec<u8>,
    /// For each value of the sample that holds the alpha, its alpha from 0 to 255.
    alphas: Vec<u8>,
    /// The samples are their own intensities.
    is_plain: bool,
    unpacked: Vec<u16>,
    luma: Vec<u8>,
    transparency: Vec<u8>,
}

impl Converter {
    pub fn new(layout: Layout, width: usize) -> Self {
        let maximum = usize::from(layout.maximum);
        let scaled = |value: usize| ((value.min(maximum) * 255 + maximum / 2) / maximum) as u8;
        let values = 0..1usize << layout.bits;
        let intensities: Vec<u8> = match &layout.colour {
            Colour::Palette(lumas) => values.clone().map(|index| lumas.get(index).copied().unwrap_or(0)).collect(),
            _ => values.clone().map(|value| if layout.inverted { !scaled(value) } else { scaled(value) }).collect(),
        };
        let alphas = match &layout.alpha {
            Alpha::Opaque => Vec::new(),
            Alpha::Table(alphas) => values.map(|index| alphas.get(index).copied().unwrap_or(255)).collect(),
            Alpha::Straight(_) | Alpha::Premultiplied(_) => values.map(scaled).collect(),
        };
        let is_plain = intensities.iter().copied().eq(0..=255);
        let (luma, transparency) = (vec![0; width], vec![0; width]);
        Self { layout, intensities, alphas, is_plain, unpacked: Vec::new(), luma, transparency }
    }

    /// For one bit a pixel, the lumas over white and the alphas of 0 and of 1.
    pub fn bit_levels(&self) -> Option<([u8; 2], [u8; 2])> {
        (self.layout.bits * self.layout.channels == 1).then(|| {
            let alphas = [0, 1].map(|bit| self.alphas.get(bit).copied().unwrap_or(255));
            ([0, 1].map(|bit| !multiply(!self.intensities[bit], alphas[bit])), alphas)
        })
    }

    /// A row's luma over white, and 255 less its alpha.
    pub fn convert<'a>(&'a mut self, row: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        let Layout { bits, channels, .. } = self.layout;
        let count = self.luma.len() * channels;
        if self.is_plain && channels == 1 && !self.layout.has_alpha() {
            return (&row[..count], &self.transparency);
        }
        if self.is_plain && channels == 3 && matches!(self.layout.colour, Colour::Rgb) {
            let pixels = row.as_chunks().0;
            self.luma.iter_mut().zip(pixels).for_each(|(out, &[red, green, blue])| *out = luma(red, green, blue));
        } else if bits == 8 {
            self.convert_samples(&row[..count]);
        } else {
            let mut unpacked = std::mem::take(&mut self.unpacked);
            unpacked.clear();
            match bits {
                16 => unpacked.extend(row[..2 * count].as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair))),
                _ => unpacked.extend((0..count).map(|index| sample(row, bits, index))),
            }
            self.convert_samples(&unpacked);
            self.unpacked = unpacked;
        }
        (&self.luma, &self.transparency)
    }

    fn convert_samples<T: Copy + Into<usize>>(&mut self, samples: &[T]) {
        let level = |sample: T| self.intensities[sample.into()];
        let pixels = samples.chunks_exact(self.layout.channels);
        let row = self.luma.iter_mut().zip(pixels.clone());
        match self.layout.colour {
            Colour::Grey | Colour::Palette(_) => row.for_each(|(out, pixel)| *out = level(pixel[0])),
            Colour::Rgb => row.for_each(|(out, pixel)| *out = luma(level(pixel[0]), level(pixel[1]), level(pixel[2]))),
            Colour::Cmyk => row.for_each(|(out, pixel)| *out = cmyk_luma([0, 1, 2, 3].map(|ink| level(pixel[ink])))),
        }
        let (channel, premultiplied) = match self.layout.alpha {
            Alpha::Opaque => return,
            Alpha::Table(_) => (0, false),
            Alpha::Straight(channel) => (channel, false),
            Alpha::Premultiplied(channel) => (channel, true),
        };
        // Where samples measure ink, multiplying them by the alpha has already laid them over white.
        let measures_ink = self.layout.inverted != matches!(self.layout.colour, Colour::Cmyk);
        for ((luma, transparency), pixel) in self.luma.iter_mut().zip(&mut self.transparency).zip(pixels) {
            let alpha = self.alphas[pixel[channel].into()];
            *transparency = !alpha;
            if !premultiplied {
                *luma = !multiply(!*luma, alpha);
            } else if !measures_ink {
                *luma = luma.saturating_add(!alpha);
            }
        }
    }
}
