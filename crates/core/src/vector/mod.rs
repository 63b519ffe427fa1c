//! Arithmetic on plane vectors, one at a time and eight at a time, that rounds alike on every processor.

mod plane;
mod transpose;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use kurbo::{Point, Vec2};

pub use self::plane::{Symmetric, Vectors};
pub use self::transpose::{Record, columns, records};

/// The number of values in a SIMD vector.
pub const LANES: usize = 8;

/// One value for each of eight things that are worked on together.
pub type Lanes<S> = f32x8<S>;

/// Runs an expression with the processor's vector instructions. On x86 it is compiled for AVX2 and for SSE2 only:
/// each further level would add as much code, and gain next to nothing on eight lanes.
#[doc(hidden)]
#[macro_export]
macro_rules! with_simd {
    ($simd:pat => $work:expr) => {{
        let level = fearless_simd::Level::new();
        #[cfg(target_arch = "x86_64")]
        let result = match level.as_avx2() {
            Some(token) => $crate::vector::with_simd!(token, $simd => $work),
            None => $crate::vector::with_simd!(level.as_sse2().expect("x86-64 has SSE2"), $simd => $work),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $work);
        result
    }};
    ($token:expr, $simd:pat => $work:expr) => {{
        let token = $token;
        let $simd = token;
        fearless_simd::Simd::vectorize(token, #[inline(always)] || $work)
    }};
}
pub use with_simd;

/// 0 to 7.
#[inline(always)]
pub fn lane_numbers<S: Simd>(simd: S) -> Lanes<S> {
    Lanes::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
}

/// `a * b + c`, rounded twice. WebAssembly and SSE2 have no fused instruction, and imitating one is very slow.
#[inline(always)]
pub fn mul_add<S: Simd>(a: Lanes<S>, b: impl SimdInto<Lanes<S>, S>, c: impl SimdInto<Lanes<S>, S>) -> Lanes<S> {
    a * b.simd_into(a.simd) + c.simd_into(a.simd)
}

/// `max` and `min` that give the bound where a lane is NaN, as x86 does. Those of WebAssembly and ARM keep the NaN,
/// and WebAssembly's take eight instructions on x86.
pub trait Bounded<S: Simd>: Sized {
    fn at_least(self, bound: impl SimdInto<Self, S>) -> Self;
    fn at_most(self, bound: impl SimdInto<Self, S>) -> Self;
}

impl<S: Simd> Bounded<S> for Lanes<S> {
    #[inline(always)]
    fn at_least(self, bound: impl SimdInto<Self, S>) -> Self {
        let bound = bound.simd_into(self.simd);
        if cfg!(target_arch = "x86_64") { self.max(bound) } else { self.simd_gt(bound).select(self, bound) }
    }

    #[inline(always)]
    fn at_most(self, bound: impl SimdInto<Self, S>) -> Self {
        let bound = bound.simd_into(self.simd);
        if cfg!(target_arch = "x86_64") { self.min(bound) } else { self.simd_lt(bound).select(self, bound) }
    }
}

/// The lesser of two numbers, or the second if either is NaN. One instruction, where `f64::min` takes five.
#[inline(always)]
pub fn lesser<T: PartialOrd>(one: T, other: T) -> T {
    if one < other { one } else { other }
}

#[inline(always)]
pub fn greater<T: PartialOrd>(one: T, other: T) -> T {
    if one > other { one } else { other }
}

/// The direction of `vector`, or `otherwise` if it has none.
#[inline(always)]
pub fn unit_or(vector: Vec2, otherwise: Vec2) -> Vec2 {
    let squared = vector.hypot2();
    if squared > f64::from(f32::MIN_POSITIVE) { vector * (1.0 / squared.sqrt()) } else { otherwise }
}

/// The point of the line from `from` to `to` that is nearest to another. It is `from` if the line has no length.
#[inline(always)]
pub fn nearest_between(from: Point, to: Point, point: Point) -> Point {
    from.lerp(to, lesser(greater((point - from).dot(to - from) / (to - from).hypot2(), 0.0), 1.0))
}
