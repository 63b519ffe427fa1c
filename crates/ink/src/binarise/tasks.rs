//! How finely the work on a page is shared among threads.

/// Pixels. Less work than this does not repay a thread's waking.
pub(super) const PIXELS_PER_TASK: usize = 1 << 16;
/// The same in edges.
pub(super) const EDGES_PER_TASK: usize = 1 << 12;
