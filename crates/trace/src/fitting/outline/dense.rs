//! Draws long smooth runs as B-splines, with as many spans as pay.

use super::ring::{Ring, chain_penalty};
use crate::fitting::cost::Cost;
use crate::fitting::solver::kernel::Problem;
use crate::fitting::solver::node::{Kind, Node};
use crate::fitting::solver::spline::RunSpline;

/// A run is dense if it has this many cubics, and this many samples for each segment. On shorter runs the Béziers are
/// as good, and on more crowded ones a spline cannot follow.
const DENSE_CUBICS: usize = 6;
const DENSE_SAMPLES: usize = 40;
/// The largest share of its segments that have under a quarter as many. More are small details, which a spline would lose.
const SHORT_SHARE: f64 = 0.15;
/// The cosine of a turn. A corner that turns by less may be noise, so a spline is tried across it.
const SLIGHT_TURN: f64 = 0.9;
/// Radians for each segment, where stairs make the error. A run that turns by less is a wavering rule, not a curve.
const LEAST_TURN: f64 = 0.3;
/// Pixels. Even on exact samples, a span has to save an error of this size along a whole Bézier.
const INVISIBLE_ERROR: f64 = 0.021;
/// The spans that are tried first, for each segment of the Béziers: on exact samples, and where stairs make most of
/// the error. The search ends near its start, and on stairs further spans follow only the steps.
const FIRST_SPANS: [f64; 2] = [1.3, 1.2];
/// The number of spans then changes by one part in this many at a time.
const FINENESS: usize = 12;
/// In penalties of a span. A first spline that costs this much more for each span than the Béziers will not win: on
/// an open run, and on a whole loop, whose first knots may have far to go.
const FAR_BEHIND: [f64; 2] = [0.5, 2.0];
/// In penalties of a span. A smaller gain for each span is not worth another iteration: on a short run, which only
/// a forced method fits, and on a long one.
const NEGLIGIBLE: [f64; 2] = [0.1, 0.005];

/// Replaces each dense run with a spline if that costs less; failing that, each dense stretch between lines and corners.
/// The ring's losses must be up to date.
pub(super) fn fit_dense_runs(ring: &mut Ring) {
    let (problem, cost) = (&ring.problem(), ring.cost);
    if problem.samples.len() < DENSE_CUBICS * DENSE_SAMPLES || ring.len() < DENSE_CUBICS {
        return;
    }
    let if_cheaper = |run: &[Node], is_closed: bool| {
        let segments = &run[..run.len() - 1];
        let count = |kind: fn(&Node) -> bool| {
            let segments = run.windows(2).filter(|pair| kind(&pair[0]));
            segments.map(|pair| pair[0].count(&pair[1], problem.samples)).sum::<usize>()
        };
        let is_short = |pair: &&[Node]| pair[0].count(&pair[1], problem.samples) < DENSE_SAMPLES / 4;
        let is_dense = segments.iter().filter(|node| node.kind == Kind::Cubic).count() >= DENSE_CUBICS
            && SHORT_SHARE * segments.len() as f64 >= run.windows(2).filter(is_short).count() as f64
            && count(|node| !node.is_line()) >= count(Node::is_line).max(DENSE_SAMPLES * segments.len());
        let turn = || run.windows(2).map(|pair| (pair[0].leaving - pair[1].arriving).length()).sum::<f64>();
        let loss = || segments.iter().map(|node| f64::from(node.loss)).sum();
        (is_dense && turn() >= LEAST_TURN * cost.coarseness * segments.len() as f64)
            .then(|| cheapest(problem, run, is_closed, cost, Some(loss())))?
    };
    let starts_run = |_: &Node, node: &Node| node.pinned || node.arriving.dot(node.leaving) < SLIGHT_TURN;
    ring.refit(starts_run, if_cheaper);
    // A stretch that is a whole run has been tried.
    let is_whole_run = |run: &[Node], is_closed: bool| {
        is_closed || [run[0], run[run.len() - 1]].iter().all(|end| starts_run(end, end))
    };
    ring.refit(starts_curve_or_line, |run, is_closed| {
        (!is_whole_run(run, is_closed)).then(|| if_cheaper(run, is_closed))?
    });
}

/// Replaces every stretch of cubics with a spline.
pub(super) fn fit_all_curves(ring: &mut Ring) {
    let (problem, cost) = (&ring.problem(), ring.cost);
    ring.refit(starts_curve_or_line, |run, is_closed| {
        (run.len() > 2).then(|| cheapest(problem, run, is_closed, cost, None)).flatten()
    });
}

pub(super) fn starts_curve_or_line(before: &Node, node: &Node) -> bool {
    node.corner || node.pinned || node.is_line() || before.is_line()
}

/// The nodes of the spline of least cost, unless the run's Béziers have a `rival` loss and cost less.
fn cheapest(problem: &Problem, run: &[Node], is_closed: bool, cost: &Cost, rival: Option<f64>) -> Option<Vec<Node>> {
    let (segments, fewest) = (run.len() - 1, if is_closed { 4 } else { 1 });
    let samples: usize = run.windows(2).map(|pair| pair[0].count(&pair[1], problem.samples)).sum();
    let usual = cost.penalties.span();
    let penalty = usual.max(INVISIBLE_ERROR * INVISIBLE_ERROR * samples as f64 / segments as f64);
    let limit = rival.map_or(f64::INFINITY, |loss| loss + chain_penalty(&cost.penalties, run) * penalty / usual);

    let is_long = segments >= DENSE_CUBICS && samples >= DENSE_CUBICS * DENSE_SAMPLES;
    let total = |spline: &RunSpline| spline.loss() + penalty * spline.spans() as f64;
    let fit = |chain: &[Node], spans: usize, limit: f64| {
        let spline = RunSpline::along(problem, chain, is_closed, spans)?;
        spline.fitted(
            problem,
            NEGLIGIBLE[usize::from(is_long)] * penalty * spans as f64,
            limit - penalty * spans as f64,
        )
    };
    let per_segment = FIRST_SPANS[usize::from(cost.coarseness > 0.5)];
    let first = ((per_segment * segments as f64).round() as usize).max(fewest);
    let mut best = fit(run, first, limit + FAR_BEHIND[usize::from(is_closed)] * penalty * first as f64)?;
    for way in [1, -1] {
        // A short run only gains spans, and only if they have a loss beyond the noise's to save.
        let may_pay = way > 0 && best.loss() - cost.noise_floor * samples as f64 > 2.0 * penalty;
        if best.spans() != first || !(may_pay || is_long) {
            break;
        }
        while let Some(spans) = best.spans().checked_add_signed(way * best.spans().div_ceil(FINENESS) as isize)
            && spans >= fewest
            && let Some(rival) = fit(&best.nodes, spans, total(&best))
            && total(&rival) < total(&best)
        {
            best = rival;
        }
    }
    (total(&best) < limit).then_some(best.nodes)
}
