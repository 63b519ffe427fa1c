//! The pieces of a label image: pixels of one value that are connected through their sides.
//!
//! Pixels that meet only at a corner are not connected, as a polygon of the Simple Features standard may not be.

use inkcurve_core::labels::Labels;
use inkcurve_core::sets::Sets;

/// The piece that lies around the page.
pub(super) const OUTSIDE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub value: i64,
    /// Pixels.
    pub area: u64,
}

pub(super) struct Pieces {
    /// Ordered by their first pixels.
    pub all: Vec<Piece>,
    pub of_run: Vec<u32>,
}

impl Pieces {
    pub fn of(labels: &Labels) -> Self {
        let (values, mut sets) = (labels.values(), Sets::new(labels.values().len()));
        each_overlap(labels, |above, below, _| {
            if values[above] == values[below] {
                sets.join(above as u32, below as u32);
            }
        });
        let (mut all, (of_run, _)) = (Vec::new(), sets.into_numbers());
        for (run, columns) in (0..labels.height()).flat_map(|y| labels.row(y)) {
            all.extend((of_run[run] as usize == all.len()).then_some(Piece { value: values[run], area: 0 }));
            all[of_run[run] as usize].area += columns.len() as u64;
        }
        Self { all, of_run }
    }

    /// The pixels of the piece that a run belongs to.
    pub fn area_at(&self, run: usize) -> u64 {
        self.all[self.of_run[run] as usize].area
    }
}

/// Visits each run with each run below it, and the number of pixel sides that they share.
pub(super) fn each_overlap(labels: &Labels, mut visit: impl FnMut(usize, usize, u32)) {
    for y in 1..labels.height() {
        let [mut upper, mut lower] = [y - 1, y].map(|y| labels.row(y).peekable());
        while let (Some((above, one)), Some((below, other))) = (upper.peek(), lower.peek()) {
            let end = one.end.min(other.end);
            visit(*above, *below, end - one.start.max(other.start));
            upper.next_if(|(_, columns)| columns.end == end);
            lower.next_if(|(_, columns)| columns.end == end);
        }
    }
}
