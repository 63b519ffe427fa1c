//! A fitted curve.

use crate::Method;
use crate::basis::{bernstein, cubic_blossom, span_to_bezier};
use crate::differences::forward;
use crate::points::{Points, distance, moved};

/// Halvings of the parameter after which a cubic is taken as it is: at most 65,536 cubics.
const MOST_HALVINGS: u32 = 16;
/// Places at which a cubic is compared with the curve.
const CHECKS: usize = 12;
/// The error between those places is below that at them divided by this.
const CHECKED_SHARE: f64 = 0.8;

/// A curve over the parameters 0 to 1, as a B-spline in the form that SciPy's `BSpline` takes.
///
/// A Bézier curve is a B-spline of one span. The methods may panic if the fields are changed to disagree.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// How it was fitted.
    pub method: Method,
    /// The degree of each piece.
    pub degree: usize,
    /// Whether it returns smoothly to its start.
    pub closed: bool,
    /// In the points' coordinates. A closed `bspline` repeats its first three at the end.
    pub control_points: Vec<Vec<f64>>,
    /// `degree + 1` more than there are control points.
    pub knots: Vec<f64>,
    /// For `nurbs`, the positive weight of each control point. Otherwise empty.
    pub weights: Vec<f64>,
    /// For `nurbs`, the indices of the points that it passes through. Otherwise empty.
    pub nodes: Vec<usize>,
    /// Each point's place on the curve.
    pub parameters: Vec<f64>,
    /// The root mean square of the distances between the points and their places.
    pub rms: f64,
    /// The largest of those distances.
    pub max_error: f64,
    /// The residual after each iteration, which never rises: `rms`, or for `area` its sum of squares.
    pub history: Vec<f64>,
}

impl Curve {
    /// A Bézier curve with nothing measured yet.
    pub(crate) fn new(method: Method, degree: usize, control_points: Vec<Vec<f64>>) -> Self {
        let knots = [0.0, 1.0].iter().flat_map(|&end| vec![end; degree + 1]).collect();
        let (weights, nodes, parameters, history, rms, max_error) = Default::default();
        Self {
            method,
            degree,
            closed: false,
            control_points,
            knots,
            weights,
            nodes,
            parameters,
            rms,
            max_error,
            history,
        }
    }

    /// A Bézier curve from scaled, interleaved control points, which ends exactly at the first and last point.
    pub(crate) fn between_ends(method: Method, points: &Points, controls: &[f64]) -> Self {
        let mut controls: Vec<_> = controls.chunks_exact(points.dimension()).map(|c| points.restore(c)).collect();
        let degree = controls.len() - 1;
        (controls[0], controls[degree]) = (points.original(0).to_vec(), points.original(points.len() - 1).to_vec());
        Self::new(method, degree, controls)
    }

    /// Measures the curve as it is handed out against the points as they were given.
    pub(crate) fn measured(mut self, points: &Points, parameters: Vec<f64>) -> Self {
        let (mut basis, mut place) = (vec![0.0; self.degree + 1], vec![0.0; points.dimension()]);
        let errors = parameters.iter().enumerate().map(|(index, &t)| {
            self.evaluate_into(t, &mut basis, &mut place);
            distance(&place, points.original(index))
        });
        (self.rms, self.max_error) = points.summarise(errors);
        self.parameters = parameters;
        self
    }

    /// The point at `t`. Beyond 0 and 1 an open curve stays at its ends and a closed one goes round.
    pub fn evaluate(&self, t: f64) -> Vec<f64> {
        let mut point = self.control_points[0].clone();
        self.evaluate_into(t, &mut vec![0.0; self.degree + 1], &mut point);
        point
    }

    fn evaluate_into(&self, t: f64, basis: &mut [f64], point: &mut [f64]) {
        let t = if self.closed { t.rem_euclid(1.0) } else { t.clamp(0.0, 1.0) };
        let mut first = 0;
        if self.method.is_one_piece() {
            bernstein(t, basis);
        } else {
            first = span_at(&self.knots, t);
            basis.copy_from_slice(&cubic_blossom(&window(&self.knots, first), [t; 3]));
        }
        if !self.weights.is_empty() {
            basis.iter_mut().zip(&self.weights).for_each(|(value, weight)| *value *= weight);
            let denominator: f64 = basis.iter().sum();
            basis.iter_mut().for_each(|value| *value /= denominator);
        }
        self.combine(first, basis, point);
    }

    /// The weighted mean of the control points from `first` on, taken about the heaviest to keep its digits.
    fn combine(&self, first: usize, weights: &[f64], point: &mut [f64]) {
        let controls = &self.control_points[first..];
        let heaviest = (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0);
        for (axis, (value, origin)) in point.iter_mut().zip(&controls[heaviest]).enumerate() {
            *value = origin + controls.iter().zip(weights).map(|(c, weight)| weight * (c[axis] - origin)).sum::<f64>();
        }
    }

    /// The curve as a chain of cubic Béziers. They are exact for a cubic without weights. Otherwise they are
    /// within `tolerance` of it, or as near as 65,536 of them can be.
    pub fn cubics(&self, tolerance: f64) -> Vec<[Vec<f64>; 4]> {
        if self.is_cubic() {
            return self.exact_cubics();
        }
        let mut cubics = Vec::new();
        self.approximate(0.0, 1.0, tolerance, MOST_HALVINGS, &mut cubics);
        cubics
    }

    pub(crate) fn is_cubic(&self) -> bool {
        self.degree == 3 && self.weights.is_empty()
    }

    fn exact_cubics(&self) -> Vec<[Vec<f64>; 4]> {
        let mut cubics: Vec<[Vec<f64>; 4]> = Vec::new();
        for span in (0..self.control_points.len() - 3).filter(|span| self.knots[span + 3] < self.knots[span + 4]) {
            let mut cubic = span_to_bezier(&window(&self.knots, span)).map(|weights| {
                let mut point = self.control_points[0].clone();
                self.combine(span, &weights, &mut point);
                point
            });
            if let Some(before) = cubics.last() {
                cubic[0].clone_from(&before[3]);
            }
            cubics.push(cubic);
        }
        if self.closed {
            let last = cubics.len() - 1;
            cubics[last][3] = cubics[0][0].clone();
        }
        cubics
    }

    /// Adds cubics through four evenly spaced points of the curve each, halving until they keep the tolerance.
    fn approximate(&self, from: f64, to: f64, tolerance: f64, halvings: u32, cubics: &mut Vec<[Vec<f64>; 4]>) {
        let at = |step: usize| self.evaluate(from + (to - from) * (step as f64 / CHECKS as f64));
        let [a, b, c, d] = [0, 1, 2, 3].map(|third| at(third * CHECKS / 3));
        let handle = |end: &[f64], others: [&[f64]; 3]| {
            let pulls = others.into_iter().zip([3.0, -1.5, 1.0 / 3.0]);
            pulls.fold(end.to_vec(), |sum, (other, share)| moved(&sum, &moved(other, end, -1.0), share))
        };
        let (leaving, arriving) = (handle(&a, [&b, &c, &d]), handle(&d, [&c, &b, &a]));
        let cubic = [a, leaving, arriving, d];
        let is_close = |(step, point): (usize, Vec<f64>)| distance(&point, &at(step)) <= CHECKED_SHARE * tolerance;
        if halvings == 0 || sample_cubic(&cubic, CHECKS).into_iter().enumerate().all(is_close) {
            cubics.push(cubic);
        } else {
            self.approximate(from, from.midpoint(to), tolerance, halvings - 1, cubics);
            self.approximate(from.midpoint(to), to, tolerance, halvings - 1, cubics);
        }
    }

    /// A polyline with `steps` (at least 1) even steps of the parameter in each piece. Cubics are stepped through
    /// by forward differences.
    pub fn sample(&self, steps: usize) -> Vec<Vec<f64>> {
        let steps = steps.max(1);
        if !self.is_cubic() {
            return (0..=steps).map(|step| self.evaluate(step as f64 / steps as f64)).collect();
        }
        let pieces = self.exact_cubics().into_iter().enumerate();
        pieces.flat_map(|(index, cubic)| sample_cubic(&cubic, steps).into_iter().skip(index.min(1))).collect()
    }
}

fn sample_cubic(cubic: &[Vec<f64>; 4], steps: usize) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new(); steps + 1];
    for axis in 0..cubic[0].len() {
        let values = forward(cubic.each_ref().map(|control| control[axis]), steps);
        points.iter_mut().zip(values).for_each(|(point, value)| point.push(value));
    }
    points
}

/// The first of the four control points that shape a cubic spline at `t`.
pub(crate) fn span_at(knots: &[f64], t: f64) -> usize {
    knots[4..knots.len() - 4].partition_point(|&knot| knot <= t)
}

/// The six knots that shape the span of a cubic spline that starts at control point `first`.
pub(crate) fn window(knots: &[f64], first: usize) -> [f64; 6] {
    std::array::from_fn(|offset| knots[first + 1 + offset])
}
