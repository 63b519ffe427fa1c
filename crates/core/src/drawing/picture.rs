//! A photograph or halftone that is kept as pixels.

use kurbo::Rect;

use crate::parts::parts;

/// A rectangle of the scan's own pixels. It is painted before the objects and strokes, which may lie over it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture(PictureParts);
parts!(Picture, PictureParts);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PictureParts {
    /// The column and the row of its first pixel in the scan.
    pub origin: [u32; 2],
    /// Its width and height in pixels. Neither is 0.
    pub size: [u32; 2],
    pub depth: Depth,
    /// Rows from the top, each starting on a byte, as PNG and PDF store them.
    pub samples: Vec<u8>,
}

/// What a picture holds for each pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// One bit, the highest of a byte first. A set bit is painted as the ink is, and a clear one is not painted.
    Stencil,
    /// A byte of luma: 0 is black.
    Grey,
    /// A byte each of red, green and blue.
    Rgb,
}

impl Picture {
    /// The pixels of the scan that it holds. [`Drawing::from_scan`](super::Drawing::from_scan) places them.
    pub fn rect(&self) -> Rect {
        let ([left, top], [width, height]) = (self.0.origin.map(f64::from), self.0.size.map(f64::from));
        Rect::new(left, top, left + width, top + height)
    }
}
