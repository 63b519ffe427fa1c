//! Tells tones from labels.
//!
//! Tones fall apart into crumbs of a few pixels, in which many values recur. A mask of tiny cells gives each its own
//! value, and a speckled map of classes has crumbs whose values have nothing to do with those beside them.

use inkcurve_core::labels::Labels;

use super::pieces::Pieces;

/// Pixels. The largest crumb: one pixel of a picture that was doubled in size.
const CRUMB: u64 = 4;
/// Fewer crumbs, or fewer values, make nothing plain.
const FEWEST_CRUMBS: usize = 200;
const FEWEST_VALUES: usize = 12;
/// The least share of the pieces that are crumbs. Smooth tones have half and more.
const CRUMBLED: f64 = 0.3;
/// The least number of pieces for each value. Even among millions of colours, a photograph's recur.
const RECURRING: f64 = 1.02;
/// The share of crumbs that lie between their neighbours in value, from which they are soft edges. Chance gives a
/// third.
const RAMPS: f64 = 0.65;
/// The share of crumbs that lie beside another crumb of a near value, from which they are grain or ringing.
const GRAIN: f64 = 0.4;
/// As a share of all values in their order, how far apart near values are at most. Chance makes a fifth of all pairs
/// near.
const NEAR: f64 = 0.1;
/// So many values, with this share of all pixels in crumbs, are noise or dithering.
const NOISE: (usize, f64) = (64, 0.8);
/// Numbered cells use at least one in this many of the values in their range. Colours use fewer.
const SPARSEST: u64 = 16;
/// The share of crumbs with a higher value on their right, from which they are numbered row by row. Tones have half.
const RISING: f64 = 0.9;

/// Whether the values are plainly the tones of a photograph, a scan or anti-aliased art.
pub(super) fn is_plain(labels: &Labels, pieces: &Pieces) -> bool {
    let crumbs = pieces.all.iter().filter(|piece| piece.area <= CRUMB);
    let (count, all) = (crumbs.clone().count(), pieces.all.len() as f64);
    if count < FEWEST_CRUMBS || (count as f64) < CRUMBLED * all {
        return false;
    }
    let mut values: Vec<i64> = pieces.all.iter().map(|piece| piece.value).collect();
    values.sort_unstable();
    values.dedup();
    if values.len() < FEWEST_VALUES {
        return false;
    }

    let (is_crumb, value) = (|run: usize| pieces.area_at(run) <= CRUMB, |run: usize| labels.values()[run]);
    let rank = |run: usize| values.partition_point(|&other| other < value(run));
    let is_inner = |columns: &std::ops::Range<u32>| columns.start > 0 && (columns.end as usize) < labels.width();
    let runs = (0..labels.height()).flat_map(|y| labels.row(y));
    let (mut seen, mut rising, mut ramps, mut grain) = (0.0, 0.0, 0.0, 0.0);
    for (run, _) in runs.filter(|(run, columns)| is_inner(columns) && is_crumb(*run)) {
        seen += 1.0;
        rising += f64::from(value(run) < value(run + 1));
        ramps += f64::from((value(run - 1) < value(run)) == (value(run) < value(run + 1)));
        grain += f64::from(is_crumb(run + 1) && rank(run).abs_diff(rank(run + 1)) as f64 <= NEAR * values.len() as f64);
    }
    let (crumbled, pixels) =
        (crumbs.map(|piece| piece.area).sum::<u64>(), labels.width() as f64 * labels.height() as f64);
    let is_noise = values.len() >= NOISE.0 && crumbled as f64 >= NOISE.1 * pixels;
    let is_sparse = values[0].abs_diff(values[values.len() - 1]) / SPARSEST > values.len() as u64;
    let recur = all >= RECURRING * values.len() as f64 && rising < RISING * seen;
    is_noise && is_sparse || recur && (is_noise || ramps > RAMPS * seen || grain > GRAIN * seen)
}
