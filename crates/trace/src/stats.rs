//! Fills in what a trace reports about itself.

use std::time::{Duration, Instant};

use inkcurve_core::{Method, Stats};

/// Adds up counts of smooth runs, each with the count of the dense among them.
pub(crate) fn sum_of_runs(counts: impl Iterator<Item = [usize; 2]>) -> [usize; 2] {
    counts.fold([0, 0], |sums, own| [sums[0] + own[0], sums[1] + own[1]])
}

pub(crate) trait Record {
    /// Adds some smooth runs, and the dense among them, which B-splines drew unless a method was forced.
    fn count_runs(&mut self, method: Method, runs: [usize; 2]);

    /// Runs a stage, and adds to its time.
    fn time<T>(&mut self, stage: &'static str, work: impl FnOnce() -> T) -> T;
}

impl Record for Stats {
    fn count_runs(&mut self, method: Method, [all, dense]: [usize; 2]) {
        let before = |index: usize| self.runs.get(index).map_or(0, |&(_, count)| count);
        self.runs = match method {
            Method::Auto => vec![(Method::Bezier, before(0) + all - dense), (Method::BSpline, before(1) + dense)],
            forced => vec![(forced, before(0) + all)],
        };
    }

    fn time<T>(&mut self, stage: &'static str, work: impl FnOnce() -> T) -> T {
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
