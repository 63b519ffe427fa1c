//! Which part of a drawing is shown, and how large.

use inkcurve_core::drawing::GRID;
use inkcurve_core::{Drawing, Point, Stroke};
use kurbo::{Affine, Rect, Size, Vec2};

use crate::length::{MM_PER_INCH, MM_PER_SCREEN_PIXEL};
use crate::{Length, Options};

/// The page of an output, resolved from the drawing and the options.
pub(crate) struct Layout {
    /// The part shown, in the image's pixels.
    pub view: Rect,
    /// Millimetres across and down one of the image's pixels.
    pub pixel: Vec2,
    /// Whether the size was meant as a real one, and not as a count of screen pixels.
    pub is_physical: bool,
    /// The width of outlines and of all strokes, in the image's pixels.
    pub stroke: Option<f64>,
}

impl Layout {
    pub fn new(drawing: &Drawing, options: &Options) -> Self {
        let page = Rect::new(0.0, 0.0, drawing.width().into(), drawing.height().into());
        // A width that is given is added as a margin. Only if the centre lines span no area do their own count too.
        let centre_lines = || options.stroke.and_then(|_| ink_bounds(drawing, false));
        let ink = options.crop.then(|| centre_lines().or_else(|| ink_bounds(drawing, true))).flatten();
        let view = ink.unwrap_or(page);
        let natural = drawing.resolution().map_or(Vec2::splat(MM_PER_SCREEN_PIXEL), |resolution| {
            Vec2::new(MM_PER_INCH / resolution.x(), MM_PER_INCH / resolution.y())
        });

        let wishes = [(options.width, view.width() * natural.x), (options.height, view.height() * natural.y)];
        let zoom = |(wish, natural): (Option<Length>, f64)| {
            wish.map(|wish| (wish.to_millimetres(MM_PER_SCREEN_PIXEL) / natural, !wish.is_in_pixels()))
        };
        let tightest = wishes.into_iter().filter_map(zoom).min_by(|one, other| one.0.total_cmp(&other.0));
        let (zoom, is_physical) = tightest.unwrap_or((1.0, drawing.resolution().is_some()));
        let sized = Self { view, pixel: natural * zoom, is_physical, stroke: None };

        let mean_pixel = sized.mean_pixel();
        let stroke = options.stroke.map(|width| width.to_millimetres(mean_pixel) / mean_pixel);
        // The margin comes after the sizing, so that a part cut along the line has the size that was asked for.
        let margin = ink.and(stroke).map_or(0.0, |width| width / 2.0);
        Self { view: view.inflate(margin, margin), stroke, ..sized }
    }

    /// The width that a stroke is drawn with, in the image's pixels.
    pub fn width_of(&self, stroke: &Stroke) -> f64 {
        self.stroke.unwrap_or(stroke.width())
    }

    /// Millimetres. The side of a square as large as one of the image's pixels.
    pub fn mean_pixel(&self) -> f64 {
        (self.pixel.x * self.pixel.y).sqrt()
    }

    /// The page's size in millimetres.
    pub fn size(&self) -> Size {
        Size::new(self.view.width() * self.pixel.x, self.view.height() * self.pixel.y)
    }

    /// From the image's pixels to millimetres from the page's bottom-left corner, with y up.
    pub fn to_upward_millimetres(&self) -> Affine {
        Affine::scale_non_uniform(self.pixel.x, -self.pixel.y) * Affine::translate((-self.view.x0, -self.view.y1))
    }
}

/// The box around all ink, widened to the grid of the coordinates.
fn ink_bounds(drawing: &Drawing, with_widths: bool) -> Option<Rect> {
    // Steps of the grid. Keeps a side that is on the grid, but for floating-point error, where it is.
    const SLACK: f64 = 1e-4;
    let rect = |[low, high]: [Point; 2]| Rect::new(low.x, low.y, high.x, high.y);
    let strokes = drawing.strokes().iter().map(|stroke| {
        let inset = if with_widths { 0.0 } else { stroke.width() / 2.0 };
        rect(stroke.bounds()).inflate(-inset, -inset)
    });
    let pictures = drawing.pictures().iter().map(|picture| drawing.from_scan().transform_rect_bbox(picture.rect()));
    let boxes = drawing.objects().iter().map(|object| rect(object.bounds())).chain(strokes).chain(pictures);
    let steps = boxes.reduce(|one, other| one.union(other))?.scale_from_origin(GRID).inflate(-SLACK, -SLACK).expand();
    (steps.width() > 0.0 && steps.height() > 0.0)
        .then(|| Rect::new(steps.x0 / GRID, steps.y0 / GRID, steps.x1 / GRID, steps.y1 / GRID))
}
