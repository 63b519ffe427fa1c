//! What the segments and corners of an outline cost, in the squared pixels of residual that each has to save.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, Lanes, mul_add};

/// Turns are measured as the squared distance between two unit tangents. A corner is shallow below 48°.
const SHALLOW_TURN: f64 = 2.0 / 3.0;
/// A corner is acute above 90°.
const ACUTE_TURN: f64 = 2.0;
/// Squared pixels. A corner beside a segment of this length, about 7 pixels, is half cramped.
const CRAMPED: f64 = 50.0;
/// The penalty of a span of a B-spline, in cubics.
const SPAN: f64 = 0.45;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Penalties {
    pub line: f64,
    pub cubic: f64,
    /// A circular arc, and a smooth joint between two.
    pub arc: f64,
    pub compound: f64,
    /// A corner, by the number of cubics that meet in it.
    pub corner: [f64; 3],
    /// Added for a corner that hardly turns, that has a very short segment beside it, or that is acute.
    pub shallow: f64,
    pub cramped: f64,
    pub acute: f64,
}

impl Penalties {
    /// A span of a B-spline. It has three unknowns where a Bézier has five, and it gives continuous curvature.
    pub fn span(&self) -> f64 {
        SPAN * self.cubic
    }

    /// `shorter` is the squared length of the shorter segment beside the corner.
    pub fn corner(&self, cubics: usize, turn: f64, shorter: f64) -> f64 {
        self.corner[cubics]
            + self.shallow * (1.0 - turn * (1.0 / SHALLOW_TURN)).max(0.0)
            + self.acute * (turn - ACUTE_TURN).max(0.0)
            + self.cramped * CRAMPED / (shorter + CRAMPED)
    }

    /// The same for eight corners. `cramped` is the larger [`cramped_by`](Self::cramped_by) of their two segments.
    #[inline(always)]
    pub fn corners<S: Simd>(&self, cubics: usize, turn: Lanes<S>, cramped: Lanes<S>) -> Lanes<S> {
        let shallow = mul_add(turn, (-1.0 / SHALLOW_TURN) as f32, 1.0).at_least(0.0);
        let acute = (turn - ACUTE_TURN as f32).at_least(0.0);
        mul_add(shallow, self.shallow as f32, mul_add(acute, self.acute as f32, cramped + self.corner[cubics] as f32))
    }

    /// What a corner costs more beside segments of these lengths.
    #[inline(always)]
    pub fn cramped_by<S: Simd>(&self, length: Lanes<S>) -> Lanes<S> {
        Lanes::splat(length.simd, (self.cramped * CRAMPED) as f32) / mul_add(length, length, CRAMPED as f32)
    }
}
