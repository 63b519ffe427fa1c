//! The pieces of a label image: pixels of one value that are connected through their sides.
//!
//! Pixels that meet only at a corner are not connected, as a polygon of the Simple Features standard may not be.

use inkcurve_core::labels::Labels;
use inkcurve_core::runs;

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
        let values = labels.values();
        let joins = |one: usize, other: usize, sides: u32| sides > 0 && values[one] == values[other];
        let (mut all, (of_run, _)) = (Vec::new(), runs::label(labels.rows(), values.len(), joins));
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
