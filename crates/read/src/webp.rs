//! WebP. Of an animation, the first frame.

use image::ImageDecoder;
use image::codecs::webp::WebPDecoder;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, cut_off};
use inkcurve_core::samples::{Colour, Layout};

use crate::bits::little_endian;
use crate::decoded::{Samples, from_image};
use crate::directory::Exif;
use crate::limits::Limits;
use crate::reading::Reading;
use crate::source::Source;

pub(crate) fn decode(source: &Source, limits: &Limits, reading: Reading) -> Result<Raster> {
    // The lossy coding cannot tell where it should end, but the container can.
    let length = little_endian(&source.bytes(4, 4)?);
    if !source.holds(8, length) {
        return Err(cut_off());
    }
    if reading == Reading::Labels && is_lossy(source) {
        reading.refuse_labels("lossy WebP")?;
    }
    let mut decoder = WebPDecoder::new(source.reader(0, source.len())).map_err(from_image)?;
    let (width, height) = decoder.dimensions();
    limits.check_size(width, height)?;
    let exif = decoder.exif_metadata().map(|bytes| Exif::parse(&bytes.unwrap_or_default()));
    let exif = exif.unwrap_or(Exif { is_damaged: true, ..Exif::default() });
    let samples = Samples::decode(decoder)?;
    let layout = if samples.channels == 4 { Layout::rgba() } else { Layout::new(Colour::Rgb, 8) };
    Ok(exif.apply(samples.read(layout, reading)?, None))
}

/// Whether the first image among the file's chunks has the lossy coding.
fn is_lossy(source: &Source) -> bool {
    let mut offset = 12;
    while let Ok(head) = source.bytes(offset, 8) {
        offset += 8 + match &head[..4] {
            b"VP8 " => return true,
            b"VP8L" => return false,
            // A frame's own chunks follow its place and its time.
            b"ANMF" => 16,
            _ => little_endian(&head[4..]).next_multiple_of(2),
        };
    }
    false
}
