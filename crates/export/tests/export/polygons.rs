use inkcurve_core::Drawing;
use inkcurve_export::{Format, Options};
use kurbo::{Line, ParamCurve, ParamCurveNearest, Point};
use serde_json::{Value, json};

use crate::drawings::{path, sample, sample_with, written};

/// The closed rings of each feature.
fn polygons(drawing: &Drawing, options: &Options) -> Vec<Vec<Vec<Point>>> {
    let collection: Value = serde_json::from_slice(&written(drawing, Format::GeoJson, options)).unwrap();
    let rings = |feature: &Value| {
        let rings: Vec<Vec<(f64, f64)>> = serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap();
        rings.into_iter().map(|ring| ring.into_iter().map(Point::from).collect()).collect()
    };
    collection["features"].as_array().unwrap().iter().map(rings).collect()
}

fn sides(ring: &[Point]) -> impl Iterator<Item = Line> {
    ring.windows(2).map(|ends| Line::new(ends[0], ends[1]))
}

fn least_distance(ring: &[Point], point: Point) -> f64 {
    sides(ring).map(|side| side.nearest(point, 0.0).distance_sq.sqrt()).fold(f64::INFINITY, f64::min)
}

#[test]
fn a_circle_is_flattened_within_a_tenth_of_the_tolerance_and_not_far_within() {
    // Pixels by which the sample's four cubics leave their circle.
    const MISFIT: f64 = 0.01;
    for tolerance in [0.3, 1.0, 5.0] {
        let ring = &polygons(&sample_with("/tolerance", json!(tolerance)).unwrap(), &Options::default())[1][0];
        let sag = 30.0 - least_distance(ring, Point::new(84.0, 36.0));
        assert!((tolerance / 50.0..=tolerance / 10.0 + MISFIT).contains(&sag), "{sag} at {tolerance}");
        assert!(sides(ring).all(|side| side.eval(0.0).distance(Point::new(84.0, 36.0)) <= 30.0 + MISFIT));
    }
}

#[test]
fn a_chord_does_not_cut_a_hole_that_lies_close_under_the_curve() {
    let centre = Point::new(84.0, 36.0);
    for degrees in 1..45 {
        let tip = centre + kurbo::Vec2::from_angle(f64::from(degrees).to_radians()) * 29.97;
        let corners = [[84.0, 36.0], [84.0, 40.0], [tip.x, tip.y], [84.0, 36.0]];
        let hole = path(&corners.windows(2).map(<[_]>::to_vec).collect::<Vec<_>>());
        let rings = &polygons(&sample_with("/objects/1/holes/0", hole).unwrap(), &Options::default())[1];
        let is_inside = |point: &Point| sides(&rings[0]).all(|side| (side.p1 - side.p0).cross(*point - side.p0) > 0.0);
        assert!(rings[1].iter().all(is_inside), "at {degrees} degrees");
    }
}

#[test]
fn rings_keep_their_winding_on_any_map() {
    let area =
        |ring: &Vec<Point>| sides(ring).map(|side| (side.p0 - ring[0]).cross(side.p1 - ring[0]) / 2.0).sum::<f64>();
    for (world, pixel_area) in [("1 0 0 1 .5 .5", 1.0), ("2 0 0 -2 5e5 4e6", 4.0), ("0 1e-6 1e-6 0 8 47", 1e-12)] {
        let rings = &polygons(&sample(), &Options::default().world(world.parse().unwrap()))[1];
        assert!((area(&rings[0]) / pixel_area / (900.0 * std::f64::consts::PI) - 1.0).abs() < 0.005, "{world}");
        assert!((area(&rings[1]) / pixel_area + 784.0).abs() < 0.01, "{world}");
    }
}

#[test]
fn a_path_converts_to_a_closed_kurbo_path_with_the_same_segments() {
    for path in sample().paths() {
        let converted = kurbo::BezPath::from(path);
        assert_eq!(converted, path.clone().into());
        assert_eq!(converted.elements().last(), Some(&kurbo::PathEl::ClosePath));
        assert_eq!(converted.segments().count(), path.segments().len());
        assert!((kurbo::Shape::area(&converted) - path.area()).abs() < 1e-9);
    }
}
