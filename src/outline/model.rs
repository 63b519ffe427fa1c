//! What a good outline is, for one contour of a page and at a given tolerance.

use super::taste::{self, ByKind, Taste};
use crate::contour::{Contour, Quality};
use crate::corner::Prices;
use crate::fit::chain::Loss;

/// Pixels. The tip of a restored corner may lie this much farther from the edge samples than the tolerance.
pub(super) const TIP_ALLOWANCE: f64 = 2.0;
/// The share of that allowance at which a tip is held back, so that it seldom fails the check.
const TIP_HELD_AT: f64 = 0.7;
/// A contour uses no more tolerance than this share of its stroke's width. More would collapse it, and the repair
/// would cost more segments than were saved.
const STROKE_SHARE: f64 = 0.5;
/// Pixels. That limit is at least the first, and at most the second, which keeps prices within single precision.
const LOOSEST: [f64; 2] = [2.5, 1e3];
/// Pixels. At this tolerance the prices follow the noise alone. Each pixel more buys fewer segments.
const NATURAL_TOLERANCE: f64 = 1.0;
/// Squared pixels. Scales what tolerance beyond that adds to the price of a line: its square, times the length that
/// a segment gains, which grows with it too.
const PRICE_OF_SLACK: f64 = 3.0;
/// Pixels. Strokes thinner than the first are small print, and strokes thicker than the second are not.
const THIN_STROKES: [f64; 2] = [3.0, 6.0];
/// Pixels. Corners cost more for each two pixels that strokes are thinner than this.
const CORNER_STROKE: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Model {
    pub tolerance: f64,
    pub prices: Prices,
    /// The prices while a loop is first split.
    pub first_prices: Prices,
    pub loss: Loss,
    /// The loss that noise leaves on each sample, whatever the curve.
    pub noise_floor: f64,
    /// How far stairs are levelled, from 0 to 1. A tight tolerance leaves no room for it.
    pub levelling: f32,
    pub effort: Effort,
}

/// Which changes to an outline's structure are worth a trial.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// The unexplained loss, in prices of a line, above which a segment is split, and a line bent.
    pub worth_splitting: f64,
    pub worth_bending: f64,
    /// Samples. The longest segment that is tried as a corner.
    pub rounded_corner: f64,
    /// Also try to save segments. On 1-bit pages that doubles the time, and makes the outline no truer.
    pub is_thorough: bool,
}

impl Model {
    pub fn new(quality: Quality, tolerance: f64, contour: &Contour) -> Self {
        let taste = Taste::of(quality);
        let mix = |values: &ByKind| taste.mix(values);
        let stroke = 2.0 * contour.area.abs() as f64 / contour.steps.len() as f64;
        let tolerance = tolerance.min((STROKE_SHARE * stroke).clamp(LOOSEST[0], LOOSEST[1]));
        let thinness = ((THIN_STROKES[1] - stroke) / (THIN_STROKES[1] - THIN_STROKES[0])).clamp(0.0, 1.0);
        let if_thin = |factors: &ByKind| 1.0 + thinness * (mix(factors) - 1.0);

        let slack = (tolerance - NATURAL_TOLERANCE).max(0.0);
        let tightness = (2.0 * tolerance / NATURAL_TOLERANCE).min(1.0);
        let by_noise = mix(&taste::LINE) * (taste.noise * tightness).powi(2);
        let by_slack = PRICE_OF_SLACK * slack * (1.0 + slack) * (1.0 + 0.2 * slack);
        let (unit, line) = (by_noise + by_slack, by_noise * if_thin(&taste::THIN_PRICES) + by_slack);
        let evenness = unit * if_thin(&taste::THIN_UNEVEN);
        let thin_corner = (CORNER_STROKE - stroke).max(0.0) / 2.0 * mix(&taste::THIN_CORNER);
        let corner = |values: &ByKind| mix(values) + thin_corner;
        let prices = |line: f64| Prices {
            line,
            cubic: line * mix(&taste::CUBIC),
            corner: [
                line * corner(&taste::CORNER_OF_LINES),
                line * corner(&taste::CORNER_OF_BOTH),
                line * corner(&taste::CORNER_OF_CUBICS),
            ],
            shallow: line * mix(&taste::SHALLOW_CORNER),
            cramped: line * mix(&taste::CRAMPED_CORNER),
            acute: line * thinness * mix(&taste::THIN_ACUTE_CORNER),
            uneven: evenness * mix(&taste::UNEVEN_SPAN),
            wiggle: (mix(&taste::WIGGLE) * taste.noise + 0.2 * slack).min(0.5 * tolerance),
        };
        let blur = kurbo::Vec2::new(taste.blur, mix(&taste::BLUR)).length() * if_thin(&taste::THIN_BLUR);
        Self {
            tolerance,
            prices: prices(line),
            first_prices: prices(line * mix(&taste::FIRST_SPLIT) * if_thin(&taste::THIN_FIRST_SPLIT)),
            loss: Loss {
                blur: blur.min(1.5 * tolerance) as f32,
                gate: (mix(&taste::GATE) + slack) as f32,
                gate_weight: mix(&taste::GATE_WEIGHT) as f32,
                even_handles: evenness * mix(&taste::UNEVEN_HANDLES),
                even_bend: evenness * mix(&taste::UNEVEN_BEND),
                blunt_tips: by_noise * mix(&taste::TIP) * if_thin(&taste::THIN_TIP),
                farthest_tip: tolerance + TIP_HELD_AT * TIP_ALLOWANCE,
                full_room: tolerance as f32,
            },
            noise_floor: mix(&taste::NOISE_FLOOR) * taste.noise * taste.noise,
            levelling: (2.0 * tolerance - 0.4).clamp(0.0, 1.0) as f32,
            effort: Effort {
                worth_splitting: mix(&taste::WORTH_SPLITTING),
                worth_bending: mix(&taste::WORTH_BENDING),
                rounded_corner: mix(&taste::ROUNDED_CORNER) + 2.0 * tolerance,
                is_thorough: slack > 0.0 || matches!(quality, Quality::Grey { .. }),
            },
        }
    }
}
