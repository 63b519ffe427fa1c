//! The circular arcs and the ellipses that a path's cubics draw.

use std::ops::Range;

use kurbo::{Affine, ParamCurve, PathSeg};

use super::{Path, Point, ToKurbo};

/// Pixels. How far a cubic may be from its arc or ellipse, and a node from the exact end of an arc.
const LARGEST_ERROR: [f64; 2] = [0.15, 0.02];

/// An arc of a circle, in pixels with y down. The path's cubics draw it, rounded to hundredths of a pixel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CircularArc {
    /// The centre of the circle.
    pub centre: Point,
    /// Its radius.
    pub radius: f64,
    /// Where the arc starts, unrounded.
    pub start: Point,
    /// Where it ends, unrounded. A whole circle ends where it starts.
    pub end: Point,
    /// Whether it runs clockwise as seen on the page.
    pub clockwise: bool,
    /// The indices of its cubics among [`Path::segments`].
    pub segments: Range<usize>,
}

/// A whole ellipse that is no circle, in pixels with y down.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ellipse {
    /// Its centre.
    pub centre: Point,
    /// Half its long axis, and half its short one.
    pub radii: [f64; 2],
    /// Radians from the x axis to the long axis, clockwise as seen on the page.
    pub angle: f64,
}

// Other crates cannot name the fields of a non-exhaustive struct.

pub fn circular_arc(
    centre: Point,
    radius: f64,
    [start, end]: [Point; 2],
    clockwise: bool,
    segments: Range<usize>,
) -> CircularArc {
    CircularArc { centre, radius, start, end, clockwise, segments }
}

pub fn ellipse(centre: Point, radii: [f64; 2], angle: f64) -> Ellipse {
    Ellipse { centre, radii, angle }
}

impl ToKurbo for Ellipse {
    type Kurbo = Affine;

    /// The map that takes the unit circle to it.
    fn to_kurbo(self) -> Affine {
        Affine::scale_non_uniform(self.radii[0], self.radii[1])
            .then_rotate(self.angle)
            .then_translate(self.centre.to_kurbo().to_vec2())
    }
}

/// What is known about a path beyond its segments.
#[derive(Clone, Debug, PartialEq)]
pub enum Conics {
    Arcs(Vec<CircularArc>),
    Ellipse(Ellipse),
}

impl Conics {
    pub fn shift(&mut self, by: kurbo::Vec2) {
        let shift = |point: &mut Point| *point = exact_point(point.to_kurbo() + by);
        match self {
            Self::Arcs(arcs) => {
                arcs.iter_mut().flat_map(|arc| [&mut arc.centre, &mut arc.start, &mut arc.end]).for_each(shift)
            }
            Self::Ellipse(ellipse) => shift(&mut ellipse.centre),
        }
    }
}

/// Drops the digits that are only rounding error, so that values which were made equal stay equal on the page.
pub fn exact(pixels: f64) -> f64 {
    const STEPS_IN_A_PIXEL: f64 = 1e7;
    (pixels * STEPS_IN_A_PIXEL).round() / STEPS_IN_A_PIXEL + 0.0
}

pub fn exact_point(point: kurbo::Point) -> Point {
    Point { x: exact(point.x), y: exact(point.y) }
}

impl Path {
    /// The circular arcs among the segments, in order. A whole circle is one arc.
    pub fn arcs(&self) -> &[CircularArc] {
        if let Some(Conics::Arcs(arcs)) = self.0.conics.as_deref() { arcs } else { &[] }
    }

    /// The ellipse, if the whole path is one and is no circle.
    pub fn ellipse(&self) -> Option<Ellipse> {
        if let Some(&Conics::Ellipse(ellipse)) = self.0.conics.as_deref() { Some(ellipse) } else { None }
    }
}

/// Records those of the arcs that the segments do draw. They come in order.
pub fn set_arcs(path: &mut Path, mut arcs: Vec<CircularArc>) {
    let segments: Vec<PathSeg> = path.segments().map(|segment| segment.to_kurbo()).collect();
    let mut next = 0;
    arcs.retain(|arc| {
        let Some(own @ [first, .., last] | own @ [first @ last]) = segments.get(arc.segments.clone()) else {
            return false;
        };
        let (centre, radii) = (arc.centre.to_kurbo(), [arc.radius; 2]);
        let is_end = |exact: Point, node: kurbo::Point| {
            exact.to_kurbo().distance(node).max((exact.to_kurbo().distance(centre) - arc.radius).abs())
                < LARGEST_ERROR[1]
        };
        let is_drawn = arc.segments.start >= next
            && is_end(arc.start, first.start())
            && is_end(arc.end, last.end())
            && (arc.start == arc.end) == (own.len() == segments.len() && path.is_closed())
            && draws(own, Ellipse { centre: arc.centre, radii, angle: 0.0 }, arc.clockwise);
        next = if is_drawn { arc.segments.end } else { next };
        is_drawn
    });
    path.0.conics = (!arcs.is_empty()).then(|| Box::new(Conics::Arcs(arcs)));
}

/// Records an ellipse, if the segments do draw it.
pub fn set_ellipse(path: &mut Path, ellipse: Ellipse) {
    let segments: Vec<PathSeg> = path.segments().map(|segment| segment.to_kurbo()).collect();
    let is_drawn = ellipse.radii[0] >= ellipse.radii[1] && draws(&segments, ellipse, path.area() > 0.0);
    path.0.conics = is_drawn.then(|| Box::new(Conics::Ellipse(ellipse)));
}

/// Whether the segments are cubics that run along an ellipse.
fn draws(segments: &[PathSeg], ellipse: Ellipse, clockwise: bool) -> bool {
    let (to_ellipse, to_circle) = (ellipse.to_kurbo(), ellipse.to_kurbo().inverse());
    let is_along = |segment: &PathSeg| {
        let [start, early, middle] = [0.0, 0.2, 0.5].map(|t| (to_circle * segment.eval(t)).to_vec2());
        let is_near = |way: kurbo::Vec2| {
            (to_ellipse * way.to_point()).distance(to_ellipse * way.normalize().to_point()) < LARGEST_ERROR[0]
        };
        matches!(segment, PathSeg::Cubic(_))
            && [start, early, middle].into_iter().all(is_near)
            && (start.cross(middle) > 0.0) == clockwise
    };
    ellipse.radii[1] > 0.0 && segments.iter().all(is_along)
}
