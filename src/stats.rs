//! What a trace reports about itself.

use std::time::{Duration, Instant};

use crate::Method;

/// The work that a trace did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Edge samples: one for each pixel side between ink and paper.
    pub samples: usize,
    /// Smooth runs fitted by each method. Straight lines count with the Béziers, or with a method that was forced.
    pub runs: Vec<(Method, usize)>,
    /// Each stage's name and time, in order. The times are zero in a browser.
    pub stages: Vec<(&'static str, Duration)>,
}

/// Adds up counts of smooth runs, each with the count of the dense among them.
pub(crate) fn sum_of_runs(counts: impl Iterator<Item = [usize; 2]>) -> [usize; 2] {
    counts.fold([0, 0], |sums, own| [sums[0] + own[0], sums[1] + own[1]])
}

impl Stats {
    /// Adds some smooth runs, of which the `dense` ones were drawn by B-splines unless a method was forced.
    pub(crate) fn count_runs(&mut self, method: Method, [all, dense]: [usize; 2]) {
        let before = |index: usize| self.runs.get(index).map_or(0, |&(_, count)| count);
        self.runs = match method {
            Method::Auto => vec![(Method::Bezier, before(0) + all - dense), (Method::BSpline, before(1) + dense)],
            forced => vec![(forced, before(0) + all)],
        };
    }

    /// Runs a stage, and adds to its time.
    pub(crate) fn time<T>(&mut self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        // WebAssembly in a browser has no clock of its own, and `Instant::now` traps there.
        let start = cfg!(not(all(target_family = "wasm", target_os = "unknown"))).then(Instant::now);
        let result = work();
        let elapsed = start.map_or(Duration::ZERO, |start| start.elapsed());
        match self.stages.iter_mut().find(|(name, _)| *name == stage) {
            Some((_, time)) => *time += elapsed,
            None => self.stages.push((stage, elapsed)),
        }
        result
    }
}
