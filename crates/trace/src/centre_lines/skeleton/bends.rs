//! Restores the corners within a branch, which its centres cut off.

use inkcurve_core::vector::unit_or;

use super::LinePoint;
use super::arm::{Arm, places};
use super::boundary::Boundary;
use super::centre::Centre;

/// The cosine of the least turn whose corner is cut off by enough to matter.
const LEAST_TURN: f64 = 0.87;
/// Centres. A turn is measured over this many to each side, and one more for each pixel of radius.
const TURN_REACH: usize = 2;

/// The samples of a stretch that a pen of this radius has drawn.
pub(super) fn sharpened(centres: &[Centre], radius: f64, boundary: &Boundary) -> Vec<LinePoint> {
    let (reach, count) = (TURN_REACH + radius as usize, centres.len());
    let cosine = |index: usize| {
        let [before, own, after] = [index - reach, index, index + reach].map(|index| centres[index].at);
        let [arriving, leaving] = [own - before, after - own];
        arriving.dot(leaving) / (arriving.hypot2() * leaving.hypot2()).sqrt().max(f64::EPSILON)
    };
    let cosines: Vec<f64> = (0..count)
        .map(|index| if (reach..count.saturating_sub(reach)).contains(&index) { cosine(index) } else { 1.0 })
        .collect();
    let is_sharpest = |&index: &usize| {
        cosines[index] < LEAST_TURN && cosines[index - reach..=index + reach].iter().all(|&near| near >= cosines[index])
    };
    let bends: Vec<usize> = (0..count).filter(is_sharpest).collect();

    let (mut samples, mut done) = (Vec::with_capacity(count), 0);
    for (number, &bend) in bends.iter().enumerate() {
        let (before, after) = (bend + 1 - reach, bend + reach - 1);
        let next = bends.get(number + 1).map_or(count, |&next| (next + 1 - reach).max(after + 1));
        if before < done {
            continue;
        }
        let toward = |from: usize| unit_or(centres[bend].at - centres[from].at, kurbo::Vec2::ZERO);
        let arriving = Arm::new(places(&centres[done..=before]).rev(), radius, toward(before));
        let leaving = Arm::new(places(&centres[after..next]), radius, toward(after));
        if let Some(tip) = arriving.corner(&leaving, 3.0 * reach as f64, boundary) {
            samples.extend(places(&centres[done..=before]).map(LinePoint::measured));
            samples.extend(arriving.bridge_by(tip, &leaving).into_iter().map(LinePoint::inferred));
            done = after;
        }
    }
    samples.extend(places(&centres[done..]).map(LinePoint::measured));
    samples
}
