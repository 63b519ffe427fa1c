//! DXF for cutters and CAD: closed contours in millimetres.

mod frame;

use std::io::{self, Write};

use kurbo::Point;

use super::Options;
use super::flatten::flatten;
use super::layout::Layout;
use super::number::Coordinates;
use super::stream::{Place, write_paths};
use crate::{Drawing, Segment};
use frame::{FIRST_FREE_HANDLE, HOLE_LAYER, MODEL_SPACE, OUTER_LAYER};

const CLOSED: usize = 1;
const PLANAR: usize = 8;

pub(super) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    let layout = Layout::new(drawing, options);
    let coordinates = Coordinates::new(layout.to_upward_millimetres());
    let rings = options.flatten.then(|| flatten(drawing));
    // An entity takes the number of a node of its own, so that paths can be written apart.
    let nodes: usize = drawing.paths().map(|path| path.nodes.len()).sum();

    writer.write_all(frame::head(&layout, options.fill, FIRST_FREE_HANDLE + nodes).as_bytes())?;
    write_paths(drawing, writer, |buffer, place| {
        let mut entities = Entities::new(buffer, place, coordinates);
        match &rings {
            Some(rings) => entities.polyline(&rings[place.serial]),
            None => entities.contour(place),
        }
    })?;
    writer.write_all(frame::tail().as_bytes())
}

/// Appends the entities of one path.
struct Entities<'a> {
    buffer: &'a mut Vec<u8>,
    coordinates: Coordinates,
    layer: &'static str,
    next_handle: usize,
}

impl<'a> Entities<'a> {
    fn new(buffer: &'a mut Vec<u8>, place: Place<'_>, coordinates: Coordinates) -> Self {
        let layer = if place.opens_object() { OUTER_LAYER } else { HOLE_LAYER };
        Self { buffer, coordinates, layer, next_handle: FIRST_FREE_HANDLE + place.nodes_before }
    }

    /// A polygon is one polyline. Any other path is a chain of lines, and of splines from corner to corner.
    fn contour(&mut self, place: Place<'_>) {
        let nodes = &place.path().nodes;
        let mut segments: Vec<_> = place.path().segments().zip(nodes.iter().map(|node| node.corner)).collect();
        if nodes.iter().all(|node| node.handles.is_none()) {
            let vertices: Vec<_> = segments.iter().map(|(line, _)| line.points()[0].to_kurbo()).collect();
            return self.polyline(&vertices);
        }
        let is_smooth = |before: &(Segment, bool), after: &(Segment, bool)| {
            matches!((before, after), ((Segment::Cubic(_), _), (Segment::Cubic(_), false)))
        };
        let count = segments.len();
        let first_break =
            (0..count).find(|&index| !is_smooth(&segments[(index + count - 1) % count], &segments[index]));
        segments.rotate_left(first_break.unwrap_or(0));
        for run in segments.chunk_by(is_smooth) {
            let start = run[0].0.points()[0];
            let rest = run.iter().flat_map(|(segment, _)| &segment.points()[1..]).copied();
            let points: Vec<_> = std::iter::once(start).chain(rest).map(|point| point.to_kurbo()).collect();
            match points[..] {
                [from, to] => self.line(from, to),
                _ => self.spline(&points),
            }
        }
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
            self.whole_line(code);
            value.append_to(self.buffer);
            self.buffer.push(b'\n');
        }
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
