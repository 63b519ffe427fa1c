//! A coarse map of the lumas on the two sides of a page's steps.

use std::collections::VecDeque;

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;

use super::edges::Edge;
use super::mask;

/// Pixels. Light hardly changes over this distance. It divides the 64 bits of a word.
const CELL: usize = 32;

/// The lumas on the two sides of the steps in a cell.
#[derive(Clone, Copy, Default)]
struct Sides {
    dark: f32,
    light: f32,
}

/// For every place, the luma halfway up the nearest steps.
pub(super) struct Levels {
    columns: usize,
    cells: Vec<Sides>,
}

impl Levels {
    /// None if there are no steps.
    pub fn between(steps: &[Vec<Edge>], width: usize) -> Option<Self> {
        let columns = width.div_ceil(CELL);
        let mut cells = vec![Sides::default(); columns * steps.len().div_ceil(CELL)];
        let mut counts = vec![0u16; cells.len()];
        for (y, row) in steps.iter().enumerate() {
            for edge in row {
                let index = y / CELL * columns + edge.x as usize / CELL;
                counts[index] += 1;
                let (cell, share) = (&mut cells[index], f32::from(counts[index]).recip());
                cell.dark += share * (f32::from(edge.dark) - cell.dark);
                cell.light += share * (f32::from(edge.light) - cell.light);
            }
        }
        let mut known: VecDeque<usize> = (0..cells.len()).filter(|&index| counts[index] > 0).collect();
        known.front()?;
        while let Some(index) = known.pop_front() {
            let left = (index % columns > 0).then(|| index - 1);
            let right = Some(index + 1).filter(|right| right % columns > 0);
            for next in [left, right, index.checked_sub(columns), Some(index + columns)].into_iter().flatten() {
                if counts.get(next) == Some(&0) {
                    (cells[next], counts[next]) = (cells[index], 1);
                    known.push_back(next);
                }
            }
        }
        Some(Self { columns, cells })
    }

    fn level(&self, column: usize, row: usize, share: f32) -> f32 {
        let cell = self.cells[row * self.columns + column];
        cell.dark + share * (cell.light - cell.dark)
    }

    /// The halfway level, interpolated so that outlines do not jump from cell to cell.
    pub fn at(&self, x: usize, y: usize) -> f32 {
        let split = |pixel: usize, cells: usize| {
            let from_centre = pixel.saturating_sub(CELL / 2);
            (from_centre / CELL, (from_centre / CELL + 1).min(cells - 1), (from_centre % CELL) as f32 / CELL as f32)
        };
        let ((left, right, across), (top, bottom, down)) =
            (split(x, self.columns), split(y, self.cells.len() / self.columns));
        let along = |row| (1.0 - across) * self.level(left, row, 0.5) + across * self.level(right, row, 0.5);
        (1.0 - down) * along(top) + down * along(bottom)
    }

    /// The luma on the light side.
    pub fn light(&self, x: usize, y: usize) -> f32 {
        self.cells[y / CELL * self.columns + x / CELL].light
    }

    /// The pixels that are less than this share of the way from their cell's dark side to its light one.
    pub fn below(&self, grey: &Grey, share: f32) -> Bitmap {
        mask::from_rows(grey.width, grey.height, |y, words| {
            for (column, lumas) in grey.row(y).chunks(CELL).enumerate() {
                words[column * CELL / 64] |=
                    mask::pack(lumas, self.level(column, y / CELL, share)) << (column * CELL % 64);
            }
        })
    }
}
