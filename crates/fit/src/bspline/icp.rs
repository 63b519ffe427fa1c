//! The iteration of Huang, "Curve fitting of B-spline with asymmetry parameters at iterative liner closest point".
//!
//! A [`sweep`](Icp::sweep) moves each parameter toward its point's foot and gathers the normal equations in one
//! pass; a [`solve`](Icp::solve) moves the control points. Neither can raise the error.

use kurbo::CubicBez;

use super::knots::Knots;
use crate::banded::Banded;
use crate::basis::{cubic_bernstein, span_to_bezier};

/// The least ε, as a share of the span: a shorter chord's direction is lost to rounding.
const LEAST_REACH: f64 = 1e-6;
/// Candidates on each side of a parameter in a search on the curve.
const SEARCH_STEPS: i32 = 8;
/// Halving a span divides a cubic's error by this, so a worse span needs a knot whatever its neighbours get.
const GAIN_OF_A_KNOT: f64 = 16.0;
/// The limits on the spans that one span becomes at once. Its error tells little about a much finer or coarser fit.
const REDIVISION: (f64, f64) = (0.4, 4.0);
/// Nor does it become spans of fewer points than this.
const FEWEST_POINTS: f64 = 2.0;

/// How a sweep looks for closer parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Closest {
    /// It leaves them alone.
    Keep,
    /// By projection on the chord C(t − ε)C(t + ε).
    Chord,
    /// By trying evenly spaced points of the curve between those two.
    Search,
}

/// What a sweep found among the points of one span.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    /// The products of the Bernstein polynomials, summed over the points.
    gram: [[f64; 4]; 4],
    /// The reciprocal of the length of its Bézier polygon, which is roughly its own.
    per_length: f64,
    worst_squared: f64,
    lowest: f64,
    highest: f64,
}

impl Span {
    fn new(axes: &[[f64; 4]]) -> Self {
        let side = |k: usize| axes.iter().map(|piece| (piece[k + 1] - piece[k]).powi(2)).sum::<f64>().sqrt();
        let per_length = (side(0) + side(1) + side(2)).max(f64::EPSILON).recip();
        Self { gram: [[0.0; 4]; 4], per_length, worst_squared: 0.0, lowest: 1.0, highest: 0.0 }
    }
}

/// A spline on its way to a list of points. Coordinates are interleaved.
#[derive(Clone)]
pub(super) struct Icp<'a> {
    points: &'a [f64],
    dimension: usize,
    /// One for each point, or none if all weigh 1.
    pub weights: &'a [f64],
    pub knots: Knots,
    pub controls: Vec<f64>,
    pub parameters: Vec<f64>,
    /// The Bézier coefficients of each span and axis, as of the last sweep.
    pieces: Vec<[f64; 4]>,
    conversions: Vec<[[f64; 4]; 4]>,
    spans: Vec<Span>,
    /// The residuals times the Bernstein polynomials, summed for each span and axis.
    pulls: Vec<[f64; 4]>,
    matrix: Banded<8>,
}

impl<'a> Icp<'a> {
    /// Starts with the control points on the polyline. `parameters` never fall.
    pub(super) fn new(points: &'a [f64], dimension: usize, parameters: Vec<f64>, knots: Knots) -> Self {
        let mut controls = Vec::with_capacity(knots.controls() * dimension);
        for index in 0..knots.controls() {
            let site = knots.confine(knots.arguments(index).iter().sum::<f64>() / 3.0);
            let above = parameters.partition_point(|&t| t < site).clamp(1, parameters.len() - 1);
            let (low, high) = (parameters[above - 1], parameters[above]);
            let share = if site < high && low < high { (site - low) / (high - low) } else { 1.0 };
            let (before, after) = (&points[(above - 1) * dimension..], &points[above * dimension..]);
            controls.extend((0..dimension).map(|axis| (1.0 - share) * before[axis] + share * after[axis]));
        }
        let (pieces, conversions, spans, pulls, matrix) = Default::default();
        Self { points, dimension, weights: &[], knots, controls, parameters, pieces, conversions, spans, pulls, matrix }
    }

    /// Updates the parameters, and returns the sum of the squared errors.
    pub(super) fn sweep(&mut self, closest: Closest) -> f64 {
        self.convert();
        // A constant dimension lets the compiler unroll the loops over axes.
        match self.dimension {
            2 => self.sweep_points::<true>(closest, 2),
            dimension => self.sweep_points::<true>(closest, dimension),
        }
    }

    /// The same in the plane, for a step that needs none of its sums. After a long slide of the curve, one projection
    /// leaves a point some way from its foot, so there are two.
    pub(super) fn project(&mut self) -> f64 {
        self.convert();
        self.sweep_points::<false>(Closest::Chord, 2);
        self.sweep_points::<false>(Closest::Chord, 2)
    }

    /// Finds the spans' Bézier points, and clears their sums.
    fn convert(&mut self) {
        let (spans, count) = (self.knots.spans(), self.knots.controls());
        if self.conversions.len() != spans {
            self.conversions.clear();
            self.conversions.extend((0..spans).map(|span| span_to_bezier(&self.knots.window(span))));
        }
        self.pieces.clear();
        for (span, conversion) in self.conversions.iter().enumerate() {
            let starts = [0, 1, 2, 3].map(|k| (span + k) % count * self.dimension);
            for axis in 0..self.dimension {
                let values = starts.map(|start| self.controls[start + axis]);
                self.pieces.push(conversion.map(|row| dot(&row, &values)));
            }
        }
        self.spans.clear();
        self.spans.extend(self.pieces.chunks_exact(self.dimension).map(Span::new));
        self.pulls.clear();
        self.pulls.resize(spans * self.dimension, [0.0; 4]);
    }

    #[inline(always)]
    fn sweep_points<const SUMS: bool>(&mut self, closest: Closest, dimension: usize) -> f64 {
        let curve = Pieces { knots: &self.knots, pieces: &self.pieces, dimension };
        let last = self.parameters.len() - 1;
        let (mut total, mut guess) = (0.0, 0);
        for (index, (point, t)) in self.points.chunks_exact(dimension).zip(&mut self.parameters).enumerate() {
            let mut foot = curve.foot(point, *t, guess);
            let pinned = !self.knots.closed && (index == 0 || index == last);
            if closest != Closest::Keep && !pinned {
                foot = curve.closer(point, foot, self.spans[foot.span].per_length, closest);
            }
            (*t, guess) = (foot.t, foot.span);
            let weight = self.weights.get(index).copied().unwrap_or(1.0);
            total += weight * foot.squared;
            if !SUMS {
                continue;
            }
            let span = &mut self.spans[foot.span];
            span.worst_squared = span.worst_squared.max(foot.squared);
            (span.lowest, span.highest) = (span.lowest.min(foot.t), span.highest.max(foot.t));
            for (row, own) in span.gram.iter_mut().zip(foot.basis) {
                add_scaled(row, &foot.basis, weight * own);
            }
            let pulls = &mut self.pulls[foot.span * dimension..][..dimension];
            for ((pull, piece), value) in pulls.iter_mut().zip(curve.of(foot.span)).zip(point) {
                add_scaled(pull, &foot.basis, weight * (value - dot(piece, &foot.basis)));
            }
        }
        total
    }

    /// One span's share of the normal matrix, over its four control points.
    fn normal_block(&self, span: usize) -> [[f64; 4]; 4] {
        let conversion = &self.conversions[span];
        let half = self.spans[span].gram.map(|row| combine(conversion, &row));
        [0, 1, 2, 3].map(|column| combine(&half, &conversion.map(|row| row[column])))
    }

    /// One span's share of the right-hand side for one axis.
    fn normal_side(&self, span: usize, axis: usize) -> [f64; 4] {
        combine(&self.conversions[span], &self.pulls[span * self.dimension + axis])
    }

    /// Moves the control points to the least-squares solution for the last sweep's parameters.
    ///
    /// `damping`, in points' weights, holds back those that few points determine. Being on the step, it adds no bias.
    pub(super) fn solve(&mut self, damping: f64) {
        let count = self.knots.controls();
        let mut steps = vec![0.0; self.controls.len()];
        self.matrix.reset(count, self.knots.closed);
        for span in 0..self.knots.spans() {
            let block = self.normal_block(span);
            self.matrix.add_block(span, &block);
            for axis in 0..self.dimension {
                for (offset, value) in self.normal_side(span, axis).into_iter().enumerate() {
                    steps[(span + offset) % count * self.dimension + axis] += value;
                }
            }
        }
        self.matrix.damp(damping);
        if self.matrix.factor() {
            self.matrix.solve(&mut steps);
            self.controls.iter_mut().zip(steps).for_each(|(control, step)| *control += step);
        }
    }

    /// Moves the knots, which must be as many. Each point keeps its share of its span. Sweep again afterwards.
    pub(super) fn move_knots(&mut self, knots: Knots) {
        let mut span = 0;
        for t in &mut self.parameters {
            span = self.knots.locate(*t, span);
            let ([from, to], [low, high]) =
                ([span, span + 1].map(|end| self.knots.breaks[end]), [span, span + 1].map(|end| knots.breaks[end]));
            *t = low + (*t - from) / (to - from) * (high - low);
        }
        self.knots = knots;
        self.conversions.clear();
    }

    /// The spans in the plane, as of the last sweep.
    pub(super) fn cubics(&self) -> impl ExactSizeIterator<Item = CubicBez> {
        self.pieces
            .as_chunks()
            .0
            .iter()
            .map(|[x, y]| CubicBez::new((x[0], y[0]), (x[1], y[1]), (x[2], y[2]), (x[3], y[3])))
    }

    /// The largest error of the last sweep.
    pub(super) fn worst(&self) -> f64 {
        self.spans.iter().fold(0.0, |worst, span| span.worst_squared.max(worst)).sqrt()
    }

    /// New knots that would share the last sweep's errors evenly, each span's being `aim`.
    pub(super) fn even_errors(&self, aim: f64) -> Knots {
        let wanted = |span: &Span| {
            let points: f64 = span.gram.as_flattened().iter().sum();
            // A cubic's error grows with the fourth power of its span.
            let by_error = (span.worst_squared.sqrt() / aim).sqrt().sqrt();
            by_error.min(points / FEWEST_POINTS).clamp(REDIVISION.0, REDIVISION.1)
        };
        self.knots.redivided(&self.spans.iter().map(wanted).collect::<Vec<_>>())
    }

    /// Adds knots where the last sweep found errors above `tolerance`, leaving the curve as it is. False if no span
    /// was split; otherwise sweep again.
    pub(super) fn refine(&mut self, tolerance: f64) -> bool {
        let spans = &self.spans;
        let mut failing: Vec<_> = (0..spans.len()).filter(|&s| spans[s].worst_squared > tolerance.powi(2)).collect();
        failing.sort_by(|&a, &b| spans[b].worst_squared.total_cmp(&spans[a].worst_squared));
        let mut split = vec![false; spans.len()];
        for span in failing {
            let near = [span, span.saturating_sub(1), (span + 1).min(spans.len() - 1)];
            let far_off = spans[span].worst_squared > (GAIN_OF_A_KNOT * tolerance).powi(2);
            let roomy = near.into_iter().find(|&s| spans[s].highest > spans[s].lowest);
            if far_off || !near.iter().any(|&s| split[s]) {
                split[roomy.unwrap_or(span)] = true;
            }
        }
        let inner = spans.iter().enumerate().flat_map(|(index, span)| {
            let (from, to) = (self.knots.breaks[index], self.knots.breaks[index + 1]);
            let middle =
                if span.lowest < span.highest { span.lowest.midpoint(span.highest) } else { from.midpoint(to) };
            std::iter::once(from).chain(split[index].then_some(middle))
        });
        let finer = Knots::new(inner, self.knots.closed);
        if finer.spans() == self.knots.spans() {
            return false;
        }
        self.controls = self.knots.transfer(&self.controls, self.dimension, &finer);
        self.knots = finer;
        true
    }
}

/// The spline as Bézier pieces.
struct Pieces<'a> {
    knots: &'a Knots,
    pieces: &'a [[f64; 4]],
    dimension: usize,
}

/// A place on the curve, and its squared distance from a point.
#[derive(Clone, Copy)]
struct Foot {
    t: f64,
    span: usize,
    /// `t` as a share of the span.
    local: f64,
    basis: [f64; 4],
    squared: f64,
}

impl Pieces<'_> {
    #[inline(always)]
    fn of(&self, span: usize) -> &[[f64; 4]] {
        &self.pieces[span * self.dimension..][..self.dimension]
    }

    #[inline(always)]
    fn foot(&self, point: &[f64], t: f64, guess: usize) -> Foot {
        let span = self.knots.locate(t, guess);
        let (low, high) = (self.knots.breaks[span], self.knots.breaks[span + 1]);
        let local = (t - low) / (high - low);
        let basis = cubic_bernstein(local);
        let squared = self.of(span).iter().zip(point).map(|(piece, value)| (value - dot(piece, &basis)).powi(2)).sum();
        Foot { t, span, local, basis, squared }
    }

    /// A place that is really closer to `point`, or else `foot`: without that test the error could rise.
    #[inline(always)]
    fn closer(&self, point: &[f64], foot: Foot, per_length: f64, closest: Closest) -> Foot {
        let width = self.knots.breaks[foot.span + 1] - self.knots.breaks[foot.span];
        // No closer place lies farther from this one than twice the present distance.
        let reach = (2.0 * foot.squared.sqrt() * per_length).clamp(LEAST_REACH, 0.25);
        if closest == Closest::Search {
            let shifts = (-SEARCH_STEPS..=SEARCH_STEPS).map(|k| f64::from(k) / f64::from(SEARCH_STEPS));
            return shifts.fold(foot, |best, shift| self.better(point, best, foot.t + shift * reach * width));
        }
        let (before, after) = (cubic_bernstein(foot.local - reach), cubic_bernstein(foot.local + reach));
        let (mut along, mut chord_squared) = (0.0, 0.0);
        for (piece, value) in self.of(foot.span).iter().zip(point) {
            let (from, to) = (dot(piece, &before), dot(piece, &after));
            along += (value - from) * (to - from);
            chord_squared += (to - from) * (to - from);
        }
        let shift = if chord_squared > 0.0 { (2.0 * along / chord_squared - 1.0).clamp(-1.0, 1.0) } else { 0.0 };
        self.better(point, foot, foot.t + shift * reach * width)
    }

    /// The place at `t`, if it is closer to `point` than the `best` so far.
    #[inline(always)]
    fn better(&self, point: &[f64], best: Foot, t: f64) -> Foot {
        let other = self.foot(point, self.knots.confine(t), best.span);
        if other.squared < best.squared { other } else { best }
    }
}

#[inline(always)]
fn dot(a: &[f64; 4], b: &[f64; 4]) -> f64 {
    (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])
}

#[inline(always)]
fn add_scaled(sum: &mut [f64; 4], values: &[f64; 4], factor: f64) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// The weighted sum of `rows`.
#[inline(always)]
fn combine(rows: &[[f64; 4]; 4], weights: &[f64; 4]) -> [f64; 4] {
    let mut sum = [0.0; 4];
    rows.iter().zip(weights).for_each(|(row, &weight)| add_scaled(&mut sum, row, weight));
    sum
}
