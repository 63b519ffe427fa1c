//! Finds a page's scan among its images.

use inkcurve_core::raster::Raster;
use kurbo::{Affine, Rect};

use super::image::{Image, UNIT_SQUARE, orientation, skew};
use super::scene::mapping;

/// Pixels by which strips may miss each other, and an image its own size, as their places are rounded.
pub(super) const SLACK: f64 = 1.5;
/// Pixels by which an image may be out of line with the grid and still be laid on it as it is.
pub(super) const MOST_SKEW: f64 = 0.5;
/// The share of the pictured area that finer images must cover to decide the resolution. A logo covers less.
const LEAST_COVER: f64 = 0.5;
/// The same for masks over a ground of many tones, which can be enlarged without stairs: text in a layered scan.
const LEAST_MASK_COVER: f64 = 0.05;
/// Finer images decide in any case if they hold this many times the pixels of the next one's grid, a plain ground.
const MOST_LOSS: f64 = 8.0;
/// Images whose pixels differ in area by less than this ratio have the same resolution.
const SAME_DENSITY: f64 = 1.02;

/// An image and the part of the sheet on which it may show.
pub(super) type Shown<'scene> = (&'scene mut Image, Rect);

/// Pixels to a square point.
fn density(image: &Image) -> f64 {
    image.size().iter().product::<f64>() / image.placement.determinant().abs()
}

/// Square points that the images cover, at most.
pub(super) fn cover(images: &[Shown]) -> f64 {
    let whole = images.iter().map(|(_, visible)| *visible).reduce(|a, b| a.union(b)).unwrap_or_default();
    whole.area().min(images.iter().map(|(_, visible)| visible.area()).sum())
}

/// Sorts the images from fine to coarse, and gives the index of the one that decides the resolution.
pub(super) fn main_image(images: &mut [Shown]) -> Option<usize> {
    images.sort_by(|(a, _), (b, _)| density(b).total_cmp(&density(a)));
    let whole = cover(images);
    let (mut area, mut pixels, mut are_masks) = (0.0, 0.0, true);
    let decisive = images.windows(2).position(|pair| {
        let ((image, visible), (next, _)) = (&pair[0], &pair[1]);
        area += visible.area();
        pixels += visible.area() * density(image);
        are_masks &= image.raster.mask.is_some();
        let is_layered = are_masks && !next.finest().is_some_and(Raster::is_bilevel);
        area >= whole * if is_layered { LEAST_MASK_COVER } else { LEAST_COVER }
            || pixels >= MOST_LOSS * whole * density(next)
    });
    let decisive = density(images.get(decisive.unwrap_or(images.len().saturating_sub(1)))?.0);
    let is_alike = |index: &usize| (density(images[*index].0) / decisive).ln().abs() < SAME_DENSITY.ln();
    (0..images.len()).filter(is_alike).max_by(|&a, &b| images[a].1.area().total_cmp(&images[b].1.area()))
}

/// From the sheet to the pixels of an image, once quarter turns and mirrors are undone.
pub(super) fn to_pixels(image: &Image) -> Affine {
    let (orientation, to_stored) = orientation(image.placement);
    let [width, height] = image.turned_size(orientation);
    Affine::scale_non_uniform(width, height) * (image.placement * to_stored).inverse()
}

/// Gives the strips of one scan a common pixel size and exact places, so that no row is lost or doubled at a seam.
pub(super) fn join_strips(images: &mut [Shown], main: usize) {
    for (along, across) in [(1, 0), (0, 1)] {
        let frame = to_pixels(images[main].0);
        let bounds = |image: &Image| (frame * image.placement).transform_rect_bbox(UNIT_SQUARE);
        let span = |image: &Image, axis: usize| {
            let Rect { x0, y0, x1, y1 } = bounds(image);
            [[x0, x1], [y0, y1]][axis]
        };
        let size = |image: &Image| image.turned_size(orientation(frame * image.placement).0);
        let is_near = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) <= SLACK;
        let (side, breadth) = (span(images[main].0, across), size(images[main].0)[across]);
        let mut strips: Vec<_> = images.iter_mut().map(|(image, _)| &mut **image).collect();
        strips.retain(|strip| {
            skew(frame * strip.placement) < MOST_SKEW
                && size(strip)[across] == breadth
                && is_near(side, span(strip, across))
        });
        strips.sort_by(|a, b| span(a, along)[0].total_cmp(&span(b, along)[0]));
        let [first, .., last] = &strips[..] else { continue };
        let mut end = span(first, along)[0];
        let step = (span(last, along)[1] - end) / strips.iter().map(|strip| size(strip)[along]).sum::<f64>();
        let exact = strips.iter().map(|strip| {
            let exact = [end, end + step * size(strip)[along]];
            end = exact[1];
            let [[x0, x1], [y0, y1]] = if along == 1 { [side, exact] } else { [exact, side] };
            is_near(exact, span(strip, along)).then_some(Rect::new(x0, y0, x1, y1))
        });
        let exact = exact.collect::<Option<Vec<_>>>().unwrap_or_default();
        for (strip, exact) in strips.into_iter().zip(exact) {
            strip.placement = frame.inverse() * mapping(bounds(strip), exact) * frame * strip.placement;
        }
    }
}
