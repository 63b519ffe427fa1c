//! Gaussian elimination along a chain, one segment at a time. Neighbours share only a node, so the time is linear.

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;
use inkcurve_core::vector::{Lanes, mul_add};

use super::equations::{ANGLE, Equations, SIDE};
use super::link::Links;

/// A smaller pivot is rounding error. The damping gives more.
const LEAST_PIVOT: f32 = 1e-6;
/// The next segment shares the unknowns from this one on; after a corner, all but the first of them.
const SHARED: usize = ANGLE[1];

/// What the segments before a node add to the equations of its angle, its x and its y, with their side.
pub(super) type Carry<S> = [[Lanes<S>; 4]; 3];

/// The eliminated rows of a segment, each over its pivot and negated.
#[derive(Clone, Copy)]
pub(super) struct Factors<S: Simd> {
    rows: [[Lanes<S>; 9]; SHARED + 1],
    ends_in_corner: mask32x8<S>,
    ends_chain: mask32x8<S>,
}

impl<S: Simd> Factors<S> {
    /// Eliminates a segment's own unknowns, and leaves the rest in `carry`. Also returns the fall in the loss.
    #[inline(always)]
    pub fn eliminate(Equations(rows): &mut Equations<S>, links: &Links<S>, carry: &mut Carry<S>) -> (Self, Lanes<S>) {
        for row in 0..3 {
            for column in row..3 {
                rows[ANGLE[0] + row][ANGLE[0] + column] += carry[row][column];
            }
            rows[ANGLE[0] + row][SIDE] += carry[row][3];
        }
        let (zero, [ends_in_corner, ends_chain]) =
            (Lanes::splat(links.count.simd, 0.0), [links.is_corner[1], links.is_end[1]]);
        let (mut gain, all) = (zero, mask32x8::splat(zero.simd, true));
        let factors = [
            pivot::<S, 0>(rows, all, &mut gain),
            pivot::<S, 1>(rows, all, &mut gain),
            pivot::<S, 2>(rows, all, &mut gain),
            pivot::<S, 3>(rows, all, &mut gain),
            pivot::<S, 4>(rows, all, &mut gain),
            pivot::<S, SHARED>(rows, ends_in_corner, &mut gain),
        ];
        for row in 0..3 {
            // Nothing passes from one chain to the next, not even a NaN.
            let is_cut = if row == 0 { ends_chain | ends_in_corner } else { ends_chain };
            for column in row..4 {
                carry[row][column] = is_cut.select(zero, rows[SHARED + row][SHARED + column]);
            }
        }
        (Self { rows: factors, ends_in_corner, ends_chain }, gain)
    }

    /// The change of each of the segment's unknowns, given those of the segment after it.
    #[inline(always)]
    pub fn substitute(&self, next: &[Lanes<S>; 8]) -> [Lanes<S>; 8] {
        let zero = Lanes::splat(next[0].simd, 0.0);
        let mut changes = [zero; 8];
        for place in 0..3 {
            changes[SHARED + place] = self.ends_chain.select(zero, next[ANGLE[0] + place]);
        }
        for row in (0..=SHARED).rev() {
            let mut change = -self.rows[row][SIDE];
            for column in (row + 1..8).rev() {
                change = mul_add(self.rows[row][column], changes[column], change);
            }
            changes[row] = if row == SHARED { self.ends_in_corner.select(change, changes[row]) } else { change };
        }
        changes
    }
}

/// Takes a row out of those below it, in some lanes. Returns it as [`Factors`] keeps it, and adds to the `gain`.
#[inline(always)]
fn pivot<S: Simd, const INDEX: usize>(
    rows: &mut [[Lanes<S>; 9]; 8],
    lanes: mask32x8<S>,
    gain: &mut Lanes<S>,
) -> [Lanes<S>; 9] {
    let (zero, pivot) = (Lanes::splat(gain.simd, 0.0), rows[INDEX][INDEX]);
    let (inverse, mut factors) = ((lanes & pivot.simd_gt(LEAST_PIVOT)).select((zero - 1.0) / pivot, zero), [zero; 9]);
    for row in INDEX + 1..9 {
        factors[row] = rows[INDEX][row] * inverse;
    }
    for row in INDEX + 1..8 {
        #[expect(clippy::needless_range_loop, reason = "the index is a term of the formula")]
        for column in row..9 {
            rows[row][column] = mul_add(factors[row], rows[INDEX][column], rows[row][column]);
        }
    }
    *gain = mul_add(-factors[SIDE], rows[INDEX][SIDE], *gain);
    factors
}
