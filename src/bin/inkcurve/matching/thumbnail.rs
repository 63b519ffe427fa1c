//! A small picture of a shape, drawn from its control points.

use image::{GrayImage, Luma, imageops};
use imageproc::drawing::{draw_filled_circle_mut, draw_polygon_mut};
use inkcurve::describe::Descriptor;
use kurbo::{Affine, BezPath, ParamCurve, ParamCurveArclen, Point, Rect, Shape};

/// Pixels: the side of a shape's square, the space around the shape, and the width of a line along a matched part.
pub const CELL: u32 = 128;
const MARGIN: f64 = 10.0;
pub const MATCHED_WIDTH: u32 = 3;
/// A PNG is drawn this many times too large and then shrunk, which smooths its edges.
const OVERSAMPLING: u32 = 3;

/// A shape's control polygons as they lie on its page, scaled into a cell. The largest comes first.
#[derive(Clone)]
pub struct Thumbnail(Vec<Vec<[f32; 2]>>);

impl Thumbnail {
    pub fn of(descriptor: &Descriptor) -> Self {
        let [least, most] = descriptor.measures().bounds;
        let bounds = Rect::new(least.x, least.y, most.x, most.y);
        let cell = f64::from(CELL);
        let place = (Affine::translate(-bounds.center().to_vec2()) * Affine::new(descriptor.to_canonical()).inverse())
            .then_scale((cell - 2.0 * MARGIN) / bounds.size().max_side())
            .then_translate((cell / 2.0, cell / 2.0).into());
        let in_cell = |&[x, y]: &[f32; 2]| {
            let point = place * Point::new(x.into(), y.into());
            [point.x, point.y].map(|value| value.clamp(0.0, cell) as f32)
        };
        let loops = std::iter::once(descriptor.control_points()).chain(descriptor.other_control_points());
        Self(loops.map(|points| points.iter().map(in_cell).collect()).collect())
    }

    pub fn paths(&self) -> impl Iterator<Item = BezPath> {
        self.0.iter().map(|points| {
            let mut path = BezPath::new();
            for (index, &point) in points.iter().enumerate() {
                if index == 0 { path.move_to(rounded(point)) } else { path.line_to(rounded(point)) }
            }
            path.close_path();
            path
        })
    }

    /// The sides whose two ends are both flagged.
    pub fn matched_sides(&self, flags: &[Vec<bool>]) -> BezPath {
        let mut path = BezPath::new();
        for (points, flags) in self.0.iter().zip(flags) {
            let corners = points.iter().copied().map(rounded).zip(flags);
            for ((from, &starts), (to, &ends)) in corners.clone().zip(corners.cycle().skip(1)) {
                if starts && ends {
                    if path.current_position() != Some(from) {
                        path.move_to(from);
                    }
                    path.line_to(to);
                }
            }
        }
        path
    }

    /// The shape in the shade `ink`, and black lines over it.
    pub fn raster(&self, ink: u8, paper: u8, lines: &BezPath) -> GrayImage {
        let mut canvas = GrayImage::from_pixel(CELL * OVERSAMPLING, CELL * OVERSAMPLING, Luma([paper]));
        let windings: Vec<_> = self.paths().map(|path| path.area() > 0.0).collect();
        for (points, &winding) in self.0.iter().zip(&windings) {
            let pixel = |value: f32| (value * OVERSAMPLING as f32) as i32;
            let mut corners: Vec<_> =
                points.iter().map(|&[x, y]| imageproc::point::Point::new(pixel(x), pixel(y))).collect();
            while corners.len() > 1 && corners.first() == corners.last() {
                corners.pop();
            }
            if corners.len() > 1 {
                draw_polygon_mut(&mut canvas, &corners, Luma([if winding == windings[0] { ink } else { paper }]));
            }
        }
        for side in (Affine::scale(OVERSAMPLING.into()) * lines).segments() {
            let steps = side.arclen(1.0) as u32 + 1;
            for point in (0..=steps).map(|step| side.eval(f64::from(step) / f64::from(steps))) {
                let radius = (MATCHED_WIDTH * OVERSAMPLING / 2) as i32;
                draw_filled_circle_mut(&mut canvas, (point.x as i32, point.y as i32), radius, Luma([0]));
            }
        }
        imageops::thumbnail(&canvas, CELL, CELL)
    }
}

/// To a tenth of a pixel, which keeps an SVG small.
fn rounded(point: [f32; 2]) -> Point {
    let [x, y] = point.map(|value| (f64::from(value) * 10.0).round() / 10.0);
    Point::new(x, y)
}
