//! One span of a non-uniform cubic B-spline: its Bézier points, and how they move.

use std::array::from_fn;

use inkcurve_fit::basis::span_to_bezier;
use kurbo::{CubicBez, Point, Vec2};

use crate::fitting::solver::kernel::Sums;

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

/// The normal equations of a span's unknowns: JᵀAJ with `damping` for each pixel moved, and Jᵀb, where A and b are
/// those of its Bézier points.
#[inline(always)]
pub(super) fn equations(
    sums: &Sums,
    jacobian: &[[f64; 8]; UNKNOWNS],
    damping: f64,
) -> ([[f64; UNKNOWNS]; UNKNOWNS], [f64; UNKNOWNS]) {
    const BINOMIALS: [f64; 8] = [1.0, 1.0, 3.0, 3.0, 3.0, 3.0, 1.0, 1.0];
    let slopes: [[f64; UNKNOWNS]; 8] = from_fn(|place| from_fn(|unknown| jacobian[unknown][place] * BINOMIALS[place]));
    let stiffness: [_; 7] = from_fn(|power| sums.stiffness(power));
    let (mut block, mut side) = ([[0.0; UNKNOWNS]; UNKNOWNS], [0.0; UNKNOWNS]);
    let add = |sums: &mut [f64; UNKNOWNS], values: &[f64; UNKNOWNS], factor: f64| {
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
    };
    for (place, own) in slopes.iter().enumerate() {
        let mut half = [0.0; UNKNOWNS];
        for (other, slopes) in slopes.iter().enumerate() {
            add(&mut half, slopes, stiffness[place / 2 + other / 2][place % 2][other % 2]);
        }
        // Most of the Jacobian is zero.
        for (row, &slope) in block.iter_mut().zip(own).filter(|&(_, &slope)| slope != 0.0) {
            add(row, &half, slope);
        }
        add(&mut side, own, sums.pull(place / 2)[place % 2]);
    }
    for (unknown, slopes) in jacobian.iter().enumerate() {
        block[unknown][unknown] += damping * slopes.iter().map(|slope| slope * slope).sum::<f64>().max(1.0);
    }
    (block, side)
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
            slopes[3 * control] = from_fn(|place| (then[place] - now[place]) / DIFFERENCE_STEP);
        }
    }
    slopes
}
