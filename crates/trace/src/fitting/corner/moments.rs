//! The best line and the best cubic through any span of an edge, in constant time.
//!
//! The edge is a polyline, with its arc length as the parameter. The first terms of its Legendre series over a span are
//! the least-squares fits. A span grows by how far the next block lies from its line, which is small wherever the span
//! matters, so single precision is enough on any length.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, Symmetric, Vectors, mul_add, records};

use super::polyline::Polyline;
use crate::fitting::cost::FirstSplit;

/// The variance of a least-squares line at its end, for unit noise: of its slope times the cubed length, and of its
/// offset times the length. Then the same for a cubic.
const LINE_VARIANCES: [f32; 2] = [12.0, 4.0];
const CUBIC_VARIANCES: [f32; 2] = [1200.0, 16.0];
/// Caps that of a line's slope. Each of its two joints would turn a short line its own way, as if it were a hinge.
const LOOSEST_LINE: f32 = 0.3;
/// A cubic's residual grows by about this factor once its ends have to meet its neighbours'.
const LOOSE_ENDS: f32 = 1.45;
/// Caps the squared third term of a cubic's velocity, so that a true hairpin is not ruled out.
const MOST_UNEVEN: f32 = 4.0;

/// The series of the edge between two neighbouring candidates. Its fields are those of [`Spans`].
pub(super) struct Block {
    length: f32,
    gaps: [[f32; 2]; 2],
    velocity: [f32; 2],
    terms: [[f32; 2]; 2],
    scatter: [f32; 3],
}

impl Block {
    /// The offset from the chord vanishes at both ends, so that integrating it by parts leaves a sum over the edges.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, line: Polyline) -> Self {
        let ((start, passed), (end, reached)) = (line.splat(simd, 0), line.splat(simd, line.edges()));
        let (zero, length) = (Vectors::zero(simd), reached - passed);
        let inverse = Lanes::splat(simd, 1.0) / length;
        let (mean_velocity, mut sums, mut squares) = ((end - start) * inverse, [zero; 4], Symmetric([zero.x; 3]));
        for first in (0..line.edges()).step_by(LANES) {
            let ((near, before), (far, after)) = (line.load(simd, first), line.load(simd, first + 1));
            let (is_own, step) = (before.simd_lt(reached), after - before);
            let change = mean_velocity.mul_add(-step, far - near).where_else(is_own, zero);
            let middle =
                change.mul_add(0.5, mean_velocity.mul_add(passed - before, near - start)).where_else(is_own, zero);
            squares = squares.plus_outer(middle, step).plus_outer(change, step * (1.0 / 12.0));
            let velocity = change * (Lanes::splat(simd, 1.0) / step.at_least(f32::EPSILON));
            let (from, to) =
                (twice_integrated((before - passed) * inverse), twice_integrated((after - passed) * inverse));
            for order in 0..4 {
                sums[order] = velocity.mul_add(from[order] - to[order], sums[order]);
            }
        }
        let [a, b, c, d] = sums;
        let [a, b, c, d, e, f, g, h] = records(&[a.x, a.y, b.x, b.y, c.x, c.y, d.x, d.y]);
        let total = a + b + c + d + e + f + g + h;
        let scales = Lanes::load_array(simd, [4.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 7.0]) * length * (1.0 / 32.0);
        let ([ax, ay, bx, by, cx, cy, dx, dy], [xx, xy, yy]) = ((total * scales).to_array(), squares.0);
        let (length, inverse) = (length.as_array()[0], inverse.as_array()[0]);
        let left =
            |squares: Lanes<S>, of_a: f32, of_b: f32| squares.reduce_sum() - length * (of_a + of_b * (1.0 / 3.0));
        Self {
            length,
            gaps: [[ax - bx, ay - by], [ax + bx, ay + by]],
            velocity: [
                mean_velocity.x.as_array()[0] + 2.0 * inverse * bx,
                mean_velocity.y.as_array()[0] + 2.0 * inverse * by,
            ],
            terms: [[cx, cy], [dx, dy]],
            scatter: [left(xx, ax * ax, bx * bx), left(xy, ax * ay, bx * by), left(yy, ay * ay, by * by)],
        }
    }
}

/// At some shares of a block, multiples of the second integrals of the Legendre polynomials that vanish at its ends.
#[inline(always)]
fn twice_integrated<S: Simd>(share: Lanes<S>) -> [Lanes<S>; 4] {
    let u = mul_add(share, 2.0, -1.0);
    let z = mul_add(u, u, -1.0);
    [z, z * u, z * z, z * z * u]
}

/// The series of eight spans that end at the same place.
#[derive(Clone, Copy)]
pub(super) struct Spans<S: Simd> {
    pub length: Lanes<S>,
    /// The least-squares line: the way to it from the edge at the start and at the end, and its velocity.
    gaps: [Vectors<S>; 2],
    velocity: Vectors<S>,
    /// The coefficients of the second and the third Legendre polynomial.
    terms: [Vectors<S>; 2],
    /// The integral of the outer product of the way from the line to the edge.
    scatter: Symmetric<S>,
}

/// A line or a cubic that is fitted to a span.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fit<T> {
    /// Unit tangents at the start and the end.
    pub tangents: [[T; 2]; 2],
    /// The variance of their angles, in squared radians, for one unit of residual.
    pub angle_variance: T,
    /// How far the curve's start and end lie to the right of the edge's, and the variance of that likewise.
    pub offsets: [T; 2],
    pub offset_variance: T,
    /// The speed at the start and the end, where the edge's is 1.
    pub speeds: [T; 2],
}

impl<S: Simd> Fit<Lanes<S>> {
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Fit<f32> {
        let of = |values: &Lanes<S>| values.as_array()[lane];
        let pair = |[a, b]: &[Lanes<S>; 2]| [of(a), of(b)];
        Fit {
            tangents: [pair(&self.tangents[0]), pair(&self.tangents[1])],
            angle_variance: of(&self.angle_variance),
            offsets: pair(&self.offsets),
            offset_variance: of(&self.offset_variance),
            speeds: pair(&self.speeds),
        }
    }
}

impl<S: Simd> Spans<S> {
    #[inline(always)]
    pub fn empty(simd: S) -> Self {
        let zero = Vectors::zero(simd);
        Self { length: zero.x, gaps: [zero; 2], velocity: zero, terms: [zero; 2], scatter: Symmetric([zero.x; 3]) }
    }

    /// Starts a new span where `kept` is 0 and not 1. With no length, their other fields have no weight.
    #[inline(always)]
    pub fn restart(&mut self, kept: Lanes<S>) {
        let Self { length, gaps: [start, end], scatter: Symmetric([xx, xy, yy]), .. } = self;
        for values in [length, &mut start.x, &mut start.y, &mut end.x, &mut end.y, xx, xy, yy] {
            *values *= kept;
        }
    }

    /// Lengthens every span by a block.
    #[inline(always)]
    pub fn extend(&mut self, simd: S, block: &Block) {
        let (h, [c, d]) = (Lanes::splat(simd, block.length), self.terms);
        let inverse = Lanes::splat(simd, 1.0) / (self.length + h);
        // The shares of the block and of the old span in the new one.
        let (q, r) = (h * inverse, self.length * inverse);
        // The mean and the first term of the way from the old line, continued, to the block's.
        let tilt = (Vectors::splat(simd, block.velocity) - self.velocity) * (h * 0.5);
        let mean = Vectors::splat(simd, block.gaps[0]) - self.gaps[1] + tilt;
        let (moment, [own_c, own_d]) = (
            mean.mul_add(r * 3.0, tilt * q),
            [Vectors::splat(simd, block.terms[0]), Vectors::splat(simd, block.terms[1])],
        );

        let (qr, qq, rr) = (q * r, q * q, r * r);
        let (of_block, of_span) = (own_c * (qq * q), c * (rr * r));
        self.terms[0] = mean.mul_add(r - q, tilt * q).mul_add(qr * 5.0, of_block + of_span);
        let odd = mean
            .mul_add(mul_add(qr, -5.0, 1.0), tilt * mul_add(qr, 2.0, -qq))
            .mul_add(qr, of_block.mul_add(r, of_span * -q));
        self.terms[1] = odd.mul_add(7.0, own_d.mul_add(qq * qq, d * (rr * rr)));
        self.gaps[0] = (mean - moment).mul_add(q, self.gaps[0]);
        self.gaps[1] = (mean + moment).mul_add(q, Vectors::splat(simd, block.gaps[1]) - mean - tilt);
        self.velocity = moment.mul_add(q * (inverse + inverse), self.velocity);
        let ([xx, xy, yy], third) = (self.scatter.0, h * (1.0 / 3.0));
        let scatter = Symmetric([xx + block.scatter[0], xy + block.scatter[1], yy + block.scatter[2]]);
        self.scatter = scatter.plus_outer(mean, h * r).plus_outer(tilt, third).plus_outer(moment, -third * q);
        self.length += h;
    }

    /// Fills `fits` with the lines and the cubics, and returns the integrals of their squared distances across the
    /// edge, with what `cost` adds to those.
    #[inline(always)]
    pub fn fit(&self, cost: &FirstSplit, fits: &mut [Fit<Lanes<S>>; 2]) -> [Lanes<S>; 2] {
        let Self { length, gaps, velocity, terms: [c, d], scatter } = *self;
        let (one, uneven) = (Lanes::splat(length.simd, 1.0), cost.uneven as f32);
        let inverse = one / length;
        // The other two terms of the cubic's velocity at its end.
        let (second, third, per_cube) = (c * (inverse * 6.0), d * (inverse * 12.0), inverse * inverse * inverse);
        let bend = mul_add(second.hypot2(), 1.0 / 3.0, third.hypot2() * (1.0 / 6.0));
        let (direction, _) = unit(velocity);
        fits[0] = Fit {
            tangents: [[direction.x, direction.y]; 2],
            angle_variance: (per_cube * LINE_VARIANCES[0]).at_most(LOOSEST_LINE),
            offsets: [direction.cross(gaps[0]), direction.cross(gaps[1])],
            offset_variance: inverse * LINE_VARIANCES[1],
            speeds: [one; 2],
        };
        let ((start, start_speed), (end, end_speed)) =
            (unit(velocity + third - second), unit(velocity + third + second));
        fits[1] = Fit {
            tangents: [[start.x, start.y], [end.x, end.y]],
            angle_variance: per_cube / mul_add(per_cube, uneven, 1.0 / CUBIC_VARIANCES[0]),
            offsets: [start.cross(gaps[0] + c - d), end.cross(gaps[1] + c + d)],
            offset_variance: inverse * CUBIC_VARIANCES[1],
            speeds: [start_speed, end_speed],
        };
        let left = scatter.plus_outer(c, length * (-1.0 / 5.0)).plus_outer(d, length * (-1.0 / 7.0));
        let unevenness = third.hypot2().at_most(MOST_UNEVEN) * uneven;
        let line = across(scatter, direction, bend) * mul_add(bend, cost.bent_line as f32, 1.0);
        [line, mul_add(across(left, direction, bend), LOOSE_ENDS, unevenness)]
    }
}

/// The part of a scatter that lies across a curve. `bend` is the mean squared sine of its angle to `direction`.
/// The rest is only uneven speed, which a real fit takes up.
#[inline(always)]
fn across<S: Simd>(Symmetric([xx, xy, yy]): Symmetric<S>, Vectors { x, y }: Vectors<S>, bend: Lanes<S>) -> Lanes<S> {
    let normal = mul_add(xx, y * y, mul_add(xy, x * y * -2.0, yy * (x * x)));
    mul_add(mul_add(normal, -2.0, xx + yy), bend.at_most(0.5), normal).at_least(0.0)
}

/// The directions and the lengths.
#[inline(always)]
fn unit<S: Simd>(Vectors { x, y }: Vectors<S>) -> (Vectors<S>, Lanes<S>) {
    // No vector is left without a direction.
    let x = x + 1e-9;
    let length = mul_add(x, x, mul_add(y, y, 1e-30)).sqrt();
    (Vectors::new(x, y) * (Lanes::splat(x.simd, 1.0) / length), length)
}
