//! Sub-pixel centres and radii, from the edges that face each other across a branch.

use kurbo::{Point, Vec2};

use super::boundary::Boundary;

/// Pixels of the skeleton to each side that give its direction.
const DIRECTION_REACH: usize = 3;
/// Pixels. The skeleton is never farther than this from the middle, so a centre that is has a wrong edge.
const FARTHEST_SHIFT: f64 = 1.5;
/// The same as a share of the radius. Thinning does not keep to the middle of a thick bend.
const FARTHEST_SHARE: f64 = 0.35;

/// Pixels. How much faster than the way a measured radius may grow. A large one may by its [`STRIDE`].
const GROWTH_MARGIN: f64 = 0.5;
/// In radii. Measuring a disc takes time in proportion to its radius, so large ones are measured only this far apart.
/// A chord of that length misses the tightest bend by a ten-thousandth of the radius.
const STRIDE: f64 = 1.0 / 32.0;

/// A disc that touches the edge on both sides.
#[derive(Clone, Copy, Debug)]
pub(super) struct Centre {
    pub at: Point,
    pub radius: f64,
}

/// The centre at each of a branch's pixels. `clearances` are those of the first and the last.
pub(super) fn along(pixels: &[Point], clearances: [f64; 2], boundary: &Boundary) -> Vec<Centre> {
    let last = pixels.len() - 1;
    let unmoved = |pixel: Point| Centre { at: pixel, radius: boundary.clearance(pixel) };
    let measure = |index: usize| {
        let pixel = pixels[index];
        let way = pixels[last.min(index + DIRECTION_REACH)] - pixels[index.saturating_sub(DIRECTION_REACH)];
        let feet = boundary.across(pixel, usize::from(way.x.abs() > way.y.abs()));
        let facing =
            feet.map(|[one, other]| Centre { at: one.at.midpoint(other.at), radius: one.at.distance(other.at) / 2.0 });
        let is_plausible = |centre: &Centre| {
            centre.at.distance(pixel) < FARTHEST_SHIFT.max(FARTHEST_SHARE * centre.radius).min(centre.radius)
        };
        facing.filter(is_plausible).unwrap_or_else(|| unmoved(pixel))
    };
    // Where a row or a column runs along another branch, it finds only far edges. No radius grows faster than the way.
    let limited = |centre: Centre, index: usize, before: Centre| {
        let margin = GROWTH_MARGIN.max(STRIDE * before.radius);
        let is_too_wide = centre.radius > before.radius + before.at.distance(centre.at) + margin;
        if is_too_wide { unmoved(pixels[index]) } else { centre }
    };
    let (mut measured, mut before, mut index) = (Vec::new(), Centre { at: pixels[0], radius: clearances[0] }, 0);
    while measured.last().is_none_or(|&(done, _)| done < last) {
        before = limited(measure(index), index, before);
        measured.push((index, before));
        index = last.min(index + ((STRIDE * before.radius) as usize).max(1));
    }
    before = Centre { at: pixels[last], radius: clearances[1] };
    for (index, centre) in measured.iter_mut().rev() {
        *centre = limited(*centre, *index, before);
        before = *centre;
    }
    let between = |pair: &[(usize, Centre)]| {
        let [(first, from), (next, to)] = [pair[0], pair[1]];
        let shares = (first..next).map(move |index| (index - first) as f64 / (next - first) as f64);
        shares.map(move |share| Centre {
            at: from.at.lerp(to.at, share),
            radius: from.radius + share * (to.radius - from.radius),
        })
    };
    measured.windows(2).flat_map(between).chain([measured[measured.len() - 1].1]).collect()
}

/// The middle and the mean radius of the edge around a disc, if that is a dot.
pub(super) fn of_dot(disc: Centre, boundary: &Boundary) -> Centre {
    let Some(foot) = boundary.nearest(disc.at) else { return disc };
    // A round edge has 8 samples for each pixel of radius. This reaches twice as far, and stops where it meets itself.
    let edge: Vec<Point> = foot.around(8 * (disc.radius as usize + 2)).skip(1).collect();
    let at = (edge.iter().map(|point| point.to_vec2()).sum::<Vec2>() / edge.len() as f64).to_point();
    Centre { at, radius: edge.iter().map(|point| point.distance(at)).sum::<f64>() / edge.len() as f64 }
}

/// The length of the way through some centres.
pub(super) fn length(centres: &[Centre]) -> f64 {
    centres.windows(2).map(|pair| pair[0].at.distance(pair[1].at)).sum()
}

/// The radius that a share of the centres stay below. There must be at least one.
pub(super) fn radius_at(centres: &[Centre], share: f64) -> f64 {
    let mut radii: Vec<f64> = centres.iter().map(|centre| centre.radius).collect();
    let rank = ((radii.len() - 1) as f64 * share) as usize;
    *radii.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// How far each radius lies from the mean of those about a width before and after it.
pub(super) fn wavering(centres: &[Centre], radius: f64) -> impl Iterator<Item = f64> {
    let reach = 2 + (2.0 * radius) as usize;
    centres
        .windows(2 * reach + 1)
        .map(move |near| (near[reach].radius - near[0].radius.midpoint(near[2 * reach].radius)).abs())
}
