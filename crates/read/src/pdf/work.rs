//! Bounds the time that painting a page takes, before it starts. The unit is one sample of an image.

use inkcurve_core::read_error::Result;
use kurbo::{Affine, Rect};

use super::content::too_complex;
use super::grid::Grid;
use super::resample::Resampled;
use super::scene::{Effect, Kind, Mark, Scene};

/// The work that any page may take: some seconds, and enough for a map.
const FOR_ANY_PAGE: f64 = 2e9;
/// The further work for each pixel. A scan has up to three layers.
const PER_PIXEL: f64 = 64.0;
/// The work of any mark, and of each segment of a path, in each window that it reaches.
const PER_MARK: f64 = 64.0;
const PER_SEGMENT: f64 = 8.0;
/// Filling a path, or blending a layer, does many pixels at once.
const PER_FILLED_PIXEL: f64 = 1.0 / 64.0;
const PER_BLENDED_PIXEL: f64 = 0.25;
/// A shading evaluates a function.
const PER_SHADED_PIXEL: f64 = 8.0;

pub(super) fn check(scene: &Scene, grid: &Grid) -> Result<()> {
    let page = Rect::new(0.0, 0.0, grid.width as f64, grid.height as f64);
    let mut budget = Budget { left: FOR_ANY_PAGE + PER_PIXEL * page.area(), to_pixels: grid.to_pixels, grid };
    budget.spend(&scene.marks, Some(page), 1.0).ok_or_else(too_complex)
}

struct Budget<'grid> {
    left: f64,
    to_pixels: Affine,
    grid: &'grid Grid,
}

impl Budget<'_> {
    /// None once the budget is spent. The cell of a pattern has no `region`, as its copies lie elsewhere.
    fn spend(&mut self, marks: &[Mark], region: Option<Rect>, copies: f64) -> Option<()> {
        let [window_width, window_height] = WINDOW.map(|side| side as f64);
        for mark in marks {
            let bounds = self.to_pixels.transform_rect_bbox(mark.bounds);
            let bounds = region.map_or(bounds, |region| bounds.intersect(region));
            let (width, height) =
                (bounds.width().min(self.grid.width as f64), bounds.height().min(self.grid.height as f64));
            let (area, windows) = (width * height, (1.0 + width / window_width) * (1.0 + height / window_height));
            let of_path = |segments: usize| PER_SEGMENT * segments as f64 * windows + PER_FILLED_PIXEL * area;
            let own = match &mark.kind {
                Kind::Path { path, .. } | Kind::Group(Effect::Clip(path, _), _) => of_path(path.elements().len()),
                Kind::Image(image) => area * Resampled::new(image, self.to_pixels, self.grid.is_bilevel).cost(),
                Kind::Shading(_) => PER_SHADED_PIXEL * area,
                Kind::Tiles(tiles) => {
                    let count: f64 = tiles
                        .multiples
                        .iter()
                        .map(|all| f64::from(*all.end()) - f64::from(*all.start()) + 1.0)
                        .product();
                    self.spend(&tiles.cell, None, copies * count)?;
                    0.0
                }
                Kind::Group(Effect::Layer { mask: None, .. }, _) => PER_BLENDED_PIXEL * area,
                // A mask is painted anew for the whole of each window.
                Kind::Group(Effect::Layer { mask: Some(mask), .. }, _) => {
                    let reached = bounds.inflate(window_width, window_height / 2.0);
                    self.spend(&mask.marks, region.map(|region| reached.intersect(region)), copies)?;
                    windows * window_width.min(self.grid.width as f64) * window_height * PER_BLENDED_PIXEL
                }
            };
            if let Kind::Group(_, marks) = &mark.kind {
                self.spend(marks, region, copies)?;
            }
            self.left = Some(self.left - copies * (own + PER_MARK * windows)).filter(|left| *left >= 0.0)?;
        }
        Some(())
    }
}

/// Pixels across and down a window: 2 MB for each layer and image in it.
pub(super) const WINDOW: [usize; 2] = [4096, 128];
