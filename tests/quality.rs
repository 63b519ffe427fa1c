//! The quality benchmark's renderer, scores and minimiser, against closed forms.

#[path = "../benches/quality/fill.rs"]
mod fill;
#[path = "../benches/quality/render.rs"]
mod render;
#[allow(dead_code)]
#[path = "../benches/quality/score.rs"]
mod score;
#[path = "../benches/quality/search.rs"]
mod search;

use std::f64::consts::PI;

use kurbo::{BezPath, Circle, Rect, Shape};
use score::{Score, Truth};

fn circle(x: f64, radius: f64) -> BezPath {
    Circle::new((x, 40.3), radius).to_path(1e-4)
}

fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> BezPath {
    Rect::new(x0, y0, x1, y1).to_path(0.0)
}

fn nonzero(paths: &[BezPath]) -> Truth {
    Truth::merged(paths, |winding| winding != 0)
}

fn compare(paths: &[BezPath], truth: &Truth) -> Score {
    score::compare(paths.iter().map(BezPath::segments), truth)
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64) {
    assert!((value / expected - 1.0).abs() < share, "{value} is not {expected}");
}

#[test]
fn coverage_sums_to_the_area() {
    let area = |truth: Truth| render::coverage(truth.lines(), 80).iter().sum::<f64>();
    let ring = Truth::from_paths(&[circle(40.0, 30.0), circle(42.0, 10.0)], |winding| winding % 2 != 0);
    assert_near(area(ring), 800.0 * PI, 1e-3);
    let flush = [rectangle(2.25, 3.5, 12.25, 13.5), rectangle(7.25, 3.5, 27.25, 8.5)];
    assert_near(area(nonzero(&flush)), 175.0, 1e-9);
}

#[test]
fn filling_takes_the_pixels_whose_centres_are_inside() {
    // The outer path leaves the page on the right and at the top.
    let inside = fill::centres_inside(&[rectangle(9.6, -3.0, 90.0, 70.4), circle(40.0, 20.0)], [80, 75]);
    for (index, inside) in inside.into_iter().enumerate() {
        let (x, y) = ((index % 80) as f64 + 0.5, (index / 80) as f64 + 0.5);
        assert_eq!(inside, x > 9.6 && y < 70.4 && (x - 40.0).hypot(y - 40.3) > 20.0, "at {x}, {y}");
    }
}

#[test]
fn an_offset_circle_scores_its_closed_form() {
    let (offset, radius) = (0.5, 30.0);
    let score = compare(&[circle(40.0 + offset, radius)], &nonzero(&[circle(40.0, radius)]));
    assert_near(score.error, 2.0 / PI * offset, 0.02);
    assert_near(score.worst, offset, 0.02);
    assert_near(score.angle, (2.0 / PI * offset / radius).to_degrees(), 0.03);
    assert_eq!((score.corners, score.kinks, score.wrong_topology), (0, 0, false));
}

#[test]
fn crossings_are_corners_once_merged() {
    let bars = [rectangle(10.0, 20.0, 40.0, 30.0), rectangle(20.0, 10.0, 30.0, 40.0)];
    let score = compare(&bars[..1], &nonzero(&bars));
    assert_eq!((score.designed, score.corners, score.corners_found, score.kinks), (12, 12, 4, 0));
    assert_near(score.worst, 10.0, 1e-9);
    assert_eq!(compare(&bars[..1], &Truth::from_paths(&bars, |winding| winding != 0)).corners, 8);
}

#[test]
fn false_corners_and_lost_parts_are_counted() {
    let truth = nonzero(&[circle(40.0, 20.0)]);
    assert_eq!(compare(&[rectangle(22.0, 22.0, 58.0, 58.0)], &truth).kinks, 4);
    let blank = compare(&[], &truth);
    assert!(blank.wrong_topology);
    assert_near(blank.error, 10.0, 0.01);
}

#[test]
fn the_minimiser_finds_the_bottom_of_a_narrow_valley() {
    let valley = |x: &[f64]| 1000.0 * (x[0] - x[1]).powi(2) + (x[0] + x[1] - 2.0).powi(2) + 30.0 * (x[2] + 3.0).powi(2);
    for (found, expected) in search::minimise(&[0.0; 3], 0.15, 1000, valley).into_iter().zip([1.0, 1.0, -3.0]) {
        assert_near(found, expected, 1e-3);
    }
}
