//! The projection of points on a curve: the parameters of their feet, by Gauss–Newton steps.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point};

use crate::edge::Samples;
use crate::vector::{LANES, dot, fused, load};

/// Keeps the division by a squared speed finite where a cubic stands still.
const LEAST_SPEED_SQUARED: f32 = 1e-6;
/// The largest step of a cubic's parameter. A longer one could jump to the other side of a hairpin.
const LONGEST_STEP: f32 = 0.25;

/// One parameter, or one in each lane.
pub(crate) trait Parameter: std::ops::Add<Output = Self> + std::ops::Div<Output = Self> + Sized {
    fn limited(self, low: f32, high: f32) -> Self;
}

impl Parameter for f64 {
    fn limited(self, low: f32, high: f32) -> Self {
        self.max(low.into()).min(high.into())
    }
}

impl<S: Simd> Parameter for f32x8<S> {
    #[inline(always)]
    fn limited(self, low: f32, high: f32) -> Self {
        self.max(low).min(high)
    }
}

/// One step from `t`, by no more than `longest` and within 0 to 1. `along` is the product of the curve's velocity
/// with the vector from the curve to the point.
#[inline(always)]
pub(crate) fn toward_foot<T: Parameter>(t: T, along: T, speed_squared: T, longest: f32) -> T {
    (t + (along / speed_squared).limited(-longest, longest)).limited(0.0, 1.0)
}

/// Some steps from `t` toward the foot of one point on a cubic.
pub(crate) fn project(cubic: &CubicBez, point: Point, t: f64, steps: usize) -> f64 {
    (0..steps).fold(t, |t, _| {
        let velocity = cubic.deriv().eval(t).to_vec2();
        let speed_squared = velocity.hypot2().max(LEAST_SPEED_SQUARED.into());
        toward_foot(t, (point - cubic.eval(t)).dot(velocity), speed_squared, LONGEST_STEP)
    })
}

/// Projects a stretch of samples on a segment. It holds the segment in the power basis,
/// relative to its first sample so that single precision is enough.
pub(crate) struct Projector<S: Simd> {
    simd: S,
    origin: [f32; 2],
    /// For each axis, the coefficients of the curve, then twice the third and three times the fourth.
    powers: [[f32; 6]; 2],
    straight: bool,
    first: usize,
    count: usize,
    share: f32,
}

/// Where some samples of a segment lie beside it.
#[derive(Clone)]
pub(crate) struct Projections<S: Simd> {
    /// The index of the first lane's sample.
    pub index: usize,
    /// The lanes that hold a sample of this segment: their number, and 1 in each.
    pub filled: usize,
    pub valid: f32x8<S>,
    pub t: f32x8<S>,
    /// From the foot to the sample.
    pub offset: [f32x8<S>; 2],
    pub velocity: [f32x8<S>; 2],
}

impl<S: Simd> Projector<S> {
    #[inline(always)]
    pub fn new(simd: S, cubic: &CubicBez, straight: bool, samples: &Samples, first: usize, count: usize) -> Self {
        let origin = [samples.x[first], samples.y[first]];
        let CubicBez { p0, p1, p2, p3 } = *cubic;
        let (a, b, c) = (p1 - p0, p2 - p1, p3 - p2);
        let terms = [p0 - Point::new(origin[0].into(), origin[1].into()), 3.0 * a, 3.0 * (b - a), c - 2.0 * b + a];
        let powers =
            |a: f64, b: f64, c: f64, d: f64| [a as f32, b as f32, c as f32, d as f32, 2.0 * c as f32, 3.0 * d as f32];
        let [a, b, c, d] = terms;
        let powers = [powers(a.x, b.x, c.x, d.x), powers(a.y, b.y, c.y, d.y)];
        Self { simd, origin, powers, straight, first, count, share: 1.0 / count as f32 }
    }

    /// The feet of the samples from the `skipped`th on. Each starts from its share of the way, so that nothing has
    /// to be remembered between rounds, and then moves `steps` times along the tangent.
    #[inline(always)]
    pub fn project(&self, samples: &Samples, skipped: usize, steps: usize) -> Projections<S> {
        let (simd, index) = (self.simd, samples.after(self.first, skipped));
        let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
        let x = load(simd, &samples.x, index) - self.origin[0];
        let y = load(simd, &samples.y, index) - self.origin[1];
        let share = (f32x8::load_array(simd, [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5]) + skipped as f32) * self.share;
        let valid = share.simd_lt(one).select(one, zero);
        let mut t = share.min(one);
        let (steps, longest) = if self.straight { (1, 1.0) } else { (steps, LONGEST_STEP) };
        for _ in 0..steps {
            let velocity = [self.slope(0, t), self.slope(1, t)];
            let along = dot([x - self.value(0, t), y - self.value(1, t)], velocity);
            t = toward_foot(t, along, dot(velocity, velocity).max(LEAST_SPEED_SQUARED), longest);
        }
        let (offset, velocity) = ([x - self.value(0, t), y - self.value(1, t)], [self.slope(0, t), self.slope(1, t)]);
        Projections { index, filled: LANES.min(self.count - skipped), valid, t, offset, velocity }
    }

    #[inline(always)]
    fn value(&self, axis: usize, t: f32x8<S>) -> f32x8<S> {
        let [a, b, c, d, ..] = self.powers[axis];
        fused(fused(fused(t, d, c), t, b), t, a)
    }

    #[inline(always)]
    fn slope(&self, axis: usize, t: f32x8<S>) -> f32x8<S> {
        let [_, b, _, _, c, d] = self.powers[axis];
        fused(fused(t, d, c), t, b)
    }

    #[inline(always)]
    pub fn acceleration(&self, t: f32x8<S>) -> [f32x8<S>; 2] {
        let ([[.., cx, dx], [.., cy, dy]], twice) = (self.powers, t + t);
        [fused(twice, dx, cx), fused(twice, dy, cy)]
    }
}

impl<S: Simd> Projections<S> {
    /// These samples' values in one of the arrays of [`Samples`].
    #[inline(always)]
    pub fn of(&self, array: &[f32]) -> f32x8<S> {
        load(self.t.simd, array, self.index)
    }

    /// From each sample to its target.
    #[inline(always)]
    pub fn to_targets(&self, samples: &Samples) -> [f32x8<S>; 2] {
        [self.of(&samples.target_x) - self.of(&samples.x), self.of(&samples.target_y) - self.of(&samples.y)]
    }

    /// The unit vector to the right of the curve, and the inverse of the curve's speed.
    #[inline(always)]
    pub fn normal(&self) -> ([f32x8<S>; 2], f32x8<S>) {
        let [dx, dy] = self.velocity;
        let inverse = f32x8::splat(dx.simd, 1.0) / dot(self.velocity, self.velocity).max(LEAST_SPEED_SQUARED).sqrt();
        ([-dy * inverse, dx * inverse], inverse)
    }
}
