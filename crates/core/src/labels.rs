//! Label images, whose pixel values name regions and are no tones.

use std::ops::Range;

use crate::read_error::{ReadError, Result};

/// A value for each pixel, as runs: the longest stretches of one value in a row. Runs are numbered through all rows.
#[derive(Clone, Debug)]
pub struct Labels {
    width: usize,
    /// Each row's first run, and then the number of runs.
    rows: Vec<usize>,
    /// The column after each run.
    ends: Vec<u32>,
    values: Vec<i64>,
}

impl Labels {
    /// Without rows.
    pub fn new(width: usize) -> Self {
        Self { width, rows: vec![0], ends: Vec::new(), values: Vec::new() }
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.rows.len() - 1
    }

    /// The value of each run.
    #[inline]
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// The runs of a row, each with its columns.
    #[inline]
    pub fn row(&self, y: usize) -> impl Iterator<Item = (usize, Range<u32>)> + Clone {
        let first = self.rows[y];
        (first..self.rows[y + 1])
            .map(move |run| (run, if run == first { 0 } else { self.ends[run - 1] }..self.ends[run]))
    }

    /// The columns of each row's runs.
    pub fn rows(&self) -> impl Iterator<Item: Iterator<Item = Range<u32>>> {
        (0..self.height()).map(|y| self.row(y).map(|(_, columns)| columns))
    }

    /// The run that holds a pixel. None outside the page.
    #[inline]
    pub fn run_at(&self, [x, y]: [i32; 2]) -> Option<usize> {
        let runs = ((x as usize) < self.width && (y as usize) < self.height()).then(|| &self.rows[y as usize..])?;
        Some(runs[0] + self.ends[runs[0]..runs[1]].partition_point(|&end| end <= x as u32))
    }

    /// Adds a row, from stretches of one value, each with the column after it. The last ends at the width.
    pub fn push(&mut self, stretches: impl Iterator<Item = (i64, u32)>) -> Result<()> {
        let room = self.ends.try_reserve(self.width).and(self.values.try_reserve(self.width));
        room.map_err(|_| ReadError::Io(std::io::ErrorKind::OutOfMemory.into()))?;
        let mut stretches = stretches.peekable();
        while let Some((value, end)) = stretches.next() {
            if stretches.peek().is_none_or(|next| next.0 != value) {
                self.ends.push(end);
                self.values.push(value);
            }
        }
        self.rows.push(self.ends.len());
        Ok(())
    }

    /// `pixel` is called row by row, from the left.
    pub(crate) fn from_fn(width: usize, height: usize, mut pixel: impl FnMut(usize, usize) -> i64) -> Result<Self> {
        let mut labels = Self::new(width);
        (0..height).try_for_each(|y| labels.push((0..width).map(|x| pixel(x, y)).zip(1..)))?;
        Ok(labels)
    }

    pub fn upside_down(&self) -> Self {
        let mut flipped = Self::new(self.width);
        for row in self.rows.windows(2).rev() {
            flipped.ends.extend(&self.ends[row[0]..row[1]]);
            flipped.values.extend(&self.values[row[0]..row[1]]);
            flipped.rows.push(flipped.ends.len());
        }
        flipped
    }

    pub fn mirror_rows(&mut self) {
        for row in self.rows.windows(2).map(|row| row[0]..row[1]) {
            let inner = &mut self.ends[row.start..row.end - 1];
            inner.reverse();
            inner.iter_mut().for_each(|end| *end = self.width as u32 - *end);
            self.values[row].reverse();
        }
    }

    pub fn transposed(&self) -> Self {
        let (mut turned, mut runs) = (Self::new(self.height()), self.rows[..self.height()].to_vec());
        for x in 0..self.width as u32 {
            runs.iter_mut().for_each(|run| *run += usize::from(self.ends[*run] <= x));
            let mut end = 0;
            for same in runs.chunk_by(|&one, &other| self.values[one] == self.values[other]) {
                end += same.len() as u32;
                turned.ends.push(end);
                turned.values.push(self.values[same[0]]);
            }
            turned.rows.push(turned.ends.len());
        }
        turned
    }
}
