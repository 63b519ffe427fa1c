//! BMP. Plain rows of palette indices are read one at a time, so that a 1-bit page stays packed.

use std::io::Read;

use image::ImageDecoder;
use image::codecs::bmp::BmpDecoder;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, cut_off, overpromised, unsupported};
use inkcurve_core::samples::{Colour, Layout};
use inkcurve_core::{ReadError, Resolution};

use crate::bits::little_endian;
use crate::decoded::{Samples, from_image};
use crate::depth::Image;
use crate::limits::Limits;
use crate::orientation::Orientation;
use crate::reading::Reading;
use crate::resolution;
use crate::source::Source;

/// Pixels that one byte of run-length coding can stand for. Skipping stands for more, but no scan skips so much.
const RUN_LENGTH_EXPANSION: u64 = 128;
/// Pixels in an image that may consist of skips alone.
const LARGEST_SKIPPED: u64 = 1 << 24;

struct Header {
    width: u32,
    height: u32,
    is_top_down: bool,
    bits: usize,
    is_run_length: bool,
    pixels_offset: u64,
    resolution: Option<Resolution>,
}

pub(crate) fn decode(source: &Source, limits: &Limits, reading: Reading) -> Result<Raster> {
    let header = Header::read(source)?;
    let (width, height) = limits.check_size(header.width, header.height)?;
    let (row_bytes, stride) = ((width * header.bits).div_ceil(8), (width * header.bits).div_ceil(32) * 4);
    let least_length = match header.is_run_length {
        true => (width as u64 * height as u64).saturating_sub(LARGEST_SKIPPED) / RUN_LENGTH_EXPANSION,
        false => stride as u64 * (height as u64 - 1) + row_bytes as u64,
    };
    if !source.holds(header.pixels_offset, least_length) {
        return Err(overpromised(width, height));
    }
    let decoder = BmpDecoder::new(source.reader(0, source.len())).map_err(from_image)?;
    let page = match decoder.get_palette().filter(|_| !header.is_run_length && (1..=8).contains(&header.bits)) {
        Some(palette) => {
            let image = Image::new(Layout::new(Colour::Palette(palette.to_vec()), header.bits), width, height);
            let page = image.page(reading, |sink| {
                let (mut reader, mut row) = (source.reader(header.pixels_offset, u64::MAX), vec![0; row_bytes]);
                (0..height).try_for_each(|_| {
                    reader.read_exact(&mut row)?;
                    reader.seek_relative((stride - row_bytes) as i64)?;
                    sink(&row)
                })
            })?;
            Orientation { mirror_y: !header.is_top_down, ..Orientation::default() }.apply(page)
        }
        None if header.is_run_length && reading == Reading::Labels => decode_indices(source, &header)?,
        None => decode_colours(decoder, reading)?,
    };
    Ok(page.at(header.resolution))
}

fn decode_colours(decoder: impl ImageDecoder, reading: Reading) -> Result<Raster> {
    let samples = Samples::decode(decoder)?;
    // Many programs declare an alpha channel and leave it zero.
    let has_alpha = samples.channels == 4 && samples.data.iter().skip(3).step_by(4).any(|&alpha| alpha != 0);
    let layout = if has_alpha { Layout::rgba() } else { Layout::new(Colour::Rgb, 8) };
    samples.read(layout, reading)
}

/// The decoder gives run-length coding only as colours, so it gets a palette in which each index is its own grey.
fn decode_indices(source: &Source, header: &Header) -> Result<Raster> {
    let mut file = source.all()?.into_owned();
    let palette = 14 + little_endian(&file[14..18]) as usize..header.pixels_offset as usize;
    let entries = file.get_mut(palette).ok_or_else(cut_off)?.as_chunks_mut().0;
    entries.iter_mut().zip(0..=u8::MAX).for_each(|(entry, index)| *entry = [index, index, index, 0]);
    let decoder = BmpDecoder::new(std::io::Cursor::new(file)).map_err(from_image)?;
    Samples::decode(decoder)?.read(Layout::new(Colour::Grey, 8), Reading::Labels)
}

impl Header {
    fn read(source: &Source) -> Result<Self> {
        /// Bytes in the header of OS/2, whose sizes have 16 bits.
        const CORE_LENGTH: u32 = 12;
        let head = source.bytes(0, source.len().min(46))?;
        let field = |offset: usize, length: usize| {
            let bytes = head.get(offset..offset + length).ok_or_else(cut_off)?;
            Ok::<_, ReadError>(little_endian(bytes) as u32)
        };
        let (width, height, bits, compression, resolution) = match field(14, 4)? {
            CORE_LENGTH => (field(18, 2)?, field(20, 2)? as i32, field(24, 2)?, 0, None),
            _ => {
                let resolution = resolution::per_metre(field(38, 4)?, field(42, 4)?);
                (field(18, 4)?, field(22, 4)? as i32, field(28, 2)?, field(30, 4)?, resolution)
            }
        };
        if matches!(compression, 4 | 5) {
            return Err(unsupported("BMP that wraps a JPEG or PNG"));
        }
        Ok(Self {
            width,
            height: height.unsigned_abs(),
            is_top_down: height < 0,
            bits: bits as usize,
            is_run_length: matches!(compression, 1 | 2),
            pixels_offset: field(10, 4)?.into(),
            resolution,
        })
    }
}
