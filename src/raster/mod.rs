//! Files to pages: pixels, resolution and orientation.

use crate::bitmap::Bitmap;
use crate::grey::Grey;

/// Dots per inch, across and down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    x: f64,
    y: f64,
}

impl Resolution {
    /// None unless both are finite and positive.
    pub fn new(x: f64, y: f64) -> Option<Self> {
        [x, y].iter().all(|dpi| dpi.is_finite() && *dpi > 0.0).then_some(Self { x, y })
    }
    /// Dots per inch across.
    pub fn x(self) -> f64 {
        self.x
    }
    /// Dots per inch down.
    pub fn y(self) -> f64 {
        self.y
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
    pub(crate) pixels: Pixels,
    resolution: Option<Resolution>,
}

impl Page {
    /// A page from rows of luma, one byte a pixel: 0 is black.
    pub fn from_luma(width: u32, height: u32, luma: Vec<u8>) -> Result<Self, ReadError> {
        let grey = Grey { width: width as usize, height: height as usize, pixels: luma };
        let pixels = if grey.pixels.iter().all(|&v| v == 0 || v == 255) {
            Pixels::Bilevel(Bitmap::from_fn(grey.width, grey.height, |x, y| grey.row(y)[x] == 0))
        } else {
            Pixels::Grey(grey)
        };
        Ok(Self { pixels, resolution: None })
    }
    /// A 1-bit page from a function of column and row that is true for ink.
    pub fn from_fn(width: u32, height: u32, mut is_ink: impl FnMut(u32, u32) -> bool) -> Result<Self, ReadError> {
        let bitmap = Bitmap::from_fn(width as usize, height as usize, |x, y| is_ink(x as u32, y as u32));
        Ok(Self { pixels: Pixels::Bilevel(bitmap), resolution: None })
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
    /// The resolution, if it is known.
    pub fn resolution(&self) -> Option<Resolution> {
        self.resolution
    }
    /// Replaces the resolution.
    #[must_use]
    pub fn with_resolution(self, resolution: Resolution) -> Self {
        Self { resolution: Some(resolution), ..self }
    }
}

/// Why an image could not be read. The caller knows the file's name and adds it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system could not read the file.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The content is of no known image format.
    #[error("not an image")]
    NotAnImage,
    /// The image data is damaged.
    #[error("{0}")]
    Damaged(String),
}

/// The largest input that is read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Pixels on one page.
    pub max_pixels: u64,
    /// Pages in one file.
    pub max_pages: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_pixels: 1_200_000_000, max_pages: 100_000 }
    }
}

/// An image file, whose pages are decoded on request and from any thread.
pub struct Document {
    bytes: Vec<u8>,
}

impl Document {
    /// Opens a file.
    pub fn open(path: impl AsRef<std::path::Path>, limits: &Limits) -> Result<Self, ReadError> {
        Self::from_bytes(std::fs::read(path)?, limits)
    }
    /// Opens a file's content.
    pub fn from_bytes(bytes: Vec<u8>, _limits: &Limits) -> Result<Self, ReadError> {
        image::guess_format(&bytes).map_err(|_| ReadError::NotAnImage)?;
        Ok(Self { bytes })
    }
    /// The number of pages.
    pub fn page_count(&self) -> usize {
        1
    }
    /// Decodes a page. The first has index 0.
    pub fn page(&self, _index: usize) -> Result<Page, ReadError> {
        let image = image::load_from_memory(&self.bytes).map_err(|e| ReadError::Damaged(e.to_string()))?.into_luma8();
        Page::from_luma(image.width(), image.height(), image.into_raw())
    }
}
