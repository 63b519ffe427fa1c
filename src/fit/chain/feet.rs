//! The points of a segment nearest to its samples, several at a time.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use kurbo::{CubicBez, Point};

use super::Samples;

/// Samples handled at once.
pub(crate) const LANES: usize = 8;
/// Keeps the division by a squared speed finite where a cubic stands still.
const LEAST_SPEED_SQUARED: f32 = 1e-6;
/// The largest step of a parameter. A longer one could jump to the other side of a hairpin.
const LONGEST_STEP: f32 = 0.25;

/// `a * b + c`, rounded once on every processor, so that all give the same bytes.
#[inline(always)]
pub(crate) fn fused<S: Simd>(a: f32x8<S>, b: impl SimdInto<f32x8<S>, S>, c: impl SimdInto<f32x8<S>, S>) -> f32x8<S> {
    a.mul_add_precise(b, c)
}

#[inline(always)]
pub(crate) fn dot<S: Simd>(a: [f32x8<S>; 2], b: [f32x8<S>; 2]) -> f32x8<S> {
    fused(a[0], b[0], a[1] * b[1])
}

/// A segment in the power basis, relative to its first sample so that single precision is enough.
pub(crate) struct Curve<S: Simd> {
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
pub(crate) struct Feet<S: Simd> {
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

impl<S: Simd> Curve<S> {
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
    pub fn feet(&self, samples: &Samples, skipped: usize, steps: usize) -> Feet<S> {
        let (simd, index) = (self.simd, samples.after(self.first, skipped));
        let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
        let x = self.load(&samples.x, index) - self.origin[0];
        let y = self.load(&samples.y, index) - self.origin[1];
        let share = (f32x8::load_array(simd, [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5]) + skipped as f32) * self.share;
        let valid = share.simd_lt(one).select(one, zero);
        let mut t = share.min(one);
        let (steps, longest) = if self.straight { (1, 1.0) } else { (steps, LONGEST_STEP) };
        for _ in 0..steps {
            let velocity = [self.slope(0, t), self.slope(1, t)];
            let along = dot([x - self.value(0, t), y - self.value(1, t)], velocity);
            let step = along / dot(velocity, velocity).max(LEAST_SPEED_SQUARED);
            t = (t + step.max(-longest).min(longest)).max(zero).min(one);
        }
        let (offset, velocity) = ([x - self.value(0, t), y - self.value(1, t)], [self.slope(0, t), self.slope(1, t)]);
        Feet { index, filled: LANES.min(self.count - skipped), valid, t, offset, velocity }
    }

    #[inline(always)]
    pub fn load(&self, array: &[f32], index: usize) -> f32x8<S> {
        f32x8::from_slice(self.simd, &array[index..index + LANES])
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

impl<S: Simd> Feet<S> {
    /// The unit vector to the right of the curve, and the inverse of the curve's speed.
    #[inline(always)]
    pub fn normal(&self) -> ([f32x8<S>; 2], f32x8<S>) {
        let [dx, dy] = self.velocity;
        let inverse = f32x8::splat(dx.simd, 1.0) / dot(self.velocity, self.velocity).max(LEAST_SPEED_SQUARED).sqrt();
        ([-dy * inverse, dx * inverse], inverse)
    }
}
