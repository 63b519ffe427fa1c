//! The circular arcs and the ellipses that a path's cubics draw.

use std::ops::Range;

use kurbo::{Affine, ParamCurve, PathSeg};

use super::{Path, Point};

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

impl Ellipse {
    /// The map that takes the unit circle to it.
    pub(crate) fn to_affine(self) -> Affine {
        Affine::scale_non_uniform(self.radii[0], self.radii[1])
            .then_rotate(self.angle)
            .then_translate(self.centre.to_kurbo().to_vec2())
    }
}

/// What is known about a path beyond its segments.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Conics {
    Arcs(Vec<CircularArc>),
    Ellipse(Ellipse),
}

impl Conics {
    pub fn shift(&mut self, by: kurbo::Vec2) {
        let shift = |point: &mut Point| *point = Point::exact(point.to_kurbo() + by);
        match self {
            Self::Arcs(arcs) => {
                arcs.iter_mut().flat_map(|arc| [&mut arc.centre, &mut arc.start, &mut arc.end]).for_each(shift)
            }
            Self::Ellipse(ellipse) => shift(&mut ellipse.centre),
        }
    }
}

/// Drops the digits that are only rounding error, so that values which were made equal stay equal on the page.
pub(crate) fn exact(pixels: f64) -> f64 {
    const STEPS_IN_A_PIXEL: f64 = 1e7;
    (pixels * STEPS_IN_A_PIXEL).round() / STEPS_IN_A_PIXEL + 0.0
}

impl Point {
    pub(crate) fn exact(point: kurbo::Point) -> Self {
        Self { x: exact(point.x), y: exact(point.y) }
    }
}

impl Path {
    /// The circular arcs among the segments, in order. A whole circle is one arc.
    ///
    /// ```
    /// let in_disc = |x: u32, y: u32| (f64::from(x) - 49.5).hypot(f64::from(y) - 39.5) < 30.0;
    /// let drawing = inkcurve::trace(&inkcurve::raster::Page::from_fn(100, 80, in_disc)?, &Default::default())?;
    ///
    /// let [circle] = drawing.objects()[0].outer().arcs() else { panic!("a disc is one arc") };
    /// assert_eq!((circle.centre.x, circle.centre.y, circle.radius.round()), (50.0, 40.0, 30.0));
    /// assert_eq!((circle.start, circle.segments.clone()), (circle.end, 0..4));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn arcs(&self) -> &[CircularArc] {
        if let Some(Conics::Arcs(arcs)) = self.conics.as_deref() { arcs } else { &[] }
    }

    /// The ellipse, if the whole path is one and is no circle.
    pub fn ellipse(&self) -> Option<Ellipse> {
        if let Some(&Conics::Ellipse(ellipse)) = self.conics.as_deref() { Some(ellipse) } else { None }
    }

    /// Records those of the arcs that the segments do draw. They come in order.
    pub(crate) fn set_arcs(&mut self, mut arcs: Vec<CircularArc>) {
        let segments: Vec<PathSeg> = self.segments().map(|segment| segment.to_kurbo()).collect();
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
                && (arc.start == arc.end) == (own.len() == segments.len() && self.is_closed())
                && draws(own, Ellipse { centre: arc.centre, radii, angle: 0.0 }, arc.clockwise);
            next = if is_drawn { arc.segments.end } else { next };
            is_drawn
        });
        self.conics = (!arcs.is_empty()).then(|| Box::new(Conics::Arcs(arcs)));
    }

    /// Records an ellipse, if the segments do draw it.
    pub(crate) fn set_ellipse(&mut self, ellipse: Ellipse) {
        let segments: Vec<PathSeg> = self.segments().map(|segment| segment.to_kurbo()).collect();
        let is_drawn = ellipse.radii[0] >= ellipse.radii[1] && draws(&segments, ellipse, self.area() > 0.0);
        self.conics = is_drawn.then(|| Box::new(Conics::Ellipse(ellipse)));
    }
}

/// Whether the segments are cubics that run along an ellipse.
fn draws(segments: &[PathSeg], ellipse: Ellipse, clockwise: bool) -> bool {
    let (to_ellipse, to_circle) = (ellipse.to_affine(), ellipse.to_affine().inverse());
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
