//! Chooses the lines and curves that draw an edge, by one cost.
//!
//! An edge is drawn by its pixels' sides, by an `ellipse`, or by a chain of Béziers. The chain starts from the pieces
//! between corners, and a `search` among nearby structures improves it. Its `dense` runs then become B-splines,
//! and those that were drawn with ruler and compasses become lines and `arcs`.

pub(crate) mod arcs;
mod dense;
pub(crate) mod edits;
mod ellipse;
mod first_guess;
mod methods;
mod moves;
mod nodes;
mod search;
#[cfg(test)]
mod tests;
pub(crate) mod window;

use inkcurve_core::Method;

use self::ellipse::Ellipse;
pub(crate) use self::nodes::{Conic, Form, Outline};
use super::corner::Splitter;
use super::cost::{Cost, Loss};
use super::solver::node::{Node, assign_samples, straighten};
use super::solver::{chain, run};
use crate::edges::sampling::Edge;

/// The most solver steps for a whole outline before the search.
const FIRST_STEPS: f64 = 4.0;
/// And after it, in a patient fit and in a hasty one.
const LAST_STEPS: [f64; 2] = [2.0, 0.0];
/// In penalties of a line for each segment, likewise. A step that gains less is the last.
const SETTLED: [f64; 2] = [0.0, 0.2];
/// In cubics, the penalty of a circle or a speck, and that of an ellipse. It does not grow with the cubics that draw
/// it.
const ELLIPSE_PENALTIES: [f64; 2] = [1.0, 2.0];

/// An outline for each edge, fitted but not yet checked. The edges are worked on together, but none affects another.
pub(crate) fn fit<'a>(edges: &'a [Edge], costs: &'a [Cost], method: Method) -> Vec<Outline<'a>> {
    let squares =
        |edge: &Edge| edge.square_corners().into_iter().flatten().map(|(at, first)| Node::exact(at, first)).collect();
    let mut outlines: Vec<Outline> =
        edges.iter().zip(costs).map(|(edge, cost)| Outline::new(edge, cost, squares(edge))).collect();
    let mut curved: Vec<&mut Outline> = outlines.iter_mut().filter(|outline| outline.nodes.is_empty()).collect();
    let ellipses = ellipses(&curved);
    let needs_chain = |ellipse: &Option<Candidate>| ellipse.as_ref().is_none_or(|ellipse| !ellipse.is_enough);
    let chains = curved.iter_mut().zip(&ellipses).filter(|(_, ellipse)| needs_chain(ellipse));
    fit_chains(&mut chains.map(|(outline, _)| &mut **outline).collect::<Vec<_>>());

    let mut chains = Vec::new();
    for (outline, ellipse) in curved.into_iter().zip(ellipses) {
        let ellipse = ellipse.filter(|ellipse| ellipse.is_enough || ellipse.cost < outline.loss() + outline.penalty());
        let is_ellipse = ellipse.is_some();
        if let Some(Candidate { nodes, conic, .. }) = ellipse {
            // The other methods draw it again.
            (outline.nodes, outline.conics) =
                (nodes, Vec::from_iter(matches!(method, Method::Auto | Method::Bezier).then_some(conic)));
        }
        match method {
            Method::Auto if !is_ellipse => {
                dense::fit_dense_runs(outline);
                chains.push(outline);
            }
            Method::BSpline => dense::fit_all_curves(outline),
            Method::Area => methods::refit(outline, run::area),
            Method::Interpolate => methods::refit(outline, run::interpolate),
            Method::Nurbs => methods::refit(outline, run::nurbs),
            // Béziers are what the search has fitted.
            _ => {}
        }
    }
    arcs::fit(&mut chains);
    for outline in outlines.iter_mut().filter(|outline| !outline.is_closed()) {
        outline.along(|nodes| nodes.iter_mut().for_each(|node| node.is_loose = false));
    }
    outlines
}

/// An ellipse that may draw an edge.
struct Candidate {
    nodes: Vec<Node>,
    conic: Conic,
    cost: f64,
    /// It leaves nothing for a chain to explain.
    is_enough: bool,
}

/// For each outline whose edge is near an ellipse, that ellipse.
fn ellipses(outlines: &[&mut Outline]) -> Vec<Option<Candidate>> {
    let near = |(index, outline): (usize, &&mut Outline)| {
        let (ellipse, cost) = (Ellipse::of(outline.edge, outline.cost)?, *outline.cost);
        // An ellipse from moments has the area of the ink as it was scanned, so no blur is to be undone.
        Some((index, ellipse, Cost { loss: Loss { blur: 0.0, uneven_handles: 0.0, ..cost.loss }, ..cost }))
    };
    let near: Vec<(usize, Ellipse, Cost)> = outlines.iter().enumerate().filter_map(near).collect();
    let mut drawn = Vec::new();
    for (index, ellipse, cost) in &near {
        let (edge, pieces) = (outlines[*index].edge, ellipse.pieces(cost.conic_error()));
        drawn.extend(
            ellipse
                .nodes(&edge.samples, pieces)
                .map(|nodes| (*index, ellipse, Outline::new(edge, cost, nodes.collect()))),
        );
    }
    window::sweep(&mut drawn.iter_mut().map(|(.., outline)| outline).collect::<Vec<_>>(), 0, chain::measure);

    let mut candidates: Vec<Option<Candidate>> = outlines.iter().map(|_| None).collect();
    for (index, ellipse, outline) in drawn {
        let (edge, loss) = (outline.edge, outline.loss());
        let is_enough = loss <= outline.cost.noise_floor * edge.samples.len() as f64 + outline.cost.penalties.line
            || edge.model.has_only_stairs() && ellipse.passes_intervals(edge);
        let cost = loss
            + outline.cost.penalties.cubic * ELLIPSE_PENALTIES[usize::from(!ellipse.is_circle() && outline.len() > 2)];
        candidates[index] = Some(Candidate { cost, is_enough, nodes: outline.nodes, conic: ellipse.conic() });
    }
    candidates
}

/// Gives each outline a chain of Béziers, with its losses.
fn fit_chains(outlines: &mut [&mut Outline]) {
    let mut splitter = Splitter::default();
    for outline in outlines.iter_mut() {
        let edge = outline.edge;
        outline.set_nodes(first_guess::nodes(splitter.split(edge, &outline.cost.first_split), edge));
        outline.along(|nodes| {
            straighten(nodes);
            assign_samples(&edge.samples, nodes);
        });
    }
    drop(splitter);
    refine(outlines, [FIRST_STEPS; 2]);
    search::run(outlines);
    refine(outlines, LAST_STEPS);
}

/// Takes some solver steps on whole outlines, and measures those that have moved.
fn refine(outlines: &mut [&mut Outline], steps: [f64; 2]) {
    let may_step = |outline: &Outline, step: usize| (step as f64) < outline.cost.by_haste(steps).round();
    let mut moved: Vec<&mut Outline> =
        outlines.iter_mut().map(|outline| &mut **outline).filter(|outline| may_step(outline, 0)).collect();
    let (mut moving, mut step) = (Vec::from_iter(moved.iter_mut().map(|outline| &mut **outline)), 0);
    while !moving.is_empty() {
        let mut gains = window::sweep(&mut moving, step, chain::fit).into_iter();
        step += 1;
        moving.retain(|outline| {
            let settled = outline.cost.by_haste(SETTLED) * outline.cost.penalties.line * outline.len() as f64;
            gains.next().is_some_and(|gain| gain >= settled) && may_step(outline, step)
        });
    }
    window::sweep(&mut moved, 0, chain::measure);
}
