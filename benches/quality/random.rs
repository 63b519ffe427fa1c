//! Draws from the ranges that describe the cases.

use std::ops::Range;

pub trait Draw {
    fn uniform(&mut self, range: Range<f64>) -> f64;

    /// Uniform in the logarithm, for sizes.
    fn spread(&mut self, range: Range<f64>) -> f64 {
        self.uniform(range.start.ln()..range.end.ln()).exp()
    }

    fn chance(&mut self, share: f64) -> bool {
        self.uniform(0.0..1.0) < share
    }
}

impl Draw for fastrand::Rng {
    fn uniform(&mut self, range: Range<f64>) -> f64 {
        range.start + (range.end - range.start) * self.f64()
    }
}

/// A standard normal deviate, by the Box-Muller transform.
pub fn normal(rng: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}
