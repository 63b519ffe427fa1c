//! What a drawing of regions promises, checked by brute force against its label image.

use std::collections::{BTreeMap, HashSet};

use image::{ImageBuffer, Luma};
use imageproc::region_labelling::{Connectivity, connected_components};
use inkcurve_core::{Drawing, Object, Options, Page, Path, Segment};
use kurbo::{BezPath, CubicBez, Line, ParamCurve, PathSeg, Point, Rect, Shape};

use crate::oracle::{Lines, TIP_ALLOWANCE, assert_tangent, corners, distance, meet, points, segments};

pub struct Mask(pub ImageBuffer<Luma<i32>, Vec<i32>>);

impl Mask {
    pub fn new(width: u32, height: u32, mut value: impl FnMut(u32, u32) -> i32) -> Self {
        Self(ImageBuffer::from_fn(width, height, |x, y| [value(x, y)].into()))
    }

    pub fn page(&self) -> Page {
        Page::from_labels(self.0.width(), self.0.height(), self.0.iter().map(|&value| value.into())).unwrap()
    }

    /// The drawing, if it keeps every promise.
    pub fn traced(&self, options: &Options) -> Drawing {
        let drawing = inkcurve_trace::trace(&self.page(), &options.clone().regions(true)).unwrap();
        self.assert_pieces(&drawing);
        assert_no_crossings(&drawing);
        assert_no_overlap(&drawing);
        drawing
    }

    /// Each piece of pixels is an object, in order, whose paths keep the bound to its sides both ways.
    fn assert_pieces(&self, drawing: &Drawing) {
        // The labelling needs more pixels than pieces.
        let value = |x: u32, y: u32| *self.0.get_pixel_checked(x, y).unwrap_or(&Luma([0]));
        let padded = ImageBuffer::from_fn(self.0.width() + 1, self.0.height(), value);
        let numbers = connected_components(&padded, Connectivity::Four, [0].into());
        let number = |x: u32, y: u32| numbers.get_pixel_checked(x, y).map_or(0, |pixel| pixel[0]);
        let mut pieces = BTreeMap::<u32, Vec<[u32; 2]>>::new();
        for (x, y, pixel) in numbers.enumerate_pixels().filter(|(.., pixel)| pixel[0] != 0) {
            pieces.entry(pixel[0]).or_default().push([y, x]);
        }
        let mut pieces: Vec<_> = pieces.into_values().collect();
        pieces.sort();
        assert_eq!(pieces.len(), drawing.objects().len());
        for (pixels, object) in pieces.iter().zip(drawing.objects()) {
            assert_eq!(object.value(), Some(self.0[(pixels[0][1], pixels[0][0])][0].into()));
            assert!(object.outer().area() > 0.0 && object.holes().iter().all(|hole| hole.area() < 0.0));
            let sides = pixels.iter().flat_map(|&[y, x]| {
                let ways = [(1, 0), (0, 1), (-1, 0), (0, -1)].into_iter();
                ways.filter(move |&(dx, dy)| {
                    number(x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)) != number(x, y)
                })
                .map(move |(dx, dy)| {
                    let half = kurbo::Vec2::new(dx.into(), dy.into()) / 2.0;
                    let middle = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5) + half;
                    Line::new(middle - half.turn_90(), middle + half.turn_90())
                })
            });
            assert_bound(object, &sides.collect::<Vec<_>>(), drawing.tolerance().min(20.0));
            // Only the outside is held to it, and a hole may grow.
            assert!(object.outer().area() >= 0.69 * pixels.len() as f64, "{} of {pixels:?}", object.outer().area());
            if drawing.tolerance() == 0.0 {
                assert!((area(object) - pixels.len() as f64).abs() < 1e-6);
            }
        }
    }
}

fn assert_bound(object: &Object, sides: &[Line], tolerance: f64) {
    /// Pixels. How far the lines between the midpoints of pixel sides lie from those sides.
    const CUT_CORNER: f64 = 0.26;
    let mut edge = Lines::default();
    for &side in sides {
        edge.add(0, side);
        let is_near = |path: &Path| distance(path, side.midpoint()) <= tolerance + 1e-6;
        assert!(object.paths().iter().any(is_near), "{side:?} is off the paths");
    }
    for path in object.paths().iter().filter(|_| tolerance < 10.0) {
        assert!(path.max_error() <= tolerance);
        assert_tangent(path);
        for point in points(path).into_iter().filter(|&point| !edge.reaches(point, tolerance + CUT_CORNER)) {
            let is_tip = corners(path).iter().any(|corner| corner.distance(point) <= 2.0 * (tolerance + TIP_ALLOWANCE));
            assert!(is_tip && edge.reaches(point, tolerance + CUT_CORNER + TIP_ALLOWANCE), "{point:?} is off the edge");
        }
    }
}

pub fn area(object: &Object) -> f64 {
    object.paths().iter().map(Path::area).sum()
}

fn key(segment: &Segment) -> Vec<[u64; 2]> {
    segment.points().iter().map(|point| [point.x.to_bits(), point.y.to_bits()]).collect()
}

/// The segments that no path has in reverse.
pub fn unshared(drawing: &Drawing) -> Vec<Segment> {
    let all: HashSet<_> = drawing.paths().flat_map(Path::segments).map(|segment| key(&segment)).collect();
    let is_alone = |segment: &Segment| !all.contains(&key(segment).into_iter().rev().collect::<Vec<_>>());
    drawing.paths().flat_map(Path::segments).filter(is_alone).collect()
}

/// Segments are the same in reverse, or meet only at ends. No path passes a node twice.
fn assert_no_crossings(drawing: &Drawing) {
    let page = Rect::new(0.0, 0.0, drawing.width().into(), drawing.height().into()).inflate(1e-6, 1e-6);
    let (mut lines, mut seen) = (Lines::default(), HashSet::new());
    for path in drawing.paths() {
        let nodes: HashSet<_> = path.segments().map(|segment| key(&segment)[0]).collect();
        assert_eq!(nodes.len(), path.segments().len(), "a path touches itself");
        for (segment, curve) in path.segments().zip(segments(path)) {
            assert!(seen.insert(key(&segment)), "{segment:?} bounds two regions on one side");
            if seen.contains(&key(&segment).into_iter().rev().collect::<Vec<_>>()) {
                continue;
            }
            for line in chords(curve) {
                let shares_end = |other: Line| [line.p0, line.p1].iter().any(|end| [other.p0, other.p1].contains(end));
                let meets = |&(_, other): &(usize, Line)| !shares_end(other) && meet(line, other);
                assert!(page.contains(line.p0) && !lines.near(line, 0.0).any(meets), "paths meet at {line:?}");
                lines.add(0, line);
            }
        }
    }
}

/// The same in either direction.
fn chords(curve: PathSeg) -> Vec<Line> {
    let polygon =
        |cubic: CubicBez| cubic.p0.distance(cubic.p1) + cubic.p2.distance(cubic.p3) + cubic.p1.distance(cubic.p2);
    let steps = if let PathSeg::Cubic(cubic) = curve { 16 + 4 * polygon(cubic) as u32 } else { 1 };
    let at = |step: u32| if step == steps { curve.end() } else { curve.eval(f64::from(step) / f64::from(steps)) };
    (0..steps).map(|step| Line::new(at(step), at(step + 1))).collect()
}

/// Just to the right of each segment lies its own object and no other. So no border is on the wrong side of another.
fn assert_no_overlap(drawing: &Drawing) {
    let polygon = |object: &Object| {
        let lines = object.paths().iter().flat_map(segments).flat_map(chords);
        let shape = BezPath::from_path_segments(lines.map(PathSeg::Line));
        (shape.bounding_box(), shape)
    };
    let shapes: Vec<(Rect, BezPath)> = drawing.objects().iter().map(polygon).collect();
    for (index, object) in drawing.objects().iter().enumerate() {
        for chords in object.paths().iter().flat_map(segments).map(chords) {
            let chord = chords[chords.len() / 2];
            let point = chord.eval(0.471) + (chord.p1 - chord.p0).normalize().turn_90() * 1e-5;
            let near = shapes.iter().enumerate().filter(|(_, (bounds, _))| bounds.contains(point));
            let inside: Vec<_> =
                near.map(|(at, (_, shape))| (at, shape.winding(point).abs())).filter(|own| own.1 != 0).collect();
            assert_eq!(inside, [(index, 1)], "at {point:?}");
        }
    }
}
