//! Fits the tracer's weights to generated cases, and writes them into its source.

use inkcurve::raster::Page;
use inkcurve::tuning::{self, Prepared};
use rayon::prelude::*;

use crate::Failure;
use crate::search::{Outcome, minimise};
use crate::suite::{self, Row};

/// The table's cases, and two other sets. The weights are fitted to those, so that the table shows any overfitting.
pub const SEEDS: [u64; 3] = [suite::SEED, suite::SEED + 1, suite::SEED + 2];
/// What a step has to gain on each. A step of a weight that hardly matters changes the objective by as much.
const LEAST_GAIN: f64 = 0.005;
const WEIGHTS_FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/crates/trace/src/fitting/cost/weights.rs");

// The objective sums logarithms, so each of these says what one percent of a figure is worth.
/// The mean distance is the main measure of fidelity, and the unit of the others.
const ERROR: f64 = 1.0;
/// One place in each case decides the worst distance, which makes it noisy.
const WORST: f64 = 0.5;
/// The angle shows wobble, which the eye sees sooner than an offset.
const ANGLE: f64 = 1.0;
/// More segments buy every other figure, so they must cost as much as the error.
const SEGMENTS: f64 = 1.0;
/// Sharp corners are what the tracer is for, though the distances and the angle count a rounded one too.
const MISSED_CORNERS: f64 = 0.6;
/// Kinks are few, so their number changes by about five percent for each percent of the missed corners.
const KINKS: f64 = 0.12;
/// Faults added to either count for each case of a row, so that the last few do not outweigh everything else.
const SMOOTHING: f64 = 0.5;

fn objective(table: &[Row]) -> f64 {
    let of_row = |row: &Row| {
        ERROR * row.mean(|score| score.error).ln()
            + WORST * row.mean(|score| score.worst).ln()
            + ANGLE * row.mean(|score| score.angle).ln()
            + SEGMENTS * row.mean(|score| score.segments.max(1) as f64).ln()
            + MISSED_CORNERS * row.mean(|score| (score.corners - score.corners_found) as f64 + SMOOTHING).ln()
            + KINKS * row.mean(|score| score.kinks as f64 + SMOOTHING).ln()
    };
    table.iter().map(of_row).sum::<f64>() / table.len() as f64
}

pub fn run() -> Result<(), Failure> {
    let entries = SEEDS.map(suite::generate);
    let pages = entries.iter().map(|entries| prepared(entries.iter().map(|entry| &entry.case.page)));
    let pages = pages.collect::<Result<Vec<_>, _>>()?;
    fit_some(
        |name| !is_for_print(name),
        LEAST_GAIN,
        |set, weights| {
            let rows = suite::table(&entries[set], |index| Ok(pages[set][index].trace(weights)))?;
            Ok((objective(&rows), rows))
        },
    )
}

/// Real fonts decide these weights, as a stroke font has neither their hairlines nor their serifs.
pub fn is_for_print(name: &str) -> bool {
    name.starts_with("mean_") || name.contains("thin_")
}

pub fn prepared<'a>(pages: impl Iterator<Item = &'a Page>) -> Result<Vec<Prepared<'a>>, inkcurve::Error> {
    pages.collect::<Vec<_>>().into_par_iter().map(Prepared::new).collect()
}

/// Fits the tracer's weights that are `chosen`. `table` gets the index of one of the [`SEEDS`] and all weights, and
/// gives the objective with its rows.
pub fn fit_some(
    chosen: impl Fn(&str) -> bool,
    least_gain: f64,
    table: impl Fn(usize, &[f64]) -> Result<(f64, Vec<Row>), Failure>,
) -> Result<(), Failure> {
    let all = tuning::weights();
    let table = |set: usize, own: &[f64]| {
        let mut own = own.iter().copied();
        let value = |&(name, present): &(&str, f64)| chosen(name).then(|| own.next()).flatten().unwrap_or(present);
        table(set, &Vec::from_iter(all.iter().map(value)))
    };
    let report = |title: &str, weights: &[f64]| {
        let (shown, rows) = table(0, weights)?;
        println!("{title}: objective {shown:.4} on the table's cases");
        suite::print(&rows);
        Ok(())
    };
    let on_fitted = |set: usize, weights: &[f64]| {
        let (objective, rows) = table(set + 1, weights).unwrap_or((f64::INFINITY, Vec::new()));
        Outcome { objective, errors: rows.iter().map(|row| row.mean(|score| score.error)).collect() }
    };
    let start = Vec::from_iter(all.iter().copied().filter(|own| chosen(own.0)));
    fit(WEIGHTS_FILE, &start, |start| minimise(start, SEEDS.len() - 1, least_gain, on_fitted), report)
}

/// Has a `search` improve on the present weights, and writes those that have changed into their file.
pub fn fit(
    file: &str,
    present: &[(&str, f64)],
    search: impl Fn(&[f64]) -> Vec<f64>,
    report: impl Fn(&str, &[f64]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let start = Vec::from_iter(present.iter().map(|own| own.1));
    report("Before", &start)?;
    let weights = search(&start);
    if weights == start {
        println!("No step gains, so the weights stay as they are.");
        return Ok(());
    }
    let mut source = std::fs::read_to_string(file).map_err(|error| format!("{file}: {error}"))?;
    for (&(name, old), &new) in present.iter().zip(&weights).filter(|(old, new)| old.1 != **new) {
        println!("{name}: {old} → {new}");
        source = replace(&source, name, new).ok_or(format!("{file} has no line for {name}"))?;
    }
    std::fs::write(file, source)?;
    report("After", &weights)
}

fn replace(source: &str, name: &str, weight: f64) -> Option<String> {
    let start = format!("\n    {name} = ");
    let (before, rest) = source.split_once(&start)?;
    Some(format!("{before}{start}{weight:?};{}", rest.split_once(';')?.1))
}
