//! Yudin and Kvetny's rational curves over the longest stretches that keep the tolerance, converted to cubics.

use inkcurve_core::vector::unit_or;
use inkcurve_fit::nurbs::{Interpolation, Rational};
use kurbo::{CubicBez, Point};

use super::Run;
use super::guide::{self, Stretch};

/// The parameters of a quartic's nodes, crowded toward the ends as Chebyshev's are.
const NODES: [f64; 5] = [0.0, 0.18, 0.5, 0.82, 1.0];
/// Where the weights are optimised.
const BETWEEN: [f64; 6] = [0.07, 0.28, 0.39, 0.61, 0.72, 0.93];
/// Steps on the weights. Later ones gain far less than the pixel noise.
const ITERATIONS: usize = 2;
/// The rational curves keep within this share of the tolerance, to leave room for the conversion.
const RATIONAL_SHARE: f64 = 0.9;
/// The step of the parameter over which a tangent is measured.
const TANGENT_STEP: f64 = 1e-4;

/// The nodes and tangents of the cubics lie on the rational curves, and their handles are fitted to those.
pub(crate) fn nurbs(run: &Run) -> Vec<CubicBez> {
    let mut points = guide::points(run);
    let (mut from, mut guess) = (0, usize::MAX);
    while from + 1 < points.len() {
        let attempt = |stretch: Stretch| rational(stretch, RATIONAL_SHARE * run.tolerance);
        let (to, found) = guide::longest(&points, from, &mut guess, attempt);
        if let Some(curve) = found {
            let (start, length) = (points[from].arc, points[to].arc - points[from].arc);
            for point in &mut points[from + 1..to] {
                let t = (point.arc - start) / length;
                point.foot = point_at(&curve, t);
                point.tangent = unit_or(point_at(&curve, t + TANGENT_STEP) - point.foot, point.tangent);
            }
        }
        from = to;
    }
    guide::measure_arcs(&mut points);
    guide::chain(&points, run.tolerance, |stretch| Some(stretch.closest_cubic()))
}

fn rational(stretch: Stretch, tolerance: f64) -> Option<Rational> {
    let coordinates = |t: f64| <(f64, f64)>::from(stretch.at(t).0).into();
    let (through, near): ([[f64; 2]; 5], [[f64; 2]; 6]) = (NODES.map(coordinates), BETWEEN.map(coordinates));
    let problem = Interpolation::new(&NODES, through.as_flattened(), &BETWEEN, near.as_flattened())?;
    let curve = problem.optimise(vec![0.0; NODES.len() - 1], ITERATIONS).0;
    let inner = &stretch.points[1..stretch.points.len() - 1];
    inner.iter().all(|point| point.accepts(point_at(&curve, stretch.share(point)), tolerance)).then_some(curve)
}

fn point_at(curve: &Rational, t: f64) -> Point {
    let mut point = [0.0; 2];
    curve.evaluate(t, &mut [0.0; NODES.len()], &mut point);
    Point::new(point[0], point[1])
}
