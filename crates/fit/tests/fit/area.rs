use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use inkcurve_fit as fit;
use inkcurve_fit::{Curve, Method, Options, Solver};

use crate::geometry::*;

/// Shi and Ye's tables 1 to 3: the degree, the eighth of the circle, δ₀ and δ₁ or the free point or both, the sum.
const PUBLISHED: [(usize, f64, &[f64], f64); 6] = [
    (2, 0.0, &[0.9854615, 0.44123673], 2.9844721e-5),
    (2, 1.0, &[0.40593093, 1.0314132], 2.9996694e-3),
    (3, 0.0, &[0.26603915, 0.26204571], 5.2812728e-6),
    (3, 1.0, &[0.26123811, 0.26186793], 4.7619146e-6),
    (4, 0.0, &[0.19563972, 0.19634936, 0.94845416, 0.39358138], 2.8517969e-11),
    (4, 1.0, &[0.19632456, 0.19633981, 0.39288121, 0.94872417], 4.5492285e-8),
];

fn arc(from: f64, sweep: f64, count: usize) -> Vec<Point> {
    evenly(count).map(|t| from + sweep * t).map(|angle| vec![angle.cos(), angle.sin()]).collect()
}

/// The area between a polyline and its chord.
fn area(polyline: &[Point]) -> f64 {
    let from_start = |point: &Point, axis: usize| point[axis] - polyline[0][axis];
    let cross = |pair: &[Point]| {
        from_start(&pair[0], 0) * from_start(&pair[1], 1) - from_start(&pair[0], 1) * from_start(&pair[1], 0)
    };
    polyline.windows(2).map(cross).sum::<f64>() / 2.0
}

fn fit_area(points: &[Point], options: Options) -> Curve {
    let curve = fit::curve(points, Method::Area, &options).unwrap();
    assert_honest(&curve, points, 1e-9);
    curve
}

#[test]
fn both_solvers_reproduce_the_papers_six_rows() {
    for (degree, eighth, values, sum) in PUBLISHED {
        let points = arc(eighth * FRAC_PI_4, FRAC_PI_4, 2 * degree);
        let tangents = points.iter().map(|point| [-point[1], point[0]]).collect();
        let options = Options::default().degree(degree).tangents(tangents).fixed_axes(true);
        for (solver, seed) in [(Solver::LeastSquares, 0), (Solver::Swarm, 0), (Solver::Swarm, 1), (Solver::Swarm, 2)] {
            let curve = fit_area(&points, options.clone().solver(solver).seed(seed));
            let controls = &curve.control_points;
            let handles = [0, degree - 1].map(|side| distance(&controls[side], &controls[side + 1]));
            let found =
                [&handles[..2 * usize::from(degree > 2)], &controls[degree / 2][..2 * usize::from(degree != 3)]];
            assert!(distance(&found.concat(), values) < 2e-8, "{solver} {seed}: {found:?} is not {values:?}");
            assert!((curve.history.last().unwrap() / sum - 1.0).abs() < 1e-7, "{solver}, degree {degree}");
        }
    }
}

#[test]
fn the_swarm_repeats_with_its_seed_and_differs_with_another() {
    let swarm = |seed| fit_area(&arc(0.0, 2.0, 20), Options::default().solver(Solver::Swarm).seed(seed).iterations(30));
    assert_eq!(swarm(5), swarm(5));
    assert_ne!(swarm(5).history, swarm(6).history);
}

#[test]
fn a_quarter_circle_keeps_its_area_at_any_angle_and_degree() {
    for degree in 2..=8 {
        let errors = [0.0, 0.8, 2.0, 4.0].map(|from| {
            let curve = fit_area(&arc(from, FRAC_PI_2, 40), Options::default().degree(degree));
            assert!((area(&curve.sample(4000)) / (FRAC_PI_4 - 0.5) - 1.0).abs() < 1e-4, "degree {degree}");
            curve.max_error
        });
        assert!(largest(errors) < if degree == 2 { 0.02 } else { 3e-4 }, "degree {degree}: {errors:?}");
        assert!(largest(errors.map(|error| error - errors[0])) < 1e-6, "degree {degree}: {errors:?}");
    }
}

#[test]
fn the_area_of_noisy_points_round_a_corner_is_kept_by_both_solvers() {
    let points = jittered(evenly(200).map(|t| vec![t, 0.3 - (t - 0.3).abs()]), 0.002);
    let [least_squares, swarm] = [Solver::LeastSquares, Solver::Swarm].map(|solver| {
        let curve = fit_area(&points, Options::default().solver(solver));
        assert!((area(&curve.sample(4000)) / area(&points) - 1.0).abs() < 2e-4, "{solver}");
        curve.control_points
    });
    assert!(farthest_pair(&least_squares, &swarm) < 1e-3);
}

#[test]
fn given_tangents_are_those_of_the_ends() {
    let points = arc(0.3, 2.0, 9);
    let tangents: Vec<_> = points.iter().map(|point| [-7.0 * point[1], 7.0 * point[0]]).collect();
    let controls = fit_area(&points, Options::default().degree(5).tangents(tangents)).control_points;
    assert!(distance(&direction(&controls[0], &controls[1]), &[-points[0][1], points[0][0]]) < 1e-12);
    assert!(distance(&direction(&controls[4], &controls[5]), &[-points[8][1], points[8][0]]) < 1e-12);
}
