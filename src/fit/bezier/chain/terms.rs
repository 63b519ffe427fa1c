//! The loss of one segment of a chain, and its normal equations: for its samples, and for its shape.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use kurbo::Vec2;

use crate::cost::Loss;
use crate::fit::kernel::{BARRIER_WEIGHT, Equations, Problem, Unknowns};
use crate::fit::node::{Kind, Node};
use crate::vector::fused;

/// The cosine of half the turn of the widest arc that handles are compared with. Beyond it theirs grow without bound.
const WIDEST_ARC: f64 = -0.4;
/// Pixels. Keeps divisions by a chord's length harmless.
pub(super) const SHORTEST_CHORD: f64 = 0.5;

/// One value for each of a segment's eight unknowns. Arrays of two are for its start and its end.
#[derive(Clone, Copy, Default)]
pub(super) struct Row<T> {
    /// The nodes' x and y.
    pub nodes: [[T; 2]; 2],
    /// The tangents' angles, and the handles' lengths.
    pub angles: [T; 2],
    pub handles: [T; 2],
}

impl<T: Copy> Row<T> {
    /// The order in the matrix. What the next segment shares comes last: the node, and unless it is a corner the angle.
    #[inline(always)]
    pub fn in_order(self, ends_in_corner: bool) -> [T; 8] {
        let Self { nodes: [[x0, y0], [x1, y1]], angles: [a0, a1], handles: [h0, h1] } = self;
        if ends_in_corner { [x0, y0, a0, h0, h1, a1, x1, y1] } else { [x0, y0, a0, h0, h1, x1, y1, a1] }
    }

    #[inline(always)]
    pub fn from_order([x0, y0, a0, h0, h1, p, q, r]: [T; 8], ends_in_corner: bool) -> Self {
        let [x1, y1, a1] = if ends_in_corner { [q, r, p] } else { [p, q, r] };
        Self { nodes: [[x0, y0], [x1, y1]], angles: [a0, a1], handles: [h0, h1] }
    }
}

/// The places in that order of the start's x, of the first handle, and of the x of an end that is a corner.
const START: usize = 0;
const HANDLES: usize = 3;
const CORNER_END: usize = 6;

/// The segment between two nodes.
#[derive(Clone, Copy)]
pub(super) struct Link<'a> {
    pub from: &'a Node,
    pub to: &'a Node,
}

impl Unknowns for Link<'_> {
    #[inline(always)]
    fn slopes<S: Simd>(&self, t: f32x8<S>, [nx, ny]: [f32x8<S>; 2]) -> [f32x8<S>; 8] {
        let (Self { from, to }, s, zero) = (self, -t + 1.0, f32x8::splat(t.simd, 0.0));
        let row = if from.is_line() {
            Row { nodes: [[nx * s, ny * s], [nx * t, ny * t]], angles: [zero; 2], handles: [zero; 2] }
        } else {
            let (near, far) = (s * t * 3.0 * s, s * t * 3.0 * t);
            let (start, end) = (fused(s * s, s, near), fused(t * t, t, far));
            let (ux, uy, vx, vy) =
                (from.leaving.x as f32, from.leaving.y as f32, -to.arriving.x as f32, -to.arriving.y as f32);
            let start_angle = fused(ny, ux, nx * -uy) * near * from.handles[0] as f32;
            let end_angle = fused(ny, vx, nx * -vy) * far * from.handles[1] as f32;
            let handles = [fused(nx, ux, ny * uy) * near, fused(nx, vx, ny * vy) * far];
            Row { nodes: [[nx * start, ny * start], [nx * end, ny * end]], angles: [start_angle, end_angle], handles }
        };
        row.in_order(to.corner)
    }
}

impl Link<'_> {
    /// With `SLOPES`, its terms are added to `equations` too.
    #[inline(always)]
    pub fn loss<S: Simd, const SLOPES: bool>(self, problem: &Problem, equations: &mut Equations<S>) -> f64 {
        let Self { from, to } = self;
        if from.kind == Kind::Exact {
            return 0.0;
        }
        let segment = from.segment(to, problem.samples, problem.loss.blur);
        let mut total = problem.residual(&segment, SLOPES.then_some(&self), equations);
        if !from.is_line() {
            total += self.unevenness::<S, SLOPES>(problem.loss, equations);
        }
        total + tip::<S, SLOPES>(problem, from, START, equations) + tip::<S, SLOPES>(problem, to, CORNER_END, equations)
    }

    /// The loss of a cubic for being unlike a circular arc.
    #[inline(always)]
    fn unevenness<S: Simd, const SLOPES: bool>(self, loss: &Loss, equations: &mut Equations<S>) -> f64 {
        let Self { from, to } = self;
        let chord = (to.at - from.at).length();
        let inverse = 1.0 / chord.max(SHORTEST_CHORD);
        let along = (to.at - from.at) * inverse;
        let cosines = [along.dot(from.leaving), along.dot(to.arriving)];
        let arc_handle = chord * 2.0 / (3.0 * (1.0 + cosines[0].midpoint(cosines[1]).max(WIDEST_ARC)));
        let (handle_weight, lean) = (loss.uneven_handles * inverse * inverse, along.cross(from.leaving + to.arriving));
        let gaps = from.handles.map(|handle| arc_handle - handle);
        if SLOPES {
            equations.add_one(HANDLES, gaps[0], handle_weight);
            equations.add_one(HANDLES + 1, gaps[1], handle_weight);
            let slopes =
                self.turning(along * (inverse * (cosines[0] + cosines[1])), cosines.map(|cosine| cosine as f32));
            equations.add(slopes, -lean, loss.uneven_bend);
        }
        handle_weight * (gaps[0] * gaps[0] + gaps[1] * gaps[1]) + loss.uneven_bend * lean * lean
    }

    /// The slopes of a sum of the tangents' angles to the chord. `per_chord` is the chord over its squared length,
    /// times the sum of the `angles`' factors.
    #[inline(always)]
    pub fn turning(self, per_chord: Vec2, angles: [f32; 2]) -> [f32; 8] {
        let (x, y) = (-per_chord.y as f32, per_chord.x as f32);
        Row { nodes: [[x, y], [-x, -y]], angles, handles: [0.0; 2] }.in_order(self.to.corner)
    }
}

/// Half the loss of a corner for standing out from the samples. The segment on its other side has the other half.
#[inline(always)]
fn tip<S: Simd, const SLOPES: bool>(problem: &Problem, node: &Node, place: usize, equations: &mut Equations<S>) -> f64 {
    if !node.corner || node.pinned {
        return 0.0;
    }
    let Problem { samples, room, loss } = problem;
    let back = samples.point(node.first).midpoint(samples.point(samples.before(node.first))) - node.at;
    let narrowed = room.narrowed_before(samples, node.first);
    let (farthest, barrier) = narrowed.map_or((loss.farthest_tip, 1.0), |room| (room.into(), BARRIER_WEIGHT.into()));
    let (mut weight, mut total) = (loss.tip, loss.tip * back.hypot2());
    if back.hypot2() > farthest * farthest {
        let beyond = back.length() - farthest;
        (weight, total) = (weight + barrier * beyond / back.length(), total + barrier * beyond * beyond);
    }
    if SLOPES {
        equations.add_one(place, back.x, weight);
        equations.add_one(place + 1, back.y, weight);
    }
    total
}
