//! Reads an image at the pixels of a grid. One that has the grid's resolution is copied exactly.

use inkcurve_core::raster::{Pixels, Raster};
use inkcurve_core::samples::{multiply, rgb};
use kurbo::{Affine, Point, Rect};

use super::image::{Image, UNIT_SQUARE, orientation, skew};
use super::scan::{MOST_SKEW, SLACK};
use super::scene::{mapping, scales};

/// Samples along each side of a pixel, when an image is reduced.
const MOST_SAMPLES: f64 = 8.0;
/// An image that is enlarged more than this is meant as blocks, and viewers do not interpolate it.
const MOST_INTERPOLATED: f64 = 4.0;
/// The share by which pixels of the same size may differ through arithmetic.
const SAME_SIZE: f64 = 1e-6;

pub(super) struct Resampled<'image> {
    /// Whole pixels of the grid.
    pub bounds: Rect,
    to_unit: Affine,
    pixels: Option<Sampler<'image>>,
    mask: Option<Sampler<'image>>,
    colour: [u8; 4],
}

impl<'image> Resampled<'image> {
    /// With `is_bilevel`, an image of two levels gains no others.
    pub fn new(image: &'image Image, to_pixels: Affine, is_bilevel: bool) -> Self {
        let mut placement = to_pixels * image.placement;
        let mut bounds = placement.transform_rect_bbox(UNIT_SQUARE);
        if skew(placement) < MOST_SKEW && !image.is_glyph {
            let (orientation, to_stored) = orientation(placement);
            let [width, height] = image.turned_size(orientation);
            let snap = |start: f64, end: f64, own: f64| {
                let is_own_size = (end - start - own).abs() <= SLACK;
                [start.round(), if is_own_size { start.round() + own } else { end.round().max(start.round() + 1.0) }]
            };
            let ([x0, x1], [y0, y1]) = (snap(bounds.x0, bounds.x1, width), snap(bounds.y0, bounds.y1, height));
            bounds = Rect::new(x0, y0, x1, y1);
            placement = mapping(UNIT_SQUARE, bounds) * to_stored.inverse();
        }
        let to_unit = placement.inverse();
        let [pixels, mask] = [&image.raster.pixels, &image.raster.mask]
            .map(|page| page.as_deref().map(|page| Sampler::new(page, to_unit, is_bilevel)));
        Self { bounds: bounds.expand(), to_unit, pixels, mask, colour: image.colour }
    }

    /// Samples taken for each pixel.
    pub fn cost(&self) -> f64 {
        let count = |sampler: &Sampler| match sampler.method {
            Method::Nearest => 1.0,
            Method::Bilinear => 4.0,
            Method::Mean([across, down]) => f64::from(across * down),
        };
        self.pixels.iter().chain(&self.mask).map(count).sum()
    }

    /// The premultiplied red, green, blue and alpha of the pixel with this centre.
    #[inline]
    pub fn at(&self, centre: Point) -> [u8; 4] {
        let alpha = match &self.mask {
            Some(mask) => multiply(!mask.at(centre, Some(u8::MAX))[0], self.colour[3]),
            None if UNIT_SQUARE.contains(self.to_unit * centre) => u8::MAX,
            None => 0,
        };
        let [red, green, blue] = match (&self.pixels, self.colour) {
            _ if alpha == 0 => return [0; 4],
            (Some(pixels), _) => pixels.at(centre, None),
            (None, [red, green, blue, _]) => [red, green, blue],
        };
        [multiply(red, alpha), multiply(green, alpha), multiply(blue, alpha), alpha]
    }
}

enum Method {
    Nearest,
    Bilinear,
    /// Of so many samples across and down each pixel.
    Mean([u32; 2]),
}

struct Sampler<'image> {
    page: &'image Raster,
    size: Rect,
    /// From the grid to the image's pixels.
    to_source: Affine,
    method: Method,
}

impl<'image> Sampler<'image> {
    fn new(page: &'image Raster, to_unit: Affine, is_bilevel: bool) -> Self {
        let size = Rect::new(0.0, 0.0, page.width().into(), page.height().into());
        let to_source = mapping(UNIT_SQUARE, size) * to_unit;
        let steps @ [across, down] = scales(to_source);
        let is_copy = steps.iter().all(|step| (step - 1.0).abs() < SAME_SIZE) && skew(to_source) < SAME_SIZE;
        let method = if is_copy || is_bilevel && page.is_bilevel() {
            Method::Nearest
        } else if across.max(down) > 1.0 + SAME_SIZE {
            Method::Mean(steps.map(|step| step.ceil().clamp(1.0, MOST_SAMPLES) as u32))
        } else if across.min(down) * MOST_INTERPOLATED + SAME_SIZE >= 1.0 {
            Method::Bilinear
        } else {
            Method::Nearest
        };
        Self { page, size, to_source, method }
    }

    /// Past its edges the image has the level `outside`, or else that of the edge.
    #[inline]
    fn at(&self, centre: Point, outside: Option<u8>) -> [u8; 3] {
        let nearest = |point: Point| match (self.to_source * point, outside) {
            (source, Some(level)) if !self.size.contains(source) => [level; 3],
            (source, _) => self.pixel(source.x, source.y),
        };
        let source = self.to_source * centre;
        let mut sums = [0.5; 3];
        let mut add = |colour: [u8; 3], weight: f64| (0..3).for_each(|at| sums[at] += f64::from(colour[at]) * weight);
        match self.method {
            Method::Bilinear if self.size.contains(source) => {
                let (x, y) = (source.x - 0.5, source.y - 0.5);
                for (column, across) in [(x.floor(), 1.0 - (x - x.floor())), (x.floor() + 1.0, x - x.floor())] {
                    for (row, down) in [(y.floor(), 1.0 - (y - y.floor())), (y.floor() + 1.0, y - y.floor())] {
                        add(self.pixel(column, row), across * down);
                    }
                }
            }
            Method::Mean([across, down]) => {
                let offsets = |count: u32| (0..count).map(move |at| (f64::from(at) + 0.5) / f64::from(count) - 0.5);
                for offset in offsets(down).flat_map(|y| offsets(across).map(move |x| (x, y))) {
                    add(nearest(centre + offset), f64::from(across * down).recip());
                }
            }
            Method::Nearest | Method::Bilinear => return nearest(centre),
        }
        sums.map(|sum| sum as u8)
    }

    #[inline]
    fn pixel(&self, x: f64, y: f64) -> [u8; 3] {
        let (x, y) = (x.min(self.size.x1 - 1.0) as usize, y.min(self.size.y1 - 1.0) as usize);
        match (&self.page.pixels, &self.page.chroma) {
            (Pixels::Bilevel(bitmap), _) => {
                [self.page.levels[usize::from(bitmap.row(y)[x / 64] >> (x % 64) & 1 == 0)]; 3]
            }
            (Pixels::Grey(luma), None) => [luma.row(y)[x]; 3],
            (Pixels::Grey(luma), Some([cb, cr])) => rgb([luma, cb, cr].map(|plane| plane.row(y)[x])),
        }
    }
}
