use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use inkcurve_fit as fit;
use inkcurve_fit::{Error, Options, Surface};

use crate::geometry::*;

fn hills(x: f64, y: f64) -> Point {
    vec![x, y, (3.0 * x).sin() * (2.0 * y).cos()]
}

fn grid(xs: &[f64], ys: &[f64], point: fn(f64, f64) -> Point) -> Vec<Point> {
    xs.iter().flat_map(|&x| ys.iter().map(move |&y| point(x, y))).collect()
}

fn scattered(count: usize, point: fn(f64, f64) -> Point) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(8);
    (0..count).map(|_| point(random.f64(), random.f64())).chain(grid(&[0.0, 1.0], &[0.0, 1.0], point)).collect()
}

fn point_of(surface: &Surface, [u, v]: [f64; 2]) -> Point {
    let along = |row: &[[f64; 3]]| de_boor(&surface.knots_v, &row.iter().map(Vec::from).collect::<Vec<_>>(), 3, v);
    de_boor(&surface.knots_u, &surface.control_points.chunks(surface.net[1]).map(along).collect::<Vec<_>>(), 3, u)
}

fn largest_miss(surface: &Surface, points: &[Point]) -> f64 {
    largest(surface.parameters.iter().zip(points).map(|(&place, point)| distance(&point_of(surface, place), point)))
}

fn height_error(surface: &Surface, point: fn(f64, f64) -> Point) -> f64 {
    largest(surface.mesh(4).vertices.iter().map(|&[x, y, z]| z - point(x, y)[2]))
}

#[test]
fn patches_pass_through_a_grid_of_any_size_spacing_and_order() {
    let mut random = fastrand::Rng::with_seed(9);
    for (rows, columns, power) in [(2, 2, 1.0), (3, 3, 1.0), (2, 5, 1.0), (4, 7, 1.0), (9, 9, 1.0), (10, 13, 1.6)] {
        let [xs, ys] = [rows, columns].map(|count| evenly(count).map(|t| t.powf(power)).collect::<Vec<_>>());
        let mut points = grid(&xs, &ys, hills);
        points.push(points[1].clone());
        random.shuffle(&mut points);
        let surface = fit::surface(&points, &Options::default()).unwrap();
        assert!(largest_miss(&surface, &points) < 1e-14 && surface.max_error < 1e-14);
        assert!(power > 1.0 || surface.net == [3 * (rows / 2) + 1, 3 * (columns / 2) + 1]);
        assert!(rows < 9 || height_error(&surface, hills) < 0.01);
    }
}

#[test]
fn the_mesh_has_no_gaps_and_agrees_with_direct_evaluation() {
    let points = grid(&[0.0, 0.25, 0.5, 0.75, 1.0], &[0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2], hills);
    let surface = fit::surface(&points, &Options::default()).unwrap();
    let mesh = surface.mesh(6);
    let direct: Vec<_> =
        evenly(13).flat_map(|u| evenly(19).map(move |v| [u, v])).map(|p| point_of(&surface, p)).collect();
    assert!(farthest_pair(&mesh.vertices.iter().map(Vec::from).collect::<Vec<_>>(), &direct) < 1e-13);
    assert!(points.iter().all(|point| mesh.vertices.iter().any(|vertex| distance(vertex, point) < 1e-13)));
    let mut uses = BTreeMap::new();
    for [from, to] in mesh.quads.iter().flat_map(|quad| [0, 1, 2, 3].map(|side| [quad[side], quad[(side + 1) % 4]])) {
        *uses.entry((from.min(to), from.max(to))).or_insert(0) += if from < to { 1 } else { -1 };
    }
    assert_eq!(uses.values().filter(|&&balance| balance != 0).count(), 2 * (12 + 18), "only the rim is open");
}

#[test]
fn a_grid_in_space_may_have_poles() {
    let globe =
        |u: f64, v: f64| vec![(PI * u).sin() * (TAU * v).cos(), (PI * u).sin() * (TAU * v).sin(), (PI * u).cos()];
    let points = grid(&evenly(9).collect::<Vec<_>>(), &evenly(16).collect::<Vec<_>>(), globe);
    let surface = fit::surface(&points, &Options::default().grid([9, 16])).unwrap();
    assert!(largest_miss(&surface, &points) < 1e-14);
    assert!(largest(surface.mesh(6).vertices.iter().map(|vertex| distance(vertex, &[0.0; 3]) - 1.0)) < 0.02);
    assert!(matches!(fit::surface(&points, &Options::default().grid([9, 15])), Err(Error::Count { found: 144, .. })));
}

#[test]
fn scattered_heights_give_the_true_surface() {
    for (count, bound) in [(300, 0.03), (3000, 0.005)] {
        let points = scattered(count, hills);
        let surface = fit::surface(&points, &Options::default()).unwrap();
        assert!(surface.max_error < bound / 10.0 && height_error(&surface, hills) < bound, "{count}");
        assert!(count > 300 || (largest_miss(&surface, &points) - surface.max_error).abs() < 1e-12);
    }
}

#[test]
fn heights_along_survey_lines_give_a_surface_without_steps() {
    let points = scattered(3000, |x, y| hills((8.0 * x).round() / 8.0, y));
    let surface = fit::surface(&points, &Options::default()).unwrap();
    assert!(surface.max_error < 1e-3 && height_error(&surface, hills) < 0.03, "{}", height_error(&surface, hills));
}

#[test]
fn a_tolerance_refines_the_grid_of_scattered_heights() {
    let points = scattered(40, hills);
    let surface = fit::surface(&points, &Options::default().tolerance(1e-4)).unwrap();
    assert!(surface.history.len() > 1 && largest_miss(&surface, &points) <= 1e-4);
}

#[test]
fn a_plane_near_1e9_stays_a_plane() {
    let plane = |x: f64, y: f64| vec![1e9 + 100.0 * x, 1e9 + y, 1e9 + 3.0 * x - 2.0 * y];
    for points in [scattered(30, plane), grid(&[0.0, 0.1, 0.5, 1.0], &[0.0, 0.5, 1.0], plane)] {
        let vertices = fit::surface(&points, &Options::default()).unwrap().mesh(4).vertices;
        assert!(largest(vertices.iter().map(|&[x, y, z]| z - plane((x - 1e9) / 100.0, y - 1e9)[2])) < 1e-5);
    }
}

#[test]
fn points_that_are_no_heights_are_refused() {
    let refusal = |points: &[[f64; 3]]| fit::surface(points, &Options::default()).unwrap_err();
    assert_eq!(refusal(&[[0.0, 0.0, 1.0], [1.0, 2.0, 5.0], [2.0, 4.0, 1.0], [4.0, 8.0, 0.0]]), Error::Collinear);
    assert_eq!(refusal(&[[1.0, 0.0, 1.0], [1.0, 2.0, 5.0], [1.0, 4.0, 1.0]]), Error::Collinear);
    let two_heights = refusal(&[[0.0, 0.0, 1.0], [1.0, 0.0, 5.0], [0.0, 1.0, 1.0], [1.0, 0.0, 0.0]]);
    assert_eq!(two_heights, Error::TwoHeights { index: 3, other: 1 });
}
