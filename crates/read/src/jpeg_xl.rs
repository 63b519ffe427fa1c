//! JPEG XL. Of an animation, the first frame.

use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, cut_off, damaged, unsupported};
use inkcurve_core::samples::{Alpha, Canvas, Colour, Layout};
use jxl_oxide::{
    AuxBoxData, EnumColourEncoding, ExtraChannelType, InitializeResult, JxlImage, PixelFormat, RenderingIntent,
};

use crate::directory::Exif;
use crate::limits::Limits;
use crate::resolution;
use crate::source::Source;

/// Orientations from this one on exchange rows and columns, as in Exif.
const FIRST_TRANSPOSED: u32 = 5;

pub(crate) fn decode(source: &Source, limits: &Limits) -> Result<Raster> {
    let mut image = load(&source.all()?)?;
    let (width, height) = limits.check_size(image.width(), image.height())?;
    // A layer may be larger than the image that shows it.
    for frame in (0..image.num_loaded_frames()).filter_map(|index| image.frame(index)) {
        limits.check_size(frame.header().width, frame.header().height)?;
    }
    // Lossy files store XYB, which has no samples to keep. In linear light or HDR their greys would be too dark.
    if image.image_header().metadata.xyb_encoded {
        let is_grey = image.image_header().metadata.grayscale();
        let encoding = if is_grey { EnumColourEncoding::gray_srgb } else { EnumColourEncoding::srgb };
        image.request_color_encoding(encoding(RenderingIntent::Relative));
    }
    let layout = layout(&image)?;
    let render = image.render_frame(0).map_err(damaged)?;
    // The stream is upright.
    let mut stream = render.stream();
    if stream.channels() as usize != layout.channels {
        return Err(damaged("the image has other channels than its header states"));
    }
    let mut row = vec![0; layout.row_bytes(width)];
    let mut deep_row = (layout.bits == 16).then(|| vec![0u16; row.len() / 2]);
    let mut canvas = Canvas::new(layout, width, height)?;
    for _ in 0..height {
        if let Some(samples) = &mut deep_row {
            stream.write_to_buffer(samples);
            row.as_chunks_mut().0.iter_mut().zip(samples).for_each(|(bytes, sample)| *bytes = sample.to_be_bytes());
        } else {
            stream.write_to_buffer(&mut row);
        }
        canvas.push(&row)?;
    }
    Ok(exif(&image).apply(canvas.finish()?, None))
}

/// Parses the headers, and decodes no pixel. The decoder's own reader would miss Exif data that follows the image.
fn load(file: &[u8]) -> Result<JxlImage> {
    let mut decoder = JxlImage::builder().build_uninit();
    decoder.feed_bytes(file).map_err(damaged)?;
    match decoder.try_init().map_err(damaged)? {
        InitializeResult::Initialized(mut image) if image.is_loading_done() => {
            // This completes only the metadata, and damaged metadata counts as none.
            image.finalize().ok();
            Ok(image)
        }
        _ => Err(cut_off()),
    }
}

fn layout(image: &JxlImage) -> Result<Layout> {
    let metadata = &image.image_header().metadata;
    let colour = match image.pixel_format() {
        PixelFormat::Cmyk | PixelFormat::Cmyka => Colour::Cmyk,
        _ if metadata.ec_info.iter().any(|channel| matches!(channel.ty, ExtraChannelType::Black)) => {
            return Err(unsupported("JPEG XL with a black channel that is not plain CMYK"));
        }
        PixelFormat::Gray | PixelFormat::Graya => Colour::Grey,
        PixelFormat::Rgb | PixelFormat::Rgba => Colour::Rgb,
    };
    let alpha = match metadata.ec_info.iter().find_map(|channel| channel.alpha_associated()) {
        None => Alpha::Opaque,
        Some(false) => Alpha::Straight(colour.channels()),
        Some(true) => Alpha::Premultiplied(colour.channels()),
    };
    // In CMYK, 0 is full ink.
    let inverted = matches!(colour, Colour::Cmyk);
    let bits = if metadata.bit_depth.bits_per_sample() > 8 { 16 } else { 8 };
    Ok(Layout { inverted, ..Layout::new(colour, bits).with_alpha(alpha) })
}

/// The header's orientation overrides that in the Exif data, and the decoder has applied it.
fn exif(image: &JxlImage) -> Exif {
    let mut exif = match image.aux_boxes().first_exif() {
        Ok(AuxBoxData::Data(exif)) => {
            Exif::parse(exif.payload().get(exif.tiff_header_offset() as usize..).unwrap_or_default())
        }
        Ok(_) => Exif::default(),
        Err(_) => Exif { is_damaged: true, ..Exif::default() },
    };
    if image.image_header().metadata.orientation >= FIRST_TRANSPOSED {
        exif.resolution = exif.resolution.and_then(resolution::transposed);
    }
    Exif { orientation: Default::default(), ..exif }
}
