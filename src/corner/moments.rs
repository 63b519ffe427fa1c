//! The best line and the best cubic through any span of an edge, in constant time.
//!
//! The edge is a polyline, with its arc length as the parameter. Its integrals against the powers of that parameter
//! give its Legendre series, whose first terms are the least-squares fits. Each span keeps them about its own start,
//! so that precision does not run out on long edges.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8};
use kurbo::{Point, Vec2};

use crate::vector::fused;

/// The variance of a least-squares line at its end, for unit noise: of its slope times the cubed length, and of its
/// offset times the length. Then the same for a cubic.
const LINE_VARIANCES: [f32; 2] = [12.0, 4.0];
const CUBIC_VARIANCES: [f32; 2] = [1200.0, 16.0];
/// A cubic's residual grows by about this factor once its ends have to meet its neighbours'.
const LOOSE_ENDS: f32 = 1.45;
/// Caps the squared third term of a cubic's velocity, so that a true hairpin is not ruled out.
const MOST_UNEVEN: f32 = 4.0;

/// The integrals over the edge between two neighbouring candidates, relative to its start.
#[derive(Default)]
pub(super) struct Block {
    length: f64,
    reach: Vec2,
    /// Of the position, times the 0th to the 3rd power of the distance to the block's end.
    powers: [Vec2; 4],
    /// Of x², xy and y².
    squares: [f64; 3],
}

impl Block {
    /// `lengths` are those of the edges between the points.
    #[inline(always)]
    pub fn new(points: &[Point], lengths: &[f64]) -> Self {
        let mut block = Self::default();
        let mut left = 0.0;
        for (pair, &h) in points.windows(2).zip(lengths).rev() {
            // From the block's end backward, so that `left` is the distance to it.
            let (far, near) = (pair[0] - points[0], pair[1] - points[0]);
            let (middle, change) = ((far + near) * (0.5 * h), (far - near) * h);
            let (w, hh) = (left + 0.5 * h, h * h * (1.0 / 12.0));
            let tilt = change * (h * (1.0 / 12.0));
            block.powers[0] += middle;
            block.powers[1] += middle * w + tilt;
            block.powers[2] += middle * (w * w + hh) + tilt * (2.0 * w);
            block.powers[3] += middle * (w * (w * w + 3.0 * hh)) + tilt * (3.0 * w * w + 1.8 * hh);
            let (mean, step) = ((far + near) * 0.5, (far - near) * (1.0 / 12.0));
            block.squares[0] += middle.x * mean.x + change.x * step.x;
            block.squares[1] += middle.x * mean.y + change.x * step.y;
            block.squares[2] += middle.y * mean.y + change.y * step.y;
            left += h;
        }
        (block.length, block.reach) = (left, points[points.len() - 1] - points[0]);
        block
    }
}

/// The same integrals for eight spans that end at the same place.
#[derive(Clone, Copy, Default)]
pub(super) struct Spans {
    length: [f64; 8],
    reach: [[f64; 8]; 2],
    powers: [[[f64; 8]; 4]; 2],
    squares: [[f64; 8]; 3],
}

/// A line or a cubic fitted to each of eight spans.
pub(super) struct Fits<S: Simd> {
    /// The integral of the squared distance across the curve.
    pub residual: f32x8<S>,
    /// Unit tangents at the start and the end.
    pub tangents: [[f32x8<S>; 2]; 2],
    /// The variance of their angles, in squared radians, for one unit of residual.
    pub angle_variance: f32x8<S>,
    /// How far the curve's start and end lie to the right of the edge's, and the variance of that likewise.
    pub offsets: [f32x8<S>; 2],
    pub offset_variance: f32x8<S>,
    /// The speed at the start and the end, where the edge's is 1.
    pub speeds: [f32x8<S>; 2],
}

impl Spans {
    /// Starts a new span in a lane.
    #[inline(always)]
    pub fn restart(&mut self, lane: usize) {
        self.length[lane] = 0.0;
        let all = self.reach.iter_mut().chain(self.powers.as_flattened_mut()).chain(&mut self.squares);
        all.for_each(|values| values[lane] = 0.0);
    }

    /// Lengthens every span by a block. Returns their lengths, their lines and their cubics.
    /// `uneven` is the loss of a cubic's change of curvature.
    #[inline(always)]
    pub fn extend<S: Simd>(&mut self, simd: S, block: &Block, uneven: f32) -> (f32x8<S>, [Fits<S>; 2]) {
        let h = block.length;
        let length = f64x8::load_array(simd, self.length) + h;
        self.length = length.to_array();
        let inverse = f64x8::splat(simd, 1.0) / length;
        let reach = [f64x8::load_array(simd, self.reach[0]), f64x8::load_array(simd, self.reach[1])];
        let sums = [block.powers[0].x, block.powers[0].y];

        let mut series = [[inverse; 4]; 2];
        for axis in 0..2 {
            let own = |power: usize| [block.powers[power].x, block.powers[power].y][axis];
            let (old, offset) = (&mut self.powers[axis], reach[axis] * h);
            let (a, b) = (f64x8::load_array(simd, old[0]), f64x8::load_array(simd, old[1]));
            let (c, d) = (f64x8::load_array(simd, old[2]), f64x8::load_array(simd, old[3]));
            let d = d + c * (3.0 * h) + b * (3.0 * h * h) + (a + offset * 0.25) * (h * h * h) + own(3);
            let c = c + b * (2.0 * h) + (a + offset * (1.0 / 3.0)) * (h * h) + own(2);
            let b = b + (a + offset * 0.5) * h + own(1);
            let a = a + offset + own(0);
            *old = [a.to_array(), b.to_array(), c.to_array(), d.to_array()];
            self.reach[axis] = (reach[axis] + [block.reach.x, block.reach.y][axis]).to_array();
            let squared = inverse * inverse;
            let (a, b, c, d) = (a * inverse, b * squared, c * (squared * inverse), d * (squared * squared));
            series[axis] = [a, b * 2.0 - a, (c - b) * 6.0 + a, d * 20.0 - c * 30.0 + b * 12.0 - a];
        }

        // The covariance of what a line and a cubic leave: xx, xy and yy.
        let mut left = [[f32x8::splat(simd, 0.0); 3]; 2];
        for (entry, [i, j]) in [[0, 0], [0, 1], [1, 1]].into_iter().enumerate() {
            let added = reach[i] * (reach[j] * h + sums[j]) + reach[j] * sums[i] + block.squares[entry];
            let square = f64x8::load_array(simd, self.squares[entry]) + added;
            self.squares[entry] = square.to_array();
            let (a, b) = (series[i], series[j]);
            let by_line = square - (a[0] * b[0] + a[1] * b[1] * 3.0) * length;
            let by_cubic = by_line - (a[2] * b[2] * 5.0 + a[3] * b[3] * 7.0) * length;
            (left[0][entry], left[1][entry]) = (narrow(by_line), narrow(by_cubic));
        }

        // The velocity's terms. The parameter runs from the end to the start, hence the sign.
        let mut terms = [[f32x8::splat(simd, 0.0); 2]; 3];
        for axis in 0..2 {
            for (term, factor) in [-6.0, -30.0, -84.0].into_iter().enumerate() {
                terms[term][axis] = narrow(series[axis][term + 1] * inverse) * factor;
            }
        }
        // For the line and the cubic, at the start and the end: from the edge to the curve.
        let mut gaps = [[[f32x8::splat(simd, 0.0); 2]; 2]; 2];
        for axis in 0..2 {
            let ([a, b, c, d], end) = (series[axis], f64x8::load_array(simd, self.reach[axis]));
            let (at_start, at_end, even, odd) =
                (narrow(a + b * 3.0), narrow(a - b * 3.0 - end), narrow(c) * 5.0, narrow(d) * 7.0);
            (gaps[0][0][axis], gaps[0][1][axis]) = (at_start, at_end);
            (gaps[1][0][axis], gaps[1][1][axis]) = (at_start + even + odd, at_end + even - odd);
        }
        let [[x1, y1], [x2, y2], [x3, y3]] = terms;
        let bend = (x2 * x2 + y2 * y2) * (1.0 / 3.0) + (x3 * x3 + y3 * y3) * (1.0 / 6.0);
        let direction = unit([x1, y1]);
        let inverse = narrow(inverse);
        let per_cube = inverse * inverse * inverse;
        let line = Fits {
            residual: across(left[0], direction, bend),
            tangents: [direction; 2],
            angle_variance: per_cube * LINE_VARIANCES[0],
            offsets: [offset(direction, gaps[0][0]), offset(direction, gaps[0][1])],
            offset_variance: inverse * LINE_VARIANCES[1],
            speeds: [f32x8::splat(simd, 1.0); 2],
        };
        let velocities = [[x1 + x2 + x3, y1 + y2 + y3], [x1 - x2 + x3, y1 - y2 + y3]];
        let tangents = [unit(velocities[0]), unit(velocities[1])];
        let unevenness = (x3 * x3 + y3 * y3).min(MOST_UNEVEN) * uneven;
        let cubic = Fits {
            residual: across(left[1], direction, bend) * LOOSE_ENDS + unevenness,
            tangents,
            angle_variance: per_cube / (per_cube * uneven + 1.0 / CUBIC_VARIANCES[0]),
            offsets: [offset(tangents[0], gaps[1][0]), offset(tangents[1], gaps[1][1])],
            offset_variance: inverse * CUBIC_VARIANCES[1],
            speeds: [dot(tangents[0], velocities[0]), dot(tangents[1], velocities[1])],
        };
        (narrow(length), [line, cubic])
    }
}

/// The part of a covariance that lies across a curve. `bend` is the mean squared sine of its angle to `direction`.
/// The rest is only uneven speed, which a real fit takes up.
#[inline(always)]
fn across<S: Simd>([xx, xy, yy]: [f32x8<S>; 3], [x, y]: [f32x8<S>; 2], bend: f32x8<S>) -> f32x8<S> {
    let normal = xx * y * y - xy * x * y * 2.0 + yy * x * x;
    (normal + (xx + yy - normal * 2.0) * bend.min(0.5)).max(0.0)
}

#[inline(always)]
fn offset<S: Simd>(tangent: [f32x8<S>; 2], gap: [f32x8<S>; 2]) -> f32x8<S> {
    tangent[0] * gap[1] - tangent[1] * gap[0]
}

#[inline(always)]
fn unit<S: Simd>([x, y]: [f32x8<S>; 2]) -> [f32x8<S>; 2] {
    // No vector is left without a direction.
    let x = x + 1e-9;
    let inverse = f32x8::splat(x.simd, 1.0) / (x * x + y * y + 1e-30).sqrt();
    [x * inverse, y * inverse]
}

#[inline(always)]
fn narrow<S: Simd>(values: f64x8<S>) -> f32x8<S> {
    let [a, b, c, d, e, f, g, h] = values.to_array();
    f32x8::load_array(values.simd, [a as f32, b as f32, c as f32, d as f32, e as f32, f as f32, g as f32, h as f32])
}

#[inline(always)]
fn dot<S: Simd>(a: [f32x8<S>; 2], b: [f32x8<S>; 2]) -> f32x8<S> {
    fused(a[0], b[0], a[1] * b[1])
}
