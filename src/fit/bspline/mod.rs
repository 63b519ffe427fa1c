//! Cubic B-splines.

mod uniform;

pub(crate) use uniform::ClosedUniform;
