//! Elastic matching of two closed outlines: dynamic time warping from every start and in both mirror images.
//!
//! The starts lie across the vector lanes. All sums are whole numbers, so every processor gives the same result.

use fearless_simd::prelude::*;

use crate::spline::COARSE as POINTS;

/// Steps of the integers in one unit of a feature. The dearest path must stay below [`UNREACHABLE`].
const SCALE: f64 = 128.0;
/// Features are clamped to this many units, so that the differences of eight add up to less than 2¹⁵.
const LARGEST: f64 = 15.0;
/// How many points one outline may run ahead of the other.
const BAND: usize = 7;
const BAND_WIDTH: usize = 2 * BAND + 1;
/// The cost of a step along one outline alone.
const STRETCH: i16 = (0.2 * SCALE) as i16;
/// The most that one pair of points can cost, so that a missing limb does not outweigh all that agrees.
const WORST: i16 = (2.5 * SCALE) as i16;
const UNREACHABLE: i16 = 25_000;
/// Rows. A look at whether any path is still below the limit costs about a quarter of one.
const CHECK_EVERY: usize = 4;

/// `N` features at each point of an outline. The first [`ODD`](Self::ODD) change sign in a mirror.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Profile<const N: usize>([[i16; POINTS]; N]);

impl<const N: usize> Profile<N> {
    const ODD: usize = N / 4;

    pub fn new(features_at: impl Fn(usize) -> [f64; N]) -> Self {
        let points: [[f64; N]; POINTS] = std::array::from_fn(features_at);
        let quantise = |value: f64| (value.clamp(-LARGEST, LARGEST) * SCALE).round() as i16;
        Self(std::array::from_fn(|feature| points.map(|point| quantise(point[feature]))))
    }

    /// The outline as it is, and in a mirror.
    pub fn views(&self) -> [Self; 2] {
        [self.clone(), self.mirrored()]
    }

    fn mirrored(&self) -> Self {
        Self(std::array::from_fn(|feature| {
            let sign = if feature < Self::ODD { -1 } else { 1 };
            std::array::from_fn(|i| sign * self.0[feature][(POINTS - i) % POINTS])
        }))
    }

    /// The least cost for each point of laying either view of a query on this outline. One above `limit` may be
    /// given as infinite.
    #[inline(always)]
    pub fn cost<S: Simd>(&self, simd: S, views: &[Self; 2], limit: f32) -> f32 {
        const UNIT: f32 = SCALE as f32 * POINTS as f32;
        if limit < 0.0 {
            return f32::INFINITY;
        }
        // Each row is stored twice over, so that a run of starts never wraps.
        let mut costs = [[0; 2 * POINTS]; POINTS];
        // The margin covers the rounding of the limit.
        let beyond = (limit * UNIT + 2.0) as i16;
        let mut least = beyond;
        for view in views {
            self.compare_points(simd, view, &mut costs);
            for first_start in (0..POINTS).step_by(S::i16s::LEN) {
                least = least.min(warp(simd, &costs, first_start, least));
            }
        }
        if least < beyond { f32::from(least) / UNIT } else { f32::INFINITY }
    }

    #[inline(always)]
    fn compare_points<S: Simd>(&self, simd: S, query: &Self, costs: &mut [[i16; 2 * POINTS]; POINTS]) {
        let lanes = S::i16s::LEN;
        for j in (0..POINTS).step_by(lanes) {
            for (i, row) in costs.iter_mut().enumerate() {
                let mut sum = S::i16s::splat(simd, 0);
                for (own, others) in self.0.iter().zip(&query.0) {
                    sum += (S::i16s::from_slice(simd, &own[j..j + lanes]) - others[i]).abs();
                }
                sum.min(WORST).store_slice(&mut row[j..j + lanes]);
                sum.min(WORST).store_slice(&mut row[POINTS + j..POINTS + j + lanes]);
            }
        }
    }
}

/// The cheapest path through the costs, over one vector of starts. It gives up when all have reached `limit`.
#[inline(always)]
fn warp<S: Simd>(simd: S, costs: &[[i16; 2 * POINTS]; POINTS], first_start: usize, limit: i16) -> i16 {
    let (lanes, unreachable) = (S::i16s::LEN, S::i16s::splat(simd, UNREACHABLE));
    // One row of the band, and a wall at its end.
    let mut paths = [unreachable; BAND_WIDTH + 1];
    paths[BAND] = S::i16s::splat(simd, 0);
    for (i, row) in costs.iter().enumerate() {
        let row = &row[(i + first_start + POINTS - BAND) % POINTS..][..2 * BAND + lanes];
        let mut left = unreachable;
        for k in 0..BAND_WIDTH {
            let cost = S::i16s::from_slice(simd, &row[k..k + lanes]);
            // In this order only two operations wait for the cell to the left.
            left = (paths[k].min(paths[k + 1] + STRETCH) + cost).min(left + (cost + STRETCH));
            paths[k] = left;
        }
        if i % CHECK_EVERY == CHECK_EVERY - 1
            && paths.into_iter().fold(unreachable, |least, path| least.min(path)).reduce_min() >= limit
        {
            return limit;
        }
    }
    paths[BAND].reduce_min()
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    /// The textbook recurrence, for one start, on numbers that cannot overflow.
    fn plain_cost(query: &Profile<8>, other: &Profile<8>, start: usize) -> i32 {
        let mut table = vec![[i32::MAX / 2; POINTS + 2 * BAND + 2]; POINTS + 1];
        table[0][BAND] = 0;
        for i in 0..POINTS {
            for column in i + 1..=i + 1 + 2 * BAND {
                let j = (start + column + POINTS - BAND - 1) % POINTS;
                let cost: i32 = (0..8).map(|f| (i32::from(query.0[f][i]) - i32::from(other.0[f][j])).abs()).sum();
                let stretched = table[i][column].min(table[i + 1][column - 1]) + i32::from(STRETCH);
                table[i + 1][column] = cost.min(WORST.into()) + table[i][column - 1].min(stretched);
            }
        }
        table[POINTS][POINTS + BAND]
    }

    #[test]
    fn the_vector_code_agrees_with_the_plain_recurrence_at_every_level() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in [0.05, 0.3, 1.0, 100.0] {
            let [query, other] = [(); 2].map(|()| {
                let points: [[f64; 8]; POINTS] = std::array::from_fn(|_| [(); 8].map(|()| size * (random.f64() - 0.5)));
                Profile::new(|i| points[i])
            });
            let views = query.views();
            let costs = views.iter().flat_map(|view| (0..POINTS).map(|start| plain_cost(view, &other, start)));
            let expected = costs.min().unwrap() as f32 / (SCALE as f32 * POINTS as f32);
            for level in [Level::new(), Level::baseline()] {
                let cost = |limit: f32| dispatch!(level, simd => other.cost(simd, &views, limit));
                assert_eq!([f32::INFINITY, expected, 0.9 * expected].map(cost), [expected, expected, f32::INFINITY]);
            }
        }
    }
}
