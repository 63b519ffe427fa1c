//! Where the edge lies between an ink pixel and a paper pixel of a grey page.

use inkcurve_core::grey::{Grey, ramp};
use inkcurve_ink::binarise::{GreyLevels, Tones};

use crate::edges::contour::Step;

/// Pixels. Samples keep this far from pixel centres, so that the polygons through them never touch.
const CLEARANCE: f32 = 0.04;
/// Pixels. The largest correction of a crossing for the bend of the grey levels. More would be a thin stroke's doing.
const LARGEST_SAG: f32 = 0.1;
/// Up to this ratio of the change along a side to that across it, the two pixels at the side place the edge best.
const STEEPEST: f32 = 4.6;
/// The change of cover over two pixels along a side, times this, is about that over one.
const SIDEWAYS_SHARE: f32 = 0.64;
/// Cover that may be rounding, and the share of a slanted edge's own spill into a third pixel: no sign of a far side.
const FAINTEST: f32 = 0.02;
const SPILL: f32 = 0.3;
/// Pixels of blur. Below the first, a pixel's luma tells how much of it ink covers. Above the second, the half level
/// places the edge better.
const BLURRED: (f32, f32) = (0.2, 0.4);

/// Reads the edge off the grey levels of a page.
#[derive(Clone, Copy)]
pub(super) struct Crossings<'a> {
    grey: &'a Grey,
    level: f32,
    tones: Option<Tones>,
    /// From 0 to 1: the weight of the half level, against that of the coverage.
    blurred: f32,
}

impl<'a> Crossings<'a> {
    /// `blur` is the page's, in pixels.
    pub fn new(levels: &'a GreyLevels, blur: f32) -> Self {
        Self { grey: &levels.grey, level: levels.level, tones: levels.tones, blurred: ramp(blur, BLURRED) }
    }

    /// How far the edge lies from the side that `step` takes from `corner`, toward the ink.
    pub fn inward(&self, corner: [i32; 2], step: Step) -> f32 {
        let luma = self.around(corner, step);
        let level = || by_level([-1, 0, 1, 2].map(|outward| luma(outward, 0) - self.level));
        let from_ink = match self.tones {
            Some(Tones { ink, paper }) if self.blurred < 1.0 => {
                let covered =
                    by_coverage(|outward, onward| ((paper - luma(outward, onward)) / (paper - ink)).clamp(0.0, 1.0));
                if self.blurred > 0.0 { covered + self.blurred * (level() - covered) } else { covered }
            }
            _ => level(),
        };
        0.5 - from_ink.clamp(CLEARANCE, 1.0 - CLEARANCE)
    }

    /// The lumas of the ink pixel and the paper pixel at a side.
    pub fn pair(&self, corner: [i32; 2], step: Step) -> [f32; 2] {
        let luma = self.around(corner, step);
        [luma(0, 0), luma(1, 0)]
    }

    /// The squared gradient of the luma at a side.
    pub fn squared_gradient(&self, corner: [i32; 2], step: Step) -> f32 {
        let luma = self.around(corner, step);
        let (across, along) = (luma(1, 0) - luma(0, 0), (luma(0, 1) + luma(1, 1) - luma(0, -1) - luma(1, -1)) / 4.0);
        across * across + along * along
    }

    /// Of the rise in luma over four pixels, the share that is not between the middle two, which is 0 on a 1-bit page.
    /// Then the share by which the outer two fall back, as they do with noise or ringing.
    pub fn softness(&self, corner: [i32; 2], step: Step) -> [f32; 2] {
        let luma = self.around(corner, step);
        let [before, ink, paper, after] = [-1, 0, 1, 2].map(|outward| luma(outward, 0));
        let rise = (paper.max(after) - ink.min(before)).max(1.0);
        [1.0 - (paper - ink) / rise, (before - ink).max(paper - after) / rise]
    }

    /// The rise in luma over the two and over the six pixels that are centred on the edge.
    pub fn rises(&self, corner: [i32; 2], step: Step) -> [f32; 2] {
        let luma = self.around(corner, step);
        let middle = i32::from(luma(1, 0) - self.level < self.level - luma(0, 0));
        [1, 3].map(|reach| luma(middle + reach, 0) - luma(middle - reach, 0))
    }

    /// Whether a pixel corner is off the page's border.
    pub fn is_inside(&self, [x, y]: [i32; 2]) -> bool {
        (1..self.grey.width as i32).contains(&x) && (1..self.grey.height as i32).contains(&y)
    }

    /// The luma at some pixels outward from the step's ink pixel, and some onward along the step.
    fn around(&self, corner: [i32; 2], step: Step) -> impl Fn(i32, i32) -> f32 {
        let ([[x, y], _], [dx, dy]) = (step.sides(corner), step.offset());
        move |outward, onward| self.grey.clamped(x + outward * dy + onward * dx, y - outward * dx + onward * dy).into()
    }
}

/// The zero of the cubic through four values, between the middle two.
fn by_level([before, ink, paper, after]: [f32; 4]) -> f32 {
    let share = ink / (ink - paper);
    let bends = [before - 2.0 * ink + paper, ink - 2.0 * paper + after];
    let sag = share * (1.0 - share) * ((2.0 - share) * bends[0] + (1.0 + share) * bends[1]) / 6.0;
    share + (sag / (paper - ink)).clamp(-LARGEST_SAG, LARGEST_SAG)
}

/// The crossing of the straight edge that would cover the pixels as they are covered.
fn by_coverage(cover: impl Fn(i32, i32) -> f32) -> f32 {
    let (ink, paper) = (cover(0, 0), cover(1, 0));
    let (before, after) = (cover(-1, 0), cover(2, 0));
    let sideways = (cover(0, 1) + cover(1, 1) - cover(0, -1) - cover(1, -1)).abs() / 2.0;
    let across = (2.0 * (ink - paper) + cover(0, 1) - cover(1, 1) + cover(0, -1) - cover(1, -1)) / 4.0;
    if sideways <= STEEPEST * across {
        // The ink in these two pixels tells the edge's place, unless one also holds the far side of a stroke or gap.
        let mut depth = ink + paper - 0.5;
        let reach = 0.5 * sideways.min(1.0);
        if before < ink {
            depth += (1.0 - ink) * share_of_far_side(before, paper, reach);
        } else if after > paper {
            depth -= paper * share_of_far_side(1.0 - after, 1.0 - ink, reach);
        }
        return depth;
    }
    let sideways = [0, 1].map(|outward| (cover(outward, 1) - cover(outward, -1)).abs());
    let slope = ((ink - paper) / (SIDEWAYS_SHARE * sideways[0].max(sideways[1])).max(1e-3)).clamp(1e-3, 1.0);
    let depths = [depth_of(ink, slope), depth_of(1.0 - paper, slope)];
    depths[0] / (depths[0] + depths[1]).max(1e-6)
}

/// In a stroke one pixel wide, the share of what that pixel lacks that is lacking on its far side.
fn share_of_far_side(beyond_far: f32, beyond_near: f32, reach: f32) -> f32 {
    let floor = FAINTEST + reach * SPILL;
    (beyond_near + floor) / (beyond_near + beyond_far + 2.0 * floor)
}

/// How deep a pixel's centre lies within a straight edge of a slope from 0 to 1 that covers half of it or more.
fn depth_of(cover: f32, slope: f32) -> f32 {
    if cover <= 1.0 - 0.5 * slope {
        (cover - 0.5).max(0.0)
    } else {
        0.5 * (1.0 + slope) - (2.0 * slope * (1.0 - cover)).sqrt()
    }
}
