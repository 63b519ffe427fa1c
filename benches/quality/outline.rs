//! Closed paths as short straight edges that remember the curves' tangents.

use kurbo::{Line, ParamCurve, PathSeg, Point, Vec2};

/// How far an edge may lie from its curve, in pixels: a fifth of the error of a good trace.
const FLATNESS: f64 = 0.004;
/// The longest edge in pixels, so that its box covers few cells of a grid.
const LONGEST_EDGE: f64 = 4.0;
/// Points nearer than this, in pixels, are one point. Files round coordinates to about this.
pub const SAME_POINT: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct Edge {
    pub line: Line,
    /// The curve's unit tangents at the start and at the end.
    pub tangents: [Vec2; 2],
    /// The index of the segment that the edge is a part of.
    pub segment: usize,
}

impl Edge {
    pub fn vector(&self) -> Vec2 {
        self.line.p1 - self.line.p0
    }

    pub fn tangent(&self, t: f64) -> Vec2 {
        self.tangents[0].lerp(self.tangents[1], t)
    }

    pub fn reversed(self) -> Self {
        Self { line: self.line.reversed(), tangents: [-self.tangents[1], -self.tangents[0]], ..self }
    }

    /// The squared distance to `point`, and the parameter at which it is least.
    pub fn nearest(&self, point: Point) -> (f64, f64) {
        let (along, to) = (self.vector(), point - self.line.p0);
        let t = (to.dot(along) / along.hypot2()).clamp(0.0, 1.0);
        ((to - t * along).hypot2(), t)
    }
}

/// A closed chain of edges.
pub type Ring = Vec<Edge>;

/// A node, and the turn of the tangent there in degrees.
pub type Joint = (Point, f64);

/// The unsigned angle in degrees.
pub fn angle(one: Vec2, other: Vec2) -> f64 {
    one.cross(other).abs().atan2(one.dot(other)).to_degrees()
}

/// Flattens a closed path, whose segments come with their indices.
pub fn flatten(segments: impl Iterator<Item = (usize, PathSeg)>) -> Ring {
    let mut ring = Ring::new();
    for (segment, curve) in segments {
        let cubic = curve.to_cubic();
        let (start, end) = (cubic.p0, cubic.p3);
        let first_long = |sides: [Vec2; 3]| sides.into_iter().find(|side| side.hypot2() > 1e-18).map(Vec2::normalize);
        let Some(mut tangent) = first_long([cubic.p1 - start, cubic.p2 - start, end - start]) else { continue };
        let last = first_long([end - cubic.p2, end - cubic.p1, end - start]).unwrap_or(tangent);
        let [a, b, c] = [cubic.p1 - start, cubic.p2 - cubic.p1, end - cubic.p2];
        // Wang's bound on the number of equal steps of the parameter.
        let for_flatness = (0.75 * (b - a).hypot2().max((c - b).hypot2()).sqrt() / FLATNESS).sqrt();
        let is_line = matches!(curve, PathSeg::Line(_));
        let for_length = (a.length() + b.length() + c.length()) / LONGEST_EDGE;
        let steps = if is_line { for_length } else { for_length.max(for_flatness) }.ceil() as usize;
        let mut from = start;
        for step in 1..=steps {
            let t = step as f64 / steps as f64;
            let velocity = a.lerp(b, t).lerp(b.lerp(c, t), t);
            let to = if step == steps { end } else { curve.eval(t) };
            let next = if step == steps || is_line || velocity == Vec2::ZERO { last } else { velocity.normalize() };
            if to != from {
                ring.push(Edge { line: Line::new(from, to), tangents: [tangent, next], segment });
            }
            (from, tangent) = (to, next);
        }
    }
    ring
}

/// The nodes between the ring's segments, leaving out any segment shorter than `shortest` pixels.
pub fn joints(ring: &[Edge], shortest: f64) -> Vec<Joint> {
    let is_long = |run: &&[Edge]| run.iter().any(|edge| edge.line.p1.distance(run[0].line.p0) > shortest);
    let runs: Vec<_> = ring.chunk_by(|one, next| one.segment == next.segment).filter(is_long).collect();
    let pairs = runs.iter().zip(runs.iter().cycle().skip(1)).map(|(one, next)| (one[one.len() - 1], next[0]));
    pairs.map(|(one, next)| (next.line.p0, angle(one.tangents[1], next.tangents[0]))).collect()
}

/// Positive for a ring that runs clockwise on the page.
pub fn area(ring: &[Edge]) -> f64 {
    ring.iter().map(|edge| edge.line.p0.to_vec2().cross(edge.vector())).sum::<f64>() / 2.0
}
