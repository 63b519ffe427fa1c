//! Pictures as PNG in Base64, which is how SVG and JSON hold them.

use std::io::{self, Cursor};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use inkcurve_core::Picture;
use inkcurve_core::drawing::{Depth, PictureParts};
use inkcurve_core::parts::Parts;
use png::{BitDepth, ColorType};

use crate::Colour;

const DEPTHS: [(Depth, ColorType, BitDepth); 3] = [
    (Depth::Stencil, ColorType::Indexed, BitDepth::One),
    (Depth::Grey, ColorType::Grayscale, BitDepth::Eight),
    (Depth::Rgb, ColorType::Rgb, BitDepth::Eight),
];
/// Deflate packs no more bytes than this into one.
const GREATEST_COMPRESSION: usize = 1032;

/// A stencil has two colours: none, and that of the `ink`.
pub(crate) fn encode(picture: &PictureParts, ink: Colour) -> io::Result<String> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, picture.size[0], picture.size[1]);
    let &(_, colour, bits) = DEPTHS.iter().find(|row| row.0 == picture.depth).expect("every depth is listed");
    encoder.set_color(colour);
    encoder.set_depth(bits);
    if picture.depth == Depth::Stencil {
        encoder.set_palette([[u8::MAX; 3], ink.to_rgb()].concat());
        encoder.set_trns(&[0][..]);
        encoder.set_filter(png::Filter::NoFilter);
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&picture.samples)?;
    writer.finish()?;
    Ok(BASE64_STANDARD.encode(file))
}

/// Reads what [`encode`] wrote.
pub(crate) fn decode(text: &str, origin: [u32; 2]) -> Result<Picture, Box<dyn std::error::Error>> {
    let file = BASE64_STANDARD.decode(text)?;
    let mut reader = png::Decoder::new(Cursor::new(&file)).read_info()?;
    let &(depth, ..) = (DEPTHS.iter().find(|&&(_, colour, bits)| (colour, bits) == reader.output_color_type()))
        .ok_or("the PNG must have a 1-bit palette, or be 8-bit grey or RGB")?;
    let length = reader.output_buffer_size().filter(|length| length / GREATEST_COMPRESSION <= file.len());
    let mut samples = vec![0; length.ok_or("the PNG is too short for its size")?];
    let frame = reader.next_frame(&mut samples)?;
    samples.truncate(frame.buffer_size());
    Ok(Picture::from_parts(PictureParts { origin, size: [frame.width, frame.height], depth, samples }))
}
