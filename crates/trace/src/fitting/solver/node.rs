//! A chain of lines and cubics along some samples, as a slice of its nodes. The last node only ends the last segment.

use inkcurve_core::vector::unit_or;
use kurbo::{CubicBez, Point, Vec2};

use crate::edges::sampling::Samples;

/// How much farther from a node, in squared pixels, a stair can put a sample that is nearer along the curve.
const STAIR: f64 = 1.0;
/// Pixels. A handle must be a few steps of the output grid long to have a direction.
pub(crate) const SHORTEST_HANDLE: f64 = 0.1;

/// What a segment is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Cubic,
    /// A cubic that is a span of a B-spline.
    Spline,
    /// A cubic that draws a part of the circle or the ellipse with this index in its outline's list.
    Arc(u32),
    Line,
    /// A line whose stairs are a digital straight segment. It is right, whatever its loss.
    DigitalLine,
    /// A line between pinned nodes that is right by construction.
    Exact,
}

/// A joint of a chain, with the segment that leaves it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub at: Point,
    /// Unit tangents in the direction of travel. They are equal unless the node is a corner.
    pub arriving: Vec2,
    pub leaving: Vec2,
    pub corner: bool,
    /// The position and `first` may not change.
    pub pinned: bool,
    /// Though pinned, it may move across the open chain that it ends.
    pub is_loose: bool,
    pub kind: Kind,
    /// The segment's first sample. Its last is the one before the next node's.
    pub first: usize,
    /// The lengths of a cubic's two handles.
    pub handles: [f64; 2],
    /// The segment's loss when it was last measured.
    pub loss: f32,
    /// The segment has been looked at since it last changed.
    pub is_settled: bool,
    /// A bit for each move that the search has tried here since then.
    pub tried: u16,
}

impl Node {
    /// A pinned corner that starts an exact line.
    pub fn exact(at: Point, first: usize) -> Self {
        Self { at, first, corner: true, pinned: true, kind: Kind::Exact, ..Self::default() }
    }

    /// A smooth node that starts `cubic`.
    pub fn starting(cubic: &CubicBez, first: usize) -> Self {
        let legs = [cubic.p1 - cubic.p0, cubic.p3 - cubic.p2];
        let tangent = unit_or(legs[0], unit_or(cubic.p3 - cubic.p0, Vec2::new(1.0, 0.0)));
        let handles = legs.map(|leg| leg.length().max(SHORTEST_HANDLE));
        Self { at: cubic.p0, arriving: tangent, leaving: tangent, first, handles, ..Self::default() }
    }

    #[inline(always)]
    pub fn is_line(&self) -> bool {
        matches!(self.kind, Kind::Line | Kind::DigitalLine | Kind::Exact)
    }

    /// Has the segment looked at again.
    pub fn unsettle(&mut self) {
        (self.is_settled, self.tried) = (false, 0);
    }

    /// Makes the joint smooth.
    pub fn set_tangent(&mut self, tangent: Vec2) {
        (self.arriving, self.leaving, self.corner) = (tangent, tangent, false);
    }

    /// The segment up to the next node. A line becomes a cubic of even speed.
    #[inline(always)]
    pub fn cubic(&self, to: &Self) -> CubicBez {
        let handles = if self.is_line() {
            [(to.at - self.at) * (1.0 / 3.0); 2]
        } else {
            [self.leaving * self.handles[0], to.arriving * self.handles[1]]
        };
        CubicBez::new(self.at, self.at + handles[0], to.at - handles[1], to.at)
    }

    /// The number of that segment's samples.
    #[inline(always)]
    pub fn count(&self, to: &Self, samples: &Samples) -> usize {
        samples.between(self.first, to.first)
    }

    /// The length of that segment, roughly.
    pub fn length(&self, to: &Self) -> f64 {
        let CubicBez { p0, p1, p2, p3 } = self.cubic(to);
        (p0.distance(p3) + p0.distance(p1) + p1.distance(p2) + p2.distance(p3)) / 2.0
    }
}

/// Aligns the tangents at the ends of each line with it. Two lines always meet in a corner.
#[inline(always)]
pub(crate) fn straighten(nodes: &mut [Node]) {
    for index in 1..nodes.len() {
        if !nodes[index - 1].is_line() {
            continue;
        }
        let is_inner = index + 1 < nodes.len();
        let [from, to] = &mut nodes[index - 1..=index] else { unreachable!() };
        let direction = unit_or(to.at - from.at, from.leaving);
        to.corner |= is_inner && to.is_line();
        (from.leaving, to.arriving) = (direction, direction);
        if !from.corner {
            from.arriving = direction;
        }
        if !to.corner {
            to.leaving = direction;
        }
    }
}

/// Gives each sample near an inner node to the segment on whose side of the node it lies.
#[inline(always)]
pub(crate) fn assign_samples(samples: &Samples, nodes: &mut [Node]) {
    for index in 1..nodes.len() - 1 {
        let [before, node, after] = &mut nodes[index - 1..=index + 1] else { unreachable!() };
        if node.pinned {
            continue;
        }
        let (at, forward) = (node.at, node.arriving + node.leaving);
        let offset = |sample: usize| samples.point(sample) - at;
        // A sample that is farther than the last one lies on the other side of a hairpin.
        let is_near = |next: Vec2, last: Vec2| next.hypot2() < last.hypot2() + STAIR;
        let (mut ahead, mut behind) = (offset(node.first), offset(samples.before(node.first)));
        if ahead.dot(forward) > 0.0 {
            while behind.dot(forward) > 0.0 && is_near(behind, ahead) && before.count(node, samples) > 1 {
                node.first = samples.before(node.first);
                (ahead, behind) = (behind, offset(samples.before(node.first)));
            }
        } else {
            while ahead.dot(forward) <= 0.0 && is_near(ahead, behind) && node.count(after, samples) > 1 {
                node.first = samples.after(node.first, 1);
                (ahead, behind) = (offset(node.first), ahead);
            }
        }
    }
}
