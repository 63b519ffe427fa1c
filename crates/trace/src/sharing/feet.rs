//! The samples of one edge, each beside its nearest vertex of a mean, laid out for vector code.
//!
//! A 1-bit sample says only that the edge passes through its interval. So a sample pulls on the mean by its distance,
//! and much more by how far the mean misses its interval. Only the latter tells against its being a copy's.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, Record, Vectors};
use nalgebra::Matrix2;

use super::mean::{Loop, Sums, Vector};
use super::noise::Noise;
use crate::edges::sampling::{SampleLanes, Samples};

/// Samples. A difference between two letters, such as a serif or a bar, spans about as many. Noise spans fewer.
const FEATURE: usize = 8;
/// What a miss counts beside one along a feature: at one point, where noise may reach as far, and all round an edge,
/// where noise cancels and the shape must be bolder or larger.
const AT_A_POINT: f32 = 0.35;
const ALL_ROUND: f32 = 4.0;
/// Vertices. Where the next sample's is farther on than this, the mean has a part that the edge may lack.
const LONGEST_STEP: usize = 4;
/// Pixels. A sample that lies farther along the mean from its vertex is beyond a tip, or has lost its way.
const BESIDE: f32 = 0.5;

#[derive(Default)]
pub(super) struct Feet {
    pub vertices: Vec<u32>,
    /// Those past the last sample are all zero.
    blocks: Vec<Block>,
    /// Pixels. The farthest that a part of the mean with no samples stands out from them.
    lacking: f32,
    /// Buffers.
    points: Vec<Vector>,
    missed: Vec<f32>,
}

/// Eight samples. Distances are in pixels, and across the mean to its right.
#[derive(Clone, Copy, Default)]
struct Block {
    normal: [Record; 2],
    along: Record,
    across: Record,
    /// Half of the interval.
    interval: Record,
}

impl Block {
    #[inline(always)]
    fn normal<S: Simd>(&self, simd: S) -> Vectors<S> {
        Vectors::new(Lanes::load_array_ref(simd, &self.normal[0]), Lanes::load_array_ref(simd, &self.normal[1]))
    }

    /// The first and the second derivative of half the loss, as the mean moves across.
    #[inline(always)]
    fn pull<S: Simd>(&self, simd: S, noise: &Noise) -> [Lanes<S>; 2] {
        let (across, interval) =
            (Lanes::load_array_ref(simd, &self.across), Lanes::load_array_ref(simd, &self.interval));
        let (missed, zero) = ((across.abs() - interval * noise.free_interval).at_least(0.0), Lanes::splat(simd, 0.0));
        let weight = missed.simd_gt(zero).select(zero + noise.interval_weight, zero);
        [across + weight * missed.copysign(across), weight + 1.0]
    }
}

impl Feet {
    /// `offset` takes the samples to the mean's coordinates.
    #[inline(always)]
    pub fn find<S: Simd>(&mut self, simd: S, samples: &Samples, offset: Vector, mean: &Loop) {
        let count = samples.len();
        self.points.clear();
        self.points.extend((0..count + 2).map(|index| Vector::from(samples.single_point(index)) + offset));
        self.vertices.resize(count + 1, 0);
        // Each search waits for the last, so the two halves of the edge are followed side by side.
        let (points, half) = (&self.points[..count + 2], count / 2);
        let sample = |before: usize| [points[before + 1], points[before + 2] - points[before]];
        let mut lasts = [mean.nearest(simd, sample(0)), mean.nearest(simd, sample(half))];
        for step in 0..count - half {
            for (last, before) in lasts.iter_mut().zip([step, half + step]) {
                *last = mean.next_nearest(simd, *last, sample(before));
                self.vertices[before + 1] = *last as u32;
            }
        }
        (self.vertices[0], self.lacking) = (self.vertices[count], 0.0);
        for (index, pair) in self.vertices.windows(2).enumerate() {
            let [from, to] = [pair[0] as usize, pair[1] as usize];
            let step = if to >= from { to - from } else { to + mean.len() - from };
            if (LONGEST_STEP + 1..mean.len() / 2).contains(&step) {
                let tip = mean.vertex((from + step / 2) % mean.len())[0];
                let beyond = |index: usize| (tip - points[index]).norm() - samples.interval(index).length() as f32;
                self.lacking = self.lacking.max(beyond(index).min(beyond(index + 1)));
            }
        }
        self.vertices.pop();
        self.blocks.clear();
        for (first, vertices) in (0..).step_by(LANES).zip(self.vertices.chunks(LANES)) {
            let mut fields = [[0.0; LANES]; 4];
            for (lane, &vertex) in vertices.iter().enumerate() {
                let [at, tangent] = mean.vertex(vertex as usize);
                [fields[0][lane], fields[1][lane], fields[2][lane], fields[3][lane]] =
                    [at.x, at.y, tangent.x, tangent.y];
            }
            let foot = Vectors::new(Lanes::load_array(simd, fields[0]), Lanes::load_array(simd, fields[1]));
            let tangent = Vectors::new(Lanes::load_array(simd, fields[2]), Lanes::load_array(simd, fields[3]));
            let own = SampleLanes::consecutive(simd, samples.stretch(first));
            let from_foot = own.at + Vectors::splat(simd, offset.into()) - foot;
            self.blocks.push(Block {
                normal: [*(-tangent.y).as_array(), fields[2]],
                along: *tangent.dot(from_foot).as_array(),
                across: *tangent.cross(from_foot).as_array(),
                interval: *tangent.cross(own.interval).abs().as_array(),
            });
        }
    }

    /// The terms of the normal equations for moving the whole mean.
    #[inline(always)]
    pub fn equations<S: Simd>(&self, simd: S, noise: &Noise) -> (Matrix2<f32>, Vector) {
        let mut sums = [Lanes::splat(simd, 0.0); 5];
        for block in &self.blocks {
            let (Vectors { x, y }, [pull, weight]) = (block.normal(simd), block.pull(simd, noise));
            for (sum, term) in sums.iter_mut().zip([weight * x * x, weight * x * y, weight * y * y, pull * x, pull * y])
            {
                *sum += term;
            }
        }
        let [xx, xy, yy, x, y] = sums.map(|sum| sum.as_array().iter().sum());
        (Matrix2::new(xx, xy, xy, yy), Vector::new(x, y))
    }

    /// Follows a small move of the mean.
    #[inline(always)]
    pub fn shift(&mut self, by: Vector) {
        for Block { normal: [x, y], along, across, .. } in &mut self.blocks {
            *along = std::array::from_fn(|lane| along[lane] + x[lane] * by.y - y[lane] * by.x);
            *across = std::array::from_fn(|lane| across[lane] - x[lane] * by.x - y[lane] * by.y);
        }
    }

    /// Pixels. By how much the mean misses the intervals to one side: at one point, along a feature, or all round.
    #[inline(always)]
    pub fn misfit<S: Simd>(&mut self, simd: S) -> f32 {
        let (count, missed, mut farthest) = (self.vertices.len(), &mut self.missed, Lanes::splat(simd, self.lacking));
        missed.clear();
        for block in &self.blocks {
            let [along, across, interval] =
                [&block.along, &block.across, &block.interval].map(|record| Lanes::load_array_ref(simd, record));
            let own = (across.abs() - interval).at_least(along.abs() - BESIDE).at_least(0.0);
            missed.extend(own.copysign(across).as_array());
            farthest = farthest.at_least(own);
        }
        missed.truncate(count);
        let all_round = missed.iter().sum::<f32>().abs() / count as f32;
        missed.extend_from_within(..count.min(FEATURE));
        missed.extend([0.0; LANES + FEATURE]);
        let mut worst = Lanes::splat(simd, 0.0);
        for first in (0..count).step_by(LANES) {
            let from = |offset: usize| Lanes::from_slice(simd, &missed[first + offset..][..LANES]);
            worst = worst.at_least((1..FEATURE).fold(from(0), |sum, offset| sum + from(offset)).abs());
        }
        (worst.reduce_max() / FEATURE as f32).max(AT_A_POINT * farthest.reduce_max()).max(ALL_ROUND * all_round)
    }

    /// Pixels. The largest distance of a sample from the mean.
    #[inline(always)]
    pub fn farthest<S: Simd>(&self, simd: S) -> f32 {
        let mut farthest = Lanes::splat(simd, 0.0);
        for block in &self.blocks {
            farthest = farthest.at_least(Lanes::load_array_ref(simd, &block.across).abs());
        }
        farthest.reduce_max()
    }

    /// Adds their pulls, so many `times`, to those on a loop's vertices.
    #[inline(always)]
    pub fn add_to<S: Simd>(&self, simd: S, sums: &mut Sums, times: f32, noise: &Noise) {
        for (block, vertices) in self.blocks.iter().zip(self.vertices.chunks(LANES)) {
            let [pull, weight] = block.pull(simd, noise);
            let Vectors { x, y } = block.normal(simd) * pull;
            for (lane, &vertex) in vertices.iter().enumerate() {
                let terms = [x.as_array()[lane], y.as_array()[lane], weight.as_array()[lane], 0.0];
                sums.add(vertex as usize, block.along[lane], terms.map(|term| term * times));
            }
        }
    }
}
