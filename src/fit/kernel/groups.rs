//! Shares a long list of work among threads, in groups that fit the cache.

use rayon::prelude::*;

/// Segments. Enough to keep the lanes full, and few enough for their equations to stay in the second-level cache.
const GROUP: usize = 512;

/// The results of `work` on consecutive groups of `items`, in order. Each item stands for about `segments` segments.
pub(crate) fn in_groups<T: Sync, R: Send>(
    items: &[T],
    segments: usize,
    work: impl Fn(&[T]) -> Vec<R> + Sync,
) -> Vec<R> {
    let groups = (items.len() * segments).div_ceil(GROUP);
    if groups <= 1 {
        return if items.is_empty() { Vec::new() } else { work(items) };
    }
    let results: Vec<Vec<R>> = items.par_chunks(items.len().div_ceil(groups)).map(&work).collect();
    let mut all = Vec::with_capacity(results.iter().map(Vec::len).sum());
    results.into_iter().for_each(|group| all.extend(group));
    all
}
