//! An arc of an outline in a frame of its own. A hidden part changes a shape's canonical pose, but not the frames of
//! the arcs that stay visible, so two arcs that look alike in their frames propose a map between their shapes.

use kurbo::{Affine, Point, Vec2};

use super::loops::subdivide;
use crate::Invariance;

/// The steps that stand for an arc, and the samples whose mean each end of a step is.
const STEPS: usize = 8;
const SAMPLES_PER_POINT: usize = 3;
/// The x and y of each step, and four numbers for the arc's place and size within its shape.
pub(super) const LENGTH: usize = 2 * STEPS + 4;
/// Steps of the integers in one unit of an arc's frame, and the units at which an entry is clamped so that sums over a
/// code fit in 16 bits.
const SCALE: f64 = 128.0;
const LARGEST: f64 = 4.0;
/// The share of an arc's variance that is added in every direction, so that noise on a straight arc is not magnified.
const VARIANCE_FLOOR: f64 = 0.01;
/// The weights of an arc's place and of the logarithms of its size. A hidden part moves both, so they count for less
/// than the steps, but they tell plain arcs apart.
const PLACE_WEIGHT: f64 = 0.8;
const SIZE_WEIGHT: f64 = 0.6;

pub(super) type Code = [i16; LENGTH];

/// The map from the canonical pose to an arc's frame, and the arc's code. `start` and `length` are shares of the loop.
pub(super) fn encode(points: &[Point], start: f64, length: f64, invariance: Invariance) -> (Affine, Code) {
    let [first, steps] = [start, length].map(|share| (share * points.len() as f64).round() as usize);
    let mut arc: Vec<_> = points[first..].iter().chain(points).take(steps + 1).copied().collect();
    // Equal steps depend on the frame, so they are taken again in the frame that the first ones give.
    let rough = frame(&arc, invariance);
    arc.iter_mut().for_each(|point| *point = rough * *point);
    let samples = subdivide(&arc, (STEPS + 1) * SAMPLES_PER_POINT);
    let fine = frame(&samples, invariance);
    let map = fine * rough;

    let ends: Vec<_> = samples.chunks(SAMPLES_PER_POINT).map(|group| fine * mean(group)).collect();
    let [a, b, c, d, e, f] = map.inverse().as_coeffs();
    let (size, centre) = (Vec2::new(a, b).hypot2().sqrt(), Vec2::new(e, f));
    let along = Vec2::new(a, b) / size;
    let place = PLACE_WEIGHT * Vec2::new(centre.dot(along), centre.cross(along));
    let sizes = SIZE_WEIGHT * Vec2::new(size.ln(), along.cross(Vec2::new(c, d)).ln());
    let pairs = ends.windows(2).map(|pair| pair[1] - pair[0]).chain([place, sizes]);
    let mut code = [0; LENGTH];
    for (entries, pair) in code.as_chunks_mut().0.iter_mut().zip(pairs) {
        *entries = [pair.x, pair.y].map(|value| (value.clamp(-LARGEST, LARGEST) * SCALE) as i16);
    }
    (map, code)
}

/// The sum of the changes from step to step, in the code's units, and at least 1.
pub(super) fn complexity(code: &Code) -> f32 {
    code.iter().zip(&code[2..2 * STEPS]).map(|(a, &b)| f32::from(a.abs_diff(b))).sum::<f32>().max(1.0)
}

fn mean(points: &[Point]) -> Point {
    (points.iter().map(|point| point.to_vec2()).sum::<Vec2>() / points.len() as f64).to_point()
}

/// Centres the points and scales them to unit variance. As far as the invariance allows, it also whitens them, and
/// turns the direction in which they advance to the x axis.
fn frame(points: &[Point], invariance: Invariance) -> Affine {
    let centre = mean(points);
    let (mut xx, mut xy, mut yy, mut advance) = (0.0, 0.0, 0.0, Vec2::ZERO);
    for (index, &point) in points.iter().enumerate() {
        let offset = point - centre;
        (xx, xy, yy) = (xx + offset.x * offset.x, xy + offset.x * offset.y, yy + offset.y * offset.y);
        advance += offset * index as f64;
    }
    let (floor, even) = (VARIANCE_FLOOR * (xx + yy), (xx + yy) / 2.0);
    let sums = if invariance == Invariance::Affine { [xx + floor, xy, yy + floor] } else { [even, 0.0, even] };
    let [xx, xy, yy] = sums.map(|sum| sum / points.len() as f64);
    // The inverse of the covariance's Cholesky factor.
    let (across, down) = (xx.sqrt().recip(), (yy - xy * xy / xx).sqrt().recip());
    let whiten = Affine::new([across, -down * xy / xx, 0.0, down, 0.0, 0.0]);
    let ahead =
        if invariance.ignores_rotation() { (whiten * advance.to_point()).to_vec2() } else { Vec2::new(1.0, 0.0) };
    let Vec2 { x: cos, y: sin } = ahead / ahead.hypot2().sqrt();
    Affine::new([cos, -sin, sin, cos, 0.0, 0.0]) * whiten * Affine::translate(-centre.to_vec2())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frames_of_an_arc_and_of_its_image_give_the_map_between_them() {
        let on_curve = |angle: f64| (Vec2::from_angle(angle) * (1.0 + 0.3 * (3.0 * angle).cos())).to_point();
        let points = Vec::from_iter((0..96).map(|index| on_curve(f64::from(index) * std::f64::consts::TAU / 96.0)));
        let moved = Affine::scale(1.3).then_translate((0.4, -0.2).into());
        for (invariance, map, error) in [
            (Invariance::Upright, moved, 1e-9),
            (Invariance::Similarity, moved.then_rotate(2.0), 1e-9),
            (Invariance::Affine, moved.then_rotate(2.0).then_scale_non_uniform(1.3, 1.0), 0.06),
        ] {
            let image = Vec::from_iter(points.iter().map(|&point| map * point));
            let [from, to] = [&points, &image].map(|points| encode(points, 0.75, 0.5, invariance).0);
            let found = to.inverse() * from;
            assert!(points.iter().zip(&image).all(|(&a, &b)| (found * a).distance(b) < error), "{invariance}");
        }
    }
}
