//! What a good outline is, on a page of a given quality and at a given tolerance.

use crate::contour::{Contour, Quality};
use crate::corner::Prices;
use crate::fit::chain::Loss;

/// Pixels. The tip of a restored corner may lie this much farther from the edge samples than the tolerance.
pub(crate) const TIP_ALLOWANCE: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Model {
    pub tolerance: f64,
    pub prices: Prices,
    pub loss: Loss,
    pub effort: Effort,
    quality: Quality,
    /// The loss that noise leaves on each sample, whatever the curve.
    pub noise_floor: f64,
    /// How far stairs are levelled, from 0 to 1.
    pub levelling: f32,
    /// The page is 1-bit and was not scanned, so its right angles are meant.
    pub is_rendered: bool,
    /// The page is grey, and a pixel's luma tells how much of it ink covers.
    pub is_crisp: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    pub steps: usize,
    pub passes: usize,
    pub polish: usize,
    pub off: usize,
    pub split: f64,
    pub bend: f64,
    pub margin: usize,
    pub trial: usize,
}

impl Model {
    pub fn for_contour(&self, contour: &Contour) -> Self {
        let thickness = 2.0 * contour.area.abs() as f64 / contour.steps.len() as f64;
        let small = ((t!("thick1", 6) - thickness) / t!("thick0", 3)).clamp(0.0, 1.0);
        let pick = |b: f64, r: f64, g: f64, s: f64| match self.quality {
            Quality::Bilevel { roughness } => b + (r - b) * f64::from(roughness),
            Quality::Grey { blur, .. } => if blur < 0.3 { g } else { s },
        };
        let mut model = *self;
        let extra = small * self.prices.line * pick(t!("b_smallc", 0.37), t!("r_smallc", 1.16), t!("g_smallc", 0), t!("s_smallc", 0.757));
        let scale = 1.0 + small * (pick(t!("b_smallp", 0.6), t!("r_smallp", 0.419), t!("g_smallp", 0.16), t!("s_smallp", 0.211)) - 1.0);
        model.prices.corner = model.prices.corner.map(|price| (price + extra) * scale);
        model.prices.first_corner = model.prices.first_corner.map(|price| (price + extra) * scale);
        model.prices.line *= scale;
        model.prices.cubic *= scale;
        model.prices.shallow *= scale;
        model.loss.blur *= (1.0 + small * (pick(t!("b_smallb", 1), t!("r_smallb", 0.408), t!("g_smallb", 1.2), t!("s_smallb", 0.698)) - 1.0)) as f32;
        let even = 1.0 + small * (pick(t!("b_smalle", 0.08), t!("r_smalle", 0.0207), t!("g_smalle", 1), t!("s_smalle", 0.0527)) - 1.0);
        model.loss.even_handles *= even;
        model.loss.even_bend *= even;
        model.prices.uneven *= even;
        model.loss.blunt_tips *= 1.0 + small * (pick(t!("b_smallt", 3.86), t!("r_smallt", 2.46), t!("g_smallt", 2), t!("s_smallt", 0.518)) - 1.0);
        let is_grey = matches!(self.quality, Quality::Grey { .. });
        model.effort = if is_grey {
            Effort { steps: 4, passes: t!("gpasses", 2) as usize, polish: 2, off: 0, split: 1.2, bend: 0.5, margin: 1, trial: 4 }
        } else {
            Effort { steps: t!("refine", 3) as usize, passes: t!("passes", 1) as usize, polish: t!("polish", 0) as usize, off: t!("boff", 3946) as usize, split: pick(t!("b_split", 2.68), t!("r_split", 3.92), 0.0, 0.0), bend: pick(t!("b_bend", 1.57), t!("r_bend", 1.2), 0.0, 0.0), margin: t!("qmargin", 1) as usize, trial: t!("qtrial", 3) as usize }
        };
        model.prices.first_scale = pick(t!("b_dp", 0.8), t!("r_dp", 0.9), t!("g_dp", 1), t!("s_dp", 1)) * (1.0 + small * (pick(t!("b_smalld", 0.835), t!("r_smalld", 0.698), 1.0, 1.0) - 1.0));
        model
    }

    pub fn new(quality: Quality, tolerance: f64) -> Self {
        let mix = |clean: f64, rough: f64| match quality {
            Quality::Bilevel { roughness } => clean + (rough - clean) * f64::from(roughness),
            Quality::Grey { .. } => clean,
        };
        let (price, blur, gate, gate_weight, noise_floor, closeness);
        let (corner, shallow, even_handles, even_bend, blunt_tips, cubic, first, uneven);
        match quality {
            Quality::Bilevel { .. } => {
                price = mix(t!("b_price", 0.718), t!("r_price", 1.15));
                blur = mix(t!("b_blur", 0.167), t!("r_blur", 0.7));
                gate = mix(t!("b_gate", 0.351), t!("r_gate", 0.33));
                gate_weight = mix(t!("b_gatew", 8), t!("r_gatew", 2.5));
                noise_floor = mix(t!("b_floor", 0.0246), t!("r_floor", 0.03));
                closeness = mix(t!("b_close", 0.25), t!("r_close", 0.3));
                corner = [mix(t!("b_c0", 0.0425), t!("r_c0", 0.142)), mix(t!("b_c1", 0.4), t!("r_c1", 0.5)), mix(t!("b_c2", 0.5), t!("r_c2", 0.7))];
                first = mix(t!("b_first", 0), t!("r_first", 0));
                shallow = mix(t!("b_shallow", 1.91), t!("r_shallow", 2.23));
                even_handles = mix(t!("b_evenh", 12.5), t!("r_evenh", 10));
                even_bend = mix(t!("b_evenb", 0.3), t!("r_evenb", 0.4));
                blunt_tips = mix(t!("b_tips", 0.181), t!("r_tips", 0.03));
                uneven = mix(t!("b_uneven", 0.2), t!("r_uneven", 0.191));
                cubic = mix(t!("b_cubic", 1.7), t!("r_cubic", 1.9));
            }
            Quality::Grey { noise, blur: seen } => {
                let noise = f64::from(noise);
                let share = (noise / 0.03).min(1.0);
                let mix = |clean: f64, rough: f64| clean + (rough - clean) * share;
                price = t!("g_price", 0.05) + t!("s_price", 87.4) * noise.min(0.08) * noise.min(0.08);
                blur = f64::from(seen).hypot(t!("g_blur", 0.359)) * mix(1.0, t!("s_blur", 1));
                (gate, gate_weight) = (0.5, 0.0);
                noise_floor = t!("s_floor", 0.813) * noise * noise;
                closeness = t!("g_close", 0.115) + t!("s_close", 3) * noise.min(0.08);
                corner = [mix(t!("g_c0", 0.1), t!("s_c0", -0.215)), mix(t!("g_c1", 0.3), t!("s_c1", 0.142)), mix(t!("g_c2", 0.343), t!("s_c2", 0.5))];
                first = mix(t!("g_first", 0), t!("s_first", 0));
                shallow = mix(t!("g_shallow", 1.34), t!("s_shallow", 2));
                even_handles = mix(t!("g_evenh", 4), t!("s_evenh", 2.44));
                even_bend = mix(t!("g_evenb", 0.0638), t!("s_evenb", 0.3));
                blunt_tips = mix(t!("g_tips", 0.047), t!("s_tips", 0.047));
                uneven = mix(t!("g_uneven", 0.05), t!("s_uneven", 0.2));
                cubic = mix(t!("g_cubic", 1.7), t!("s_cubic", 1.8));
            }
        }
        let slack = (tolerance.min(1e4) - 1.0).max(0.0);
        let price = price * (2.0 * tolerance).min(1.0).powi(2) + 3.0 * slack * (1.0 + slack) * (1.0 + 0.2 * slack);
        Self {
            tolerance,
            prices: Prices {
                line: price,
                cubic: cubic * price,
                corner: corner.map(|share| share * price),
                first_corner: corner.map(|share| (share + first) * price),
                shallow: shallow * price,
                first_scale: 1.0,
                uneven: uneven * price,
                shallow_fade: t!("fade", 1.5),
                closeness: (closeness + 0.2 * slack).min(0.5 * tolerance),
            },
            loss: Loss {
                blur: blur.min(1.5 * tolerance) as f32,
                gate: (gate + slack) as f32,
                gate_weight: gate_weight as f32,
                missteps: (t!("missteps", 1) * price.min(1.0) / (1.0 + slack).powi(2)) as f32,
                even_handles: even_handles * price,
                even_bend: even_bend * price,
                blunt_tips: blunt_tips * price.min(2.0),
                farthest_tip: tolerance + 0.7 * TIP_ALLOWANCE,
                full_room: 0.99 * tolerance.min(1e9),
            },
            effort: Effort::default(),
            quality,
            noise_floor,
            levelling: (2.0 * tolerance - 0.4).clamp(0.0, 1.0) as f32,
            is_rendered: matches!(quality, Quality::Bilevel { roughness } if roughness < 0.5),
            is_crisp: matches!(quality, Quality::Grey { blur, .. } if blur < 0.3),
        }
    }
}
