//! Arithmetic on plane vectors, one at a time and eight at a time, that rounds alike on every processor.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use kurbo::Vec2;

/// The number of values in a SIMD vector.
pub(crate) const LANES: usize = 8;

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, values: &[f32], first: usize) -> f32x8<S> {
    f32x8::from_slice(simd, &values[first..first + LANES])
}

/// `a * b + c`, rounded once.
#[inline(always)]
pub(crate) fn fused<S: Simd>(a: f32x8<S>, b: impl SimdInto<f32x8<S>, S>, c: impl SimdInto<f32x8<S>, S>) -> f32x8<S> {
    a.mul_add_precise(b, c)
}

#[inline(always)]
pub(crate) fn dot<S: Simd>(a: [f32x8<S>; 2], b: [f32x8<S>; 2]) -> f32x8<S> {
    fused(a[0], b[0], a[1] * b[1])
}

/// The direction of `vector`, or `otherwise` if it has none.
#[inline(always)]
pub(crate) fn unit_or(vector: Vec2, otherwise: Vec2) -> Vec2 {
    let squared = vector.hypot2();
    if squared > f64::from(f32::MIN_POSITIVE) { vector * (1.0 / squared.sqrt()) } else { otherwise }
}

/// The signed angle between unit vectors, to within a few percent.
#[inline(always)]
pub(crate) fn angle_between(from: Vec2, to: Vec2) -> f64 {
    let squared = (from - to).hypot2();
    // The series of 2 asin(c / 2), with a last term that brings it to π at c = 2.
    let angle = squared.sqrt() * (1.0 + squared / 24.0) + 0.00315 * (squared * squared) * (squared * squared);
    angle.copysign(from.cross(to))
}
