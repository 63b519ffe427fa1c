//! Symmetric positive definite band systems, open or cyclic, solved in linear time by LDLᵀ.

/// A pivot below this share of its diagonal entry is rounding error: the matrix is singular.
const SINGULAR: f64 = 1e-15;
/// Fill-in of a cyclic system decays along its rows. Below this it is dropped, as subnormal numbers are slow.
const NEGLIGIBLE: f64 = 1e-100;

/// A matrix to [`reset`](Self::reset), fill, [`factor`](Self::factor) and [`solve`](Self::solve) with.
///
/// Each row of the lower triangle is stored from its first entry to the diagonal. In a cyclic matrix the last
/// `half` rows start at column 0. Reuse allocates nothing once the buffer has grown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Banded {
    size: usize,
    half: usize,
    /// The number of rows that hold the band alone.
    short_rows: usize,
    entries: Vec<f64>,
}

impl Banded {
    /// Makes this a zero matrix with `half` entries on each side of the diagonal, wrapping round if `cyclic`.
    pub(crate) fn reset(&mut self, size: usize, half: usize, cyclic: bool) {
        self.size = size;
        self.half = half.min(size.saturating_sub(1));
        self.short_rows = if cyclic { size - self.half } else { size };
        self.entries.clear();
        self.entries.resize((self.short_rows + 1) * (self.half + 1) + (size - self.short_rows) * size, 0.0);
    }

    /// Where column 0 of `row` would be stored, and the first column that is.
    #[inline(always)]
    fn layout(&self, row: usize) -> (usize, usize) {
        if row < self.short_rows {
            ((row + 1) * self.half, row.saturating_sub(self.half))
        } else {
            (self.short_rows * (self.half + 1) + (row - self.short_rows) * self.size, 0)
        }
    }

    /// Adds `value` to one entry, and so to its mirror image: call it once for each unordered pair.
    #[inline(always)]
    pub(crate) fn add(&mut self, row: usize, column: usize, value: f64) {
        let (row, column) = (row.max(column), row.min(column));
        let (base, first) = self.layout(row);
        debug_assert!(row < self.size && column >= first, "({row}, {column}) is outside the band");
        self.entries[base + column] += value;
    }

    /// Adds a symmetric block whose corner is at (`first`, `first`), wrapping round the end of a cyclic matrix.
    #[inline]
    pub(crate) fn add_block<const N: usize>(&mut self, first: usize, block: &[[f64; N]; N]) {
        if first + N <= self.size {
            debug_assert!(N <= self.half + 1, "the block is wider than the band");
            for (offset, values) in block.iter().enumerate() {
                let start = self.layout(first + offset).0 + first;
                self.entries[start..=start + offset].iter_mut().zip(values).for_each(|(entry, value)| *entry += value);
            }
            return;
        }
        for (i, values) in block.iter().enumerate() {
            for (j, &value) in values.iter().enumerate() {
                let (row, column) = ((first + i) % self.size, (first + j) % self.size);
                if row >= column {
                    self.add(row, column, value);
                }
            }
        }
    }

    /// Multiplies the diagonal by `1 + relative` and adds `absolute` to it.
    pub(crate) fn damp(&mut self, relative: f64, absolute: f64) {
        for row in 0..self.size {
            let at = self.layout(row).0 + row;
            self.entries[at] += self.entries[at] * relative + absolute;
        }
    }

    /// Replaces the matrix by L and the reciprocals of D. False if it is not positive definite, or not finite.
    #[must_use]
    pub(crate) fn factor(&mut self) -> bool {
        for row in 0..self.size {
            let (base, first) = self.layout(row);
            for column in first + 1..row {
                let (other_base, other_first) = self.layout(column);
                let from = first.max(other_first);
                let own = &self.entries[base + from..base + column];
                let other = &self.entries[other_base + from..other_base + column];
                let value = self.entries[base + column] - own.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
                self.entries[base + column] = if value.abs() < NEGLIGIBLE { 0.0 } else { value };
            }
            let diagonal = self.entries[base + row];
            let mut pivot = diagonal;
            for column in first..row {
                let scaled = self.entries[base + column];
                let lower = scaled * self.entries[self.layout(column).0 + column];
                self.entries[base + column] = lower;
                pivot -= scaled * lower;
            }
            if !(pivot > SINGULAR * diagonal.abs() && pivot.is_finite()) {
                return false;
            }
            self.entries[base + row] = pivot.recip();
        }
        true
    }

    /// Solves a factored system in place. `sides` holds one or more right-hand sides, interleaved: the values of
    /// each row stand together, as in x₀, y₀, x₁, y₁.
    pub(crate) fn solve(&self, sides: &mut [f64]) {
        match sides.len().checked_div(self.size) {
            None => {}
            Some(1) => self.substitute(sides, 1),
            Some(count) => (0..count).for_each(|side| self.substitute(&mut sides[side..], count)),
        }
    }

    #[inline(always)]
    fn substitute(&self, values: &mut [f64], stride: usize) {
        for row in 1..self.size {
            let (base, first) = self.layout(row);
            let lower = self.entries[base + first..base + row].iter().zip(first..);
            values[row * stride] -= lower.map(|(entry, column)| entry * values[column * stride]).sum::<f64>();
        }
        for row in 0..self.size {
            values[row * stride] *= self.entries[self.layout(row).0 + row];
        }
        for row in (1..self.size).rev() {
            let (base, first) = self.layout(row);
            let solved = values[row * stride];
            for (entry, column) in self.entries[base + first..base + row].iter().zip(first..) {
                values[column * stride] -= entry * solved;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::DMatrix;

    #[test]
    fn solutions_agree_with_a_dense_solver() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut banded = Banded::default();
        for (size, cyclic, sides) in (1..30).flat_map(|size| [(size, false, 1), (size, true, 1), (size, true, 3)]) {
            banded.reset(size, 3, cyclic);
            banded.damp(0.0, 0.1);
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
        let mut banded = Banded::default();
        for value in [1.0, 2.0, f64::NAN] {
            banded.reset(2, 1, false);
            banded.damp(0.0, 1.0);
            banded.add(0, 1, value);
            assert!(!banded.factor());
        }
    }
}
