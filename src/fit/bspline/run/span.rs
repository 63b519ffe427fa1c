//! One span of a non-uniform cubic B-spline: its Bézier points, and how they move.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use kurbo::{CubicBez, Point, Vec2};

use crate::fit::basis::span_to_bezier;
use crate::fit::kernel::Unknowns;

/// A span depends on five knot intervals, and on the x and y of four control points between them.
pub(super) const UNKNOWNS: usize = 13;
/// The share of an interval over which its derivative is taken.
const DIFFERENCE_STEP: f64 = 1e-6;

/// A control point, with the knot interval of the span that is two before its own.
#[derive(Clone, Copy, Default)]
pub(super) struct Control {
    pub interval: f64,
    pub at: Point,
}

/// The normal equations of one span's Bézier points.
#[derive(Clone, Copy)]
pub(super) struct SpanEquations {
    pub matrix: [[f32; 8]; 8],
    pub side: [f32; 8],
}

impl SpanEquations {
    /// The same for the unknowns that move those points: JᵀAJ with `damping` for each pixel moved, and Jᵀb.
    pub fn for_unknowns(
        &self,
        jacobian: &[[f64; 8]; UNKNOWNS],
        damping: f64,
    ) -> ([[f64; UNKNOWNS]; UNKNOWNS], [f64; UNKNOWNS]) {
        let (mut halves, mut block, mut side) = ([[0.0; UNKNOWNS]; 8], [[0.0; UNKNOWNS]; UNKNOWNS], [0.0; UNKNOWNS]);
        // Most of the Jacobian is zero.
        let entries = |unknown: usize| jacobian[unknown].iter().copied().enumerate().filter(|&(_, slope)| slope != 0.0);
        for unknown in 0..UNKNOWNS {
            for (point, slope) in entries(unknown) {
                halves
                    .iter_mut()
                    .zip(self.matrix[point])
                    .for_each(|(half, entry)| half[unknown] += slope * f64::from(entry));
                side[unknown] += slope * f64::from(self.side[point]);
            }
        }
        for (unknown, row) in block.iter_mut().enumerate() {
            let mut moved = 0.0;
            for (point, slope) in entries(unknown) {
                row.iter_mut().zip(&halves[point]).for_each(|(sum, half)| *sum += slope * half);
                moved += slope * slope;
            }
            row[unknown] += damping * f64::max(moved, 1.0);
        }
        (block, side)
    }
}

/// The x and y of a span's four Bézier points.
pub(super) struct BezierPoints;

impl Unknowns for BezierPoints {
    #[inline(always)]
    fn slopes<S: Simd>(&self, t: f32x8<S>, [x, y]: [f32x8<S>; 2]) -> [f32x8<S>; 8] {
        let s = -t + 1.0;
        let [a, b, c, d] = [s * s * s, s * s * t * 3.0, s * t * t * 3.0, t * t * t];
        [x * a, y * a, x * b, y * b, x * c, y * c, x * d, y * d]
    }
}

/// For each of a span's Bézier points, the weights of its four control points.
fn bezier_weights(window: &[Control; 5]) -> [[f64; 4]; 4] {
    let mut knots = [0.0; 6];
    (0..5).for_each(|index| knots[index + 1] = knots[index] + window[index].interval);
    span_to_bezier(&knots)
}

pub(super) fn bezier(window: &[Control; 5]) -> CubicBez {
    let point =
        |weights: [f64; 4]| window[0].at + (1..4).map(|k| (window[k].at - window[0].at) * weights[k]).sum::<Vec2>();
    let [a, b, c, d] = bezier_weights(window).map(point);
    CubicBez::new(a, b, c, d)
}

/// How the x and y of a span's Bézier points move with each of its unknowns. An interval's unknown is its logarithm,
/// and moves nothing unless `knots_move`.
pub(super) fn jacobian(window: &[Control; 5], knots_move: bool) -> [[f64; 8]; UNKNOWNS] {
    let coordinates = |CubicBez { p0, p1, p2, p3 }| [p0.x, p0.y, p1.x, p1.y, p2.x, p2.y, p3.x, p3.y];
    let mut slopes = [[0.0; 8]; UNKNOWNS];
    for (point, weights) in bezier_weights(window).into_iter().enumerate() {
        for (control, weight) in weights.into_iter().enumerate() {
            (slopes[3 * control + 1][2 * point], slopes[3 * control + 2][2 * point + 1]) = (weight, weight);
        }
    }
    if knots_move {
        let now = coordinates(bezier(window));
        for control in 0..window.len() {
            let mut stretched = *window;
            stretched[control].interval *= 1.0 + DIFFERENCE_STEP;
            let then = coordinates(bezier(&stretched));
            slopes[3 * control] = std::array::from_fn(|place| (then[place] - now[place]) / DIFFERENCE_STEP);
        }
    }
    slopes
}
