//! Re-ranking by diffusion: two shapes are alike when random walks from them, from neighbour to neighbour, end in
//! the same places. A sparse form of the locally constrained diffusion of Yang, Köknar-Tezel and Latecki.

use std::borrow::Borrow;

use rayon::prelude::*;

use super::Match;
use super::shape::Shape;

/// The neighbours that a walk can step to, the shape itself included.
const NEIGHBOURS: usize = 17;
/// A small gallery has at least this many shapes for each neighbour, or every walk would go everywhere.
const SHAPES_PER_NEIGHBOUR: usize = 5;
const STEPS: usize = 8;
/// The width of the kernel, as a share of the two shapes' mean distances to their neighbours.
const KERNEL: f32 = 0.3;
/// The weight of a step between two shapes of which only one is the other's neighbour. Such a step often leaves a kind.
const ONE_SIDED: f32 = 0.15;
/// Places that a walk reaches with less probability are dropped, which bounds the memory for each shape.
const UNLIKELY: f32 = 1e-4;

/// Places and their probabilities.
type Sparse = Vec<(u32, f32)>;

/// The neighbours of every shape, and where walks from it end.
#[derive(Clone, Debug)]
pub(super) struct Graph {
    neighbours: usize,
    /// Each shape's mean distance to its neighbours.
    scales: Vec<f32>,
    /// Each shape's distance to its farthest neighbour.
    radii: Vec<f32>,
    steps: Vec<Sparse>,
    /// The probabilities to the power 3/4, so that rarer places count, scaled to unit length.
    walks: Vec<Sparse>,
}

impl Graph {
    pub fn new(shapes: &[impl Borrow<Shape> + Sync], shortlist: usize) -> Self {
        let neighbours = (shapes.len() / SHAPES_PER_NEIGHBOUR).clamp(2, NEIGHBOURS) - 1;
        let nearest_others = |(index, shape): (usize, &Shape)| {
            let ranked = shape.rank(shapes, &shape.shortlist(shapes, shortlist), neighbours + 1);
            ranked.iter().copied().filter(|found| found.index != index).take(neighbours).collect()
        };
        let nearest: Vec<Vec<_>> = shapes.par_iter().map(Borrow::borrow).enumerate().map(nearest_others).collect();
        let scales = nearest.iter().map(|others| scale(others)).collect();
        let radii = nearest.iter().map(|others| others.last().map_or(0.0, |last| last.distance)).collect();
        let mut graph = Self { neighbours, scales, radii, steps: Vec::new(), walks: Vec::new() };
        let mut one_sided = vec![Vec::new(); nearest.len()];
        for (index, others) in nearest.iter().enumerate() {
            for other in others.iter().filter(|other| other.distance > graph.radii[other.index]) {
                one_sided[other.index].push(Match { index, ..*other });
            }
        }
        let step = |(index, (others, mut back)): (usize, (&Vec<_>, Vec<_>))| {
            // Only the nearest, which bounds the work at a shape that is everyone's neighbour.
            back.sort_by(Match::order);
            graph.step(index, others, &back[..neighbours.min(back.len())])
        };
        graph.steps = nearest.iter().zip(one_sided).enumerate().map(step).collect();
        graph.walks = graph.steps.par_iter().map(|first| graph.walk(first)).collect();
        graph
    }

    /// How alike a query and each shape are, from 0 to 1, given the query's ranked matches.
    pub fn likeness(&self, ranked: &[Match]) -> Vec<f32> {
        let outsider = self.steps.len();
        let walk = match ranked.first() {
            Some(twin) if twin.distance == 0.0 => &self.walks[twin.index],
            _ => &self.walk(&self.step(outsider, &ranked[..self.neighbours.min(ranked.len())], &[])),
        };
        let mut ends = vec![0.0; outsider];
        walk.iter().for_each(|&(place, share)| ends[place as usize] = share);
        let overlap = |walk: &Sparse| walk.iter().map(|&(place, share)| ends[place as usize] * share).sum();
        self.walks.iter().map(overlap).collect()
    }

    /// The probabilities of staying at a shape and of moving to each neighbour, or `back` to one whose neighbour it is.
    fn step(&self, index: usize, others: &[Match], back: &[Match]) -> Sparse {
        let own_scale = scale(others);
        let affinity = |other: &Match, is_mutual: bool| {
            let width = KERNEL * (own_scale + self.scales[other.index]);
            let weight = if is_mutual { 1.0 } else { ONE_SIDED };
            (other.index as u32, weight * (-0.5 * (other.distance / width).powi(2)).exp())
        };
        let forth = others.iter().map(|other| affinity(other, other.distance <= self.radii[other.index]));
        let mut step: Sparse =
            forth.chain(back.iter().map(|other| affinity(other, false))).chain([(index as u32, 1.0)]).collect();
        let total: f32 = step.iter().map(|(_, share)| share).sum();
        step.iter_mut().for_each(|(_, share)| *share /= total);
        step
    }

    /// Where a walk ends, given its first step. A query from outside has the place after the last shape's.
    fn walk(&self, first: &Sparse) -> Sparse {
        let (mut places, mut next) = (first.clone(), vec![0.0; self.steps.len() + 1]);
        for _ in 1..STEPS {
            for &(place, share) in &places {
                for &(to, chance) in self.steps.get(place as usize).unwrap_or(first) {
                    next[to as usize] += share * chance;
                }
            }
            places = (0..).zip(next.iter_mut().map(std::mem::take)).filter(|&(_, share)| share > UNLIKELY).collect();
        }
        places.retain(|&(place, _)| (place as usize) < self.steps.len());
        places.iter_mut().for_each(|(_, share)| *share = (*share * share.sqrt()).sqrt());
        let length = places.iter().map(|(_, share)| share * share).sum::<f32>().sqrt();
        places.iter().map(|&(place, share)| (place, share / length)).collect()
    }
}

fn scale(others: &[Match]) -> f32 {
    /// Keeps the kernel's width above zero among copies of one shape.
    const LEAST: f32 = 1e-6;
    (others.iter().map(|other| other.distance).sum::<f32>() / others.len() as f32).max(LEAST)
}
