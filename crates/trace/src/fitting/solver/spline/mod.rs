//! The cubic B-spline of a smooth run of edge samples, by iterated closest points.
//!
//! Each iteration projects the samples on the spline, and takes a damped Gauss–Newton step for the control points and
//! the knot intervals together. Only the distance across the curve counts. The curvature is continuous throughout.

mod span;
mod start;
#[cfg(test)]
mod tests;

use inkcurve_core::vector::{unit_or, with_simd};
use inkcurve_fit::banded::Banded;
use kurbo::{CubicBez, Vec2};

use self::span::{Control, UNKNOWNS, bezier, equations, jacobian};
use super::kernel::{Problem, Segment, Sums, in_groups, sums};
use super::node::{Kind, Node, assign_samples};

/// Steps for the control points alone, before the knots may move.
const FIRST_STEPS: usize = 3;
/// The most iterations after those, and the most that may fail to lower the loss.
const ITERATIONS: usize = 10;
const MOST_FAILURES: usize = 4;
/// In samples' weights: the damping at first, and the least. Control points slide along the curve almost for free.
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
/// In samples' weights. Holds an end and its tangent.
const HOLD: f64 = 1e6;
/// The shortest end handle, as a share of its span's chord.
const SHORTEST_END_HANDLE: f64 = 0.05;

/// Span `s` lies under control points `s` to `s + 3`.
#[derive(Clone)]
pub(crate) struct RunSpline {
    /// A closed spline has one for each span. An open one has three more, and one that only holds an empty interval.
    controls: Vec<Control>,
    is_closed: bool,
    /// The spans as a chain, with their losses.
    pub nodes: Vec<Node>,
    sums: Vec<Sums>,
}

impl RunSpline {
    /// A first spline of `spans` spans along `chain`. Its ends will stay, and so will their tangents unless they are
    /// corners; a closed run has no ends. None if there are too few samples.
    pub fn along(problem: &Problem, chain: &[Node], is_closed: bool, spans: usize) -> Option<Self> {
        let knots = start::knots(problem.samples, chain, spans)?;
        let mut nodes: Vec<Node> = knots.iter().map(|&(_, first)| Node { first, ..chain[0] }).collect();
        nodes[spans] = chain[chain.len() - 1];
        let controls = start::controls(&knots, is_closed);
        Some(Self { controls, is_closed, nodes, sums: Vec::new() }.projected(problem))
    }

    /// Iterates until the loss falls by less than `negligible`. None if it will stay above `limit`.
    pub fn fitted(mut self, problem: &Problem, negligible: f64, limit: f64) -> Option<Self> {
        let (mut damping, mut failures) = (DAMPING[0], 0);
        for _ in 0..FIRST_STEPS {
            self = self.stepped(problem, damping, false);
        }
        for _ in 0..ITERATIONS {
            let slid = self.stepped(problem, damping * STEP_DAMPINGS[0], true);
            let trial = slid.stepped(problem, damping * STEP_DAMPINGS[1], false);
            let (gain, is_better) = (self.loss() - trial.loss(), trial.loss() < self.loss());
            if is_better && trial.loss() - GAINS_TO_COME * gain > limit {
                return None;
            }
            (self, failures) = if is_better { (trial, failures) } else { (self, failures + 1) };
            damping = (damping * DAMPING_FACTORS[usize::from(!is_better)]).max(DAMPING[1]);
            if gain.abs() < negligible || failures == MOST_FAILURES {
                break;
            }
        }
        self.loss().is_finite().then_some(self)
    }

    pub fn spans(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn loss(&self) -> f64 {
        self.sums.iter().map(|sums| f64::from(sums.loss())).sum()
    }

    /// The controls that shape a span. Of the fifth, only the interval counts.
    fn window(&self, span: usize) -> [Control; 5] {
        std::array::from_fn(|offset| self.controls[(span + offset) % self.controls.len()])
    }

    /// Puts the end controls exactly where the ends are held, and makes the chain that of the controls.
    fn update_nodes(&mut self, problem: &Problem) {
        let spans = self.spans();
        let (start, end) = (self.nodes[0], self.nodes[spans]);
        if !self.is_closed {
            for (node, [own, next, far], way) in
                [(start, [0, 1, 3], start.leaving), (end, [spans + 2, spans + 1, spans - 1], -end.arriving)]
            {
                let shortest = SHORTEST_END_HANDLE * node.at.distance(self.controls[far].at);
                let handle = self.controls[next].at - node.at;
                self.controls[own].at = node.at;
                if !node.corner || handle.dot(way) < shortest {
                    self.controls[next].at = node.at + way * handle.dot(way).max(shortest);
                }
            }
        }
        let cubics: Vec<CubicBez> = (0..spans).map(|span| bezier(&self.window(span))).collect();
        for (node, cubic) in self.nodes.iter_mut().zip(&cubics) {
            *node = Node { kind: Kind::Spline, ..Node::starting(cubic, node.first) };
        }
        if self.is_closed {
            // Twice, so that each node is an inner one once.
            for turn in [1, spans - 1] {
                self.nodes[spans] = self.nodes[0];
                assign_samples(problem.samples, &mut self.nodes);
                self.nodes[..spans].rotate_left(turn);
            }
            self.nodes[spans] = self.nodes[0];
            return;
        }
        let Node { leaving, handles, kind, .. } = self.nodes[0];
        self.nodes[0] = Node { leaving: if start.corner { leaving } else { start.leaving }, handles, kind, ..start };
        if end.corner {
            self.nodes[spans].arriving = unit_or(end.at - cubics[spans - 1].p2, end.arriving);
        }
        assign_samples(problem.samples, &mut self.nodes);
    }

    /// Projects the samples on their spans, for the losses and the normal equations.
    fn projected(mut self, problem: &Problem) -> Self {
        self.update_nodes(problem);
        let spans: Vec<Segment> =
            self.nodes.windows(2).map(|pair| Segment::between(*problem, &pair[0], &pair[1])).collect();
        self.sums = in_groups(&spans, spans.iter().map(|span| span.count).sum(), sums);
        self.nodes.iter_mut().zip(&self.sums).for_each(|(node, sums)| node.loss = sums.loss());
        self
    }

    /// One damped Gauss–Newton step, and the projections on its result.
    fn stepped(&self, problem: &Problem, damping: f64, knots_move: bool) -> Self {
        let steps = match self.is_closed {
            true => with_simd!(_ => self.steps::<{ 2 * UNKNOWNS }>(problem, damping, knots_move)),
            false => with_simd!(_ => self.steps::<UNKNOWNS>(problem, damping, knots_move)),
        };
        let mut next = self.clone();
        for (control, step) in next.controls.iter_mut().zip(steps.chunks_exact(3)) {
            control.interval *= 1.0 + step[0].clamp(-LARGEST_STRETCH, LARGEST_STRETCH);
            control.at += Vec2::new(step[1], step[2]);
        }
        next.projected(problem)
    }

    /// The step of each control's interval, x and y, from a band matrix of width `W`.
    #[inline(always)]
    fn steps<const W: usize>(&self, problem: &Problem, damping: f64, knots_move: bool) -> Vec<f64> {
        let (size, spans) = (3 * self.controls.len(), self.spans());
        let (mut matrix, mut steps) = (Banded::<W>::default(), vec![0.0; size]);
        matrix.reset(size, self.is_closed);
        for (span, sums) in self.sums.iter().enumerate() {
            let count = self.nodes[span].count(&self.nodes[span + 1], problem.samples) as f64;
            let (block, side) = equations(sums, &jacobian(&self.window(span), knots_move), damping * count);
            side.into_iter()
                .zip((3 * span..size).chain(0..size).chain(0..size))
                .for_each(|(own, place)| steps[place] += own);
            matrix.add_block(3 * span, &block);
        }
        matrix.damp(damping);
        if !self.is_closed {
            let (start, end) = (&self.nodes[0], &self.nodes[spans]);
            for (node, [own, next], way) in
                [(start, [0, 1], start.leaving), (end, [spans + 2, spans + 1], end.arriving)]
            {
                matrix.add_block(3 * own + 1, &[[HOLD, 0.0], [0.0, HOLD]]);
                let normal = if node.corner { [0.0; 2] } else { [-way.y, way.x] };
                matrix.add_block(3 * next + 1, &normal.map(|a| normal.map(|b| HOLD * a * b)));
            }
        }
        matrix.factor();
        matrix.solve(&mut steps);
        steps
    }
}
