//! The tracer's least squares: for given nodes along an edge, where they and their handles lie.
//!
//! `chain` fits lines and cubics, `spline` dense runs, and `primitive` lines and arcs. `run` applies the papers' other
//! methods. All work on a slice of `node`s, and share the projections and sums of the `kernel`.

pub(crate) mod chain;
pub(crate) mod kernel;
pub(crate) mod node;
pub(crate) mod primitive;
pub(crate) mod run;
pub(crate) mod spline;
