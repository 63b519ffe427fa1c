//! One upright image and its resolution.

use crate::bitmap::Bitmap;
use crate::labels::Labels;
use crate::memory::reserve;
use crate::parts::parts;
use crate::raster::{Pixels, Raster, Values};
use crate::read_error::{MAX_SIDE, ReadError, check_buffer, check_sides};
use crate::resolution::Resolution;
use crate::samples::{Canvas, Colour, Layout, from_tones};

/// One upright image, at least one pixel in size.
#[derive(Clone, Debug)]
pub struct Page(Raster);
parts!(Page, Raster);

impl Page {
    /// The longest side in pixels: 169 metres at 600 dpi.
    pub const MAX_SIDE: u32 = MAX_SIDE;

    /// A page from rows of luma, one byte a pixel: 0 is black. With at most two levels it counts as 1-bit.
    pub fn from_luma(width: u32, height: u32, luma: Vec<u8>) -> Result<Self, ReadError> {
        Ok(Self(Raster { values: Values::Luma, ..from_tones(width, height, luma)? }))
    }

    /// A page from rows of red, green and blue, three bytes a pixel.
    pub fn from_rgb(width: u32, height: u32, rgb: &[u8]) -> Result<Self, ReadError> {
        let (width, height) = check_buffer(width, height, 3, rgb)?;
        Canvas::whole(Layout::new(Colour::Rgb, 8), width, height, rgb).map(Self)
    }

    /// A page from rows of red, green, blue and alpha, four bytes a pixel, not premultiplied.
    ///
    /// The image lies over white. If nothing would then show, as with a white logo, what is opaque is ink.
    pub fn from_rgba(width: u32, height: u32, rgba: &[u8]) -> Result<Self, ReadError> {
        let (width, height) = check_buffer(width, height, 4, rgba)?;
        Canvas::whole(Layout::rgba(), width, height, rgba).map(Self)
    }

    /// A 1-bit page from rows of flags that are true for ink.
    pub fn from_mask(width: u32, height: u32, is_ink: &[bool]) -> Result<Self, ReadError> {
        let (columns, _) = check_buffer(width, height, 1, is_ink)?;
        Self::from_fn(width, height, |x, y| is_ink[y as usize * columns + x as usize])
    }

    /// A 1-bit page from a function of column and row that is true for ink.
    pub fn from_fn(width: u32, height: u32, mut is_ink: impl FnMut(u32, u32) -> bool) -> Result<Self, ReadError> {
        let (width, height) = check_sides(width.into(), height.into())?;
        drop(reserve::<u64>(width.div_ceil(64).saturating_mul(height))?);
        let bitmap = Bitmap::from_fn(width, height, |x, y| is_ink(x as u32, y as u32));
        Ok(Self(Raster { values: Values::Ink, ..Raster::new(Pixels::Bilevel(bitmap)) }))
    }

    /// A label image from its values, row by row, for [`Options::regions`](crate::Options#structfield.regions).
    /// Without that option, every value but 0 is ink.
    pub fn from_labels(width: u32, height: u32, values: impl IntoIterator<Item = i64>) -> Result<Self, ReadError> {
        let (width, height) = check_sides(width.into(), height.into())?;
        let (mut values, mut labels) = (values.into_iter(), Labels::new(width));
        let mismatch = || ReadError::NoLabels(format!("{width} × {height} pixels need as many values"));
        for _ in 0..height {
            let mut count = 0;
            labels.push(values.by_ref().take(width).inspect(|_| count += 1).zip(1..))?;
            if count < width {
                return Err(mismatch());
            }
        }
        if values.next().is_some() { Err(mismatch()) } else { Raster::from_labels(labels).map(Self) }
    }

    /// The width in pixels.
    #[inline]
    pub fn width(&self) -> u32 {
        self.0.width()
    }

    /// The height in pixels.
    #[inline]
    pub fn height(&self) -> u32 {
        self.0.height()
    }

    /// The luma of the pixel in column `x` and row `y`, from 0 for black to 255. None outside the page.
    #[inline]
    pub fn luma(&self, x: u32, y: u32) -> Option<u8> {
        self.0.luma(x, y)
    }

    /// Whether the page has at most two colours, which differ in luma, and so takes one bit a pixel.
    pub fn is_bilevel(&self) -> bool {
        self.0.is_bilevel()
    }

    /// The resolution, if it is known.
    pub fn resolution(&self) -> Option<Resolution> {
        self.0.resolution
    }

    /// From the pixels to the own space of the PDF page that they were read from.
    #[doc(hidden)]
    pub fn placement(&self) -> Option<kurbo::Affine> {
        self.0.placement
    }

    /// Replaces the resolution.
    #[must_use]
    pub fn with_resolution(self, resolution: Resolution) -> Self {
        Self(self.0.at(Some(resolution)))
    }
}
