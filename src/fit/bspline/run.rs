//! The cubic B-spline of a smooth run of edge samples, by iterated closest points.
//!
//! Each iteration projects the samples on the spline, and takes a damped Gauss–Newton step for the control points and
//! the knot intervals together. Only the distance across the curve counts. The curvature is continuous throughout.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use kurbo::{CubicBez, Point, Vec2};

use crate::fit::basis::span_to_bezier;
use crate::fit::kernel::{Banded, Equations, Problem, Unknowns};
use crate::fit::node::{Kind, Node, assign_samples};

/// A span depends on five knot intervals, and on the x and y of four control points between them.
const UNKNOWNS: usize = 13;
/// In samples' weights: the damping of the first step, and the least. Control points slide along the curve almost
/// for free, so they may do so only once the curve is close.
const DAMPING: [f64; 2] = [1e-3, 1e-6];
/// The factors on the damping after a step that lowers the loss, and after one that does not.
const DAMPING_FACTORS: [f64; 2] = [0.2, 10.0];
/// The most iterations for one number of spans. Later ones gain little.
const ITERATIONS: usize = 14;
/// The largest change of a knot interval in one step, as a share of it.
const LARGEST_STRETCH: f64 = 0.3;
/// The share of an interval over which its derivative is taken.
const DIFFERENCE_STEP: f64 = 1e-6;
/// In samples' weights. Holds an end and its tangent.
const HOLD: f64 = 1e6;
/// Samples. A shorter span would follow single pixels.
const SHORTEST_SPAN: usize = 2;
/// The shortest end handle, as a share of its span's chord.
const SHORTEST_END_HANDLE: f64 = 0.05;

/// A control point, with the knot interval of the span that is two before its own.
#[derive(Clone, Copy, Default)]
struct Control {
    interval: f64,
    at: Point,
}

/// Span `s` lies under control points `s` to `s + 3`.
#[derive(Clone)]
pub(crate) struct RunSpline {
    /// A closed spline has one for each span. An open one has three more, and one that only holds an empty interval.
    controls: Vec<Control>,
    is_closed: bool,
    /// The spans as a chain, and the loss of each.
    pub nodes: Vec<Node>,
    pub losses: Vec<f64>,
}

/// The normal equations of one span's Bézier points.
#[derive(Clone, Copy, Default)]
struct SpanEquations {
    matrix: [[f32; 8]; 8],
    side: [f32; 8],
}

struct BezierPoints;

impl Unknowns for BezierPoints {
    #[inline(always)]
    fn slopes<S: Simd>(&self, t: f32x8<S>, [x, y]: [f32x8<S>; 2]) -> [f32x8<S>; 8] {
        let s = -t + 1.0;
        let [a, b, c, d] = [s * s * s, s * s * t * 3.0, s * t * t * 3.0, t * t * t];
        [x * a, y * a, x * b, y * b, x * c, y * c, x * d, y * d]
    }
}

impl RunSpline {
    /// Fits `spans` spans to the samples of `chain`, shared among its segments as `shares` says. The ends stay, and so
    /// do their tangents unless they are corners; a closed run has no ends. None if there are too few samples.
    /// The fit ends when a step gains less than `negligible` for each span.
    pub fn fit(
        problem: &Problem,
        (chain, is_closed): (&[Node], bool),
        shares: &[f64],
        spans: usize,
        negligible: f64,
    ) -> Option<Self> {
        let mut best = Self::along(problem, chain, is_closed, &first_samples(problem, chain, shares, spans)?);
        let (mut equations, mut trial_equations) = (Vec::new(), Vec::new());
        let (mut matrix, mut damping) = (Banded::default(), DAMPING[0]);
        best.project(problem, &mut equations);
        for _ in 0..ITERATIONS {
            let mut trial = best.stepped(problem, &equations, damping, &mut matrix);
            trial.project(problem, &mut trial_equations);
            let gain = best.loss() - trial.loss();
            if gain > 0.0 {
                best = trial;
                std::mem::swap(&mut equations, &mut trial_equations);
            }
            if gain.abs() < negligible * spans as f64 && damping < DAMPING[0] {
                break;
            }
            damping = (damping * DAMPING_FACTORS[usize::from(gain <= 0.0 || gain.is_nan())]).max(DAMPING[1]);
        }
        best.loss().is_finite().then_some(best)
    }

    pub fn spans(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn loss(&self) -> f64 {
        self.losses.iter().sum()
    }

    /// A first spline with its knots at these offsets into the chain's samples, of which the last is their number.
    fn along(problem: &Problem, chain: &[Node], is_closed: bool, offsets: &[usize]) -> Self {
        let (samples, spans, start) = (problem.samples, offsets.len() - 1, chain[0].first);
        let mut nodes: Vec<Node> =
            offsets.iter().map(|&offset| Node { first: samples.after(start, offset), ..chain[0] }).collect();
        nodes[spans] = chain[chain.len() - 1];
        let count = offsets[spans] as isize;
        let knot = |index: isize| match is_closed {
            true => {
                offsets[index.rem_euclid(spans as isize) as usize] as isize + index.div_euclid(spans as isize) * count
            }
            false => offsets[index.clamp(0, spans as isize) as usize] as isize,
        };
        let sample = |offset: isize| {
            let offset = if is_closed { offset.rem_euclid(count) } else { offset.min(count - 1) };
            samples.target(samples.after(start, offset as usize))
        };
        let control = |index: isize| {
            let knots = [knot(index - 2), knot(index - 1), knot(index)];
            let ends = [sample(knots[0]), sample(knots[2])];
            // On a bend the control polygon lies outside the curve, by a third of the sagitta over two spans.
            let (middle, share) = (knots.iter().sum::<isize>() / 3, (knots[2] - knots[0]).max(1) as f64);
            let sagitta = sample(middle) - ends[0].lerp(ends[1], (middle - knots[0]) as f64 / share);
            Control { interval: (knots[1] - knots[0]) as f64, at: sample(middle) + sagitta / 3.0 }
        };
        let controls = (0..if is_closed { spans } else { spans + 4 } as isize).map(control).collect();
        Self { controls, is_closed, nodes, losses: Vec::new() }.with_nodes(problem)
    }

    /// The controls that shape a span. Of the fifth, only the interval counts.
    fn window(&self, span: usize) -> [Control; 5] {
        std::array::from_fn(|offset| self.controls[(span + offset) % self.controls.len()])
    }

    /// Puts the end controls exactly where the ends are held, and makes the chain that of the controls.
    fn with_nodes(mut self, problem: &Problem) -> Self {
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
            return self;
        }
        let Node { leaving, handles, kind, .. } = self.nodes[0];
        self.nodes[0] = Node { leaving: if start.corner { leaving } else { start.leaving }, handles, kind, ..start };
        if end.corner {
            self.nodes[spans].arriving = crate::vector::unit_or(end.at - cubics[spans - 1].p2, end.arriving);
        }
        assign_samples(problem.samples, &mut self.nodes);
        self
    }

    /// Projects the samples on their spans, for the losses and the normal equations.
    fn project(&mut self, problem: &Problem, equations: &mut Vec<SpanEquations>) {
        self.losses.clear();
        equations.clear();
        dispatch!(Level::new(), simd => self.project_with(simd, problem, equations));
    }

    #[inline(always)]
    fn project_with<S: Simd>(&mut self, simd: S, problem: &Problem, all: &mut Vec<SpanEquations>) {
        for pair in self.nodes.windows(2) {
            let (segment, mut own) =
                (pair[0].segment(&pair[1], problem.samples, problem.loss.blur), Equations::new(simd));
            self.losses.push(problem.residual(&segment, Some(&BezierPoints), &mut own));
            all.push(SpanEquations { matrix: own.matrix(), side: own.side.to_array() });
        }
    }

    fn stepped(&self, problem: &Problem, all: &[SpanEquations], damping: f64, matrix: &mut Banded<f64, 26>) -> Self {
        let (size, spans) = (3 * self.controls.len(), self.spans());
        let mut steps = vec![0.0; size];
        matrix.reset(size, self.is_closed);
        for (span, equations) in all.iter().enumerate() {
            let slopes = jacobian(&self.window(span));
            let product = |a: &[f64; 8], b: &[f64; 8]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            let rows = equations.matrix.map(|row| row.map(f64::from));
            let halves = slopes.map(|slopes| rows.map(|row| product(&row, &slopes)));
            let mut block = halves.map(|half| slopes.map(|slopes| product(&half, &slopes)));
            let count = self.nodes[span].count(&self.nodes[span + 1], problem.samples) as f64;
            for (place, slopes) in slopes.iter().enumerate() {
                steps[(3 * span + place) % size] += product(slopes, &equations.side.map(f64::from));
                block[place][place] += damping * count * product(slopes, slopes).max(1.0);
            }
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
        let mut next = self.clone();
        for (control, step) in next.controls.iter_mut().zip(steps.chunks_exact(3)) {
            control.interval *= 1.0 + step[0].clamp(-LARGEST_STRETCH, LARGEST_STRETCH);
            control.at += Vec2::new(step[1], step[2]);
        }
        next.with_nodes(problem)
    }
}

/// The offset of each span's first sample, and then the number of samples. None if a span would have too few.
fn first_samples(problem: &Problem, chain: &[Node], shares: &[f64], spans: usize) -> Option<Vec<usize>> {
    let per_span = shares.iter().sum::<f64>() / spans as f64;
    let (mut offsets, mut passed, mut skipped) = (vec![0], 0.0, 0);
    for (pair, share) in chain.windows(2).zip(shares) {
        let count = pair[0].count(&pair[1], problem.samples);
        while offsets.len() < spans && per_span * (offsets.len() as f64) < passed + share {
            let within = (per_span * offsets.len() as f64 - passed) / share * count as f64;
            offsets.push((skipped + within as usize).max(offsets[offsets.len() - 1] + SHORTEST_SPAN));
        }
        (passed, skipped) = (passed + share, skipped + count);
    }
    let has_room = offsets.len() == spans && offsets[spans - 1] + SHORTEST_SPAN <= skipped;
    offsets.push(skipped);
    (has_room && (spans > 1 || skipped < problem.samples.len())).then_some(offsets)
}

/// For each of a span's Bézier points, the weights of its four control points.
fn bezier_weights(window: &[Control; 5]) -> [[f64; 4]; 4] {
    let mut knots = [0.0; 6];
    (0..5).for_each(|index| knots[index + 1] = knots[index] + window[index].interval);
    span_to_bezier(&knots)
}

fn bezier(window: &[Control; 5]) -> CubicBez {
    let point =
        |weights: [f64; 4]| window[0].at + (1..4).map(|k| (window[k].at - window[0].at) * weights[k]).sum::<Vec2>();
    let [a, b, c, d] = bezier_weights(window).map(point);
    CubicBez::new(a, b, c, d)
}

/// How the x and y of a span's Bézier points move with each of its unknowns. An interval's unknown is its logarithm.
fn jacobian(window: &[Control; 5]) -> [[f64; 8]; UNKNOWNS] {
    let coordinates = |CubicBez { p0, p1, p2, p3 }| [p0.x, p0.y, p1.x, p1.y, p2.x, p2.y, p3.x, p3.y];
    let (weights, now) = (bezier_weights(window), coordinates(bezier(window)));
    std::array::from_fn(|unknown| match (unknown / 3, unknown % 3) {
        (control, 0) => {
            let mut stretched = *window;
            stretched[control].interval *= 1.0 + DIFFERENCE_STEP;
            let then = coordinates(bezier(&stretched));
            std::array::from_fn(|place| (then[place] - now[place]) / DIFFERENCE_STEP)
        }
        (control, axis) => {
            std::array::from_fn(|place| if place % 2 + 1 == axis { weights[place / 2][control] } else { 0.0 })
        }
    })
}
