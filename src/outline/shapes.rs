//! Whole contours that are what a designer would draw: ellipses, and polygons of level and upright lines.

use kurbo::{Point, Vec2};

use crate::contour::{Edge, Quality};
use crate::fit::chain::{Node, Samples, unit_or};

/// Pixels, on a rendered and on a rough page. A shorter side is more likely a stair of a slope or a curve.
const SHORTEST_SIDE: [u32; 2] = [3, 5];
/// Samples. On a rough page a smaller rectangle is a dot that happens to fill its box.
const SMALLEST_ROUGH_RECTANGLE: usize = 40;
/// Pixels. An ellipse whose half axes differ from its mean radius by less is a circle.
const ROUND: f64 = 0.04;
/// Pixels. About how far an ellipse from moments can be off the one that the pixels were drawn from. Where a half
/// turn leaves the pixels as they are, more is allowed, as a chain would lose that symmetry.
const ALMOST: [f64; 2] = [0.03, 0.2];
/// Pixels, as half axes. So thin an ellipse that is longer than a dash is a hairline, of even width.
const THINNEST: f64 = 1.5;
const LONGEST_DASH: f64 = 5.0;
/// This many samples, evenly spread, tell a loop that is plainly no ellipse.
const PROBES: usize = 16;
/// The largest error of an ellipse drawn with two cubics and with four, as a share of its radius.
const ERRORS_OF_PIECES: [f64; 2] = [0.012, 2e-4];

/// The corners of a 1-bit contour whose pixel sides are its true outline, if it is one.
pub(super) fn rectilinear(edge: &Edge, quality: Quality) -> Option<impl Iterator<Item = Node>> {
    let Quality::Bilevel { roughness } = quality else { return None };
    let is_rough = roughness >= 0.5;
    let (treads, shortest) = (&edge.treads, SHORTEST_SIDE[usize::from(is_rough)]);
    // The end of a thin rule is short, but no stair: the edge turns back there.
    let is_side = |index: usize| {
        let [before, own, after] = [treads.len() - 1, 0, 1].map(|offset| treads[(index + offset) % treads.len()]);
        own.length >= shortest || (before.step != after.step && before.length.min(after.length) > shortest * own.length)
    };
    let is_meant = (0..treads.len()).all(is_side)
        || (treads.len() == 4 && (!is_rough || edge.samples.len() >= SMALLEST_ROUGH_RECTANGLE));
    let (mut at, mut first) = (Point::ZERO, 0);
    is_meant.then(|| {
        edge.treads.iter().map(move |tread| {
            let (node, [dx, dy]) = (Node::exact(at, first), tread.step.offset());
            at += Vec2::new(dx.into(), dy.into()) * f64::from(tread.length);
            first += tread.length as usize;
            node
        })
    })
}

/// The ellipse with the area, centroid and axes of a loop. It has every symmetry that the samples have.
pub(super) struct Ellipse {
    centre: Point,
    /// The long half axis, and the short one, a quarter turn on in the direction of travel.
    axes: [Vec2; 2],
}

impl Ellipse {
    /// None if the loop is plainly no ellipse.
    pub fn of(edge: &Edge, tolerance: f64) -> Option<Self> {
        if !edge.borders.is_empty() || !edge.is_nearly_convex() {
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
        let is_round = radius * (ratio - 1.0) < ROUND;
        let along =
            if xx >= yy { Vec2::new(half + (xx - yy) / 2.0, xy) } else { Vec2::new(xy, half - (xx - yy) / 2.0) };
        let (ratio, along) =
            if is_round { (1.0, Vec2::new(1.0, 0.0)) } else { (ratio, unit_or(along, Vec2::new(1.0, 0.0))) };
        let axes = [along * (radius * ratio), along.turn_90() * (radius / ratio).copysign(area)];
        let ellipse = Self { centre: centre.to_point(), axes };
        let is_near =
            |index: usize| (ellipse.unit(samples.point(index)).length() - 1.0).abs() * radius / ratio < tolerance;
        (0..samples.len()).step_by(samples.len().div_ceil(PROBES)).all(is_near).then_some(ellipse)
    }

    /// A point in the frame in which the ellipse is the unit circle.
    fn unit(&self, point: Point) -> Vec2 {
        let [x, y] = self.axes.map(|axis| (point - self.centre).dot(axis) / axis.hypot2());
        Vec2::new(x, y)
    }

    /// Whether every pixel beside a 1-bit edge lies on its proper side of the ellipse, or very nearly.
    pub fn explains_pixels(&self, edge: &Edge) -> bool {
        let (samples, (first, second)) = (&edge.samples, edge.treads.split_at(edge.treads.len() / 2));
        let is_symmetric = first.iter().zip(second).all(|(one, other)| one.length == other.length);
        let margin = ALMOST[usize::from(is_symmetric)] / self.axes[1].length();
        (0..samples.len()).all(|index| {
            let gate = if samples.gate_is_x[index] == 1.0 { Vec2::new(0.5, 0.0) } else { Vec2::new(0.0, 0.5) };
            let [a, b] = [gate, -gate].map(|way| self.unit(samples.point(index) + way).length() - 1.0);
            a.min(b) < margin && a.max(b) > -margin
        })
    }

    /// The fewest cubics, of 2, 4 and 8, that keep within `error` of the ellipse.
    pub fn pieces(&self, error: f64) -> usize {
        if self.axes[1].length() * ERRORS_OF_PIECES[0] < error {
            2
        } else if self.axes[0].length() * ERRORS_OF_PIECES[1] < error {
            4
        } else {
            8
        }
    }

    /// Its smooth nodes, the first at an end of the long axis. False if some piece would have no sample.
    pub fn nodes(&self, samples: &Samples, pieces: usize, ring: &mut impl Extend<Node>) -> bool {
        const DIAGONAL: f64 = std::f64::consts::FRAC_1_SQRT_2;
        const EIGHTHS: [(f64, f64); 4] = [(1.0, 0.0), (DIAGONAL, DIAGONAL), (0.0, 1.0), (-DIAGONAL, DIAGONAL)];
        // The handles of the unit circle's pieces that keep its area.
        let handle = [1.309, 0.551_778, 0.265_213][pieces.ilog2() as usize - 1];
        let way = |piece: usize| {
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
            return false;
        }
        ring.extend((0..pieces).map(|piece| {
            let velocities = [piece, piece + 1].map(|end| place(way(end).turn_90()));
            let handles = velocities.map(|velocity| handle * velocity.length());
            let mut node =
                Node { at: self.centre + place(way(piece)), first: firsts[piece], handles, ..Node::default() };
            node.set_tangent(velocities[0].normalize());
            node
        }));
        true
    }
}
