//! Shi and Ye's area-preserving cubics in the frame of each chord, then corrected to keep the area exactly.

use inkcurve_core::vector::unit_or;
use inkcurve_fit::basis::{cubic_bernstein, cubic_bernstein_slope};
use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point, Vec2};

use super::Run;
use super::guide::{self, HandleEquations, Stretch};

/// The paper's 2n = 6 parameters without the ends, where y = 0 in the chord's frame.
const INNER_PARAMETERS: [f64; 4] = [0.2, 0.4, 0.6, 0.8];
/// Gauss–Newton steps on the paper's sum of squares.
const FITTING_STEPS: usize = 3;
/// Newton steps on the area. It is bilinear in the handles, so few are needed.
const CORRECTING_STEPS: usize = 8;
/// Square pixels. An area this close to its target is exact but for rounding.
const EXACT: f64 = 1e-7;
/// In samples. A stretch this short may be bent to keep its area even where a longer one could be fitted.
const SHORT: usize = 2;

/// The chain encloses exactly the area of the run's polyline.
///
/// So does each cubic for its own samples. A cubic is free to turn the tangent at its end, unless it ends the run;
/// if the handles alone cannot keep the area there, as on a straight stretch, two cubics keep it together.
pub(crate) fn area(run: &Run) -> Vec<CubicBez> {
    let mut points = guide::points(run);
    let (mut cubics, mut from, mut guess) = (Vec::new(), 0, usize::MAX);
    while from + 1 < points.len() {
        let (to, found) = guide::longest(&points, from, &mut guess, |stretch| attempt(stretch, run.tolerance));
        let stretch = Stretch { points: &points[from..=to], is_last: to + 1 == points.len() };
        let (first, second) = found.unwrap_or_else(|| bent_pair(stretch, stretch.closest_cubic()));
        if second.is_none() {
            points[to].tangent = unit_or(first.p3 - first.p2, points[to].tangent);
        }
        cubics.push(first);
        cubics.extend(second);
        from = to;
    }
    cubics
}

type OneOrTwo = (CubicBez, Option<CubicBez>);

fn attempt(stretch: Stretch, tolerance: f64) -> Option<OneOrTwo> {
    let cubic = least_squares(stretch);
    if let Some(single) = corrected(stretch, cubic).filter(|single| stretch.accepts(single, tolerance)) {
        return Some((single, None));
    }
    if !stretch.is_last && stretch.points.len() > SHORT + 1 {
        return None;
    }
    let (first, second) = bent_pair(stretch, cubic);
    let shift = (first.p3 - cubic.eval(0.5)).length();
    (shift < tolerance && stretch.accepts(&cubic, tolerance - shift)).then_some((first, second))
}

/// The handles that match y·x′ to the smooth curve's.
fn least_squares(stretch: Stretch) -> CubicBez {
    let ((first, last), length) = (stretch.ends(), stretch.length());
    let along = unit_or(last.foot - first.foot, first.tangent);
    let height = |point: Point| along.cross(point - first.foot);
    let targets = INNER_PARAMETERS.map(|t| stretch.at(t)).map(|(point, tangent)| height(point) * along.dot(tangent));
    let mut cubic = stretch.cubic([length / 3.0; 2]);
    for _ in 0..FITTING_STEPS {
        let mut equations = HandleEquations::default();
        for (t, target) in INNER_PARAMETERS.into_iter().zip(targets) {
            let (y, speed) = (height(cubic.eval(t)), along.dot(cubic.deriv().eval(t).to_vec2()) / length);
            let (basis, slope) = (cubic_bernstein(t), cubic_bernstein_slope(t));
            let slopes = [(1, first.tangent), (2, -last.tangent)]
                .map(|(k, handle)| basis[k] * along.cross(handle) * speed + y * slope[k] * along.dot(handle) / length);
            equations.add(slopes, target - y * speed);
        }
        cubic = stretch.cubic(equations.step_from(&cubic));
    }
    cubic
}

/// The signed area that the stretch's samples sweep as seen from its start. The links between the end points and
/// their samples count too: they cancel between neighbouring stretches.
fn sampled_area(stretch: Stretch) -> f64 {
    let (first, last) = stretch.ends();
    let corners = stretch.points.iter().map(|point| point.sample).chain([last.foot]).map(|point| point - first.foot);
    corners.fold((0.0, Vec2::ZERO), |(sum, before), corner| (sum + before.cross(corner) / 2.0, corner)).0
}

/// The signed area that a cubic sweeps as seen from `origin`.
fn swept_area(cubic: &CubicBez, origin: Point) -> f64 {
    kurbo::ParamCurveArea::signed_area(&(kurbo::Affine::translate(-origin.to_vec2()) * *cubic))
}

/// The cubic with the least change of its inner control points that gives it the samples' area.
fn corrected(stretch: Stretch, mut cubic: CubicBez) -> Option<CubicBez> {
    let ((first, last), target) = (stretch.ends(), sampled_area(stretch));
    let allowed = guide::HANDLE_RANGE.0 * stretch.length() / 2.0..=stretch.length();
    for _ in 0..CORRECTING_STEPS {
        let missing = target - swept_area(&cubic, cubic.p0);
        if missing.abs() < EXACT {
            let handles = [first.tangent.dot(cubic.p1 - cubic.p0), last.tangent.dot(cubic.p3 - cubic.p2)];
            return handles.iter().all(|handle| allowed.contains(handle)).then_some(cubic);
        }
        let [p1, p2, p3] = [cubic.p1, cubic.p2, cubic.p3].map(|point| point - cubic.p0);
        let (by_first, by_second) = (-0.15 * (p2 + p3).turn_90(), 0.15 * (p1 - 2.0 * p3).turn_90());
        let first_move = by_first.dot(first.tangent) * first.tangent;
        let second_move = if stretch.is_last { by_second.dot(last.tangent) * last.tangent } else { by_second };
        let step = missing / (first_move.hypot2() + second_move.hypot2());
        cubic.p1 += step * first_move;
        cubic.p2 += step * second_move;
    }
    None
}

/// The halves of `cubic`, their joint shifted with its handles to give the samples' area, which is linear in the shift.
fn bent_pair(stretch: Stretch, cubic: CubicBez) -> OneOrTwo {
    let shifted = |shift: Vec2| {
        let (mut first, mut second) = cubic.subdivide();
        (first.p2, first.p3) = (first.p2 + shift, first.p3 + shift);
        (second.p0, second.p1) = (first.p3, second.p1 + shift);
        (swept_area(&first, cubic.p0) + swept_area(&second, cubic.p0), (first, Some(second)))
    };
    let before = shifted(Vec2::ZERO).0;
    let gradient = Vec2::new(shifted(Vec2::new(1.0, 0.0)).0 - before, shifted(Vec2::new(0.0, 1.0)).0 - before);
    let shift = gradient * ((sampled_area(stretch) - before) / gradient.hypot2());
    // Between points that nearly coincide no small shift has any effect, and there is next to no area to keep.
    if shift.length() <= stretch.length().max(1.0) { shifted(shift).1 } else { (cubic, None) }
}
