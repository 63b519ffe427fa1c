//! Connected regions of an image that is given as runs: ranges of columns, sorted and disjoint within each row.
//!
//! Runs are numbered through all rows.

use std::ops::Range;

use crate::sets::Sets;

/// Visits each two runs that touch, the earlier first, with the number of pixel sides that they share: 0 at a corner.
pub fn each_contact(rows: impl Iterator<Item: Iterator<Item = Range<u32>>>, mut visit: impl FnMut(usize, usize, u32)) {
    let (mut above, mut row, mut first) = (Vec::<Range<u32>>::new(), Vec::new(), 0);
    for runs in rows {
        row.clear();
        row.extend(runs);
        let (first_above, mut passed) = (first - above.len(), 0);
        for (index, run) in row.iter().enumerate() {
            if index > 0 && row[index - 1].end == run.start {
                visit(first + index - 1, first + index, 1);
            }
            passed += above[passed..].iter().take_while(|other| other.end < run.start).count();
            for (number, other) in
                (first_above + passed..).zip(&above[passed..]).take_while(|(_, other)| other.start <= run.end)
            {
                visit(number, first + index, run.end.min(other.end) - run.start.max(other.start));
            }
        }
        first += row.len();
        std::mem::swap(&mut above, &mut row);
    }
}

/// The region of each of `count` runs, and the number of regions. Regions are numbered by their first runs.
/// `joins` is asked about each contact, as [`each_contact`] gives them.
pub fn label(
    rows: impl Iterator<Item: Iterator<Item = Range<u32>>>,
    count: usize,
    joins: impl Fn(usize, usize, u32) -> bool,
) -> (Vec<u32>, usize) {
    let mut sets = Sets::new(count);
    each_contact(rows, |one, other, sides| {
        if joins(one, other, sides) {
            sets.join(one as u32, other as u32);
        }
    });
    sets.into_numbers()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joins_arms_corners_and_neighbours_but_not_gaps() {
        let rows = [vec![0..1, 4..5, 8..9], vec![1..3, 3..4, 10..11], vec![], vec![0..1, 2..11]];
        let rows = || rows.iter().map(|row| row.iter().cloned());
        assert_eq!(label(rows(), 8, |_, _, _| true), (vec![0, 0, 1, 0, 0, 2, 3, 4], 5));
        assert_eq!(label(rows(), 8, |_, _, sides| sides > 0), (vec![0, 1, 2, 3, 3, 4, 5, 6], 7));
    }

    #[test]
    fn contacts_are_those_of_the_pixels() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut row = |_| {
            let ends: Vec<u32> = (0..30).filter(|_| random.u8(..3) == 0).collect();
            Vec::from_iter(ends.windows(2).map(|pair| pair[0]..pair[1]).filter(|_| random.u8(..4) > 0))
        };
        let rows: Vec<_> = (0..40).map(&mut row).collect();
        let runs = (0_u32..).zip(&rows).flat_map(|(y, row)| row.iter().map(move |run| (y, run.clone())));
        let pixels: Vec<_> = runs.enumerate().flat_map(|(number, (y, run))| run.map(move |x| (number, x, y))).collect();
        let mut expected = std::collections::BTreeMap::new();
        for (&(one, x, y), &(other, u, v)) in pixels.iter().flat_map(|one| pixels.iter().map(move |other| (one, other)))
        {
            if one < other && x.abs_diff(u).max(y.abs_diff(v)) == 1 {
                *expected.entry((one, other)).or_default() += u32::from(x == u || y == v);
            }
        }
        let mut found = Vec::new();
        each_contact(rows.iter().map(|row| row.iter().cloned()), |one, other, sides| found.push(((one, other), sides)));
        found.sort_unstable();
        assert!(found.len() > 100 && found == Vec::from_iter(expected));
    }
}
