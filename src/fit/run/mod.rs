//! The methods as the tracer uses them: one smooth run of noisy edge samples in, a short chain of cubics out.
//!
//! [`bspline`], [`area`], [`interpolate`] and [`nurbs`] each take a [`Run`] and return at least one cubic. The chain
//! starts and ends exactly at the run's ends with its tangents, and is tangent-continuous. They take linear time and
//! do not panic. The tolerance is a target: it is missed where the ends or their tangents contradict the samples,
//! or where it is below the noise, so the caller checks the result.

mod area;
mod guide;
mod interpolate;
mod nurbs;
mod spline;
#[cfg(test)]
mod tests;

use kurbo::{Point, Vec2};

pub(crate) use self::{area::area, interpolate::interpolate, nurbs::nurbs, spline::bspline};

/// A stretch of outline without a corner. Its two ends may be the same point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run<'a> {
    /// In order, about a pixel apart. They may or may not include the ends.
    pub samples: &'a [Point],
    pub start: Point,
    pub end: Point,
    /// A unit vector, in the direction of travel.
    pub start_tangent: Vec2,
    /// A unit vector, in the direction of travel.
    pub end_tangent: Vec2,
    /// The largest distance wanted between a sample and the chain, in pixels.
    pub tolerance: f64,
}

impl Run<'_> {
    /// The start, the samples and the end.
    fn polyline(&self) -> impl Iterator<Item = Point> {
        std::iter::once(self.start).chain(self.samples.iter().copied()).chain([self.end])
    }
}

/// The direction of `vector`, or `otherwise` if it has none.
fn unit_or(vector: Vec2, otherwise: Vec2) -> Vec2 {
    let length = vector.length();
    if length > 0.0 && length.is_finite() { vector / length } else { otherwise }
}
