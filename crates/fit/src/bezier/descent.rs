//! A Bézier curve with fixed ends on its way to a list of points. No step raises the residual.

use nalgebra::{DMatrix, DVector};

use super::probe::Probe;
use crate::points::{ROUNDING, distance};

/// As a share of the trace. Holds back control points that the points do not determine.
const RIDGE: f64 = 1e-14;
/// Stronger ridges, for a curve of high degree that would swing out between its points.
const TAMING_RIDGES: [f64; 5] = [1e-12, 1e-10, 1e-8, 1e-6, 1e-4];
/// The weight of the error along the curve, against 1 across it, in the first joint step and at the least.
const FIRST_STIFFNESS: f64 = 0.1;
const LEAST_STIFFNESS: f64 = 1e-13;
/// Above this many unknown coordinates a joint step costs more than it gains.
const MOST_JOINT_UNKNOWNS: usize = 128;
/// The residual does not see a loop or an overshoot between two points, so noise would grow them. A step that adds
/// 1% to the length that is hidden between the points must take this many percent off the residual.
const LENGTH_PENALTY: f64 = 4.0;
/// As a share of the length. This much is hidden in any bend, and costs nothing.
const FREE_LENGTH: f64 = 0.01;
/// No gain is worth more than this share, and a start of high degree has no more than the second.
pub(super) const MOST_HIDDEN: f64 = 0.6;
const MOST_HIDDEN_AT_FIRST: f64 = 0.1;
/// Lengths are measured in this many steps for each control point.
const STEPS_PER_CONTROL: usize = 16;

#[derive(Clone)]
pub(crate) struct Descent<'a> {
    /// Interleaved, like the control points.
    points: &'a [f64],
    dimension: usize,
    pub controls: Vec<f64>,
    /// From 0 to 1, never falling.
    pub parameters: Vec<f64>,
    /// The sum of the squared errors at the start and after each iteration.
    pub sums: Vec<f64>,
    ridge: f64,
    /// Of hidden length.
    pub penalty: f64,
}

/// The normal equations for the inner control points, and the part of them that acts along the curve.
struct Equations {
    gram: DMatrix<f64>,
    /// One column for each axis.
    gradient: DMatrix<f64>,
    gram_along: DMatrix<f64>,
    gradient_along: DVector<f64>,
}

impl<'a> Descent<'a> {
    /// The least-squares curve for these parameters.
    pub fn new(points: &'a [f64], dimension: usize, degree: usize, parameters: Vec<f64>) -> Self {
        Self::with_ridge(points, dimension, degree, parameters, RIDGE)
    }

    /// The same, with the least ridge that keeps the curve near its points between them too.
    pub fn tamed(points: &'a [f64], dimension: usize, degree: usize, parameters: Vec<f64>) -> Self {
        TAMING_RIDGES.into_iter().fold(Self::new(points, dimension, degree, parameters), |last, ridge| {
            let is_tame = last.hidden_length() <= MOST_HIDDEN_AT_FIRST;
            if is_tame { last } else { Self::with_ridge(points, dimension, degree, last.parameters, ridge) }
        })
    }

    fn with_ridge(points: &'a [f64], dimension: usize, degree: usize, parameters: Vec<f64>, ridge: f64) -> Self {
        let (first, last) = (&points[..dimension], &points[points.len() - dimension..]);
        let shares = (0..=degree).map(|index| index as f64 / degree as f64);
        let controls = shares.flat_map(|s| first.iter().zip(last).map(move |(a, b)| (1.0 - s) * a + s * b)).collect();
        let mut descent =
            Self { points, dimension, controls, parameters, sums: Vec::new(), ridge, penalty: LENGTH_PENALTY };
        // The second solve takes back what the ridge and rounding cost the first.
        descent.solve();
        descent.solve();
        descent.sums.push(descent.residual());
        descent
    }

    pub fn sum(&self) -> f64 {
        self.sums[self.sums.len() - 1]
    }

    pub fn is_exact(&self) -> bool {
        self.sum() <= ROUNDING * ROUNDING * self.parameters.len() as f64
    }

    /// Iterates until a step takes less than the share `settled` off the residual.
    fn iterate(&mut self, iterations: usize, settled: f64, mut step: impl FnMut(&Self) -> Option<Self>) {
        while self.sums.len() < iterations && !self.is_exact() {
            let (before, Some(better)) = (self.sum(), step(self)) else { break };
            self.sums.push(better.sum());
            (self.controls, self.parameters) = (better.controls, better.parameters);
            if self.sum() > before * (1.0 - settled) {
                break;
            }
        }
    }

    /// The paper's iteration.
    pub fn alternate(&mut self, iterations: usize, settled: f64) {
        self.iterate(iterations, settled, |present| {
            let mut trial = present.trial();
            let mut probe = Probe::new(&present.controls, present.dimension);
            for index in 1..trial.parameters.len() - 1 {
                let around = [index - 1, index, index + 1].map(|near| trial.parameters[near]);
                trial.parameters[index] = probe.bisect(around, present.point(index));
            }
            trial.solve();
            trial.if_better_than(present)
        });
    }

    /// Gauss–Newton on control points and parameters together. Eliminating the parameters leaves a least-squares
    /// problem in which the error along the curve weighs less; damping brings its weight back to the paper's 1.
    pub fn descend(&mut self, iterations: usize, settled: f64) {
        let is_joint = (1..=MOST_JOINT_UNKNOWNS).contains(&(self.controls.len() - 2 * self.dimension));
        let mut stiffness = FIRST_STIFFNESS;
        self.iterate(iterations, settled, |present| {
            let (cost, most_hidden) = (present.cost(), present.hidden_length().max(MOST_HIDDEN));
            let accepted = |trial: Self| {
                trial
                    .if_better_than(present)
                    .filter(|trial| trial.cost() < cost && trial.hidden_length() <= most_hidden)
            };
            if is_joint {
                let equations = present.equations(true);
                while stiffness < 1.0 {
                    if let Some(better) = present.joint_step(&equations, stiffness).and_then(accepted) {
                        stiffness = (stiffness / 5.0).max(LEAST_STIFFNESS);
                        return Some(better);
                    }
                    stiffness *= 4.0;
                }
                stiffness = FIRST_STIFFNESS;
            }
            let mut trial = present.trial().projected();
            trial.solve();
            accepted(trial)
        });
    }

    fn trial(&self) -> Self {
        Self { controls: self.controls.clone(), parameters: self.parameters.clone(), sums: Vec::new(), ..*self }
    }

    fn if_better_than(mut self, present: &Self) -> Option<Self> {
        self.sums.push(self.residual());
        (self.sum() < present.sum()).then_some(self)
    }

    fn point(&self, index: usize) -> &'a [f64] {
        &self.points[index * self.dimension..][..self.dimension]
    }

    fn residual(&self) -> f64 {
        let mut probe = Probe::new(&self.controls, self.dimension);
        self.parameters.iter().enumerate().map(|(index, &t)| probe.at(t, self.point(index))).sum()
    }

    /// How much longer the curve is than the polyline through the points' places on it, as a share of that.
    pub fn hidden_length(&self) -> f64 {
        let (mut probe, origin) = (Probe::new(&self.controls, self.dimension), vec![0.0; self.dimension]);
        let steps = STEPS_PER_CONTROL * probe.basis.len();
        let mut length = |parameter: &dyn Fn(usize) -> f64| -> f64 {
            let mut before = self.point(0).to_vec();
            let chord = |step: usize| {
                probe.at(parameter(step), &origin);
                let chord = distance(&before, &probe.miss);
                before.copy_from_slice(&probe.miss);
                chord
            };
            (1..=steps).map(chord).sum()
        };
        let whole = length(&|step| step as f64 / steps as f64);
        let seen = length(&|step| self.parameters[step * (self.parameters.len() - 1) / steps]);
        (whole / seen.max(f64::EPSILON) - 1.0).max(FREE_LENGTH)
    }

    /// The logarithm of the residual, with the penalty of the hidden length.
    pub fn cost(&self) -> f64 {
        self.sum().ln() + self.penalty * self.hidden_length()
    }

    fn equations(&self, with_along: bool) -> Equations {
        let inner = self.controls.len() / self.dimension - 2;
        let unknowns = if with_along { inner * self.dimension } else { 0 };
        let (mut gram, mut gradient) = (DMatrix::zeros(inner, inner), DMatrix::zeros(inner, self.dimension));
        let (mut gram_along, mut gradient_along) = (DMatrix::zeros(unknowns, unknowns), DVector::zeros(unknowns));
        let (mut probe, mut along) = (Probe::new(&self.controls, self.dimension), Vec::new());
        for (index, &t) in self.parameters.iter().enumerate() {
            probe.at(t, self.point(index));
            let basis = &probe.basis[1..=inner];
            add_product(gram.as_mut_slice(), basis, basis);
            add_product(gradient.as_mut_slice(), basis, &probe.miss);
            if with_along {
                let speed = probe.speed_squared().sqrt();
                along.clear();
                along.extend(probe.velocity.iter().flat_map(|v| basis.iter().map(move |weight| v / speed * weight)));
                add_product(gram_along.as_mut_slice(), &along, &along);
                add_product(gradient_along.as_mut_slice(), &along, &[probe.slope() / speed]);
            }
        }
        Equations { gram, gradient, gram_along, gradient_along }
    }

    /// Subtracts steps that are listed axis by axis from the inner control points.
    fn subtract(&mut self, steps: &[f64]) {
        let inner = steps.len() / self.dimension;
        for (index, step) in steps.iter().enumerate() {
            self.controls[(1 + index % inner) * self.dimension + index / inner] -= step;
        }
    }

    /// Least squares for the present parameters: for a cubic, the paper's 2×2 system.
    fn solve(&mut self) {
        let Equations { gram, gradient, .. } = self.equations(false);
        if let Some(factors) = factor(gram, self.ridge) {
            self.subtract(factors.solve(&gradient).as_slice());
        }
    }

    fn joint_step(&self, equations: &Equations, stiffness: f64) -> Option<Self> {
        let freedom = 1.0 - stiffness;
        let whole = DMatrix::identity(self.dimension, self.dimension).kronecker(&equations.gram);
        let gradient = DVector::from_column_slice(equations.gradient.as_slice()) - freedom * &equations.gradient_along;
        let mut trial = self.trial();
        trial.subtract(factor(whole - freedom * &equations.gram_along, self.ridge)?.solve(&gradient).as_slice());
        Some(trial.projected())
    }

    /// With each inner parameter at its point's foot, as far as their order allows.
    pub fn projected(mut self) -> Self {
        let mut probe = Probe::new(&self.controls, self.dimension);
        // Neighbours out of order are pooled at their weighted mean: (parameter, weight, count).
        let mut pools: Vec<(f64, f64, usize)> = Vec::with_capacity(self.parameters.len());
        for index in 1..self.parameters.len() - 1 {
            let mut pool = (probe.foot(self.parameters[index], self.point(index)), probe.speed_squared(), 1);
            while let Some((t, weight, count)) = pools.pop_if(|before| before.0 > pool.0) {
                pool = (pool.0 + (t - pool.0) * (weight / (weight + pool.1)), weight + pool.1, count + pool.2);
            }
            pools.push(pool);
        }
        let feet = pools.into_iter().flat_map(|(t, _, count)| std::iter::repeat_n(t, count));
        self.parameters[1..].iter_mut().zip(feet).for_each(|(t, foot)| *t = foot);
        self
    }
}

/// Adds `column`·`row`ᵀ to a matrix that is stored by columns.
fn add_product(matrix: &mut [f64], column: &[f64], row: &[f64]) {
    for (entries, factor) in matrix.chunks_exact_mut(column.len().max(1)).zip(row) {
        entries.iter_mut().zip(column).for_each(|(entry, value)| *entry += factor * value);
    }
}

fn factor(mut matrix: DMatrix<f64>, ridge: f64) -> Option<nalgebra::Cholesky<f64, nalgebra::Dyn>> {
    let ridge = ridge * matrix.trace();
    (0..matrix.nrows()).for_each(|index| matrix[(index, index)] += ridge);
    matrix.cholesky()
}
