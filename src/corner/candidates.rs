//! The samples at which a node may stand.

use kurbo::Point;

/// Samples. Candidates are at most this far apart, which also keeps their search linear in time.
const LONGEST_GAP: usize = 96;
/// Enough for an index within such a gap.
const INDEX_BITS: u64 = LONGEST_GAP.next_power_of_two() as u64 - 1;

/// Fills `found` with the rising indices of the vertices of a polygon that stays within `wiggle` of the points,
/// after Douglas and Peucker. Both ends are among them.
pub(super) fn candidates(points: &[Point], wiggle: f64, found: &mut Vec<usize>, pending: &mut Vec<usize>) {
    let last = points.len() - 1;
    let parts = last.div_ceil(LONGEST_GAP);
    found.clear();
    found.push(0);
    pending.clear();
    pending.extend((1..=parts).rev().map(|part| last * part / parts));
    let mut from = 0;
    while let Some(&to) = pending.last() {
        match farthest(&points[from..=to], wiggle) {
            Some(offset) => pending.push(from + offset),
            None => {
                found.push(to);
                pending.pop();
                from = to;
            }
        }
    }
}

/// The point farthest from the chord, if it is farther than `wiggle`.
fn farthest(points: &[Point], wiggle: f64) -> Option<usize> {
    let [start, inner @ .., end] = points else { return None };
    let chord = if start == end { kurbo::Vec2::new(1e-3, 0.0) } else { *end - *start };
    let squared = chord.hypot2();
    let distance = |point: Point| {
        let (across, along) = (chord.cross(point - *start), chord.dot(point - *start));
        let beyond = if along > squared { along - squared } else { 0.0 } + if along < 0.0 { along } else { 0.0 };
        across * across + beyond * beyond
    };
    // Positive numbers rise as their bits do. With the index in the lowest of them, one maximum finds both.
    let keys = (0..).zip(inner).map(|(index, &point)| distance(point).to_bits() & !INDEX_BITS | (INDEX_BITS - index));
    let worst = keys.max()?;
    (f64::from_bits(worst & !INDEX_BITS) > wiggle * wiggle * squared)
        .then(|| (INDEX_BITS - (worst & INDEX_BITS)) as usize + 1)
}
