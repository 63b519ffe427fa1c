//! Shares work among threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

/// Each thread takes the next task when it is free, and keeps its buffers for it. `work` appends its results, which
/// come back in no fixed order.
pub(crate) fn with_buffers<Task: Sync, Buffers: Default, R: Send>(
    tasks: &[Task],
    work: impl Fn(&Task, &mut Buffers, &mut Vec<R>) + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let share = |_| {
        let (mut buffers, mut done) = (Buffers::default(), Vec::new());
        while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
            work(task, &mut buffers, &mut done);
        }
        done
    };
    let joined = |mut all: Vec<R>, own: Vec<R>| {
        all.extend(own);
        all
    };
    match tasks.len().min(rayon::current_num_threads()) {
        0 | 1 => share(0),
        threads => (0..threads).into_par_iter().with_max_len(1).map(share).reduce_with(joined).unwrap_or_default(),
    }
}
