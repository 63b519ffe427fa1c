//! Gives each small piece to a neighbour, so that despeckling leaves no gap between regions.

use std::cmp::Reverse;

use inkcurve_core::ReadError;
use inkcurve_core::labels::Labels;
use inkcurve_core::runs::each_contact;
use inkcurve_core::sets::Sets;
use rustc_hash::FxHashMap;

use super::pieces::{Piece, Pieces};

/// The labels with each piece of at most `despeckle` pixels joined to the neighbour with which it shares most sides,
/// until what is joined is larger. It has the value of its largest piece. None if there is no such piece.
pub(super) fn merged(labels: &Labels, pieces: &Pieces, despeckle: u32) -> Result<Option<Labels>, ReadError> {
    let is_speck = |area: u64| area <= despeckle.into();
    if !pieces.all.iter().any(|piece| is_speck(piece.area)) {
        return Ok(None);
    }
    let mut shared = FxHashMap::<[u32; 2], u64>::default();
    each_contact(labels.rows(), |one, other, sides| {
        let pair = [one, other].map(|run| pieces.of_run[run]);
        if sides > 0 && pair[0] != pair[1] && is_speck(pieces.area_at(one).min(pieces.area_at(other))) {
            *shared.entry([pair[0].min(pair[1]), pair[0].max(pair[1])]).or_default() += u64::from(sides);
        }
    });
    let mut pairs = Vec::from_iter(shared);
    pairs.sort_unstable_by_key(|&(pair, sides)| (Reverse(sides), pair));

    // For the first piece of each set, the set's area and its largest piece.
    let mut wholes: Vec<(u64, Piece)> = pieces.all.iter().map(|&piece| (piece.area, piece)).collect();
    let mut sets = Sets::new(wholes.len());
    for (pair, _) in pairs {
        let [one, other] = pair.map(|piece| sets.first(piece));
        let [(area, largest), (other_area, rival)] = [one, other].map(|first| wholes[first as usize]);
        if one != other && is_speck(area.min(other_area)) {
            sets.join(one, other);
            wholes[one.min(other) as usize] =
                (area + other_area, if rival.area > largest.area { rival } else { largest });
        }
    }
    let (firsts, mut cleaned) = (sets.into_firsts(), Labels::new(labels.width()));
    let value = |run: usize| wholes[firsts[pieces.of_run[run] as usize] as usize].1.value;
    for y in 0..labels.height() {
        cleaned.push(labels.row(y).map(|(run, columns)| (value(run), columns.end)))?;
    }
    Ok(Some(cleaned))
}
