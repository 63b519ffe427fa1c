//! Computes the comparisons of the five papers, and prints them beside the published values.
//!
//!     cargo run --release --example papers

use std::f64::consts::{FRAC_PI_4, TAU};

use inkcurve::fit::{self, Curve, Error, Method, Options, Solver};

fn main() -> Result<(), Error> {
    bezier()?;
    bspline()?;
    area()?;
    interpolate()?;
    surface()?;
    nurbs()
}

fn evenly(count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |index| index as f64 / (count - 1) as f64)
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

fn rises(curve: &Curve) -> usize {
    curve.history.windows(2).filter(|pair| pair[1] > pair[0]).count()
}

/// A point of a rational cubic.
fn cubic(controls: &[[f64; 2]; 4], weights: [f64; 4], t: f64) -> [f64; 2] {
    let basis = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
    let sum = |value: &dyn Fn(usize) -> f64| (0..4).map(|k| basis[k] * weights[k] * value(k)).sum::<f64>();
    [0, 1].map(|axis| sum(&|k| controls[k][axis]) / sum(&|_| 1.0))
}

const CONTROLS: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 3.0], [4.0, 2.5], [5.0, -1.0]];

fn control_error(curve: &Curve) -> f64 {
    largest(curve.control_points.iter().zip(&CONTROLS).map(|(found, exact)| distance(found, exact)))
}

fn bezier() -> Result<(), Error> {
    println!("bezier: Vishnevsky, Rytsov and Volzheva. Published: the residual never rises (no figures).");
    println!("  20 points of a cubic, at t = (i/19)^1.7");
    println!("  {:<10} {:>10} {:>6} {:>15} {:>22}", "solver", "iterations", "rises", "rms", "control points' error");
    let points: Vec<_> = evenly(20).map(|t| cubic(&CONTROLS, [1.0; 4], t.powf(1.7))).collect();
    for (solver, most) in [(Solver::Bisection, 100), (Solver::Bisection, 10_000), (Solver::Newton, 100)] {
        let curve = fit::curve(&points, Method::Bezier, &Options::default().solver(solver).iterations(most))?;
        let (iterations, error) = (curve.history.len(), control_error(&curve));
        println!("  {solver:<10} {iterations:>10} {:>6} {:>15.7e} {error:>22.7e}", rises(&curve), curve.rms);
    }
    Ok(())
}

fn bspline() -> Result<(), Error> {
    println!("\nbspline: Huang, table 1. Its points are not given, so only the trend compares.");
    println!("  500 points of a spiral, 12 control points: the fall of the rms in iteration m");
    println!("  {:>3} {:>10} {:>15} {:>15}", "m", "published", "chord", "search");
    let spiral = |t: f64| [(20.0 + 80.0 * t) * (2.0 * TAU * t).cos(), (20.0 + 80.0 * t) * (2.0 * TAU * t).sin()];
    let points: Vec<_> = evenly(500).map(spiral).collect();
    let options = Options::default().control_points(12).iterations(50);
    let chord = fit::curve(&points, Method::BSpline, &options)?;
    let search = fit::curve(&points, Method::BSpline, &options.solver(Solver::Search))?;
    for (m, published) in [(10, 0.0202), (20, 0.0163), (30, 0.0153), (40, 0.0041), (50, 0.0004)] {
        let fall = |curve: &Curve| curve.history.get(m - 1).map_or(0.0, |rms| curve.history[m - 2] - rms);
        println!("  {m:>3} {published:>10} {:>15.7e} {:>15.7e}", fall(&chord), fall(&search));
    }
    println!("  {:<14} {:>15.7e} {:>15.7e}", "last rms", chord.rms, search.rms);
    println!("  {:<14} {:>15} {:>15}", "rises", rises(&chord), rises(&search));
    Ok(())
}

/// Tables 1 to 3: the degree, the eighth of the circle, δ₀ and δ₁, the free point, and the sum of squares.
type AreaRow = (usize, u8, Option<[f64; 2]>, Option<[f64; 2]>, f64);
const AREA_ROWS: [AreaRow; 6] = [
    (2, 0, None, Some([0.985_461_50, 0.441_236_73]), 2.984_472_1e-5),
    (2, 1, None, Some([0.405_930_93, 1.031_413_2]), 2.999_669_4e-3),
    (3, 0, Some([0.266_039_15, 0.262_045_71]), None, 5.281_272_8e-6),
    (3, 1, Some([0.261_238_11, 0.261_867_93]), None, 4.761_914_6e-6),
    (4, 0, Some([0.195_639_72, 0.196_349_36]), Some([0.948_454_16, 0.393_581_38]), 2.851_796_9e-11),
    (4, 1, Some([0.196_324_56, 0.196_339_81]), Some([0.392_881_21, 0.948_724_17]), 4.549_228_5e-8),
];

fn area() -> Result<(), Error> {
    println!("\narea: Shi and Ye, tables 1 to 3. Arcs of the unit circle.");
    println!("  {:<37} {:>11} {:>11} {:>11} {:>11} {:>15}", "", "δ₀", "δ₁", "free x", "free y", "sum of squares");
    for (degree, eighth, handles, free, sum) in AREA_ROWS {
        let print = |source: &str, handles: Option<[f64; 2]>, free: Option<[f64; 2]>, sum: f64| {
            let cells = |pair: Option<[f64; 2]>| pair.map_or(" ".repeat(23), |[a, b]| format!("{a:>11.8} {b:>11.8}"));
            let arc = ["0 to π/4", "π/4 to π/2"][usize::from(eighth)];
            println!("  degree {degree}, {arc:<12} {source:<14} {} {} {sum:>15.7e}", cells(handles), cells(free));
        };
        print("published", handles, free, sum);
        let angles = evenly(2 * degree).map(|t| FRAC_PI_4 * (f64::from(eighth) + t));
        let points: Vec<_> = angles.map(|angle| [angle.cos(), angle.sin()]).collect();
        let tangents = points.iter().map(|&[x, y]| [-y, x]).collect();
        let options = Options::default().degree(degree).tangents(tangents).fixed_axes(true);
        for solver in [Solver::LeastSquares, Solver::Swarm] {
            let curve = fit::curve(&points, Method::Area, &options.clone().solver(solver))?;
            let (controls, middle) = (&curve.control_points, &curve.control_points[degree / 2]);
            let lengths = [0, degree - 1].map(|side| distance(&controls[side], &controls[side + 1]));
            let sum = curve.history[curve.history.len() - 1];
            print(solver.name(), handles.and(Some(lengths)), free.and(Some([middle[0], middle[1]])), sum);
        }
    }
    Ok(())
}

fn interpolate() -> Result<(), Error> {
    println!("\ninterpolate: Kosnikov and Novikov. Published: one smooth cubic for each two more points (no figures).");
    let points: Vec<_> = evenly(13).map(|t| [3.0 * (0.75 * TAU * t).cos(), 2.0 * (0.75 * TAU * t).sin()]).collect();
    let curve = fit::curve(&points, Method::Interpolate, &Options::default())?;
    let (cubics, stepped) = (curve.cubics(0.0), curve.sample(1000));
    let heading = |from: &[f64], to: &[f64]| (to[1] - from[1]).atan2(to[0] - from[0]);
    let kink = |pair: &[[Vec<f64>; 4]]| (heading(&pair[0][2], &pair[0][3]) - heading(&pair[1][0], &pair[1][1])).sin();
    let spans: Vec<_> = curve.knots.windows(2).filter(|pair| pair[0] < pair[1]).collect();
    let drift = |(index, point): (usize, &Vec<f64>)| {
        let (span, share) = (spans[index / 1000], (index % 1000) as f64 / 1000.0);
        distance(point, &curve.evaluate(span[0] + share * (span[1] - span[0])))
    };
    println!("  13 points of an ellipse give {} cubics", cubics.len());
    println!("  largest miss of a point                     {:.7e}", curve.max_error);
    println!("  largest kink, in radians                    {:.7e}", largest(cubics.windows(2).map(|p| kink(p).abs())));
    let drift = largest(stepped[..stepped.len() - 1].iter().enumerate().map(drift));
    println!("  1000 forward differences against evaluation {drift:.7e}");
    Ok(())
}

fn surface() -> Result<(), Error> {
    println!("\nsurface: Kosnikov and Novikov. Published: one patch for each 3×3 points (no figures).");
    println!("  z = sin 3x · cos 2y over the unit square");
    println!("  {:<22} {:>8} {:>15} {:>15}", "", "patches", "at the points", "between them");
    let on_surface = |x: f64, y: f64| [x, y, (3.0 * x).sin() * (2.0 * y).cos()];
    let grid = evenly(9).flat_map(|x| evenly(9).map(move |y| on_surface(x, y))).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let scattered = (0..300).map(|_| on_surface(random.f64(), random.f64())).collect();
    let cases: [(_, Vec<_>); 2] = [("9×9 grid", grid), ("300 scattered points", scattered)];
    for (name, points) in cases {
        let surface = fit::surface(&points, &Options::default())?;
        let between = largest(surface.mesh(8).vertices.iter().map(|&[x, y, z]| (z - on_surface(x, y)[2]).abs()));
        let patches = (surface.net[0] / 3) * (surface.net[1] / 3);
        println!("  {name:<22} {patches:>8} {:>15.7e} {between:>15.7e}", surface.max_error);
    }
    Ok(())
}

fn nurbs() -> Result<(), Error> {
    println!("\nnurbs: Yudin and Kvetny. Published: with 8 nodes it beats Lagrange (a plot, no figures).");
    println!("  largest error at 1000 places; the weights are optimised at 49 others");
    println!("  {:<26} {:>15} {:>15}", "", "Lagrange", "nurbs");
    let trigonometric: fn(f64) -> f64 = |x| (TAU * x).sin() + (5.0 * x).cos();
    let rational: fn(f64) -> f64 = |x| 1.0 / (1.0 + 25.0 * (2.0 * x - 1.0).powi(2));
    for (name, function) in [("sin 2πx + cos 5x", trigonometric), ("1 / (1 + 25(2x − 1)²)", rational)] {
        let points: Vec<_> = evenly(57).map(|x| [x, function(x)]).collect();
        let curve = fit::curve(&points, Method::Nurbs, &Options::default().degree(7).parameters(evenly(57).collect()))?;
        let nodes = || curve.nodes.iter().map(|&node| points[node]);
        let cardinal =
            |at: f64, x: f64| nodes().filter(|n| n[0] != at).map(|n| (x - n[0]) / (at - n[0])).product::<f64>();
        let lagrange = |x: f64| nodes().map(|[at, value]| value * cardinal(at, x)).sum::<f64>();
        let polynomial = largest(evenly(1000).map(|x| (lagrange(x) - function(x)).abs()));
        let rational = largest(evenly(1000).map(|x| distance(&curve.evaluate(x), &[x, function(x)])));
        println!("  {name:<26} {polynomial:>15.7e} {rational:>15.7e}");
    }
    let weights = [1.0, 2.5, 0.4, 1.5];
    let points: Vec<_> = evenly(31).map(|t| cubic(&CONTROLS, weights, t)).collect();
    let curve = fit::curve(&points, Method::Nurbs, &Options::default().degree(3))?;
    println!("  a rational cubic with the weights {weights:?} gives {:.8?},", curve.weights);
    println!("  and its control points within {:.7e}", control_error(&curve));
    Ok(())
}
