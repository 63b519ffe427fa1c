use std::f64::consts::TAU;

use inkcurve_fit as fit;
use inkcurve_fit::{Curve, Method, Options};

use crate::geometry::*;

/// Asserts that the curve passes through every point, with one direction at each joint.
#[track_caller]
fn smooth_through(points: &[Point], closed: bool) -> Curve {
    let curve = fit::curve(points, Method::Interpolate, &Options::default().closed(closed)).unwrap();
    assert_honest(&curve, points, 1e-12);
    assert!(curve.max_error < 1e-11, "{points:?}");
    let cubics = curve.cubics(0.0);
    for (before, after) in cubics.iter().zip(cubics.iter().cycle().skip(1)).take(cubics.len() - usize::from(!closed)) {
        assert_eq!(before[3], after[0]);
        assert!(distance(&direction(&before[2], &before[3]), &direction(&after[0], &after[1])) < 1e-9, "{points:?}");
    }
    curve
}

#[test]
fn any_count_of_points_in_any_dimension_is_passed_smoothly() {
    let mut random = fastrand::Rng::with_seed(3);
    for case in 0..300 {
        let points = random_points(&mut random, 2 + case % 11, 2 + case % 3);
        let curve = smooth_through(&points, case % 2 == 0);
        assert!(curve.closed || length(&curve.sample(16)) < 1.5 * length(&points), "{points:?}");
    }
}

#[test]
fn parallel_tangents_and_reversals_are_passed_smoothly() {
    let zigzag: Vec<_> = (0..9).map(|i| vec![f64::from(i), f64::from(i % 2)]).collect();
    let stairs: Vec<_> = (0..8).map(|i| vec![f64::from((i + 1) / 2), f64::from(i / 2)]).collect();
    let line: Vec<_> = [0.0, 1.0, 1.1, 5.0, 9.0].map(|x| vec![x, 2.0 * x]).into();
    let there_and_back = [[0.0, 0.0], [1.0, 1.0], [3.0, 1.0], [1.0, 1.0], [0.0, 0.0]].map(Vec::from).into();
    for points in [zigzag, stairs, line, there_and_back] {
        smooth_through(&points, false);
        smooth_through(&points, true);
    }
}

#[test]
fn three_points_give_one_cubic_through_the_middle_with_the_papers_tangents() {
    let points: Vec<_> = evenly(9).take(8).map(|t| vec![3.0 * (TAU * t).cos(), 2.0 * (TAU * t).sin()]).collect();
    let cubics = smooth_through(&points, true).cubics(0.0);
    assert_eq!(cubics.len(), 4);
    for (index, cubic) in cubics.iter().enumerate() {
        assert!(distance(&de_casteljau(cubic, 0.5), &points[2 * index + 1]) < 1e-12);
        let chord = direction(&points[(2 * index + 7) % 8], &points[2 * index + 1]);
        assert!(distance(&direction(&cubic[0], &cubic[1]), &chord) < 1e-12);
    }
    let repeated = [&points[..], &points[..1]].concat();
    assert_eq!(smooth_through(&repeated, true).cubics(0.0), cubics);
}

#[test]
fn forward_differences_agree_with_direct_evaluation() {
    let curve = smooth_through(&random_points(&mut fastrand::Rng::with_seed(4), 9, 3), false);
    for steps in [1, 7, 1000] {
        let mut direct = vec![curve.control_points[0].clone()];
        for cubic in curve.cubics(0.0) {
            direct.extend(evenly(steps + 1).skip(1).map(|t| de_casteljau(&cubic, t)));
        }
        assert!(farthest_pair(&curve.sample(steps), &direct) < 1e-11);
    }
}
