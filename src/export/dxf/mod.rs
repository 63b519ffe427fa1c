//! DXF for cutters and CAD: closed contours in millimetres.

mod frame;
mod shape;

use std::io::{self, Write};

use kurbo::{Affine, Point, Vec2};

use super::Options;
use super::flatten::flatten;
use super::layout::Layout;
use super::number::{Coordinates, Decimal};
use super::stream::{Place, write_paths};
use crate::{CircularArc, Drawing};
use frame::{FIRST_FREE_HANDLE, HOLE_LAYER, MODEL_SPACE, OUTER_LAYER};
use shape::{Shape, shapes};

const CLOSED: usize = 1;
const PLANAR: usize = 8;
/// Pixels. An ellipse whose half axes differ by less is a circle. Oblong pixels can make one of it.
const ROUND: f64 = 0.1;
/// The decimals of angles and ratios, which place a point on a radius of a metre to a millionth of a millimetre.
const FRACTION_DECIMALS: usize = 10;

pub(super) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    let layout = Layout::new(drawing, options);
    let (map, are_pixels_square) = (layout.to_upward_millimetres(), layout.pixel.x == layout.pixel.y);
    let coordinates = Coordinates::new(map);
    let rings = options.flatten.then(|| flatten(drawing));
    // An entity takes the number of a node of its own, so that paths can be written apart.
    let nodes: usize = drawing.paths().map(|path| path.nodes.len()).sum();

    writer.write_all(frame::head(&layout, options.fill, FIRST_FREE_HANDLE + nodes).as_bytes())?;
    write_paths(drawing, writer, |buffer, place| {
        let mut entities = Entities::new(buffer, place, map, coordinates);
        match &rings {
            Some(rings) => entities.polyline(&rings[place.serial]),
            None => shapes(place.path(), are_pixels_square).into_iter().for_each(|shape| entities.shape(shape)),
        }
    })?;
    writer.write_all(frame::tail().as_bytes())
}

/// Appends the entities of one path.
struct Entities<'a> {
    buffer: &'a mut Vec<u8>,
    /// From pixels to millimetres.
    map: Affine,
    coordinates: Coordinates,
    layer: &'static str,
    next_handle: usize,
}

impl<'a> Entities<'a> {
    fn new(buffer: &'a mut Vec<u8>, place: Place<'_>, map: Affine, coordinates: Coordinates) -> Self {
        // The ends of an ARC are not written, and have to come out where its neighbours' are.
        let coordinates = if place.path().arcs().is_empty() { coordinates } else { coordinates.finer() };
        let layer = if place.opens_object() { OUTER_LAYER } else { HOLE_LAYER };
        Self { buffer, map, coordinates, layer, next_handle: FIRST_FREE_HANDLE + place.nodes_before }
    }

    fn shape(&mut self, shape: Shape<'_>) {
        match shape {
            Shape::Polygon(vertices) => self.polyline(&vertices),
            Shape::Line([from, to]) => self.line(from, to),
            Shape::Arc(arc) => self.arc(arc),
            Shape::Ellipse(of_circle) => self.ellipse(of_circle),
            Shape::Spline(points) => self.spline(&points),
        }
    }

    /// An ARC runs anticlockwise, whichever way its path does.
    fn arc(&mut self, arc: &CircularArc) {
        let (centre, is_whole) = (arc.centre.to_kurbo(), arc.start == arc.end);
        self.circle(if is_whole { "CIRCLE" } else { "ARC" }, centre, arc.radius * self.map.as_coeffs()[0]);
        if !is_whole {
            self.buffer.extend_from_slice(b"100\nAcDbArc\n");
            for (code, end) in
                [50, 51].into_iter().zip(if arc.clockwise { [arc.end, arc.start] } else { [arc.start, arc.end] })
            {
                let degrees = (self.map * end.to_kurbo() - self.map * centre).atan2().to_degrees().rem_euclid(360.0);
                self.decimal(code, Decimal::new(degrees, FRACTION_DECIMALS));
            }
        }
    }

    fn circle(&mut self, kind: &str, centre: Point, millimetres: f64) {
        self.begin(kind, "AcDbCircle");
        self.point(10, centre);
        self.integer(30, 0);
        self.decimal(40, self.coordinates.number(millimetres));
    }

    /// `of_circle` takes the unit circle to it.
    fn ellipse(&mut self, of_circle: Affine) {
        let (centre, [across, .., down, _, _]) = (of_circle * Point::ZERO, self.map.as_coeffs());
        let (radii, angle) = kurbo::Ellipse::from_affine(self.map * of_circle).radii_and_rotation();
        if radii.x - radii.y < ROUND * across.max(-down) && across != -down {
            return self.circle("CIRCLE", centre, radii.x.midpoint(radii.y));
        }
        let long = Vec2::from_angle(angle) * radii.x;
        self.begin("ELLIPSE", "AcDbEllipse");
        self.point(10, centre);
        self.integer(30, 0);
        self.decimal(11, self.coordinates.number(long.x));
        self.decimal(21, self.coordinates.number(long.y));
        self.integer(31, 0);
        self.decimal(40, Decimal::new(radii.y / radii.x, FRACTION_DECIMALS));
        self.buffer.extend_from_slice(b"41\n0\n42\n6.283185307179586\n");
    }

    fn line(&mut self, from: Point, to: Point) {
        self.begin("LINE", "AcDbLine");
        self.point(10, from);
        self.integer(30, 0);
        self.point(11, to);
        self.integer(31, 0);
    }

    fn polyline(&mut self, vertices: &[Point]) {
        self.begin("LWPOLYLINE", "AcDbPolyline");
        self.integer(90, vertices.len());
        self.integer(70, CLOSED);
        vertices.iter().for_each(|&vertex| self.point(10, vertex));
    }

    /// With triple inner knots, a cubic B-spline is exactly the chain of Béziers on its control points.
    ///
    /// A whole contour ends where it starts, but is not flagged as closed. CAD programs take that flag to mean
    /// periodic, and would wrap the control points around.
    fn spline(&mut self, points: &[Point]) {
        let knots = points.len() + 4;
        self.begin("SPLINE", "AcDbSpline");
        self.buffer.extend_from_slice(b"210\n0\n220\n0\n230\n1\n");
        for (code, value) in [(70, PLANAR), (71, 3), (72, knots), (73, points.len()), (74, 0)] {
            self.integer(code, value);
        }
        (0..knots).for_each(|index| self.integer(40, (index.saturating_sub(1) / 3).min(points.len() / 3)));
        for &point in points {
            self.point(10, point);
            self.integer(30, 0);
        }
    }

    fn begin(&mut self, kind: &str, class: &str) {
        let Self { layer, next_handle, .. } = self;
        let tags =
            format!("0\n{kind}\n5\n{next_handle:X}\n330\n{MODEL_SPACE}\n100\nAcDbEntity\n8\n{layer}\n100\n{class}\n");
        self.buffer.extend_from_slice(tags.as_bytes());
        self.next_handle += 1;
    }

    fn point(&mut self, x_code: usize, point: Point) {
        for (code, value) in [x_code, x_code + 10].into_iter().zip(self.coordinates.of(point)) {
            self.decimal(code, value);
        }
    }

    fn decimal(&mut self, code: usize, value: Decimal) {
        self.whole_line(code);
        value.append_to(self.buffer);
        self.buffer.push(b'\n');
    }

    fn integer(&mut self, code: usize, value: usize) {
        self.whole_line(code);
        self.whole_line(value);
    }

    fn whole_line(&mut self, value: usize) {
        self.buffer.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
        self.buffer.push(b'\n');
    }
}
