//! Gaussian elimination along a chain, one segment at a time. Neighbours share only a node, so the time is linear.

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;

use super::equations::{ANGLE, Equations, SIDE};
use super::joint::JointLanes;
use crate::vector::{Lanes, fused};

/// A smaller pivot is rounding error. The damping gives more.
const LEAST_PIVOT: f32 = 1e-6;
/// The unknowns before this one are a segment's alone, once the segments before it are eliminated.
const SHARED: usize = ANGLE[1];

/// What the segments before a node add to the equations of its arriving angle, its x and its y, with their side.
pub(super) struct Carry<S: Simd>([[Lanes<S>; 4]; 3]);

impl<S: Simd> Carry<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self([[Lanes::splat(simd, 0.0); 4]; 3])
    }
}

/// The eliminated rows, each over its pivot and negated.
pub(super) struct Factors<S: Simd> {
    rows: [[Lanes<S>; 9]; SHARED],
    /// That of the arriving angle, which at a corner is an unknown of its own.
    arriving: [Lanes<S>; 4],
    is_corner: mask32x8<S>,
    has_segment: mask32x8<S>,
}

impl<S: Simd> Factors<S> {
    /// Eliminates a segment's own unknowns, and leaves the rest in `carry`. Also returns the fall in the loss.
    #[inline(always)]
    pub fn eliminate(
        Equations(mut rows): Equations<S>,
        from: &JointLanes<S>,
        carry: &mut Carry<S>,
    ) -> (Self, Lanes<S>) {
        let (zero, carry) = (Lanes::splat(from.count.simd, 0.0), &mut carry.0);
        let (arriving, mut gain) = pivot(carry, 0, from.is_corner.select(carry[0][0], zero));
        for entry in &mut carry[0] {
            *entry = from.is_corner.select(zero, *entry);
        }
        for row in 0..3 {
            for column in row..3 {
                rows[ANGLE[0] + row][ANGLE[0] + column] += carry[row][column];
            }
            rows[ANGLE[0] + row][SIDE] += carry[row][3];
        }

        let mut factors = [[zero; 9]; SHARED];
        for (index, factors) in factors.iter_mut().enumerate() {
            let diagonal = rows[index][index];
            let (own, own_gain) = pivot(&mut rows, index, diagonal);
            (*factors, gain) = (own, gain + own_gain);
        }
        for row in 0..3 {
            for column in row..4 {
                // Nothing passes from one chain to the next, not even a NaN.
                carry[row][column] = from.has_segment.select(rows[SHARED + row][SHARED + column], zero);
            }
        }
        (Self { rows: factors, arriving, is_corner: from.is_corner, has_segment: from.has_segment }, gain)
    }

    /// The change of each of the segment's unknowns. `next` holds those that it shares with the following segment, and
    /// is left with those that it shares with the one before.
    #[inline(always)]
    pub fn substitute(&self, next: &mut [Lanes<S>; 3]) -> [Lanes<S>; 8] {
        let mut changes = [Lanes::splat(next[0].simd, 0.0); 8];
        for place in 0..3 {
            changes[SHARED + place] = self.has_segment.select(next[place], changes[0]);
        }
        for row in (0..SHARED).rev() {
            changes[row] = -self.rows[row][SIDE];
            for column in (row + 1..8).rev() {
                changes[row] = fused(self.rows[row][column], changes[column], changes[row]);
            }
        }
        let [angle, x, y] = [changes[ANGLE[0]], changes[ANGLE[0] + 1], changes[ANGLE[0] + 2]];
        let arriving = fused(self.arriving[1], x, fused(self.arriving[2], y, -self.arriving[3]));
        *next = [self.is_corner.select(arriving, angle), x, y];
        changes
    }
}

/// Takes a row out of those below it, unless `pivot` is too small. Returns it as [`Factors`] keeps it, with its gain.
#[inline(always)]
fn pivot<S: Simd, const ROWS: usize, const COLUMNS: usize>(
    rows: &mut [[Lanes<S>; COLUMNS]; ROWS],
    index: usize,
    pivot: Lanes<S>,
) -> ([Lanes<S>; COLUMNS], Lanes<S>) {
    let (own, zero) = (rows[index], Lanes::splat(pivot.simd, 0.0));
    let (inverse, mut factors) = (pivot.simd_gt(LEAST_PIVOT).select((zero - 1.0) / pivot, zero), [zero; COLUMNS]);
    for column in 0..COLUMNS {
        if column > index {
            factors[column] = own[column] * inverse;
        }
    }
    for row in 0..ROWS {
        for column in 0..COLUMNS {
            if row > index && column >= row {
                rows[row][column] = fused(factors[row], own[column], rows[row][column]);
            }
        }
    }
    (factors, -factors[ROWS] * own[ROWS])
}
