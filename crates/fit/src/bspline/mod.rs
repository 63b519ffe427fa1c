//! Non-uniform cubic B-splines by iterated closest points, with a set number of control points or to a tolerance.

mod icp;
mod knots;
mod run;
mod span;
mod uniform;

use crate::points::{Points, ROUNDING};
use crate::{Curve, Error, Method, Options, Solver};
use icp::{Closest, Icp};
use knots::Knots;
pub use run::{Run, Spline};
pub use uniform::ClosedUniform;

/// How the iteration runs for one set of knots.
#[derive(Clone, Copy)]
struct Pace {
    closest: Closest,
    iterations: usize,
    /// An iteration that takes less than this share off the squared error is the last.
    settled: f64,
    /// See [`Icp::solve`].
    damping: f64,
}

/// Convergence is linear, and later iterations gain little.
const THOROUGH: Pace = Pace { closest: Closest::Chord, iterations: 100, settled: 1e-4, damping: 1e-5 };
/// Between two rounds of new knots a rough answer is enough, and spans with few points must not swing out.
const ROUGH: Pace = Pace { iterations: 8, settled: 0.02, damping: 0.05, ..THOROUGH };
/// Trials that spread the knots by the last trial's errors, and the iterations of each.
const MOST_TRIALS: usize = 14;
const TRIAL_ITERATIONS: usize = 3;
/// They aim at this share of the tolerance, and end after a few whose error is within a small multiple of it.
const AIM: f64 = 0.8;
const NEAR_MISS: f64 = 4.0;
const NEAR_MISSES: usize = 2;
/// Rounds of single knots after that. Each halves the failing spans or their neighbours, and 2⁻⁵³ is the end of
/// halving.
const MOST_ROUNDS: usize = 160;
/// Without a count or a tolerance, a control point for every four points, up to this many.
const MOST_DEFAULT_CONTROLS: usize = 20;

pub(crate) fn fit(points: &Points, options: &Options) -> Result<Curve, Error> {
    let fewest = options.fewest_spline_controls();
    let controls = match (options.control_points, options.tolerance) {
        (Some(count), _) => count,
        (None, Some(_)) => 4.min(points.len()).max(fewest),
        (None, None) => (points.len() / 4).clamp(4, MOST_DEFAULT_CONTROLS).min(points.len()).max(fewest),
    };
    let parameters = points.chord_parameters(options.closed);
    let mut sites = parameters.clone();
    sites.push(1.0);
    sites.dedup();
    let even = |controls: usize| Knots::even(&sites, controls, options.closed);
    let start = |knots: Knots| {
        let mut icp = Icp::new(points.coordinates(), points.dimension(), parameters.clone(), knots);
        icp.sweep(Closest::Keep);
        Descent { icp, sums: Vec::new() }
    };
    let closest = if options.solver == Some(Solver::Search) { Closest::Search } else { Closest::Chord };
    let pace = Pace { closest, iterations: options.iterations.unwrap_or(THOROUGH.iterations), ..THOROUGH };

    let mut descent = start(even(controls));
    if let Some(tolerance) = options.tolerance {
        let target = points.reachable(tolerance);
        let rough = Pace { closest, iterations: pace.iterations.min(ROUGH.iterations), ..ROUGH };
        // Parameters that have settled on a far-off curve are crowded for good, so each trial starts afresh.
        let mut near_misses = 0;
        for _ in 0..MOST_TRIALS {
            descent.settle(Pace { iterations: rough.iterations.min(TRIAL_ITERATIONS), ..rough });
            near_misses += usize::from(descent.icp.worst() < NEAR_MISS * target);
            let knots = descent.icp.even_errors(AIM * target);
            if near_misses > NEAR_MISSES
                || (descent.icp.worst() <= target && knots.spans() >= descent.icp.knots.spans())
            {
                break;
            }
            descent = start(knots);
        }
        if !descent.reach(target, rough, sites.len()) {
            // The tolerance is below the noise, so only a curve through every point keeps it.
            descent = start(even((sites.len() - usize::from(options.closed)).max(fewest)));
            descent.settle(Pace { closest: Closest::Keep, ..THOROUGH });
        }
    } else {
        descent.settle(pace);
    }
    let fit = descent.finish(points);
    match options.tolerance {
        Some(tolerance) if fit.max_error > tolerance => Err(Error::Unreachable { tolerance, reached: fit.max_error }),
        _ => Ok(fit),
    }
}

/// A fit, with the sum of its squared errors after each iteration.
struct Descent<'a> {
    icp: Icp<'a>,
    sums: Vec<f64>,
}

impl Descent<'_> {
    fn settle(&mut self, Pace { closest, iterations, settled, damping }: Pace) {
        let exact = ROUNDING * ROUNDING * self.icp.parameters.len() as f64;
        for _ in 0..iterations {
            self.icp.solve(damping);
            let sum = self.icp.sweep(closest);
            let before = self.sums.last().copied().unwrap_or(f64::INFINITY);
            if sum < before {
                self.sums.push(sum);
            }
            if sum > before * (1.0 - settled) || sum <= exact {
                break;
            }
        }
    }

    /// Adds knots until no error is above `target`. False if that fails, or takes more than `most` control points.
    fn reach(&mut self, target: f64, pace: Pace, most: usize) -> bool {
        for _ in 0..MOST_ROUNDS {
            self.settle(pace);
            if self.icp.worst() <= target {
                return true;
            }
            if !self.icp.refine(target) || self.icp.knots.controls() >= most {
                break;
            }
            self.icp.sweep(Closest::Keep);
        }
        false
    }

    fn finish(self, points: &Points) -> Curve {
        let Icp { knots, controls, parameters, .. } = self.icp;
        let wrapped = controls.chunks_exact(points.dimension()).cycle().take(knots.spans() + 3);
        let mut fit = Curve::new(Method::BSpline, 3, wrapped.map(|control| points.restore(control)).collect());
        fit.knots = (0..knots.spans() + 7).map(|index| knots.knot(index)).collect();
        fit.closed = knots.closed;
        fit.history = points.history(&self.sums);
        fit.measured(points, parameters)
    }
}
