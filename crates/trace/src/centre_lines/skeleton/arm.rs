//! Where a stroke goes after its last reliable centre: to a round end, or to the tip of a corner.

use inkcurve_core::vector::unit_or;
use kurbo::{CubicBez, ParamCurve, Point, Vec2};

use super::boundary::Boundary;
use super::centre::Centre;

/// Centres, and how many more for each pixel of radius, that give an arm's direction.
const DIRECTION_REACH: [f64; 2] = [6.0, 2.0];
/// The weight that four centres have in a direction. With fewer, the branch's own direction counts more.
const FEW_CENTRES: f64 = 4.0;
/// Radians. An arm that turns by less within that reach is straight, or curved. One that turns by more has a corner.
const STRAIGHT: f64 = 0.08;
const CURVED: f64 = 0.8;
/// Pixels, and a share of the radius. The pen counts as fitting where it reaches no farther than this past the edge.
const SLACK: [f64; 2] = [0.35, 0.06];
/// Pixels. The step in which the ink's end is searched.
const STEP: f64 = 0.5;
/// In radii. The samples of a round end that lie within this of its axis place it.
const CAP_SHARE: f64 = 0.75;
/// Pixels. A round end that seems to lie less far to one side is straight ahead.
const LEAST_HOOK: f64 = 0.3;
/// Steps of the fit of a circle to a round end.
const CAP_STEPS: usize = 5;
/// The cosine of a turn. Beyond it, the round end at a corner's tip places it better than its two sides do.
const ACUTE: f64 = -0.5;

/// The end of a reliable stretch of a stroke.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arm {
    pub at: Point,
    /// The unit vector that points on, away from the stretch.
    pub direction: Vec2,
    pub radius: f64,
}

impl Arm {
    /// `centres` run from the end into the stretch, and are at least one. Where they are too few for a direction, it
    /// is `otherwise`.
    pub fn new(centres: impl Iterator<Item = Point> + Clone, radius: f64, otherwise: Vec2) -> Self {
        let (reach, at) =
            ((DIRECTION_REACH[0] + DIRECTION_REACH[1] * radius) as usize, centres.clone().next().unwrap_or_default());
        let along = |skipped: usize, count: usize| {
            let window = centres.clone().skip(skipped).take(count);
            let middle = (window.clone().count() as f64 - 1.0) / 2.0;
            // The least-squares slope over the centres' indices.
            let slope: Vec2 = window.zip(0..).map(|(point, index)| (at - point) * (f64::from(index) - middle)).sum();
            unit_or(slope + otherwise * FEW_CENTRES, otherwise)
        };
        let mut direction = along(0, reach);
        if centres.clone().nth(2 * reach - 1).is_some() {
            // A straight arm has more centres to go by. A curved one has turned on since the middle of them.
            let turn = direction - along(reach, reach);
            if turn.length() < STRAIGHT {
                direction = along(0, 2 * reach);
            } else if turn.length() < CURVED {
                direction = unit_or(direction + turn / 2.0, direction);
            }
        }
        Self { at, direction, radius }
    }

    /// Pixels. How far the pen may reach past the edge.
    pub fn slack(&self) -> f64 {
        SLACK[0] + SLACK[1] * self.radius
    }

    pub fn fits_at(&self, point: Point, boundary: &Boundary) -> bool {
        boundary.clearance(point) > (self.radius - self.slack()).max(0.0)
    }

    /// Where the pen stopped if it went straight on: a radius before the end of the ink. None if the ink goes on for
    /// more than `farthest`.
    pub fn end(&self, farthest: f64, boundary: &Boundary) -> Option<Point> {
        let Self { at, direction, radius } = *self;
        let ahead = (1..=((farthest + radius) / STEP) as u32 + 2).map(|step| at + direction * (STEP * f64::from(step)));
        let outside = ahead.into_iter().find(|&point| !boundary.is_ink(point))?;
        let foot = boundary.nearest(outside)?;
        let (mut sum, mut weights) = (0.0, 0.0);
        for offset in foot.around(radius as usize + 1).map(|sample| sample - at) {
            let aside = direction.cross(offset) / radius;
            let weight = (1.0 - (aside / CAP_SHARE).powi(2)).max(0.0) * f64::from(offset.dot(direction) > 0.0);
            (sum, weights) = (
                sum + weight * (offset.dot(direction) - radius * (1.0 - aside * aside).max(0.0).sqrt()),
                weights + weight,
            );
        }
        Some(at + direction * if weights > 0.0 { sum / weights } else { (foot.at - at).dot(direction) - radius })
    }

    /// The centre of the round end near `end`, which may lie to one side, as a stroke often ends in a hook.
    pub fn centred(&self, end: Point, boundary: &Boundary) -> Point {
        let Some(foot) = boundary.nearest(end + self.direction * self.radius) else { return end };
        let (mut centre, mut variance) = (end, 0.0);
        for _ in 0..CAP_STEPS {
            let (onward, mut pull, mut count) =
                (unit_or(centre - self.at + self.direction * (self.radius / 2.0), self.direction), Vec2::ZERO, 0.0);
            variance = 0.0;
            let offsets = foot.around((4.0 * self.radius) as usize).map(|sample| sample - centre);
            for offset in
                offsets.filter(|offset| offset.dot(onward) > 0.0 && offset.hypot2() < 4.0 * self.radius * self.radius)
            {
                let (length, miss) = (offset.length(), offset.length() - self.radius);
                (pull, variance, count) = (pull + offset * (miss / length), variance + miss * miss, count + 1.0);
            }
            // The mean square of either coordinate of a half circle's normals is a half.
            (centre, variance) = (centre + pull * (2.0 / count), variance / count);
        }
        let is_hook = self.direction.cross(centre - end).abs() > LEAST_HOOK;
        if is_hook && variance < self.slack().powi(2) { centre } else { end }
    }

    /// The tip at which the pen turned from this arm to another, if it fits there.
    pub fn corner(&self, other: &Self, farthest: f64, boundary: &Boundary) -> Option<Point> {
        let (chord, sine) = (other.at - self.at, self.direction.cross(other.direction));
        let ahead = [chord.cross(other.direction) / sine, chord.cross(self.direction) / sine];
        let pen = Self { radius: self.radius.min(other.radius), ..*self };
        let crossing =
            (ahead.iter().all(|ahead| (0.0..farthest).contains(ahead))).then(|| self.at + self.direction * ahead[0]);
        let round_end = || {
            let direction = unit_or(self.direction + other.direction, self.direction);
            let at = crossing.map_or(self.at.midpoint(other.at), |tip| tip - direction * ahead[0].min(ahead[1]));
            // Between the arms there may be paper.
            let mut inward = (0..(farthest / STEP) as u32).map(|step| at + direction * (STEP * f64::from(step)));
            Self { at: inward.find(|&point| boundary.is_ink(point))?, direction, ..pen }.end(farthest, boundary)
        };
        let is_acute = -self.direction.dot(other.direction) < ACUTE;
        let fits =
            |&tip: &Point| pen.fits_at(tip, boundary) && self.reaches(tip, boundary) && other.reaches(tip, boundary);
        is_acute.then(round_end).flatten().filter(fits).or(crossing.filter(fits))
    }

    /// Whether the straight way to a point lies in the ink.
    pub fn reaches(&self, point: Point, boundary: &Boundary) -> bool {
        straight(self.at, point).all(|point| boundary.is_ink(point))
    }

    /// Points about a pixel apart on a smooth way to another arm, without the two ends.
    pub fn bridge(&self, other: &Self) -> Vec<Point> {
        let length = self.at.distance(other.at);
        let (along, aside) = (other.at - self.at, |arm: &Self| arm.direction.cross(other.at - self.at).abs());
        if aside(self).max(aside(other)) < STRAIGHT * along.length() {
            return straight(self.at, other.at).collect();
        }
        let handles = [self, other].map(|arm| arm.at + arm.direction * (length / 3.0));
        let (cubic, count) = (CubicBez::new(self.at, handles[0], handles[1], other.at), length.round());
        (1..count as u32).map(|step| cubic.eval(f64::from(step) / count)).collect()
    }

    /// The same by way of a corner.
    pub fn bridge_by(&self, tip: Point, other: &Self) -> Vec<Point> {
        straight(self.at, tip).chain([tip]).chain(straight(tip, other.at)).collect()
    }
}

/// Points about a pixel apart on a line, without its ends.
pub(super) fn straight(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let count = from.distance(to).round();
    (1..count as u32).map(move |step| from.lerp(to, f64::from(step) / count))
}

pub(super) fn places(centres: &[Centre]) -> impl DoubleEndedIterator<Item = Point> + Clone {
    centres.iter().map(|centre| centre.at)
}
