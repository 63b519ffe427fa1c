//! The spline that a fit starts from: a uniform one, with its knots crowded where the curve bends.

use inkcurve_core::vector::unit_or;
use inkcurve_fit::foot::project;
use kurbo::{ParamCurve, ParamCurveDeriv, Point};

use super::span::Control;
use crate::edges::sampling::Samples;
use crate::fitting::solver::node::Node;

/// Samples. The curvature is measured over this many.
const SAMPLES_PER_STEP: usize = 4;
/// As a share of the mean curvature. Added everywhere, so that a straight stretch gets knots too.
const LEAST_CURVATURE: f64 = 0.1;
/// Samples. A shorter span would follow single pixels.
const SHORTEST_SPAN: usize = 2;

/// The places on `chain` at which `spans` spans start and end, each with the first sample after it. None if a span
/// would have too few samples. Their density is the root of the curvature, which gives each span the same sagitta.
pub(super) fn knots(samples: &Samples, chain: &[Node], spans: usize) -> Option<Vec<(Point, usize)>> {
    let (mut places, mut count, end) = (Vec::new(), 0, chain[chain.len() - 1]);
    for pair in chain.windows(2) {
        let (cubic, own, mut t) = (pair[0].cubic(&pair[1]), pair[0].count(&pair[1], samples), 0.0);
        for offset in (0..own).step_by(SAMPLES_PER_STEP) {
            places.push((cubic.eval(t), unit_or(cubic.deriv().eval(t).to_vec2(), pair[0].leaving), count + offset));
            let next = samples.after(pair[0].first, own.min(offset + SAMPLES_PER_STEP));
            t = project(&cubic, samples.point(next), t, 3);
        }
        count += own;
    }
    places.push((end.at, end.arriving, count));
    let steps = places.windows(2).map(|pair| (pair[0].0.distance(pair[1].0), (pair[1].1 - pair[0].1).length()));
    let (length, turn) = steps.clone().fold((0.0, 0.0), |sums, step| (sums.0 + step.0, sums.1 + step.1));
    let least = LEAST_CURVATURE * f64::max(turn, 1.0) / length;
    let shares: Vec<f64> = steps.map(|(length, turn)| (length * (turn + least * length)).sqrt()).collect();

    let (per_span, mut passed) = (shares.iter().sum::<f64>() / spans as f64, 0.0);
    let (mut knots, mut earliest) = (vec![(chain[0].at, chain[0].first)], SHORTEST_SPAN);
    for (pair, share) in places.windows(2).zip(shares) {
        while knots.len() < spans && per_span * (knots.len() as f64) < passed + share {
            let t = (per_span * knots.len() as f64 - passed) / share;
            let offset = (pair[0].2 + (t * (pair[1].2 - pair[0].2) as f64) as usize).max(earliest);
            knots.push((pair[0].0.lerp(pair[1].0, t), (chain[0].first + offset) % samples.len()));
            earliest = offset + SHORTEST_SPAN;
        }
        passed += share;
    }
    knots.push((end.at, end.first));
    (knots.len() > spans && earliest <= count && (spans > 1 || count < samples.len())).then_some(knots)
}

/// The controls of a spline that passes near the knots. Each lies outside its knot by a sixth of the second difference.
pub(super) fn controls(knots: &[(Point, usize)], is_closed: bool) -> Vec<Control> {
    let (spans, at) = (knots.len() - 1, |index: usize| knots[index].0);
    let outside = |[before, own, after]: [Point; 3]| own + ((own - before) + (own - after)) / 6.0;
    if is_closed {
        let around = |index: usize| [2, 1, 0].map(|back| at((index + spans - back) % spans));
        return (0..spans).map(|index| Control { interval: 1.0, at: outside(around(index)) }).collect();
    }
    let inner = (1..spans).map(|index| outside([index - 1, index, index + 1].map(at)));
    let handles = [at(0).lerp(at(1), 1.0 / 3.0), at(spans).lerp(at(spans - 1), 1.0 / 3.0)];
    let points = [at(0), handles[0]].into_iter().chain(inner).chain([handles[1], at(spans), at(spans)]);
    points.zip(0..).map(|(at, index)| Control { interval: f64::from((2..spans + 2).contains(&index)), at }).collect()
}
