//! Draws long smooth runs as B-splines, with as many spans as pay.

use inkcurve_fit::bspline::Spline;

use super::nodes::{Outline, chain_penalty};
use crate::fitting::cost::Cost;
use crate::fitting::solver::kernel::Problem;
use crate::fitting::solver::node::{Kind, Node};
use crate::fitting::solver::spline::Guide;

/// A run is dense if it has this many cubics, and this many samples for each segment. On shorter runs the Béziers are
/// as good, and on more crowded ones a spline cannot follow.
const DENSE_CUBICS: usize = 6;
const DENSE_SAMPLES: usize = 40;
/// It needs this many more where stairs make the error, as they hide what a spline would gain.
const MORE_ON_STAIRS: f64 = 20.0;
/// The largest share of its segments that have under a quarter as many. More are small details, which a spline would
/// lose.
const SHORT_SHARE: f64 = 0.15;
/// The cosine of a turn. A corner that turns by less may be noise, so a spline is tried across it.
const SLIGHT_TURN: f64 = 0.9;
/// Radians for each segment, where stairs make the error. A run that turns by less is a wavering rule, not a curve.
const LEAST_TURN: f64 = 0.3;
/// Pixels. Even on exact samples, a span has to save an error of this size along a whole Bézier.
const INVISIBLE_ERROR: f64 = 0.022;
/// The spans that are tried first, for each segment of the Béziers.
const FIRST_SPANS: f64 = 1.25;
/// The number of spans then changes by one part in this many at a time.
const FINENESS: usize = 12;
/// In penalties of a span. A first spline that costs this much more for each span than the Béziers will not win: on
/// an open run, and on a whole loop, whose first knots may have far to go.
const FAR_BEHIND: [f64; 2] = [0.5, 2.0];
/// In penalties of a span. A smaller gain for each span is not worth another iteration.
const NEGLIGIBLE: f64 = 0.01;

/// Replaces each dense run with a spline if that costs less; failing that, each dense stretch between lines and
/// corners. The outline's losses must be up to date.
pub(super) fn fit_dense_runs(outline: &mut Outline) {
    let (problem, cost) = (&outline.problem(), outline.cost);
    if problem.samples.len() < DENSE_CUBICS * DENSE_SAMPLES || outline.len() < DENSE_CUBICS {
        return;
    }
    let least = DENSE_SAMPLES + (cost.coarseness * MORE_ON_STAIRS) as usize;
    let if_cheaper = |run: &[Node], is_closed: bool| {
        let segments = &run[..run.len() - 1];
        let count = |kind: fn(&Node) -> bool| {
            let segments = run.windows(2).filter(|pair| kind(&pair[0]));
            segments.map(|pair| pair[0].count(&pair[1], problem.samples)).sum::<usize>()
        };
        let is_short = |pair: &&[Node]| pair[0].count(&pair[1], problem.samples) < DENSE_SAMPLES / 4;
        let is_dense = segments.iter().filter(|node| node.kind == Kind::Cubic).count() >= DENSE_CUBICS
            && SHORT_SHARE * segments.len() as f64 >= run.windows(2).filter(is_short).count() as f64
            && count(|node| !node.is_line()) >= count(Node::is_line).max(least * segments.len());
        let turn = || run.windows(2).map(|pair| (pair[0].leaving - pair[1].arriving).length()).sum::<f64>();
        let loss = || segments.iter().map(|node| f64::from(node.loss)).sum();
        (is_dense && turn() >= LEAST_TURN * cost.coarseness * segments.len() as f64)
            .then(|| cheapest(problem, run, is_closed, cost, Some(loss())))?
    };
    let starts_run = |_: &Node, node: &Node| node.pinned || node.arriving.dot(node.leaving) < SLIGHT_TURN;
    outline.refit(starts_run, if_cheaper);
    // A stretch that is a whole run has been tried.
    let is_whole_run = |run: &[Node], is_closed: bool| {
        is_closed || [run[0], run[run.len() - 1]].iter().all(|end| starts_run(end, end))
    };
    outline.refit(starts_curve_or_line, |run, is_closed| {
        (!is_whole_run(run, is_closed)).then(|| if_cheaper(run, is_closed))?
    });
}

/// Replaces every stretch of cubics with a spline.
pub(super) fn fit_all_curves(outline: &mut Outline) {
    let (problem, cost) = (&outline.problem(), outline.cost);
    outline.refit(starts_curve_or_line, |run, is_closed| {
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

    let guide = Guide::along(*problem, run, is_closed);
    let total = |spline: &Spline| spline.loss + penalty * spline.spans.len() as f64;
    let fit = |spans: usize, limit: f64| {
        guide.spline(spans, NEGLIGIBLE * penalty * spans as f64, limit - penalty * spans as f64)
    };
    let first = ((FIRST_SPANS * segments as f64).round() as usize).max(fewest);
    let far_behind = FAR_BEHIND[usize::from(is_closed)] * penalty * first as f64;
    let attempt = |spans: usize| fit(spans, limit - rival.unwrap_or(0.0) + guide.loss + far_behind);
    // A forced method has no rival to fall back on.
    let mut best = (first..=first + if rival.is_none() { 2 } else { 0 }).find_map(attempt)?;
    let first = best.spans.len();
    for way in [1, -1] {
        if best.spans.len() != first {
            break;
        }
        while let Some(spans) = best.spans.len().checked_add_signed(way * best.spans.len().div_ceil(FINENESS) as isize)
            && spans >= fewest
            && let Some(rival) = fit(spans, total(&best)).filter(|rival| total(rival) < total(&best))
        {
            best = rival;
        }
    }
    let nodes = guide.nodes(&best);
    let loss: f64 = nodes[..best.spans.len()].iter().map(|node| f64::from(node.loss)).sum();
    (loss + penalty * (best.spans.len() as f64) < limit).then_some(nodes)
}
