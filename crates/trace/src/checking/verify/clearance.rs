//! Whether two short pieces of path come together, decided by their control points and by halving them.

use std::array::from_fn;

use inkcurve_core::drawing::{GRID, GridPoint};
use inkcurve_core::vector::{greater, lesser};
use kurbo::{CubicBez, ParamCurve, Point, Vec2};

/// Pixels. Pieces that are no neighbours must keep this far apart. Polygons through edge samples keep twice that.
pub(super) const CLEARANCE: f32 = 0.02;
/// Halvings after which pieces that cannot be told apart count as touching: by then they are a hundredth of a pixel.
const DEEPEST: u32 = 24;
/// Halvings of a parameter that place a point on a piece 64 pixels wide to well within the clearance.
const BISECTIONS: u32 = 15;

fn points(cubic: &CubicBez) -> [Point; 4] {
    [cubic.p0, cubic.p1, cubic.p2, cubic.p3]
}

fn extent(cubic: &CubicBez, axis: Vec2) -> (f64, f64) {
    let along = |point: Point| point.to_vec2().dot(axis);
    let (a, b, c, d) = (along(cubic.p0), along(cubic.p1), along(cubic.p2), along(cubic.p3));
    let (low, high) = (|x: f64, y: f64| if x < y { x } else { y }, |x: f64, y: f64| if x > y { x } else { y });
    (low(low(a, b), low(c, d)), high(high(a, b), high(c, d)))
}

/// The control points of a piece, in single precision: their x, and their y.
#[derive(Clone, Copy)]
pub(super) struct Hull([[f32; 4]; 2]);

impl Hull {
    /// As seen from a point nearby.
    #[inline(always)]
    pub fn of(cubic: &CubicBez, origin: Point) -> Self {
        let points = points(cubic).map(|point| point - origin);
        Self([points.map(|point| point.x as f32), points.map(|point| point.y as f32)])
    }

    /// The same from the output grid.
    #[inline(always)]
    pub fn on_grid(points: [GridPoint; 4], origin: GridPoint) -> Self {
        Self([0, 1].map(|axis| points.map(|point| (point[axis] - origin[axis]) as f32 * (1.0 / GRID as f32))))
    }

    #[inline(always)]
    pub fn moved(self, by: [f32; 2]) -> Self {
        Self([0, 1].map(|axis| self.0[axis].map(|value| value + by[axis])))
    }

    /// The least and the greatest product of a control point with each of four vectors.
    #[inline(always)]
    fn extents(&self, [across, down]: &[[f32; 4]; 2]) -> [[f32; 4]; 2] {
        let along = |point: usize| -> [f32; 4] {
            from_fn(|axis| self.0[0][point] * across[axis] + self.0[1][point] * down[axis])
        };
        let (a, b, c, d) = (along(0), along(1), along(2), along(3));
        [
            from_fn(|axis| lesser(lesser(a[axis], b[axis]), lesser(c[axis], d[axis]))),
            from_fn(|axis| greater(greater(a[axis], b[axis]), greater(c[axis], d[axis]))),
        ]
    }

    #[inline(always)]
    fn size(&self) -> f32 {
        self.0.map(|[a, b, c, d]| (b - a) * (b - a) + (c - b) * (c - b) + (d - c) * (d - c)).iter().sum()
    }

    #[inline(always)]
    fn halves(&self) -> [Self; 2] {
        let halved = |[a, b, c, d]: [f32; 4]| {
            let (left, inner, right) = ((a + b) / 2.0, (b + c) / 2.0, (c + d) / 2.0);
            let (before, after) = ((left + inner) / 2.0, (inner + right) / 2.0);
            [[a, left, before, (before + after) / 2.0], [(before + after) / 2.0, after, right, d]]
        };
        let (x, y) = (halved(self.0[0]), halved(self.0[1]));
        [Self([x[0], y[0]]), Self([x[1], y[1]])]
    }

    /// A place where it comes within `clearance` of a piece with which it shares no end.
    pub fn meets(&self, other: &Self, clearance: f32, depth: u32) -> Option<Vec2> {
        // The normals of the two chords, and the ways between their middles and between the handles'.
        let [x, y] = [0, 1].map(|axis| {
            let ([a, b, c, d], [e, f, g, h]) = (self.0[axis], other.0[axis]);
            [d - a, h - e, (a - e) + (d - h), (b - f) + (c - g)]
        });
        let axes = [[-y[0], -y[1], x[2], x[3]], [x[0], x[1], y[2], y[3]]];
        let ([low, high], [other_low, other_high]) = (self.extents(&axes), other.extents(&axes));
        let is_apart = |axis: usize| {
            let gap = greater(low[axis] - other_high[axis], other_low[axis] - high[axis]);
            gap * gap.abs() > clearance * clearance * (x[axis] * x[axis] + y[axis] * y[axis])
        };
        if is_apart(0) | is_apart(1) | is_apart(2) | is_apart(3) {
            return None;
        }
        if depth >= DEEPEST {
            return Some(Vec2::new(self.0[0][0].into(), self.0[1][0].into()));
        }
        let (larger, smaller) = if self.size() > other.size() { (self, other) } else { (other, self) };
        larger.halves().iter().find_map(|half| half.meets(smaller, clearance, depth + 1))
    }
}

/// A place where two pieces that share no end come within `clearance`.
fn between(one: &CubicBez, other: &CubicBez, clearance: f32, depth: u32) -> Option<Point> {
    Some(one.p3 + Hull::of(one, one.p3).meets(&Hull::of(other, one.p3), clearance, depth)?)
}

/// A place other than their joint where a piece meets the one that follows it.
pub(super) fn past_joint(before: &CubicBez, after: &CubicBez, depth: u32) -> Option<Point> {
    let joint = after.p0;
    let parts = |axis: Vec2| {
        let side = |point: Point| (point - joint).dot(axis);
        let is_behind = side(before.p0) < 0.0 && side(before.p1) <= 0.0 && side(before.p2) <= 0.0;
        is_behind && side(after.p3) > 0.0 && side(after.p2) >= 0.0 && side(after.p1) >= 0.0
    };
    let bisector = |back: Point, ahead: Point| {
        let (arriving, leaving) = (joint - back, ahead - joint);
        arriving * leaving.length() + leaving * arriving.length()
    };
    if parts(after.p1 - before.p2) || parts(bisector(before.p2, after.p1)) || parts(bisector(before.p0, after.p3)) {
        return None;
    }
    if depth >= DEEPEST / 2 {
        return Some(joint);
    }
    let ((far_before, near_before), (near_after, far_after)) = (before.subdivide(), after.subdivide());
    between(&far_before, after, 0.0, depth)
        .or_else(|| between(&near_before, &far_after, 0.0, depth))
        .or_else(|| past_joint(&near_before, &near_after, depth + 1))
}

/// A place where two pieces that make up a whole loop meet, other than their two joints.
pub(super) fn in_loop(one: &CubicBez, other: &CubicBez) -> Option<Point> {
    let chord = one.p3 - one.p0;
    let [a, b, c, d] = [one.p1, one.p2, other.p1, other.p2].map(|handle| chord.cross(handle - one.p0));
    if a * b > 0.0 && c * d > 0.0 && a * c < 0.0 {
        return None;
    }
    let ((a, b), (c, d)) = (one.subdivide(), other.subdivide());
    let joints = || past_joint(&b, &c, 1).or_else(|| past_joint(&d, &a, 1));
    between(&a, &c, 0.0, 1).or_else(|| between(&b, &d, 0.0, 1)).or_else(joints)
}

/// A place where a piece loops over itself.
pub(super) fn within(cubic: &CubicBez, depth: u32) -> Option<Point> {
    let legs = [cubic.p1 - cubic.p0, cubic.p2 - cubic.p1, cubic.p3 - cubic.p2];
    // The velocity's component along the chord is a quadratic with these coefficients. It must not change sign.
    let [a, b, c] = legs.map(|leg| leg.dot(cubic.p3 - cubic.p0));
    if a >= 0.0 && c >= 0.0 && (b > 0.0 || b * b < a * c) {
        return None;
    }
    if depth >= DEEPEST / 4 {
        return Some(cubic.p0);
    }
    let (first, second) = cubic.subdivide();
    within(&first, depth + 1).or_else(|| within(&second, depth + 1)).or_else(|| past_joint(&first, &second, depth))
}

/// The nearest place left of `from`, but right of `beyond`, at which a piece crosses that row, and whether it heads up.
pub(super) fn crossing_left(cubic: &CubicBez, from: Point, beyond: f64, depth: u32) -> Option<(f64, bool)> {
    let ((left, right), (top, bottom)) = (extent(cubic, Vec2::new(1.0, 0.0)), extent(cubic, Vec2::new(0.0, 1.0)));
    if left >= from.x || right <= beyond || top > from.y || bottom <= from.y {
        return None;
    }
    let [a, b, c, d] = points(cubic).map(|point| point.y - from.y);
    if (a <= b && b <= c && c <= d) || (a >= b && b >= c && c >= d) || depth >= DEEPEST {
        let (mut t, mut step) = (0.5, 0.25_f64);
        for _ in 0..BISECTIONS + ((right - left) as u32 / 64 + 1).ilog2() {
            let s = 1.0 - t;
            t -= step.copysign((s * s * (s * a + 3.0 * t * b) + t * t * (3.0 * s * c + t * d)) * (d - a));
            step /= 2.0;
        }
        let x = cubic.eval(t).x;
        return ((a <= 0.0) != (d <= 0.0) && beyond < x && x < from.x).then_some((x, d < a));
    }
    let (first, second) = cubic.subdivide();
    let found = crossing_left(&first, from, beyond, depth + 1);
    crossing_left(&second, from, found.map_or(beyond, |(x, _)| x), depth + 1).or(found)
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurveNearest;

    use super::*;

    #[test]
    fn pieces_meet_when_brute_force_finds_them_within_the_clearance() {
        let (mut random, mut met) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..200 {
            let mut point = || Point::new(3.0 * random.f64(), 3.0 * random.f64());
            let [one, other] = [(); 2].map(|()| CubicBez::new(point(), point(), point(), point()));
            let distances = (0..=600).map(|step| other.nearest(one.eval(f64::from(step) / 600.0), 1e-6).distance_sq);
            let (least, meets) =
                (distances.fold(f64::MAX, f64::min).sqrt(), between(&one, &other, CLEARANCE, 0).is_some());
            assert!(if meets { (least as f32) < 2.0 * CLEARANCE } else { least as f32 > CLEARANCE }, "{least}");
            met += usize::from(meets);
        }
        assert!((40..160).contains(&met), "{met}");
    }

    #[test]
    fn a_loop_is_found_and_a_hairpin_is_not() {
        assert!(within(&CubicBez::new((0.0, 0.0), (9.0, 5.0), (-6.0, 5.0), (3.0, 0.0)), 0).is_some());
        assert!(within(&CubicBez::new((0.0, 0.0), (-1.0, 9.0), (2.0, 9.0), (1.0, 0.0)), 0).is_none());
    }
}
