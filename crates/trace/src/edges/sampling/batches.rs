//! Shares contours among threads, in batches that give the later stages enough segments to fill their vectors.

use super::{Edge, Sampler};
use crate::edges::contour::Contours;
use crate::threads;

/// Samples. A batch of this many has about 500 segments, and stays in the second-level cache.
const BATCH: usize = 6000;

/// Divides chains into batches, by the number of samples that `length` gives for each.
pub(crate) fn batches<Index: Copy>(chains: &mut [Index], length: impl Fn(Index) -> usize) -> Vec<&[Index]> {
    // The longest go first, so that no thread is left with one at the end, and no buffer has to grow.
    chains.sort_by_cached_key(|&index| std::cmp::Reverse(length(index) as u32));
    let mut filled = 0;
    let ends_batch = |&index: &Index| {
        filled = if filled >= BATCH { 0 } else { filled } + length(index);
        filled >= BATCH
    };
    chains.split_inclusive(ends_batch).collect()
}

impl Sampler<'_> {
    /// Samples the `chosen` contours, and gives `work` the indices and the edges of one batch at a time. It returns a
    /// result for each edge. Each comes back with its contour's index, in no fixed order.
    pub fn in_batches<R: Send>(
        &self,
        contours: &Contours,
        mut chosen: Vec<u32>,
        work: impl Fn(&[u32], &mut [Edge]) -> Vec<R> + Sync,
    ) -> Vec<(u32, R)> {
        let batches = batches(&mut chosen, |index| contours.get(index as usize).steps.len());
        threads::with_buffers(&batches, |&batch, edges: &mut Vec<Edge>, done| {
            edges.resize_with(batch.len(), Edge::default);
            for (&index, edge) in batch.iter().zip(edges.iter_mut()) {
                match (contours.get(index as usize), contours.open.get(index as usize)) {
                    (border, Some(open)) => self.sample_border(&border, open, edge),
                    (contour, None) => self.sample(&contour, edge),
                }
            }
            done.extend(batch.iter().copied().zip(work(batch, edges)));
        })
    }
}
