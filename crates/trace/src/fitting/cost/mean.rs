//! The cost of outlines for the mean of a shape's copies.
//!
//! A mean has exact samples, as a clean grey edge has, so it takes that cost with weights of its own. Its errors are what
//! is left of its copies' noise, and the blur that they all share. Lengths are in the spacing of its samples.

use super::{Cost, Weights};
use crate::edges::sampling::Edge;

/// Copies. A thorough search takes as long as fitting about ten of them, and saves each a segment or so.
const WORTH_SEARCHING: f64 = 32.0;

impl Cost {
    /// For the edge of a mean of so many independent copies, of which `like` is one.
    pub fn of_mean(edge: &Edge, like: &Edge, copies: f64, w: &Weights) -> Self {
        let (stairs, rough) = (f64::from(like.model.stairs), f64::from(like.model.stairs * like.model.roughness));
        let blur = (1.0 - stairs) * f64::from(like.model.blur);
        let grain = (1.0 - stairs) * f64::from(like.model.noise * like.model.noise * like.model.correlation);
        let noise = (w.mean_stairs * stairs + w.mean_roughness * rough + w.mean_noise * grain) / copies;
        let unseen = w.mean_stairs_approximation * stairs + w.mean_rough_approximation * rough;
        let blurs = [w.mean_blur, w.mean_rough_blur * rough, w.mean_grey_blur * blur];
        let weights = Weights {
            approximation: noise + w.mean_approximation + unseen + w.mean_blurred * blur * blur,
            pixel_blur: blurs.iter().map(|blur| blur * blur).sum::<f64>().sqrt(),
            cubic: w.mean_cubic,
            line_corner: 1.0 - w.mean_corner - w.mean_rough_corner * rough,
            cubic_corner: w.mean_cubic_corner,
            shallow_corner: w.mean_shallow_corner,
            cramped_corner: w.mean_cramped_corner,
            thin_acute: w.mean_acute + w.mean_rough_acute * rough,
            uneven_span: w.mean_uneven_span,
            uneven_handles: w.mean_uneven_handles,
            uneven_bend: w.mean_uneven_bend,
            tip: w.mean_tip,
            wiggle: f64::INFINITY,
            // A mean shows small print as well as large.
            thin_approximation: 1.0,
            thin_corner: 0.0,
            thin_shallow: 1.0,
            thin_uneven: 1.0,
            thin_blur: 1.0,
            ..*w
        };
        let coarseness = if copies < WORTH_SEARCHING { Self::new(like, w).coarseness } else { 0.0 };
        let mut cost = Self { coarseness, ..Self::new(edge, &weights) };
        // A quick search seldom merges segments, so the split must not make too many.
        let approximation = weights.approximation * (1.0 + w.mean_first_split * coarseness);
        cost.first_split.penalties = Self::new(edge, &Weights { approximation, ..weights }).first_split.penalties;
        cost
    }
}
