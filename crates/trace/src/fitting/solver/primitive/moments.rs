//! The best line and the best circle through weighted points, from their moments.
//!
//! The circle is that of Taubin, "Estimation of planar curves, surfaces, and nonplanar space curves defined by implicit
//! equations with applications to edge and range image segmentation".

use std::ops::AddAssign;

use inkcurve_core::vector::unit_or;
use kurbo::{Point, Vec2};

use super::Primitive;

/// Rayleigh quotient iterations for the circle. The first gives Kåsa's, which is too small on a short, noisy arc.
const ITERATIONS: usize = 2;

/// Weighted sums over points p, as seen from an origin, with z = p · p.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    origin: Point,
    weight: f64,
    p: Vec2,
    /// Of x², xy and y².
    squares: [f64; 3],
    zp: Vec2,
    zz: f64,
}

impl Moments {
    /// Precision is best with an origin among the points.
    pub fn about(origin: Point) -> Self {
        Self { origin, ..Self::default() }
    }

    #[inline(always)]
    pub fn add_point(&mut self, point: Point, weight: f64) {
        let (p, [xx, xy, yy]) = (point - self.origin, self.squares);
        let (weighted, z) = (p * weight, p.hypot2());
        (self.weight, self.p) = (self.weight + weight, self.p + weighted);
        self.squares = [xx + weighted.x * p.x, xy + weighted.x * p.y, yy + weighted.y * p.y];
        (self.zp, self.zz) = (self.zp + weighted * z, self.zz + weight * z * z);
    }

    /// The same points, seen from another origin.
    #[inline(always)]
    fn seen_from(self, origin: Point) -> Self {
        let (Self { weight, p, squares: [xx, xy, yy], zp, zz, .. }, d) = (self, self.origin - origin);
        let (q, z, along) = (d.hypot2(), xx + yy, d.dot(p));
        let (spread, moved) = (Vec2::new(xx * d.x + xy * d.y, xy * d.x + yy * d.y), p + d * weight);
        Self {
            origin,
            weight,
            p: moved,
            squares: [xx + (p.x + moved.x) * d.x, xy + p.x * d.y + moved.y * d.x, yy + (p.y + moved.y) * d.y],
            zp: zp + spread * 2.0 + p * q + d * (z + 2.0 * along + q * weight),
            zz: zz + 4.0 * (d.dot(spread + zp) + q * along) + q * (2.0 * z + q * weight),
        }
    }

    /// The line that runs along `chord`, and the circle that turns clockwise or not, each with its sum of squared
    /// distances. None without weight, and no circle for points on a line.
    #[inline(always)]
    pub fn fits(self, chord: Vec2, is_clockwise: bool) -> [Option<(Primitive, f64)>; 2] {
        if self.weight <= 0.0 {
            return [None; 2];
        }
        let Self { origin, weight, squares: [xx, xy, yy], zp, zz, .. } =
            self.seen_from(self.origin + self.p / self.weight);
        let (excess, z) = ((xx - yy) / 2.0, (xx + yy) / weight);
        let half = (excess * excess + xy * xy).sqrt();
        let axis = if excess >= 0.0 { Vec2::new(half + excess, xy) } else { Vec2::new(xy, half - excess) };
        let direction = unit_or(axis * axis.dot(chord), unit_or(chord, Vec2::new(1.0, 0.0)));
        let line = (Primitive::Line { through: origin, direction }, xx.midpoint(yy) - half);

        let (mut centre, mut residual) = (Vec2::ZERO, 0.0);
        for _ in 0..ITERATIONS {
            let (a, c) = (xx - residual, yy - residual);
            centre = Vec2::new(c * zp.x - xy * zp.y, a * zp.y - xy * zp.x) * (0.5 / (a * c - xy * xy));
            let spread = xx * centre.x * centre.x + 2.0 * xy * centre.x * centre.y + yy * centre.y * centre.y;
            residual = ((zz - z * z * weight) / 4.0 - centre.dot(zp) + spread) / (z + centre.hypot2());
        }
        let radius = (centre.hypot2() + z).sqrt() * if is_clockwise { 1.0 } else { -1.0 };
        let circle = (Primitive::Circle { centre: origin + centre, radius }, residual.max(0.0));
        [Some(line), (residual <= line.1).then_some(circle)]
    }
}

/// Takes in more points.
impl AddAssign for Moments {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        let other = other.seen_from(self.origin);
        (self.weight, self.p, self.zp, self.zz) =
            (self.weight + other.weight, self.p + other.p, self.zp + other.zp, self.zz + other.zz);
        self.squares = [0, 1, 2].map(|entry| self.squares[entry] + other.squares[entry]);
    }
}
