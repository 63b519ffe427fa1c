//! Re-ranking by diffusion: two shapes are alike when random walks from them, from neighbour to neighbour, end in
//! the same places. This is the locally constrained diffusion of Yang, Köknar-Tezel and Latecki.
//! The walks keep to a pool of shapes around the query, so their cost does not grow with the gallery.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use rustc_hash::FxHashMap;

use super::settings::Match;

const STEPS: usize = 8;
/// The width of the kernel, as a share of the two shapes' mean distances to their neighbours.
const KERNEL: f32 = 0.3;
/// The weight of a step between two shapes of which only one is the other's neighbour. Such a step often leaves a kind.
const ONE_SIDED: f32 = 0.15;

/// For a partly hidden query, a match that is this share farther than the best starts 1/e as many walks.
const RIVALS: f32 = 0.05;
/// A smaller probability counts as none, which also keeps slow subnormal numbers away.
const UNLIKELY: f32 = 1e-4;
/// The places for which walks are followed at once: as many as fit the processor's registers.
const ENDS: usize = 32;

type Ends = [f32; ENDS];

/// Places in the pool, and their probabilities.
type Step = Vec<(usize, f32)>;

/// The steps among a pool of shapes.
pub(super) struct Graph {
    /// The place of each shape in the pool, by its index in the gallery.
    places: FxHashMap<usize, usize>,
    /// Each shape's mean distance to its neighbours.
    scales: Vec<f32>,
    /// Each shape's distance to its farthest neighbour.
    radii: Vec<f32>,
    steps: Vec<Step>,
}

impl Graph {
    /// `pool` has the index of each shape, and its neighbours.
    pub fn new(pool: &[(usize, &[Match])]) -> Self {
        let places = pool.iter().map(|&(index, _)| index).zip(0..).collect();
        let scales = pool.iter().map(|(_, others)| scale(others)).collect();
        let radii = pool.iter().map(|(_, others)| others.last().map_or(0.0, |last| last.distance)).collect();
        let mut graph = Self { places, scales, radii, steps: Vec::new() };
        let mut one_sided = vec![Vec::new(); pool.len()];
        for (index, other) in pool.iter().flat_map(|&(index, others)| others.iter().map(move |other| (index, other))) {
            if let Some(&place) = graph.places.get(&other.index).filter(|&&place| other.distance > graph.radii[place]) {
                one_sided[place].push(Match { index, ..*other });
            }
        }
        let step = |(place, (&(_, others), mut back)): (usize, (&(usize, &[Match]), Vec<_>))| {
            // Only the nearest, so that a shape that is everyone's neighbour does not join them all.
            back.sort_by(Match::order);
            graph.step(place, others, &back[..others.len().min(back.len())])
        };
        graph.steps = pool.iter().zip(one_sided).enumerate().map(step).collect();
        graph
    }

    /// How alike a query and each shape of the pool are, from 0 to 1, given the query's `nearest` shapes.
    pub fn likeness(&self, nearest: &[Match]) -> Vec<f32> {
        match nearest.first() {
            Some(twin) if twin.distance == 0.0 => self.overlaps(&self.steps[self.places[&twin.index]]),
            _ => self.overlaps(&self.step(self.steps.len(), nearest, &[])),
        }
    }

    /// The same for a query of which a part is hidden. Its distances cannot be compared with those between shapes, so
    /// its walks start at its best matches.
    pub fn likeness_of_part(&self, nearest: &[Match]) -> Vec<f32> {
        let width = RIVALS * nearest[0].distance + f32::MIN_POSITIVE;
        let start = |found: &Match| (self.places[&found.index], ((nearest[0].distance - found.distance) / width).exp());
        self.overlaps(&normalised(nearest.iter().map(start).collect()))
    }

    /// The probabilities of staying at a place and of moving to each neighbour, or `back` to one whose neighbour it is.
    fn step(&self, place: usize, others: &[Match], back: &[Match]) -> Step {
        let own_scale = scale(others);
        let affinity = |other: &Match, is_back: bool| {
            let &to = self.places.get(&other.index)?;
            let width = KERNEL * (own_scale + self.scales[to]);
            let weight = if is_back || other.distance > self.radii[to] { ONE_SIDED } else { 1.0 };
            Some((to, weight * (-0.5 * (other.distance / width).powi(2)).exp()))
        };
        let forth = others.iter().filter_map(|other| affinity(other, false));
        normalised(forth.chain(back.iter().filter_map(|other| affinity(other, true))).chain([(place, 1.0)]).collect())
    }

    /// For each shape, the cosine between where its walks end and where those of a query do, which has the place after
    /// the last shape's.
    fn overlaps(&self, first: &Step) -> Vec<f32> {
        let count = self.steps.len();
        let steps: Vec<&Step> = self.steps.iter().chain([first]).collect();
        let (mut products, mut squares, level) = (vec![0.0; count], vec![0.0; count + 1], Level::new());
        for first_end in (0..count).step_by(ENDS) {
            let ends = dispatch!(level, _ => walks(&steps, first_end..count.min(first_end + ENDS)));
            let dot = |one: &Ends, other: &Ends| one.iter().zip(other).map(|(a, b)| a * b).sum::<f32>();
            products.iter_mut().zip(&ends).for_each(|(sum, own)| *sum += dot(own, &ends[count]));
            squares.iter_mut().zip(&ends).for_each(|(sum, own)| *sum += dot(own, own));
        }
        let cosine = |(product, own): (&f32, &f32)| product / (own * squares[count]).sqrt().max(f32::MIN_POSITIVE);
        products.iter().zip(&squares).map(cosine).collect()
    }
}

/// For each place, the probabilities that a walk from it ends at some `places`, to the power 3/4 so that rarer ones
/// count.
#[inline(always)]
fn walks(steps: &[&Step], places: Range<usize>) -> Vec<Ends> {
    let (mut ends, mut next) = (vec![[0.0; ENDS]; steps.len()], vec![[0.0; ENDS]; steps.len()]);
    places.enumerate().for_each(|(column, place)| ends[place][column] = 1.0);
    for _ in 0..STEPS {
        for (row, step) in next.iter_mut().zip(steps) {
            let mut sums: Ends = [0.0; ENDS];
            for &(to, chance) in *step {
                sums.iter_mut().zip(&ends[to]).for_each(|(sum, end)| *sum += chance * end);
            }
            *row = sums.map(|sum| if sum < UNLIKELY { 0.0 } else { sum });
        }
        std::mem::swap(&mut ends, &mut next);
    }
    ends.as_flattened_mut().iter_mut().for_each(|share| *share = (*share * share.sqrt()).sqrt());
    ends
}

fn normalised(mut step: Step) -> Step {
    let total: f32 = step.iter().map(|(_, share)| share).sum();
    step.iter_mut().for_each(|(_, share)| *share /= total);
    step
}

fn scale(others: &[Match]) -> f32 {
    /// Keeps the kernel's width above zero among copies of one shape.
    const LEAST: f32 = 1e-6;
    (others.iter().map(|other| other.distance).sum::<f32>() / others.len() as f32).max(LEAST)
}
