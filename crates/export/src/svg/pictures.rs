//! Pictures, as embedded `<image>`s.

use std::io::{self, Write};

use inkcurve_core::Drawing;
use inkcurve_core::drawing::{Depth, PictureParts};
use inkcurve_core::parts::Parts;

use crate::number::Decimal;
use crate::{Options, picture};

/// Bytes of samples in one element. In Base64 they stay well under the ten million that libxml2 takes.
const MOST_SAMPLES: usize = 4_000_000;
/// Rows that a band of a larger picture shares with the next, so that no seam shows between them.
const OVERLAP: usize = 8;

pub(super) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    let matrix = drawing.from_scan().as_coeffs().map(|value| Decimal::precise(value).to_string()).join(" ");
    let transform = if drawing.turn() == 0.0 { String::new() } else { format!(r#" transform="matrix({matrix})""#) };
    for band in drawing.pictures().iter().flat_map(|picture| bands(picture.parts())) {
        let ([x, y], [width, height], png) = (band.origin, band.size, picture::encode(&band, options.fill)?);
        let place = format!(r#"x="{x}" y="{y}" width="{width}" height="{height}"{transform}"#);
        writeln!(writer, r#"<image {place} xlink:href="data:image/png;base64,{png}"/>"#)?;
    }
    Ok(())
}

fn bands(picture: &PictureParts) -> impl Iterator<Item = PictureParts> {
    let (height, [left, top]) = (picture.size[1] as usize, picture.origin);
    let stride = picture.samples.len() / height;
    let step = (MOST_SAMPLES / stride).max(1);
    // A stencil that is painted twice gets darker where it is reduced.
    let overlap = if picture.depth == Depth::Stencil { 0 } else { OVERLAP.min(step / 2) };
    (0..height).step_by(step).map(move |first| {
        let rows = (step + overlap).min(height - first);
        PictureParts {
            origin: [left, top + first as u32],
            size: [picture.size[0], rows as u32],
            depth: picture.depth,
            samples: picture.samples[first * stride..][..rows * stride].to_vec(),
        }
    })
}
