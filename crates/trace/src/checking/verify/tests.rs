use inkcurve_core::drawing::ToKurbo;
use kurbo::{CubicBez, ParamCurve, ParamCurveArclen, ParamCurveNearest, Point, Vec2};

use super::*;
use crate::edges::sampling::tests::edge_through;
use crate::fitting::cost::{Cost, Weights};
use crate::fitting::solver::node::Node;

fn distance(cubic: &CubicBez, point: Point) -> f64 {
    cubic.nearest(point, 1e-9).distance_sq.sqrt()
}

#[test]
fn the_check_agrees_with_brute_force() {
    let (mut random, mut passed) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..200 {
        let mut near = |x: f64, y: f64, reach: f64| Point::new(x, y) + Vec2::from_angle(7.0 * random.f64()) * reach;
        let truth = CubicBez::new(Point::ZERO, near(12.0, 0.0, 6.0), near(28.0, 5.0, 6.0), Point::new(40.0, 0.0));
        let along = (-1..=40)
            .map(|step| truth.eval(truth.inv_arclen((f64::from(step) + 0.5) / 40.0 * truth.arclen(1e-9), 1e-9)));
        let mut edge = edge_through(&along.map(|point| near(point.x, point.y, 0.2)).collect::<Vec<_>>());
        edge.tolerance = 0.8;
        let cubic = CubicBez { p1: near(truth.p1.x, truth.p1.y, 2.0), ..truth };
        let from = Node::starting(&cubic, 1);
        let to = Node { at: cubic.p3, arriving: (cubic.p3 - cubic.p2).normalize(), first: 41, ..from };
        let written = rounding::as_written(&from, &to, &edge);
        let farthest = (1..41).map(|index| distance(&written, edge.samples.point(index))).fold(0.0, f64::max);
        let cost = Cost::new(&edge, &Weights::FITTED);
        let outline = &Outline::new(&edge, &cost, Vec::new());
        match bound::check([bound::Subject { outline, nodes: [&from, &to] }].into_iter())[0] {
            Ok(found) => assert!(farthest <= 0.8 && (f64::from(found) - farthest).abs() < 1e-3),
            Err(_) => assert!(farthest > 0.75, "{farthest}"),
        }
        passed += usize::from(farthest < 0.75);
    }
    assert!((40..160).contains(&passed), "{passed}");
}

#[test]
fn repair_brings_a_wrong_outline_within_the_bound() {
    let flower = |angle: f64| (Vec2::from_angle(angle) * (40.0 + 6.0 * (5.0 * angle).sin())).to_point();
    let points: Vec<Point> = (0..300).map(|step| flower(std::f64::consts::TAU * f64::from(step) / 300.0)).collect();
    for tolerance in [0.05, 0.3, 1.0] {
        let mut edge = edge_through(&points);
        edge.tolerance = tolerance;
        let cost = Cost::new(&edge, &Weights::FITTED);
        let node = |first: usize| {
            Node::starting(
                &CubicBez::new(points[first], points[first + 9], points[first + 60], points[first + 70]),
                first,
            )
        };
        let outline = Outline::new(&edge, &cost, [0, 75, 150, 225].map(node).into());
        let checked = check(vec![outline], Method::Auto).remove(0);
        let path = checked.path(Method::Auto);
        // A second check finds the nodes as they were fitted, and has nothing to mend.
        assert!(
            check(vec![checked.outline(&edge, &cost)], Method::Auto)[0]
                .path(Method::Auto)
                .segments()
                .eq(path.segments())
        );
        let cubics: Vec<CubicBez> = path.segments().map(|segment| segment.to_kurbo().to_cubic()).collect();
        let nearest = |point: Point| cubics.iter().map(|cubic| distance(cubic, point)).fold(f64::MAX, f64::min);
        assert!(points.iter().all(|&point| nearest(point) <= path.max_error() + 1e-4) && path.max_error() <= tolerance);
        assert!(cubics.len() < 60, "{tolerance}: {}", cubics.len());
    }
}
