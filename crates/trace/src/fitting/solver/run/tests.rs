use std::f64::consts::TAU;

use kurbo::{Affine, CubicBez, ParamCurve, ParamCurveArea, ParamCurveNearest, Point, Vec2};

use super::*;

type Fitter = fn(&Run) -> Vec<CubicBez>;
const METHODS: [(&str, Fitter); 3] = [("area", area), ("interpolate", interpolate), ("nurbs", nurbs)];

/// The ends of a curve and the midpoints of the pixel sides along it, as the tracer samples them.
fn stairs(curve: &dyn Fn(f64) -> Point, length: f64) -> Vec<GuidePoint> {
    let at = |sample: Point, t: f64| GuidePoint::new(sample, curve(t), (curve(t + 1e-7) - curve(t - 1e-7)).normalize());
    let (steps, mut reached) = ((length * 8.0) as usize, 0.0_f64);
    let (mut points, mut corner) = (vec![at(curve(0.0), 0.0)], curve(0.0).round());
    for t in (1..=steps).map(|step| step as f64 / steps as f64) {
        let next = curve(t).round();
        for target in [Point::new(next.x, corner.y), next] {
            if target != corner {
                let (sample, velocity) = (corner.midpoint(target), (curve(t + 1e-7) - curve(t - 1e-7)) / 2e-7);
                reached = (t + (sample - curve(t)).dot(velocity) / velocity.hypot2()).clamp(reached, 1.0);
                points.push(at(sample, reached));
                corner = target;
            }
        }
    }
    points.push(at(curve(1.0), 1.0));
    points
}

fn assert_smooth_with_the_given_ends(name: &str, run: &Run, chain: &[CubicBez]) {
    let (mut point, mut tangent, end) = (run.points[0].foot, run.points[0].tangent, run.points[run.points.len() - 1]);
    for cubic in chain {
        assert_eq!(cubic.p0, point, "{name}");
        assert!(((cubic.p1 - cubic.p0).normalize() - tangent).length() < 1e-4, "{name}: a kink at {cubic:?}");
        (point, tangent) = (cubic.p3, (cubic.p3 - cubic.p2).normalize());
    }
    assert_eq!(point, end.foot, "{name}");
    assert!((tangent - end.tangent).length() < 1e-4, "{name}");
}

fn area_change(run: &Run, chain: &[CubicBez]) -> f64 {
    let start = run.points[0].sample;
    let sampled: f64 =
        run.points.windows(2).map(|pair| (pair[0].sample - start).cross(pair[1].sample - start) / 2.0).sum();
    chain.iter().map(|cubic| (Affine::translate(-start.to_vec2()) * *cubic).signed_area()).sum::<f64>() - sampled
}

#[test]
fn chains_are_short_smooth_and_within_the_tolerance_both_ways() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut counts = [0; 3];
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
        let run = Run { points: &samples, tolerance: 0.8 };
        for ((name, method), count) in METHODS.into_iter().zip(&mut counts) {
            let chain = method(&run);
            *count += chain.len();
            assert_smooth_with_the_given_ends(name, &run, &chain);
            for GuidePoint { sample, .. } in &samples {
                let nearest = chain.iter().map(|c| c.nearest(*sample, 1e-6).distance_sq).fold(f64::MAX, f64::min);
                assert!(nearest.sqrt() <= 0.801, "{name}, case {case}: a sample is {} away", nearest.sqrt());
            }
            for point in chain.iter().flat_map(|cubic| (0..16).map(|step| cubic.eval(f64::from(step) / 16.0))) {
                assert!(samples.iter().any(|own| own.sample.distance(point) < 1.0), "{name}, case {case}: strays");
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
    let run = Run { points: &samples, tolerance: 1.0 };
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
        let run = Run { points: &samples, tolerance };
        let change = area_change(&run, &area(&run));
        assert!(change.abs() < 1e-4, "{radius} {tolerance}: {change}");
        for (name, method) in METHODS {
            assert_smooth_with_the_given_ends(name, &run, &method(&run));
        }
    }
}

#[test]
fn senseless_runs_still_give_a_finite_chain_with_the_given_ends() {
    let mut random = fastrand::Rng::with_seed(6);
    for case in 0..600 {
        let mut point = || Point::new(f64::from(random.u8(0..3)), f64::from(random.u8(0..3)));
        let mut places: Vec<_> = (0..2 + case % 12).map(|_| [point(), point()]).collect();
        let (start, end) = (places[0][1], places[places.len() - 1][1]);
        (places[0][0], places[1 + case % 12][0]) = (start, end);
        let mut tangent = || Vec2::from_angle(TAU / 8.0 * f64::from(random.u8(0..8)));
        let points: Vec<_> = places.iter().map(|&[sample, foot]| GuidePoint::new(sample, foot, tangent())).collect();
        let run = Run { points: &points, tolerance: [0.01, 1.0][case % 2] };
        for (name, method) in METHODS {
            let chain = method(&run);
            assert!(chain.iter().all(CubicBez::is_finite), "{name}: {run:?}");
            assert_eq!((chain[0].p0, chain[chain.len() - 1].p3), (start, end), "{name}: {run:?}");
        }
    }
}
