//! Minimises a rough function without derivatives, after Hansen, "The CMA Evolution Strategy: A Tutorial".
//!
//! The rates are the tutorial's defaults, with positive recombination weights only.

use nalgebra::{DMatrix, DVector};

/// The least variance along an axis, relative to the start, so that rounding cannot make one negative.
const LEAST_VARIANCE: f64 = 1e-20;

/// A standard normal deviate, by the Box-Muller transform.
pub fn normal(rng: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

/// The mean of the search after at most `evaluations`, in whole generations. `step` is its first standard deviation.
///
/// The mean averages over the roughness of the objective, which the best point seen would exploit.
pub fn minimise(
    start: &[f64],
    mut step: f64,
    evaluations: usize,
    mut objective: impl FnMut(&[f64]) -> f64,
) -> Vec<f64> {
    let (size, n) = (start.len(), start.len() as f64);
    let population = 4 + (3.0 * n.ln()) as usize;
    let weights = DVector::from_fn(population / 2, |rank, _| ((population + 1) as f64 / (2 * rank + 2) as f64).ln());
    let weights = &weights / weights.sum();
    let parents = weights.norm_squared().recip();
    let step_rate = (parents + 2.0) / (n + parents + 5.0);
    let damping = 1.0 + 2.0 * (((parents - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0) + step_rate;
    let path_rate = (4.0 + parents / n) / (n + 4.0 + 2.0 * parents / n);
    let rank_one = 2.0 / ((n + 1.3).powi(2) + parents);
    let rank_mu = (2.0 * (parents - 2.0 + 1.0 / parents) / ((n + 2.0).powi(2) + parents)).min(1.0 - rank_one);
    let expected_norm = n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n));
    let gain = |rate: f64| (rate * (2.0 - rate) * parents).sqrt();

    let mut rng = fastrand::Rng::with_seed(0);
    let (mut mean, mut covariance) = (DVector::from_column_slice(start), DMatrix::<f64>::identity(size, size));
    let (mut step_path, mut path) = (DVector::zeros(size), DVector::zeros(size));
    for generation in 1..=evaluations / population {
        let eigen = covariance.clone().symmetric_eigen();
        let deviations = DMatrix::from_diagonal(&eigen.eigenvalues.map(|value| value.max(LEAST_VARIANCE).sqrt()));
        let root = &eigen.eigenvectors * deviations * eigen.eigenvectors.transpose();
        let mut offspring: Vec<_> = (0..population)
            .map(|_| {
                let white = DVector::from_fn(size, |_, _| normal(&mut rng));
                let shaped = &root * &white;
                let value = objective((&mean + step * &shaped).as_slice());
                (if value.is_nan() { f64::INFINITY } else { value }, white, shaped)
            })
            .collect();
        offspring.sort_by(|one, other| one.0.total_cmp(&other.0));

        let (mut white_shift, mut spread) = (DVector::zeros(size), DMatrix::zeros(size, size));
        for (&weight, (_, white, shaped)) in weights.iter().zip(&offspring) {
            white_shift += weight * white;
            spread += weight * shaped * shaped.transpose();
        }
        let shift = &root * &white_shift;
        mean += step * &shift;
        step_path = (1.0 - step_rate) * step_path + gain(step_rate) * white_shift;
        // While the step grows fast the path is stalled, or the covariance would grow with it.
        let settled = (1.0 - (1.0 - step_rate).powi(2 * generation as i32)).sqrt();
        let moving = f64::from(step_path.norm() / settled < (1.4 + 2.0 / (n + 1.0)) * expected_norm);
        path = (1.0 - path_rate) * path + moving * gain(path_rate) * shift;
        let kept = 1.0 - rank_one - rank_mu + rank_one * (1.0 - moving) * path_rate * (2.0 - path_rate);
        covariance = kept * covariance + rank_one * &path * path.transpose() + rank_mu * spread;
        step *= (step_rate / damping * (step_path.norm() / expected_norm - 1.0)).exp();
    }
    mean.as_slice().to_vec()
}
