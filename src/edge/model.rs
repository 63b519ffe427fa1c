//! How a page's edges differ from the outlines that were drawn, measured on the edges themselves.

use super::crossings::Crossings;
use super::stairs::{self, Tread};
use crate::binarise::GreyLevels;
use crate::contour::{Contour, Contours, Step};
use crate::grey::ramp;

/// Samples. More would not change an estimate, so a large page is measured on some of its contours.
const ENOUGH: usize = 40_000;
/// Flickers for each sample. Thin details give a rendered page up to the first; scans have the second and more.
const FLICKER: (f32, f32) = (0.0015, 0.0045);
/// Samples without flicker that every page is credited with, so that one odd pixel does not make a small page rough.
const PRIOR_SAMPLES: usize = 200;
/// The mean softness at the turns of a contour. Compression gives stairs up to the first; anti-aliasing gives more
/// than the second.
const SOFTNESS: (f32, f32) = (0.13, 0.23);
/// Turns with the page's softness that each contour is credited with, so that a small one follows the page.
const PRIOR_TURNS: f32 = 12.0;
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
    softness: f32,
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
        let (mut softness, mut turns) = (0.0, 0.0);
        for contour in contours {
            for (corner, step, place) in inner_sides(contour, &crossings) {
                let [ink, paper] = crossings.pair(corner, step);
                (is_used[ink as usize], is_used[paper as usize]) = (true, true);
                gradients.push(crossings.squared_gradient(corner, step));
                // Three equal steps: the edge is nearly level or upright.
                if place >= 2 {
                    rises.iter_mut().zip(crossings.rises(corner, step)).for_each(|(all, rise)| all.push(rise));
                }
            }
            let (sum, count) = softness_at_turns(contour, &crossings);
            (softness, turns) = (softness + sum, turns + count);
        }
        // Thin strokes rise less than their blur would let them, so a high quantile counts.
        let [near, far] = rises.map(|rises| quantile(rises, 0.75));
        let contrast = levels.tones.map(|tones| tones.paper - tones.ink).or(far);
        let blur = near.zip(contrast).map_or(0.0, |(near, contrast)| blur_of(near / contrast.max(1.0)));
        let used: Vec<f32> = (0..=u8::MAX).filter(|&luma| is_used[usize::from(luma)]).map(f32::from).collect();
        let level_step = quantile(used.windows(2).map(|pair| pair[1] - pair[0]).collect(), 0.25).unwrap_or(1.0);
        let gradient = quantile(gradients, 0.5).map_or(1.0, f32::sqrt);
        let (noise, correlation) = noise(contours, &Crossings::new(levels, blur));
        let softness = softness / f32::max(turns, 1.0);
        Self {
            stairs: 1.0 - ramp(softness, SOFTNESS),
            blur,
            noise,
            correlation,
            level_step,
            gradient,
            softness,
            ..self
        }
    }

    /// The model of one contour, as a page may hold both 1-bit and anti-aliased parts.
    pub(super) fn along(self, contour: &Contour, crossings: &Crossings) -> Self {
        let (sum, turns) = softness_at_turns(contour, crossings);
        Self { stairs: 1.0 - ramp((sum + PRIOR_TURNS * self.softness) / (turns + PRIOR_TURNS), SOFTNESS), ..self }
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

/// The sum and the count. Only at a turn does an edge that is not stairs have to pass through a pixel.
fn softness_at_turns(contour: &Contour, crossings: &Crossings) -> (f32, f32) {
    let turns = inner_sides(contour, crossings).filter(|&(.., place)| place == 0);
    turns.fold((0.0, 0.0), |(sum, count), (corner, step, _)| (sum + crossings.softness(corner, step), count + 1.0))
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

/// The noise and its correlation length. Third differences along a tread are blind to its slope and its curvature.
/// A mean of n samples has the variance of one, times the correlation length, over n.
fn noise(contours: &[Contour], crossings: &Crossings) -> (f32, f32) {
    let (mut differences, mut sums) = (SCALES.map(|_| Vec::new()), vec![0.0_f32]);
    for (corner, step, place) in contours.iter().flat_map(|contour| inner_sides(contour, crossings)) {
        sums.truncate(if place == 0 { 1 } else { usize::MAX });
        sums.push(sums[sums.len() - 1] + crossings.inward(corner, step));
        for (scale, found) in SCALES.into_iter().zip(&mut differences).filter(|(scale, _)| sums.len() > 4 * scale) {
            let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|back| sums[sums.len() - 1 - back * scale]);
            found.push((a - 4.0 * b + 6.0 * c - 4.0 * d + e).abs() / (scale as f32).sqrt());
        }
    }
    differences[1..].iter_mut().filter(|found| found.len() < FEWEST_DIFFERENCES).for_each(Vec::clear);
    let spreads = differences.map(|found| quantile(found, 0.25).map_or(0.0, |quartile| quartile / NOISE_QUARTILE));
    let ratio = if spreads[0] > 0.0 { spreads.into_iter().fold(0.0, f32::max) / spreads[0] } else { 1.0 };
    (spreads[0], ratio * ratio)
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
