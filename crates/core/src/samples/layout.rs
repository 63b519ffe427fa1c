//! What a file's samples mean.

/// The meaning of a pixel's first channels.
#[derive(Clone, Debug)]
pub enum Colour {
    Grey,
    /// The red, green and blue of each index. An index past the end is black.
    Palette(Vec<[u8; 3]>),
    Rgb,
    YCbCr,
    Cmyk,
}

#[derive(Clone, Debug)]
pub enum Alpha {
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
pub struct Layout {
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
}

/// The luma of ITU-R BT.601, as in JPEG. The weights sum to 65,536, so grey keeps its level.
#[inline]
pub fn luma(red: u8, green: u8, blue: u8) -> u8 {
    ((19_595 * u32::from(red) + 38_470 * u32::from(green) + 7_471 * u32::from(blue) + 32_768) >> 16) as u8
}

pub(super) fn cmyk_luma([cyan, magenta, yellow, black]: [u8; 4]) -> u8 {
    multiply(luma(!cyan, !magenta, !yellow), !black)
}

/// The product of two fractions of 255.
#[inline]
pub fn multiply(a: u8, b: u8) -> u8 {
    ((u16::from(a) * u16::from(b) + 127) / 255) as u8
}

/// Sample number `index` of a row.
#[inline]
pub fn sample(row: &[u8], bits: usize, index: usize) -> u16 {
    let start = index * bits;
    let byte = |step: usize| u32::from(row.get(start / 8 + step).copied().unwrap_or(0));
    ((byte(0) << 24 | byte(1) << 16 | byte(2) << 8) << (start % 8) >> (32 - bits)) as u16
}

/// Overwrites sample number `index` of a row.
#[inline]
pub fn set_sample(row: &mut [u8], bits: usize, index: usize, value: u16) {
    let start = index * bits;
    let shift = 32 - bits - start % 8;
    let (mask, value) = (((1u32 << bits) - 1) << shift, u32::from(value) << shift);
    for ((byte, mask), value) in row[start / 8..].iter_mut().zip(mask.to_be_bytes()).zip(value.to_be_bytes()) {
        *byte = *byte & !mask | value & mask;
    }
}
