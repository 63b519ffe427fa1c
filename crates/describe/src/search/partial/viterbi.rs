//! Follows a query's outlines along those of a shape, by the Viterbi algorithm.
//!
//! Every second sample of the query either lies at a sample of the shape or is unmatched, as an occluder's edge is.
//! Costs are logarithms of squared residuals, so a close likeness of one part outweighs a loose likeness of the whole.
//! The constants were tuned on MPEG-7 silhouettes that were whole, cut, bitten, crossed by a bar and overlaid.

use std::ops::Range;

use inkcurve_core::vector::lesser;

use super::samples::{FEATURES, PADDING, Samples};

/// For the place (in canonical units), the tangent, and the short and the long bend: the residual below which the cost
/// levels off, and the weight of the cost.
const PLACE: Term = Term { noise: 0.025, weight: 0.5 };
const TANGENT: Term = Term { noise: 0.08, weight: 0.4 };
const SHORT_BEND: Term = Term { noise: 0.06, weight: 1.0 };
const LONG_BEND: Term = Term { noise: 0.08, weight: 0.4 };
/// An unmatched sample costs this much, and more where its bend changes: detail is more likely the shape's than an
/// occluder's. The square of a steady bend counts by a share only, since an occluder may be round.
const UNMATCHED: f32 = 2.5;
const STEADY_BEND: f32 = 0.25;
const UNMATCHED_BEND: Term = Term { noise: 0.035, weight: 1.3 };
/// The cost of advancing by 0 to 4 samples of the shape. Two keep pace with the query.
const ADVANCE: [f32; PADDING + 1] = [0.35, 0.15, 0.0, 0.15, 0.35];
/// What the start or the end of an unmatched stretch adds to the mean cost.
const SWITCH: f32 = 0.06;

struct Term {
    noise: f32,
    weight: f32,
}

impl Term {
    /// weight · ln(1 + squared / noise²), to within 0.06 · weight, and never negative.
    #[inline(always)]
    fn cost(&self, squared: f32) -> f32 {
        // A float's bits rise almost as its logarithm does. Unlike `ln`, this is fast and the same on every system.
        let floor = self.noise * self.noise;
        let steps = (floor + squared).to_bits().wrapping_sub(floor.to_bits()) as i32;
        steps as f32 * (self.weight * std::f32::consts::LN_2 / (1 << (f32::MANTISSA_DIGITS - 1)) as f32)
    }
}

/// The cheapest way along a query.
pub(super) struct Path {
    /// The mean over the query's samples.
    pub cost: f32,
    /// The matched samples of the query, each with its sample of the shape.
    pub pairs: Vec<[usize; 2]>,
}

#[inline(always)]
fn unmatched_cost(query: &Samples, index: usize) -> f32 {
    let [before, bend] = [index - PADDING, index].map(|index| query.bend(index));
    UNMATCHED + UNMATCHED_BEND.cost(STEADY_BEND * bend * bend + (bend - before) * (bend - before))
}

/// The cost of the path that matches nothing.
pub(super) fn greatest_cost(query: &Samples) -> f32 {
    let samples = query.loops.iter().flat_map(|range| range.clone().step_by(2));
    samples.clone().map(|index| unmatched_cost(query, index)).sum::<f32>() / samples.count() as f32
}

#[inline(always)]
pub(super) fn follow(query: &Samples, shape: &Samples) -> Path {
    let count: usize = query.loops.iter().map(|range| range.len() / 2).sum();
    let mut path = Path { cost: 0.0, pairs: Vec::with_capacity(count) };
    for range in &query.loops {
        let trellis = Trellis::fill(query, range.clone(), shape, SWITCH * count as f32);
        path.cost += trellis.trace_back(range.start, &mut path.pairs) / count as f32;
    }
    path
}

/// The least costs of the paths along one loop of the query, after each number of steps.
struct Trellis<'a> {
    shape: &'a Samples,
    switch: f32,
    /// Of those that end at each sample of the shape, row by row.
    matched: Vec<f32>,
    /// The least of each row.
    best: Vec<f32>,
    /// Of those that end unmatched.
    unmatched: Vec<f32>,
}

impl<'a> Trellis<'a> {
    #[inline(always)]
    fn fill(query: &Samples, range: Range<usize>, shape: &'a Samples, switch: f32) -> Self {
        let (rows, width) = (range.len() / 2 + 1, shape.len());
        let (mut matched, mut best, mut unmatched) = (vec![0.0; rows * width], vec![0.0; rows], vec![0.0; rows]);
        for (step, index) in range.step_by(2).enumerate() {
            let (before, after) = matched[step * width..].split_at_mut(width);
            let (row, own) = (&mut after[..width], query.at(index));
            advance(own, shape, before, unmatched[step] + switch, &mut row[PADDING..]);
            for one in shape.loops.iter().filter(|one| !one.is_empty()) {
                row.copy_within(one.end - PADDING..one.end, one.start - PADDING);
            }
            // Costs are not negative, so their bits are in the same order.
            best[step + 1] = f32::from_bits(row.iter().fold(u32::MAX, |least, cost| least.min(cost.to_bits())));
            unmatched[step + 1] = lesser(unmatched[step], best[step] + switch) + unmatched_cost(query, index);
        }
        Self { shape, switch, matched, best, unmatched }
    }

    /// Adds the pairs of the cheapest path for a loop that starts at the sample `first`, and gives its cost.
    fn trace_back(&self, first: usize, pairs: &mut Vec<[usize; 2]>) -> f32 {
        let last = self.best.len() - 1;
        let row = |step: usize| &self.matched[step * self.shape.len()..][..self.shape.len()];
        let best_if = |step: usize, extra: f32| {
            let is_cheaper = self.best[step] + extra < self.unmatched[step];
            is_cheaper.then(|| row(step).iter().position(|&cost| cost == self.best[step])).flatten()
        };
        let mut state = best_if(last, 0.0);
        for step in (0..last).rev() {
            let Some(index) = state.and_then(|index| self.unpadded(index)) else {
                state = best_if(step, self.switch);
                continue;
            };
            pairs.push([first + 2 * step, index]);
            let mut least = (self.unmatched[step] + self.switch, None);
            for (back, extra) in ADVANCE.into_iter().enumerate() {
                let cost = row(step)[index - back] + extra;
                least = if cost < least.0 { (cost, Some(index - back)) } else { least };
            }
            state = least.1;
        }
        lesser(self.best[last], self.unmatched[last])
    }

    /// The sample that one of the padding repeats, or else the sample itself.
    fn unpadded(&self, index: usize) -> Option<usize> {
        let one = self.shape.loops.iter().find(|one| index < one.end)?;
        Some(if index < one.start { index + one.len() } else { index })
    }
}

/// One row of the trellis, without its first padding. `entry` is the cost of coming from an unmatched sample.
#[inline(always)]
fn advance(own: [f32; FEATURES], shape: &Samples, before: &[f32], entry: f32, row: &mut [f32]) {
    let count = row.len();
    // Slices of one known length, from loops that are unrolled, let the compiler use vector instructions.
    let (mut features, mut from) = ([before; FEATURES], [before; PADDING + 1]);
    for (feature, values) in features.iter_mut().zip(&shape.features) {
        *feature = &values[PADDING..][..count];
    }
    for back in 0..ADVANCE.len() {
        from[back] = &before[PADDING - back..][..count];
    }
    for j in 0..count {
        let squared = |feature: usize| (features[feature][j] - own[feature]) * (features[feature][j] - own[feature]);
        let residuals = PLACE.cost(squared(0) + squared(1))
            + TANGENT.cost(squared(2) + squared(3))
            + SHORT_BEND.cost(squared(4))
            + LONG_BEND.cost(squared(5));
        let mut least = entry;
        for back in 0..ADVANCE.len() {
            least = lesser(least, from[back][j] + ADVANCE[back]);
        }
        row[j] = residuals + least;
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{Point, Vec2};

    use super::*;

    /// A closed flower that starts at some angle, and whose radius `change` may alter.
    fn flower(start: f64, change: impl Fn(f64, f64) -> f64) -> Samples {
        let point = |angle: f64| (Vec2::from_angle(angle) * change(angle, 1.4 + 0.3 * (5.0 * angle).cos())).to_point();
        let line: Vec<Point> = (0..=720).map(|step| point(start + f64::from(step).to_radians() / 2.0)).collect();
        Samples::new(&[line], 0.05, 1000).unwrap()
    }

    #[test]
    fn the_cost_is_near_the_logarithm() {
        for ratio in [0.0, 0.3, 1.0, 7.0, 1e3, 1e6_f32] {
            assert!((SHORT_BEND.cost(ratio * SHORT_BEND.noise.powi(2)) - ratio.ln_1p()).abs() <= 0.06);
        }
    }

    #[test]
    fn an_outline_follows_itself_from_any_start() {
        let query = flower(0.0, |_, radius| radius);
        assert_eq!(follow(&query, &query).cost, 0.0);
        let shape = flower(2.0, |_, radius| radius);
        let path = follow(&query, &shape);
        assert_eq!(path.pairs.len(), query.loops[0].len() / 2);
        assert!(path.pairs.iter().all(|&[i, j]| (query.place(i) - shape.place(j)).hypot() < 0.05));
    }

    #[test]
    fn the_edge_of_a_cut_is_unmatched_and_the_rest_is_matched() {
        let query = flower(0.0, |angle, radius| radius.min(0.6 / (angle - 3.0).cos().max(0.0)));
        let path = follow(&query, &flower(1.0, |_, radius| radius));
        let is_matched = |index| path.pairs.iter().any(|&[own, _]| own == index);
        for index in query.loops[0].clone().step_by(2) {
            let place = query.place(index);
            assert!(place.hypot() > 0.75 || !is_matched(index));
            assert!(place.x < 0.0 || is_matched(index));
        }
        assert!(path.cost > 0.0 && path.cost < greatest_cost(&query) / 2.0);
    }
}
