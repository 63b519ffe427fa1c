//! What a trace reports about itself.

use std::time::{Duration, Instant};

/// The work that a trace did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Edge samples: one for each pixel side between ink and paper.
    pub samples: usize,
    /// Smooth runs fitted by each method. Straight lines count with the Béziers, or with a method that was forced.
    pub runs: Vec<(crate::Method, usize)>,
    /// Each stage's name and time, in order.
    pub stages: Vec<(&'static str, Duration)>,
}

impl Stats {
    /// Runs a stage, and adds to its time.
    pub(crate) fn time<T>(&mut self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        match self.stages.iter_mut().find(|(name, _)| *name == stage) {
            Some((_, time)) => *time += start.elapsed(),
            None => self.stages.push((stage, start.elapsed())),
        }
        result
    }
}
