//! The methods that need exact points and tangents, as the tracer uses them: one smooth run in, a few cubics out.
//!
//! [`area`], [`interpolate`] and [`nurbs`] each take a [`Run`] and return at least one cubic. The chain starts and
//! ends exactly at the run's ends with its tangents, and is tangent-continuous. They take linear time and do not
//! panic. The tolerance is a target: it is missed where it is below the noise, so the caller checks the result.

mod area;
mod guide;
mod interpolate;
mod nurbs;
#[cfg(test)]
mod tests;

pub(crate) use self::{area::area, guide::GuidePoint, interpolate::interpolate, nurbs::nurbs};

/// A stretch of outline without a corner. Its two ends may be the same point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run<'a> {
    /// The start, the samples about a pixel apart, and the end.
    pub points: &'a [GuidePoint],
    /// The largest distance wanted between a sample and the chain, in pixels.
    pub tolerance: f64,
}
