//! How the copies of one shape differ on a page.

use crate::edges::sampling::EdgeModel;
use crate::fitting::cost::Weights;

/// Pixels. The most that any copy's misfit may be: for aliasing, added on wholly rough stairs, and for each pixel of
/// noise in the grey levels. These decide between letters, so they are not fitted: a tuner would loosen them.
const MISFITS: [f32; 3] = [0.2, 0.3, 2.0];

pub(super) struct Noise {
    /// Pixels.
    pub most_misfit: f32,
    /// The page's [`EdgeModel::stairs`].
    pub stairs: f32,
    /// The weight of a missed interval, and the share of an interval that is free.
    pub interval_weight: f32,
    pub free_interval: f32,
}

impl Noise {
    pub fn of(&EdgeModel { stairs, roughness, noise, correlation, .. }: &EdgeModel, w: &Weights) -> Self {
        let (rough, grain) = (stairs * roughness, (1.0 - stairs) * noise * correlation.sqrt());
        Self {
            most_misfit: MISFITS[0] + MISFITS[1] * rough + MISFITS[2] * grain,
            stairs,
            interval_weight: w.mean_interval as f32 * stairs / (1.0 + w.mean_rough_interval as f32 * rough),
            free_interval: w.mean_free_interval as f32,
        }
    }
}
