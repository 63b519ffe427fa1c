//! Vishnevsky, Rytsov and Volzheva, "An iterative algorithm for constructing a Bézier curve from given points".
//!
//! It alternates between projecting the points on the curve and least squares for the control points. `descent` does
//! that for one curve of any degree.

mod descent;
mod probe;

use crate::points::{Points, interpolate_at};
use crate::{Curve, Error, Method, Options, Solver};
pub(crate) use descent::Descent;
use descent::MOST_HIDDEN;
pub(crate) use probe::Probe;

/// The paper's ε, as a share of the residual.
const SETTLED: f64 = 1e-9;
/// The same for a table of more than [`MOST_SCOUTED`] points, whose scouted curve is nearly right already.
const SETTLED_AFTER_SCOUTING: f64 = 1e-5;
const NEWTON_ITERATIONS: usize = 300;
/// The paper's iteration converges linearly, and slowly.
const BISECTION_ITERATIONS: usize = 10_000;
/// Starts are compared on at most this many points, evenly chosen.
const MOST_SCOUTED: usize = 1000;
/// The first parameters step by these powers of the distances: chord length, centripetal and uniform.
const SPACINGS: [f64; 3] = [1.0, 0.5, 0.0];
/// They are then bent by these shares of t(1 − t) and t(1 − t)(1 − 2t), for curves whose speed is far from even.
const BENDS: [[f64; 2]; 5] = [[0.0, 0.0], [0.6, 0.0], [-0.6, 0.0], [0.0, 0.8], [0.0, -0.8]];
/// Above this degree there is freedom enough to fit well from the first start.
const HIGHEST_RESTARTED_DEGREE: usize = 8;
/// A later start wins only with less than this share of the residual, since the first gives the tamest curve.
const CLEARLY_BETTER: f64 = 0.9;
/// Following noise never takes a residual down to this share of what it was.
const NEARLY_EXACT: f64 = 1e-9;

pub(crate) fn fit(points: &Points, options: &Options) -> Result<Curve, Error> {
    let degree = options.asked_degree().unwrap_or(3);
    let descent = if options.solver == Some(Solver::Bisection) {
        let uniform = (0..points.len()).map(|index| index as f64 / (points.len() - 1) as f64).collect();
        let mut descent = Descent::new(points.coordinates(), points.dimension(), degree, uniform);
        descent.alternate(options.iterations.unwrap_or(BISECTION_ITERATIONS), SETTLED);
        descent
    } else {
        closest(points, degree, options.iterations.unwrap_or(NEWTON_ITERATIONS))
    };
    let mut curve = Curve::between_ends(Method::Bezier, points, &descent.controls);
    curve.history = points.history(&descent.sums);
    Ok(curve.measured(points, descent.parameters))
}

/// The best of the descents from several starts, as the residual has local minima.
pub(crate) fn closest(points: &Points, degree: usize, iterations: usize) -> Descent<'_> {
    let descend = |parameters: Vec<f64>, settled: f64| {
        let start = if degree > HIGHEST_RESTARTED_DEGREE { Descent::tamed } else { Descent::new };
        let mut descent = start(points.coordinates(), points.dimension(), degree, parameters);
        descent.descend(iterations, settled);
        descent
    };
    if let Some(fewer) = points.thinned(MOST_SCOUTED) {
        let scouted = closest(&fewer, degree, iterations).parameters;
        let between = |index: usize| interpolate_at(&scouted, index, points.len() - 1);
        return descend((0..points.len()).map(between).collect(), SETTLED_AFTER_SCOUTING);
    }
    let mut best = descend(points.chord_parameters(false), SETTLED);
    for (spacing, [lean, pinch]) in BENDS.iter().flat_map(|&bend| SPACINGS.map(|spacing| (spacing, bend))).skip(1) {
        if best.is_exact() || degree > HIGHEST_RESTARTED_DEGREE {
            break;
        }
        let spaced = points.parameters(false, |length| if length > 0.0 { length.powf(spacing) } else { 0.0 });
        let bent = spaced.iter().map(|t| t + t * (1.0 - t) * (lean + pinch * (1.0 - 2.0 * t)));
        let other = descend(bent.collect(), SETTLED);
        if other.sum() < CLEARLY_BETTER * best.sum()
            && other.cost() < best.cost()
            && other.hidden_length() < MOST_HIDDEN
        {
            best = other;
        }
    }
    // Few points may lie exactly on a curve that does hide much of its length.
    let mut bold = best.clone();
    bold.penalty = 0.0;
    bold.descend(iterations, SETTLED);
    if bold.sum() < NEARLY_EXACT * best.sum() { bold } else { best }
}
