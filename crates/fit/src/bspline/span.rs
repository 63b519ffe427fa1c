//! One span of a B-spline in the plane: how its Bézier points move, and the equations for distances across it.

use std::array::from_fn;

use inkcurve_core::vector::unit_or;
use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point, Vec2};

use crate::basis::{cubic_bernstein, span_to_bezier};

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

/// The normal equations of the x and y of a span's Bézier points.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    matrix: [[f64; 8]; 8],
    side: [f64; 8],
    weight: f64,
}

impl Sums {
    /// Adds a point whose foot lies at `t`. Only its distance across the curve counts.
    #[inline(always)]
    pub fn add(&mut self, cubic: &CubicBez, t: f64, point: Point, weight: f64) {
        let (normal, basis) = (unit_or(cubic.deriv().eval(t).to_vec2(), Vec2::ZERO).turn_90(), cubic_bernstein(t));
        let slopes: [f64; 8] = from_fn(|place| basis[place / 2] * [normal.x, normal.y][place % 2]);
        let distance = normal.dot(point - cubic.eval(t));
        for ((row, side), own) in self.matrix.iter_mut().zip(&mut self.side).zip(slopes.map(|slope| slope * weight)) {
            *row = from_fn(|column| row[column] + own * slopes[column]);
            *side += own * distance;
        }
        self.weight += weight;
    }
}

/// The normal equations of a span's unknowns: JᵀAJ with `damping` for each pixel moved, and Jᵀb, where A and b are
/// its `sums`.
#[inline(always)]
pub(super) fn equations(
    sums: &Sums,
    jacobian: &[[f64; 8]; UNKNOWNS],
    damping: f64,
) -> ([[f64; UNKNOWNS]; UNKNOWNS], [f64; UNKNOWNS]) {
    let slopes: [[f64; UNKNOWNS]; 8] = from_fn(|place| from_fn(|unknown| jacobian[unknown][place]));
    let (mut block, mut side) = ([[0.0; UNKNOWNS]; UNKNOWNS], [0.0; UNKNOWNS]);
    let add = |sums: &mut [f64; UNKNOWNS], values: &[f64; UNKNOWNS], factor: f64| {
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
    };
    for (place, own) in slopes.iter().enumerate() {
        let mut half = [0.0; UNKNOWNS];
        for (other, slopes) in slopes.iter().enumerate() {
            add(&mut half, slopes, sums.matrix[place][other]);
        }
        // Most of the Jacobian is zero.
        for (row, &slope) in block.iter_mut().zip(own).filter(|&(_, &slope)| slope != 0.0) {
            add(row, &half, slope);
        }
        add(&mut side, own, sums.side[place]);
    }
    for (unknown, slopes) in jacobian.iter().enumerate() {
        block[unknown][unknown] +=
            damping * sums.weight * slopes.iter().map(|slope| slope * slope).sum::<f64>().max(1.0);
    }
    (block, side)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_jacobian_predicts_how_the_bezier_points_move() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut control =
            || Control { interval: 0.2 + random.f64(), at: Point::new(50.0 * random.f64(), 50.0 * random.f64()) };
        let window = [(); 5].map(|()| control());
        for (unknown, slopes) in jacobian(&window, true).into_iter().enumerate() {
            let moved = |by: f64| {
                let (mut window, step) = (window, [0, 1, 2].map(|part| by * f64::from(part == unknown % 3)));
                window[unknown / 3].interval *= step[0].exp();
                window[unknown / 3].at += Vec2::new(step[1], step[2]);
                let CubicBez { p0, p1, p2, p3 } = bezier(&window);
                [p0.x, p0.y, p1.x, p1.y, p2.x, p2.y, p3.x, p3.y]
            };
            let (ahead, behind) = (moved(1e-3), moved(-1e-3));
            assert!((0..8).all(|at| ((ahead[at] - behind[at]) / 2e-3 - slopes[at]).abs() < 1e-4), "unknown {unknown}");
        }
    }
}
