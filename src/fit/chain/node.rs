//! A joint of a chain, with the segment that leaves it.

use kurbo::{CubicBez, Point, Vec2};

/// In a slice of nodes, the last one only ends the last segment.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub at: Point,
    /// Unit tangents in the direction of travel. They are equal unless the node is a corner.
    pub arriving: Vec2,
    pub leaving: Vec2,
    pub corner: bool,
    /// The position and `first` may not change.
    pub pinned: bool,
    /// The segment's first sample. Its last is the one before the next node's.
    pub first: usize,
    /// The segment is a line.
    pub straight: bool,
    /// The segment is a line between pinned nodes that is right by construction.
    pub exact: bool,
    /// The segment is a line that its samples are known to allow, whatever its loss.
    pub proven: bool,
    /// The lengths of a cubic's two handles.
    pub handles: [f64; 2],
    /// The segment's loss when it was last measured.
    pub loss: f64,
    /// The caller has nothing more to do here.
    pub settled: bool,
}

impl Node {
    /// A pinned corner that starts an exact line.
    pub fn exact(at: Point, first: usize) -> Self {
        Self { at, first, corner: true, pinned: true, straight: true, exact: true, ..Self::default() }
    }

    /// The angle between the two tangents: positive toward the right, as seen with y down.
    #[inline(always)]
    pub fn turn(&self) -> f64 {
        if self.corner { turn(self.arriving, self.leaving) } else { 0.0 }
    }

    /// Makes the joint smooth.
    pub fn set_tangent(&mut self, tangent: Vec2) {
        (self.arriving, self.leaving, self.corner) = (tangent, tangent, false);
    }
}

/// The segment between two nodes. A line becomes a cubic of even speed.
#[inline(always)]
pub(crate) fn cubic_between(from: &Node, to: &Node) -> CubicBez {
    let handles = if from.straight {
        [(to.at - from.at) * (1.0 / 3.0); 2]
    } else {
        [from.leaving * from.handles[0], to.arriving * from.handles[1]]
    };
    CubicBez::new(from.at, from.at + handles[0], to.at - handles[1], to.at)
}

/// Aligns the tangents at the ends of each line with it. Two lines always meet in a corner.
#[inline(always)]
pub(crate) fn straighten(nodes: &mut [Node]) {
    for index in 1..nodes.len() {
        if !nodes[index - 1].straight {
            continue;
        }
        let is_inner = index + 1 < nodes.len();
        let [from, to] = &mut nodes[index - 1..=index] else { unreachable!() };
        let direction = unit_or(to.at - from.at, from.leaving);
        to.corner |= is_inner && to.straight;
        (from.leaving, to.arriving) = (direction, direction);
        if !from.corner {
            from.arriving = direction;
        }
        if !to.corner {
            to.leaving = direction;
        }
    }
}

/// The signed angle between unit vectors, to within a few percent, and the same on every platform.
#[inline(always)]
pub(crate) fn turn(from: Vec2, to: Vec2) -> f64 {
    let squared = (from - to).hypot2();
    // The series of 2 asin(c / 2), with a last term that brings it to π at c = 2.
    let angle = squared.sqrt() * (1.0 + squared / 24.0) + 0.00315 * (squared * squared) * (squared * squared);
    angle.copysign(from.cross(to))
}

/// The direction of `vector`, or `otherwise` if it has none.
#[inline(always)]
pub(crate) fn unit_or(vector: Vec2, otherwise: Vec2) -> Vec2 {
    let squared = vector.hypot2();
    if squared > f64::from(f32::MIN_POSITIVE) { vector * (1.0 / squared.sqrt()) } else { otherwise }
}
