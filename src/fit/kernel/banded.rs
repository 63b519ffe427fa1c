//! Symmetric positive definite band systems, open or cyclic, solved in linear time by LDLᵀ.

use std::ops::{Add, Div, Mul, Sub};

/// Single or double precision.
pub(crate) trait Float:
    Copy
    + Default
    + PartialOrd
    + From<f32>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// A smaller pivot is rounding error. Every caller's damping or data gives more.
    const LEAST_PIVOT: Self;
}

impl Float for f32 {
    const LEAST_PIVOT: Self = 1e-6;
}

impl Float for f64 {
    const LEAST_PIVOT: Self = 1e-14;
}

/// Fill-in of a cyclic system decays along its rows. Below this square it is dropped, as subnormal numbers are slow.
const NEGLIGIBLE: f32 = 1e-36;

/// A matrix to [`reset`](Self::reset), fill, [`factor`](Self::factor) and [`solve`](Self::solve) with.
///
/// Each row holds its diagonal entry and the `W - 1` to its right. A cyclic matrix is stored in the order first, last,
/// second, last but one, which makes it an open one of twice the width. Reuse allocates nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Banded<T, const W: usize> {
    size: usize,
    cyclic: bool,
    /// With `W` spare rows, so that no loop has to stop short at the end.
    rows: Vec<[T; W]>,
}

impl<T: Float, const W: usize> Banded<T, W> {
    /// Makes this a zero matrix. Entries may lie `W - 1` from the diagonal, or if it is cyclic half as far.
    #[inline(always)]
    pub fn reset(&mut self, size: usize, cyclic: bool) {
        (self.size, self.cyclic) = (size, cyclic);
        self.rows.clear();
        self.rows.resize(size + W, [T::default(); W]);
    }

    /// The row in which an unknown is stored.
    #[inline(always)]
    fn place(&self, unknown: usize) -> usize {
        if self.cyclic { (2 * unknown).min(2 * (self.size - unknown) - 1) } else { unknown }
    }

    /// Adds a symmetric block whose corner is at (`first`, `first`), wrapping round the end of a cyclic matrix.
    #[inline(always)]
    pub fn add_block<const N: usize>(&mut self, first: usize, block: &[[T; N]; N]) {
        if !self.cyclic {
            for (offset, (row, values)) in self.rows[first..first + N].iter_mut().zip(block).enumerate() {
                add_scaled(row, &shifted(values, offset), T::from(1.0));
            }
            return;
        }
        let places: [usize; N] = std::array::from_fn(|offset| self.place((first + offset) % self.size));
        for (&row, values) in places.iter().zip(block) {
            for (&column, &value) in places.iter().zip(values).filter(|(column, _)| **column >= row) {
                self.rows[row][column - row] = self.rows[row][column - row] + value;
            }
        }
    }

    /// Adds `value` to each diagonal entry.
    pub fn damp(&mut self, value: T) {
        self.rows[..self.size].iter_mut().for_each(|row| row[0] = row[0] + value);
    }

    /// Replaces the matrix by DLᵀ, with the reciprocals of D on the diagonal. False if it is not positive definite;
    /// the unknowns whose pivots failed are then solved as 0.
    #[inline(always)]
    pub fn factor(&mut self) -> bool {
        let mut is_definite = true;
        for index in 0..self.size {
            let (own, later) = self.rows[index..index + W].split_at_mut(1);
            let row = own[0];
            let is_positive = row[0] > T::LEAST_PIVOT;
            own[0][0] = if is_positive { T::from(1.0) / row[0] } else { T::default() };
            is_definite &= is_positive;
            for (offset, target) in (1..W).zip(later) {
                let factor = row[offset] * own[0][0];
                if !self.cyclic || factor * factor > T::from(NEGLIGIBLE) {
                    add_scaled(target, &shifted(&row, offset), T::default() - factor);
                }
            }
        }
        is_definite
    }

    /// Solves a factored system in place. `sides` holds one or more right-hand sides, interleaved: the values of
    /// each row stand together, as in x₀, y₀, x₁, y₁.
    pub fn solve(&self, sides: &mut [T]) {
        let count = sides.len() / self.size.max(1);
        let mut values = vec![T::default(); self.size + W];
        for side in 0..count {
            (0..self.size).for_each(|unknown| values[self.place(unknown)] = sides[unknown * count + side]);
            self.substitute(&mut values);
            (0..self.size).for_each(|unknown| sides[unknown * count + side] = values[self.place(unknown)]);
        }
    }

    /// Solves for one side, which is in the order of the rows and followed by `W` zeros. Returns its product with the
    /// solution: in least squares, the fall in the sum.
    #[inline(always)]
    pub fn substitute(&self, values: &mut [T]) -> T {
        let mut product = T::default();
        for (index, row) in self.rows[..self.size].iter().enumerate() {
            let (own, later) = values[index..index + W].split_at_mut(1);
            let scaled = own[0] * row[0];
            product = product + scaled * own[0];
            later.iter_mut().zip(&row[1..]).for_each(|(value, &entry)| *value = *value - entry * scaled);
        }
        for (index, row) in self.rows[..self.size].iter().enumerate().rev() {
            let (own, later) = values[index..index + W].split_at_mut(1);
            // The newest value comes last, so that the rest of the sum need not wait for it.
            own[0] =
                later.iter().zip(&row[1..]).rev().fold(own[0], |sum, (&value, &entry)| sum - entry * value) * row[0];
        }
        product
    }
}

/// The values from `offset` on, and then zeros.
#[inline(always)]
fn shifted<T: Float, const N: usize, const W: usize>(values: &[T; N], offset: usize) -> [T; W] {
    let mut row = [T::default(); W];
    row[..N - offset].copy_from_slice(&values[offset..]);
    row
}

#[inline(always)]
fn add_scaled<T: Float, const W: usize>(sum: &mut [T; W], values: &[T; W], factor: T) {
    sum.iter_mut().zip(values).for_each(|(sum, &value)| *sum = *sum + factor * value);
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::DMatrix;

    #[test]
    fn solutions_agree_with_a_dense_solver() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut banded = Banded::<f64, 8>::default();
        for (size, cyclic, sides) in (1..30).flat_map(|size| [(size, false, 1), (size, true, 1), (size, true, 3)]) {
            banded.reset(size, cyclic);
            banded.damp(0.1);
            let mut dense = DMatrix::identity(size, size) * 0.1;
            for first in 0..if cyclic { size } else { size.saturating_sub(3) } {
                let row = [(); 4].map(|()| random.f64() - 0.5);
                banded.add_block(first, &row.map(|a| row.map(|b| a * b)));
                for (i, j) in (0..16).map(|cell| (cell / 4, cell % 4)) {
                    dense[((first + i) % size, (first + j) % size)] += row[i] * row[j];
                }
            }
            let mut values: Vec<f64> = (0..size * sides).map(|_| random.f64()).collect();
            let expected = dense.lu().solve(&DMatrix::from_row_slice(size, sides, &values)).unwrap();
            assert!(banded.factor());
            banded.solve(&mut values);
            assert!((DMatrix::from_row_slice(size, sides, &values) - expected).amax() < 1e-10, "{size} {cyclic}");
        }
    }

    #[test]
    fn singular_and_undefined_matrices_are_refused() {
        let mut banded = Banded::<f64, 8>::default();
        for value in [1.0, 2.0, f64::NAN] {
            banded.reset(2, false);
            banded.add_block(0, &[[1.0, value], [value, 1.0]]);
            assert!(!banded.factor());
        }
    }
}
