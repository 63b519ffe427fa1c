//! The normal equations of one segment's eight unknowns: for its samples, for its shape, and for what must not move.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Lanes, Symmetric, Vectors, mul_add};

use super::link::Links;
use crate::fitting::solver::kernel::Moments;

/// The order of the unknowns, at the start and at the end: a handle's length, a tangent's angle, and a node's x, which
/// its y follows. What the next segment shares comes last.
pub(super) const HANDLE: [usize; 2] = [0, 1];
pub(super) const ANGLE: [usize; 2] = [2, 5];
pub(super) const NODE: [usize; 2] = [3, 6];
/// The right-hand side follows the matrix, as one more column.
pub(super) const SIDE: usize = 8;

/// In samples' weights. Holds an unknown still.
const HOLD: f32 = 1e15;
/// The share of its diagonal entry that is added to each unknown: well above single precision's rounding.
const RELATIVE_DAMPING: f32 = 1e-4;
/// In samples' weights, over the 0th to the 2nd power of a segment's samples. Nodes slide along the curve almost for
/// free, which must be damped, but they may slide farther on a long segment.
const DAMPING: [f32; 3] = [0.0005, 0.2, 8.0];
/// Added for each squared tolerance of a sample's mean loss. Far from its samples, a segment's linear model means
/// little.
const DAMPING_BY_LOSS: f32 = 0.1;

/// The upper triangle of the matrix, and the right-hand side.
pub(super) struct Equations<S: Simd>(pub [[Lanes<S>; 9]; 8]);

impl<S: Simd> Equations<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([[Lanes::splat(simd, 0.0); 9]; 8])
    }

    #[inline(always)]
    pub fn fill(&mut self, links: &Links<S>, moments: &Moments<S>) {
        self.fill_from_samples(links, moments);
        for end in 0..2 {
            self.add_one(HANDLE[end], links.gaps[end], links.gap_weight);
            self.add_one(NODE[end], links.tips[end].back.x, links.tips[end].weight);
            self.add_one(NODE[end] + 1, links.tips[end].back.y, links.tips[end].weight);
        }
        self.damp(links, moments.loss);

        // A line's smooth tangents are tied to its direction. The first tie takes the place of a cubic's lean.
        let (zero, is_line) = (Lanes::splat(moments.loss.simd, 0.0), links.is_line);
        let first = (is_line & !links.is_corner[0]).select(tie(links, 0), links.lean_weight);
        let cosines = [is_line.select(zero + 1.0, links.cosines[0]), is_line.select(zero, links.cosines[1])];
        self.add_turn(links, cosines, is_line.select(zero, -links.lean), first);
        self.add_turn(links, [zero, zero + 1.0], zero, (is_line & !links.is_corner[1]).select(tie(links, 1), zero));
    }

    /// A node moves the curve with its own Bernstein polynomial and its handle's; a handle's end moves it with its own.
    #[inline(always)]
    fn fill_from_samples(&mut self, links: &Links<S>, moments: &Moments<S>) {
        let (Moments { stiffness: m, pull, .. }, Links { handles, tangents, is_line, .. }) = (moments, links);
        let (rows, zero) = (&mut self.0, Vectors::zero(moments.loss.simd));
        // For each node and each handle, a third of the product of their polynomials.
        let mixed =
            [[m[2].mul_add(3.0, m[1]), m[3].mul_add(3.0, m[2])], [m[3].mul_add(3.0, m[4]), m[4].mul_add(3.0, m[5])]];
        let of_cubic = [
            mixed[0][0].mul_add(3.0, m[1].mul_add(3.0, m[0])),
            mixed[0][1].mul_add(3.0, m[4].mul_add(3.0, m[3])),
            mixed[1][1].mul_add(3.0, m[5].mul_add(3.0, m[6])),
        ];
        for power in 0..3 {
            let ([a, b, c], [d, e, f], row, column) =
                (m[power].0, of_cubic[power].0, NODE[power / 2], NODE[power.div_ceil(2)]);
            (rows[row][column], rows[row + 1][column + 1]) = (is_line.select(a, d), is_line.select(c, f));
            (rows[row][column + 1], rows[row + 1][column]) = (is_line.select(b, e), is_line.select(b, e));
        }
        for end in 0..2 {
            let Vectors { x, y } = pull[end].where_else(*is_line, pull[1 + end].mul_add(3.0, pull[3 * end]));
            (rows[NODE[end]][SIDE], rows[NODE[end] + 1][SIDE]) = (x, y);
        }
        let (out, back) = (zero.where_else(*is_line, tangents[0] * 3.0), zero.where_else(*is_line, tangents[1] * -3.0));
        let ways = [out, back, out.turn_90() * handles[0], back.turn_90() * handles[1]];
        self.fill_for_handle::<0>(&ways, &mixed, moments);
        self.fill_for_handle::<1>(&ways, &mixed, moments);
        self.fill_for_handle::<2>(&ways, &mixed, moments);
        self.fill_for_handle::<3>(&ways, &mixed, moments);
    }

    /// The entries of one of the two lengths and two angles. Each moves a handle's end by a third of its way.
    #[inline(always)]
    fn fill_for_handle<const WHICH: usize>(
        &mut self,
        ways: &[Vectors<S>; 4],
        mixed: &[[Symmetric<S>; 2]; 2],
        moments: &Moments<S>,
    ) {
        const PLACES: [usize; 4] = [HANDLE[0], HANDLE[1], ANGLE[0], ANGLE[1]];
        let (row, handle, way) = (PLACES[WHICH], WHICH % 2, ways[WHICH]);
        for other in WHICH..4 {
            self.0[row][PLACES[other]] = moments.stiffness[2 + handle + other % 2].times(way).dot(ways[other]);
        }
        for end in 0..2 {
            let (Vectors { x, y }, column) = (mixed[end][handle].times(way), NODE[end]);
            self.0[row.min(column)][row.max(column)] = x;
            self.0[row.min(column + 1)][row.max(column + 1)] = y;
        }
        self.0[row][SIDE] = moments.pull[1 + handle].dot(way);
    }

    /// Adds the equation that one unknown's step comes to `wanted`.
    #[inline(always)]
    fn add_one(&mut self, place: usize, wanted: Lanes<S>, weight: Lanes<S>) {
        self.0[place][place] += weight;
        self.0[place][SIDE] = mul_add(weight, wanted, self.0[place][SIDE]);
    }

    /// Adds the equation that the tangents' angles to the chord, times `factors`, change by `wanted` together.
    #[inline(always)]
    fn add_turn(&mut self, links: &Links<S>, factors: [Lanes<S>; 2], wanted: Lanes<S>, weight: Lanes<S>) {
        let Vectors { x, y } = links.per_chord.turn_90() * (factors[0] + factors[1]);
        let slopes = [factors[0], x, y, factors[1], -x, -y, wanted];
        for row in 0..6 {
            let weighted = slopes[row] * weight;
            #[expect(clippy::needless_range_loop, reason = "the index is a term of the formula")]
            for column in row..7 {
                let entry = &mut self.0[ANGLE[0] + row][ANGLE[0] + column];
                *entry = mul_add(weighted, slopes[column], *entry);
            }
        }
    }

    /// Adds the damping, and holds the start if it is pinned or begins its chain.
    #[inline(always)]
    fn damp(&mut self, links: &Links<S>, loss: Lanes<S>) {
        let ([a, b], hold) = (links.handles, Lanes::splat(links.count.simd, HOLD));
        let inverse = Lanes::splat(links.count.simd, 1.0) / (links.count + 1.0);
        let damping = mul_add(
            mul_add(
                inverse,
                DAMPING[2],
                mul_add(loss / (links.tolerance * links.tolerance), DAMPING_BY_LOSS, DAMPING[1]),
            ),
            inverse,
            DAMPING[0],
        );
        let mut added = [damping; 8];
        added[ANGLE[0]] = (links.is_end[0] & !links.is_corner[0]).select(hold, damping * mul_add(a, a, 0.1));
        added[ANGLE[1]] = damping * mul_add(b, b, 0.1);
        added[NODE[0]] = links.starts_held.select(hold, damping);
        added[NODE[0] + 1] = added[NODE[0]];
        #[expect(clippy::needless_range_loop, reason = "the index is a term of the formula")]
        for place in 0..8 {
            self.0[place][place] = mul_add(self.0[place][place], 1.0 + RELATIVE_DAMPING, added[place]);
        }
    }
}

/// The weight that ties the tangent at one end of a line to it. A cubic of n samples resists a turn of its tangent by
/// about n³ / 100, and the tie must be much stiffer. Beyond the chain's end, n is guessed.
#[inline(always)]
fn tie<S: Simd>(links: &Links<S>, end: usize) -> Lanes<S> {
    let count = links.is_end[end].select(links.count * 2.0, links.neighbours[end]);
    mul_add(count * count, count * 0.5, 10.0)
}
