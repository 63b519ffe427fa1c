//! Chooses the lines and curves that draw an edge, by one cost, and joins them into a loop.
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
mod ring;
mod search;
#[cfg(test)]
mod tests;
pub(crate) mod window;

use inkcurve_core::Method;

use self::ellipse::Ellipse;
pub(crate) use self::ring::{Conic, Ring};
use self::search::Effort;
use super::corner::Splitter;
use super::cost::{Cost, Loss};
use super::solver::node::{Node, assign_samples, straighten};
use super::solver::{chain, run};
use crate::edges::sampling::Edge;

/// Solver steps for a whole ring before the search, and after a thorough one. More gain under a percent.
const FIRST_STEPS: usize = 3;
const LAST_STEPS: usize = 2;
/// In penalties of a line, for each segment. A quick search takes no further step after one that gains less.
const SETTLED: f64 = 0.2;
/// In cubics, the penalty of a circle or a speck, and that of an ellipse. It does not grow with the cubics that draw it.
const ELLIPSE_PENALTIES: [f64; 2] = [1.0, 2.0];
/// A loop on rough stairs with at most so many segments, and at least this stroke width in pixels, may be a bowl.
const BOWL_SEGMENTS: usize = 4;
const NARROWEST_BOWL: f64 = 3.0;
/// The cosine of the sharpest corner that may be a bowl's.
const LONE_CORNER_TURN: f64 = -0.2;

/// A ring for each edge, fitted but not yet checked. The edges are worked on together, but none affects another.
pub(crate) fn fit<'a>(edges: &'a [Edge], costs: &'a [Cost], method: Method) -> Vec<Ring<'a>> {
    let squares =
        |edge: &Edge| edge.square_corners().into_iter().flatten().map(|(at, first)| Node::exact(at, first)).collect();
    let mut rings: Vec<Ring> =
        edges.iter().zip(costs).map(|(edge, cost)| Ring::new(edge, cost, squares(edge))).collect();
    let mut curved: Vec<&mut Ring> = rings.iter_mut().filter(|ring| ring.nodes.is_empty()).collect();
    let ellipses = ellipses(&curved);
    let needs_chain = |ellipse: &Option<Candidate>| ellipse.as_ref().is_none_or(|ellipse| !ellipse.is_enough);
    let chains = curved.iter_mut().zip(&ellipses).filter(|(_, ellipse)| needs_chain(ellipse));
    fit_chains(&mut chains.map(|(ring, _)| &mut **ring).collect::<Vec<_>>());

    let mut chains = Vec::new();
    for (ring, ellipse) in curved.into_iter().zip(ellipses) {
        let ellipse = ellipse.filter(|ellipse| ellipse.is_enough || ellipse.cost < ring.loss() + ring.penalty());
        let is_ellipse = ellipse.is_some();
        if let Some(Candidate { nodes, conic, .. }) = ellipse {
            // The other methods draw it again.
            (ring.nodes, ring.conics) =
                (nodes, Vec::from_iter(matches!(method, Method::Auto | Method::Bezier).then_some(conic)));
        }
        match method {
            Method::Auto if !is_ellipse => {
                dense::fit_dense_runs(ring);
                chains.push(ring);
            }
            Method::BSpline => dense::fit_all_curves(ring),
            Method::Area => methods::refit(ring, run::area),
            Method::Interpolate => methods::refit(ring, run::interpolate),
            Method::Nurbs => methods::refit(ring, run::nurbs),
            // Béziers are what the search has fitted.
            _ => {}
        }
    }
    arcs::fit(&mut chains);
    let open = rings.iter_mut().filter(|ring| ring.edge.ends.is_some());
    open.flat_map(|ring| &mut ring.nodes).for_each(|node| node.is_loose = false);
    rings
}

/// An ellipse that may draw an edge.
struct Candidate {
    nodes: Vec<Node>,
    conic: Conic,
    cost: f64,
    /// It leaves nothing for a chain to explain.
    is_enough: bool,
}

/// For each ring whose edge is near an ellipse, that ellipse.
fn ellipses(rings: &[&mut Ring]) -> Vec<Option<Candidate>> {
    let near = |(index, ring): (usize, &&mut Ring)| {
        let (ellipse, cost) = (Ellipse::of(ring.edge, ring.cost)?, *ring.cost);
        // An ellipse from moments has the area of the ink as it was scanned, so no blur is to be undone.
        Some((index, ellipse, Cost { loss: Loss { blur: 0.0, uneven_handles: 0.0, ..cost.loss }, ..cost }))
    };
    let near: Vec<(usize, Ellipse, Cost)> = rings.iter().enumerate().filter_map(near).collect();
    let mut drawn = Vec::new();
    for (index, ellipse, cost) in &near {
        let (edge, pieces) = (rings[*index].edge, ellipse.pieces(cost.conic_error()));
        drawn.extend(
            ellipse.nodes(&edge.samples, pieces).map(|nodes| (*index, ellipse, Ring::new(edge, cost, nodes.collect()))),
        );
    }
    window::sweep(&mut drawn.iter_mut().map(|(.., ring)| ring).collect::<Vec<_>>(), chain::measure);

    let mut candidates: Vec<Option<Candidate>> = rings.iter().map(|_| None).collect();
    for (index, ellipse, ring) in drawn {
        let (edge, loss) = (ring.edge, ring.loss());
        let is_enough = loss <= ring.cost.noise_floor * edge.samples.len() as f64 + ring.cost.penalties.line
            || edge.model.has_only_stairs() && ellipse.passes_intervals(edge);
        let cost =
            loss + ring.cost.penalties.cubic * ELLIPSE_PENALTIES[usize::from(!ellipse.is_circle() && ring.len() > 2)];
        candidates[index] = Some(Candidate { cost, is_enough, nodes: ring.nodes, conic: ellipse.conic() });
    }
    candidates
}

/// Gives each ring a chain of Béziers, with its losses.
fn fit_chains(rings: &mut [&mut Ring]) {
    let mut splitter = Splitter::default();
    for ring in rings.iter_mut() {
        let edge = ring.edge;
        ring.nodes = first_guess::nodes(splitter.split(edge, &ring.cost.first_split), edge);
        ring.along(|nodes| {
            straighten(nodes);
            assign_samples(&edge.samples, nodes);
        });
    }
    drop(splitter);
    improve(rings);

    // The split has to start somewhere, and tends to leave a corner there. The bowl of a letter seldom has just one,
    // so it is drawn smooth unless that costs much more.
    let mut bowls: Vec<(Ring, &mut Ring)> =
        rings.iter_mut().filter_map(|ring| Some((as_bowl(ring)?, &mut **ring))).collect();
    improve(&mut bowls.iter_mut().map(|(bowl, _)| bowl).collect::<Vec<_>>());
    for (bowl, ring) in bowls {
        let bonus = f64::from(ring.edge.model.roughness) * ring.cost.penalties.cubic;
        if bowl.loss() + bowl.penalty() - bonus <= ring.loss() + ring.penalty() {
            *ring = bowl;
        }
    }
}

/// A small, rough ring with its one corner made smooth.
fn as_bowl<'a>(ring: &Ring<'a>) -> Option<Ring<'a>> {
    if ring.len() > BOWL_SEGMENTS || ring.edge.stroke_width < NARROWEST_BOWL || ring.edge.model.roughness == 0.0 {
        return None;
    }
    let mut corners = ring.nodes.iter().enumerate().filter(|(_, node)| node.corner);
    let (at, node) = corners.next().filter(|_| corners.next().is_none())?;
    (!node.pinned && node.arriving.dot(node.leaving) > LONE_CORNER_TURN).then(|| {
        let mut bowl = ring.clone();
        bowl.nodes.rotate_left(ring.wrapped(at as isize - 1));
        bowl.along(|nodes| {
            edits::smooth(nodes, 1);
            straighten(nodes);
        });
        bowl
    })
}

/// Fits rings and searches their structure.
fn improve(rings: &mut [&mut Ring]) {
    refine(rings, FIRST_STEPS);
    search::run(rings);
    let thorough = rings.iter_mut().filter(|ring| Effort::of(ring.cost).is_thorough);
    refine(&mut thorough.map(|ring| &mut **ring).collect::<Vec<_>>(), LAST_STEPS);
}

/// Takes some solver steps on whole rings, and measures them.
fn refine(rings: &mut [&mut Ring], steps: usize) {
    let mut moving: Vec<&mut Ring> = rings.iter_mut().map(|ring| &mut **ring).collect();
    for _ in 0..steps {
        let mut gains = window::sweep(&mut moving, chain::fit).into_iter();
        moving.retain(|ring| {
            let settled = SETTLED * ring.cost.penalties.line * ring.len() as f64;
            gains.next().is_some_and(|gain| gain >= settled) || Effort::of(ring.cost).is_thorough
        });
    }
    window::sweep(rings, chain::measure);
}
