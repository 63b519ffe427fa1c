//! Takes the tiny pieces that lie loose on the background out of a label image.
//!
//! Each pixel of a slanted hairline is such a piece. It keeps its own sides as its outline, shares no border and is
//! near no fitted path, so the graph would spend four times the memory of its object on it for nothing.

use inkcurve_core::ReadError;
use inkcurve_core::bitmap::{Bitmap, fill};
use inkcurve_core::labels::Labels;
use inkcurve_core::runs::each_contact;

use super::junctions::LARGEST_TINY_PIECE;
use super::pieces::Pieces;
use crate::edges::contour::{Contours, Step};
use crate::fitting::cost::TIP_ALLOWANCE;

/// Pixels. How far beyond the tolerance and a corner's tip a loose piece keeps from the others: more than its own size.
const CLEARANCE: f64 = 8.0;

#[derive(Default)]
pub(crate) struct Loose {
    /// A contour's `object` is its piece's place among all those whose value is not 0.
    pub contours: Contours,
    pub values: Vec<i64>,
}

/// The loose pieces, and the labels without them. None if there is no such piece.
pub(super) fn take(labels: &Labels, pieces: &Pieces, tolerance: f64) -> Result<Option<(Loose, Labels)>, ReadError> {
    let (values, piece_of) = (labels.values(), |run: usize| pieces.of_run[run] as usize);
    let mut is_loose: Vec<bool> =
        pieces.all.iter().map(|own| own.value != 0 && own.area <= LARGEST_TINY_PIECE).collect();
    if !is_loose.contains(&true) {
        return Ok(None);
    }
    each_contact(labels.rows(), |one, other, sides| {
        if sides > 0 && values[one] != values[other] && values[one] != 0 && values[other] != 0 {
            (is_loose[piece_of(one)], is_loose[piece_of(other)]) = (false, false);
        }
    });

    let runs = || (0..labels.height()).flat_map(|y| labels.row(y).map(move |(run, columns)| (y, run, columns)));
    let cell = (tolerance + TIP_ALLOWANCE + CLEARANCE).ceil() as usize;
    let mut taken = Bitmap::new(labels.width().div_ceil(cell), labels.height().div_ceil(cell));
    for (y, _, columns) in runs().filter(|&(_, run, _)| values[run] != 0 && !is_loose[piece_of(run)]) {
        fill(taken.row_mut(y / cell), columns.start as usize / cell..(columns.end as usize).div_ceil(cell));
    }

    // Pieces are numbered in the order of their first runs.
    let (mut loose, mut next, mut objects) = (Loose::default(), 0, 0);
    for (y, run, columns) in runs() {
        let (piece, start) = (piece_of(run), [columns.start as i32, y as i32]);
        if piece < next {
            continue;
        }
        let [column, row] = start.map(|pixels| (pixels as usize / cell) as i32);
        is_loose[piece] = is_loose[piece] && !(0..9).any(|near| taken.get(column + near % 3 - 1, row + near / 3 - 1));
        if is_loose[piece] {
            let is_own = |pixel| labels.run_at(pixel).is_some_and(|run| piece_of(run) == piece);
            loose.contours.push(start, Step::EAST, objects, |at, last| Some(last.sides(at).map(is_own)));
            loose.values.push(values[run]);
        }
        (next, objects) = (piece + 1, objects + usize::from(values[run] != 0));
    }
    let (mut rest, value) =
        (Labels::new(labels.width()), |run: usize| if is_loose[piece_of(run)] { 0 } else { values[run] });
    for y in 0..labels.height() {
        rest.push(labels.row(y).map(|(run, columns)| (value(run), columns.end)))?;
    }
    Ok(Some((loose, rest)))
}
