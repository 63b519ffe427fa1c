//! Symmetric positive definite band systems, open or cyclic, solved in linear time by LDLᵀ.

/// A smaller pivot is rounding error. Every caller's damping or data gives more.
const LEAST_PIVOT: f64 = 1e-14;
/// Fill-in of a cyclic system decays along its rows. A smaller factor is dropped, as subnormal numbers are slow.
const NEGLIGIBLE: f64 = 1e-19;

/// A matrix to [`reset`](Self::reset), fill, [`factor`](Self::factor) and [`solve`](Self::solve) with.
///
/// Each row holds its diagonal entry and the `W - 1` to its right. A cyclic matrix is stored in the order first, last,
/// second, last but one, which makes it an open one of twice the width. Reuse allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Banded<const W: usize> {
    size: usize,
    cyclic: bool,
    /// With `W` spare rows, so that no loop has to stop short at the end.
    rows: Vec<[f64; W]>,
}

impl<const W: usize> Banded<W> {
    /// Makes this a zero matrix. Entries may lie `W - 1` from the diagonal, or if it is cyclic half as far.
    pub fn reset(&mut self, size: usize, cyclic: bool) {
        (self.size, self.cyclic) = (size, cyclic);
        self.rows.clear();
        self.rows.resize(size + W, [0.0; W]);
    }

    /// The row in which an unknown is stored.
    fn place(&self, unknown: usize) -> usize {
        if self.cyclic { (2 * unknown).min(2 * (self.size - unknown) - 1) } else { unknown }
    }

    /// Adds a symmetric block whose corner is at (`first`, `first`), wrapping round the end of a cyclic matrix.
    pub fn add_block<const N: usize>(&mut self, first: usize, block: &[[f64; N]; N]) {
        if !self.cyclic {
            for (offset, (row, values)) in self.rows[first..].iter_mut().zip(block).enumerate() {
                row.iter_mut().zip(&values[offset..]).for_each(|(sum, value)| *sum += value);
            }
            return;
        }
        let mut unknowns = (first % self.size..self.size).chain((0..self.size).cycle());
        let places: [usize; N] = std::array::from_fn(|_| unknowns.next().map_or(0, |unknown| self.place(unknown)));
        for (index, (&row, values)) in places.iter().zip(block).enumerate() {
            self.rows[row][0] += values[index];
            for (&column, &value) in places.iter().zip(values).skip(index + 1) {
                // In a matrix that is smaller than the block, an entry and its mirror image can be the same.
                self.rows[row.min(column)][row.abs_diff(column)] += if row == column { 2.0 * value } else { value };
            }
        }
    }

    /// Adds `value` to each diagonal entry.
    pub fn damp(&mut self, value: f64) {
        self.rows[..self.size].iter_mut().for_each(|row| row[0] += value);
    }

    /// Replaces the matrix by DLᵀ, with the reciprocals of D on the diagonal. False if it is not positive definite;
    /// the unknowns whose pivots failed are then solved as 0.
    #[inline(always)]
    pub fn factor(&mut self) -> bool {
        let mut is_definite = true;
        for index in 0..self.size {
            let rows = &mut self.rows[index..index + W];
            let (row, is_positive) = (rows[0], rows[0][0] > LEAST_PIVOT);
            let inverse = if is_positive { 1.0 / row[0] } else { 0.0 };
            for offset in 1..W {
                subtract(&mut rows[offset], &row[offset..], row[offset] * inverse);
            }
            rows[0][0] = inverse;
            is_definite &= is_positive;
        }
        is_definite
    }

    /// Solves a factored system in place. `sides` holds one or more right-hand sides, interleaved: the values of
    /// each row stand together, as in x₀, y₀, x₁, y₁.
    pub fn solve(&self, sides: &mut [f64]) {
        let (count, rows) = (sides.len() / self.size.max(1), &self.rows[..self.size]);
        let mut values = vec![0.0; self.size + W];
        for side in 0..count {
            (0..self.size).for_each(|unknown| values[self.place(unknown)] = sides[unknown * count + side]);
            for (index, row) in rows.iter().enumerate() {
                let scaled = values[index] * row[0];
                subtract(&mut values[index + 1..index + W], &row[1..], scaled);
            }
            for (index, row) in rows.iter().enumerate().rev() {
                // The newest value comes last, so that the rest of the sum need not wait for it.
                let known = row.iter().zip(&values[index..index + W]).skip(1).rev();
                values[index] = known.fold(values[index], |left, (entry, value)| left - entry * value) * row[0];
            }
            (0..self.size).for_each(|unknown| sides[unknown * count + side] = values[self.place(unknown)]);
        }
    }
}

#[inline(always)]
fn subtract(sums: &mut [f64], values: &[f64], factor: f64) {
    if factor.abs() < NEGLIGIBLE {
        return;
    }
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum -= factor * value);
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::DMatrix;

    #[test]
    fn solutions_agree_with_a_dense_solver() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut banded = Banded::<8>::default();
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
        let mut banded = Banded::<8>::default();
        for value in [1.0, 2.0, f64::NAN] {
            banded.reset(2, false);
            banded.add_block(0, &[[1.0, value], [value, 1.0]]);
            assert!(!banded.factor());
        }
    }
}
