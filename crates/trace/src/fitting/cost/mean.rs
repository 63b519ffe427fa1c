//! The cost of outlines for the mean of a shape's copies.
//!
//! A mean has exact samples, as a clean grey edge has, so it takes that cost with weights of its own. Its errors are
//! what is left of its copies' noise, and the blur that they all share. Lengths are in the spacing of its samples.

use inkcurve_core::grey::ramp;

use super::{Cost, HAIRLINE_TYPE, Weights};
use crate::edges::sampling::Edge;

/// Copies. A patient search takes as long as fitting the first number of them, and saves each a segment or so.
const WORTH_SEARCHING: (f32, f32) = (10.0, 50.0);

/// Pixels. A shape whose strokes are thinner than the first is type, and from the second it is solid, as a pad is.
const SOLID: (f32, f32) = (3.2, 4.7);
/// The edges of a solid shape lie apart, so all of their blur can be undone, and it hides detail as it does on one
/// copy. These are that blur and the penalty for it, in the mean's units, for each pixel of it and each squared pixel.
const SOLID_BLUR: f64 = 1.5;
const SOLID_BLURRED: f64 = 3.0;

/// The share by which the bound is widened, which each copy's own check makes good.
const ROOM_FOR_CORNERS: f64 = 0.5;

impl Cost {
    /// For an edge of a mean of so many independent copies. `likes` are the edges of one of them.
    pub fn of_mean(edge: &Edge, likes: &[Edge], copies: f64, w: &Weights) -> Self {
        let (like, model) = (&likes[0], &likes[0].model);
        let (stairs, rough) = (f64::from(model.stairs), f64::from(model.stairs * model.roughness));
        let blur = (1.0 - stairs) * f64::from(model.blur);
        let grain = (1.0 - stairs) * f64::from(model.noise * model.noise * model.correlation);
        let (solid, hairline) = (solidity(likes), (HAIRLINE_TYPE - like.stroke_width).max(0.0));

        let noise = (w.mean_stairs * stairs + w.mean_roughness * rough + w.mean_noise * grain) / copies;
        let unseen = w.mean_stairs_approximation * stairs + w.mean_rough_approximation * rough;
        let blurred = (w.mean_blurred + solid * SOLID_BLURRED) * (blur * blur + solid * rough);
        let grey_blur = w.mean_grey_blur + solid * (SOLID_BLUR - w.mean_grey_blur);
        let blurs = [w.mean_blur, w.mean_rough_blur * rough, grey_blur * blur];
        // Noise breaks strokes, and their ends look like corners.
        let broken = rough * rough * (1.0 - solid);
        let in_hairlines = hairline * (w.mean_hairline_corner + w.mean_stairs_hairline_corner * stairs);
        let weights = Weights {
            approximation: noise + w.mean_approximation + unseen + blurred,
            pixel_blur: blurs.iter().map(|blur| blur * blur).sum::<f64>().sqrt(),
            cubic: w.mean_cubic,
            line_corner: 1.0 - w.mean_rough_corner * broken - in_hairlines,
            cubic_corner: w.mean_cubic_corner,
            shallow_corner: w.mean_shallow_corner,
            cramped_corner: w.mean_cramped_corner,
            thin_acute: w.mean_acute + w.mean_rough_acute * broken,
            uneven_span: w.mean_uneven_span,
            uneven_handles: w.mean_uneven_handles,
            uneven_bend: w.mean_uneven_bend,
            tip: w.mean_tip,
            wiggle: f64::INFINITY,
            // A mean shows small print as well as large.
            thin_approximation: 1.0,
            thin_corner: 0.0,
            thin_blur: 1.0,
            ..*w
        };
        // A pad has few segments to search, and one round corner among them would show.
        let patience = f64::from(ramp(copies as f32, WORTH_SEARCHING)).max(solid * f64::from(like.is_nearly_convex()));
        let haste = (1.0 - patience) * Self::new(like, w).haste;
        let mut cost = Self { haste, ..Self::new(edge, &weights) };
        // Blur leaves a corner's samples half a pixel inside it, which is all of a mean's tolerance.
        cost.loss.tolerance *= (1.0 + ROOM_FOR_CORNERS * (1.0 - broken)) as f32;
        // A hasty search seldom merges segments, so the split must not make too many.
        let approximation = weights.approximation * (1.0 + w.mean_first_split * haste);
        cost.first_split.penalties = Self::new(edge, &Weights { approximation, ..weights }).first_split.penalties;
        cost
    }
}

/// From 0 for type to 1 for a solid shape, by twice an object's area over the length of its edges.
fn solidity(edges: &[Edge]) -> f64 {
    let area = |edge: &Edge| edge.winding.unwrap_or(1.0) * edge.stroke_width * edge.samples.len() as f64;
    let length: usize = edges.iter().map(|edge| edge.samples.len()).sum();
    ramp((edges.iter().map(area).sum::<f64>() / length as f64) as f32, SOLID).into()
}
