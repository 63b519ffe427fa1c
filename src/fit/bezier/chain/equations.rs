//! The normal equations of one segment's eight unknowns: for its samples, for its shape, and for what must not move.

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;

use super::joint::JointLanes;
use crate::fit::kernel::{Moments, SegmentLanes};
use crate::vector::{Lanes, Vectors, fused};

/// The order of the unknowns, at the start and at the end: a handle's length, a tangent's angle, and a node's x, which
/// its y follows. What the next segment shares comes last.
pub(super) const HANDLE: [usize; 2] = [0, 1];
pub(super) const ANGLE: [usize; 2] = [2, 5];
pub(super) const NODE: [usize; 2] = [3, 6];
/// The right-hand side follows the matrix, as one more column.
pub(super) const SIDE: usize = 8;

/// The cosine of half the turn of the widest arc that handles are compared with. Beyond it theirs grow without bound.
const WIDEST_ARC: f32 = -0.4;
/// Pixels. Keeps divisions by a chord's length harmless.
pub(super) const SHORTEST_CHORD: f32 = 0.5;
/// In samples' weights. Holds an unknown still.
const HOLD: f32 = 1e15;
/// The share of its diagonal entry that is added to each unknown: well above single precision's rounding.
const RELATIVE_DAMPING: f32 = 1e-4;
/// In samples' weights, over the 0th to the 2nd power of a segment's samples. Nodes slide along the curve almost for
/// free, which must be damped, but they may slide farther on a long segment.
const DAMPING: [f32; 3] = [0.0005, 0.2, 8.0];

/// A segment in each lane, with its nodes and with how it differs from a circular arc.
pub(super) struct Link<'a, S: Simd> {
    segments: &'a SegmentLanes<S>,
    joints: [&'a JointLanes<S>; 2],
    is_line: mask32x8<S>,
    is_cubic: mask32x8<S>,
    /// The chord over its squared length, and the cosines of the tangents' angles to it.
    per_chord: Vectors<S>,
    cosines: [Lanes<S>; 2],
    /// What each handle lacks of an arc's, and the sum of the sines of those angles, with their weights.
    gaps: [Lanes<S>; 2],
    lean: Lanes<S>,
    gap_weight: Lanes<S>,
    lean_weight: Lanes<S>,
}

impl<'a, S: Simd> Link<'a, S> {
    #[inline(always)]
    pub fn new(segments: &'a SegmentLanes<S>, from: &'a JointLanes<S>, to: &'a JointLanes<S>) -> Self {
        let SegmentLanes { chord, handles, tangents, loss, .. } = *segments;
        let (zero, length) = (Lanes::splat(chord.x.simd, 0.0), chord.length());
        let inverse = (zero + 1.0) / length.max(SHORTEST_CHORD);
        let (along, is_cubic) = (chord * inverse, from.has_segment & !from.starts_line);
        let cosines = [along.dot(tangents[0]), along.dot(tangents[1])];
        let arc_handle = length * (2.0 / 3.0) / (((cosines[0] + cosines[1]) * 0.5).max(WIDEST_ARC) + 1.0);
        Self {
            segments,
            joints: [from, to],
            is_line: from.has_segment & from.starts_line,
            is_cubic,
            per_chord: along * inverse,
            cosines,
            gaps: [arc_handle - handles[0], arc_handle - handles[1]],
            lean: along.cross(tangents[0] + tangents[1]),
            gap_weight: is_cubic.select(loss.uneven_handles * inverse * inverse, zero),
            lean_weight: is_cubic.select(loss.uneven_bend, zero),
        }
    }

    /// The loss of a cubic for being unlike a circular arc, and of corners for standing out from the samples.
    #[inline(always)]
    pub fn loss_of_shape(&self) -> Lanes<S> {
        let ([from, to], [a, b]) = (self.joints, self.gaps);
        let uneven = fused(self.gap_weight, fused(a, a, b * b), self.lean_weight * self.lean * self.lean);
        from.has_segment.select(uneven + from.tip_loss + to.tip_loss, Lanes::splat(a.simd, 0.0))
    }
}

/// The upper triangle of the matrix, and the right-hand side.
pub(super) struct Equations<S: Simd>(pub [[Lanes<S>; 9]; 8]);

impl<S: Simd> Equations<S> {
    /// `before` is the `count` of the node before the segment's first.
    #[inline(always)]
    pub fn of(link: &Link<S>, moments: &Moments<S>, before: Lanes<S>) -> Self {
        let (mut equations, zero) = (Self::of_samples(link, moments), Lanes::splat(before.simd, 0.0));
        let [from, to] = link.joints;
        for end in 0..2 {
            let weight = from.has_segment.select(link.joints[end].tip_weight, zero);
            equations.add_one(HANDLE[end], link.gaps[end], link.gap_weight);
            equations.add_one(NODE[end], link.joints[end].back.x, weight);
            equations.add_one(NODE[end] + 1, link.joints[end].back.y, weight);
        }
        equations.damp(link, before.simd_lt(zero) | !from.has_segment);

        // A line's smooth tangents are tied to its direction. The first tie takes the place of a cubic's lean.
        let one = zero + 1.0;
        let start = (link.is_line & !from.is_corner).select(tie(before, from.count), link.lean_weight);
        let cosines = [link.is_line.select(one, link.cosines[0]), link.is_line.select(zero, link.cosines[1])];
        equations.add_turn(link, cosines, link.is_line.select(zero, -link.lean), start);
        equations.add_turn(
            link,
            [zero, one],
            zero,
            (link.is_line & !to.is_corner).select(tie(to.count, from.count), zero),
        );
        equations
    }

    /// A node moves the curve with its own Bernstein polynomial and its handle's; a handle's end moves it with its own.
    #[inline(always)]
    fn of_samples(link: &Link<S>, Moments { stiffness: m, pull, .. }: &Moments<S>) -> Self {
        let SegmentLanes { handles, tangents, .. } = *link.segments;
        let zero = Vectors::zero(handles[0].simd);
        let mut rows = [[zero.x; 9]; 8];
        // Each of these is a third of the product of a node's polynomial with a handle's.
        let mixed = [[m[2].fused(3.0, m[1]), m[3].fused(3.0, m[2])], [m[3].fused(3.0, m[4]), m[4].fused(3.0, m[5])]];
        let of_cubic = [
            mixed[0][0].fused(3.0, m[1].fused(3.0, m[0])),
            mixed[0][1].fused(3.0, m[4].fused(3.0, m[3])),
            mixed[1][1].fused(3.0, m[5].fused(3.0, m[6])),
        ];
        for (power, [row, column]) in [[0, 0], [0, 1], [1, 1]].into_iter().enumerate() {
            let ([a, b, c], [d, e, f]) = (m[power].0, of_cubic[power].0);
            let [xx, xy, yy] = [link.is_line.select(a, d), link.is_line.select(b, e), link.is_line.select(c, f)];
            let (row, column) = (NODE[row], NODE[column]);
            (rows[row][column], rows[row][column + 1], rows[row + 1][column], rows[row + 1][column + 1]) =
                (xx, xy, xy, yy);
        }
        for (end, of_cubic) in [pull[1].fused(3.0, pull[0]), pull[2].fused(3.0, pull[3])].into_iter().enumerate() {
            let Vectors { x, y } = pull[end].where_else(link.is_line, of_cubic);
            (rows[NODE[end]][SIDE], rows[NODE[end] + 1][SIDE]) = (x, y);
        }

        // Each remaining unknown, with its handle and three times the way that it moves that handle's end.
        let (out, back) =
            ((tangents[0] * 3.0).where_else(link.is_cubic, zero), (tangents[1] * -3.0).where_else(link.is_cubic, zero));
        let ways = [
            (HANDLE[0], 0, out),
            (HANDLE[1], 1, back),
            (ANGLE[0], 0, out.turn_90() * handles[0]),
            (ANGLE[1], 1, back.turn_90() * handles[1]),
        ];
        for (index, (row, handle, way)) in ways.into_iter().enumerate() {
            for (column, other, other_way) in ways.into_iter().skip(index) {
                rows[row][column] = m[2 + handle + other].times(way).dot(other_way);
            }
            for end in 0..2 {
                let Vectors { x, y } = mixed[end][handle].times(way);
                for (column, entry) in [(NODE[end], x), (NODE[end] + 1, y)] {
                    rows[row.min(column)][row.max(column)] = entry;
                }
            }
            rows[row][SIDE] = pull[1 + handle].dot(way);
        }
        Self(rows)
    }

    /// Adds the equation that one unknown's step comes to `wanted`.
    #[inline(always)]
    fn add_one(&mut self, place: usize, wanted: Lanes<S>, weight: Lanes<S>) {
        self.0[place][place] += weight;
        self.0[place][SIDE] = fused(weight, wanted, self.0[place][SIDE]);
    }

    /// Adds the equation that the tangents' angles to the chord, times `factors`, change by `wanted` together.
    #[inline(always)]
    fn add_turn(&mut self, link: &Link<S>, factors: [Lanes<S>; 2], wanted: Lanes<S>, weight: Lanes<S>) {
        let Vectors { x, y } = link.per_chord.turn_90() * (factors[0] + factors[1]);
        let slopes = [factors[0], x, y, factors[1], -x, -y, wanted];
        for row in 0..6 {
            let weighted = slopes[row] * weight;
            for column in row..7 {
                let entry = &mut self.0[ANGLE[0] + row][ANGLE[0] + column];
                *entry = fused(weighted, slopes[column], *entry);
            }
        }
    }

    /// Adds the damping, and holds the first node if it is pinned or `is_end` of its chain.
    #[inline(always)]
    fn damp(&mut self, link: &Link<S>, is_end: mask32x8<S>) {
        let ([from, _], [a, b]) = (link.joints, link.segments.handles);
        let (hold, inverse) = (Lanes::splat(a.simd, HOLD), Lanes::splat(a.simd, 1.0) / (from.count.max(0.0) + 1.0));
        let damping = fused(fused(inverse, DAMPING[2], DAMPING[1]), inverse, DAMPING[0]);
        let mut added = [damping; 8];
        added[ANGLE[0]] = (is_end & !from.is_corner).select(hold, damping * fused(a, a, 0.1));
        added[ANGLE[1]] = damping * fused(b, b, 0.1);
        added[NODE[0]] = (is_end | from.is_pinned).select(hold, damping);
        added[NODE[0] + 1] = added[NODE[0]];
        for (place, added) in added.into_iter().enumerate() {
            self.0[place][place] = fused(self.0[place][place], 1.0 + RELATIVE_DAMPING, added);
        }
    }
}

/// The weight that ties a neighbour's tangent to a line of `own` samples. A cubic of n samples resists a turn of its
/// tangent by about n³ / 100, and the tie must be much stiffer. Beyond the chain's end, n is guessed.
#[inline(always)]
fn tie<S: Simd>(neighbour: Lanes<S>, own: Lanes<S>) -> Lanes<S> {
    let count = neighbour.simd_lt(0.0).select(own * 2.0, neighbour);
    fused(count * count, count * 0.5, 10.0)
}
