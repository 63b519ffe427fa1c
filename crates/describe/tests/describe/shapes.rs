//! Generated shapes, for the tests and for the benchmark.

use std::f64::consts::TAU;

use fastrand::Rng;
use inkcurve_core::Point;
use inkcurve_describe::{Descriptor, Options};
use kurbo::Affine;

pub type Polygon = Vec<Point>;

/// A polygon from its radius at each angle.
pub fn polar(corners: usize, radius: impl Fn(f64) -> f64) -> Polygon {
    let angles = (0..corners).map(|corner| TAU * corner as f64 / corners as f64);
    angles.map(|angle| Point { x: radius(angle) * angle.cos(), y: radius(angle) * angle.sin() }).collect()
}

/// A lumpy shape of radius about 1. The `kind` gives its lumps, and the `variant` changes them a little.
pub fn blob(kind: u64, variant: u64) -> Polygon {
    let (mut lumps, mut changes) = (Rng::with_seed(kind), Rng::with_seed(!kind ^ variant << 32));
    let wave = |order| (f64::from(order), 0.15 * lumps.f64() + 0.015 * changes.f64(), TAU * lumps.f64());
    let waves: Vec<_> = (2..8).map(wave).collect();
    polar(200, |angle| 1.0 + waves.iter().map(|(order, size, phase)| size * (order * angle + phase).cos()).sum::<f64>())
}

/// A [`polar`] polygon whose first quarter of corners gives way to their chord, bowed towards the centre by the
/// share `depth`: a straight cut at 0, a bite above, and the edge of something on top well below.
pub fn occluded(polygon: &[Point], depth: f64) -> Polygon {
    let count = polygon.len() / 4;
    let (from, to) = (polygon[0], polygon[count]);
    let edge = (0..count).map(|index| {
        let along = index as f64 / count as f64;
        let scale = 1.0 - depth * (along * TAU / 2.0).sin();
        Point { x: scale * (from.x + along * (to.x - from.x)), y: scale * (from.y + along * (to.y - from.y)) }
    });
    edge.chain(polygon[count..].iter().copied()).collect()
}

pub fn mapped(polygon: &[Point], map: Affine) -> Polygon {
    let points = polygon.iter().map(|point| map * kurbo::Point::new(point.x, point.y));
    points.map(|point| Point { x: point.x, y: point.y }).collect()
}

/// Any rotation, a mirror half of the time, and a stretch of up to `stretch` that keeps the area.
pub fn random_map(random: &mut Rng, stretch: f64) -> Affine {
    let along = (1.0 + (stretch - 1.0) * random.f64()).sqrt();
    let mirror = if random.bool() { -1.0 } else { 1.0 };
    let turned = Affine::rotate(TAU * random.f64());
    turned.then_scale_non_uniform(mirror * along, 1.0 / along).then_rotate(TAU * random.f64())
}

pub fn describe(polygons: &[Polygon]) -> Descriptor {
    Descriptor::of_polygons(polygons, &Options::default()).unwrap()
}

/// A variant of a kind of blob, seen at a slant.
pub fn view(kind: u64, variant: u64) -> Descriptor {
    describe(&[mapped(&blob(kind, variant), random_map(&mut Rng::with_seed(kind ^ variant << 32), 2.5))])
}
