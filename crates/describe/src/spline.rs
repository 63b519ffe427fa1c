//! The control points of a closed spline through an outline, and what is measured at each of them.

use std::sync::LazyLock;

use inkcurve_fit::bspline::ClosedUniform;
use kurbo::{Affine, Point};

use crate::{Complex, polygon};

/// Control points of an outline: enough for the legs of a beetle.
pub(crate) const FINE: usize = 128;
/// Control points of a hull, and of an outline while it is matched.
pub(crate) const COARSE: usize = 64;
/// Control points of a hole or a further piece.
pub(crate) const ROUGH: usize = 32;
/// Samples for each control point, so that the fit averages detail away and does not alias it.
const OVERSAMPLING: usize = 8;

/// Canonical units. Keeps quotients finite where an outline folds onto itself; far below any real distance.
const TINY: f64 = 1e-12;

/// Fits `count` control points, [`FINE`], [`COARSE`] or [`ROUGH`], to the image of a polygon.
pub(crate) fn fit(polygon: &[Point], map: Affine, count: usize) -> Vec<Point> {
    static FITS: LazyLock<[ClosedUniform; 3]> =
        LazyLock::new(|| [ROUGH, COARSE, FINE].map(|count| solver(count * OVERSAMPLING, count)));
    let mapped: Vec<_> = polygon.iter().map(|&point| map * point).collect();
    FITS[(count / ROUGH).ilog2() as usize].fit(&polygon::resample(&mapped, count * OVERSAMPLING))
}

/// From [`FINE`] to [`COARSE`] control points.
pub(crate) fn coarsen(controls: &[Point]) -> Vec<Point> {
    static FIT: LazyLock<ClosedUniform> = LazyLock::new(|| solver(FINE, COARSE));
    FIT.fit(controls)
}

fn solver(points: usize, controls: usize) -> ClosedUniform {
    ClosedUniform::new(points, controls).expect("there are more points than control points")
}

/// A closed control polygon in the canonical frame. Indices are cyclic.
pub(crate) struct ControlPolygon {
    pub points: Vec<Complex>,
    /// Of unit length.
    pub tangents: Vec<Complex>,
    /// Each point's share of the length.
    pub weights: Vec<f64>,
    /// The mean distance between neighbours.
    step: f64,
}

impl ControlPolygon {
    pub fn new(controls: &[Point]) -> Self {
        let points: Vec<_> = controls.iter().map(|point| Complex::new(point.x, point.y)).collect();
        let count = points.len();
        let spans = (0..count).map(|i| points[(i + 1) % count] - points[(i + count - 1) % count]);
        let total = spans.clone().map(length).sum::<f64>() + TINY;
        let steps = (0..count).map(|i| length(points[(i + 1) % count] - points[i]));
        Self {
            tangents: spans.clone().map(|span| span / (length(span) + TINY)).collect(),
            weights: spans.map(|span| length(span) / total).collect(),
            step: steps.sum::<f64>() / count as f64 + TINY,
            points,
        }
    }

    pub fn indices(&self) -> std::ops::Range<usize> {
        0..self.points.len()
    }

    /// From point `i` to the points `reach` behind and ahead, as shares of the way along the outline.
    pub fn arms(&self, i: usize, reach: usize) -> [Complex; 2] {
        let count = self.points.len();
        [i + count - reach, i + reach].map(|j| (self.points[j % count] - self.points[i]) / (reach as f64 * self.step))
    }

    /// Twice the area of the triangle between the arms, from about -1 in a bay to 1 at a cape.
    pub fn area(&self, i: usize, reach: usize) -> f64 {
        let [behind, ahead] = self.arms(i, reach);
        (ahead.conj() * behind).im
    }

    /// The signed root of [`area`](Self::area), which lets gentle bends count beside corners.
    pub fn bend(&self, i: usize, reach: usize) -> f64 {
        /// Below this area, a turn of about one degree, the root gives way to a line, lest it magnify noise.
        const STRAIGHT: f64 = 0.02;
        let area = self.area(i, reach);
        area / (area * area + STRAIGHT * STRAIGHT).sqrt().sqrt()
    }

    /// The distance between the arms' ends: 1 where the outline is straight, and 0 where it doubles back.
    pub fn chord(&self, i: usize, reach: usize) -> f64 {
        let [behind, ahead] = self.arms(i, reach);
        length(ahead - behind) / 2.0
    }

    /// How thick the ink is at a point, and how narrow the gap outside it, from the largest discs that touch there.
    /// The first is the inner disc's radius r, and the second 1 / (1 + r) of the outer one.
    pub fn clearance(&self, i: usize) -> [f64; 2] {
        /// Squared canonical units. Neighbours closer than its root say more of noise than of curvature.
        const BLUR: f64 = 0.002;
        /// The curvatures of the largest discs: one that holds the whole shape, and one that is all but flat.
        const FLATTEST: [f64; 2] = [0.5, 0.1];
        let (point, turn) = (self.points[i], self.tangents[i].conj());
        let [inner, outer] = self.points.iter().fold(FLATTEST, |[inner, outer], &other| {
            let offset = (other - point) * turn;
            let curvature = 2.0 * offset.im / (offset.norm_sqr() + BLUR);
            [inner.max(curvature), outer.max(-curvature)]
        });
        [1.0 / inner, outer / (1.0 + outer)]
    }
}

pub(crate) fn length(z: Complex) -> f64 {
    z.norm_sqr().sqrt()
}

/// Shares a value between the two nearest of `nodes` evenly spaced nodes, so that histograms change smoothly.
pub(crate) fn share(value: f64, [first, last]: [f64; 2], nodes: usize) -> [(usize, f64); 2] {
    let place = super::pose::ramp(value, [first, last]) * (nodes - 1) as f64;
    let below = (place as usize).min(nodes - 2);
    let rest = place - below as f64;
    [(below, 1.0 - rest), (below + 1, rest)]
}
