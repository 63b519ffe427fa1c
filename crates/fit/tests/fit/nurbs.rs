use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use inkcurve_fit as fit;
use inkcurve_fit::{Error, Method, Options};

use crate::geometry::*;

#[test]
fn with_eight_nodes_it_beats_lagrange() {
    let functions: [fn(f64) -> f64; 4] = [
        |x| (TAU * x).sin(),
        |x| (2.6 * x - 1.3).tan(),
        |x| 1.0 / (1.0 + 25.0 * (2.0 * x - 1.0).powi(2)),
        |x| x / (x + 0.1),
    ];
    for (case, function) in functions.into_iter().enumerate() {
        let points: Vec<_> = evenly(57).map(|x| vec![x, function(x)]).collect();
        let lagrange = |x: f64| -> f64 {
            let cardinal =
                |at: f64| evenly(8).filter(|&other| other != at).map(|o| (x - o) / (at - o)).product::<f64>();
            evenly(8).map(|at| function(at) * cardinal(at)).sum()
        };
        let to_beat = largest(evenly(500).map(|x| lagrange(x) - function(x))) / 3.0;
        for options in [Options::default(), Options::default().parameters(evenly(57).collect())] {
            let curve = fit::curve(&points, Method::Nurbs, &options).unwrap();
            assert_honest(&curve, &points, 1e-10);
            assert!(curve.nodes.len() == 8 && curve.weights[0] == 1.0 && curve.weights.iter().all(|&w| w > 0.0));
            assert!(largest(curve.sample(500).iter().map(|p| p[1] - function(p[0]))) < to_beat, "case {case}");
        }
    }
}

#[test]
fn a_rational_curve_of_its_own_degree_is_recovered_to_rounding_error() {
    let mut random = fastrand::Rng::with_seed(5);
    for case in 0..24 {
        let (degree, dimension) = (2 + case % 6, 2 + case % 4);
        let controls = random_points(&mut random, degree + 1, dimension);
        let weights: Vec<_> = (0..=degree).map(|k| if k == 0 { 1.0 } else { 0.3 + 3.0 * random.f64() }).collect();
        let exact = |t: f64| rational(&controls, &weights, |lifted| de_casteljau(lifted, t));
        let points: Vec<_> = evenly(41).map(exact).collect();
        let curve = fit::curve(&points, Method::Nurbs, &Options::default().degree(degree)).unwrap();
        assert!(largest(evenly(100).map(|t| distance(&curve.evaluate(t), &exact(t)))) < 1e-11, "case {case}");
        assert!(distance(&curve.weights, &weights) < 1e-5, "case {case}");
    }
}

#[test]
fn a_quarter_circle_at_given_times_gets_its_known_weight_and_converts_within_any_tolerance() {
    let (controls, weights) = ([[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(Vec::from), [1.0, FRAC_1_SQRT_2, 1.0]);
    let at: Vec<_> = evenly(12).map(|t| t * t).collect();
    let points: Vec<_> = at.iter().map(|&t| rational(&controls, &weights, |lifted| de_casteljau(lifted, t))).collect();
    let mut times: Vec<_> = at.iter().map(|t| 100.0 + 60.0 * t).collect();
    let curve = fit::curve(&points, Method::Nurbs, &Options::default().degree(2).parameters(times.clone())).unwrap();
    assert!(distance(&curve.weights, &weights) < 1e-12);
    for tolerance in [1e-2, 1e-5, 1e-9] {
        let cubics = curve.cubics(tolerance);
        let on_cubics = cubics.iter().flat_map(|cubic| evenly(50).map(|t| de_casteljau(cubic, t)));
        assert!(largest(on_cubics.map(|point| point[0].hypot(point[1]) - 1.0)) <= tolerance && cubics.len() < 200);
    }
    times.swap(4, 5);
    let refused = fit::curve(&points, Method::Nurbs, &Options::default().parameters(times));
    assert_eq!(refused, Err(Error::ParameterOrder { index: 5 }));
}

#[test]
fn the_nodes_of_noisy_points_are_passed_and_the_weights_lower_the_error() {
    let points = jittered(evenly(80).map(|t| vec![(7.0 * t).cos(), (7.0 * t).sin(), t, t * t]), 0.003);
    let curve = fit::curve(&points, Method::Nurbs, &Options::default().degree(5)).unwrap();
    assert!(largest(curve.nodes.iter().map(|&i| distance(&point_at(&curve, curve.parameters[i]), &points[i]))) < 1e-10);
    assert!((curve.history.last().unwrap() - curve.rms).abs() < 1e-10 && curve.rms < 0.02, "{}", curve.rms);
}
