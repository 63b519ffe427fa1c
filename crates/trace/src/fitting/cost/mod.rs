//! The one cost that every later stage minimises: a loss on the samples, plus penalties for segments and corners.
//!
//! Both are in squared pixels. The penalties grow with the samples' uncertainty, which is the same as measuring the
//! loss in units of that uncertainty.

mod mean;
mod penalties;
#[cfg(test)]
mod tests;
mod weights;

use inkcurve_core::grey::ramp;

pub(crate) use self::penalties::Penalties;
pub(crate) use self::weights::Weights;
use crate::edges::sampling::Edge;

/// Pixels. The tip of a restored corner may lie this much farther from the edge samples than the tolerance.
pub(crate) const TIP_ALLOWANCE: f64 = 2.0;
/// The share of that allowance at which a tip is held back, so that it seldom fails the check.
const TIP_HELD_AT: f64 = 0.7;
/// A contour uses no more tolerance than this share of its stroke's width. More would collapse it, and the repair
/// would cost more segments than were saved.
const STROKE_SHARE: f64 = 0.5;
/// Pixels. That limit is at least the first, and at most the second, which keeps penalties within single precision.
const LOOSEST: [f64; 2] = [2.5, 1e3];
/// Pixels. Up to this tolerance the penalties follow the uncertainty alone. Each pixel more buys fewer segments.
const NATURAL_TOLERANCE: f64 = 1.0;
/// What each squared pixel of tolerance beyond that adds to the penalty of a line.
const SLACK_PENALTY: f64 = 2.4;
/// In squared tolerances. A larger penalty would only give segments that fail the bound.
const LARGEST_PENALTY: f64 = 4.0;
/// Pixels. Strokes thinner than the first are small print, and strokes thicker than the second are not.
const THIN_STROKES: [f64; 2] = [3.0, 6.0];
/// Pixels. Corners cost more for each two pixels that strokes are thinner than this.
const CORNER_STROKE: f64 = 5.0;
/// Pixels. Type with thinner strokes has hairlines, whose tight bends and broken ends look like corners.
const HAIRLINE_TYPE: f64 = 3.0;
/// The roughness from which noise breaks them. Hairlines alone make a clean page nearly as rough.
const BREAKING: f64 = 0.8;
/// Squared pixels. The loss that levelled stairs of one pixel leave on each sample, whatever the curve.
const STAIRS_LOSS: f64 = 0.032;
/// And what wholly rough ones usually add to that.
const ROUGH_LOSS: f64 = 0.05;
/// The share of a line's penalty that is due to stairs and noise. No search can save that, so it grows hasty between
/// these.
const HASTY: (f32, f32) = (0.5, 1.0);
/// The share of a grey page's noise that does not count toward it, as fine detail is measured as noise too.
const SAVABLE: f64 = 0.18;
/// The error of the cubics that draw a conic, in roots of the penalty of a line.
const CONIC_ERROR: f64 = 0.05;
/// Pixels. That error need not be less than about a step of the output grid. With more than the second, a CAD program
/// that is given the conic would cut another shape than the cubics show.
const CONIC_ERRORS: [f64; 2] = [0.015, 0.1];

/// The cost of outlines for one contour.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    /// Pixels. The bound that the contour keeps.
    pub tolerance: f64,
    pub loss: Loss,
    pub penalties: Penalties,
    pub first_split: FirstSplit,
    /// The loss that stairs and noise leave on each sample, whatever the curve.
    pub noise_floor: f64,
    /// And with what roughness adds, which is not known so surely.
    pub usual_loss: f64,
    /// From 0 to 1: the share of a line's penalty that is due to stairs, be they clean or rough.
    pub coarseness: f64,
    /// From 0, where a longer search could gain much, to 1. It sets the effort, and never the cost that is minimised.
    pub haste: f64,
}

/// How a curve is compared with the samples, and what it should look like where they say little.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Loss<T = f32> {
    /// Pixels. The standard deviation of the blur that rounded the samples' corners.
    pub blur: T,
    /// The share of a sample's interval that the curve may pass through at no further loss.
    pub free_interval: T,
    /// The weight of the squared distance beyond that, where the distance to the target weighs 1.
    pub interval_weight: T,
    /// Pixels. The distance from a sample that the curve must not pass.
    pub tolerance: T,
    /// The loss of a handle that differs from a circular arc's by the length of the chord.
    pub uneven_handles: T,
    /// The loss of end tangents that lean a radian away from a circular arc's.
    pub uneven_bend: T,
    /// The weight of the squared distance from a corner to the samples.
    pub tip: T,
    /// Pixels. The distance from the samples that a corner should not pass.
    pub farthest_tip: T,
}

impl<T: Copy> Loss<T> {
    #[inline(always)]
    pub fn to_array(self) -> [T; 8] {
        let Self { blur, free_interval, interval_weight, tolerance, uneven_handles, uneven_bend, tip, farthest_tip } =
            self;
        [blur, free_interval, interval_weight, tolerance, uneven_handles, uneven_bend, tip, farthest_tip]
    }

    #[inline(always)]
    pub fn from_array(array: [T; 8]) -> Self {
        let [blur, free_interval, interval_weight, tolerance, uneven_handles, uneven_bend, tip, farthest_tip] = array;
        Self { blur, free_interval, interval_weight, tolerance, uneven_handles, uneven_bend, tip, farthest_tip }
    }
}

/// The cost as the first split into lines and cubics approximates it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FirstSplit {
    pub penalties: Penalties,
    /// The loss of a cubic whose curvature changes much along it.
    pub uneven: f64,
    /// The growth of a line's loss with the mean squared sine of the edge's angle to it.
    pub bent_line: f64,
    /// Pixels. Smaller wiggles offer no place for a node.
    pub wiggle: f64,
}

impl Cost {
    /// The value between that for a patient search and that for a hasty one.
    pub fn by_haste(&self, [patient, hasty]: [f64; 2]) -> f64 {
        patient + self.haste * (hasty - patient)
    }

    /// Pixels. The error with which cubics may draw an arc or an ellipse.
    pub fn conic_error(&self) -> f64 {
        (CONIC_ERROR * self.penalties.line.sqrt()).clamp(CONIC_ERRORS[0], CONIC_ERRORS[1])
    }

    pub fn new(edge: &Edge, weights: &Weights) -> Self {
        let (model, stroke, w) = (&edge.model, edge.stroke_width, weights);
        let tolerance = edge.tolerance.min((STROKE_SHARE * stroke).clamp(LOOSEST[0], LOOSEST[1]));
        let slack = (tolerance - NATURAL_TOLERANCE).max(0.0);
        let thinness = ((THIN_STROKES[1] - stroke) / (THIN_STROKES[1] - THIN_STROKES[0])).clamp(0.0, 1.0);
        let if_thin = |factor: f64| 1.0 + thinness * (factor - 1.0);

        // The measured sources of error.
        let (height, grey) = (2.0 * f64::from(model.half_interval()), f64::from(1.0 - model.stairs));
        let (rough, blur) = (f64::from(model.stairs * model.roughness), grey * f64::from(model.blur));
        let variance = grey * f64::from(model.noise * model.noise);
        let clean = f64::from(model.stairs) - rough;

        // Their parts of the penalty of a line.
        let stairs = w.stairs * (1.0 - rough) * height * (height + w.low_stairs) / (1.0 + w.low_stairs);
        let grain = w.noise * variance * f64::from(model.correlation);
        let noise = grain / (1.0 + grain / w.texture) + w.roughness * rough;
        let approximation = w.approximation * (1.0 + w.blurred * blur * blur);
        let total = stairs + noise + approximation;
        let thinned = stairs * if_thin(w.thin_stairs)
            + noise * if_thin(w.thin_noise)
            + approximation * if_thin(w.thin_approximation);
        let tightness = (LARGEST_PENALTY * tolerance * tolerance / total).min(1.0);
        let by_slack = SLACK_PENALTY * slack * (slack + 2.0 * NATURAL_TOLERANCE);
        let line = thinned * tightness + by_slack;

        let broken = (HAIRLINE_TYPE - stroke).max(0.0) * (rough - BREAKING).max(0.0) / (1.0 - BREAKING);
        let thin_corner = (CORNER_STROKE - stroke).max(0.0) / 2.0 * w.thin_corner;
        let corner = thin_corner + broken * w.rough_thin_corner + clean * w.clean_corner - w.line_corner;
        let penalties = |line: f64| Penalties {
            line,
            cubic: line * (1.0 + w.cubic + w.overfitting * (1.0 - approximation / total)),
            // A loose tolerance asks for fewer nodes, and an arc has one at each of its extremes.
            arc: line * w.arc + by_slack,
            compound: line * w.compound,
            corner: [0.0, 1.0, 2.0].map(|cubics| line * (corner + cubics * w.cubic_corner)),
            shallow: line * w.shallow_corner,
            cramped: line * w.cramped_corner * (1.0 + w.rough_cramped * rough),
            acute: line * thinness * w.thin_acute,
        };
        let uneven = ((stairs + noise) * tightness + by_slack) * if_thin(w.thin_uneven) + approximation * tightness;
        let stiffness = 1.0 + w.clean_stiffness * clean;
        let own_blur = (blur + w.rough_blur * rough) * if_thin(w.thin_blur);
        Self {
            tolerance,
            loss: Loss {
                blur: (own_blur * own_blur + w.pixel_blur * w.pixel_blur).sqrt().min(1.5 * tolerance) as f32,
                free_interval: (w.free_interval + 2.0 * slack) as f32,
                interval_weight: (w.interval_weight * f64::from(model.stairs) / (1.0 + w.rough_interval * rough))
                    as f32,
                tolerance: tolerance as f32,
                uneven_handles: (uneven * w.uneven_handles * stiffness) as f32,
                uneven_bend: (uneven * w.uneven_bend) as f32,
                tip: (total * tightness * w.tip * stiffness) as f32,
                farthest_tip: (tolerance + TIP_HELD_AT * TIP_ALLOWANCE) as f32,
            },
            penalties: penalties(line),
            first_split: FirstSplit {
                penalties: penalties(line / (1.0 + w.first_split * stairs / total)),
                uneven: uneven * w.uneven_span * stiffness,
                bent_line: w.bent_line * (clean + rough + thinness * rough),
                wiggle: (w.wiggle + w.noisy_wiggle * (noise + 0.1 * stairs).sqrt() + 0.2 * slack).min(0.5 * tolerance),
            },
            noise_floor: STAIRS_LOSS * height * height + variance,
            usual_loss: STAIRS_LOSS * height * height + variance + ROUGH_LOSS * rough,
            coarseness: (stairs + w.roughness * rough) / (total + by_slack),
            haste: ramp(
                ((stairs + noise - SAVABLE * (noise - w.roughness * rough)) / (total + by_slack)) as f32,
                HASTY,
            )
            .into(),
        }
    }
}
