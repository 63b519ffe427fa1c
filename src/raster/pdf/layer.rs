//! One thing that a PDF page paints.

use kurbo::{Affine, Rect};

use crate::raster::Page;

const UNIT_SQUARE: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);

/// An image, or a filled rectangle, which may be the ground of a stencil or blot out part of a scan.
pub(super) struct Layer {
    pub is_image: bool,
    /// None for a stencil or a rectangle, which have the luma `fill` throughout.
    pub pixels: Option<Page>,
    pub fill: u8,
    /// Black where the layer is opaque.
    pub mask: Option<Page>,
    /// From the unit square, with the first pixel at its origin, to the upright page in points, y down.
    pub placement: Affine,
    /// The bounds of the clipping path on the upright page.
    pub clip: Rect,
    /// From 0 to 255.
    pub opacity: u8,
    /// It never makes lighter what lies under it.
    pub darkens: bool,
}

impl Layer {
    pub fn bounds(&self) -> Rect {
        self.placement.transform_rect_bbox(UNIT_SQUARE)
    }

    /// Lays the layer upright into a rectangle.
    pub fn place(&mut self, bounds: Rect) {
        self.placement = Affine::new([bounds.width(), 0.0, 0.0, bounds.height(), bounds.x0, bounds.y0]);
    }

    pub fn visible(&self) -> Rect {
        self.bounds().intersect(self.clip)
    }

    /// Pixels across and down, in the image or its mask, whichever has more.
    pub fn size(&self) -> [f64; 2] {
        let pages = self.pixels.iter().chain(&self.mask);
        pages.fold([1.0; 2], |[x, y], page| [x.max(page.width().into()), y.max(page.height().into())])
    }
}
