//! What every method must cope with.

use inkcurve_fit as fit;
use inkcurve_fit::{Curve, Error, Method, Options, Solver};

use crate::geometry::*;

fn fit_default(points: &[Point], method: Method) -> Curve {
    fit::curve(points, method, &Options::default()).unwrap()
}

/// On a lattice of 2⁻²⁰, so that adding 1e9 is exact.
fn bow() -> Vec<Point> {
    evenly(25).map(|t| [8.0 * t, (2.5 * t).sin()].map(|value| (value * 1048576.0).round() / 1048576.0).into()).collect()
}

#[test]
fn far_huge_and_tiny_points_give_the_same_curve() {
    for &method in Method::ALL {
        let near = fit_default(&bow(), method);
        for (shift, scale) in [(1e9, 1.0), (0.0, 2.0_f64.powi(300)), (0.0, 2.0_f64.powi(-300))] {
            let points: Vec<Point> =
                bow().iter().map(|point| point.iter().map(|v| shift + scale * v).collect()).collect();
            let far = fit_default(&points, method);
            let back: Vec<Point> =
                far.control_points.iter().map(|c| c.iter().map(|v| (v - shift) / scale).collect()).collect();
            assert!(farthest_pair(&back, &near.control_points) < 3e-7, "{method}");
            assert!((far.max_error / scale - near.max_error).abs() < 3e-7, "{method}");
        }
    }
}

#[test]
fn collinear_points_give_their_segment() {
    for &method in Method::ALL {
        for slope in [0.0, 0.75] {
            let points: Vec<_> = evenly(12).map(|t| vec![4.0 * t * t, 4.0 * slope * t * t]).collect();
            let curve = fit_default(&points, method);
            let polyline = curve.sample(50);
            assert!(curve.max_error < 1e-9 && largest(polyline.iter().map(|p| p[1] - slope * p[0])) < 1e-9, "{method}");
            assert!((length(&polyline) - length(&points)).abs() < 1e-6, "{method} overshoots");
        }
    }
}

#[test]
fn repeated_points_change_little() {
    let repeated: Vec<_> = bow().into_iter().enumerate().flat_map(|(i, point)| vec![point; 1 + (i + 2) % 3]).collect();
    for &method in Method::ALL {
        let (once, curve) = (fit_default(&bow(), method), fit_default(&repeated, method));
        assert_honest(&curve, &repeated, 1e-10);
        assert!(curve.max_error < 2.0 * once.max_error + 1e-6, "{method}");
    }
}

#[test]
fn senseless_points_give_an_honest_curve_or_an_error() {
    let mut random = fastrand::Rng::with_seed(10);
    let mut fitted = 0;
    for case in 0..1500 {
        let (count, method) = (random.usize(0..12), Method::ALL[case % 5]);
        let scale = [1.0, 1.0, 1e-17, 1e-200];
        let mut point = || (0..2).map(|_| f64::from(random.u8(0..3)) * scale[random.usize(..1 + case % 4)]).collect();
        let points: Vec<Point> = (0..count).map(|_| point()).collect();
        let mut options = Options::default().iterations(20);
        options.iterations.take_if(|_| method == Method::Interpolate);
        options.closed = random.bool() && matches!(method, Method::BSpline | Method::Interpolate);
        options.tolerance = (random.u8(..4) == 0).then_some(0.01);
        if let Ok(curve) = fit::curve(&points, method, &options) {
            let size = curve.control_points.concat().into_iter().fold(1.0, |size, value| value.abs().max(size));
            assert_honest(&curve, &points, 1e-9 * size);
            assert!(!curve.to_json().contains("null") && !curve.to_svg(&points).contains("NaN"), "{method} {points:?}");
            fitted += 1;
        }
        let heights: Vec<_> = points.iter().map(|point| [point[0], point[1], point[0] * point[1]]).collect();
        if let Some(Ok(surface)) = (case % 7 == 0).then(|| fit::surface(&heights, &Options::default())) {
            assert!(!surface.to_json().contains("null") && !surface.to_svg(&heights).contains("NaN"), "{heights:?}");
        }
    }
    assert!(fitted > 900, "{fitted}");
}

#[test]
fn bad_points_are_refused_with_their_cause() {
    for &method in Method::ALL {
        let refusal = |points: &[Point]| fit::curve(points, method, &Options::default()).unwrap_err();
        let with_seventh = |point: Point| [&bow()[..6], &[point], &bow()[7..]].concat();
        assert!(matches!(refusal(&[]), Error::TooFewPoints { found: 0, .. }));
        assert_eq!(refusal(&vec![vec![1.0, 2.0]; 9]), Error::Coincident);
        assert_eq!(refusal(&with_seventh(vec![1.0, f64::NAN])), Error::NotFinite { index: 6 });
        assert_eq!(refusal(&with_seventh(vec![1.0])), Error::Ragged { index: 6, found: 1, expected: 2 });
        assert!(matches!(refusal(&evenly(9).map(|t| vec![t]).collect::<Vec<_>>()), Error::Dimension { found: 1, .. }));
    }
}

#[test]
fn options_that_do_not_suit_the_method_are_refused() {
    let default = Options::default;
    for (method, options, message) in [
        (Method::Bezier, default().closed(true), "closed does not apply to bezier"),
        (Method::Bezier, default().solver(Solver::Swarm), "solver must be newton or bisection for bezier"),
        (Method::Area, default().degree(1), "degree must be from 2 to 40 for area, not 1"),
        (Method::Nurbs, default().degree(usize::MAX).control_points(4), "degree must be from 1 to 40"),
        (Method::Nurbs, default().control_points(0), "control_points must be from 2 to 41"),
        (Method::BSpline, default().control_points(3), "control_points must be at least 4 for bspline, not 3"),
        (Method::BSpline, default().tolerance(f64::NAN), "tolerance must be a number above 0"),
        (Method::BSpline, default().tolerance(1.0).control_points(9), "tolerance chooses the number"),
    ] {
        let refusal = fit::curve(&bow(), method, &options).unwrap_err().to_string();
        assert!(refusal.starts_with(message), "{refusal}");
    }
}
