//! What the pen has drawn within one junction.

use std::f64::consts::FRAC_1_SQRT_2;

use inkcurve_core::vector::nearest_between;
use kurbo::{Point, Vec2};

use super::centre::Centre;

/// Pixels, and a share of its radius. A disc counts as drawn if it reaches no farther past the pen's ink.
const UNDRAWN: [f64; 2] = [1.1, 0.2];
/// Pixels. A way is kept as the lines that stay about this near to it.
const FLATNESS: f64 = 0.1;
/// With their opposites, the ways to the points of a disc's rim that tell whether it is drawn.
const RIM: [(f64, f64); 4] = [(1.0, 0.0), (0.0, 1.0), (FRAC_1_SQRT_2, FRAC_1_SQRT_2), (-FRAC_1_SQRT_2, FRAC_1_SQRT_2)];

#[derive(Default)]
pub(super) struct Drawn {
    lines: Vec<Line>,
}

struct Line {
    ends: [Point; 2],
    radius: f64,
    /// An arm of its stroke.
    arm: usize,
}

impl Line {
    fn foot(&self, point: Point) -> Point {
        nearest_between(self.ends[0], self.ends[1], point)
    }

    fn is_within(&self, distance: f64, point: Point) -> bool {
        distance > 0.0 && self.foot(point).distance_squared(point) < distance * distance
    }
}

impl Drawn {
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// Adds a way of two points or more, of the stroke that has this arm.
    pub fn add(&mut self, way: &[Point], radius: f64, arm: usize) {
        let (mut first, last) = (0, way.len() - 1);
        for end in 1..=last {
            let strays = |point: &Point| nearest_between(way[first], way[end + 1], *point).distance(*point) > FLATNESS;
            if end == last || [way[end], way[(first + end).div_ceil(2)]].iter().any(strays) {
                self.lines.push(Line { ends: [way[first], way[end]], radius, arm });
                first = end;
            }
        }
    }

    /// The nearest point of any way, with an arm of its stroke.
    pub fn nearest(&self, point: Point) -> Option<(usize, Point)> {
        let feet = self.lines.iter().map(|line| (line.arm, line.foot(point)));
        feet.min_by(|one, other| one.1.distance_squared(point).total_cmp(&other.1.distance_squared(point)))
    }

    pub fn covers(&self, &Centre { at, radius }: &Centre) -> bool {
        let allowed = UNDRAWN[0] + UNDRAWN[1] * radius;
        let covers = |point: Point, radius: f64| {
            self.lines.iter().any(|line| line.is_within(line.radius + allowed - radius, point))
        };
        // Several strokes may cover it together.
        covers(at, radius)
            || RIM.iter().all(|&way| [radius, -radius].iter().all(|&length| covers(at + Vec2::from(way) * length, 0.0)))
    }
}
