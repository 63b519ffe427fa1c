//! Shares a long list of work among threads, in groups that fit the cache.

use rayon::prelude::*;

/// Samples. Enough to keep the lanes full, and few enough to stay in the second-level cache.
const GROUP: usize = 12_000;
/// The samples of a usual segment.
pub(crate) const SEGMENT_SAMPLES: usize = 13;

/// The results of `work` on consecutive groups of `items`, in order. Together they stand for about so many `samples`.
pub(crate) fn in_groups<T: Sync, R: Send>(items: &[T], samples: usize, work: impl Fn(&[T]) -> Vec<R> + Sync) -> Vec<R> {
    let groups = samples.div_ceil(GROUP).min(items.len());
    if groups <= 1 {
        return if items.is_empty() { Vec::new() } else { work(items) };
    }
    let results: Vec<Vec<R>> = items.par_chunks(items.len().div_ceil(groups)).map(&work).collect();
    let mut all = Vec::with_capacity(results.iter().map(Vec::len).sum());
    results.into_iter().for_each(|group| all.extend(group));
    all
}
