//! The guarantees: each path, as rounded, keeps the bound, and no path meets itself or another.
//!
//! A [`Checker`] measures each segment against the `bound`, and has `repair` mend those that fail. When all paths are
//! there, [`separate`] finds their `contacts`, and has the checker draw them nearer to their samples at those places.

mod area;
mod bound;
mod checked;
mod contacts;
mod repair;
mod rounding;
mod separation;
#[cfg(test)]
mod tests;

pub(crate) use self::checked::Checked;
use self::repair::Repair;
pub(crate) use self::separation::separate;
use crate::Method;
use crate::cost::Cost;
use crate::edge::Edge;
use crate::fit::bezier::chain::Solver;
use crate::fit::kernel::{Problem, Room};
use crate::outline::{Curves, Ring};

/// Rounds of correcting a path's area and checking it again.
const AREA_ROUNDS: usize = 4;
/// Square pixels. A path that encloses less has collapsed or turned inside out.
const LEAST_AREA: f64 = 0.002;

/// Checks one path at a time, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct Checker {
    ring: Ring,
    solver: Solver,
}

impl Checker {
    pub fn check(&mut self, curves: Curves, edge: &Edge, cost: &Cost, method: Method) -> Checked {
        self.ring.set(curves.nodes());
        self.finish(
            edge,
            &Problem { samples: &edge.samples, room: &Room::new(cost.tolerance), loss: &cost.loss },
            method,
        )
    }

    /// Checks and mends the segments that are due, and rounds the ring to a path.
    fn finish(&mut self, edge: &Edge, problem: &Problem, method: Method) -> Checked {
        let mut distance = self.repair(edge, problem).run();
        if method == Method::Area {
            for _ in 0..AREA_ROUNDS {
                if !area::keep(&mut self.ring, edge) {
                    break;
                }
                distance = distance.max(self.repair(edge, problem).run());
            }
        }
        if area::of(&self.ring, edge) * if edge.is_hole { -1.0 } else { 1.0 } < LEAST_AREA {
            self.ring.set(repair::polygon(&edge.samples));
        }
        Checked::new(&mut self.ring, edge, method, edge.on_page(distance))
    }

    fn repair<'a>(&'a mut self, edge: &'a Edge, problem: &'a Problem) -> Repair<'a> {
        Repair { ring: &mut self.ring, solver: &mut self.solver, edge, problem }
    }
}
