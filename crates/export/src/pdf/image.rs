//! Pictures as images, compressed without loss.

use std::io;

use flate2::Compression;
use inkcurve_core::Picture;
use inkcurve_core::drawing::Depth;
use inkcurve_core::parts::Parts;
use inkcurve_core::pdf::{Dict, Objects, Value};
use kurbo::Affine;
use serde::{Deserialize, Serialize};

use super::file::deflated;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Image {
    size: [u32; 2],
    /// Bytes in a pixel. None for a stencil.
    channels: Option<usize>,
    compressed: Vec<u8>,
}

impl Image {
    /// The image, and the map from its unit square to the scan's pixels.
    pub fn new(picture: &Picture) -> (Self, Affine) {
        let (parts, rect) = (picture.parts(), picture.rect());
        let channels = match parts.depth {
            Depth::Stencil => None,
            Depth::Grey => Some(1),
            Depth::Rgb => Some(3),
        };
        let compressed = deflated(Compression::default(), |encoder| match channels {
            None => encoder.write_all(&parts.samples),
            Some(step) => {
                let mut above = &vec![0; step * parts.size[0] as usize][..];
                parts
                    .samples
                    .chunks(above.len())
                    .try_for_each(|row| encoder.write_all(&predicted(row, std::mem::replace(&mut above, row), step)))
            }
        });
        let placement = Affine::new([rect.width(), 0.0, 0.0, -rect.height(), rect.x0, rect.y1]);
        (Self { size: parts.size, channels, compressed }, placement)
    }

    pub fn write(&self, file: &mut dyn Objects) -> io::Result<Value> {
        let [width, height] = self.size;
        let mut dict = Dict::from([
            ("Subtype", "/Image".into()),
            ("Width", Value::of(width)),
            ("Height", Value::of(height)),
            ("Filter", "/FlateDecode".into()),
        ]);
        dict.merge(Dict::from(match self.channels {
            None => [("ImageMask", "true".into()), ("BitsPerComponent", "1".into()), ("Decode", "[1 0]".into())],
            Some(channels) => [
                ("ColorSpace", if channels == 1 { "/DeviceGray" } else { "/DeviceRGB" }.into()),
                ("BitsPerComponent", "8".into()),
                ("DecodeParms", Value::of(format_args!("<</Predictor 13/Colors {channels}/Columns {width}>>"))),
            ],
        }));
        file.add_stream(dict, &self.compressed)
    }
}

/// A row under PNG's filter Average, which suits the grain of a scan: less the mean of the left and the upper pixel.
fn predicted(row: &[u8], above: &[u8], step: usize) -> Vec<u8> {
    const AVERAGE: u8 = 3;
    let left = std::iter::repeat_n(&0, step).chain(row);
    let rests = row.iter().zip(left.zip(above)).map(|(own, (left, above))| own.wrapping_sub(left.midpoint(*above)));
    std::iter::once(AVERAGE).chain(rests).collect()
}
