//! Each shape's nearest others, found when they are first needed, and the part of a gallery that lies around a query.

use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::settings::Match;
use super::shape::{SHORTLIST, Shape};

/// The neighbours that a walk can step to, the shape itself included.
const NEIGHBOURS: usize = 17;
/// A small gallery has at least this many shapes for each neighbour, or every walk would go everywhere.
const SHAPES_PER_NEIGHBOUR: usize = 5;
/// Shapes whose neighbours are sought in one scan of the gallery.
const SCANNED_TOGETHER: usize = 32;
/// The fewest and the most shapes in a pool. With the most, MPEG-7 scores as with its whole graph.
const POOL: [usize; 2] = [128, 512];
/// Pairs of vectors that one query may compare to find its pool's neighbours: about a third of a second.
const MOST_PAIRS: usize = 1 << 23;
/// One in this many of a pool are the query's own best matches. Those at the edge of a kind are nobody's neighbours.
const OWN_MATCHES: usize = 4;
/// A shape's place in the pool, and a neighbour's rank, at which a vote counts half.
const HALF_VOTE: [f32; 2] = [8.0, 4.0];

#[derive(Clone, Debug)]
pub(super) struct Neighbours(Vec<OnceLock<Vec<Match>>>);

impl Neighbours {
    pub fn new(shapes: usize) -> Self {
        Self(vec![OnceLock::new(); shapes])
    }

    /// How many each shape has.
    pub fn count(&self) -> usize {
        (self.0.len() / SHAPES_PER_NEIGHBOUR).clamp(2, NEIGHBOURS) - 1
    }

    /// The first of a query's matches, and then round by round the shapes that have most votes as neighbours of
    /// those so far. Each comes with its neighbours.
    pub fn around(&self, ranked: &[Match], shapes: &[Shape]) -> Vec<(usize, &[Match])> {
        let size = (MOST_PAIRS / shapes.len()).clamp(POOL[0], POOL[1]);
        let mut added: Vec<usize> = ranked.iter().take(size / OWN_MATCHES).map(|found| found.index).collect();
        let (mut pool, mut votes) = (Vec::new(), FxHashMap::<usize, f32>::default());
        while !added.is_empty() {
            self.find(&added, shapes);
            for index in added {
                let others = self.0[index].get().map_or(&[][..], Vec::as_slice);
                votes.insert(index, f32::NEG_INFINITY);
                for (rank, other) in others.iter().enumerate() {
                    *votes.entry(other.index).or_default() +=
                        1.0 / ((pool.len() as f32 + HALF_VOTE[0]) * (rank as f32 + HALF_VOTE[1]));
                }
                pool.push((index, others));
            }
            let mut outside: Vec<(usize, f32)> = votes.iter().map(|(&index, &sum)| (index, sum)).collect();
            outside.retain(|&(_, sum)| sum > 0.0);
            outside.sort_unstable_by(|one, other| other.1.total_cmp(&one.1).then(one.0.cmp(&other.0)));
            added = outside.iter().take(SCANNED_TOGETHER.min(size - pool.len())).map(|own| own.0).collect();
        }
        pool
    }

    fn find(&self, indices: &[usize], shapes: &[Shape]) {
        let unknown: Vec<usize> = indices.iter().copied().filter(|&index| self.0[index].get().is_none()).collect();
        for indices in unknown.chunks(SCANNED_TOGETHER) {
            let queries: Vec<_> = indices.iter().map(|&index| &shapes[index]).collect();
            Shape::shortlists(&queries, shapes, SHORTLIST).par_iter().zip(indices).for_each(|(shortlist, &index)| {
                let ranked = shapes[index].rank(shapes, shortlist, self.count() + 1).into_iter();
                // Outside the cell's lock: a thread of the pool that waited there could be waiting for itself.
                _ = self.0[index].set(ranked.filter(|found| found.index != index).take(self.count()).collect());
            });
        }
    }
}
