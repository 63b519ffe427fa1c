//! Non-uniform cubic B-splines by iterated closest points, with a set number of control points or to a tolerance.

pub(crate) mod icp;
pub(crate) mod knots;
mod uniform;

use icp::{Closest, Icp};
use knots::Knots;
pub(crate) use uniform::ClosedUniform;

use super::points::{Points, ROUNDING};
use super::{Curve, Error, Method, Options, Solver};

/// The error has settled when an iteration takes less than this share off its square.
const SETTLED: f64 = 1e-4;
/// The same share between two rounds of new knots, where a rough answer is enough.
const SETTLED_BETWEEN_KNOTS: f64 = 0.02;
/// Iterations for one set of knots. Convergence is linear, and later ones gain little.
const DEFAULT_ITERATIONS: usize = 100;
/// Iterations between two rounds of new knots.
const ITERATIONS_BETWEEN_KNOTS: usize = 8;
/// Rounds of new knots. Each halves the failing spans or their neighbours, and 2⁻⁵³ is the end of halving.
const MOST_ROUNDS: usize = 160;
/// Without a count or a tolerance, a control point for every four points, up to this many.
const MOST_DEFAULT_CONTROLS: usize = 20;

pub(super) fn fit(points: &Points, options: &Options) -> Result<Curve, Error> {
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
    let start = |controls: usize| {
        let knots = Knots::even(&sites, controls, options.closed);
        let mut icp = Icp::new(points.coordinates(), points.dimension(), parameters.clone(), knots);
        icp.sweep(Closest::Keep);
        Descent { icp, sums: Vec::new() }
    };
    let closest = if options.solver == Some(Solver::Search) { Closest::Search } else { Closest::Chord };
    let iterations = options.iterations.unwrap_or(DEFAULT_ITERATIONS);

    let mut descent = start(controls);
    if let Some(tolerance) = options.tolerance {
        let target = points.reachable(tolerance);
        if !descent.reach(target, closest, iterations.min(ITERATIONS_BETWEEN_KNOTS), sites.len()) {
            // The tolerance is below the noise, so only a curve through every point keeps it.
            descent = start((sites.len() - usize::from(options.closed)).max(fewest));
            descent.settle(Closest::Keep, iterations, SETTLED);
        }
    } else {
        descent.settle(closest, iterations, SETTLED);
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
    fn settle(&mut self, closest: Closest, iterations: usize, settled: f64) {
        let exact = ROUNDING * ROUNDING * self.icp.parameters.len() as f64;
        for _ in 0..iterations {
            self.icp.solve();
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
    fn reach(&mut self, target: f64, closest: Closest, iterations: usize, most: usize) -> bool {
        for _ in 0..MOST_ROUNDS {
            self.settle(closest, iterations, SETTLED_BETWEEN_KNOTS);
            if self.icp.worst() <= target {
                return true;
            }
            if !self.icp.refine(target, 0.0) || self.icp.knots.controls() >= most {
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
