//! Groups the set pixels of a bitmap into regions that hang together, at corners too.

use std::ops::Range;

use inkcurve_core::bitmap::{Bitmap, fill};
use inkcurve_core::runs;

use super::mask;

pub(super) struct Regions {
    /// Neighbouring pixels of one row, and for each row the number of them in the rows before it, and then of all.
    stretches: Vec<Range<u32>>,
    starts: Vec<usize>,
    labels: Vec<u32>,
    count: usize,
    width: usize,
}

impl Regions {
    pub fn of(bitmap: &Bitmap) -> Self {
        let (mut stretches, mut starts) = (Vec::new(), vec![0]);
        for y in 0..bitmap.height() {
            stretches.extend(mask::stretches(bitmap.row(y)));
            starts.push(stretches.len());
        }
        let rows = starts.windows(2).map(|row| stretches[row[0]..row[1]].iter().cloned());
        let (labels, count) = runs::label(rows, stretches.len(), |_, _, _| true);
        Self { stretches, starts, labels, count, width: bitmap.width() }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The region that holds a pixel of the page.
    #[inline]
    pub fn at(&self, [x, y]: [i32; 2]) -> Option<usize> {
        let first = self.starts[y as usize];
        let row = &self.stretches[first..self.starts[y as usize + 1]];
        let index = row.partition_point(|stretch| stretch.end <= x as u32);
        (row.get(index)?.start <= x as u32).then(|| self.labels[first + index] as usize)
    }

    /// Each stretch, after its row and before its region.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Range<u32>, usize)> {
        let mut y = 0;
        self.stretches.iter().zip(&self.labels).enumerate().map(move |(index, (stretch, &region))| {
            while self.starts[y + 1] <= index {
                y += 1;
            }
            (y, stretch, region as usize)
        })
    }

    /// The pixels of the regions to keep.
    pub fn pixels(&self, keep: impl Fn(usize) -> bool) -> Bitmap {
        let (verdicts, mut pixels) =
            (Vec::from_iter((0..self.count).map(keep)), Bitmap::new(self.width, self.starts.len() - 1));
        for (y, stretch, _) in self.iter().filter(|&(.., region)| verdicts[region]) {
            fill(pixels.row_mut(y), stretch.start as usize..stretch.end as usize);
        }
        pixels
    }
}
