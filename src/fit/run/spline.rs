//! The B-spline of a run: iterated closest points, with the ends and their tangents held.

use kurbo::{CubicBez, Point, Vec2};

use super::Run;
use crate::fit::bspline::icp::{Closest, Icp};
use crate::fit::bspline::knots::Knots;

/// Samples. Longer spans are split before the first solve, which bounds the rounds and so keeps the time linear.
const LONGEST_SPAN: usize = 768;
/// Pixels. A span no longer than this is not split: it would follow single pixels.
const SHORTEST_SPAN: f64 = 1.5;
/// Trials that spread all knots anew by the last trial's errors, aiming at this share of the tolerance.
const MOST_TRIALS: usize = 3;
const AIM: f64 = 0.9;
/// In tolerances. A smaller error is mended better by single knots.
const NEAR_MISS: f64 = 1.5;
/// Rounds of single knots: enough to halve the longest span to the shortest, by turns with its neighbours.
const MOST_ROUNDS: usize = 24;
/// Iterations for one set of knots.
const MOST_ITERATIONS: usize = 6;
/// An iteration that takes less than this share off the squared error is the last for its knots.
const SETTLED: f64 = 0.1;
/// In tolerances. Moving parameters cannot mend a larger error, and would crowd them on the wrong part of the curve.
const HOPELESS: f64 = 8.0;
/// In samples' weights. Holds back control points that few samples determine.
const DAMPING: f64 = 1e-2;
/// In samples' weights. Holds a handle at its limit.
const HOLDING: f64 = 1e9;
/// The limits of an end handle, as shares of its span's length. A third gives even speed.
const HANDLE_RANGE: (f64, f64) = (0.04, 1.2);
/// Pixels. Stands in for the length of a run whose points all coincide.
const LEAST_LENGTH: f64 = 1e-6;

/// A C² chain. `breaks` are rising indices of samples at which to start with a knot. Knots are added where
/// needed, and moved if the error is far too large.
pub(crate) fn bspline(run: &Run, breaks: &[usize]) -> Vec<CubicBez> {
    Spline::fit(run, breaks).cubics
}

/// A fitted spline, and where on it each point of the run's polyline lies.
pub(super) struct Spline {
    pub cubics: Vec<CubicBez>,
    pub knots: Knots,
    pub parameters: Vec<f64>,
}

impl Spline {
    pub(super) fn fit(run: &Run, breaks: &[usize]) -> Self {
        let count = run.samples.len() + 2;
        let (mut points, mut parameters) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let (mut length, mut previous) = (0.0, run.start);
        for point in run.polyline() {
            length += (point - previous).length();
            previous = point;
            points.push([point.x - run.start.x, point.y - run.start.y]);
            parameters.push(length);
        }
        length = length.max(LEAST_LENGTH);
        parameters.iter_mut().for_each(|t| *t /= length);
        parameters[count - 1] = 1.0;

        let start =
            |knots: Knots| Held::new(Icp::new(points.as_flattened(), 2, parameters.clone(), knots), run, length);
        let mut held = start(first_knots(&parameters, breaks, SHORTEST_SPAN / length));
        held.settle(run.tolerance);
        // Parameters that have settled on a far-off curve are crowded for good, so each trial starts afresh.
        for _ in 0..MOST_TRIALS {
            if held.icp.worst() <= NEAR_MISS * run.tolerance {
                break;
            }
            held = start(held.icp.even_errors(AIM * run.tolerance));
            held.settle(run.tolerance);
        }
        for _ in 0..MOST_ROUNDS {
            if !held.icp.refine(run.tolerance, SHORTEST_SPAN / length) {
                break;
            }
            held.settle(run.tolerance);
        }
        let Icp { pieces, knots, parameters, .. } = held.icp;
        let mut from = run.start;
        let cubic = |axes: &[[f64; 4]]| {
            let [first, second, to] = [1, 2, 3].map(|k| run.start + Vec2::new(axes[0][k], axes[1][k]));
            CubicBez::new(std::mem::replace(&mut from, to), first, second, to)
        };
        let mut cubics: Vec<_> = pieces.chunks_exact(2).map(cubic).collect();
        cubics[knots.spans() - 1].p3 = run.end;
        Self { cubics, knots, parameters }
    }
}

/// Knots at the caller's breaks, at least `narrowest` apart, and evenly within any span that is too long.
fn first_knots(parameters: &[f64], breaks: &[usize], narrowest: f64) -> Knots {
    let last = parameters.len() - 1;
    let (mut inner, mut from) = (Vec::new(), 0);
    for to in breaks.iter().filter(|&&sample| sample < last).map(|sample| sample + 1).chain([last]) {
        let has_room = parameters[to] - parameters[from] >= narrowest && 1.0 - parameters[to] >= narrowest;
        if to > from && (has_room || to == last) {
            let parts = (to - from).div_ceil(LONGEST_SPAN);
            inner.extend((1..=parts).map(|part| parameters[from + (to - from) * part / parts]));
            from = to;
        }
    }
    Knots::new(inner, false)
}

/// A spline whose end points are fixed, and whose second and last but one control points slide along the tangents.
struct Held<'a> {
    icp: Icp<'a>,
    length: f64,
    /// Each end, relative to the start, with the direction of its handle.
    ends: [(Point, Vec2); 2],
    steps: Vec<f64>,
}

impl<'a> Held<'a> {
    fn new(icp: Icp<'a>, run: &Run, length: f64) -> Self {
        let ends = [(Point::ZERO, run.start_tangent), ((run.end - run.start).to_point(), -run.end_tangent)];
        let mut held = Self { icp, length, ends, steps: Vec::new() };
        held.set_handles(held.end_spans().map(|span| span / 3.0));
        held
    }

    /// The lengths of the first and the last span, in pixels.
    fn end_spans(&self) -> [f64; 2] {
        let breaks = &self.icp.knots.breaks;
        [breaks[1], 1.0 - breaks[breaks.len() - 2]].map(|width| width * self.length)
    }

    fn handles(&self) -> [f64; 2] {
        let controls = &self.icp.controls;
        let handle = |at: usize, (end, direction): (Point, Vec2)| {
            (Point::new(controls[at], controls[at + 1]) - end).dot(direction)
        };
        [handle(2, self.ends[0]), handle(controls.len() - 4, self.ends[1])]
    }

    fn set_handles(&mut self, lengths: [f64; 2]) {
        let [(start, leaving), (end, arriving)] = self.ends;
        let (first, second) = (start + lengths[0] * leaving, end + lengths[1] * arriving);
        let count = self.icp.controls.len();
        self.icp.controls[..4].copy_from_slice(&[start.x, start.y, first.x, first.y]);
        self.icp.controls[count - 4..].copy_from_slice(&[second.x, second.y, end.x, end.y]);
    }

    fn settle(&mut self, tolerance: f64) {
        let mut before = self.icp.sweep(Closest::Keep);
        for iteration in 0..MOST_ITERATIONS {
            self.solve();
            let sum = self.icp.sweep(Closest::Chord);
            if self.icp.worst() > HOPELESS * tolerance || (iteration > 0 && sum > before * (1.0 - SETTLED)) {
                break;
            }
            before = sum;
        }
    }

    /// Least squares, repeated with a handle held at its limit if it went beyond.
    fn solve(&mut self) {
        let (handles, spans) = (self.handles(), self.end_spans());
        let mut held = [None; 2];
        while self.find_steps(held) {
            let wanted = [handles[0] + self.steps[0], handles[1] + self.steps[self.steps.len() - 1]];
            let allowed = [0, 1].map(|e| wanted[e].max(HANDLE_RANGE.0 * spans[e]).min(HANDLE_RANGE.1 * spans[e]));
            if let Some(end) = (0..2).find(|&end| held[end].is_none() && allowed[end] != wanted[end]) {
                held[end] = Some(allowed[end] - handles[end]);
                continue;
            }
            let free = &self.steps[1..self.steps.len() - 1];
            self.icp.controls[4..].iter_mut().zip(free).for_each(|(control, step)| *control += step);
            self.set_handles(allowed);
            break;
        }
    }

    /// Solves for the steps of the first handle, of x and y of each free control point, and of the last handle.
    fn find_steps(&mut self, held: [Option<f64>; 2]) -> bool {
        let count = self.icp.knots.controls();
        let last = 2 * count - 7;
        let handles = self.ends.map(|(_, direction)| [direction.x, direction.y]);
        // The unknown that moves a control point along an axis, and how far.
        let unknown = |control: usize, axis: usize| match control {
            0 => None,
            1 => Some((0, handles[0][axis])),
            _ if control == count - 1 => None,
            _ if control == count - 2 => Some((last, handles[1][axis])),
            _ => Some((2 * control - 3 + axis, 1.0)),
        };
        self.steps.clear();
        self.steps.resize(last + 1, 0.0);
        self.icp.matrix.reset(last + 1, 6, false);
        for span in 0..self.icp.knots.spans() {
            let block = self.icp.normal_block(span);
            for axis in 0..2 {
                let side = self.icp.normal_side(span, axis);
                let unknowns = [0, 1, 2, 3].map(|offset| unknown(span + offset, axis));
                for (i, entry) in unknowns.iter().enumerate() {
                    let Some((row, gain)) = *entry else { continue };
                    self.steps[row] += gain * side[i];
                    for (other, value) in unknowns[..=i].iter().zip(block[i]) {
                        if let Some((column, other_gain)) = *other {
                            self.icp.matrix.add(row, column, gain * other_gain * value);
                        }
                    }
                }
            }
        }
        for (row, step) in [0, last].into_iter().zip(held) {
            if let Some(step) = step {
                self.icp.matrix.add(row, row, HOLDING);
                self.steps[row] += HOLDING * step;
            }
        }
        self.icp.matrix.damp(0.0, DAMPING);
        let solvable = self.icp.matrix.factor();
        if solvable {
            self.icp.matrix.solve(&mut self.steps);
        }
        solvable
    }
}
