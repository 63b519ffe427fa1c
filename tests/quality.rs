//! The tracer's accuracy on the quality benchmark's cases, and that benchmark's own parts against closed forms.

#[path = "../benches/quality/drawings.rs"]
mod drawings;
#[path = "../benches/quality/fill.rs"]
mod fill;
#[path = "../benches/quality/font.rs"]
mod font;
#[path = "../benches/quality/imaging.rs"]
mod imaging;
#[path = "../benches/quality/random.rs"]
mod random;
#[path = "../benches/quality/render.rs"]
mod render;
#[path = "../benches/quality/score.rs"]
mod score;
#[path = "../benches/quality/search.rs"]
mod search;
#[path = "../benches/quality/settings.rs"]
mod settings;
#[path = "../benches/quality/shapes.rs"]
mod shapes;
#[allow(dead_code)]
#[path = "../benches/quality/suite.rs"]
mod suite;

use std::f64::consts::PI;

use kurbo::{BezPath, Circle, Rect, Shape};
use score::{Score, Truth};

const RECORD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/accuracy.tsv");
/// The share by which a figure may differ from its record, since mathematics libraries round differently.
const MARGIN: f64 = 0.01;
/// Each figure's name, and the least margin in its own unit.
const FIGURES: [(&str, f64); 3] = [("error px", 1e-5), ("segments", 1.0), ("false corners", 1.0)];

/// A gain fails too, until it is recorded: it could otherwise be lost again unseen.
#[test]
fn accuracy_is_as_recorded() {
    let entries: Vec<_> =
        suite::generate(suite::SEED).into_iter().chain(suite::generate_settings(suite::SEED)).collect();
    let table =
        suite::table(&entries, |index| inkcurve::trace(&entries[index].case.page, &Default::default())).unwrap();
    let line = |row: &suite::Row| {
        let (error, segments, kinks) =
            (row.mean(|score| score.error), row.total(|score| score.segments), row.total(|score| score.kinks));
        format!("{}\t{error:.5}\t{segments}\t{kinks}\n", row.name)
    };
    let measured =
        format!("cases\t{}\n{}", FIGURES.map(|figure| figure.0).join("\t"), String::from_iter(table.iter().map(line)));
    if std::env::var_os("INKCURVE_RECORD").is_some() {
        std::fs::write(RECORD, &measured).unwrap();
    }
    let changes = changes(&std::fs::read_to_string(RECORD).unwrap(), &measured);
    assert!(changes.is_empty(), "{changes:#?}\nTo accept this, run the test with INKCURVE_RECORD=1.");
}

/// The figures that differ by more than their margin between two tables.
fn changes(recorded: &str, measured: &str) -> Vec<String> {
    let [recorded, measured] = [recorded, measured]
        .map(|table| Vec::from_iter(table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t')))));
    assert!(recorded.iter().map(|row| row[0]).eq(measured.iter().map(|row| row[0])), "the record has other rows");
    let mut changes = Vec::new();
    for (old, new) in recorded.iter().zip(&measured) {
        for (column, (figure, least)) in (1..).zip(FIGURES) {
            let [before, now] = [old, new].map(|row| row[column].parse::<f64>().unwrap());
            if now.is_nan() || (now - before).abs() > least.max(MARGIN * before) {
                let verdict = if now < before { "better" } else { "WORSE" };
                changes.push(format!("{verdict}: {figure} of {}, from {before} to {now}", old[0]));
            }
        }
    }
    changes
}

#[test]
fn each_figure_is_held_to_its_record() {
    let against = |row: &str| changes("\nart\t0.1\t1000\t20", &format!("\nart\t{row}"));
    assert!(against("0.1009\t1009\t21").is_empty());
    assert_eq!(against("0.102\t1000\t20"), ["WORSE: error px of art, from 0.1 to 0.102"]);
    assert_eq!(against("0.1\t1011\t20"), ["WORSE: segments of art, from 1000 to 1011"]);
    assert_eq!(against("0.1\t1000\t22"), ["WORSE: false corners of art, from 20 to 22"]);
    assert_eq!(against("0.1\t900\t20"), ["better: segments of art, from 1000 to 900"]);
}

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
fn the_minimiser_takes_only_steps_that_gain_on_every_set() {
    // The two sets disagree about the third weight, and the fourth would gain at the cost of an error.
    let outcome = |set: usize, weights: &[f64]| {
        let best = [3.0, 0.2, [0.5, 2.0][set], 2.0];
        let objective = weights.iter().zip(best).map(|(weight, best)| (weight / best).ln().powi(2)).sum();
        search::Outcome { objective, errors: vec![weights[3]] }
    };
    let found = search::minimise(&[1.0; 4], 2, 1e-3, outcome);
    assert_eq!(found, [3.05, 0.21, 1.0, 1.0]);
    assert_eq!(search::minimise(&found, 2, 1e-3, outcome), found);
}
