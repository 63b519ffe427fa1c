//! Closed forms and textbook evaluators, which share no code with the library.

use inkcurve_fit::Curve;

pub type Point = Vec<f64>;

pub fn evenly(count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |index| index as f64 / (count - 1) as f64)
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// NaN if any value is.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}

pub fn farthest_pair(a: &[Point], b: &[Point]) -> f64 {
    assert_eq!(a.len(), b.len());
    largest(a.iter().zip(b).map(|(a, b)| distance(a, b)))
}

pub fn direction(from: &[f64], to: &[f64]) -> Point {
    from.iter().zip(to).map(|(a, b)| (b - a) / distance(from, to)).collect()
}

pub fn length(polyline: &[Point]) -> f64 {
    polyline.windows(2).map(|pair| distance(&pair[0], &pair[1])).sum()
}

pub fn random_points(random: &mut fastrand::Rng, count: usize, dimension: usize) -> Vec<Point> {
    (0..count).map(|_| (0..dimension).map(|_| 10.0 * random.f64()).collect()).collect()
}

/// Each coordinate moved by up to `noise`.
pub fn jittered(points: impl Iterator<Item = Point>, noise: f64) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(7);
    points.map(|point| point.iter().map(|value| value + noise * (2.0 * random.f64() - 1.0)).collect()).collect()
}

fn mix(a: &[f64], b: &[f64], share: f64) -> Point {
    a.iter().zip(b).map(|(a, b)| a + share * (b - a)).collect()
}

pub fn de_casteljau(controls: &[Point], t: f64) -> Point {
    match controls {
        [only] => only.clone(),
        _ => de_casteljau(&controls.windows(2).map(|pair| mix(&pair[0], &pair[1], t)).collect::<Vec<_>>(), t),
    }
}

/// De Boor's algorithm, with the checks that SciPy's `BSpline` makes.
pub fn de_boor(knots: &[f64], controls: &[Point], degree: usize, t: f64) -> Point {
    assert!(knots.len() == controls.len() + degree + 1 && knots.is_sorted());
    assert_eq!((knots[degree], knots[controls.len()]), (0.0, 1.0));
    let span = (degree..controls.len()).rfind(|&span| knots[span] <= t).unwrap();
    let mut points = controls[span - degree..=span].to_vec();
    for level in 1..=degree {
        for j in (level..=degree).rev() {
            let (low, high) = (knots[span + j - degree], knots[span + j + 1 - level]);
            points[j] = mix(&points[j - 1], &points[j], (t - low) / (high - low));
        }
    }
    points.swap_remove(degree)
}

/// A point of a rational curve, from `evaluate` of its control points in homogeneous coordinates.
pub fn rational(controls: &[Point], weights: &[f64], evaluate: impl Fn(&[Point]) -> Point) -> Point {
    let lifted = |(control, weight): (&Point, &f64)| control.iter().map(|v| v * weight).chain([*weight]).collect();
    let mut point = evaluate(&controls.iter().zip(weights).map(lifted).collect::<Vec<_>>());
    let denominator = point.pop().unwrap();
    point.iter().map(|value| value / denominator).collect()
}

pub fn point_at(curve: &Curve, t: f64) -> Point {
    let evaluate = |controls: &[Point]| de_boor(&curve.knots, controls, curve.degree, t);
    if curve.weights.is_empty() {
        evaluate(&curve.control_points)
    } else {
        rational(&curve.control_points, &curve.weights, evaluate)
    }
}

/// Asserts that the reported errors are the true ones within `rounding`, and that the history never rises.
#[track_caller]
pub fn assert_honest(curve: &Curve, points: &[Point], rounding: f64) {
    assert_eq!(curve.parameters.len(), points.len());
    let errors: Vec<_> = curve.parameters.iter().zip(points).map(|(&t, p)| distance(&point_at(curve, t), p)).collect();
    let rms = (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt();
    assert!((rms - curve.rms).abs() <= rounding, "{}: the rms is {rms}, not {}", curve.method, curve.rms);
    assert!((largest(errors) - curve.max_error).abs() <= rounding, "{}", curve.method);
    assert!(!curve.history.is_empty() && curve.history.is_sorted_by(|a, b| a >= b), "{:?}", curve.history);
}
