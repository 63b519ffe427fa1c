//! Yudin and Kvetny, "Optimisation of the weights of interpolation by NURBS curves".
//!
//! A rational Bézier curve passes through its nodes whatever its weights, so those are free to minimise the error at
//! the points between. The paper only cites its minimiser; this is damped least squares on the weights' logarithms,
//! which keeps the weights, and so the denominator, positive.

use nalgebra::{DMatrix, DVector, Dyn, LU};

use crate::basis::bernstein;
use crate::damped::Squares;
use crate::points::{Points, ROUNDING, distance};
use crate::{Curve, Error, Method, Options, damped};

/// Eight nodes, as in the paper.
const DEFAULT_DEGREE: usize = 7;
/// The weights lie in a long flat valley, which takes many steps to follow.
const DEFAULT_ITERATIONS: usize = 300;
/// Weights stay within a factor e¹⁰ (22,000) of the first. Beyond that, control points run off to infinity.
const LARGEST_LOGARITHM: f64 = 10.0;
/// The weights are optimised on at most this many points, evenly chosen: more would tell nothing new about them.
const MOST_BETWEEN: usize = 1000;
/// As a share of the points' extent. A curve that misses a node by more has lost its digits to the elimination.
const NODE_MISS: f64 = 1e-6;

/// A rational Bézier curve.
pub struct Rational {
    /// One column for each control point, times its weight.
    weighted: DMatrix<f64>,
    weights: Vec<f64>,
}

impl Rational {
    /// Writes the curve's point at `t`. `basis` is scratch space with an entry for each weight.
    pub fn evaluate(&self, t: f64, basis: &mut [f64], point: &mut [f64]) {
        bernstein(t, basis);
        let denominator: f64 = basis.iter().zip(&self.weights).map(|(b, w)| b * w).sum();
        for (axis, value) in point.iter_mut().enumerate() {
            *value = basis.iter().enumerate().map(|(k, b)| b * self.weighted[(axis, k)]).sum::<f64>() / denominator;
        }
    }

    fn controls(&self) -> Vec<Vec<f64>> {
        self.weighted.column_iter().zip(&self.weights).map(|(c, w)| c.iter().map(|v| v / w).collect()).collect()
    }
}

/// Nodes to pass through and points to pass near. The unknowns are the logarithms of all weights but the first.
pub struct Interpolation<'a> {
    /// One row for each node.
    nodes: DMatrix<f64>,
    /// The Bernstein polynomials at the nodes. One elimination serves every coordinate and every choice of weights.
    collocation: DMatrix<f64>,
    eliminated: LU<f64, Dyn, Dyn>,
    between_parameters: &'a [f64],
    between: &'a [f64],
}

impl<'a> Interpolation<'a> {
    /// Coordinates are interleaved. `None` if two nodes share a parameter.
    pub fn new(at: &[f64], nodes: &[f64], between_parameters: &'a [f64], between: &'a [f64]) -> Option<Self> {
        let mut rows = vec![0.0; at.len() * at.len()];
        rows.chunks_exact_mut(at.len()).zip(at).for_each(|(row, &t)| bernstein(t, row));
        let collocation = DMatrix::from_row_slice(at.len(), at.len(), &rows);
        let nodes = DMatrix::from_row_slice(at.len(), nodes.len() / at.len(), nodes);
        let eliminated = collocation.clone().lu();
        eliminated.is_invertible().then_some(Self { nodes, collocation, eliminated, between_parameters, between })
    }

    fn with_weights(&self, weights: Vec<f64>) -> Rational {
        let denominators = &self.collocation * DVector::from_column_slice(&weights);
        let mut weighted = self.nodes.map_with_location(|node, _, value| value * denominators[node]);
        self.eliminated.solve_mut(&mut weighted);
        Rational { weighted: weighted.transpose(), weights }
    }

    fn curve(&self, logarithms: &[f64]) -> Rational {
        self.with_weights([0.0].iter().chain(logarithms).map(|logarithm| logarithm.exp()).collect())
    }

    /// The best curve found from `start`, and the sum of squared errors on the way.
    pub fn optimise(&self, mut start: Vec<f64>, iterations: usize) -> (Rational, Vec<f64>) {
        let sums = damped::minimise(self, &mut start, iterations);
        (self.curve(&start), sums)
    }

    /// The weights that minimise the error times the denominator, which is linear in them. They are exact if the
    /// points lie on a rational curve of this degree. `None` unless they are all positive.
    fn linearised_start(&self) -> Option<Vec<f64>> {
        let (count, dimension) = self.nodes.shape();
        if self.between.len() < count - 1 {
            return None;
        }
        let mut errors = DMatrix::zeros(self.between.len(), count);
        let mut basis = vec![0.0; count];
        for weight in 0..count {
            let alone = self.with_weights((0..count).map(|k| f64::from(k == weight)).collect());
            for (row, value) in self.between.iter().enumerate() {
                bernstein(self.between_parameters[row / dimension], &mut basis);
                let numerator: f64 = alone.weighted.row(row % dimension).iter().zip(&basis).map(|(c, b)| c * b).sum();
                errors[(row, weight)] = numerator - value * basis[weight];
            }
        }
        // Solving for the change from equal weights picks the tamest answer where several are exact.
        let (singular, left, right) = damped::decompose(errors.columns(1, count - 1).into_owned())?;
        let scaled = left.tr_mul(&errors.column_sum()).zip_map(&singular, |v, s| if s > 1e-12 { v / s } else { 0.0 });
        let logarithms: Vec<_> = right.tr_mul(&scaled).iter().map(|change| (1.0 - change).ln()).collect();
        logarithms.iter().all(|logarithm| logarithm.abs() <= LARGEST_LOGARITHM).then_some(logarithms)
    }
}

impl Squares for Interpolation<'_> {
    fn count(&self) -> usize {
        self.between.len()
    }

    fn residuals(&self, logarithms: &[f64], residuals: &mut [f64]) {
        let (curve, mut basis) = (self.curve(logarithms), vec![0.0; logarithms.len() + 1]);
        for (point, &t) in residuals.chunks_exact_mut(self.nodes.ncols()).zip(self.between_parameters) {
            curve.evaluate(t, &mut basis, point);
        }
        residuals.iter_mut().zip(self.between).for_each(|(residual, value)| *residual -= value);
    }

    fn confine(&self, logarithms: &mut [f64]) {
        logarithms.iter_mut().for_each(|value| *value = value.clamp(-LARGEST_LOGARITHM, LARGEST_LOGARITHM));
    }
}

/// The curve for one choice of parameters.
struct Candidate {
    curve: Rational,
    nodes: Vec<usize>,
    parameters: Vec<f64>,
    /// The mean squared error between the nodes, after each step.
    history: Vec<f64>,
}

impl Candidate {
    /// Lower is better. Among exact fits, the shorter control polygon swings less between the points.
    fn rank(&self) -> (f64, f64) {
        let polygon = self.curve.controls().windows(2).map(|pair| distance(&pair[0], &pair[1])).sum();
        (self.history[self.history.len() - 1].max((100.0 * ROUNDING).powi(2)), polygon)
    }
}

pub(crate) fn fit(points: &Points, options: &Options) -> Result<Curve, Error> {
    let distinct = points.distinct();
    let degree = options.asked_degree().unwrap_or(DEFAULT_DEGREE.min(distinct.len() - 1));
    if distinct.len() <= degree {
        return Err(Error::TooFewDistinct { found: distinct.len(), needed: degree + 1 });
    }
    let choices = match &options.parameters {
        Some(given) => vec![points.given_parameters(given)?],
        None => {
            let along_first_axis = points.axis_parameters();
            [Some(points.even_parameters()), Some(points.chord_parameters(false)), along_first_axis]
                .into_iter()
                .flatten()
                .collect()
        }
    };
    let iterations = options.iterations.unwrap_or(DEFAULT_ITERATIONS);
    let best = choices
        .into_iter()
        .flat_map(|parameters| candidates(points, &distinct, parameters, degree, iterations))
        .min_by(|a, b| a.rank().partial_cmp(&b.rank()).unwrap_or(std::cmp::Ordering::Equal))
        .ok_or(Error::Unstable(degree))?;

    let mut fit = Curve::between_ends(Method::Nurbs, points, &best.curve.controls().concat());
    fit.weights = best.curve.weights;
    fit.nodes = best.nodes;
    let share_between = 1.0 - fit.nodes.len() as f64 / points.len() as f64;
    fit.history = best.history.iter().map(|mean| points.scale() * (mean * share_between).sqrt()).collect();
    Ok(fit.measured(points, best.parameters))
}

fn candidates(points: &Points, distinct: &[usize], at: Vec<f64>, degree: usize, iterations: usize) -> Vec<Candidate> {
    let nodes = choose_nodes(distinct, &at, degree);
    let others: Vec<_> = (0..points.len()).filter(|index| nodes.binary_search(index).is_err()).collect();
    let others: Vec<_> = others.iter().copied().step_by(others.len().div_ceil(MOST_BETWEEN).max(1)).collect();
    let gather = |indices: &[usize]| -> (Vec<f64>, Vec<f64>) {
        (indices.iter().map(|&i| at[i]).collect(), indices.iter().flat_map(|&i| points.get(i)).copied().collect())
    };
    let ((node_parameters, through), (between_parameters, between)) = (gather(&nodes), gather(&others));
    let Some(problem) = Interpolation::new(&node_parameters, &through, &between_parameters, &between) else {
        return Vec::new();
    };
    let candidate = |start: Vec<f64>| {
        let exact = problem.sum(&start) <= ROUNDING * ROUNDING * others.len() as f64;
        let (curve, sums) = problem.optimise(start, if exact { 0 } else { iterations });
        let (mut basis, mut point) = (vec![0.0; degree + 1], vec![0.0; points.dimension()]);
        let passes = nodes.iter().all(|&node| {
            curve.evaluate(at[node], &mut basis, &mut point);
            distance(&point, points.get(node)) < NODE_MISS
        });
        let history = sums.iter().map(|sum| sum / others.len().max(1) as f64).collect();
        passes.then(|| Candidate { curve, nodes: nodes.clone(), parameters: at.clone(), history })
    };
    [Some(vec![0.0; degree]), problem.linearised_start()].into_iter().flatten().filter_map(candidate).collect()
}

/// The distinct points nearest to evenly spaced parameters.
fn choose_nodes(distinct: &[usize], parameters: &[f64], degree: usize) -> Vec<usize> {
    let mut earliest = 0;
    let node = |rank: usize| {
        let miss = |position: usize| (parameters[distinct[position]] - rank as f64 / degree as f64).abs();
        let mut position = earliest;
        while position + 1 < distinct.len() - (degree - rank) && miss(position + 1) < miss(position) {
            position += 1;
        }
        earliest = position + 1;
        distinct[position]
    };
    (0..=degree).map(node).collect()
}
