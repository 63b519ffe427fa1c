//! DXF for cutters and CAD: closed contours and strokes in millimetres.

mod frame;
mod layer;
mod shape;

use std::io::{self, Write};

use inkcurve_core::drawing::ToKurbo;
use inkcurve_core::parts::Parts;
use inkcurve_core::{CircularArc, Drawing, Path};
use kurbo::{Affine, Point, Vec2};

use crate::flatten::{flatten, flatten_stroke};
use crate::layout::Layout;
use crate::number::{Coordinates, Decimal};
use crate::stream::{StrokePlace, write_paths, write_strokes};
use crate::{Options, dot};
use frame::{FIRST_FREE_HANDLE, MODEL_SPACE};
use layer::{Layer, line_weight};
use shape::{Role, Shape, shapes};

const CLOSED: usize = 1;
const PLANAR: usize = 8;
/// Pixels. An ellipse whose half axes differ by less is a circle. Oblong pixels can make one of it.
const ROUND: f64 = 0.1;
/// The decimals of angles and ratios, which place a point on a radius of a metre to a millionth of a millimetre.
const FRACTION_DECIMALS: usize = 10;

pub(crate) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    let layout = Layout::new(drawing, options);
    let map = layout.to_upward_millimetres();
    let page = Page { map, coordinates: Coordinates::new(map), are_pixels_square: layout.pixel.x == layout.pixel.y };
    let (rings, layers) = (options.flatten.then(|| flatten(drawing)), Layer::further(drawing));
    // An entity takes the number of a node of its own, so that paths can be written apart.
    let first_of_objects = FIRST_FREE_HANDLE + layers.len();
    let first_of_strokes = first_of_objects + drawing.paths().map(|path| path.parts().nodes.len()).sum::<usize>();
    let seed =
        first_of_strokes + drawing.strokes().iter().map(|stroke| stroke.path().parts().nodes.len()).sum::<usize>();

    writer.write_all(frame::head(&layout, options, &layers, seed).as_bytes())?;
    write_paths(drawing, writer, |buffer, place| {
        let (role, layer) = match place.object.value() {
            Some(value) => (Role::Border, Layer::Value(value)),
            None => (Role::Outline, if place.opens_object() { Layer::Outer } else { Layer::Holes }),
        };
        let mut entities = page.entities(buffer, place.path(), role, layer, first_of_objects + place.nodes_before);
        match &rings {
            Some(rings) => entities.polyline(&rings[place.serial], true),
            None => entities.shapes(shapes(place.path(), role, page.are_pixels_square)),
        }
    })?;
    write_strokes(drawing, writer, |buffer, StrokePlace { stroke, nodes_before, .. }| {
        let path = stroke.path();
        let mut entities = page.entities(buffer, path, Role::Stroke, Layer::Strokes, first_of_strokes + nodes_before);
        entities.line_weight = Some(line_weight(layout.width_of(stroke), &layout));
        match dot(path) {
            Some(point) => entities.dot(point),
            None if options.flatten => entities.polyline(&flatten_stroke(path, drawing), path.is_closed()),
            None => entities.shapes(shapes(path, Role::Stroke, page.are_pixels_square)),
        }
    })?;
    writer.write_all(frame::tail().as_bytes())
}

/// What the entities of all paths share.
struct Page {
    /// From pixels to millimetres.
    map: Affine,
    coordinates: Coordinates,
    are_pixels_square: bool,
}

impl Page {
    fn entities<'a>(
        &self,
        buffer: &'a mut Vec<u8>,
        path: &Path,
        role: Role,
        layer: Layer,
        handle: usize,
    ) -> Entities<'a> {
        // The ends of an ARC are not written, and have to come out where its neighbours' are.
        let coordinates = if role.arcs(path).is_empty() { self.coordinates } else { self.coordinates.finer() };
        Entities { buffer, map: self.map, coordinates, layer, line_weight: None, next_handle: handle }
    }
}

/// Appends the entities of one path.
struct Entities<'a> {
    buffer: &'a mut Vec<u8>,
    /// From pixels to millimetres.
    map: Affine,
    coordinates: Coordinates,
    layer: Layer,
    /// In place of the layer's.
    line_weight: Option<usize>,
    next_handle: usize,
}

impl Entities<'_> {
    fn shapes(&mut self, shapes: Vec<Shape<'_>>) {
        for shape in shapes {
            match shape {
                Shape::Polyline { vertices, is_closed } => self.polyline(&vertices, is_closed),
                Shape::Line([from, to]) => self.line(from, to),
                Shape::Arc(arc) => self.arc(arc),
                Shape::Ellipse(of_circle) => self.ellipse(of_circle),
                Shape::Spline(points) => self.spline(&points),
            }
        }
    }

    fn dot(&mut self, point: Point) {
        self.begin("POINT", "AcDbPoint");
        self.point(10, point);
        self.integer(30, 0);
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

    fn polyline(&mut self, vertices: &[Point], is_closed: bool) {
        self.begin("LWPOLYLINE", "AcDbPolyline");
        self.integer(90, vertices.len());
        self.integer(70, if is_closed { CLOSED } else { 0 });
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
        let tags = format!("0\n{kind}\n5\n{next_handle:X}\n330\n{MODEL_SPACE}\n100\nAcDbEntity\n8\n{layer}\n");
        self.buffer.extend_from_slice(tags.as_bytes());
        if let Some(weight) = self.line_weight {
            self.integer(370, weight);
        }
        ["100\n", class, "\n"].iter().for_each(|text| self.buffer.extend_from_slice(text.as_bytes()));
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
