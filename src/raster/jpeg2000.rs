//! JPEG 2000, as a file of its own and inside PDF.

use hayro_jpeg2000::{DecodeSettings, DecoderContext, Image};

use super::limits::{reserve, zeroed};
use super::samples::{Alpha, Colour, Layout, Samples};
use super::{Limits, Page, ReadError, Resolution, Result, Source};

/// Pixels that one byte is trusted to stand for. The coding has no such bound, but a scan takes a byte for a few hundred.
const EXPANSION: u64 = 1 << 16;

pub(super) fn decode(source: &Source, limits: &Limits) -> Result<Page> {
    let data = source.all()?;
    let (samples, layout) = samples(&data, true, limits)?;
    Ok(samples.page(layout)?.at(resolution(&data)))
}

/// The samples, and what the stream itself says that they mean.
pub(super) fn samples(data: &[u8], resolve_palette_indices: bool, limits: &Limits) -> Result<(Samples, Layout)> {
    let settings = DecodeSettings { strict: true, resolve_palette_indices, ..DecodeSettings::default() };
    let image = Image::new(data, &settings).map_err(ReadError::damaged)?;
    let (width, height) = limits.check_size(image.width(), image.height())?;
    let colours = usize::from(image.color_space().num_channels());
    if !(1..=4).contains(&colours) {
        return Err(ReadError::unsupported(format!("JPEG 2000 with {colours} colours")));
    }
    if width as u64 * height as u64 > data.len() as u64 * EXPANSION {
        return Err(ReadError::overpromised(width, height));
    }
    // The decoder would abort where its samples do not fit.
    drop(reserve::<f32>(width * height * colours)?);
    let mut context = DecoderContext::default();
    let decoded = image.decode(&mut context).map_err(ReadError::damaged)?;
    let channels = decoded.components().len();
    let mut data = zeroed(width * height * channels)?;
    decoded.store_u8_into(&mut data).map_err(|_| ReadError::cut_off())?;
    let alpha = if image.has_alpha() { Alpha::Straight(colours) } else { Alpha::Opaque };
    Ok((Samples { width, height, channels, data }, Layout::new(Colour::with_channels(colours), 8).with_alpha(alpha)))
}

/// The resolution of the capture, or else that for display.
fn resolution(file: &[u8]) -> Option<Resolution> {
    let boxes = find_box(find_box(file, b"jp2h")?, b"res ")?;
    let fields: &[u8; 10] = find_box(boxes, b"resc").or_else(|| find_box(boxes, b"resd"))?.first_chunk()?;
    let number = |index: usize| f64::from(u16::from_be_bytes([fields[2 * index], fields[2 * index + 1]]));
    let [y, x] =
        [0, 1].map(|axis| number(2 * axis) / number(2 * axis + 1) * 10f64.powi((fields[8 + axis] as i8).into()));
    Resolution::per_metre(x.round() as u32, y.round() as u32)
}

fn find_box<'data>(mut boxes: &'data [u8], name: &[u8; 4]) -> Option<&'data [u8]> {
    loop {
        let (whole, rest) = boxes.split_at_checked(u32::from_be_bytes(*boxes.first_chunk()?) as usize)?;
        if whole.get(4..8)? == name {
            return Some(&whole[8..]);
        }
        boxes = rest;
    }
}
