use std::f64::consts::TAU;

use inkcurve_fit as fit;
use inkcurve_fit::{Method, Options, Solver};

use crate::geometry::*;

fn flower(count: usize, noise: f64) -> Vec<Point> {
    let point = |angle: f64| [angle.cos(), angle.sin()].map(|axis| (3.0 + (5.0 * angle).cos()) * axis).to_vec();
    jittered(evenly(count + 1).take(count).map(|t| point(TAU * t)), noise)
}

#[test]
fn a_count_of_control_points_is_kept_and_the_error_never_rises() {
    let points = flower(300, 0.01);
    for (closed, solver) in [(false, Solver::Chord), (true, Solver::Chord), (true, Solver::Search)] {
        let fit_with = |count: usize| {
            let options = Options::default().control_points(count).closed(closed).solver(solver);
            let curve = fit::curve(&points, Method::BSpline, &options).unwrap();
            assert_honest(&curve, &points, 1e-12);
            assert_eq!(curve.control_points.len(), count + if closed { 3 } else { 0 });
            assert!((curve.history.last().unwrap() - curve.rms).abs() < 1e-12);
            curve
        };
        let [few, enough, all] = [4, 40, 300].map(fit_with);
        assert!(few.rms > 0.3 && enough.rms < 0.02 && all.rms < 1e-9, "{} {} {}", few.rms, enough.rms, all.rms);
        assert!(enough.rms < 0.9 * enough.history[0], "moving the parameters gains");
    }
}

#[test]
fn every_tolerance_is_kept_even_below_the_noise() {
    for (noise, closed) in [(0.0, false), (0.0, true), (0.01, false), (0.01, true)] {
        let points = flower(1000, noise);
        for tolerance in [1.0, 0.03, 1e-3, 1e-5, 1e-10] {
            let options = Options::default().tolerance(tolerance).closed(closed);
            let curve = fit::curve(&points, Method::BSpline, &options).unwrap();
            assert_honest(&curve, &points, 1e-12);
            assert!(curve.max_error <= tolerance);
            assert!(tolerance < 0.03 || curve.control_points.len() < 60, "{}", curve.control_points.len());
            assert!(length(&curve.sample(8)) < 1.3 * length(&points), "{noise} {closed} {tolerance}: it swings out");
        }
    }
}

#[test]
fn knots_gather_where_the_points_bend() {
    let points: Vec<_> = evenly(801).map(|t| vec![t, 0.02 * (-((t - 0.5) / 0.02).powi(2)).exp()]).collect();
    let curve = fit::curve(&points, Method::BSpline, &Options::default().tolerance(1e-5)).unwrap();
    let inner = &curve.knots[4..curve.knots.len() - 4];
    assert!(4 * inner.iter().filter(|knot| (0.4..0.6).contains(*knot)).count() > 3 * inner.len(), "{inner:?}");
}

#[test]
fn the_beziers_are_the_spline_and_join_with_two_derivatives() {
    for closed in [false, true] {
        let options = Options::default().tolerance(0.01).closed(closed);
        let curve = fit::curve(&flower(400, 0.0), Method::BSpline, &options).unwrap();
        let (cubics, breaks) = (curve.cubics(0.0), &curve.knots[3..curve.knots.len() - 3]);
        assert_eq!(cubics.len(), breaks.len() - 1);
        for (cubic, span) in cubics.iter().zip(breaks.windows(2)) {
            let miss = |t: f64| distance(&de_casteljau(cubic, t), &point_at(&curve, span[0] + t * (span[1] - span[0])));
            assert!(largest(evenly(7).map(miss)) < 1e-12);
        }
        let derivatives = |index: usize, [end, handle, far]: [usize; 3], sign: f64| -> Point {
            let (c, width) = (&cubics[index], sign * (breaks[index + 1] - breaks[index]));
            let both = |a: usize| {
                [(c[handle][a] - c[end][a]) / width, (c[far][a] - 2.0 * c[handle][a] + c[end][a]) / width.powi(2)]
            };
            [both(0), both(1)].concat()
        };
        for before in 0..cubics.len() - usize::from(!closed) {
            let after = (before + 1) % cubics.len();
            assert_eq!(cubics[before][3], cubics[after][0]);
            assert!(distance(&derivatives(before, [3, 2, 1], -1.0), &derivatives(after, [0, 1, 2], 1.0)) < 1e-7);
        }
    }
}

/// A dense solver would need 20,000² entries and a dense design matrix fifty times as many.
#[test]
fn a_million_points_are_fitted_with_twenty_thousand_control_points() {
    let helix = |angle: f64| [angle.cos(), angle.sin(), 0.01 * angle];
    let points: Vec<_> = evenly(1_000_000).map(|t| helix(4000.0 * t)).collect();
    let options = Options::default().control_points(20_000).iterations(2);
    let curve = fit::curve(&points, Method::BSpline, &options).unwrap();
    assert!(curve.max_error < 1e-4, "{}", curve.max_error);
}

#[test]
fn points_much_closer_together_than_their_noise_give_the_true_curve() {
    let points = jittered(evenly(20_000).map(|t| vec![(5.0 * t).cos(), (5.0 * t).sin()]), 0.01);
    let curve = fit::curve(&points, Method::BSpline, &Options::default().control_points(12)).unwrap();
    assert!(largest(curve.sample(20).iter().map(|point| point[0].hypot(point[1]) - 1.0)) < 0.003);
}
