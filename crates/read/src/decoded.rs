//! Whole images that other crates have decoded.

use image::ImageDecoder;
use image::error::{ImageError, UnsupportedErrorKind};
use inkcurve_core::ReadError;
use inkcurve_core::memory::zeroed;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, damaged, unsupported};
use inkcurve_core::samples::{Alpha, Canvas, Colour, Layout, from_tones};

use crate::depth::Image;
use crate::reading::Reading;

/// A whole image of interleaved 8-bit samples, as other crates decode it.
pub(crate) struct Samples {
    pub width: usize,
    pub height: usize,
    pub channels: usize,
    pub data: Vec<u8>,
}

impl Samples {
    /// The caller has checked the size against its limits.
    pub fn decode(decoder: impl ImageDecoder) -> Result<Self> {
        let (width, height) = decoder.dimensions();
        let channels = decoder.color_type().channel_count().into();
        let mut data = zeroed(decoder.total_bytes() as usize)?;
        decoder.read_image(&mut data).map_err(from_image)?;
        Ok(Self { width: width as usize, height: height as usize, channels, data })
    }

    /// As [`page`](Self::page), for tones or for labels.
    pub fn read(mut self, layout: Layout, reading: Reading) -> Result<Raster> {
        if reading == Reading::Tones {
            return self.page(layout);
        }
        let mut places = (0..self.channels).cycle();
        self.data.retain(|_| places.next() < Some(layout.channels));
        let mut rows = self.data.chunks_exact(layout.row_bytes(self.width));
        Image::new(layout, self.width, self.height).labels(|sink| rows.try_for_each(sink))
    }

    /// Channels beyond those of the layout are passed over.
    pub fn page(self, layout: Layout) -> Result<Raster> {
        let Self { width, height, channels, data } = self;
        if layout.channels > channels {
            return Err(damaged("the image has fewer channels than its colours need"));
        }
        if channels == 1 && matches!(layout, Layout { colour: Colour::Grey, inverted: false, alpha: Alpha::Opaque, .. })
        {
            return from_tones(width as u32, height as u32, data);
        }
        Canvas::whole(Layout { channels, ..layout }, width, height, &data)
    }
}

pub(crate) fn from_image(error: ImageError) -> ReadError {
    match error {
        ImageError::IoError(error) => error.into(),
        ImageError::Unsupported(error) => match error.kind() {
            UnsupportedErrorKind::GenericFeature(feature) => unsupported(format!("this variant ({feature})")),
            _ => unsupported("this variant of the format"),
        },
        other => damaged(other),
    }
}
