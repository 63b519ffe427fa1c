//! Fits smooth runs again by a method other than the iterative Bézier, whose nodes give it its ends and tangents.

use kurbo::{CubicBez, Point, Vec2};

use super::edits;
use super::model::Model;
use super::ring::Ring;
use crate::Method;
use crate::fit::chain::{Node, Samples, Solver, unit_or};
use crate::fit::run::{self, Run};

/// A run is dense if it has this many samples and cubics, and this many samples for each node. On shorter runs the
/// Béziers are already as good, and on more crowded ones the spline cannot follow.
const DENSE_SAMPLES: usize = 200;
const DENSE_CUBICS: usize = 3;
const DENSE_SAMPLES_A_CUBIC: usize = 20;
/// Spans of a B-spline for each Bézier: a knot has two unknowns, where a node has five. A dense run needs fewer, as its
/// spans are refined afterwards.
const FORCED_KNOTS: f64 = 2.0;
const DENSE_KNOTS: f64 = 1.2;
/// In tolerances. The error that a method aims for, leaving room for the noise that the targets lack.
const AIM: f64 = 0.8;
/// Likewise for a dense run, where refinement will close a larger gap without more knots.
const DENSE_AIM: f64 = 3.0;
/// A method also aims to stay within this many of the page's wiggles, so that it is as true as the page allows.
const WIGGLES_ALLOWED: f64 = 2.2;
/// The spline of a dense run is fitted to the means of this many samples, as refinement sees them all.
const DENSE_STRIDE: usize = 4;
/// Steps of joint refinement for a dense run's spans.
const DENSE_STEPS: usize = 5;
/// The price of such a span, in cubics. At this the splines that are kept lower the error on average.
const KNOT_PRICE: f64 = 0.65;

/// Refits the curved parts of a ring's runs by `method`, or under `Auto` the dense ones as B-splines.
/// Returns the number of runs that changed. Each node's loss must be up to date.
pub(super) fn refit(ring: &mut Ring, solver: &mut Solver, samples: &Samples, model: &Model, method: Method) -> u32 {
    if method == Method::Bezier || (method == Method::Auto && samples.len() < DENSE_SAMPLES) {
        return 0;
    }
    let starts_curve = |before: &Node, node: &Node| node.corner || node.pinned || node.straight || before.straight;
    let count = ring.len() as isize;
    let start = (0..count).find(|&at| ring.node(at).corner);
    let start = start.or_else(|| (0..count).find(|&at| starts_curve(ring.node(at - 1), ring.node(at)))).unwrap_or(0);
    let old: Vec<Node> = (0..=count).map(|at| *ring.node(start + at)).collect();
    ring.nodes.clear();

    let (mut from, mut runs, mut is_counted) = (0, 0, false);
    for to in (1..old.len()).filter(|&to| to + 1 == old.len() || starts_curve(&old[to - 1], &old[to])) {
        let curve = &old[std::mem::replace(&mut from, to)..=to];
        is_counted &= !curve[0].corner;
        let new = if curve[0].straight { None } else { refitted(curve, solver, samples, model, method) };
        if new.is_some() && !std::mem::replace(&mut is_counted, true) {
            runs += 1;
        }
        let nodes = new.as_deref().unwrap_or(curve);
        ring.nodes.extend(&nodes[..nodes.len() - 1]);
    }
    runs
}

fn refitted(
    curve: &[Node],
    solver: &mut Solver,
    samples: &Samples,
    model: &Model,
    method: Method,
) -> Option<Vec<Node>> {
    let (start, end) = (curve[0], curve[curve.len() - 1]);
    let count: usize = curve.windows(2).map(|pair| samples.between(pair[0].first, pair[1].first)).sum();
    let cubics = curve.len() - 1;
    if method == Method::Auto
        && (count < DENSE_SAMPLES || cubics < DENSE_CUBICS || count < DENSE_SAMPLES_A_CUBIC * curve.len())
    {
        return None;
    }
    let points: Vec<Point> = (0..count).map(|offset| samples.target(samples.after(start.first, offset))).collect();
    let run = Run {
        samples: &points,
        start: start.at,
        end: end.at,
        start_tangent: start.leaving,
        end_tangent: end.arriving,
        tolerance: (WIGGLES_ALLOWED * model.prices.wiggle).min(AIM * model.tolerance),
    };
    let cubics = match method {
        Method::Area => run::area(&run),
        Method::Interpolate => run::interpolate(&run),
        Method::Nurbs => run::nurbs(&run),
        Method::Bezier | Method::BSpline => {
            let knots = knots(curve, samples, FORCED_KNOTS);
            run::bspline(&Run { tolerance: AIM * model.tolerance, ..run }, &knots.collect::<Vec<_>>())
        }
        Method::Auto => {
            let mean =
                |few: &[Point]| (few.iter().map(|point| point.to_vec2()).sum::<Vec2>() / few.len() as f64).to_point();
            let means: Vec<Point> = points.chunks(DENSE_STRIDE).map(mean).collect();
            let knots = knots(curve, samples, DENSE_KNOTS).map(|offset| offset / DENSE_STRIDE);
            run::bspline(
                &Run { samples: &means, tolerance: DENSE_AIM * model.tolerance, ..run },
                &knots.collect::<Vec<_>>(),
            )
        }
    };
    let mut nodes = as_nodes(&cubics, [start, end], &points, samples)?;
    if method != Method::Auto {
        return Some(nodes);
    }
    for _ in 0..DENSE_STEPS {
        solver.step(samples, &model.loss, &mut nodes);
    }
    let bezier: f64 = curve.windows(2).map(|pair| pair[0].loss + model.prices.cubic).sum();
    let spline =
        solver.measure(samples, &model.loss, &mut nodes) + KNOT_PRICE * model.prices.cubic * cubics.len() as f64;
    (spline < bezier).then_some(nodes)
}

/// The offsets of the samples at which a spline has its knots: spread as the curve's nodes are, `density` for each.
fn knots(curve: &[Node], samples: &Samples, density: f64) -> impl Iterator<Item = usize> {
    let cubics = curve.len() - 1;
    let spans = (cubics as f64 * density).round() as usize;
    (1..spans).map(move |span| {
        let (index, rest) = (span * cubics / spans, span * cubics % spans);
        let [before, own] =
            [[0, index], [index, index + 1]].map(|[from, to]| samples.between(curve[from].first, curve[to].first));
        before + own * rest / spans
    })
}

/// The nodes of a chain of cubics, each with its share of the run's `points`. None if there are too few for that.
fn as_nodes(cubics: &[CubicBez], [start, end]: [Node; 2], points: &[Point], samples: &Samples) -> Option<Vec<Node>> {
    if cubics.len() > points.len() || cubics.len() == 1 && start.first == end.first {
        return None;
    }
    let mut nodes = Vec::with_capacity(cubics.len() + 1);
    for cubic in cubics {
        let mut node = nodes.last().map_or(start, |before: &Node| {
            let mut node = Node { at: cubic.p0, ..Node::default() };
            node.set_tangent(unit_or(cubic.p1 - cubic.p0, before.leaving));
            node
        });
        node.handles =
            [cubic.p1 - cubic.p0, cubic.p3 - cubic.p2].map(|handle| handle.length().max(edits::SHORTEST_HANDLE));
        nodes.push(node);
    }
    nodes.push(end);

    // Walk as far along the samples as each cubic is long, then look around for the nearest.
    let mut offset = 0;
    for index in 1..cubics.len() {
        let (length, latest) = (edits::length(&nodes[index - 1], &nodes[index]), points.len() - (cubics.len() - index));
        let earliest = (offset + 1 + (0.6 * length) as usize).saturating_sub(2).clamp(offset + 1, latest);
        let distance = |at: &usize| points[at - 1].midpoint(points[*at]).distance_squared(nodes[index].at);
        let candidates = earliest..=latest.min(offset + 3 + (1.8 * length) as usize);
        offset = candidates.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        nodes[index].first = samples.after(start.first, offset);
    }
    Solver::share_out(samples, &mut nodes);
    Some(nodes)
}
