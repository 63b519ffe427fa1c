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

/// A segment in the power basis, relative to its first sample so that single precision is enough.
pub(crate) struct Curve<S: Simd> {
    simd: S,
    origin: [f32; 2],
    powers: [[f32x8<S>; 4]; 2],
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
        let mut powers = [[f32x8::splat(simd, 0.0); 4]; 2];
        for (power, term) in terms.into_iter().enumerate() {
            powers[0][power] = f32x8::splat(simd, term.x as f32);
            powers[1][power] = f32x8::splat(simd, term.y as f32);
        }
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
            let (dx, dy) = (self.slope(0, t), self.slope(1, t));
            let along = (x - self.value(0, t)) * dx + (y - self.value(1, t)) * dy;
            let step = along / (dx * dx + dy * dy + LEAST_SPEED_SQUARED);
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
        let [a, b, c, d] = self.powers[axis];
        (a + b * t) + (t * t) * (c + d * t)
    }

    #[inline(always)]
    fn slope(&self, axis: usize, t: f32x8<S>) -> f32x8<S> {
        let [_, b, c, d] = self.powers[axis];
        b + t * (c * 2.0 + d * 3.0 * t)
    }

    #[inline(always)]
    pub fn acceleration(&self, axis: usize, t: f32x8<S>) -> f32x8<S> {
        let [_, _, c, d] = self.powers[axis];
        c * 2.0 + d * 6.0 * t
    }
}

impl<S: Simd> Feet<S> {
    /// The unit vector to the right of the curve, and the inverse of the curve's speed.
    #[inline(always)]
    pub fn normal(&self) -> ([f32x8<S>; 2], f32x8<S>) {
        let [dx, dy] = self.velocity;
        let inverse = f32x8::splat(dx.simd, 1.0) / (dx * dx + dy * dy + LEAST_SPEED_SQUARED).sqrt();
        ([-dy * inverse, dx * inverse], inverse)
    }
}
