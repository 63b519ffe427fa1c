//! PNG, a row at a time.

use std::io::{BufRead, Seek};

use inkcurve_core::ReadError;
use inkcurve_core::memory::zeroed;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, cut_off, damaged, overpromised};
use inkcurve_core::samples::{Alpha, Colour, Layout};
use png::{ColorType, DecodingError, Info, InterlaceInfo, Transformations, Unit};

use crate::bits::big_endian;
use crate::compression::DEFLATE_EXPANSION;
use crate::depth::Image;
use crate::directory::Exif;
use crate::limits::Limits;
use crate::reading::Reading;
use crate::resolution;
use crate::source::Source;

pub(crate) fn decode(source: &Source, limits: &Limits, reading: Reading) -> Result<Raster> {
    let mut reader = open(source, limits)?;
    let (width, height) = (reader.info().width as usize, reader.info().height as usize);
    let image = Image::new(layout(reader.info(), reader.output_color_type().0)?, width, height);
    let stride = image.layout.row_bytes(width);
    let page = if reader.info().interlaced {
        let pixel_bits = (image.layout.bits * image.layout.channels) as u8;
        let mut samples = zeroed(stride.saturating_mul(height))?;
        while let Some(row) = reader.next_interlaced_row().map_err(error)? {
            if let InterlaceInfo::Adam7(place) = row.interlace() {
                png::expand_interlaced_row(&mut samples, stride, row.data(), place, pixel_bits);
            }
        }
        image.page(reading, |sink| samples.chunks_exact(stride).try_for_each(sink))?
    } else {
        let mut is_spent = false;
        image.page(reading, |sink| {
            if std::mem::replace(&mut is_spent, true) {
                reader = open(source, limits)?;
            }
            while let Some(row) = reader.next_row().map_err(error)? {
                sink(row.data().get(..stride).ok_or_else(cut_off)?)?;
            }
            Ok(())
        })?
    };
    // The pixels are whole and checked by now. What follows them can only add Exif data.
    reader.finish().ok();
    let info = reader.info();
    let mut exif = info.exif_metadata.as_deref().map(Exif::parse).unwrap_or_default();
    exif.is_damaged |= has_lost_chunk(source, info);
    let density = info.pixel_dims.filter(|density| density.unit == Unit::Meter);
    let resolution = density.and_then(|density| resolution::per_metre(density.xppu, density.yppu));
    Ok(exif.apply(page, resolution))
}

/// Whether the file has a chunk that would change the page, and that the decoder has dropped as damaged or misplaced.
fn has_lost_chunk(source: &Source, info: &Info) -> bool {
    /// Bytes: the file's signature, and a chunk's length and name, and its checksum.
    const SIGNATURE: u64 = 8;
    const HEAD: u64 = 8;
    const CHECKSUM: u64 = 4;
    let mut offset = SIGNATURE;
    while let Ok(head) = source.bytes(offset, HEAD) {
        match &head[4..] {
            b"pHYs" if info.pixel_dims.is_none() => return true,
            b"eXIf" if info.exif_metadata.is_none() => return true,
            b"tRNS" if info.trns.is_none() && info.color_type.samples() % 2 == 1 => return true,
            b"IEND" => break,
            _ => offset += HEAD + big_endian(&head[..4]) + CHECKSUM,
        }
    }
    false
}

fn open(source: &Source, limits: &Limits) -> Result<png::Reader<impl BufRead + Seek>> {
    let mut decoder = png::Decoder::new(source.reader(0, source.len()));
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(error)?;
    let (width, height) = limits.check_size(header.width, header.height)?;
    if (width * header.bits_per_pixel()) as u64 * height as u64 / 8 > source.len() * DEFLATE_EXPANSION {
        return Err(overpromised(width, height));
    }
    if header.color_type == ColorType::Rgb {
        // Turns a transparent colour into alpha.
        decoder.set_transformations(Transformations::EXPAND);
    }
    decoder.read_info().map_err(error)
}

fn layout(info: &Info, colour_type: ColorType) -> Result<Layout> {
    let bits = info.bit_depth as usize;
    let transparency = info.trns.as_deref();
    Ok(match colour_type {
        ColorType::Grayscale => Layout::new(Colour::Grey, bits).with_alpha(transparency.map_or(Alpha::Opaque, |key| {
            let key = key.iter().take(2).fold(0, |key, &byte| key << 8 | usize::from(byte));
            Alpha::Table((0..=key).map(|value| if value == key { 0 } else { 255 }).collect())
        })),
        ColorType::Indexed => {
            let palette = info.palette.as_deref().ok_or_else(|| damaged("the palette is missing"))?;
            let alpha = transparency.map_or(Alpha::Opaque, |alphas| Alpha::Table(alphas.to_vec()));
            Layout::new(Colour::Palette(palette.as_chunks().0.to_vec()), bits).with_alpha(alpha)
        }
        ColorType::GrayscaleAlpha => Layout::new(Colour::Grey, bits).with_alpha(Alpha::Straight(1)),
        ColorType::Rgb => Layout::new(Colour::Rgb, bits),
        ColorType::Rgba => Layout::new(Colour::Rgb, bits).with_alpha(Alpha::Straight(3)),
    })
}

fn error(error: DecodingError) -> ReadError {
    match error {
        DecodingError::IoError(error) => error.into(),
        other => damaged(other),
    }
}
