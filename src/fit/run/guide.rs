//! A run's samples with the noise taken off, and the search for the longest spans that a method can fit.
//!
//! The papers' interpolating and area methods assume exact points and tangents. Pixel stairs are neither, so those
//! are read off the run's B-spline; distances and areas are still measured against the samples themselves.

use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point, Vec2};

use super::spline::Spline;
use super::{Run, unit_or};
use crate::fit::basis::cubic_bernstein;

/// Samples. A cap on one span bounds the search for its end, which keeps the time linear.
const LONGEST_SPAN: usize = 1024;
/// The search for a span's end stops within this share of its length.
const SEARCH_PRECISION: usize = 16;
/// Pixels. Keeps handles from vanishing between nodes that coincide.
const LEAST_LENGTH: f64 = 1e-3;
/// The limits of a handle, as shares of its span's length. A third gives even speed.
pub(super) const HANDLE_RANGE: (f64, f64) = (0.05, 0.9);
/// The spline is fitted within this share of the tolerance, to leave room for the method that follows it.
const SPLINE_SHARE: f64 = 0.9;
/// Rounds of least squares and closest points for a cubic's two handles.
const HANDLE_ROUNDS: usize = 3;

/// A sample, and its place on the smooth curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub sample: Point,
    pub point: Point,
    pub tangent: Vec2,
    /// The length of the smooth curve up to here.
    pub arc: f64,
}

/// One node for each point of the run's polyline, so at least two.
pub(super) fn nodes(run: &Run) -> Vec<Node> {
    let spline = Spline::fit(&Run { tolerance: SPLINE_SHARE * run.tolerance, ..*run }, &[]);
    let (mut span, mut reached) = (0, 0.0_f64);
    let node = |(sample, &t): (Point, &f64)| {
        reached = reached.max(t);
        span = spline.knots.locate(reached, span);
        let (low, high) = (spline.knots.breaks[span], spline.knots.breaks[span + 1]);
        let (cubic, local) = (spline.cubics[span], (reached - low) / (high - low));
        let tangent = unit_or(cubic.deriv().eval(local).to_vec2(), run.start_tangent);
        Node { sample, point: cubic.eval(local), tangent, arc: 0.0 }
    };
    let mut nodes: Vec<_> = run.polyline().zip(&spline.parameters).map(node).collect();
    let last = nodes.len() - 1;
    (nodes[0].point, nodes[0].tangent) = (run.start, run.start_tangent);
    (nodes[last].point, nodes[last].tangent) = (run.end, run.end_tangent);
    measure_arcs(&mut nodes);
    nodes
}

pub(super) fn measure_arcs(nodes: &mut [Node]) {
    for index in 1..nodes.len() {
        let step = (nodes[index].point - nodes[index - 1].point).length();
        nodes[index].arc = nodes[index - 1].arc + step.max(LEAST_LENGTH);
    }
}

/// Consecutive nodes, at least two.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub nodes: &'a [Node],
    /// Whether it ends the run.
    pub is_last: bool,
}

impl Stretch<'_> {
    pub(super) fn ends(&self) -> (Node, Node) {
        (self.nodes[0], self.nodes[self.nodes.len() - 1])
    }

    pub(super) fn length(&self) -> f64 {
        let (first, last) = self.ends();
        last.arc - first.arc
    }

    /// How far along the stretch a node lies, from 0 to 1.
    pub(super) fn share(&self, node: &Node) -> f64 {
        (node.arc - self.nodes[0].arc) / self.length()
    }

    /// The smooth curve's point and tangent at a share of the length.
    pub(super) fn at(&self, share: f64) -> (Point, Vec2) {
        let arc = self.nodes[0].arc + share * self.length();
        let above = self.nodes.partition_point(|node| node.arc < arc).clamp(1, self.nodes.len() - 1);
        let (low, high) = (self.nodes[above - 1], self.nodes[above]);
        let between = (arc - low.arc) / (high.arc - low.arc);
        (low.point.lerp(high.point, between), unit_or(low.tangent.lerp(high.tangent, between), low.tangent))
    }

    /// The cubic between the ends with handles of these lengths, brought within their limits.
    pub(super) fn cubic(&self, handles: [f64; 2]) -> CubicBez {
        let ((first, last), length) = (self.ends(), self.length());
        let [a, b] = handles.map(|handle| handle.max(HANDLE_RANGE.0 * length).min(HANDLE_RANGE.1 * length));
        CubicBez::new(first.point, first.point + a * first.tangent, last.point - b * last.tangent, last.point)
    }

    /// The cubic between the ends that comes closest to the smooth curve.
    pub(super) fn closest_cubic(&self) -> CubicBez {
        let (first, last) = self.ends();
        let even = self.length() / 3.0;
        let mut cubic = self.cubic([even; 2]);
        let mut targets = [0.1, 0.25, 0.4, 0.6, 0.75, 0.9].map(|share| (share, self.at(share)));
        for _ in 0..HANDLE_ROUNDS {
            let mut equations = HandleEquations::default();
            for (t, (point, tangent)) in &mut targets {
                *t = toward_foot(&cubic, *t, *point);
                let (basis, miss) = (cubic_bernstein(*t), *point - cubic.eval(*t));
                // Sliding along the curve costs little, so the handles settle in a few rounds.
                for direction in [tangent.turn_90(), 0.1 * *tangent] {
                    let slopes = [basis[1] * first.tangent.dot(direction), -basis[2] * last.tangent.dot(direction)];
                    equations.add(slopes, miss.dot(direction));
                }
            }
            cubic = self.cubic(equations.step_from(&cubic));
        }
        cubic
    }

    /// Whether every sample between the ends is within `tolerance` of the cubic, or as close as the smooth curve is.
    pub(super) fn accepts(&self, cubic: &CubicBez, tolerance: f64) -> bool {
        let mut drift = 0.0;
        self.nodes[1..self.nodes.len() - 1].iter().all(|node| {
            let share = self.share(node);
            let t = toward_foot(cubic, (share + drift).clamp(0.0, 1.0), node.sample);
            drift = t - share;
            node.accepts(cubic.eval(t), tolerance)
        })
    }
}

impl Node {
    pub(super) fn accepts(&self, point: Point, tolerance: f64) -> bool {
        let squared = self.sample.distance_squared(point);
        squared <= tolerance * tolerance || squared <= self.sample.distance_squared(self.point)
    }
}

/// One Gauss–Newton step from `t` toward the foot of `point`.
fn toward_foot(cubic: &CubicBez, t: f64, point: Point) -> f64 {
    let velocity = cubic.deriv().eval(t).to_vec2();
    let step = (point - cubic.eval(t)).dot(velocity) / velocity.hypot2();
    if step.is_finite() { (t + step).clamp(0.0, 1.0) } else { t }
}

/// The normal equations for the changes of a cubic's two handle lengths.
#[derive(Default)]
pub(super) struct HandleEquations {
    columns: [Vec2; 2],
    side: Vec2,
}

impl HandleEquations {
    /// As a share of the matrix's trace. On a straight stretch nothing determines the handles.
    const DAMPING: f64 = 1e-3;

    pub(super) fn add(&mut self, slopes: [f64; 2], miss: f64) {
        let row = Vec2::new(slopes[0], slopes[1]);
        self.columns = [self.columns[0] + row.x * row, self.columns[1] + row.y * row];
        self.side += miss * row;
    }

    /// The handle lengths of `cubic` after the change.
    pub(super) fn step_from(&self, cubic: &CubicBez) -> [f64; 2] {
        let damping = Self::DAMPING * (self.columns[0].x + self.columns[1].y);
        let (left, right) = (self.columns[0] + Vec2::new(damping, 0.0), self.columns[1] + Vec2::new(0.0, damping));
        let step = Vec2::new(self.side.cross(right), left.cross(self.side)) / left.cross(right);
        let step = if step.is_finite() { step } else { Vec2::ZERO };
        [(cubic.p1 - cubic.p0).length() + step.x, (cubic.p3 - cubic.p2).length() + step.y]
    }
}

/// The longest stretch from node `from` that `attempt` fits: its last node, and the fit. If none does, the next node.
///
/// `guess` is the length to try first, and is updated.
pub(super) fn longest<T>(
    nodes: &[Node],
    from: usize,
    guess: &mut usize,
    mut attempt: impl FnMut(Stretch) -> Option<T>,
) -> (usize, Option<T>) {
    let left = nodes.len() - 1 - from;
    let (mut fits, mut fails, mut best) = (0, left.min(LONGEST_SPAN) + 1, None);
    let mut trial = guess.saturating_mul(2).clamp(1, fails - 1);
    while fails - fits > 1 + fits / SEARCH_PRECISION || (fails > left && fits < left) {
        match attempt(Stretch { nodes: &nodes[from..=from + trial], is_last: trial == left }) {
            Some(found) => (fits, best) = (trial, Some(found)),
            None => fails = trial,
        }
        trial = if fails > left.min(LONGEST_SPAN) { (2 * fits).min(fails - 1) } else { (fits + fails) / 2 };
    }
    *guess = fits.max(1);
    (from + *guess, best)
}

/// A chain of the longest cubics that `shape` can make within `tolerance`.
pub(super) fn chain(nodes: &[Node], tolerance: f64, shape: impl Fn(Stretch) -> Option<CubicBez>) -> Vec<CubicBez> {
    let (mut cubics, mut from, mut guess) = (Vec::new(), 0, usize::MAX);
    while from + 1 < nodes.len() {
        let attempt = |stretch: Stretch| shape(stretch).filter(|cubic| stretch.accepts(cubic, tolerance));
        let (to, found) = longest(nodes, from, &mut guess, attempt);
        let stretch = Stretch { nodes: &nodes[from..=to], is_last: to + 1 == nodes.len() };
        cubics.push(found.unwrap_or_else(|| stretch.closest_cubic()));
        from = to;
    }
    cubics
}
