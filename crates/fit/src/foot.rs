//! The foot of a point on a curve, by Gauss–Newton steps.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, Lanes, greater, lesser};
use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point};

/// Keeps the division by a squared speed finite where a cubic stands still.
pub const LEAST_SPEED_SQUARED: f32 = 1e-6;

/// The largest step of a cubic's parameter. A longer one could jump to the other side of a hairpin.
pub const LONGEST_STEP: f32 = 0.25;

/// One parameter, or one in each lane.
pub trait Parameter: std::ops::Add<Output = Self> + std::ops::Div<Output = Self> + Sized {
    fn limited(self, low: f32, high: f32) -> Self;
}

impl Parameter for f64 {
    fn limited(self, low: f32, high: f32) -> Self {
        lesser(greater(self, low.into()), high.into())
    }
}

impl<S: Simd> Parameter for Lanes<S> {
    #[inline(always)]
    fn limited(self, low: f32, high: f32) -> Self {
        self.at_least(low).at_most(high)
    }
}

/// One step from `t`, by no more than `longest` and within 0 to 1. `along` is the product of the curve's velocity
/// with the vector from the curve to the point.
#[inline(always)]
pub fn toward_foot<T: Parameter>(t: T, along: T, speed_squared: T, longest: f32) -> T {
    (t + (along / speed_squared).limited(-longest, longest)).limited(0.0, 1.0)
}

/// Some steps from `t` toward the foot of one point on a cubic.
pub fn project(cubic: &CubicBez, point: Point, t: f64, steps: usize) -> f64 {
    (0..steps).fold(t, |t, _| {
        let velocity = cubic.deriv().eval(t).to_vec2();
        let speed_squared = greater(velocity.hypot2(), LEAST_SPEED_SQUARED.into());
        toward_foot(t, (point - cubic.eval(t)).dot(velocity), speed_squared, LONGEST_STEP)
    })
}
