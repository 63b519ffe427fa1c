use std::f64::consts::TAU;

use kurbo::{Affine, CubicBez, ParamCurve, ParamCurveArea, ParamCurveNearest, Point, Vec2};

use super::*;

type Fitter = fn(&Run) -> Vec<CubicBez>;
const METHODS: [(&str, Fitter); 4] =
    [("bspline", |run| bspline(run, &[])), ("area", area), ("interpolate", interpolate), ("nurbs", nurbs)];

/// The midpoints of the pixel sides along a curve, as the tracer samples them.
fn stairs(curve: &dyn Fn(f64) -> Point, length: f64) -> Vec<Point> {
    let steps = (length * 8.0) as usize;
    let (mut samples, mut corner) = (Vec::new(), curve(0.0).round());
    for step in 1..=steps {
        let next = curve(step as f64 / steps as f64).round();
        for target in [Point::new(next.x, corner.y), next] {
            if target != corner {
                samples.push(corner.midpoint(target));
                corner = target;
            }
        }
    }
    samples
}

fn run_along<'a>(curve: &dyn Fn(f64) -> Point, samples: &'a [Point], tolerance: f64) -> Run<'a> {
    let tangent = |t: f64| (curve(t + 1e-7) - curve(t - 1e-7)).normalize();
    let (start_tangent, end_tangent) = (tangent(0.0), tangent(1.0));
    Run { samples, start: curve(0.0), end: curve(1.0), start_tangent, end_tangent, tolerance }
}

fn assert_smooth_with_the_given_ends(name: &str, run: &Run, chain: &[CubicBez]) {
    let (mut point, mut tangent) = (run.start, run.start_tangent);
    for cubic in chain {
        assert_eq!(cubic.p0, point, "{name}");
        assert!(((cubic.p1 - cubic.p0).normalize() - tangent).length() < 1e-4, "{name}: a kink at {cubic:?}");
        (point, tangent) = (cubic.p3, (cubic.p3 - cubic.p2).normalize());
    }
    assert_eq!(point, run.end, "{name}");
    assert!((tangent - run.end_tangent).length() < 1e-4, "{name}");
}

fn area_change(run: &Run, chain: &[CubicBez]) -> f64 {
    let corners: Vec<_> = run.polyline().map(|point| point - run.start).collect();
    let sampled: f64 = corners.windows(2).map(|pair| pair[0].cross(pair[1]) / 2.0).sum();
    chain.iter().map(|cubic| (Affine::translate(-run.start.to_vec2()) * *cubic).signed_area()).sum::<f64>() - sampled
}

#[test]
fn chains_are_short_smooth_and_within_the_tolerance_both_ways() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut counts = [0; 4];
    for case in 0..120 {
        let (size, turn) = (4.0 + 150.0 * random.f64().powi(2), Affine::rotate(TAU * random.f64()));
        let (sweep, waves) = (if case % 8 == 0 { TAU } else { TAU * random.f64() }, 1.0 + 2.0 * random.f64());
        let curve = |t: f64| {
            let shape = match case % 4 {
                0 => size * Vec2::from_angle(sweep * t),
                1 => Vec2::new(size * (sweep * t).cos(), 0.5 * size * (sweep * t).sin()),
                2 => Vec2::new(4.0 * size * t, 0.3 * size * (waves * TAU * t).sin()),
                _ => Vec2::new(4.0 * size * t, 0.0),
            };
            turn * shape.to_point() + Vec2::new(3000.3, 2000.6)
        };
        let samples = stairs(&curve, 8.0 * size);
        let run = run_along(&curve, &samples, 0.8);
        for ((name, method), count) in METHODS.into_iter().zip(&mut counts) {
            let chain = method(&run);
            *count += chain.len();
            assert_smooth_with_the_given_ends(name, &run, &chain);
            for sample in &samples {
                let nearest = chain.iter().map(|c| c.nearest(*sample, 1e-6).distance_sq).fold(f64::MAX, f64::min);
                assert!(nearest.sqrt() <= 0.801, "{name}, case {case}: a sample is {} away", nearest.sqrt());
            }
            for point in chain.iter().flat_map(|cubic| (0..16).map(|step| cubic.eval(f64::from(step) / 16.0))) {
                assert!(run.polyline().any(|sample| sample.distance(point) < 1.0), "{name}, case {case}: strays");
            }
            if name == "area" {
                assert!(area_change(&run, &chain).abs() < 1e-5, "case {case}: {}", area_change(&run, &chain));
            }
        }
    }
    assert!(counts.iter().all(|&count| count < 120 * 5), "{counts:?}");
}

#[test]
fn a_run_of_a_hundred_thousand_samples_is_fitted() {
    let spiral = |t: f64| ((200.0 + 800.0 * t) * Vec2::from_angle(140.0 * t)).to_point();
    let samples = stairs(&spiral, 140_000.0);
    let run = run_along(&spiral, &samples, 1.0);
    for (name, method) in METHODS {
        let chain = method(&run);
        assert_smooth_with_the_given_ends(name, &run, &chain);
        assert!(samples.len() > 100_000 && chain.len() < 220, "{name}: {}", chain.len());
    }
}

#[test]
fn a_loop_keeps_its_area_and_its_smoothness_at_any_tolerance() {
    for (radius, tolerance) in [3.0, 13.0, 90.0].into_iter().flat_map(|r| [0.008, 0.15, 0.4, 3.0].map(|t| (r, t))) {
        let blob =
            |t: f64| Point::new(0.3, 0.1) + radius * (1.0 + 0.2 * (3.0 * TAU * t).cos()) * Vec2::from_angle(TAU * t);
        let samples = stairs(&blob, 10.0 * radius);
        let run = run_along(&blob, &samples, tolerance);
        let change = area_change(&run, &area(&run));
        assert!(change.abs() < 1e-4, "{radius} {tolerance}: {change}");
        for (name, method) in METHODS {
            assert_smooth_with_the_given_ends(name, &run, &method(&run));
        }
    }
}

#[test]
fn the_callers_breaks_become_knots_and_useless_ones_are_ignored() {
    let line = |t: f64| Point::new(90.0 * t, 0.0);
    let samples = stairs(&line, 90.0);
    let chain = bspline(&run_along(&line, &samples, 1.0), &[0, 29, 29, 5, 59, 89, 90, usize::MAX]);
    let joints: Vec<_> = chain.iter().map(|cubic| (2.0 * cubic.p3.x).round() / 2.0).collect();
    assert_eq!(joints, [29.5, 59.5, 90.0]);
}

#[test]
fn senseless_runs_still_give_a_finite_chain_with_the_given_ends() {
    let mut random = fastrand::Rng::with_seed(6);
    for case in 0..600 {
        let mut point = || Point::new(f64::from(random.u8(0..3)), f64::from(random.u8(0..3)));
        let (start, end) = (point(), point());
        let samples: Vec<_> = (0..case % 12).map(|_| point()).collect();
        let [start_tangent, end_tangent] = [(); 2].map(|()| Vec2::from_angle(TAU / 8.0 * f64::from(random.u8(0..8))));
        let run = Run { samples: &samples, start, end, start_tangent, end_tangent, tolerance: [0.01, 1.0][case % 2] };
        for (name, method) in METHODS {
            let chain = method(&run);
            assert!(chain.iter().all(CubicBez::is_finite), "{name}: {run:?}");
            assert_eq!((chain[0].p0, chain[chain.len() - 1].p3), (start, end), "{name}: {run:?}");
        }
    }
}
