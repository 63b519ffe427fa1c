//! What the fitting methods have in common: projecting points on a curve, and banded least squares.

mod banded;
mod projection;
mod residual;
mod room;

pub(crate) use self::banded::{Banded, Plain};
pub(crate) use self::projection::{Projector, project, toward_foot};
pub(crate) use self::residual::{BARRIER_WEIGHT, Equations, Problem, Rounding, Segment, Unknowns};
pub(crate) use self::room::Room;
