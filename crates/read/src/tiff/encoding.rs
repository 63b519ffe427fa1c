//! How a TIFF stores its samples, and how they become a plain [`Layout`].

use inkcurve_core::memory::zeroed;
use inkcurve_core::read_error::{Result, damaged, unsupported};
use inkcurve_core::samples::{Alpha, Colour, Layout, NEUTRAL, set_sample};

use super::codec::Codec;
use crate::compression::add_differences;
use crate::depth::{Kind, Number};
use crate::directory::{Directory, Tag};

/// Samples in a pixel; real files have at most a few spot colours beside CMYK and alpha.
const MOST_CHANNELS: u64 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Predictor {
    None,
    Differences,
    FloatDifferences,
}

pub(super) struct Encoding {
    /// The rows once they are restored and their planes interleaved, but for samples of more than 16 bits.
    pub layout: Layout,
    /// 1, or the number of channels if each is stored apart.
    pub planes: usize,
    /// The pixels across and down that share their chroma, in YCbCr that is subsampled but not JPEG.
    pub subsampling: Option<(usize, usize)>,
    pub number: Number,
    /// The value that marks a pixel as missing.
    pub no_data: Option<f64>,
    predictor: Predictor,
    is_little_endian: bool,
}

impl Encoding {
    pub fn read(directory: &Directory, codec: &Codec) -> Result<Self> {
        let channels = directory.number(Tag::SamplesPerPixel)?.unwrap_or(1);
        if !(1..=MOST_CHANNELS).contains(&channels) {
            return Err(unsupported(format!("TIFF with {channels} samples a pixel")));
        }
        let channels = channels as usize;
        let depths = directory.numbers(Tag::BitsPerSample, channels)?;
        let stored_bits = depths.first().map_or(1, |&bits| bits as usize);
        let kind = match directory.number(Tag::SampleFormat)? {
            None | Some(1 | 4) => Kind::Unsigned,
            Some(2) if stored_bits.is_multiple_of(8) => Kind::Signed,
            Some(3) if matches!(stored_bits, 16 | 32 | 64) => Kind::Float,
            Some(other) => return Err(unsupported(format!("TIFF sample format {other}"))),
        };
        if !matches!(stored_bits, 1..=16 | 24 | 32 | 64) || depths.iter().any(|&bits| bits != depths[0]) {
            return Err(unsupported(format!("TIFF with {depths:?} bits a sample")));
        }
        if codec.is_fax() && stored_bits * channels != 1 {
            return Err(damaged("fax coding is used for more than one bit a pixel"));
        }
        if codec.is_jpeg() && stored_bits != 8 {
            return Err(unsupported(format!("JPEG with {stored_bits} bits a sample")));
        }
        let predictor = match directory.number(Tag::Predictor)?.filter(|_| codec.takes_predictor()) {
            None | Some(0 | 1) => Predictor::None,
            Some(2) => Predictor::Differences,
            Some(3) if kind == Kind::Float => Predictor::FloatDifferences,
            Some(other) => return Err(unsupported(format!("TIFF predictor {other}"))),
        };
        let is_planar = directory.number(Tag::PlanarConfiguration)? == Some(2);
        let default = if channels >= 3 { 2 } else { u64::from(stored_bits > 1) };
        let photometric = directory.number(Tag::PhotometricInterpretation)?.unwrap_or(default);
        let mut encoding = Self {
            layout: layout(directory, photometric, stored_bits.min(16), channels)?,
            planes: if is_planar { channels } else { 1 },
            subsampling: None,
            // An index has no sign.
            number: Number { kind: if photometric == 3 { Kind::Unsigned } else { kind }, bits: stored_bits },
            // GDAL writes the number as text.
            no_data: directory.text(Tag::GdalNoData).ok().and_then(|text| text.parse().ok()),
            predictor,
            is_little_endian: directory.dialect.is_little_endian,
        };
        if photometric == 6 && channels == 3 {
            encoding.read_subsampling(directory, codec)?;
        }
        Ok(encoding)
    }

    fn read_subsampling(&mut self, directory: &Directory, codec: &Codec) -> Result<()> {
        match directory.numbers(Tag::YCbCrSubSampling, 2)?[..] {
            [1, 1] => {}
            // Chroma in smaller planes of its own is passed over.
            _ if self.planes > 1 => (self.planes, self.layout.channels, self.layout.colour) = (1, 1, Colour::Grey),
            _ if codec.is_jpeg() => {}
            [] if self.number.bits == 8 => self.subsampling = Some((2, 2)),
            [x @ 1..=4, y @ 1..=4] if self.number.bits == 8 => self.subsampling = Some((x as usize, y as usize)),
            _ => return Err(unsupported("this subsampling of YCbCr in TIFF")),
        }
        Ok(())
    }

    /// Samples that a pixel has in one chunk.
    pub fn chunk_channels(&self) -> usize {
        self.layout.channels / self.planes
    }

    /// Subsampled chroma is not counted.
    pub fn stored_row_bytes(&self, width: usize) -> usize {
        let channels = if self.subsampling.is_some() { 1 } else { self.chunk_channels() };
        (width * channels * self.number.bits).div_ceil(8)
    }

    /// Turns a stored row into big-endian samples.
    pub fn restore(&self, row: &mut [u8]) {
        let length = if self.number.bits.is_multiple_of(8) { self.number.bits / 8 } else { 1 };
        if self.predictor == Predictor::FloatDifferences {
            // The bytes are sorted by significance, then differenced.
            add_differences(row, 8, self.chunk_channels());
            let (sorted, count) = (row.to_vec(), row.len() / length);
            row.iter_mut()
                .enumerate()
                .for_each(|(index, byte)| *byte = sorted[index % length * count + index / length]);
        } else if self.is_little_endian && length > 1 {
            row.chunks_exact_mut(length).for_each(<[u8]>::reverse);
        }
        if self.predictor == Predictor::Differences {
            add_differences(row, self.number.bits, self.chunk_channels());
        }
    }

    /// A restored row of a chunk that the file leaves out: the value for missing data throughout, or else 0.
    pub fn sparse_row(&self, width: usize) -> Result<Vec<u8>> {
        let (bits, channels) = (self.number.bits, self.chunk_channels());
        let mut row = zeroed((width * channels * bits).div_ceil(8))?;
        let is_ycbcr = matches!(self.layout.colour, Colour::YCbCr) && bits == 8;
        let fill = self.number.encode(self.no_data.unwrap_or(0.0));
        for index in 0..width * channels {
            match bits {
                _ if is_ycbcr && matches!(index % channels, 1 | 2) => row[index] = NEUTRAL,
                ..=16 => set_sample(&mut row, bits, index, fill as u16),
                _ => row[index * bits / 8..][..bits / 8].copy_from_slice(&fill.to_be_bytes()[8 - bits / 8..]),
            }
        }
        Ok(row)
    }
}

fn layout(directory: &Directory, photometric: u64, bits: usize, channels: usize) -> Result<Layout> {
    // With the number of channels that hold the colour. L*a*b* begins with its lightness.
    let (colour, colour_channels) = match photometric {
        0 | 1 | 4 => (Colour::Grey, 1),
        2 | 5 | 6 | 8 | 9 if channels < 3 => (Colour::Grey, 1),
        2 => (Colour::Rgb, 3),
        3 => (Colour::Palette(palette(directory, bits)?), 1),
        5 if channels == 3 => (Colour::Rgb, 3),
        5 => (Colour::Cmyk, 4),
        6 => (Colour::YCbCr, 3),
        8 | 9 => (Colour::Grey, 3),
        other => return Err(unsupported(format!("TIFF photometric interpretation {other}"))),
    };
    let inverted = matches!(photometric, 0 | 4) || photometric == 5 && channels < 4;
    let extras = directory.numbers(Tag::ExtraSamples, channels - colour_channels)?;
    let alpha = match extras.iter().position(|extra| matches!(extra, 1 | 2)) {
        Some(index) if extras[index] == 1 => Alpha::Premultiplied(colour_channels + index),
        Some(index) => Alpha::Straight(colour_channels + index),
        // Old writers leave the tag out of RGBA.
        None if extras.is_empty() && photometric == 2 && channels == 4 => Alpha::Straight(3),
        None => Alpha::Opaque,
    };
    Ok(Layout { channels, inverted, alpha, ..Layout::new(colour, bits) })
}

fn palette(directory: &Directory, bits: usize) -> Result<Vec<[u8; 3]>> {
    let map = directory.numbers(Tag::ColorMap, 3 << 16)?;
    let count = map.len() / 3;
    if count < 1 << bits {
        return Err(damaged("the palette is missing or too short"));
    }
    // Old writers store 8 bits in place of 16.
    let shift = if map.iter().all(|&value| value < 256) { 0 } else { 8 };
    let level = |index: usize| (map[index] >> shift) as u8;
    Ok((0..count).map(|index| [index, count + index, 2 * count + index].map(level)).collect())
}
