//! Groups stretches of rows into regions that hang together, at corners too.

use std::ops::Range;

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::runs;

use super::mask;
use super::mask::Stretch;

pub(super) struct Regions<T> {
    rows: Vec<Vec<T>>,
    /// For each row, the number of stretches in the rows before it.
    starts: Vec<usize>,
    labels: Vec<u32>,
    count: usize,
}

impl Regions<Range<u32>> {
    pub fn of(bitmap: &Bitmap) -> Self {
        Self::new((0..bitmap.height()).map(|y| mask::stretches(bitmap.row(y))).collect())
    }
}

impl<T: Stretch> Regions<T> {
    /// A row's stretches are sorted and disjoint.
    pub fn new(rows: Vec<Vec<T>>) -> Self {
        let (labels, count) = runs::label(
            rows.iter().map(|row| row.iter().map(T::columns)),
            rows.iter().map(Vec::len).sum(),
            |_, _, _| true,
        );
        let starts = rows.iter().scan(0, |sum, row| Some(std::mem::replace(sum, *sum + row.len()))).collect();
        Self { rows, starts, labels, count }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The region that holds a pixel of the page.
    pub fn at(&self, [x, y]: [i32; 2]) -> Option<usize> {
        let row = &self.rows[y as usize];
        let index = row.partition_point(|stretch| stretch.columns().end <= x as u32);
        (row.get(index)?.columns().start <= x as u32).then(|| self.labels[self.starts[y as usize] + index] as usize)
    }

    /// Each stretch, after its row and before its region.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &T, usize)> {
        let stretches = self.rows.iter().enumerate().flat_map(|(y, row)| row.iter().map(move |stretch| (y, stretch)));
        stretches.zip(&self.labels).map(|((y, stretch), &region)| (y, stretch, region as usize))
    }

    /// The rows, with only the stretches of the regions to keep.
    pub fn into_kept(mut self, keep: impl Fn(usize) -> bool) -> Vec<Vec<T>> {
        let (verdicts, mut labels) = ((0..self.count).map(keep).collect::<Vec<_>>(), self.labels.into_iter());
        self.rows
            .iter_mut()
            .for_each(|row| row.retain(|_| labels.next().is_some_and(|label| verdicts[label as usize])));
        self.rows
    }
}

/// The regions of set pixels that have one of `seeds` in them.
pub(super) fn touching(pixels: &Bitmap, seeds: &Bitmap) -> Bitmap {
    let regions = Regions::of(pixels);
    let mut is_seeded = vec![false; regions.count()];
    regions.iter().for_each(|(y, stretch, region)| is_seeded[region] |= mask::count_within(seeds.row(y), stretch) > 0);
    mask::of_stretches(pixels.width(), &regions.into_kept(|region| is_seeded[region]))
}
