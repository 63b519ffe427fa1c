//! Where the edge lies, and how surely. This is the last stage that knows of pixels.
//!
//! An [`EdgeModel`] is measured once for a page. With it a [`Sampler`] turns each contour into an [`Edge`].

mod batches;
mod borders;
mod crossings;
mod levelling;
mod line;
mod mean;
mod model;
mod sampler;
mod samples;
mod square;
mod stairs;
mod straight;
#[cfg(test)]
pub(crate) mod tests;

use inkcurve_core::drawing::{GRID, GridPoint};
use kurbo::{Point, Rect, Vec2};

pub(crate) use self::batches::batches;
use self::levelling::Leveller;
pub(crate) use self::line::LinePoint;
pub(crate) use self::model::EdgeModel;
pub(crate) use self::sampler::{Frame, Sampler};
pub(crate) use self::samples::{STRETCH, SampleLanes, Samples};
pub(crate) use self::square::is_square_border;
use self::stairs::Tread;
pub(crate) use self::straight::straight_steps;
use super::contour::Step;

/// A stretch of a contour that runs along the page's border.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Border {
    pub first: usize,
    pub count: usize,
    pub ends: [Point; 2],
}

/// The two ends of an open chain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ends {
    pub at: [Point; 2],
    /// Whether they are only estimates, which the fit may move across the chain.
    pub are_loose: bool,
}

/// The samples of one contour or chain, relative to its start. Reuse allocates nothing once the buffers have grown.
#[derive(Default)]
pub(crate) struct Edge {
    pub samples: Samples,
    pub borders: Vec<Border>,
    /// The page's model, with this contour's own share of stairs.
    pub model: EdgeModel,
    /// None for a loop.
    pub ends: Option<Ends>,
    /// The sign of the area that an outline must enclose: negative for a hole. None for a chain, which may enclose any.
    pub winding: Option<f64>,
    /// Pixels.
    pub stroke_width: f64,
    /// Pixels. The checked bound.
    pub tolerance: f64,
    /// The page, in the samples' coordinates.
    pub page: Rect,
    /// Where their origin lies on the output grid, and the steps of that grid in their unit.
    pub anchor: GridPoint,
    pub scale: Vec2,
    steps: Vec<Step>,
    treads: Vec<Tread>,
    /// Pixels. The width and the height of the contour, together.
    extent: u32,
    /// Where each tread starts, if the contour is rectilinear or runs along the border.
    corners: Vec<Point>,
    /// Whether the pixels' sides are the true outline.
    is_square: bool,
    leveller: Leveller,
}

impl Edge {
    /// Makes it an open chain of the samples that it has, which are at least one.
    fn leave_open(&mut self, ends: Ends) {
        self.samples.leave_open(ends.at);
        self.borders.clear();
        (self.ends, self.winding) = (Some(ends), None);
    }

    /// A point of the page, in the samples' coordinates.
    pub fn local(&self, point: Point) -> Point {
        let [x, y] = self.anchor.map(f64::from);
        Point::new((point.x * GRID - x) / self.scale.x, (point.y * GRID - y) / self.scale.y)
    }

    /// The reverse.
    pub fn to_page(&self, point: Point) -> Point {
        let [x, y] = self.anchor.map(f64::from);
        Point::new((point.x * self.scale.x + x) / GRID, (point.y * self.scale.y + y) / GRID)
    }

    /// A distance from the samples, in the page's pixels. Enlarging also widens the interval that each sample stands
    /// for, and the distance counts from there.
    pub fn on_page(&self, distance: f32) -> f32 {
        let enlargement = (self.scale.x.max(self.scale.y) / GRID) as f32;
        (distance * enlargement - (enlargement - 1.0) * self.model.half_interval()).max(0.0)
    }

    /// The area inside the edge: positive for the outside of an object.
    pub fn ink_area(&self) -> f64 {
        let point = |index: usize| self.samples.point(index).to_vec2();
        let polygon = (0..self.samples.len()).map(|index| point(index).cross(point(index + 1))).sum::<f64>() / 2.0;
        polygon + self.area_cut_off().copysign(polygon)
    }

    /// Square pixels. What the polygon through the samples cuts off any loop: of stairs, exactly four eighths.
    pub fn area_cut_off(&self) -> f64 {
        0.4 + 0.1 * f64::from(self.model.stairs)
    }

    /// Whether the contour is not much longer than the sides of its box, as a convex one is even with some noise.
    pub fn is_nearly_convex(&self) -> bool {
        3 * self.samples.len() <= 8 * self.extent as usize
    }

    /// Whether a half turn leaves the pixels as they are.
    pub fn is_point_symmetric(&self) -> bool {
        let (first, second) = self.treads.split_at(self.treads.len() / 2);
        first.iter().zip(second).all(|(one, other)| one.length == other.length)
    }

    /// How many samples from `first` on are the stairs of one straight line.
    pub fn straight_from(&self, first: usize) -> usize {
        let (before, after) = self.steps.split_at(first.min(self.steps.len()));
        straight_steps(after.iter().chain(if self.ends.is_none() { before } else { &[] }).copied())
    }

    /// A quick test that passes wherever `COUNT` samples from `first` on are such stairs: they do not turn back.
    pub fn may_be_straight<const COUNT: usize>(&self, first: usize) -> bool {
        let Some(steps) = self.steps.get(first..).and_then(<[Step]>::first_chunk::<COUNT>) else { return true };
        let has = |quarters: u8| steps.iter().fold(false, |has, &step| has | (step == steps[0].turned(quarters)));
        !(has(2) | has(1) & has(3))
    }

    /// If the pixels' sides are the true outline, each of its corners with the first sample after it.
    pub fn square_corners(&self) -> Option<impl Iterator<Item = (Point, usize)>> {
        let advance = |next: &mut usize, tread: &Tread| Some(std::mem::replace(next, *next + tread.length as usize));
        let firsts = self.treads.iter().scan(0, advance).chain([self.samples.len()]);
        self.is_square.then(|| self.corners.iter().copied().zip(firsts))
    }
}
