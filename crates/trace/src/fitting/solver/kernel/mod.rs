//! What the solvers have in common: projecting points on a curve, and least squares.
//!
//! A segment of small print has about ten samples, too few to fill vectors with. So the tracer's kernels take many
//! segments at once, cut them into `parts`, and give each part a lane.

mod groups;
mod parts;
mod projection;
mod residual;
mod segment;

pub(crate) use self::groups::{SEGMENT_SAMPLES, in_groups};
pub(crate) use self::parts::{Part, Parts};
pub(crate) use self::projection::{Foot, Projector};
pub(crate) use self::residual::{BARRIER_WEIGHT, Moments, ROUNDING_DEPTH, Sums, losses, sums};
pub(crate) use self::segment::{Problem, Segment, SegmentLanes};
