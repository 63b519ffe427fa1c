//! Iterative Bézier fitting (Vishnevsky, Rytsov and Volzheva), extended from one cubic to a chain of lines and cubics.
//!
//! The paper alternates between foot points and least squares for two handles. Here the nodes move too, smooth joints
//! share one tangent, and only the distance across the curve counts, so a few rounds settle the whole chain.

mod feet;
mod node;
mod residual;
mod samples;
mod solve;

pub(crate) use self::feet::{Curve, LANES, dot, fused};
pub(crate) use self::node::{Node, cubic_between, straighten, unit_or};
pub(crate) use self::samples::Samples;
pub(crate) use self::solve::Solver;

/// How the samples came about, and what a fit should look like where they say little.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loss {
    /// The standard deviation of the blur that rounded the samples' corners, in their own unit.
    pub blur: f32,
    /// How far along its gate a sample may lie from the curve before `gate_weight` applies.
    pub gate: f32,
    /// The weight of the squared distance beyond the gate, where that to the target weighs 1.
    pub gate_weight: f32,
    /// The loss of a handle that differs from a circular arc's by the length of the chord.
    pub even_handles: f64,
    /// The loss of end tangents that lean a radian away from a circular arc's.
    pub even_bend: f64,
    /// The weight of the squared distance from a corner to the samples.
    pub blunt_tips: f64,
    /// The distance from the samples that a corner should not pass.
    pub farthest_tip: f64,
    /// Where samples have less room than this, a corner must keep within it too.
    pub full_room: f32,
}
