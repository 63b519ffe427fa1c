//! The same fit for the tracer: to weighted points in the plane, between given ends.
//!
//! The paper's least squares holds each point's foot where it is, so the curve slides along its points only slowly. But
//! by sliding, a spline needs under half as many spans. So after the paper's first iteration, only the distance across
//! the curve counts, and the knots move too. The projection stays the paper's.

use inkcurve_core::vector::with_simd;
use kurbo::{CubicBez, Point, Vec2};

use super::icp::{Closest, Icp};
use super::knots::Knots;
use super::span::{Control, Sums, UNKNOWNS, equations, jacobian};
use crate::banded::Banded;

/// Steps for the control points alone, before the knots may move.
const FIRST_STEPS: usize = 2;
/// The most iterations after those, and the most that may fail to lower the loss.
const ITERATIONS: usize = 10;
const MOST_FAILURES: usize = 4;
/// In points' weights: the damping at first, and the least. Control points slide along the curve almost for free.
const DAMPING: [f64; 2] = [2e-4, 1e-6];
/// The factors on the damping after an iteration that lowers the loss, and after one that does not.
const DAMPING_FACTORS: [f64; 2] = [0.25, 8.0];
/// A step that moves the knots slides the control points along straight tangents, and so off a bend. A second, short
/// step brings them back. These are the factors on the damping of the two.
const STEP_DAMPINGS: [f64; 2] = [0.2, 20.0];
/// Later iterations gain no more than about this many times what the last one did.
const GAINS_TO_COME: f64 = 8.0;
/// The largest change of a knot interval in one step, as a share of it.
const LARGEST_STRETCH: f64 = 0.3;
/// As a share of the mean. A shorter knot interval would be left without points.
const SHORTEST_INTERVAL: f64 = 0.25;
/// In points' weights. Holds an end and its tangent.
const HOLD: f64 = 1e6;
/// The shortest end handle, as a share of its span's chord.
const SHORTEST_END_HANDLE: f64 = 0.05;

/// Points in order along a smooth curve.
#[derive(Clone, Debug, Default)]
pub struct Run {
    pub points: Vec<[f64; 2]>,
    pub weights: Vec<f64>,
    /// For each point, the share of all spans that should lie before it.
    pub parameters: Vec<f64>,
    /// None for a loop. An open spline ends at the first and the last point, with these unit tangents if they are
    /// given.
    pub ends: Option<[Option<Vec2>; 2]>,
}

/// A cubic B-spline along a run.
#[derive(Clone, Debug)]
pub struct Spline {
    /// Each span, with the index of its first point.
    pub spans: Vec<(CubicBez, usize)>,
    /// The weighted sum of the squared distances.
    pub loss: f64,
}

/// A spline on its way to a run.
#[derive(Clone)]
struct Descent<'a> {
    run: &'a Run,
    icp: Icp<'a>,
    loss: f64,
}

impl Run {
    /// The spline of so many spans. It iterates until the loss falls by less than `negligible`. None if the loss will
    /// stay above `limit`, or if some span has no points.
    pub fn spline(&self, spans: usize, negligible: f64, limit: f64) -> Option<Spline> {
        let knots = Knots::new((1..spans).map(|knot| knot as f64 / spans as f64), self.ends.is_none());
        let mut icp = Icp::new(self.points.as_flattened(), 2, self.parameters.clone(), knots);
        icp.weights = &self.weights;
        icp.sweep(Closest::Keep);
        icp.solve(DAMPING[0]);
        let mut best = Descent { run: self, icp, loss: 0.0 }.projected();
        let (mut damping, mut failures) = (DAMPING[0], 0);
        for _ in 0..FIRST_STEPS {
            best = best.stepped(damping, false);
        }
        for _ in 0..ITERATIONS {
            let trial =
                best.clone().stepped(damping * STEP_DAMPINGS[0], true).stepped(damping * STEP_DAMPINGS[1], false);
            let (gain, is_better) = (best.loss - trial.loss, trial.loss < best.loss);
            if is_better && trial.loss - GAINS_TO_COME * gain > limit {
                return None;
            }
            (best, failures) = if is_better { (trial, failures) } else { (best, failures + 1) };
            damping = (damping * DAMPING_FACTORS[usize::from(!is_better)]).max(DAMPING[1]);
            if gain.abs() < negligible || failures == MOST_FAILURES {
                break;
            }
        }
        best.finish()
    }
}

impl Descent<'_> {
    fn control(&self, index: usize) -> Point {
        let index = index % self.icp.knots.controls();
        Point::new(self.icp.controls[2 * index], self.icp.controls[2 * index + 1])
    }

    fn set_control(&mut self, index: usize, at: Point) {
        self.icp.controls[2 * index..][..2].copy_from_slice(&[at.x, at.y]);
    }

    /// The controls that shape a span. Of the fifth, only the interval counts.
    fn window(&self, span: usize) -> [Control; 5] {
        let knots = self.icp.knots.window(span);
        std::array::from_fn(|offset| Control {
            interval: knots[offset + 1] - knots[offset],
            at: self.control(span + offset),
        })
    }

    /// For each end of an open spline: its point, its tangent inward, and the indices of its first, second and fourth
    /// control.
    fn ends(&self) -> impl Iterator<Item = (Point, Option<Vec2>, [usize; 3])> + use<> {
        let (points, last) = (&self.run.points, self.icp.knots.controls() - 1);
        let [start, end] = [points[0], points[points.len() - 1]].map(|[x, y]| Point::new(x, y));
        let both = |[leaving, arriving]: [Option<Vec2>; 2]| {
            [(start, leaving, [0, 1, 3]), (end, arriving.map(|way| -way), [last, last - 1, last - 3])]
        };
        self.run.ends.map(both).into_iter().flatten()
    }

    /// Puts the ends exactly where they are held, and projects the points.
    fn projected(mut self) -> Self {
        for (at, way, [own, next, far]) in self.ends() {
            self.set_control(own, at);
            if let Some(way) = way {
                let shortest = SHORTEST_END_HANDLE * at.distance(self.control(far));
                self.set_control(next, at + way * (self.control(next) - at).dot(way).max(shortest));
            }
        }
        self.loss = self.icp.project();
        self
    }

    /// One damped Gauss–Newton step, and the projections on its result.
    fn stepped(mut self, damping: f64, knots_move: bool) -> Self {
        let steps = match self.icp.knots.closed {
            true => with_simd!(_ => self.steps::<{ 2 * UNKNOWNS }>(damping, knots_move)),
            false => with_simd!(_ => self.steps::<UNKNOWNS>(damping, knots_move)),
        };
        let (steps, Knots { breaks, closed }) = (steps.as_chunks::<3>().0, self.icp.knots.clone());
        for (index, &[_, x, y]) in steps.iter().enumerate().take(self.icp.knots.controls()) {
            self.set_control(index, self.control(index) + Vec2::new(x, y));
        }
        let mut total = 0.0;
        let stretched = breaks.windows(2).zip(steps.iter().cycle().skip(2)).map(|(span, step)| {
            total += ((span[1] - span[0]) * (1.0 + step[0].clamp(-LARGEST_STRETCH, LARGEST_STRETCH)))
                .max(SHORTEST_INTERVAL / breaks.len() as f64);
            total
        });
        let knots = Knots::new(Vec::from_iter(stretched).into_iter().map(|knot| knot / total), closed);
        if knots_move && knots.spans() + 1 == breaks.len() {
            self.icp.move_knots(knots);
        }
        self.projected()
    }

    /// The step of each control's interval, x and y, from a band matrix of width `W`.
    #[inline(always)]
    fn steps<const W: usize>(&self, damping: f64, knots_move: bool) -> Vec<f64> {
        let (knots, cubics) = (&self.icp.knots, Vec::from_iter(self.icp.cubics()));
        let (mut sums, mut span) = (vec![Sums::default(); cubics.len()], 0);
        for ((&[x, y], &weight), &t) in self.run.points.iter().zip(&self.run.weights).zip(&self.icp.parameters) {
            span = knots.locate(t, span);
            let within = (t - knots.breaks[span]) / (knots.breaks[span + 1] - knots.breaks[span]);
            sums[span].add(&cubics[span], within, Point::new(x, y), weight);
        }
        // An open spline's last control only holds an empty interval.
        let size = 3 * (knots.controls() + usize::from(!knots.closed));
        let (mut matrix, mut steps) = (Banded::<W>::default(), vec![0.0; size]);
        matrix.reset(size, knots.closed);
        for (span, sums) in sums.iter().enumerate() {
            let (block, side) = equations(sums, &jacobian(&self.window(span), knots_move), damping);
            side.into_iter().zip((0..size).cycle().skip(3 * span)).for_each(|(own, place)| steps[place] += own);
            matrix.add_block(3 * span, &block);
        }
        matrix.damp(damping);
        for (_, way, [own, next, _]) in self.ends() {
            let normal = way.map_or([0.0; 2], |way| [-way.y, way.x]);
            matrix.add_block(3 * own + 1, &[[HOLD, 0.0], [0.0, HOLD]]);
            matrix.add_block(3 * next + 1, &normal.map(|a| normal.map(|b| HOLD * a * b)));
        }
        matrix.factor();
        matrix.solve(&mut steps);
        steps
    }

    fn finish(self) -> Option<Spline> {
        let mut spans = Vec::from_iter(self.icp.cubics().map(|cubic| (cubic, usize::MAX)));
        let (mut before, mut changes) = (self.icp.knots.locate(*self.icp.parameters.last()?, 0), 0);
        for (index, &t) in self.icp.parameters.iter().enumerate() {
            let span = self.icp.knots.locate(t, before);
            if std::mem::replace(&mut before, span) != span || index == 0 && spans.len() == 1 {
                (spans[span].1, changes) = (index, changes + 1);
            }
        }
        let is_sound = changes == spans.len() && spans.iter().all(|span| span.1 != usize::MAX) && self.loss.is_finite();
        is_sound.then_some(Spline { spans, loss: self.loss })
    }
}
