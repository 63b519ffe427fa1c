//! The ellipse that draws a whole edge.

use inkcurve_core::vector::unit_or;
use kurbo::{Point, Vec2};

use super::nodes::Conic;
use crate::edges::sampling::{Edge, Samples};
use crate::fitting::cost::Cost;
use crate::fitting::solver::node::{Kind, Node};

/// Pixels. An ellipse whose half axes differ from its mean radius by less than the first is a circle. So is one that
/// differs by less than the second, if its two further unknowns save less than the penalty of a line each.
const ROUND: [f64; 2] = [0.04, 0.2];
/// Pixels. A smaller dot is a speck, which two cubics draw; a circle has four.
const SMALLEST_RADIUS: f64 = 3.0;
/// Pixels. About how far an ellipse from moments can be off the one that the pixels were drawn from. Where a half
/// turn leaves the pixels as they are, more is allowed, as a chain would lose that symmetry.
const ALMOST: [f64; 2] = [0.03, 0.2];
/// Pixels, as half axes. So thin an ellipse that is longer than a dash is a hairline, of even width.
const THINNEST: f64 = 1.5;
const LONGEST_DASH: f64 = 5.0;
/// This many samples, evenly spread, tell a loop that is plainly no ellipse.
const PROBES: usize = 16;
/// As shares of the radius. The largest error of a cubic that draws half a circle, and of one that draws a quarter.
const HALF_ERROR: f64 = 0.012;
pub(super) const QUARTER_ERROR: f64 = 2e-4;

/// The ellipse with the area, centroid and axes of a loop. It has every symmetry that the samples have.
pub(super) struct Ellipse {
    centre: Point,
    /// The long half axis, and the short one, a quarter turn on in the direction of travel.
    axes: [Vec2; 2],
}

impl Ellipse {
    /// None if the loop is plainly no ellipse.
    pub fn of(edge: &Edge, cost: &Cost) -> Option<Self> {
        if !edge.borders.is_empty() || edge.ends.is_some() || !edge.is_nearly_convex() {
            return None;
        }
        let samples = &edge.samples;
        let (mut area, mut first, mut second) = (0.0, Vec2::ZERO, [0.0; 3]);
        for index in 0..samples.len() {
            let (a, b) = (samples.point(index).to_vec2(), samples.point(index + 1).to_vec2());
            let (cross, sum) = (a.cross(b), a + b);
            area += cross / 2.0;
            first += sum * (cross / 6.0);
            second[0] += cross * (sum.x * sum.x + a.x * a.x + b.x * b.x);
            second[1] += cross * (sum.x * sum.y + a.x * a.y + b.x * b.y);
            second[2] += cross * (sum.y * sum.y + a.y * a.y + b.y * b.y);
        }
        let centre = first / area;
        let [xx, xy, yy] = second.map(|moment| moment / (24.0 * area));
        let (xx, xy, yy) = (xx - centre.x * centre.x, xy - centre.x * centre.y, yy - centre.y * centre.y);
        let (mean, half) = (xx.midpoint(yy), Vec2::new((xx - yy) / 2.0, xy).length());
        let ratio = ((mean + half) / (mean - half)).sqrt().sqrt();
        let radius = ((area.abs() + edge.area_cut_off()) / std::f64::consts::PI).sqrt();
        if radius / ratio < THINNEST && radius * ratio > LONGEST_DASH {
            return None;
        }
        let is_round = radius * (ratio - 1.0)
            < (4.0 * cost.penalties.line / samples.len() as f64).sqrt().clamp(ROUND[0], ROUND[1]);
        let along =
            if xx >= yy { Vec2::new(half + (xx - yy) / 2.0, xy) } else { Vec2::new(xy, half - (xx - yy) / 2.0) };
        let (ratio, along) =
            if is_round { (1.0, Vec2::new(1.0, 0.0)) } else { (ratio, unit_or(along, Vec2::new(1.0, 0.0))) };
        let axes = [along * (radius * ratio), along.turn_90() * (radius / ratio).copysign(area)];
        let ellipse = Self { centre: centre.to_point(), axes };
        let is_near =
            |index: usize| (ellipse.unit(samples.point(index)).length() - 1.0).abs() * radius / ratio < cost.tolerance;
        (0..samples.len()).step_by(samples.len().div_ceil(PROBES)).all(is_near).then_some(ellipse)
    }

    pub fn is_circle(&self) -> bool {
        self.axes[0].hypot2() == self.axes[1].hypot2()
    }

    pub fn conic(&self) -> Conic {
        let Self { centre, axes } = *self;
        let radius = axes[0].length().copysign(axes[0].cross(axes[1]));
        if self.is_circle() { Conic::Circle { centre, radius } } else { Conic::Ellipse { centre, axes } }
    }

    /// A point in the frame in which the ellipse is the unit circle.
    fn unit(&self, point: Point) -> Vec2 {
        let [x, y] = self.axes.map(|axis| (point - self.centre).dot(axis) / axis.hypot2());
        Vec2::new(x, y)
    }

    /// Whether the ellipse passes through the interval of every sample, or very nearly.
    pub fn passes_intervals(&self, edge: &Edge) -> bool {
        let (samples, margin) = (&edge.samples, ALMOST[usize::from(edge.is_point_symmetric())] / self.axes[1].length());
        (0..samples.len()).all(|index| {
            let [a, b] =
                [1.0, -1.0].map(|way| self.unit(samples.point(index) + samples.interval(index) * way).length() - 1.0);
            a.min(b) < margin && a.max(b) > -margin
        })
    }

    /// The fewest cubics, of 2, 4 and 8, that keep within `error` of the ellipse.
    pub fn pieces(&self, error: f64) -> usize {
        if self.axes[1].length() < SMALLEST_RADIUS.min(error / HALF_ERROR)
            || !self.is_circle() && self.axes[1].length() * HALF_ERROR < error
        {
            2
        } else if self.axes[0].length() * QUARTER_ERROR < error {
            4
        } else {
            8
        }
    }

    /// Its smooth nodes, the first at an end of the long axis. Four or more are arcs of the outline's first conic. None
    /// if some piece would have no sample.
    pub fn nodes(&self, samples: &Samples, pieces: usize) -> Option<impl Iterator<Item = Node>> {
        const DIAGONAL: f64 = std::f64::consts::FRAC_1_SQRT_2;
        const EIGHTHS: [(f64, f64); 4] = [(1.0, 0.0), (DIAGONAL, DIAGONAL), (0.0, 1.0), (-DIAGONAL, DIAGONAL)];
        // The handles of the unit circle's pieces that keep its area.
        let handle = [1.309, 0.551_778, 0.265_213][pieces.ilog2() as usize - 1];
        let way = move |piece: usize| {
            let eighth = piece % pieces * 8 / pieces;
            Vec2::from(EIGHTHS[eighth % 4]) * if eighth < 4 { 1.0 } else { -1.0 }
        };
        let place = |way: Vec2| self.axes[0] * way.x + self.axes[1] * way.y;

        let (mut firsts, mut before) = ([0; 8], self.unit(samples.point(samples.len() - 1)));
        for index in 0..samples.len() {
            let now = self.unit(samples.point(index));
            for (piece, first) in firsts[..pieces].iter_mut().enumerate() {
                if way(piece).cross(before) < 0.0 && way(piece).cross(now) >= 0.0 && way(piece).dot(now + before) > 0.0
                {
                    *first = index;
                }
            }
            before = now;
        }
        let counts = (0..pieces).map(|piece| samples.between(firsts[piece], firsts[(piece + 1) % pieces]));
        if counts.clone().any(|count| count == 0) || counts.sum::<usize>() != samples.len() {
            return None;
        }
        let kind = if pieces > 2 { Kind::Arc(0) } else { Kind::Cubic };
        Some((0..pieces).map(move |piece| {
            let velocities = [piece, piece + 1].map(|end| place(way(end).turn_90()));
            let handles = velocities.map(|velocity| handle * velocity.length());
            let mut node =
                Node { at: self.centre + place(way(piece)), first: firsts[piece], handles, kind, ..Node::default() };
            node.set_tangent(velocities[0].normalize());
            node
        }))
    }
}
