//! Curves and surfaces fitted to points.

pub(crate) mod banded;
pub(crate) mod basis;
pub(crate) mod bspline;
pub(crate) mod chain;
