//! The fitting methods: `cargo bench --bench fit`.

use divan::Bencher;
use divan::counter::ItemsCount;
use inkcurve::fit::{self, Method, Options, Solver};

fn main() {
    divan::main();
}

/// `count` noisy points along `turns` turns of a spiral.
fn spiral(count: usize, turns: f64) -> Vec<[f64; 2]> {
    let mut random = fastrand::Rng::with_seed(1);
    let point = |index: usize| {
        let angle = std::f64::consts::TAU * turns * index as f64 / count as f64;
        [angle.cos(), angle.sin()].map(|axis| (10.0 + angle) * axis + 0.01 * random.f64())
    };
    (0..count).map(point).collect()
}

fn time(bencher: Bencher, points: &[[f64; 2]], method: Method, options: &Options) {
    bencher.counter(ItemsCount::new(points.len())).bench(|| fit::curve(points, method, options).unwrap());
}

/// Linear time shows as the same rate at every size. The control points grow with the points.
#[divan::bench(args = [10_000, 100_000, 1_000_000], sample_count = 5)]
fn bspline_by_size(bencher: Bencher, count: usize) {
    let options = Options::default().control_points(count / 100).iterations(5);
    time(bencher, &spiral(count, count as f64 / 1000.0), Method::BSpline, &options);
}

#[divan::bench(args = [10_000, 100_000, 1_000_000], sample_count = 5)]
fn bspline_to_a_tolerance(bencher: Bencher, count: usize) {
    time(bencher, &spiral(count, 20.0), Method::BSpline, &Options::default().tolerance(0.05));
}

/// The chord's closest point against a search on the curve.
#[divan::bench(args = [Solver::Chord, Solver::Search], sample_count = 10)]
fn bspline_closest_point(bencher: Bencher, solver: Solver) {
    let options = Options::default().control_points(100).iterations(10).solver(solver);
    time(bencher, &spiral(100_000, 20.0), Method::BSpline, &options);
}

#[divan::bench(args = [Solver::Newton, Solver::Bisection], sample_count = 10)]
fn bezier(bencher: Bencher, solver: Solver) {
    time(bencher, &spiral(100, 0.5), Method::Bezier, &Options::default().solver(solver));
}

#[divan::bench(args = [Solver::LeastSquares, Solver::Swarm], sample_count = 10)]
fn area(bencher: Bencher, solver: Solver) {
    time(bencher, &spiral(100, 0.25), Method::Area, &Options::default().solver(solver));
}

#[divan::bench(sample_count = 10)]
fn interpolate(bencher: Bencher) {
    time(bencher, &spiral(100_000, 1000.0), Method::Interpolate, &Options::default());
}

#[divan::bench(sample_count = 10)]
fn nurbs(bencher: Bencher) {
    time(bencher, &spiral(100, 1.0), Method::Nurbs, &Options::default());
}

#[divan::bench(args = [1000, 10_000], sample_count = 3)]
fn scattered_surface(bencher: Bencher, count: usize) {
    let mut random = fastrand::Rng::with_seed(1);
    let points: Vec<_> =
        (0..count).map(|_| [random.f64(), random.f64()]).map(|[x, y]| [x, y, (5.0 * x * y).sin()]).collect();
    bencher.counter(ItemsCount::new(count)).bench(|| fit::surface(&points, &Options::default()).unwrap());
}
