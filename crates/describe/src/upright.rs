//! The vector for characters: which way the outlines run in each part of the shape, and how thick the strokes are.
//!
//! Each block is the square root of a histogram that sums to 1. The weights were tuned for a support vector machine
//! on printed letters and on MNIST digits.

use std::f64::consts::TAU;

use kurbo::{Affine, Point, Vec2};

use crate::measures::stroke_width;
use crate::polygon;
use crate::polygon::Moments;
use crate::pose::{Loop, ramp};

/// Shares of the largest piece's ink. Below the first a piece or hole is dirt; from the second it counts in full, as
/// the dots of an Ä must.
const SPECK_TO_MARK: [f64; 2] = [0.003, 0.012];
/// The largest loops that are described, which bounds the work on a page.
const MAX_LOOPS: usize = 64;
/// Samples of all the outlines together, and the fewest of one.
const SAMPLES: usize = 256;
const MIN_SAMPLES: usize = 8;
/// The most slant that is taken out: 45°.
const MAX_SLANT: f64 = 1.0;
/// The share of the variance in x that is added to that in y before the slant is taken, so that a dash has none.
const FLAT: f64 = 0.02;

/// The grid over the shape, in standard deviations of its ink. The outlines of a letter reach about 1.8.
const COLUMNS: Bins<5> = Bins { limits: [-1.6, 1.6], blur: 0.5 };
const ROWS: Bins<6> = Bins { limits: [-1.6, 1.6], blur: 0.5 };
/// Directions of the outline in each cell, around the circle.
const DIRECTIONS: usize = 12;
/// Orientations of the outline, around half the circle, before the slant and the proportions are taken out.
const ORIENTATIONS: usize = 8;
/// The logarithms of a stroke's thickness and of the mean stroke width, over the ink's standard deviation in y:
/// from a hairline to a black face. Narrow bins let a classifier tell a regular o from both a regular and a bold O.
const THICKNESSES: Bins<16> = Bins { limits: [-2.3, 0.6], blur: 0.6 };
const WIDTHS: Bins<12> = Bins { limits: [-1.7, 0.3], blur: 0.6 };
/// The cosine between tangents below which two samples lie on opposite sides of a stroke: from 135°.
const OPPOSITE: f64 = -0.7;
/// The weights of the grid, the orientations, the thicknesses and the stroke width.
const WEIGHTS: [f64; 4] = [1.0, 0.3, 0.45, 0.2];

pub(crate) const LENGTH: usize =
    ROWS.len() * COLUMNS.len() * DIRECTIONS + ORIENTATIONS + 2 * THICKNESSES.len() + WIDTHS.len();

/// A short stretch of outline.
struct Sample {
    middle: Point,
    /// From its start to its end.
    step: Vec2,
    /// How much its loop counts.
    presence: f64,
}

/// `loops` has the largest first. `pixel_height` is a pixel's height over its width.
pub(crate) fn vector(loops: &[Loop], pixel_height: f64) -> Vec<f32> {
    let largest = loops[0].moments.area.min(loops.iter().map(|one| one.moments.area).sum());
    let present = loops.iter().take(MAX_LOOPS).map(|one| (one, ramp(one.moments.area.abs() / largest, SPECK_TO_MARK)));
    let present: Vec<_> = present.filter(|&(_, presence)| presence > 0.0).collect();
    let ink = Moments::union(present.iter().map(|(one, presence)| one.moments.with_area(one.moments.area * presence)));
    let [xx, xy, yy] = ink.covariance;
    // From here on the unit is the standard deviation in y, on paper.
    let [across, down] = [1.0 / pixel_height, 1.0].map(|scale| scale / yy.sqrt());
    let samples = sample(&present, Affine::translate(-ink.centroid).then_scale_non_uniform(across, down));

    let perimeter = samples.iter().map(|sample| sample.presence * sample.step.length()).sum();
    let euler = present.iter().map(|(one, presence)| presence.copysign(one.moments.area)).sum();
    let blocks = [
        grid(&samples, xx * across * across, xy * across * down),
        orientations(&samples),
        thicknesses(&samples),
        WIDTHS.shares(stroke_width(ink.area * across * down, perimeter, euler).ln()).to_vec(),
    ];
    let roots = |(block, weight): (Vec<f64>, f64)| {
        let total: f64 = block.iter().sum();
        block.into_iter().map(move |entry| (weight * (entry / total).sqrt()) as f32)
    };
    blocks.into_iter().zip(WEIGHTS).flat_map(roots).collect()
}

fn sample(loops: &[(&Loop, f64)], map: Affine) -> Vec<Sample> {
    let mapped = Vec::from_iter(loops.iter().map(|(one, _)| Vec::from_iter(one.points.iter().map(|&at| map * at))));
    let total: f64 = mapped.iter().map(|points| polygon::perimeter(points)).sum();
    let mut samples = Vec::new();
    for (points, &(_, presence)) in mapped.iter().zip(loops) {
        let count = ((SAMPLES as f64 * polygon::perimeter(points) / total).round() as usize).max(MIN_SAMPLES);
        let ends = polygon::resample(points, count);
        let steps = polygon::edges(&ends).filter(|(from, to)| from != to);
        samples.extend(steps.map(|(from, to)| Sample { middle: from.midpoint(to), step: to - from, presence }));
    }
    samples
}

/// The directions in each cell, after the slant is taken out and the proportions are brought halfway to a square's.
/// `xx` and `xy` are the ink's covariances.
fn grid(samples: &[Sample], xx: f64, xy: f64) -> Vec<f64> {
    let slant = (xy / (1.0 + FLAT * xx)).clamp(-MAX_SLANT, MAX_SLANT);
    let width = (xx - 2.0 * slant * xy + slant * slant).sqrt();
    let [across, down] = [width, 1.0].map(|own| (own * width.max(1.0)).sqrt().recip());
    let map = Affine::new([across, 0.0, -slant * across, down, 0.0, 0.0]);
    let mut cells = [[[0.0; DIRECTIONS]; COLUMNS.len()]; ROWS.len()];
    for sample in samples {
        let (at, step) = (map * sample.middle, (map * sample.step.to_point()).to_vec2());
        let (columns, directions) = (COLUMNS.shares(at.x), around(step.atan2(), DIRECTIONS));
        let weight = sample.presence * step.length();
        for (row, row_share) in cells.iter_mut().zip(ROWS.shares(at.y)) {
            for (cell, column_share) in row.iter_mut().zip(columns) {
                directions.iter().for_each(|&(bin, share)| cell[bin] += weight * row_share * column_share * share);
            }
        }
    }
    cells.as_flattened().as_flattened().to_vec()
}

/// Keeps what the grid leaves out, so that a slash is not a bar.
fn orientations(samples: &[Sample]) -> Vec<f64> {
    let mut sums = vec![0.0; ORIENTATIONS];
    for sample in samples {
        for (bin, share) in around(2.0 * sample.step.atan2(), ORIENTATIONS) {
            sums[bin] += share * sample.presence * sample.step.length();
        }
    }
    sums
}

/// For level and for upright outlines: the diameter of the disc in the ink that touches a sample and the opposite side.
fn thicknesses(samples: &[Sample]) -> Vec<f64> {
    let tangents: Vec<_> = samples.iter().map(|sample| sample.step.normalize()).collect();
    let mut sums = [[0.0; THICKNESSES.len()]; 2];
    for (sample, &tangent) in samples.iter().zip(&tangents) {
        let opposite = samples.iter().zip(&tangents).filter(|(_, other)| other.dot(tangent) < OPPOSITE);
        let offsets = opposite.map(|(other, _)| other.middle - sample.middle);
        let inverse = offsets.map(|offset| tangent.cross(offset) / offset.hypot2()).fold(f64::MIN_POSITIVE, f64::max);
        let shares = THICKNESSES.shares(-inverse.ln());
        for (orientation, part) in around(2.0 * tangent.atan2(), sums.len()) {
            let weight = part * sample.presence * sample.step.length();
            sums[orientation].iter_mut().zip(shares).for_each(|(sum, share)| *sum += weight * share);
        }
    }
    sums.concat()
}

/// Shares an angle between the two nearest of `count` directions.
fn around(angle: f64, count: usize) -> [(usize, f64); 2] {
    let place = (angle / TAU).rem_euclid(1.0) * count as f64;
    [(place as usize % count, 1.0 - place.fract()), ((place as usize + 1) % count, place.fract())]
}

/// `N` evenly spaced bins with Gaussian windows.
struct Bins<const N: usize> {
    /// The middles of the first and the last.
    limits: [f64; 2],
    /// The windows' standard deviation, in bins.
    blur: f64,
}

impl<const N: usize> Bins<N> {
    const fn len(&self) -> usize {
        N
    }

    /// They sum to 1.
    fn shares(&self, value: f64) -> [f64; N] {
        let place = ramp(value, self.limits) * (N - 1) as f64;
        let windows: [f64; N] = std::array::from_fn(|bin| (-0.5 * ((place - bin as f64) / self.blur).powi(2)).exp());
        let total: f64 = windows.iter().sum();
        windows.map(|window| window / total)
    }
}
