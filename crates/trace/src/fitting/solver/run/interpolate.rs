//! Kosnikov and Novikov's cubics through three points, over the longest stretches that keep the tolerance.

use inkcurve_fit::interpolate::handle_factors;
use kurbo::CubicBez;

use super::Run;
use super::guide::{self, Stretch};

/// Each cubic passes through the smoothed samples at its ends and, at t = ½, through the one half-way along.
pub(crate) fn interpolate(run: &Run) -> Vec<CubicBez> {
    guide::chain(&guide::points(run), run.tolerance, |stretch| Some(through_middle(stretch)))
}

fn through_middle(stretch: Stretch) -> CubicBez {
    let ((first, last), even) = (stretch.ends(), stretch.length() / 3.0);
    let bulge = (stretch.at(0.5).0 - first.foot.midpoint(last.foot)) * (8.0 / 3.0);
    let [leaving, arriving, bulge] = [even * first.tangent, even * last.tangent, bulge].map(|v| [v.x, v.y]);
    // On a straight or S-shaped stretch the tangents are parallel, and even handles pass the middle closely.
    let factors = handle_factors(&leaving, &arriving, &bulge).unwrap_or([1.0; 2]);
    stretch.cubic(factors.map(|factor| factor * even))
}
