//! Damped least squares (Levenberg–Marquardt) for the small dense problems of `area` and `nurbs`.

use nalgebra::{DMatrix, DVector};

/// The step of the central differences: the cube root of the precision, for unknowns near 1.
const DIFFERENCE_STEP: f64 = 1e-5;
/// The damping of the first step and its limits, as shares of the largest squared singular value.
const FIRST_DAMPING: f64 = 1e-4;
const DAMPING_RANGE: (f64, f64) = (1e-30, 1e4);
/// A step that takes less than this share off the sum is the last.
const SETTLED: f64 = 1e-13;
/// Sweeps after which a singular value decomposition is given up.
const MOST_SWEEPS: usize = 10_000;

/// A sum of squares to minimise.
pub(crate) trait Squares {
    /// The number of residuals.
    fn count(&self) -> usize;

    fn residuals(&self, unknowns: &[f64], residuals: &mut [f64]);

    /// Brings unknowns back within their bounds.
    fn confine(&self, unknowns: &mut [f64]);

    fn sum(&self, unknowns: &[f64]) -> f64 {
        let mut residuals = vec![0.0; self.count()];
        self.residuals(unknowns, &mut residuals);
        residuals.iter().map(|residual| residual * residual).sum()
    }
}

/// Improves `unknowns`, and returns the sum at the start and after each step. It never rises.
pub(crate) fn minimise(problem: &impl Squares, unknowns: &mut Vec<f64>, iterations: usize) -> Vec<f64> {
    let mut sums = vec![problem.sum(unknowns)];
    let mut damping = FIRST_DAMPING;
    let mut residuals = DVector::zeros(problem.count());
    while sums.len() <= iterations && !unknowns.is_empty() && !residuals.is_empty() {
        problem.residuals(unknowns, residuals.as_mut_slice());
        let Some((singular, left, right)) = decompose(jacobian(problem, unknowns, residuals.as_slice())) else { break };
        let (projected, largest, before) = (left.tr_mul(&residuals), singular.max(), sums[sums.len() - 1]);
        loop {
            let scaled = projected.zip_map(&singular, |value, s| value * s / (s * s + damping * largest * largest));
            let mut trial: Vec<_> = unknowns.iter().zip(&right.tr_mul(&scaled)).map(|(x, step)| x - step).collect();
            problem.confine(&mut trial);
            let sum = problem.sum(&trial);
            if sum < before {
                *unknowns = trial;
                sums.push(sum);
                damping = (damping / 10.0).max(DAMPING_RANGE.0);
                break;
            }
            damping *= 4.0;
            if damping > DAMPING_RANGE.1 {
                return sums;
            }
        }
        if sums[sums.len() - 1] > before * (1.0 - SETTLED) {
            break;
        }
    }
    sums
}

/// The singular values, U and Vᵀ, if the matrix is finite.
pub(crate) fn decompose(matrix: DMatrix<f64>) -> Option<(DVector<f64>, DMatrix<f64>, DMatrix<f64>)> {
    if !matrix.iter().all(|value| value.is_finite()) {
        return None;
    }
    let found = matrix.try_svd_unordered(true, true, f64::EPSILON, MOST_SWEEPS)?;
    Some((found.singular_values, found.u?, found.v_t?))
}

/// An unknown that presses against its bound gets a column of zeros, so that the others can still move.
fn jacobian(problem: &impl Squares, unknowns: &[f64], residuals: &[f64]) -> DMatrix<f64> {
    let mut jacobian = DMatrix::zeros(problem.count(), unknowns.len());
    let (mut moved, mut behind) = (unknowns.to_vec(), vec![0.0; problem.count()]);
    for (index, column) in jacobian.as_mut_slice().chunks_exact_mut(problem.count()).enumerate() {
        moved[index] = unknowns[index] + DIFFERENCE_STEP;
        problem.residuals(&moved, column);
        moved[index] = unknowns[index] - DIFFERENCE_STEP;
        problem.residuals(&moved, &mut behind);
        column.iter_mut().zip(&behind).for_each(|(ahead, behind)| *ahead = (*ahead - behind) / (2.0 * DIFFERENCE_STEP));
        let slope: f64 = column.iter().zip(residuals).map(|(a, b)| a * b).sum();
        moved[index] = unknowns[index] - DIFFERENCE_STEP.copysign(slope);
        problem.confine(&mut moved);
        if moved[index] == unknowns[index] {
            column.fill(0.0);
        }
        moved[index] = unknowns[index];
    }
    jacobian
}
