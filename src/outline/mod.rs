//! Chooses the lines and curves that draw an edge, by one cost, and joins them into a loop.
//!
//! An edge is drawn by its pixels' sides, by an `ellipse`, or by a chain of Béziers. The chain starts from the pieces
//! between corners, and a `search` among nearby structures improves it. Its `dense` runs then become B-splines.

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

use self::ellipse::Ellipse;
pub(crate) use self::ring::Ring;
use self::search::{Effort, Search};
use crate::Method;
use crate::corner::Splitter;
use crate::cost::{Cost, Loss};
use crate::edge::Edge;
use crate::fit::bezier::chain::Solver;
use crate::fit::kernel::{Problem, Room};
use crate::fit::node::{Node, assign_samples, straighten};

/// Solver steps for a whole ring before the search, and after a thorough one. More gain under a percent.
const FIRST_STEPS: usize = 3;
const LAST_STEPS: usize = 2;
/// In penalties of a line, for each segment. A quick search takes no further step after one that gains less.
const SETTLED: f64 = 0.2;
/// An ellipse has five unknowns however many cubics draw it, so it pays only this share of their penalty.
const ELLIPSE_DISCOUNT: f64 = 0.5;
/// The error, in roots of the penalty of a line, that drawing an ellipse with fewer cubics may add.
const ELLIPSE_ERROR: f64 = 0.05;
/// A loop on rough stairs with at most so many segments, and at least this stroke width in pixels, may be a bowl.
const BOWL_SEGMENTS: usize = 4;
const NARROWEST_BOWL: f64 = 3.0;
/// The cosine of the sharpest corner that may be a bowl's.
const LONE_CORNER_TURN: f64 = -0.2;

/// A closed chain that is fitted to an edge, and not yet checked against it.
#[derive(Clone, Copy)]
pub(crate) struct Curves<'a>(&'a Ring);

impl Curves<'_> {
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        self.0.nodes()
    }
}

/// Fits one edge at a time, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct Fitter {
    splitter: Splitter,
    solver: Solver,
    chain: Ring,
    ellipse: Ring,
}

impl Fitter {
    pub fn fit(&mut self, edge: &Edge, cost: &Cost, method: Method) -> Curves<'_> {
        if let Some(corners) = edge.square_corners() {
            self.chain.set(corners.map(|(at, first)| Node::exact(at, first)));
            return Curves(&self.chain);
        }
        let problem = Problem { samples: &edge.samples, room: &Room::new(cost.tolerance), loss: &cost.loss };
        let is_ellipse = match self.fit_ellipse(edge, &problem, cost) {
            Some((_, true)) => true,
            rival => {
                let chain = self.fit_chain(edge, &problem, cost);
                rival.is_some_and(|(ellipse, _)| ellipse < chain)
            }
        };
        let ring = if is_ellipse { &mut self.ellipse } else { &mut self.chain };
        match method {
            Method::Auto if !is_ellipse => dense::fit_dense_runs(ring, &problem, cost),
            Method::Auto | Method::Bezier => {}
            Method::BSpline => dense::fit_all_curves(ring, &problem, cost),
            Method::Area => methods::refit(ring, &edge.samples, cost, crate::fit::run::area),
            Method::Interpolate => methods::refit(ring, &edge.samples, cost, crate::fit::run::interpolate),
            Method::Nurbs => methods::refit(ring, &edge.samples, cost, crate::fit::run::nurbs),
        }
        Curves(ring)
    }

    /// If the edge is near an ellipse, returns its cost, and whether it leaves nothing for a chain to explain.
    fn fit_ellipse(&mut self, edge: &Edge, problem: &Problem, cost: &Cost) -> Option<(f64, bool)> {
        let (ellipse, line) = (Ellipse::of(edge, cost.tolerance)?, cost.penalties.line);
        self.ellipse.set(ellipse.nodes(&edge.samples, ellipse.pieces(ELLIPSE_ERROR * line.sqrt()))?);
        // An ellipse from moments has the area of the ink as it was scanned, so no blur is to be undone.
        let unblurred = Loss { blur: 0.0, uneven_handles: 0.0, ..cost.loss };
        let loss = self.ellipse.measure(&mut self.solver, &Problem { loss: &unblurred, ..*problem });
        let is_enough = loss <= cost.noise_floor * edge.samples.len() as f64 + line
            || edge.model.has_only_stairs() && ellipse.passes_intervals(edge);
        Some((loss + ELLIPSE_DISCOUNT * self.ellipse.penalty(&cost.penalties), is_enough))
    }

    /// Returns the chain's cost.
    fn fit_chain(&mut self, edge: &Edge, problem: &Problem, cost: &Cost) -> f64 {
        let (solver, ring) = (&mut self.solver, &mut self.chain);
        first_guess::fill(ring, self.splitter.split(edge, &cost.first_split), edge);
        ring.along(|nodes| {
            straighten(nodes);
            assign_samples(&edge.samples, nodes);
        });
        let standing = improve(ring, solver, problem, cost);
        let may_be_bowl =
            ring.len() <= BOWL_SEGMENTS && edge.stroke_width >= NARROWEST_BOWL && edge.model.roughness > 0.0;
        let bonus = f64::from(edge.model.roughness) * cost.penalties.cubic;
        if may_be_bowl { smooth_lone_corner(ring, solver, problem, cost, [standing, bonus]) } else { standing }
    }
}

/// The split has to start somewhere, and tends to leave a corner there. The bowl of a letter seldom has just one, so it
/// is drawn smooth unless that costs a `bonus` more than the `standing` cost. Returns the lower cost.
fn smooth_lone_corner(
    ring: &mut Ring,
    solver: &mut Solver,
    problem: &Problem,
    cost: &Cost,
    [standing, bonus]: [f64; 2],
) -> f64 {
    let is_free = |node: Node| !node.corner || !node.pinned && node.arriving.dot(node.leaving) > LONE_CORNER_TURN;
    if ring.nodes().filter(|node| node.corner).count() != 1 || !ring.nodes().all(is_free) {
        return standing;
    }
    let before: Vec<Node> = ring.nodes().collect();
    ring.advance(before.iter().position(|node| node.corner).unwrap_or(0));
    let at = ring.open(1, 2);
    edits::smooth(&mut ring.window, at + 1);
    straighten(&mut ring.window);
    ring.commit(&[]);
    let smooth = improve(ring, solver, problem, cost) - bonus;
    if smooth > standing {
        ring.set(before);
        ring.measure(solver, problem);
    }
    smooth.min(standing)
}

/// Fits a ring and searches its structure. Returns its cost.
fn improve(ring: &mut Ring, solver: &mut Solver, problem: &Problem, cost: &Cost) -> f64 {
    let effort = Effort::of(cost);
    let refine = |ring: &mut Ring, solver: &mut Solver, steps: usize| {
        let settled = SETTLED * cost.penalties.line * ring.len() as f64;
        for _ in 0..steps {
            let [before, predicted] = ring.along(|nodes| solver.step(problem, nodes));
            if before - predicted < settled && !effort.is_thorough {
                break;
            }
        }
        ring.measure(solver, problem);
    };
    refine(ring, solver, FIRST_STEPS);
    Search { ring, solver, problem, cost, effort }.run();
    if effort.is_thorough {
        refine(ring, solver, LAST_STEPS);
    }
    ring.losses().sum::<f64>() + ring.penalty(&cost.penalties)
}
