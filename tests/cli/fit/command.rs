//! `inkcurve fit` and its outputs.

use inkcurve::fit::{self, Method, Options};
use resvg::{tiny_skia, usvg};
use serde_json::Value;

use super::geometry::*;
use crate::common::Scratch;

fn wave() -> Vec<Point> {
    evenly(30).map(|t| vec![1e9 + 6.0 * t, (6.0 * t).sin()]).collect()
}

fn table(points: &[Point]) -> String {
    points.iter().map(|point| point.iter().map(f64::to_string).collect::<Vec<_>>().join(",") + "\n").collect()
}

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    let saddle: Vec<_> = evenly(4).flat_map(|x| evenly(5).map(move |y| vec![x, y, x * y])).collect();
    scratch.write("wave.csv", table(&wave())).write("saddle.csv", table(&saddle));
    scratch
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn field<T: serde::de::DeserializeOwned>(fit: &Value, key: &str) -> T {
    serde_json::from_value(fit[key].clone()).unwrap()
}

#[test]
fn the_json_holds_the_librarys_numbers_exactly() {
    let scratch = scratch();
    for &method in Method::ALL {
        let fit = json(scratch.run(&format!("fit wave.csv --method {method}")).exits(0).text());
        let curve = fit::curve(&wave(), method, &Options::default()).unwrap();
        assert_honest(&curve, &wave(), 1e-6);
        assert_eq!((field(&fit, "method"), field(&fit, "degree")), (method.to_string(), curve.degree));
        assert_eq!((field(&fit, "control_points"), field(&fit, "knots")), (curve.control_points, curve.knots));
        assert_eq!((field(&fit, "parameters"), field(&fit, "history")), (curve.parameters, curve.history));
        assert_eq!((field(&fit, "rms"), field(&fit, "max_error")), (curve.rms, curve.max_error));
        assert_eq!(field::<Option<_>>(&fit, "weights"), (method == Method::Nurbs).then_some(curve.weights));
    }
}

/// Whether `found` has every key of `stored`, with the same values but for rounding.
fn keeps(found: &Value, stored: &Value) -> bool {
    match (found, stored) {
        (Value::Object(_), Value::Object(keys)) => keys.iter().all(|(key, value)| keeps(&found[key], value)),
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| keeps(a, b)),
        (Value::Number(a), Value::Number(b)) => (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 1e-12,
        _ => found == stored,
    }
}

#[test]
fn version_1_keeps_its_keys_and_their_meaning() {
    for (method, points, stored) in [
        ("interpolate", "0 0\n1 1\n2 0\n", include_str!("../../../fixtures/fit/curve-v1.json")),
        ("surface", "0 0 0\n3 0 3\n0 3 6\n3 3 9\n", include_str!("../../../fixtures/fit/surface-v1.json")),
    ] {
        let run = Scratch::new().pipe(&format!("fit --method {method}"), points).exits(0);
        assert!(keeps(&json(run.text()), &json(stored)), "{}", run.text());
    }
}

#[test]
fn flags_and_extra_columns_reach_the_fit() {
    let scratch = scratch();
    let fit = |flags: &str| json(scratch.run(&format!("fit {flags}")).exits(0).text());
    let count = |flags: &str, key: &str| fit(flags)[key].as_array().unwrap().len();
    assert_eq!(count("wave.csv --method bspline --control-points 9 --closed", "beziers"), 9);
    assert_eq!(count("wave.csv --method bezier --degree 5", "control_points"), 6);
    assert_eq!(count("wave.csv --method bezier --solver bisection --iterations 77", "history"), 77);
    assert_eq!(fit("saddle.csv --method surface --grid 4x5")["net"], json("[7, 7]"));
    assert!(field::<f64>(&fit("wave.csv --method bspline --tolerance 1e-4"), "max_error") <= 1e-4);

    let arc = evenly(6).map(|t| t * std::f64::consts::FRAC_PI_4).map(|a| vec![a.cos(), a.sin(), -a.sin(), a.cos()]);
    scratch.write("arc.csv", table(&arc.collect::<Vec<_>>())).write("timed.csv", "10,0,0\n11,1,1\n14,2,0\n");
    let controls: Vec<Point> = field(&fit("arc.csv --method area --tangents --fixed-axes"), "control_points");
    assert!(distance(&controls[1], &[1.0, 0.26603915]) < 1e-8);
    assert_eq!(fit("timed.csv --method nurbs --parameters")["parameters"], json("[0.0, 0.25, 1.0]"));
}

#[test]
fn the_plot_shows_the_curve_on_its_points() {
    let scratch = scratch();
    for (input, method) in
        [("wave", "bezier --degree 6"), ("wave", "interpolate"), ("wave", "nurbs"), ("saddle", "surface")]
    {
        scratch.run(&format!("fit {input}.csv --method {method} -o plot.SVG")).exits(0);
        let tree = usvg::Tree::from_data(&scratch.bytes("plot.SVG"), &Default::default(), &Default::default()).unwrap();
        let Some(usvg::Node::Group(dots)) = tree.node_by_id("points") else { panic!("no points") };
        assert!(tree.node_by_id("control-polygon").is_some() && dots.children().len() >= 20);
        let mut picture = tiny_skia::Pixmap::new(tree.size().width() as u32, tree.size().height() as u32).unwrap();
        resvg::render(&tree, tiny_skia::Transform::default(), &mut picture.as_mut());
        let centre = |dot: &usvg::Node| dot.bounding_box().map(|all| [all.x() + 2.5, all.y() + 2.5]).unwrap();
        let is_on_curve = |[x, y]: [f32; 2]| picture.pixel(x as u32, y as u32).is_some_and(|p| p.blue() > p.red());
        let centres: Vec<_> = dots.children().iter().map(centre).collect();
        // Of a patch only the edges are drawn, and the saddle has two centres and two half-way points off them.
        assert!(
            centres.iter().filter(|&&at| !is_on_curve(at)).count() <= 4 * usize::from(input == "saddle"),
            "{method}"
        );
        assert!(
            input == "saddle" || (centres[7][0] > centres[0][0] + 150.0 && centres[7][1] < centres[0][1]),
            "y is up"
        );
    }
}

#[test]
fn the_obj_mesh_is_the_surface() {
    let scratch = scratch();
    scratch.run("fit saddle.csv --method surface -o saddle.obj").exits(0);
    let text = scratch.text("saddle.obj");
    let records = |kind: &'static str| -> Vec<Point> {
        let numbers = |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect();
        text.lines().filter_map(|line| line.strip_prefix(kind)).map(numbers).collect()
    };
    let (vertices, faces) = (records("v "), records("f "));
    assert!(largest(vertices.iter().map(|v| v[2] - v[0] * v[1])) < 0.005);
    let area_from_above = |face: &Point| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|corner| &vertices[face[corner] as usize - 1]);
        ((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0])) / 2.0
    };
    assert!(faces.iter().all(|face| area_from_above(face) > 0.0));
    assert!((faces.iter().map(area_from_above).sum::<f64>() - 1.0).abs() < 1e-12);
    assert!(
        scratch
            .run("fit wave.csv --method bezier --format obj")
            .exits(0)
            .text()
            .starts_with("v 1000000000.0 0.0 0.0\n")
    );
}

#[test]
fn a_failure_names_its_cause_and_harms_no_file() {
    let scratch = scratch();
    scratch.write("kept.json", "mine");
    scratch.run("fit wave.csv --method bezier --closed").exits(2).says("--closed does not apply to bezier");
    scratch
        .run("fit wave.csv --method bspline --control-points 2")
        .exits(2)
        .says("--control-points must be at least 4");
    scratch.run("fit wave.csv --method bspline --tolerance -1").exits(2).says("--tolerance must be a number above 0");
    scratch.run("fit wave.csv --method spline").exits(2).says("bspline");
    scratch.run("fit wave.csv --method bezier -o fit.png").exits(2).says(".json, .svg or .obj");
    scratch.run("fit wave.csv --method bezier --format json -o wave.csv").exits(2).says("is an input");
    scratch.run("fit lost.csv --method bezier").exits(1).says("lost.csv");
    scratch.run("fit wave.csv --method area --tangents").exits(1).says("four columns");
    scratch.run("fit wave.csv --method surface -o kept.json").exits(1).says("wave.csv").says("3 coordinates, not 2");
    scratch.run("fit saddle.csv --method area -o new.json").exits(1).says("--columns");
    assert_eq!(scratch.files("."), ["kept.json", "saddle.csv", "wave.csv"]);
    assert_eq!((scratch.text("kept.json"), scratch.text("wave.csv")), ("mine".to_owned(), table(&wave())));
}

#[test]
fn a_seed_moves_the_swarm_and_gets_a_warning_elsewhere() {
    let scratch = Scratch::new();
    scratch.write("p.csv", "0,0\n1,2\n2,3\n3,2.5\n4,1\n5,1.5\n");
    let [one, other] =
        [1, 2].map(|seed| scratch.run(&format!("fit p.csv --method area --solver swarm --seed {seed}")).exits(0));
    assert!(one.stdout != other.stdout && one.stderr.is_empty());
    scratch.run("fit p.csv --method area --seed 1").exits(0).says("--seed: it has no effect");
}
