//! Groups stretches of rows into regions that hang together, at corners too.

use std::ops::Range;

use super::mask;
use crate::bitmap::Bitmap;

/// Neighbouring pixels of one row.
pub(super) trait Stretch {
    fn columns(&self) -> Range<u32>;
}

impl Stretch for Range<u32> {
    fn columns(&self) -> Range<u32> {
        self.clone()
    }
}

pub(super) struct Regions<T> {
    rows: Vec<Vec<T>>,
    /// For each row, the number of stretches in the rows before it.
    starts: Vec<usize>,
    labels: Vec<usize>,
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
        let (labels, count) = label(&rows);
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
        (row.get(index)?.columns().start <= x as u32).then(|| self.labels[self.starts[y as usize] + index])
    }

    /// Each stretch, after its row and before its region.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &T, usize)> {
        let stretches = self.rows.iter().enumerate().flat_map(|(y, row)| row.iter().map(move |stretch| (y, stretch)));
        stretches.zip(&self.labels).map(|((y, stretch), &region)| (y, stretch, region))
    }

    /// The rows, with only the stretches of the regions to keep.
    pub fn into_kept(mut self, keep: impl Fn(usize) -> bool) -> Vec<Vec<T>> {
        let (verdicts, mut labels) = ((0..self.count).map(keep).collect::<Vec<_>>(), self.labels.into_iter());
        self.rows.iter_mut().for_each(|row| row.retain(|_| labels.next().is_some_and(|label| verdicts[label])));
        self.rows
    }
}

/// The region of each stretch, row after row, and the number of regions.
fn label<T: Stretch>(rows: &[Vec<T>]) -> (Vec<usize>, usize) {
    // A stretch's parent always comes before it.
    let mut parents = Vec::with_capacity(rows.iter().map(Vec::len).sum());
    let mut above: &[T] = &[];
    for row in rows {
        let (first_above, mut passed) = (parents.len() - above.len(), 0);
        for (index, span) in row.iter().map(T::columns).enumerate() {
            let this = parents.len();
            parents.push(if index > 0 && row[index - 1].columns().end == span.start { this - 1 } else { this });
            passed += above[passed..].iter().take_while(|other| other.columns().end < span.start).count();
            for other in (passed..above.len()).take_while(|&other| above[other].columns().start <= span.end) {
                let (a, b) = (root(&mut parents, this), root(&mut parents, first_above + other));
                parents[a.max(b)] = a.min(b);
            }
        }
        above = row;
    }
    let mut count = 0;
    for index in 0..parents.len() {
        let is_root = parents[index] == index;
        parents[index] = if is_root { count } else { parents[parents[index]] };
        count += usize::from(is_root);
    }
    (parents, count)
}

fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joins_arms_corners_and_neighbours_but_not_gaps() {
        let rows = [vec![0..1, 4..5, 8..9], vec![1..3, 3..4, 10..11], vec![], vec![0..1, 2..11]];
        assert_eq!(label(&rows), (vec![0, 0, 1, 0, 0, 2, 3, 4], 5));
    }
}
