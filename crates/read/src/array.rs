//! An array of samples in memory, which becomes a page exactly as those of a file do.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::Result;
use inkcurve_core::samples::{Alpha, Colour, Layout};

use crate::depth::{Image, Kind, Number};
use crate::limits::Limits;
use crate::reading::Reading;

/// For the Python package.
pub struct Array {
    /// Rows, columns, and channels: grey, grey and alpha, RGB or RGBA.
    pub shape: [usize; 3],
    /// As in NumPy: `u`, `i`, `f`, or `b` for bits that are set for ink.
    pub kind: char,
    /// Bits in a sample.
    pub bits: usize,
    /// Big-endian, with each row padded to whole bytes.
    pub samples: Vec<u8>,
    /// A byte for each pixel, which is not 0 if it is missing.
    pub mask: Option<Vec<u8>>,
}

impl Array {
    pub(crate) fn decode(&self, limits: &Limits, reading: Reading) -> Result<Raster> {
        let Self { shape: [height, width, channels], kind, bits, .. } = *self;
        limits.check_size(width as u64, height as u64)?;
        let alpha = if channels % 2 == 0 { Alpha::Straight(channels - 1) } else { Alpha::Opaque };
        let layout = Layout::new(if channels < 3 { Colour::Grey } else { Colour::Rgb }, bits.min(16)).with_alpha(alpha);
        let mut image = Image::new(Layout { inverted: kind == 'b', ..layout }, width, height);
        let kind = match kind {
            'f' => Kind::Float,
            'i' => Kind::Signed,
            _ => Kind::Unsigned,
        };
        image.number = Number { kind, bits };
        image.masked = self.mask.as_ref().map(|mask| Bitmap::from_fn(width, height, |x, y| mask[y * width + x] != 0));
        image.page(reading, |sink| self.samples.chunks_exact((width * channels * bits).div_ceil(8)).try_for_each(sink))
    }
}
