//! The weights that decide between outlines, for each kind of page.
//!
//! They were tuned together, against known outlines of icons, glyphs, parts and small print and against real scans.
//! `docs/tracing.md` gives the method. Unless a unit is named, a value is a multiple of `LINE`.

use crate::contour::Quality;

/// A value for pages that are 1-bit and rendered, 1-bit and rough, grey and crisp, and grey and soft.
pub(super) type ByKind = [f64; 4];

/// Squared pixels of residual that a line has to save. It follows the noise of the samples.
pub(super) const LINE: ByKind = [0.95, 1.15, 0.029, 0.15];
/// A cubic has more freedom to follow noise, or to mimic a corner.
pub(super) const CUBIC: ByKind = [1.7, 1.9, 1.25, 1.8];
/// A corner between two lines. Below zero, as long lines seldom meet in any other way.
pub(super) const CORNER_OF_LINES: ByKind = [-0.45, -0.7, -0.3, -0.46];
/// A corner between a line and a cubic.
pub(super) const CORNER_OF_BOTH: ByKind = [0.08, 0.058, -0.0024, -0.17];
/// A corner between two cubics, whose tangents are the least certain.
pub(super) const CORNER_OF_CUBICS: ByKind = [0.6, 0.3, 0.36, 0.18];
/// Added for a corner that hardly turns: more likely a curve.
pub(super) const SHALLOW_CORNER: ByKind = [1.9, 2.2, 1.8, 2.0];
/// Added for a corner beside a very short segment: too few samples speak for it.
pub(super) const CRAMPED_CORNER: ByKind = [0.85, 1.8, 0.6, 0.5];
/// For a cubic's change of curvature, while a loop is first split.
pub(super) const UNEVEN_SPAN: ByKind = [0.49, 0.19, 0.05, 0.2];
/// For handles unlike a circular arc's. Designers seldom draw them; noise often does.
pub(super) const UNEVEN_HANDLES: ByKind = [12.5, 2.27, 3.1, 1.34];
/// For end tangents unlike a circular arc's, likewise.
pub(super) const UNEVEN_BEND: ByKind = [0.25, 0.4, 0.61, 0.47];
/// For each squared pixel that a corner stands out from the samples, which keeps spikes off.
pub(super) const TIP: ByKind = [0.18, 0.03, 0.03, 0.03];
/// A factor on all prices while a loop is first split, which underrates what a span will cost.
pub(super) const FIRST_SPLIT: ByKind = [0.68, 0.9, 1.0, 1.0];
/// The unexplained loss above which a segment is tried as two.
pub(super) const WORTH_SPLITTING: ByKind = [2.7, 3.9, 1.2, 1.2];
/// The unexplained loss above which a line is tried as a cubic.
pub(super) const WORTH_BENDING: ByKind = [0.9, 0.77, 0.5, 0.5];

/// Pixels. Wiggles smaller than this are noise, and offer no place for a node.
pub(super) const WIGGLE: ByKind = [0.19, 0.28, 0.14, 0.23];
/// Pixels of blur, besides any that was measured. A grey pixel blurs by its own width.
pub(super) const BLUR: ByKind = [0.3, 0.7, 0.36, 0.36];
/// Pixels. The edge passes between two pixel centres, half a pixel to each side; this leaves a margin.
pub(super) const GATE: ByKind = [0.32, 0.29, 0.5, 0.5];
/// In samples' weights, for passing outside the gate. Grey samples are exact enough without.
pub(super) const GATE_WEIGHT: ByKind = [8.0, 2.5, 0.0, 0.0];
/// Squared pixels. The loss that noise leaves on each sample, whatever the curve.
pub(super) const NOISE_FLOOR: ByKind = [0.033, 0.03, 0.0001, 0.0012];
/// Samples. A longer segment is no corner that blur has rounded.
pub(super) const ROUNDED_CORNER: ByKind = [5.0, 1.63, 9.0, 6.72];

/// A factor on all prices in small print, where a pixel is a large part of a stroke.
pub(super) const THIN_PRICES: ByKind = [0.72, 0.42, 0.11, 0.3];
/// Added for a corner in small print, whose round ends look just like corners.
pub(super) const THIN_CORNER: ByKind = [0.7, 0.4, 0.36, 0.6];
/// Added for an acute corner in small print, which would look like a thorn.
pub(super) const THIN_ACUTE_CORNER: ByKind = [0.46, 0.3, 0.1, 0.2];
/// A factor on the blur in small print, where the blur of nearby edges overlaps.
pub(super) const THIN_BLUR: ByKind = [0.6, 0.41, 1.05, 0.7];
/// A factor on the prices of unevenness in small print, where one cubic stands for several of the designer's.
pub(super) const THIN_UNEVEN: ByKind = [0.08, 0.027, 0.4, 0.078];
/// A factor on `TIP` in small print.
pub(super) const THIN_TIP: ByKind = [2.0, 2.07, 2.0, 0.5];
/// A factor on `FIRST_SPLIT` in small print.
pub(super) const THIN_FIRST_SPLIT: ByKind = [1.05, 0.76, 1.0, 1.0];

/// Pixels. The noise and the blur from which a grey page counts as wholly soft.
const SOFT_NOISE: f32 = 0.045;
const SOFT_BLUR: f32 = 0.6;
/// Noise beyond this many times the soft page's is texture, which higher prices would not remove.
const NOISIEST: f32 = 2.0;

/// How much a page is of each kind.
#[derive(Clone, Copy, Debug)]
pub(super) struct Taste {
    shares: ByKind,
    /// The page's noise, in units of its kind's.
    pub noise: f64,
    /// Pixels. The blur that was measured.
    pub blur: f64,
}

impl Taste {
    pub fn of(quality: Quality) -> Self {
        match quality {
            Quality::Bilevel { roughness } => {
                let rough = f64::from(roughness);
                Self { shares: [1.0 - rough, rough, 0.0, 0.0], noise: 1.0, blur: 0.0 }
            }
            Quality::Grey { noise, blur } => {
                let noise = noise / SOFT_NOISE;
                let soft = f64::from((noise * noise).max(blur / SOFT_BLUR).min(1.0));
                Self {
                    shares: [0.0, 0.0, 1.0 - soft, soft],
                    noise: noise.clamp(1.0, NOISIEST).into(),
                    blur: blur.into(),
                }
            }
        }
    }

    pub fn mix(&self, values: &ByKind) -> f64 {
        self.shares.iter().zip(values).map(|(share, value)| share * value).sum()
    }
}
