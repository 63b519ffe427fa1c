//! Aligns a shape with a query: matches their samples, fits a map to the matched ones, and repeats.

use inkcurve_core::vector::with_simd;
use kurbo::{Affine, Point};
use nalgebra::{Matrix6, Vector6};

use super::loops::{Loops, distances, length};
use super::samples::Samples;
use super::viterbi::{self, Path};
use crate::Invariance;

/// The least and the most that a map between two canonical poses may scale any direction. A shape grows into the
/// pose of a part of it, and shrinks into that of itself with an occluder. Beyond these, too little would be shared.
const SCALES: [f64; 2] = [0.45, 3.5];
/// The most samples of a shape for each one asked of the query, which bounds the work on a shape with many loops.
const MOST_SAMPLES: usize = 24;
/// The cost if none of the shape's outline is matched. It is small, since hidden parts are expected.
const HIDDEN: f32 = 0.16;
/// Canonical units: a tenth of a disc's diameter. Samples that only bend alike, farther apart, are not shown as
/// matched.
const SAME_PLACE: f64 = 0.28;
/// The weight of a residual along the outline beside one across it, since samples may slide along it.
const SLIDING: f64 = 0.2;
/// Canonical units. A pair this far apart has half the weight of one that coincides.
const HALF_WEIGHT_DISTANCE: f64 = 0.1;
/// Each correction is lengthened by this factor, since pairs that were matched under the old map hold it back.
const OVER_RELAXATION: f64 = 1.3;

/// Whether a map between canonical poses is finite and within [`SCALES`].
pub(super) fn is_plausible(pose: Affine) -> bool {
    let [a, b, c, d, ..] = pose.as_coeffs();
    let [turning, mirroring] = [(a + d, b - c), (a - d, b + c)].map(|(x, y)| (x * x + y * y).sqrt() / 2.0);
    pose.is_finite() && (turning - mirroring).abs() > SCALES[0] && turning + mirroring < SCALES[1]
}

/// How a shape lies on a query.
#[derive(Clone, Copy)]
pub(super) struct Alignment {
    /// From the shape's canonical pose to the query's.
    pub pose: Affine,
    /// From 0 for equal outlines to 1 if nothing matches.
    pub distance: f32,
}

/// A query at one resolution.
pub(super) struct Aligner {
    samples: Samples,
    spacing: f64,
    most: usize,
    greatest_cost: f32,
    /// How many of shift in x and y, scale, rotation, stretch and shear may be fitted.
    freedoms: usize,
}

impl Aligner {
    /// Matches about `count` points of the query. None if its outlines have no length.
    pub fn new(query: &Loops, count: usize, invariance: Invariance) -> Option<Self> {
        let lines = query.mapped(Affine::IDENTITY);
        let all: f64 = lines.iter().map(|line| length(line)).sum();
        // The first loop keeps two thirds of the points, as long as that does not double their number.
        let spacing = all.min(1.5 * length(&lines[0])).max(all / 2.0) / (2 * count) as f64;
        let most = MOST_SAMPLES * count;
        let samples = Samples::new(&lines, spacing, most)?;
        let freedoms = match invariance {
            Invariance::Affine => 6,
            Invariance::Similarity => 4,
            Invariance::Upright => 3,
        };
        Some(Self { greatest_cost: viterbi::greatest_cost(&samples), samples, spacing, most, freedoms })
    }

    /// The best of a pose and of what `rounds` corrections make of it.
    pub fn align(&self, shape: &Loops, mut pose: Affine, rounds: usize) -> Option<Alignment> {
        let mut best: Option<Alignment> = None;
        for round in 0..=rounds {
            let Some((samples, path)) = self.follow(shape, pose) else { break };
            let matched = widen(&samples, &matched(&samples, &path, 1));
            let all = samples.loops.iter().flat_map(Clone::clone);
            let hidden = all.clone().filter(|&index| !matched[index]).count() as f32 / all.count() as f32;
            let distance = ((path.cost + HIDDEN * hidden) / (self.greatest_cost + HIDDEN)).min(1.0);
            best = best.filter(|best| best.distance <= distance).or(Some(Alignment { pose, distance }));
            match (round < rounds).then(|| self.correction(&samples, &path)).flatten() {
                Some(correction) => pose = correction * pose,
                None => break,
            }
        }
        best
    }

    /// For the query and for the shape, whether each control point of each loop lies on a matched part.
    pub fn matched_parts(&self, query: &Loops, shape: &Loops, pose: Affine) -> Option<[Vec<Vec<bool>>; 2]> {
        let (samples, mut path) = self.follow(shape, pose)?;
        path.pairs.retain(|&[own, other]| (self.samples.place(own) - samples.place(other)).length() < SAME_PLACE);
        let sides = [(query, Affine::IDENTITY, &self.samples), (shape, pose, &samples)];
        Some([0, 1].map(|side| {
            let (loops, map, samples) = sides[side];
            // Twice, which closes the gaps that the path's longest steps leave.
            let matched = widen(samples, &widen(samples, &matched(samples, &path, side)));
            let lines = loops.mapped(map).into_iter().zip(&samples.loops);
            lines.map(|(line, range)| at_corners(&line, &matched[range.clone()], map.determinant() < 0.0)).collect()
        }))
    }

    fn follow(&self, shape: &Loops, pose: Affine) -> Option<(Samples, Path)> {
        let lines = is_plausible(pose).then(|| shape.mapped(pose))?;
        let samples = with_simd!(_ => Samples::new(&lines, self.spacing, self.most))?;
        let path = with_simd!(_ => viterbi::follow(&self.samples, &samples));
        Some((samples, path))
    }

    /// The map that brings the shape's matched samples nearest to the query's, by weighted least squares.
    fn correction(&self, shape: &Samples, path: &Path) -> Option<Affine> {
        let (mut matrix, mut sums) = ([[0.0; 6]; 6], [0.0; 6]);
        for &[own, other] in &path.pairs {
            let (at, tangent) = (shape.place(other), self.samples.tangent(own));
            let residual = self.samples.place(own) - at;
            let weight = (residual.hypot2() + HALF_WEIGHT_DISTANCE * HALF_WEIGHT_DISTANCE).recip();
            for (n, weight) in [(tangent.turn_90(), weight), (tangent, SLIDING * weight)] {
                let row = [n.x, n.y, n.dot(at), at.cross(n), n.x * at.x - n.y * at.y, n.x * at.y + n.y * at.x];
                for ((entries, sum), factor) in matrix.iter_mut().zip(&mut sums).zip(row) {
                    entries.iter_mut().zip(row).for_each(|(entry, other)| *entry += weight * factor * other);
                    *sum += weight * factor * residual.dot(n);
                }
            }
        }
        let matrix = Matrix6::from_fn(|i, j| if i.max(j) < self.freedoms { matrix[i][j] } else { f64::from(i == j) });
        let sums = Vector6::from_fn(|i, _| if i < self.freedoms { OVER_RELAXATION * sums[i] } else { 0.0 });
        let [x, y, scale, turn, stretch, shear] = matrix.cholesky()?.solve(&sums).into();
        let map = Affine::new([1.0 + scale + stretch, shear + turn, shear - turn, 1.0 + scale - stretch, x, y]);
        (map.determinant() > 0.0).then_some(map)
    }
}

/// Whether each sample of one side, 0 for the query and 1 for the shape, is matched.
fn matched(samples: &Samples, path: &Path, side: usize) -> Vec<bool> {
    let mut exact = vec![false; samples.len()];
    path.pairs.iter().for_each(|pair| exact[pair[side]] = true);
    exact
}

/// Flags the neighbours of flagged samples too, since a path takes only about every second sample.
fn widen(samples: &Samples, exact: &[bool]) -> Vec<bool> {
    let mut near = exact.to_vec();
    for range in &samples.loops {
        for (index, next) in range.clone().zip((range.start + 1..range.end).chain([range.start])) {
            near[index] |= exact[next];
            near[next] |= exact[index];
        }
    }
    near
}

/// Carries flags from equal parts of a closed polyline to its corners, in their order before any mirror.
fn at_corners(line: &[Point], flags: &[bool], is_reversed: bool) -> Vec<bool> {
    let (scale, mut walked) = (flags.len() as f64 / length(line), 0.0);
    let flag = |distance: f64| {
        let index = (walked * scale) as usize;
        walked += distance;
        flags.get(index).or(flags.last()) == Some(&true)
    };
    let mut corners: Vec<_> = distances(line).map(flag).collect();
    if is_reversed {
        corners[1..].reverse();
    }
    corners
}
