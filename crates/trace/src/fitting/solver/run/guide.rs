//! A run's samples with the noise taken off, and the search for the longest spans that a method can fit.
//!
//! The papers' interpolating and area methods assume exact points and tangents. Pixel stairs are neither, so those
//! are read off a smooth curve through the run; distances and areas are still measured against the samples themselves.

use inkcurve_core::vector::unit_or;
use inkcurve_fit::basis::cubic_bernstein;
use inkcurve_fit::foot::project;
use kurbo::{CubicBez, ParamCurve, Point, Vec2};

use super::Run;

/// Samples. A cap on one span bounds the search for its end, which keeps the time linear.
const LONGEST_SPAN: usize = 1024;
/// The search for a span's end stops within this share of its length.
const SEARCH_PRECISION: usize = 16;
/// Pixels. Keeps handles from vanishing between points that coincide.
const LEAST_LENGTH: f64 = 1e-3;
/// The limits of a handle, as shares of its span's length. A third gives even speed.
pub(super) const HANDLE_RANGE: (f64, f64) = (0.05, 0.9);
/// Rounds of least squares and closest points for a cubic's two handles.
const HANDLE_ROUNDS: usize = 3;

/// A sample, and its foot on the smooth curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GuidePoint {
    pub sample: Point,
    pub(super) foot: Point,
    pub(super) tangent: Vec2,
    /// The length of the smooth curve up to here.
    pub(super) arc: f64,
}

/// The run's points, with their arcs.
pub(super) fn points(run: &Run) -> Vec<GuidePoint> {
    let mut points = run.points.to_vec();
    measure_arcs(&mut points);
    points
}

pub(super) fn measure_arcs(points: &mut [GuidePoint]) {
    for index in 1..points.len() {
        let step = (points[index].foot - points[index - 1].foot).length();
        points[index].arc = points[index - 1].arc + step.max(LEAST_LENGTH);
    }
}

/// Consecutive points, at least two.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub points: &'a [GuidePoint],
    /// Whether it ends the run.
    pub is_last: bool,
}

impl Stretch<'_> {
    pub(super) fn ends(&self) -> (GuidePoint, GuidePoint) {
        (self.points[0], self.points[self.points.len() - 1])
    }

    pub(super) fn length(&self) -> f64 {
        let (first, last) = self.ends();
        last.arc - first.arc
    }

    /// How far along the stretch a point lies, from 0 to 1.
    pub(super) fn share(&self, point: &GuidePoint) -> f64 {
        (point.arc - self.points[0].arc) / self.length()
    }

    /// The smooth curve's point and tangent at a share of the length.
    pub(super) fn at(&self, share: f64) -> (Point, Vec2) {
        let arc = self.points[0].arc + share * self.length();
        let above = self.points.partition_point(|point| point.arc < arc).clamp(1, self.points.len() - 1);
        let (low, high) = (self.points[above - 1], self.points[above]);
        let between = (arc - low.arc) / (high.arc - low.arc);
        (low.foot.lerp(high.foot, between), unit_or(low.tangent.lerp(high.tangent, between), low.tangent))
    }

    /// The cubic between the ends with handles of these lengths, brought within their limits.
    pub(super) fn cubic(&self, handles: [f64; 2]) -> CubicBez {
        let ((first, last), length) = (self.ends(), self.length());
        let [a, b] = handles.map(|handle| handle.max(HANDLE_RANGE.0 * length).min(HANDLE_RANGE.1 * length));
        CubicBez::new(first.foot, first.foot + a * first.tangent, last.foot - b * last.tangent, last.foot)
    }

    /// The cubic between the ends that comes closest to the smooth curve.
    pub(super) fn closest_cubic(&self) -> CubicBez {
        let (first, last) = self.ends();
        let even = self.length() / 3.0;
        let mut cubic = self.cubic([even; 2]);
        let mut targets = [0.1, 0.25, 0.4, 0.6, 0.75, 0.9].map(|share| (share, self.at(share)));
        for _ in 0..HANDLE_ROUNDS {
            let mut equations = HandleEquations::default();
            for (t, (point, tangent)) in &mut targets {
                *t = project(&cubic, *point, *t, 1);
                let (basis, miss) = (cubic_bernstein(*t), *point - cubic.eval(*t));
                // Sliding along the curve costs little, so the handles settle in a few rounds.
                for direction in [tangent.turn_90(), 0.1 * *tangent] {
                    let slopes = [basis[1] * first.tangent.dot(direction), -basis[2] * last.tangent.dot(direction)];
                    equations.add(slopes, miss.dot(direction));
                }
            }
            cubic = self.cubic(equations.step_from(&cubic));
        }
        cubic
    }

    /// Whether every sample between the ends is within `tolerance` of the cubic, or as close as the smooth curve is.
    pub(super) fn accepts(&self, cubic: &CubicBez, tolerance: f64) -> bool {
        let mut drift = 0.0;
        self.points[1..self.points.len() - 1].iter().all(|point| {
            let share = self.share(point);
            let t = project(cubic, point.sample, (share + drift).clamp(0.0, 1.0), 1);
            drift = t - share;
            point.accepts(cubic.eval(t), tolerance)
        })
    }
}

impl GuidePoint {
    /// `tangent` is a unit vector, in the direction of travel.
    pub fn new(sample: Point, foot: Point, tangent: Vec2) -> Self {
        Self { sample, foot, tangent, arc: 0.0 }
    }

    pub(super) fn accepts(&self, point: Point, tolerance: f64) -> bool {
        let squared = self.sample.distance_squared(point);
        squared <= tolerance * tolerance || squared <= self.sample.distance_squared(self.foot)
    }
}

/// The normal equations for the changes of a cubic's two handle lengths.
#[derive(Default)]
pub(super) struct HandleEquations {
    columns: [Vec2; 2],
    side: Vec2,
}

impl HandleEquations {
    /// As a share of the matrix's trace. On a straight stretch nothing determines the handles.
    const DAMPING: f64 = 1e-3;

    pub(super) fn add(&mut self, slopes: [f64; 2], miss: f64) {
        let row = Vec2::new(slopes[0], slopes[1]);
        self.columns = [self.columns[0] + row.x * row, self.columns[1] + row.y * row];
        self.side += miss * row;
    }

    /// The handle lengths of `cubic` after the change.
    pub(super) fn step_from(&self, cubic: &CubicBez) -> [f64; 2] {
        let damping = Self::DAMPING * (self.columns[0].x + self.columns[1].y);
        let (left, right) = (self.columns[0] + Vec2::new(damping, 0.0), self.columns[1] + Vec2::new(0.0, damping));
        let step = Vec2::new(self.side.cross(right), left.cross(self.side)) / left.cross(right);
        let step = if step.is_finite() { step } else { Vec2::ZERO };
        [(cubic.p1 - cubic.p0).length() + step.x, (cubic.p3 - cubic.p2).length() + step.y]
    }
}

/// The longest stretch from point `from` that `attempt` fits: its last point, and the fit. If none does, the next
/// point.
///
/// `guess` is the length to try first, and is updated.
pub(super) fn longest<T>(
    points: &[GuidePoint],
    from: usize,
    guess: &mut usize,
    mut attempt: impl FnMut(Stretch) -> Option<T>,
) -> (usize, Option<T>) {
    let left = points.len() - 1 - from;
    let (mut fits, mut fails, mut best) = (0, left.min(LONGEST_SPAN) + 1, None);
    let mut trial = guess.saturating_mul(2).clamp(1, fails - 1);
    while fails - fits > 1 + fits / SEARCH_PRECISION || (fails > left && fits < left) {
        match attempt(Stretch { points: &points[from..=from + trial], is_last: trial == left }) {
            Some(found) => (fits, best) = (trial, Some(found)),
            None => fails = trial,
        }
        trial = if fails > left.min(LONGEST_SPAN) { (2 * fits).min(fails - 1) } else { (fits + fails) / 2 };
    }
    *guess = fits.max(1);
    (from + *guess, best)
}

/// A chain of the longest cubics that `shape` can make within `tolerance`.
pub(super) fn chain(
    points: &[GuidePoint],
    tolerance: f64,
    shape: impl Fn(Stretch) -> Option<CubicBez>,
) -> Vec<CubicBez> {
    let (mut cubics, mut from, mut guess) = (Vec::new(), 0, usize::MAX);
    while from + 1 < points.len() {
        let attempt = |stretch: Stretch| shape(stretch).filter(|cubic| stretch.accepts(cubic, tolerance));
        let (to, found) = longest(points, from, &mut guess, attempt);
        let stretch = Stretch { points: &points[from..=to], is_last: to + 1 == points.len() };
        cubics.push(found.unwrap_or_else(|| stretch.closest_cubic()));
        from = to;
    }
    cubics
}
