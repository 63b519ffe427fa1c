use std::f64::consts::{FRAC_PI_2, PI};

use super::*;
use crate::edges::sampling::tests::edge_through;
use crate::fitting::cost::Loss;
use crate::fitting::solver::kernel::Problem;
use crate::fitting::solver::node::Node;

fn circle(x: f64, y: f64, radius: f64) -> Primitive {
    Primitive::Circle { centre: Point::new(x, y), radius }
}

fn line(x: f64, y: f64, angle: f64) -> Primitive {
    Primitive::Line { through: Point::new(x, y), direction: Vec2::from_angle(angle) }
}

#[test]
fn moments_gathered_in_parts_give_the_circle_and_the_line_through_the_points() {
    let mut random = fastrand::Rng::with_seed(1);
    for (radius, sweep) in [(5.0, 1.5), (40.0, 6.0), (900.0, 0.2)] {
        let centre = Point::new(3000.0, -2000.0);
        let mut at = |step: u32| {
            centre + Vec2::from_angle(1.0 + sweep * f64::from(step) / 200.0) * (radius + 0.2 * (random.f64() - 0.5))
        };
        let points: Vec<Point> = (0..200).map(&mut at).collect();
        let mut all = Moments::about(points[199]);
        for part in points.chunks(30) {
            let mut own = Moments::about(part[0]);
            part.iter().for_each(|&point| own.add_point(point, 0.5));
            all += own;
        }
        let fits = all.fits(points[199] - points[0], true).map(Option::unwrap);
        for (curve, residual) in fits {
            let direct: f64 = points.iter().map(|&point| 0.5 * curve.beside(point).0.powi(2)).sum();
            assert!((residual / direct - 1.0).abs() < 0.02, "{curve:?}: {residual} is not {direct}");
        }
        // Uniform noise of 0.2 has a variance of 1 / 300.
        assert!((fits[1].1 * 3.0 - 1.0).abs() < 0.25 && fits[1].0.beside(centre).0 > 0.97 * radius, "{fits:?}");
    }
}

#[test]
fn the_slopes_of_a_gap_are_its_derivatives_and_tangent_curves_touch() {
    let pairs = [
        (line(0.0, 0.0, 0.0), circle(7.0, 5.0, 5.0), Point::new(7.0, 0.0)),
        (circle(7.0, -5.0, -5.0), line(0.0, 0.0, 0.0), Point::new(7.0, 0.0)),
        (circle(0.0, 9.0, 9.0), circle(0.0, 4.0, 4.0), Point::ZERO),
        (circle(0.0, 3.0, 3.0), circle(0.0, -4.0, -4.0), Point::ZERO),
    ];
    for (one, other, touching) in pairs {
        let (gap, slopes, at) = one.gap(other).unwrap();
        assert!(gap.abs() < 1e-12 && at.distance(touching) < 1e-12 && one.tangent(at).dot(other.tangent(at)) > 0.999);
        #[expect(clippy::needless_range_loop, reason = "the index is a term of the formula")]
        for unknown in 0..3 {
            let step = [0, 1, 2].map(|place| 1e-6 * f64::from(place == unknown));
            let moved = [one.moved(step).gap(other), one.gap(other.moved(step))];
            assert!((0..2).all(|which| (moved[which].unwrap().0 / 1e-6 - slopes[which][unknown]).abs() < 1e-4));
        }
    }
}

#[test]
fn a_figure_slides_its_tangent_points_and_finds_its_corners() {
    // An arch: up a line, over half a circle, down a line, and back along the foot.
    let place = |way: f64| match way {
        ..50.0 => Point::new(-20.0, 50.0 - way),
        _ if way < 50.0 + 20.0 * PI => (Vec2::from_angle(PI + (way - 50.0) / 20.0) * 20.0).to_point(),
        _ if way < 100.0 + 20.0 * PI => Point::new(20.0, way - 50.0 - 20.0 * PI),
        _ => Point::new(120.0 + 20.0 * PI - way, 50.0),
    };
    let edge = edge_through(&Vec::from_iter((0..203).map(|step| place(f64::from(step) + 0.4))));
    let problem = Problem { samples: &edge.samples, loss: &Loss::default() };
    let curves = [line(-20.3, 25.0, -1.55), circle(0.4, 0.5, 20.6), line(20.2, 25.0, 1.6), line(0.0, 50.3, 3.12)];
    let element = |((first, corner), curve)| {
        Element::new(Node { at: edge.samples.point(first), first, corner, ..Node::default() }, curve)
    };
    let mut figure = Figure {
        elements: [(0, true), (44, false), (118, false), (163, true)].into_iter().zip(curves).map(element).collect(),
        end: None,
    };

    let fitted = figure.clone().fitted(&problem, f64::INFINITY).unwrap();
    for (element, expected) in fitted.elements.iter().zip([(-20.0, 50.0), (-20.0, 0.0), (20.0, 0.0), (20.0, 50.0)]) {
        assert!(element.node.at.distance(expected.into()) < 1e-3, "{element:?}");
    }
    assert!(figure.clone().fitted(&problem, 1.0).is_none());

    figure.elements[1].fixed.radius = Some(20.25);
    figure.elements[2].fixed.direction = Some(Vec2::from_angle(FRAC_PI_2));
    let [_, arc, down, _] = figure.fitted(&problem, f64::INFINITY).unwrap().elements[..] else { panic!() };
    assert!(
        matches!(arc.curve, Primitive::Circle { radius: 20.25, .. })
            && down.node.leaving == Vec2::from_angle(FRAC_PI_2)
    );
    assert!(arc.curve.gap(down.curve).unwrap().0.abs() < 1e-6);
}
