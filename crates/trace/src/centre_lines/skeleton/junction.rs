//! Decides how the pen went through a junction: which arms continue each other, and where the others end.

use kurbo::Point;

use super::arm::{Arm, straight};
use super::boundary::Boundary;
use super::centre::Centre;
use super::drawn::Drawn;

/// Radians. Arms that turn by more, or are offset by as much, do not continue each other smoothly.
const LARGEST_TURN: f64 = 1.0;
/// Radians that an offset of one stroke width between two arms counts as.
const OFFSET_WEIGHT: f64 = 1.5;
/// Radians. The error of an arm's direction, which makes an offset across a long gap less sure.
const DIRECTION_ERROR: f64 = 0.2;
/// The largest ratio of two widths that one pen draws, once a pixel is added to each.
const WIDTH_RATIO: f64 = 1.6;
/// Pixels. An arm that could end less than this beyond another stroke's centre ends on it.
const LEAST_OVERSHOOT: f64 = 0.9;
/// In radii. So much of a stroke on each side of its bridge counts as lying in the junction.
const HOST_REACH: f64 = 3.0;

/// What becomes of an arm.
#[derive(Clone, Debug)]
pub(super) enum Link {
    /// The pen goes on along these points, and into the arm with this index.
    Through(usize, Vec<Point>),
    /// It goes along these points and stops at the last, which may be on the stroke of another arm.
    End(Vec<Point>, Option<usize>),
}

pub(super) struct Junction<'a> {
    arms: Vec<Arm>,
    boundary: &'a Boundary,
    /// Pixels. No way through it is longer.
    size: f64,
    links: Vec<Option<Link>>,
    drawn: Drawn,
}

impl<'a> Junction<'a> {
    /// `discs` are those of the skeleton between the arms, and are at least one. Without arms they are drawn as a dot.
    pub fn resolve(arms: Vec<Arm>, discs: &[Centre], boundary: &'a Boundary) -> Self {
        let widest = *discs.iter().max_by(|one, other| one.radius.total_cmp(&other.radius)).expect("it has a vertex");
        let places = discs.iter().map(|disc| disc.at).chain(arms.iter().map(|arm| arm.at));
        let size = 2.0 * (places.map(|at| at.distance(widest.at)).fold(0.0, f64::max) + widest.radius + 1.0);
        let mut pairs: Vec<(f64, [usize; 2])> = (0..arms.len())
            .flat_map(|one| (0..one).map(move |other| [one, other]))
            .filter(|&[one, other]| is_one_pen(&arms[one], &arms[other]))
            .map(|pair| (discontinuity(&arms[pair[0]], &arms[pair[1]]), pair))
            .collect();
        pairs.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut junction = Self { links: vec![None; arms.len()], arms, boundary, size, drawn: Drawn::default() };
        if junction.arms.is_empty() {
            junction.drawn.add(&[widest.at; 2], widest.radius, 0);
        }
        for &(cost, pair) in &pairs {
            if pair.iter().all(|&arm| junction.links[arm].is_none()) {
                junction.try_to_join(pair, cost < LARGEST_TURN);
            }
        }
        if let Some(&(_, pair)) = pairs.first().filter(|_| junction.drawn.is_empty()) {
            junction.join(pair, junction.arms[pair[0]].bridge_by(widest.at, &junction.arms[pair[1]]));
        }
        for arm in 0..junction.arms.len() {
            if junction.links[arm].is_none() {
                junction.end(arm, widest.at);
            }
        }
        junction
    }

    pub fn covers(&self, discs: &[Centre]) -> bool {
        discs.iter().all(|disc| self.drawn.covers(disc))
    }

    /// One for each arm.
    pub fn into_links(self) -> Vec<Link> {
        self.links.into_iter().flatten().collect()
    }

    fn try_to_join(&mut self, pair: [usize; 2], is_smooth: bool) {
        let [one, other] = pair.map(|arm| &self.arms[arm]);
        let smooth = || Some(one.bridge(other)).filter(|way| way.iter().all(|&point| self.boundary.is_ink(point)));
        let corner = || one.corner(other, self.size, self.boundary).map(|tip| one.bridge_by(tip, other));
        if let Some(way) = is_smooth.then(smooth).flatten().or_else(corner) {
            self.join(pair, way);
        }
    }

    fn join(&mut self, [one, other]: [usize; 2], way: Vec<Point>) {
        let whole = self.lead(one).into_iter().chain(way.iter().copied()).chain(self.lead(other).into_iter().rev());
        self.drawn.add(&whole.collect::<Vec<_>>(), self.arms[one].radius.max(self.arms[other].radius), one);
        self.links[other] = Some(Link::Through(one, way.iter().rev().copied().collect()));
        self.links[one] = Some(Link::Through(other, way));
    }

    /// The last stretch of an arm.
    fn lead(&self, arm: usize) -> [Point; 2] {
        let Arm { at, direction, radius } = self.arms[arm];
        [at - direction * (HOST_REACH * radius), at]
    }

    /// Ends an arm where the ink does, or on the stroke that it runs into. `middle` is the last resort.
    fn end(&mut self, index: usize, middle: Point) {
        let (arm, boundary) = (&self.arms[index], self.boundary);
        let own =
            arm.end(self.size, boundary).map(|end| if self.arms.len() == 1 { arm.centred(end, boundary) } else { end });
        let is_free = |&end: &Point| {
            self.arms.len() == 1
                || arm.fits_at(end, boundary)
                    && self.drawn.nearest(end).is_none_or(|(_, at)| at.distance(end) > LEAST_OVERSHOOT)
        };
        let (end, host) = match own.filter(is_free) {
            Some(end) => (end, None),
            None => self.meeting(arm).map_or((middle, None), |(host, at)| (at, Some(host))),
        };
        let [behind, at] = self.lead(index);
        self.drawn.add(&[behind, at, end], arm.radius, index);
        let ahead = straight(at, end).filter(|_| (end - at).dot(arm.direction) > 0.0);
        self.links[index] = Some(Link::End(ahead.chain([end]).collect(), host));
    }

    /// Where an arm that goes straight on first crosses a way, or else comes nearest to one.
    fn meeting(&self, arm: &Arm) -> Option<(usize, Point)> {
        let ahead = std::iter::once(arm.at).chain(straight(arm.at, arm.at + arm.direction * self.size));
        let mut best: Option<(f64, usize, Point)> = None;
        for point in ahead.take_while(|&point| point == arm.at || self.boundary.is_ink(point)) {
            let (host, at) = self.drawn.nearest(point)?;
            let distance = at.distance(point);
            if best.is_none_or(|(least, ..)| distance < least) {
                best = Some((distance, host, at));
            } else if best.is_some_and(|(least, ..)| least < 1.0) {
                break;
            }
        }
        best.map(|(_, host, at)| (host, at))
    }
}

/// Radians. The turn between two arms, and what their offset from one circular arc counts as.
fn discontinuity(one: &Arm, other: &Arm) -> f64 {
    let (mean, chord) = (one.direction - other.direction, other.at - one.at);
    let offset = mean.cross(chord).abs() / mean.length().max(f64::EPSILON) + (-mean.dot(chord)).max(0.0);
    (-one.direction.dot(other.direction)).clamp(-1.0, 1.0).acos()
        + OFFSET_WEIGHT * offset / (one.radius + other.radius + DIRECTION_ERROR * chord.length() + 1.0)
}

fn is_one_pen(one: &Arm, other: &Arm) -> bool {
    let [one, other] = [one, other].map(|arm| 2.0 * arm.radius + 1.0);
    one.max(other) < WIDTH_RATIO * one.min(other)
}
