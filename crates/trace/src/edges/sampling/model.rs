//! How a page's edges differ from the outlines that were drawn, measured on the edges themselves.

use inkcurve_core::grey::ramp;
use inkcurve_ink::binarise::GreyLevels;

use super::crossings::Crossings;
use super::stairs::{self, Tread};
use crate::edges::contour::{Contour, Contours, Step};

/// Samples. More would not change an estimate, so a large page is measured on some of its contours.
const ENOUGH: usize = 40_000;
/// Flickers for each sample. Thin details give a rendered page up to the first; scans have the second and more.
const FLICKER: (f32, f32) = (0.0015, 0.0045);
/// Samples without flicker that every page is credited with, so that one odd pixel does not make a small page rough.
const PRIOR_SAMPLES: usize = 200;
/// The root mean square of the softness at a contour's turns. Compression gives stairs up to the first; anti-aliasing
/// gives more than the second.
const SOFTNESS: (f32, f32) = (0.15, 0.25);
/// Turns with the page's softness that each contour is credited with, so that a small one follows the page.
const PRIOR_TURNS: f32 = 12.0;
/// The share of those two that applies to a page without ringing, on which even a faint grey places an edge.
const WITHOUT_RINGING: f32 = 0.15;
/// As a share of the rise. A luma that falls back by more belongs to the far side of a thin stroke.
const LARGEST_RINGING: f32 = 0.2;
/// The share of the turns that ring: by chance up to the first, and on a compressed page from the second.
const RINGING_TURNS: (f32, f32) = (0.02, 0.15);
/// The share of the contrast that a straight edge rises by within two pixels, for each blur in pixels.
const RISE_BY_BLUR: [(f32, f32); 9] = [
    (0.97, 0.0),
    (0.955, 0.4),
    (0.915, 0.5),
    (0.862, 0.6),
    (0.755, 0.8),
    (0.66, 1.0),
    (0.487, 1.5),
    (0.379, 2.0),
    (0.26, 3.0),
];
/// Samples. Noise is measured on means of this many neighbours.
const SCALES: [usize; 3] = [1, 2, 4];
/// Differences. Fewer say nothing about how the noise is correlated.
const FEWEST_DIFFERENCES: usize = 40;
/// The lower quartile of the absolute third difference of white noise, in its standard deviations: 0.319 √20.
const NOISE_QUARTILE: f32 = 1.425;
/// Pixels. Rounding to 256 levels gives this much.
const LEAST_NOISE: f32 = 0.001;
/// Samples. Blur makes a ramp of any tread that is no longer.
const SHORTEST_SLOPE: usize = 4;
/// The share of a ramp's slope that the middle of a tread has. Stairs that were blurred, resampled or sharpened have
/// up to the first, and anti-aliased edges more than the second.
const RAMPED: (f32, f32) = (0.45, 0.8);
/// Pixels. The mean distance of such flats from the pixels' sides. Resampling gives about a quarter.
const MOVED: (f32, f32) = (0.06, 0.12);
/// The share of all samples that moved flats must weigh. Small print has few slopes, and its noise makes some look so.
const COMMON: (f32, f32) = (0.006, 0.015);
/// Samples. Every page is credited with so much of a true ramp.
const PRIOR_SLOPE: f32 = 6.0;

/// One model serves every page: a 1-bit page is the case in which the edges are all stairs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct EdgeModel {
    /// From 0, where grey levels tell where between two pixels the edge lies, to 1, where they tell nothing.
    pub stairs: f32,
    /// How much noise has frayed the stairs: from 0 for a rendered page to 1 for a scanner's black-and-white mode.
    pub roughness: f32,
    /// Pixels. The edge's width: the standard deviation of its blur, beyond a pixel's own.
    pub blur: f32,
    /// Pixels. The standard deviation of the positions that the grey levels give.
    pub noise: f32,
    /// Samples. The correlation length of that noise: so many samples tell as much as one.
    pub correlation: f32,
    /// Luma. The step between neighbouring grey levels, and the usual rise in a pixel across an edge.
    pub(super) level_step: f32,
    pub(super) gradient: f32,
    /// The mean square of the softness at the page's turns, and how much of it ringing could explain, from 0 to 1.
    pub(super) softness: f32,
    pub(super) ringing: f32,
}

impl EdgeModel {
    /// `levels` is none for a 1-bit page.
    pub fn of(contours: &Contours, levels: Option<&GreyLevels>) -> Self {
        let stride = contours.sample_count().div_ceil(ENOUGH).max(1);
        // A share of the short contours, and the same share of each long one.
        let chosen = contours.iter().enumerate().filter_map(|(index, contour)| {
            let length = contour.steps.len();
            let kept = if length > 64 * stride { length / stride } else { length * usize::from(index % stride == 0) };
            (kept > 0).then_some(Contour { steps: &contour.steps[..kept], ..contour })
        });
        let stairs = Self { stairs: 1.0, roughness: roughness(chosen.clone()), gradient: 1.0, ..Self::default() };
        levels.map_or(stairs, |levels| stairs.with_levels(&chosen.collect::<Vec<_>>(), levels))
    }

    fn with_levels(self, contours: &[Contour], levels: &GreyLevels) -> Self {
        let crossings = Crossings::new(levels, 0.0);
        let (mut rises, mut gradients, mut is_used) = ([Vec::new(), Vec::new()], Vec::new(), [false; 256]);
        for (corner, step, place) in contours.iter().flat_map(|contour| inner_sides(contour, &crossings)) {
            let [ink, paper] = crossings.pair(corner, step);
            (is_used[ink as usize], is_used[paper as usize]) = (true, true);
            gradients.push(crossings.squared_gradient(corner, step));
            // Three equal steps: the edge is nearly level or upright.
            if place >= 2 {
                rises.iter_mut().zip(crossings.rises(corner, step)).for_each(|(all, rise)| all.push(rise));
            }
        }
        // Thin strokes rise less than their blur would let them, so a high quantile counts.
        let [near, far] = rises.map(|rises| quantile(rises, 0.75));
        let contrast = levels.tones.map(|tones| tones.paper - tones.ink).or(far);
        let blur = near.zip(contrast).map_or(0.0, |(near, contrast)| blur_of(near / contrast.max(1.0)));
        let used: Vec<f32> = (0..=u8::MAX).filter(|&luma| is_used[usize::from(luma)]).map(f32::from).collect();
        let level_step = quantile(used.windows(2).map(|pair| pair[1] - pair[0]).collect(), 0.25).unwrap_or(1.0);
        let gradient = quantile(gradients, 0.5).map_or(1.0, f32::sqrt);
        let placed = Crossings::new(levels, blur);
        let ((noise, correlation), [stairs, moved]) = (noise(contours, &placed), hidden_stairs(contours, &placed));
        // Stairs that were moved cannot be levelled. They are a step of a pixel, with the noise of a uniform error.
        let (noise, level_step) =
            (noise.max(moved / 12_f32.sqrt()), level_step.max(moved * gradient).max(levels.uncertainty));
        let [softness, ringing, turns] = at_turns(contours, &crossings);
        let (softness, ringing) = (softness / turns.max(1.0), ramp(ringing / turns.max(1.0), RINGING_TURNS));
        Self { stairs, blur, noise, correlation, level_step, gradient, softness, ringing, ..self }
    }

    /// The model of one contour, as a page may hold both 1-bit and anti-aliased parts.
    pub(super) fn along(self, contour: &Contour, crossings: &Crossings) -> Self {
        let ([sum, _, turns], doubt) = (at_turns(&[*contour], crossings), self.ringing.max(WITHOUT_RINGING));
        let prior = PRIOR_TURNS * doubt * doubt * doubt;
        let softness = ((sum + prior * self.softness) / (turns + prior)).sqrt();
        Self { stairs: self.stairs.max(1.0 - ramp(softness / doubt, SOFTNESS)), ..self }
    }

    /// Whether the samples lie at the midpoints of the pixels' sides.
    pub fn has_only_stairs(&self) -> bool {
        self.stairs == 1.0
    }

    /// Pixels. How far the usual edge could move either way and change no pixel's level.
    pub fn half_interval(&self) -> f32 {
        0.5 * (self.stairs + (1.0 - self.stairs) * (self.level_step / self.gradient).min(1.0))
    }
}

/// The sides of a contour that are off the page's border, each with its corner and the number of equal steps before it.
fn inner_sides(contour: &Contour, crossings: &Crossings) -> impl Iterator<Item = ([i32; 2], Step, usize)> {
    let (mut previous, mut place) = (None, 0);
    contour.walk().filter_map(move |(corner, step)| {
        place = if previous.replace(step) == Some(step) { place + 1 } else { 0 };
        crossings.is_inside(corner).then_some((corner, step, place))
    })
}

/// The sum of the squared softness, the number of turns that ring, and that of all turns. Only at a turn does an edge
/// that is not stairs have to pass through a pixel.
fn at_turns(contours: &[Contour], crossings: &Crossings) -> [f32; 3] {
    let turns = contours.iter().flat_map(|contour| inner_sides(contour, crossings)).filter(|&(.., place)| place == 0);
    turns.fold([0.0; 3], |[sum, ringing, count], (corner, step, _)| {
        let [softness, fall] = crossings.softness(corner, step);
        [sum + softness * softness, ringing + f32::from(0.0 < fall && fall < LARGEST_RINGING), count + 1.0]
    })
}

fn roughness<'a>(contours: impl Iterator<Item = Contour<'a>>) -> f32 {
    let (mut treads, mut flicker, mut samples) = (Vec::<Tread>::new(), 0, PRIOR_SAMPLES);
    for contour in contours {
        stairs::treads(contour.steps, &mut treads);
        if treads.len() >= 8 {
            flicker += stairs::flicker(&treads);
        }
        samples += contour.steps.len();
    }
    ramp(flicker as f32 / samples as f32, FLICKER)
}

/// Visits each tread with its samples' offsets toward the ink, and if it is part of a slope with that slope's side.
fn each_tread(contours: &[Contour], crossings: &Crossings, mut visit: impl FnMut(&[f32], Option<f32>)) {
    let (mut treads, mut offsets) = (Vec::new(), Vec::new());
    for contour in contours {
        stairs::treads(contour.steps, &mut treads);
        let mut sides = contour.walk();
        for (index, tread) in treads.iter().enumerate() {
            let inner = sides.by_ref().take(tread.length as usize).filter(|&(corner, _)| crossings.is_inside(corner));
            offsets.clear();
            offsets.extend(inner.map(|(corner, step)| crossings.inward(corner, step)));
            visit(&offsets, (treads.len() >= 4).then(|| stairs::slope(&treads, index)).flatten());
        }
    }
}

/// The noise and its correlation length. Third differences along a tread are blind to its slope and its curvature.
/// A sum of n samples has the variance of one, times the correlation length, times n.
fn noise(contours: &[Contour], crossings: &Crossings) -> (f32, f32) {
    let mut differences = SCALES.map(|_| Vec::new());
    each_tread(contours, crossings, |offsets, _| {
        for (scale, found) in SCALES.into_iter().zip(&mut differences) {
            found.extend(offsets.windows(4 * scale).map(|window| {
                let [a, b, c, d] = [0, 1, 2, 3].map(|part| window[part * scale..][..scale].iter().sum::<f32>());
                (a - 3.0 * (b - c) - d).abs() / (scale as f32).sqrt()
            }));
        }
    });
    differences[1..].iter_mut().filter(|found| found.len() < FEWEST_DIFFERENCES).for_each(Vec::clear);
    let spreads = differences.map(|found| (quantile(found, 0.25).unwrap_or(0.0) / NOISE_QUARTILE).max(LEAST_NOISE));
    (spreads[0], (spreads.into_iter().fold(0.0, f32::max) / spreads[0]).powi(2))
}

/// A sloping edge ramps along each tread. Where it stays flat, the greys only hide stairs. Returns how far that is
/// so, from 0 to 1: for stairs that lie on the pixels' sides, and for those that resampling has moved off them.
fn hidden_stairs(contours: &[Contour], crossings: &Crossings) -> [f32; 2] {
    let (mut slopes, mut shifts, mut weights) = (PRIOR_SLOPE, 0.0, PRIOR_SLOPE);
    each_tread(contours, crossings, |offsets, side| {
        // Plain stairs have no say, as their own softness tells them.
        let Some(side) = side.filter(|_| offsets.len() > SHORTEST_SLOPE && offsets[0] != 0.0) else { return };
        let (length, ends) = (offsets.len(), offsets.len().div_ceil(8));
        let (middle, weight) = (&offsets[ends..length - ends], (length - SHORTEST_SLOPE).min(12) as f32);
        let ramp = (ends..).map(|place| side * ((place as f32 + 0.5) / length as f32 - 0.5));
        let dot = |sums: [f32; 2], (offset, ramp): (&f32, f32)| [sums[0] + offset * ramp, sums[1] + ramp * ramp];
        let [product, square] = middle.iter().zip(ramp).fold([0.0; 2], dot);
        slopes += weight * product / square;
        shifts += weight * middle.iter().sum::<f32>().abs() / middle.len() as f32;
        weights += weight;
    });
    let (flat, moved) = (1.0 - ramp(slopes / weights, RAMPED), ramp(shifts / (weights - PRIOR_SLOPE).max(1.0), MOVED));
    let samples: usize = contours.iter().map(|contour| contour.steps.len()).sum();
    let flat = flat * if moved > 0.0 { ramp((weights - PRIOR_SLOPE) / samples as f32, COMMON) } else { 1.0 };
    [flat * (1.0 - moved), flat * moved]
}

fn blur_of(rise: f32) -> f32 {
    let above = RISE_BY_BLUR.iter().take_while(|(least, _)| rise < *least).count().clamp(1, RISE_BY_BLUR.len() - 1);
    let [(high, sharp), (low, soft)] = [RISE_BY_BLUR[above - 1], RISE_BY_BLUR[above]];
    sharp + (soft - sharp) * ramp(rise, (high, low))
}

fn quantile(mut values: Vec<f32>, share: f32) -> Option<f32> {
    let rank = (values.len().checked_sub(1)? as f32 * share) as usize;
    Some(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
}
