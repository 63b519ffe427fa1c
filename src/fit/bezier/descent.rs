//! A Bézier curve with fixed ends on its way to a list of points. No step raises the residual.

use nalgebra::{DMatrix, DVector};

use super::probe::Probe;
use crate::fit::points::{ROUNDING, distance};

/// As a share of the trace. Holds back control points that the points do not determine.
const RIDGE: f64 = 1e-14;
/// The weight of the error along the curve, against 1 across it, in the first joint step and at the least.
const FIRST_STIFFNESS: f64 = 0.1;
const LEAST_STIFFNESS: f64 = 1e-13;
/// Above this many unknown coordinates a joint step costs more than it gains.
const MOST_JOINT_UNKNOWNS: usize = 128;
/// In lengths of the points' path. The residual does not see a loop between two points, so no step may add one.
const LONGEST_CURVE: f64 = 1.25;
/// Lengths are measured along this many chords for each control point, which steps over noise.
const CHORDS_PER_CONTROL: usize = 8;

#[derive(Clone)]
pub(in crate::fit) struct Descent<'a> {
    /// Interleaved, like the control points.
    points: &'a [f64],
    dimension: usize,
    pub controls: Vec<f64>,
    /// From 0 to 1, never falling.
    pub parameters: Vec<f64>,
    /// The sum of the squared errors at the start and after each iteration.
    pub sums: Vec<f64>,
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
        let (first, last) = (&points[..dimension], &points[points.len() - dimension..]);
        let shares = (0..=degree).map(|index| index as f64 / degree as f64);
        let controls = shares.flat_map(|s| first.iter().zip(last).map(move |(a, b)| (1.0 - s) * a + s * b)).collect();
        let mut descent = Self { points, dimension, controls, parameters, sums: Vec::new() };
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
        let (mut stiffness, longest) = (FIRST_STIFFNESS, LONGEST_CURVE * self.path_length());
        self.iterate(iterations, settled, |present| {
            if is_joint {
                let (equations, longest) = (present.equations(true), longest.max(present.length()));
                while stiffness < 1.0 {
                    let trial = present.joint_step(&equations, stiffness).filter(|trial| trial.length() <= longest);
                    if let Some(better) = trial.and_then(|trial| trial.projected().if_better_than(present)) {
                        stiffness = (stiffness / 5.0).max(LEAST_STIFFNESS);
                        return Some(better);
                    }
                    stiffness *= 4.0;
                }
                stiffness = FIRST_STIFFNESS;
            }
            let mut trial = present.trial().projected();
            trial.solve();
            trial.if_better_than(present)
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

    fn chords(&self) -> usize {
        CHORDS_PER_CONTROL * self.controls.len() / self.dimension
    }

    fn path_length(&self) -> f64 {
        let corner = |chord: usize| self.point(chord * (self.parameters.len() - 1) / self.chords());
        (0..self.chords()).map(|chord| distance(corner(chord), corner(chord + 1))).sum()
    }

    pub fn length(&self) -> f64 {
        let mut probe = Probe::new(&self.controls, self.dimension);
        let speed = |chord: usize| {
            probe.at((chord as f64 + 0.5) / self.chords() as f64, self.point(0));
            probe.speed_squared().sqrt()
        };
        (0..self.chords()).map(speed).sum::<f64>() / self.chords() as f64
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
        if let Some(factors) = factor(gram) {
            self.subtract(factors.solve(&gradient).as_slice());
        }
    }

    fn joint_step(&self, equations: &Equations, stiffness: f64) -> Option<Self> {
        let freedom = 1.0 - stiffness;
        let whole = DMatrix::identity(self.dimension, self.dimension).kronecker(&equations.gram);
        let gradient = DVector::from_column_slice(equations.gradient.as_slice()) - freedom * &equations.gradient_along;
        let mut trial = self.trial();
        trial.subtract(factor(whole - freedom * &equations.gram_along)?.solve(&gradient).as_slice());
        Some(trial)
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

fn factor(mut matrix: DMatrix<f64>) -> Option<nalgebra::Cholesky<f64, nalgebra::Dyn>> {
    let ridge = RIDGE * matrix.trace();
    (0..matrix.nrows()).for_each(|index| matrix[(index, index)] += ridge);
    matrix.cholesky()
}
