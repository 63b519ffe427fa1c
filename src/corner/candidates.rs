//! The samples at which a node may stand.

use kurbo::Point;

/// Samples. Candidates are at most this far apart, which also keeps their search linear in time.
const LONGEST_GAP: usize = 96;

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
    let (mut worst, mut found) = (wiggle * wiggle * squared, None);
    for (index, &point) in inner.iter().enumerate() {
        let (across, along) = (chord.cross(point - *start), chord.dot(point - *start));
        let beyond = (along - squared).max(-along).max(0.0);
        let distance = across * across + beyond * beyond;
        if distance > worst {
            (worst, found) = (distance, Some(index + 1));
        }
    }
    found
}
