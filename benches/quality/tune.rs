//! Fits the tracer's weights to generated cases, and writes them into its source.

use inkcurve::raster::Page;
use inkcurve::tuning::{self, Prepared};
use rayon::prelude::*;

use crate::Failure;
use crate::search::minimise;
use crate::suite::{self, Row};

/// The weights are fitted to other cases than the table's, so that the table shows any overfitting.
pub const SEEDS: [u64; 2] = [suite::SEED, suite::SEED + 1];
/// About a hundred generations for a few dozen weights.
const DEFAULT_EVALUATIONS: usize = 1500;
/// The first standard deviation of a weight's logarithm. It is small because the search starts from good values.
const STEP: f64 = 0.15;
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
/// A rounded corner is easy to see, but the distances and the angle count it too.
const MISSED_CORNERS: f64 = 0.4;
/// Kinks are few, so their number changes by more percent than any other figure.
const KINKS: f64 = 0.25;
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

pub fn run(evaluations: Option<usize>) -> Result<(), Failure> {
    let entries = SEEDS.map(suite::generate);
    let pages = entries.iter().map(|entries| prepared(entries.iter().map(|entry| &entry.case.page)));
    let pages = pages.collect::<Result<Vec<_>, _>>()?;
    fit_some(
        |name| !is_for_print(name),
        evaluations,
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

/// Fits the tracer's weights that are `chosen`. `table` gets the index of one of the [`SEEDS`] and all weights, and gives
/// the objective with its rows.
pub fn fit_some(
    chosen: impl Fn(&str) -> bool,
    evaluations: Option<usize>,
    table: impl Fn(usize, &[f64]) -> Result<(f64, Vec<Row>), Failure>,
) -> Result<(), Failure> {
    let all = tuning::weights();
    let table = |set: usize, own: &[f64]| {
        let mut own = own.iter().copied();
        let value = |&(name, present): &(&str, f64)| chosen(name).then(|| own.next()).flatten().unwrap_or(present);
        table(set, &Vec::from_iter(all.iter().map(value)))
    };
    let report = |title: &str, weights: &[f64]| {
        let ((shown, rows), (fitted, _)) = (table(0, weights)?, table(1, weights)?);
        println!("{title}: objective {shown:.4} on the table's cases, {fitted:.4} on the fitted ones");
        suite::print(&rows);
        Ok(())
    };
    let on_fitted = |weights: &[f64]| table(1, weights).map_or(f64::INFINITY, |(objective, _)| objective);
    fit(WEIGHTS_FILE, all.iter().copied().filter(|own| chosen(own.0)).collect(), evaluations, on_fitted, report)
}

/// Lowers an objective from the present weights on, and writes the result into their file.
pub fn fit(
    file: &str,
    weights: Vec<(&str, f64)>,
    evaluations: Option<usize>,
    objective: impl Fn(&[f64]) -> f64,
    report: impl Fn(&str, &[f64]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (names, start): (Vec<_>, Vec<_>) = weights.into_iter().unzip();
    let rewritten = |weights: &[f64]| -> Result<String, Failure> {
        let source = std::fs::read_to_string(file).map_err(|error| format!("{file}: {error}"))?;
        let replaced =
            names.iter().zip(weights).try_fold(source, |source, (name, &weight)| replace(&source, name, weight));
        Ok(replaced.map_err(|name| format!("{file} has no line for {name}"))?)
    };
    // A file that cannot take the result should stop the search before it starts.
    rewritten(&start)?;
    report("Before", &start)?;

    let (evaluations, mut done, mut best) = (evaluations.unwrap_or(DEFAULT_EVALUATIONS), 0, f64::INFINITY);
    let logarithms: Vec<_> = start.iter().map(|weight| weight.ln()).collect();
    let mean = minimise(&logarithms, STEP, evaluations, |logarithms| {
        let value = objective(&Vec::from_iter(logarithms.iter().map(|logarithm| logarithm.exp())));
        (done, best) = (done + 1, best.min(value));
        if done % 50 == 0 {
            eprintln!("{done} of {evaluations}: objective {value:.4}, best {best:.4}");
        }
        value
    });
    let weights = mean.iter().map(|logarithm| literal(logarithm.exp()).parse()).collect::<Result<Vec<f64>, _>>()?;
    std::fs::write(file, rewritten(&weights)?)?;
    report("After", &weights)
}

/// Three significant digits, with a decimal point.
fn literal(weight: f64) -> String {
    let rounded: f64 = format!("{weight:.2e}").parse().expect("a printed number parses");
    format!("{rounded:.*}", (2.0 - rounded.log10().floor()).max(1.0) as usize)
}

/// The error is the name, if the source has no line for it.
fn replace<'a>(source: &str, name: &'a str, weight: f64) -> Result<String, &'a str> {
    let start = format!("\n    {name} = ");
    let parts = source.split_once(&start).and_then(|(before, rest)| Some((before, rest.split_once(';')?.1)));
    let (before, after) = parts.ok_or(name)?;
    Ok(format!("{before}{start}{};{after}", literal(weight)))
}
