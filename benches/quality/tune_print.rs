//! Fits the weights for small print and for means to text in real fonts, and writes them into the tracer's source.
//!
//! Each figure has a goal. One that misses its goal counts much more than one that has met it.

use crate::suite::Row;
use crate::tune::{self, SEEDS};
use crate::{Failure, print};

/// What a step has to gain. One kink in a common letter counts at each of its copies, so chance does nearly as much.
const LEAST_GAIN: f64 = 0.05;
const ANY: f64 = f64::INFINITY;
/// For each row of the table, as multiples of potrace's: the error, the worst distance, the angle, the segments and the
/// kinks. Then the true corners for each that is found.
const GOALS: [[f64; 6]; 8] = [
    [0.315, ANY, 0.50, 0.87, 1.3, 2.0],
    [0.45, ANY, 0.715, 0.87, 0.6, ANY],
    [0.13, ANY, ANY, 0.85, 1.0, 1.47],
    [0.30, ANY, 0.54, 0.87, 0.8, ANY],
    [0.66, 0.90, 0.85, 0.78, 2.2, 3.9],
    [0.73, 0.93, 0.96, 0.78, 1.6, ANY],
    [0.19, 0.72, 0.60, 0.85, 2.2, 1.85],
    [0.54, 0.75, 0.68, 0.74, 1.1, ANY],
];
/// What one percent of each is worth. The worst distance and the kinks change by many percent by chance.
const WORTH: [f64; 6] = [1.0, 0.4, 1.5, 1.5, 0.3, 0.7];
/// What a figure counts beyond its goal, and the width of the bend there, in those units.
const BEYOND: (f64, f64) = (0.15, 0.02);

fn figures(row: &Row) -> [f64; 5] {
    let [segments, kinks] = [row.total(|score| score.segments), row.total(|score| score.kinks) + 1.0];
    [row.mean(|score| score.error), row.mean(|score| score.worst), row.mean(|score| score.angle), segments, kinks]
}

fn objective(table: &[Row], potraces: &[Row]) -> f64 {
    let of_row = |((own, potraces), goals): ((&Row, &Row), [f64; 6])| {
        let ratios = figures(own).into_iter().zip(figures(potraces)).map(|(own, potraces)| own / potraces);
        let corners = own.total(|score| score.corners) / (own.total(|score| score.corners_found) + 1.0);
        let terms = ratios.chain([corners]).zip(goals).zip(WORTH).filter(|((_, goal), _)| goal.is_finite());
        let misses = terms.map(|((figure, goal), worth)| worth * (figure / goal).ln());
        misses.map(|miss| BEYOND.0 * miss + BEYOND.1 * (miss / BEYOND.1).exp().ln_1p()).sum::<f64>()
    };
    table.iter().zip(potraces).zip(GOALS).map(of_row).sum()
}

pub fn run(fonts: &[&str]) -> Result<(), Failure> {
    let cases = SEEDS.iter().map(|&seed| print::generate(fonts, seed)).collect::<Result<Vec<_>, _>>()?;
    let potraces = cases.iter().map(|cases| print::potraces_table(cases)).collect::<Result<Vec<_>, _>>()?;
    let pages = cases.iter().map(|cases| tune::prepared(cases.iter().map(|case| &case.page)));
    let pages = pages.collect::<Result<Vec<_>, _>>()?;
    tune::fit_some(tune::is_for_print, LEAST_GAIN, |set, weights| {
        let rows = print::table(&cases[set], |index| Ok(pages[set][index].trace(weights)))?;
        Ok((objective(&rows, &potraces[set]), rows))
    })
}
