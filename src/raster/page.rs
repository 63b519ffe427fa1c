//! One upright image and its resolution.

use super::canvas::Plane;
use super::limits::check_sides;
use super::samples::{Colour, Layout};
use super::{Georeference, ReadError, Result, Values};
use crate::Warning;
use crate::bitmap::Bitmap;
use crate::grey::Grey;

/// Dots per inch, across and down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    x: f64,
    y: f64,
}

/// A file that states less than this, in dots per inch, holds a placeholder such as 1, not a measurement.
const LEAST_STATED_DPI: f64 = 2.0;

const METRES_PER_INCH: f64 = 0.0254;

impl Resolution {
    /// None unless both are from 0.01 to 10,000,000, so that every page has a size that can be written.
    pub fn new(x: f64, y: f64) -> Option<Self> {
        [x, y].iter().all(|dpi| (0.01..=1e7).contains(dpi)).then_some(Self { x, y })
    }

    /// Dots per inch across.
    pub fn x(self) -> f64 {
        self.x
    }

    /// Dots per inch down.
    pub fn y(self) -> f64 {
        self.y
    }

    /// Dots per inch as a file states them.
    pub(super) fn stated(x: f64, y: f64) -> Option<Self> {
        Self::new(x, y).filter(|_| x.min(y) >= LEAST_STATED_DPI)
    }

    pub(super) fn per_centimetre(x: f64, y: f64) -> Option<Self> {
        Self::stated(x * 100.0 * METRES_PER_INCH, y * 100.0 * METRES_PER_INCH).filter(|_| x.min(y) > 1.0)
    }

    /// Whole dots per metre cannot express 300 dpi, so a value less than one dot from a whole dpi means that dpi.
    pub(super) fn per_metre(x: u32, y: u32) -> Option<Self> {
        let [x, y] = [x, y].map(|dots| {
            let dpi = f64::from(dots) * METRES_PER_INCH;
            if (dpi - dpi.round()).abs() < METRES_PER_INCH { dpi.round() } else { dpi }
        });
        Self::stated(x, y)
    }

    pub(super) fn transposed(self) -> Self {
        Self { x: self.y, y: self.x }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Pixels {
    /// Set bits are the darker of two levels.
    Bilevel(Bitmap),
    Grey(Grey),
}

/// One upright image, at least one pixel in size.
#[derive(Clone, Debug)]
pub struct Page {
    /// The luma over white, or the transparency if nothing shows over white.
    pub(crate) pixels: Pixels,
    /// For [`Pixels::Bilevel`], the luma of a set bit and that of a clear one, which is no darker.
    /// A page of one level is all set if that is below 128, and the unused level is then white or black.
    pub(crate) levels: [u8; 2],
    /// Cb and Cr over white, for every pixel, as in JPEG: 128 is neutral. With them, `pixels` is [`Pixels::Grey`].
    /// None if all pixels are neutral, if `pixels` is the transparency, or if there are only two colours and
    /// their lumas differ.
    pub(crate) chroma: Option<[Grey; 2]>,
    /// 255 less the alpha, so that what is opaque is dark. None if all pixels have the same alpha.
    pub(crate) transparency: Option<Pixels>,
    /// Damage that the reader has concealed.
    pub(crate) warnings: Vec<Warning>,
    pub(crate) georeference: Georeference,
    pub(super) resolution: Option<Resolution>,
    pub(super) values: Values,
}

impl Page {
    /// The longest side in pixels: 169 metres at 600 dpi.
    pub const MAX_SIDE: u32 = 4_000_000;

    pub(crate) fn new(pixels: Pixels) -> Self {
        Self {
            pixels,
            levels: [0, 255],
            chroma: None,
            transparency: None,
            warnings: Vec::new(),
            georeference: Georeference::default(),
            resolution: None,
            values: Values::Lost,
        }
    }

    /// A page from rows of luma, one byte a pixel: 0 is black. With at most two levels it counts as 1-bit.
    pub fn from_luma(width: u32, height: u32, luma: Vec<u8>) -> Result<Self, ReadError> {
        Ok(Self { values: Values::Luma, ..Self::from_tones(width, height, luma)? })
    }

    /// The same for lumas that need not be a file's own values.
    pub(super) fn from_tones(width: u32, height: u32, luma: Vec<u8>) -> Result<Self> {
        let (width, height) = check_buffer(width, height, 1, &luma)?;
        let mut plane = Plane::new(width, height)?;
        if luma.chunks_exact(width).all(|row| plane.push_if_two_level(row)) {
            return Ok(plane.finish());
        }
        Ok(Self::new(Pixels::Grey(Grey { width, height, pixels: luma })))
    }

    /// A page from rows of red, green and blue, three bytes a pixel.
    pub fn from_rgb(width: u32, height: u32, rgb: &[u8]) -> Result<Self, ReadError> {
        let (width, height) = check_buffer(width, height, 3, rgb)?;
        Layout::new(Colour::Rgb, 8).page(width, height, rgb)
    }

    /// A page from rows of red, green, blue and alpha, four bytes a pixel, not premultiplied.
    ///
    /// The image lies over white. If nothing would then show, as with a white logo, what is opaque is ink.
    pub fn from_rgba(width: u32, height: u32, rgba: &[u8]) -> Result<Self, ReadError> {
        let (width, height) = check_buffer(width, height, 4, rgba)?;
        Layout::rgba().page(width, height, rgba)
    }

    /// A 1-bit page from rows of flags that are true for ink.
    pub fn from_mask(width: u32, height: u32, is_ink: &[bool]) -> Result<Self, ReadError> {
        let (columns, _) = check_buffer(width, height, 1, is_ink)?;
        Self::from_fn(width, height, |x, y| is_ink[y as usize * columns + x as usize])
    }

    /// A 1-bit page from a function of column and row that is true for ink.
    pub fn from_fn(width: u32, height: u32, mut is_ink: impl FnMut(u32, u32) -> bool) -> Result<Self, ReadError> {
        let (width, height) = check_sides(width.into(), height.into())?;
        drop(super::limits::reserve::<u64>(width.div_ceil(64).saturating_mul(height))?);
        let bitmap = Bitmap::from_fn(width, height, |x, y| is_ink(x as u32, y as u32));
        Ok(Self { values: Values::Ink, ..Self::new(Pixels::Bilevel(bitmap)) })
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        match &self.pixels {
            Pixels::Bilevel(bitmap) => bitmap.width() as u32,
            Pixels::Grey(grey) => grey.width as u32,
        }
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        match &self.pixels {
            Pixels::Bilevel(bitmap) => bitmap.height() as u32,
            Pixels::Grey(grey) => grey.height as u32,
        }
    }

    /// The luma of the pixel in column `x` and row `y`, from 0 for black to 255. None outside the page.
    pub fn luma(&self, x: u32, y: u32) -> Option<u8> {
        (x < self.width() && y < self.height()).then(|| match &self.pixels {
            Pixels::Bilevel(bitmap) => self.levels[usize::from(!bitmap.get(x as i32, y as i32))],
            Pixels::Grey(grey) => grey.row(y as usize)[x as usize],
        })
    }

    /// Whether the page has at most two colours, which differ in luma, and so takes one bit a pixel.
    pub fn is_bilevel(&self) -> bool {
        matches!(self.pixels, Pixels::Bilevel(_))
    }

    /// The resolution, if it is known.
    pub fn resolution(&self) -> Option<Resolution> {
        self.resolution
    }

    /// Replaces the resolution.
    #[must_use]
    pub fn with_resolution(self, resolution: Resolution) -> Self {
        self.at(Some(resolution))
    }

    pub(super) fn at(self, resolution: Option<Resolution>) -> Self {
        Self { resolution, ..self }
    }
}

fn check_buffer<T>(width: u32, height: u32, bytes_per_pixel: u64, buffer: &[T]) -> Result<(usize, usize)> {
    let size = check_sides(width.into(), height.into())?;
    let (expected, actual) = (u64::from(width) * u64::from(height) * bytes_per_pixel, buffer.len() as u64);
    if expected == actual { Ok(size) } else { Err(ReadError::BufferLength { expected, actual }) }
}
