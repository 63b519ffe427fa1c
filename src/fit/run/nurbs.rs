//! Yudin and Kvetny's rational curves over the longest stretches that keep the tolerance, converted to cubics.

use kurbo::{CubicBez, Point};

use super::guide::{self, Stretch};
use super::{Run, unit_or};
use crate::fit::nurbs::{Interpolation, Rational};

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
    let mut nodes = guide::nodes(run);
    let (mut from, mut guess) = (0, usize::MAX);
    while from + 1 < nodes.len() {
        let attempt = |stretch: Stretch| rational(stretch, RATIONAL_SHARE * run.tolerance);
        let (to, found) = guide::longest(&nodes, from, &mut guess, attempt);
        if let Some(curve) = found {
            let (start, length) = (nodes[from].arc, nodes[to].arc - nodes[from].arc);
            for node in &mut nodes[from + 1..to] {
                let t = (node.arc - start) / length;
                node.point = point_at(&curve, t);
                node.tangent = unit_or(point_at(&curve, t + TANGENT_STEP) - node.point, node.tangent);
            }
        }
        from = to;
    }
    guide::measure_arcs(&mut nodes);
    guide::chain(&nodes, run.tolerance, |stretch| Some(stretch.closest_cubic()))
}

fn rational(stretch: Stretch, tolerance: f64) -> Option<Rational> {
    let coordinates = |t: f64| <(f64, f64)>::from(stretch.at(t).0).into();
    let (through, near): ([[f64; 2]; 5], [[f64; 2]; 6]) = (NODES.map(coordinates), BETWEEN.map(coordinates));
    let problem = Interpolation::new(&NODES, through.as_flattened(), &BETWEEN, near.as_flattened())?;
    let curve = problem.optimise(vec![0.0; NODES.len() - 1], ITERATIONS).0;
    let inner = &stretch.nodes[1..stretch.nodes.len() - 1];
    inner.iter().all(|node| node.accepts(point_at(&curve, stretch.share(node)), tolerance)).then_some(curve)
}

fn point_at(curve: &Rational, t: f64) -> Point {
    let mut point = [0.0; 2];
    curve.evaluate(t, &mut [0.0; NODES.len()], &mut point);
    Point::new(point[0], point[1])
}
