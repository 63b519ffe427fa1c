//! Lays the images of a PDF page on one grid of pixels: that of the finest of them.
//!
//! Quarter turns and mirrors are undone, but a slight rotation is not, as that would mean resampling the scan.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use kurbo::{Affine, Rect};

use super::layer::Layer;
use crate::raster::canvas::Plane;
use crate::raster::orientation::Orientation;
use crate::raster::samples::multiply;
use crate::raster::{Limits, Page, Pixels, ReadError, Resolution, Result};

const POINTS_PER_INCH: f64 = 72.0;
/// A page or clip that cuts less than this share off a side of the scan only rounds its size.
const LEAST_CROP: f64 = 0.02;
/// Images that cover less than this share of the scan, such as a logo, do not decide its resolution.
const LEAST_DECISIVE_COVER: f64 = 0.01;
/// Pixels by which strips may miss each other, and the edges of an image the grid, as their places are rounded.
const SLACK: f64 = 1.5;
/// Radians by which the images of one page may differ in direction: a pixel across a page.
const ANGLE_SLACK: f64 = 5e-4;
/// Times that each pixel may be painted on average. It bounds the work; scans have up to three layers.
const MOST_OVERDRAW: f64 = 64.0;

/// `layers` holds at least one image.
pub(super) fn page(mut layers: Vec<Layer>, limits: &Limits) -> Result<Page> {
    straighten(&mut layers)?;
    join_strips(&mut layers);
    let (extent, scale) = (extent(&layers), pixels_per_point(&layers));
    let [width, height] =
        [extent.width() * scale[0], extent.height() * scale[1]].map(|side| (side.round() as u64).max(1));
    let (width, height) = limits.check_size(width, height)?;
    let to_pixels = Affine::scale_non_uniform(scale[0], scale[1]) * Affine::translate(-extent.origin().to_vec2());
    let mut placed_layers: Vec<_> =
        layers.into_iter().map(|layer| PlacedLayer::new(layer, to_pixels, width, height)).collect();
    placed_layers.retain(|placed| !placed.columns.is_empty() && !placed.rows.is_empty());
    let painted: f64 = placed_layers.iter().map(|placed| placed.columns.len() as f64 * placed.rows.len() as f64).sum();
    if painted > MOST_OVERDRAW * width as f64 * height as f64 {
        return Err(ReadError::NotAScan("it is painted over many times".into()));
    }
    let whole = if let [only] = &mut placed_layers[..] { only.take_if_whole(width, height) } else { None };
    let page = whole.map_or_else(|| paint(&placed_layers, width, height), Ok)?;
    let [x, y] = scale.map(|scale| dots_per_inch(scale * POINTS_PER_INCH));
    Ok(page.at(Resolution::new(x, y)))
}

/// Sizes in a PDF are rounded, so a value very near a whole number means that number.
fn dots_per_inch(measured: f64) -> f64 {
    /// As a share: 0.03 mm on A4.
    const ROUNDING: f64 = 1e-4;
    if (measured - measured.round()).abs() < ROUNDING * measured { measured.round() } else { measured }
}

/// Turns the page so that its largest image lies along the axes, and makes every image upright.
fn straighten(layers: &mut Vec<Layer>) -> Result<()> {
    let skew = |layer: &Layer| {
        let [across_x, across_y, ..] = layer.placement.as_coeffs();
        let angle = across_y.atan2(across_x);
        angle - (angle / FRAC_PI_2).round() * FRAC_PI_2
    };
    let images = layers.iter().filter(|layer| layer.is_image);
    let angle = images.clone().max_by(|a, b| a.visible().area().total_cmp(&b.visible().area())).map_or(0.0, skew);
    if images.clone().any(|image| (skew(image) - angle).abs() > ANGLE_SLACK) {
        return Err(ReadError::NotAScan("its images lie at different angles".into()));
    }
    // A tilted bar is a mark like any other. A box along the page's sides stays, grown to its bounds on a tilted scan.
    layers.retain(|layer| layer.is_image || skew(layer).abs().min((skew(layer) - angle).abs()) <= ANGLE_SLACK);
    for layer in layers {
        let turned = Affine::rotate(-angle) * layer.placement;
        let [a, b, c, d, ..] = turned.as_coeffs();
        let transpose = a.abs() < b.abs();
        let [x, y] = if transpose { [c, b] } else { [a, d] };
        let orientation = Orientation { transpose, mirror_x: x < 0.0, mirror_y: y < 0.0 };
        layer.pixels = layer.pixels.take().map(|page| orientation.apply(page));
        layer.mask = layer.mask.take().map(|page| orientation.apply(page));
        layer.placement = turned;
        layer.place(layer.bounds());
        layer.clip = Affine::rotate(-angle).transform_rect_bbox(layer.clip);
    }
    Ok(())
}

/// Gives the strips of one scan a common pixel size and exact places, so that no row is lost or doubled at a seam.
fn join_strips(layers: &mut [Layer]) {
    for (along, across) in [(1, 0), (0, 1)] {
        let span = |layer: &Layer, axis: usize| {
            let Rect { x0, y0, x1, y1 } = layer.bounds();
            [[x0, x1], [y0, y1]][axis]
        };
        let mut strips: Vec<_> = layers.iter_mut().filter(|layer| layer.is_image).collect();
        strips.sort_by(|a, b| span(a, along)[0].total_cmp(&span(b, along)[0]));
        let [first, .., last] = &strips[..] else { return };
        let (start, side, breadth) = (span(first, along)[0], span(first, across), first.size()[across]);
        let step = (span(last, along)[1] - start) / strips.iter().map(|strip| strip.size()[along]).sum::<f64>();
        let mut end = start;
        let exact = strips.iter().map(|strip| {
            let exact = [end, end + step * strip.size()[along]];
            end = exact[1];
            let is_near = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) <= SLACK * step;
            let fits = is_near(exact, span(strip, along)) && is_near(side, span(strip, across));
            let [[x0, x1], [y0, y1]] = if along == 1 { [side, exact] } else { [exact, side] };
            (fits && strip.size()[across] == breadth).then_some(Rect::new(x0, y0, x1, y1))
        });
        let exact = exact.collect::<Option<Vec<_>>>().unwrap_or_default();
        strips.into_iter().zip(exact).for_each(|(strip, bounds)| strip.place(bounds));
    }
}

/// The part of the page that the images cover.
fn extent(layers: &[Layer]) -> Rect {
    let union = |part: fn(&Layer) -> Rect| {
        layers.iter().filter(|layer| layer.is_image).map(part).reduce(|a, b| a.union(b)).unwrap_or_default()
    };
    let (whole, visible) = (union(Layer::bounds), union(Layer::visible));
    let is_cropped = visible.width().min(visible.height()) > 0.0
        && (visible.width() / whole.width()).min(visible.height() / whole.height()) < 1.0 - LEAST_CROP;
    if is_cropped { visible } else { whole }
}

fn pixels_per_point(layers: &[Layer]) -> [f64; 2] {
    let scale = |layer: &Layer| [layer.size()[0] / layer.bounds().width(), layer.size()[1] / layer.bounds().height()];
    let mut images: Vec<_> =
        layers.iter().filter(|layer| layer.is_image).map(|image| (scale(image), image.visible().area())).collect();
    images.sort_by(|(a, _), (b, _)| (b[0] * b[1]).total_cmp(&(a[0] * a[1])));
    let mut wanted = LEAST_DECISIVE_COVER * images.iter().map(|(_, area)| area).sum::<f64>();
    let decisive = images.iter().find(|(_, area)| {
        wanted -= area;
        wanted <= 0.0
    });
    decisive.unwrap_or(&images[0]).0
}

/// A layer on the grid.
struct PlacedLayer {
    layer: Layer,
    /// Where the whole layer lies, in whole pixels.
    bounds: Rect,
    /// The part of the grid that it paints.
    columns: Range<usize>,
    rows: Range<usize>,
}

impl PlacedLayer {
    fn new(layer: Layer, to_pixels: Affine, width: usize, height: usize) -> Self {
        let exact = to_pixels.transform_rect_bbox(layer.bounds());
        let clip = to_pixels.transform_rect_bbox(layer.clip);
        let axis = |[start, end]: [f64; 2], [clip_start, clip_end]: [f64; 2], own: f64, side: usize| {
            let is_own_size = layer.is_image && (end - start - own).abs() <= SLACK;
            let (start, end) = (start.round(), if is_own_size { start.round() + own } else { end.round() });
            // The clip counts where it crops the layer, and not where it only rounds the page.
            let least = if layer.is_image { LEAST_CROP * side as f64 } else { 0.0 };
            let first = if clip_start > least { start.max(clip_start.round()) } else { start };
            let last = if clip_end < side as f64 - least { end.min(clip_end.round()) } else { end };
            (start, end, first as usize..side.min(last as usize))
        };
        let (x0, x1, columns) = axis([exact.x0, exact.x1], [clip.x0, clip.x1], layer.size()[0], width);
        let (y0, y1, rows) = axis([exact.y0, exact.y1], [clip.y0, clip.y1], layer.size()[1], height);
        Self { layer, bounds: Rect::new(x0, y0, x1, y1), columns, rows }
    }

    /// The layer's own pixels, if they are exactly the page.
    fn take_if_whole(&mut self, width: usize, height: usize) -> Option<Page> {
        let Layer { pixels, mask, fill, opacity, .. } = &mut self.layer;
        let page = match (pixels.is_some(), mask.is_some(), *fill) {
            (true, false, _) => pixels,
            (false, true, 0) => mask,
            _ => return None,
        };
        let is_whole =
            self.bounds.origin() == kurbo::Point::ZERO && (self.columns.len(), self.rows.len()) == (width, height);
        page.take_if(|page| {
            is_whole && *opacity == 255 && (page.width() as usize, page.height() as usize) == (width, height)
        })
    }

    /// The nearest pixels of the layer's image or mask along row `y` of the grid.
    fn sample(&self, page: Option<&Page>, default: u8, y: usize, lumas: &mut Vec<u8>) {
        lumas.clear();
        let Some(page) = page else { return lumas.resize(self.columns.len(), default) };
        let nearest = |at: usize, start: f64, step: f64, side: u32| {
            (((at as f64 + 0.5 - start) * step) as usize).min(side as usize - 1)
        };
        let y = nearest(y, self.bounds.y0, f64::from(page.height()) / self.bounds.height(), page.height());
        let step = f64::from(page.width()) / self.bounds.width();
        let columns = self.columns.clone().map(|x| nearest(x, self.bounds.x0, step, page.width()));
        match &page.pixels {
            Pixels::Bilevel(bitmap) => {
                let words = bitmap.row(y);
                lumas.extend(columns.map(|x| page.levels[usize::from(words[x / 64] >> (x % 64) & 1 == 0)]));
            }
            Pixels::Grey(grey) => {
                let row = grey.row(y);
                lumas.extend(columns.map(|x| row[x]));
            }
        }
    }
}

fn paint(placed_layers: &[PlacedLayer], width: usize, height: usize) -> Result<Page> {
    let mut plane = Plane::new(width, height)?;
    let (mut row, mut lumas, mut transparencies) = (vec![0; width], Vec::new(), Vec::new());
    for y in 0..height {
        row.fill(255);
        for placed in placed_layers.iter().filter(|placed| placed.rows.contains(&y)) {
            let layer = &placed.layer;
            placed.sample(layer.pixels.as_ref(), layer.fill, y, &mut lumas);
            placed.sample(layer.mask.as_ref(), 0, y, &mut transparencies);
            for ((under, &luma), &transparency) in
                row[placed.columns.clone()].iter_mut().zip(&lumas).zip(&transparencies)
            {
                let (luma, alpha) =
                    (if layer.darkens { luma.min(*under) } else { luma }, multiply(!transparency, layer.opacity));
                *under = multiply(luma, alpha).saturating_add(multiply(*under, !alpha));
            }
        }
        plane.push(&row)?;
    }
    Ok(plane.finish())
}
