//! Fits lines, arcs and cubics to the samples of an edge, at the least `cost`.
//!
//! `corner` makes a first split, `outline` searches for a better one, and `solver` places the nodes of each trial.

pub(crate) mod corner;
pub(crate) mod cost;
pub(crate) mod outline;
pub(crate) mod solver;
