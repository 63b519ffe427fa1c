//! Symmetric positive definite band systems, open or cyclic, solved in linear time by LDLᵀ.

use std::ops::{Add, Div, Mul, Sub};

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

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

/// The one operation on rows that the solver spends its time in: plain, or in a SIMD vector.
pub(crate) trait RowOperation<T, const W: usize>: Copy {
    /// Adds `factor` times the `values` from `offset` on to the start of `sum`.
    fn add_shifted(self, sum: &mut [T; W], values: &[T; W], offset: usize, factor: T);
}

#[derive(Clone, Copy)]
pub(crate) struct Plain;

impl<T: Float, const W: usize> RowOperation<T, W> for Plain {
    #[inline(always)]
    fn add_shifted(self, sum: &mut [T; W], values: &[T; W], offset: usize, factor: T) {
        if factor * factor < T::from(NEGLIGIBLE) {
            return;
        }
        sum.iter_mut().zip(&values[offset..]).for_each(|(sum, &value)| *sum = *sum + factor * value);
    }
}

impl<S: Simd> RowOperation<f32, 8> for S {
    #[inline(always)]
    fn add_shifted(self, sum: &mut [f32; 8], values: &[f32; 8], offset: usize, factor: f32) {
        let (values, zero) = (f32x8::load_array(self, *values), f32x8::splat(self, 0.0));
        let shifted = match offset {
            0 => values,
            1 => values.slide::<1>(zero),
            2 => values.slide::<2>(zero),
            3 => values.slide::<3>(zero),
            4 => values.slide::<4>(zero),
            5 => values.slide::<5>(zero),
            6 => values.slide::<6>(zero),
            _ => values.slide::<7>(zero),
        };
        *sum = crate::vector::fused(shifted, factor, f32x8::load_array(self, *sum)).to_array();
    }
}

/// Fill-in of a cyclic system decays along its rows. A factor whose square is below this is dropped, as subnormal
/// numbers are slow.
const NEGLIGIBLE: f32 = f32::MIN_POSITIVE;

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
    pub fn add_block<const N: usize>(&mut self, first: usize, block: &[[T; N]; N]) {
        let places: [usize; N] = std::array::from_fn(|offset| self.place((first + offset) % self.size));
        for (&row, values) in places.iter().zip(block) {
            for (&column, &value) in places.iter().zip(values).filter(|(column, _)| **column >= row) {
                self.rows[row][column - row] = self.rows[row][column - row] + value;
            }
        }
    }

    /// The same, faster, for a block as wide as the band of an open matrix.
    #[inline(always)]
    pub fn add_full_block(&mut self, operation: impl RowOperation<T, W>, first: usize, block: &[[T; W]; W]) {
        let rows = &mut self.rows[first..first + W];
        for offset in 0..W {
            operation.add_shifted(&mut rows[offset], &block[offset], offset, T::from(1.0));
        }
    }

    /// Adds `value` to each diagonal entry.
    pub fn damp(&mut self, value: T) {
        self.rows[..self.size].iter_mut().for_each(|row| row[0] = row[0] + value);
    }

    /// Replaces the matrix by DLᵀ, with the reciprocals of D on the diagonal. False if it is not positive definite;
    /// the unknowns whose pivots failed are then solved as 0.
    #[inline(always)]
    pub fn factor(&mut self, operation: impl RowOperation<T, W>) -> bool {
        let mut is_definite = true;
        for index in 0..self.size {
            is_definite &= self.eliminate(operation, index);
        }
        is_definite
    }

    /// Factors the matrix and does the first half of solving for one side, which is followed by `W` zeros. Returns the
    /// side's product with the solution: in least squares, the fall in the sum.
    ///
    /// Each row of either must wait for the one before, so the two together take little longer than one.
    #[inline(always)]
    pub fn factor_with(&mut self, operation: impl RowOperation<T, W>, values: &mut [T]) -> T {
        let mut forward = Forward::new(values);
        for index in 0..self.size {
            self.eliminate(operation, index);
            forward.step(operation, index, &self.rows[index]);
        }
        forward.product
    }

    /// False if the row's pivot is not positive.
    #[inline(always)]
    fn eliminate(&mut self, operation: impl RowOperation<T, W>, index: usize) -> bool {
        let rows = &mut self.rows[index..index + W];
        let (mut row, is_positive) = (rows[0], rows[0][0] > T::LEAST_PIVOT);
        let inverse = if is_positive { T::from(1.0) / row[0] } else { T::default() };
        for offset in 1..W {
            operation.add_shifted(&mut rows[offset], &row, offset, row[offset] * (T::default() - inverse));
        }
        row[0] = inverse;
        rows[0] = row;
        is_positive
    }

    /// Solves a factored system in place. `sides` holds one or more right-hand sides, interleaved: the values of
    /// each row stand together, as in x₀, y₀, x₁, y₁.
    pub fn solve(&self, sides: &mut [T]) {
        let count = sides.len() / self.size.max(1);
        let mut values = vec![T::default(); self.size + W];
        for side in 0..count {
            (0..self.size).for_each(|unknown| values[self.place(unknown)] = sides[unknown * count + side]);
            let mut forward = Forward::new(&mut values);
            self.rows[..self.size].iter().enumerate().for_each(|(index, row)| forward.step(Plain, index, row));
            self.substitute_back(&mut values);
            (0..self.size).for_each(|unknown| sides[unknown * count + side] = values[self.place(unknown)]);
        }
    }

    /// The second half of solving.
    #[inline(always)]
    pub fn substitute_back(&self, values: &mut [T]) {
        let mut window = [T::default(); W];
        for (value, row) in values.iter_mut().zip(&self.rows[..self.size]).rev() {
            // The newest value comes last, so that the rest of the sum need not wait for it.
            for offset in (1..W).rev() {
                window[offset] = window[offset - 1];
                *value = *value - row[offset] * window[offset];
            }
            *value = *value * row[0];
            window[0] = *value;
        }
    }
}

/// Forward substitution. The values that a row touches are kept in a window, which the compiler can hold in registers.
struct Forward<'a, T, const W: usize> {
    values: &'a mut [T],
    window: [T; W],
    product: T,
}

impl<'a, T: Float, const W: usize> Forward<'a, T, W> {
    #[inline(always)]
    fn new(values: &'a mut [T]) -> Self {
        Self { window: std::array::from_fn(|index| values[index]), values, product: T::default() }
    }

    #[inline(always)]
    fn step(&mut self, operation: impl RowOperation<T, W>, index: usize, row: &[T; W]) {
        let (own, scaled, mut next) = (self.window[0], self.window[0] * row[0], [T::default(); W]);
        next[W - 1] = self.values[index + W];
        operation.add_shifted(&mut next, &self.window, 1, T::from(1.0));
        operation.add_shifted(&mut next, row, 1, T::default() - scaled);
        (self.values[index], self.window, self.product) = (own, next, self.product + scaled * own);
    }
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
            assert!(banded.factor(Plain));
            banded.solve(&mut values);
            assert!((DMatrix::from_row_slice(size, sides, &values) - expected).amax() < 1e-10, "{size} {cyclic}");
        }
    }

    #[test]
    fn single_precision_vectors_agree_with_plain_double_precision() {
        let mut random = fastrand::Rng::with_seed(2);
        let (mut fast, mut plain) = (Banded::<f32, 8>::default(), Banded::<f64, 8>::default());
        fast.reset(23, false);
        plain.reset(23, false);
        let mut sides: Vec<f32> = (0..23).map(|_| random.f32()).chain([0.0; 8]).collect();
        let given: Vec<f64> = sides[..23].iter().map(|&side| side.into()).collect();
        let gain = fearless_simd::dispatch!(fearless_simd::Level::new(), simd => {
            for first in (0..60).map(|index| index % 4 * 5) {
                let row = [(); 8].map(|()| random.f32() - 0.5);
                fast.add_full_block(simd, first, &row.map(|a| row.map(|b| a * b)));
                plain.add_block(first, &row.map(|a| row.map(|b| f64::from(a * b))));
            }
            assert!(plain.factor(Plain));
            fast.factor_with(simd, &mut sides)
        });
        fast.substitute_back(&mut sides);
        let mut expected = given.clone();
        plain.solve(&mut expected);
        assert!(sides.iter().zip(&expected).all(|(&found, expected)| (f64::from(found) - expected).abs() < 1e-4));
        assert!((f64::from(gain) - given.iter().zip(&expected).map(|(a, b)| a * b).sum::<f64>()).abs() < 1e-3);
    }

    #[test]
    fn singular_and_undefined_matrices_are_refused() {
        let mut banded = Banded::<f64, 8>::default();
        for value in [1.0, 2.0, f64::NAN] {
            banded.reset(2, false);
            banded.add_block(0, &[[1.0, value], [value, 1.0]]);
            assert!(!banded.factor(Plain));
        }
    }
}
