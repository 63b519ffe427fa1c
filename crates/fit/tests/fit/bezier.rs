use inkcurve_fit as fit;
use inkcurve_fit::{Error, Method, Options, Solver};

use crate::geometry::*;

fn arch() -> Vec<Point> {
    vec![vec![0.0, 0.0], vec![1.0, 3.0], vec![4.0, 2.5], vec![5.0, -1.0]]
}

fn uneven(controls: &[Point], count: usize) -> Vec<Point> {
    evenly(count).map(|t| de_casteljau(controls, t.powf(1.7))).collect()
}

#[test]
fn both_solvers_recover_a_cubic_from_uneven_points_and_the_default_is_faster() {
    let points = uneven(&arch(), 20);
    let fast = fit::curve(&points, Method::Bezier, &Options::default()).unwrap();
    let paper = fit::curve(&points, Method::Bezier, &Options::default().solver(Solver::Bisection)).unwrap();
    assert!(farthest_pair(&fast.control_points, &arch()) < 1e-11);
    assert!(farthest_pair(&paper.control_points, &arch()) < 1e-5);
    assert!(100 * fast.history.len() < paper.history.len());
}

#[test]
fn random_cubics_with_loops_and_cusps_are_recovered_in_any_dimension() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..60 {
        let controls = random_points(&mut random, 4, 2 + case % 3);
        let mut at: Vec<_> = (0..30).map(|_| random.f64()).chain([0.0, 1.0]).collect();
        at.sort_by(f64::total_cmp);
        let points: Vec<_> = at.iter().map(|&t| de_casteljau(&controls, t)).collect();
        let curve = fit::curve(&points, Method::Bezier, &Options::default()).unwrap();
        assert!(farthest_pair(&curve.control_points, &controls) < 1e-7, "case {case}: {}", curve.rms);
    }
}

#[test]
fn a_cubic_is_recovered_from_many_points() {
    let curve = fit::curve(&uneven(&arch(), 20_000), Method::Bezier, &Options::default()).unwrap();
    assert!(farthest_pair(&curve.control_points, &arch()) < 1e-9);
}

#[test]
fn the_residual_never_rises_and_the_order_is_kept_at_any_degree() {
    let points = jittered(evenly(60).map(|t| vec![6.0 * t, (6.0 * t).sin()]), 0.1);
    for degree in [1, 2, 3, 5, 9, 30, 59] {
        for solver in [Solver::Newton, Solver::Bisection] {
            let options = Options::default().degree(degree).solver(solver).iterations(40);
            let curve = fit::curve(&points, Method::Bezier, &options).unwrap();
            assert_honest(&curve, &points, 1e-7);
            assert!(curve.parameters.is_sorted() && curve.history.len() <= 40);
            assert!((curve.history.last().unwrap() - curve.rms).abs() < 1e-7);
            assert_eq!([&curve.control_points[0], &curve.control_points[degree]], [&points[0], &points[59]]);
        }
    }
}

#[test]
fn a_tolerance_chooses_the_lowest_degree() {
    let quintic = [[0.0, 0.0], [1.0, 4.0], [2.0, -4.0], [3.0, 5.0], [4.0, -3.0], [5.0, 1.0]].map(Vec::from);
    let curve = fit::curve(&uneven(&quintic, 50), Method::Bezier, &Options::default().tolerance(1e-8)).unwrap();
    assert!(farthest_pair(&curve.control_points, &quintic) < 1e-6);
    let noise = random_points(&mut fastrand::Rng::with_seed(2), 60, 2);
    let refused = fit::curve(&noise, Method::Bezier, &Options::default().tolerance(1e-3));
    assert!(matches!(refused, Err(Error::Unreachable { reached, .. }) if reached > 1.0));
}

#[test]
fn noise_grows_no_loops_between_the_points() {
    let points = jittered(evenly(60).map(|t| vec![4.0 * t, 3.0 * t]), 0.04);
    for (method, degree) in [(Method::Bezier, 3), (Method::Bezier, 7), (Method::Bezier, 50), (Method::Area, 3)] {
        let curve = fit::curve(&points, method, &Options::default().degree(degree)).unwrap();
        let share = length(&curve.sample(2000)) / 5.0;
        assert!(share < if degree < 50 { 1.05 } else { 1.25 }, "{method} {degree}: {share}");
    }
}
