//! JPEG 2000, as a file of its own and inside PDF.

mod boxes;

use hayro_jpeg2000::{DecodeSettings, DecodedImage, DecoderContext, Image};
use inkcurve_core::memory::{reserve, zeroed};
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, cut_off, damaged, overpromised, unsupported};
use inkcurve_core::samples::{Alpha, Colour, Layout};

use crate::decoded::Samples;
use crate::depth;
use crate::limits::Limits;
use crate::reading::Reading;
use crate::source::Source;

/// Pixels that one byte is trusted to stand for. The coding has no such bound, but a scan takes a byte for a few
/// hundred.
const EXPANSION: u64 = 1 << 16;

pub(crate) fn decode(source: &Source, limits: &Limits) -> Result<Raster> {
    let data = source.all()?;
    let mut page = decode_with(&data, true, limits, |decoded, layout, width, height| {
        let (components, bits) = (decoded.components(), decoded.components()[0].bit_depth());
        if !(9..=16).contains(&bits)
            || components.len() < layout.channels
            || components.iter().any(|other| other.bit_depth() != bits)
        {
            return bytes(decoded, width, height)?.page(layout);
        }
        let layout = Layout { bits: 16, maximum: u16::MAX >> (16 - bits), ..layout };
        let (channels, mut row) = (layout.channels, vec![[0; 2]; width * layout.channels]);
        depth::Image::new(layout, width, height).page(Reading::Tones, |sink| {
            for y in 0..height {
                for (channel, component) in components[..channels].iter().enumerate() {
                    let samples = component.samples().get(y * width..(y + 1) * width).ok_or_else(cut_off)?;
                    let places = row[channel..].iter_mut().step_by(channels);
                    places.zip(samples).for_each(|(out, sample)| *out = ((sample + 0.5) as u16).to_be_bytes());
                }
                sink(row.as_flattened())?;
            }
            Ok(())
        })
    })?;
    page.georeference = boxes::georeference(&data, &mut page.warnings);
    Ok(page.at(boxes::resolution(&data)))
}

/// The samples, and what the stream itself says that they mean.
#[cfg(feature = "pdf")]
pub(crate) fn samples(data: &[u8], resolve_palette_indices: bool, limits: &Limits) -> Result<(Samples, Layout)> {
    decode_with(data, resolve_palette_indices, limits, |decoded, layout, width, height| {
        Ok((bytes(decoded, width, height)?, layout))
    })
}

/// Hands the components to `finish`, with their meaning, width and height.
fn decode_with<T>(
    data: &[u8],
    resolve_palette_indices: bool,
    limits: &Limits,
    finish: impl FnOnce(&DecodedImage, Layout, usize, usize) -> Result<T>,
) -> Result<T> {
    let settings = DecodeSettings { strict: true, resolve_palette_indices, ..DecodeSettings::default() };
    let image = Image::new(data, &settings).map_err(damaged)?;
    let (width, height) = limits.check_size(image.width(), image.height())?;
    let colours = usize::from(image.color_space().num_channels());
    if !(1..=4).contains(&colours) {
        return Err(unsupported(format!("JPEG 2000 with {colours} colours")));
    }
    if width as u64 * height as u64 > data.len() as u64 * EXPANSION {
        return Err(overpromised(width, height));
    }
    // The decoder would abort where its samples do not fit.
    drop(reserve::<f32>(width * height * colours)?);
    let mut context = DecoderContext::default();
    let decoded = image.decode(&mut context).map_err(damaged)?;
    let alpha = if image.has_alpha() { Alpha::Straight(colours) } else { Alpha::Opaque };
    finish(&decoded, Layout::new(Colour::with_channels(colours), 8).with_alpha(alpha), width, height)
}

fn bytes(decoded: &DecodedImage, width: usize, height: usize) -> Result<Samples> {
    let channels = decoded.components().len();
    let mut data = zeroed(width * height * channels)?;
    decoded.store_u8_into(&mut data).map_err(|_| cut_off())?;
    Ok(Samples { width, height, channels, data })
}
