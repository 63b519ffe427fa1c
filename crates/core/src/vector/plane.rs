//! Eight plane vectors, and eight symmetric matrices for them.

use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;

use super::{Lanes, mul_add};

/// A vector in each lane. The methods are those of `kurbo::Vec2`.
#[derive(Clone, Copy)]
pub struct Vectors<S: Simd> {
    pub x: Lanes<S>,
    pub y: Lanes<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn new(x: Lanes<S>, y: Lanes<S>) -> Self {
        Self { x, y }
    }

    #[inline(always)]
    pub fn splat(simd: S, [x, y]: [f32; 2]) -> Self {
        Self::new(Lanes::splat(simd, x), Lanes::splat(simd, y))
    }

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self::splat(simd, [0.0; 2])
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Lanes<S> {
        mul_add(self.x, other.x, self.y * other.y)
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Lanes<S> {
        mul_add(self.x, other.y, -(self.y * other.x))
    }

    #[inline(always)]
    pub fn hypot2(self) -> Lanes<S> {
        self.dot(self)
    }

    #[inline(always)]
    pub fn length(self) -> Lanes<S> {
        self.hypot2().sqrt()
    }

    #[inline(always)]
    pub fn turn_90(self) -> Self {
        Self::new(-self.y, self.x)
    }

    /// `self * factor + other`.
    #[inline(always)]
    pub fn mul_add(self, factor: impl SimdInto<Lanes<S>, S> + Copy, other: Self) -> Self {
        Self::new(mul_add(self.x, factor, other.x), mul_add(self.y, factor, other.y))
    }

    /// These in the lanes of `mask`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn where_else(self, mask: mask32x8<S>, otherwise: Self) -> Self {
        Self::new(mask.select(self.x, otherwise.x), mask.select(self.y, otherwise.y))
    }

    /// The signed angle to other unit vectors, to within a few percent.
    #[inline(always)]
    pub fn angle_to(self, other: Self) -> Lanes<S> {
        let squared = (self - other).hypot2();
        // The series of 2 asin(c / 2), with a last term that brings it to π at c = 2.
        let last = (squared * squared) * (squared * squared) * 0.00315;
        mul_add(squared.sqrt(), mul_add(squared, 1.0 / 24.0, 1.0), last).copysign(self.cross(other))
    }
}

impl<S: Simd> Add for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl<S: Simd> Sub for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl<S: Simd> Neg for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}

impl<S: Simd, Factor: SimdInto<Lanes<S>, S>> Mul<Factor> for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Factor) -> Self {
        let factor = factor.simd_into(self.x.simd);
        Self::new(self.x * factor, self.y * factor)
    }
}

/// A symmetric 2 × 2 matrix in each lane: xx, xy and yy.
#[derive(Clone, Copy)]
pub struct Symmetric<S: Simd>(pub [Lanes<S>; 3]);

impl<S: Simd> Symmetric<S> {
    #[inline(always)]
    pub fn times(self, Vectors { x, y }: Vectors<S>) -> Vectors<S> {
        let [xx, xy, yy] = self.0;
        Vectors::new(mul_add(xx, x, xy * y), mul_add(xy, x, yy * y))
    }

    /// `self * factor + other`.
    #[inline(always)]
    pub fn mul_add(self, factor: impl SimdInto<Lanes<S>, S> + Copy, other: Self) -> Self {
        let ([a, b, c], [d, e, f]) = (self.0, other.0);
        Self([mul_add(a, factor, d), mul_add(b, factor, e), mul_add(c, factor, f)])
    }

    /// With `weight` times the outer product of a vector added.
    #[inline(always)]
    pub fn plus_outer(self, vector: Vectors<S>, weight: Lanes<S>) -> Self {
        let ([xx, xy, yy], weighted) = (self.0, vector * weight);
        Self([mul_add(weighted.x, vector.x, xx), mul_add(weighted.x, vector.y, xy), mul_add(weighted.y, vector.y, yy)])
    }
}
