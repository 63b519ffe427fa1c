//! What the solver has to know about a node: alone, and eight at a time.

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;

use crate::fit::kernel::{BARRIER_WEIGHT, Problem};
use crate::fit::node::Node;
use crate::vector::{LANES, Lanes, Record, Vectors, columns};

/// The fields of [`JointLanes`] for one node.
pub(super) struct Joint(Record);

impl Joint {
    /// `count` is the number of samples of the segment that leaves the node, or -1 if none does.
    #[inline(always)]
    pub fn new(&Problem { samples, loss }: &Problem, node: &Node, count: i32) -> Self {
        let back = samples.point(node.first).midpoint(samples.point(samples.before(node.first))) - node.at;
        let (is_tip, squared) = (f32::from(node.corner & !node.pinned), back.hypot2() as f32);
        let room = samples.room_before(node.first);
        let (farthest, barrier) = if room < loss.tolerance { (room, BARRIER_WEIGHT) } else { (loss.farthest_tip, 1.0) };
        let (mut weight, mut total) = (is_tip * loss.tip, is_tip * loss.tip * squared);
        if is_tip * squared > farthest * farthest {
            let beyond = squared.sqrt() - farthest;
            (weight, total) = (weight + barrier * beyond / squared.sqrt(), total + barrier * beyond * beyond);
        }
        let [corner, pinned, starts_line] = [node.corner, node.pinned, node.is_line()].map(f32::from);
        Self([back.x as f32, back.y as f32, weight, total, corner, pinned, starts_line, count as f32])
    }
}

/// A node in each lane.
#[derive(Clone, Copy)]
pub(super) struct JointLanes<S: Simd> {
    /// The way from a corner back to its samples, the weight of that pull, and the loss for standing out from them.
    /// The segment on each side of the corner counts these once.
    pub back: Vectors<S>,
    pub tip_weight: Lanes<S>,
    pub tip_loss: Lanes<S>,
    pub is_corner: mask32x8<S>,
    pub is_pinned: mask32x8<S>,
    /// Whether a segment leaves the node, as it does from all but a chain's last; its kind; and its number of samples.
    pub has_segment: mask32x8<S>,
    pub starts_line: mask32x8<S>,
    pub count: Lanes<S>,
}

impl<S: Simd> JointLanes<S> {
    #[inline(always)]
    pub fn load(simd: S, joints: [&Joint; LANES]) -> Self {
        let [x, y, tip_weight, tip_loss, corner, pinned, line, count] = columns(simd, joints.map(|joint| &joint.0));
        let (is_corner, is_pinned, starts_line) = (corner.simd_gt(0.0), pinned.simd_gt(0.0), line.simd_gt(0.0));
        let has_segment = count.simd_ge(0.0);
        Self { back: Vectors::new(x, y), tip_weight, tip_loss, is_corner, is_pinned, has_segment, starts_line, count }
    }
}
