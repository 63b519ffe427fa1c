//! Label images, whose pixel values name regions and are no tones.

mod read;

use std::borrow::Cow;
use std::ops::Range;

use super::limits::reserve;
use super::orientation::Orientation;
use super::{Page, Pixels, ReadError, Result};
use crate::bitmap::{Bitmap, fill};

/// What a file's samples are taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    Tones,
    Labels,
}

impl Reading {
    /// Fails for labels, as the named coding need not keep them.
    pub fn refuse_labels(self, coding: &str) -> Result<()> {
        match self {
            Self::Tones => Ok(()),
            Self::Labels => Err(ReadError::NoLabels(format!(
                "{coding} is for photographs and scans, and need not keep pixel values; save masks as PNG or TIFF"
            ))),
        }
    }
}

/// Where a page has the exact values of its pixels.
#[derive(Clone, Debug)]
pub(super) enum Values {
    /// Turning them into tones has changed them, or may have.
    Lost,
    Luma,
    /// Ink is 1 and paper 0.
    Ink,
    Labels(Box<Labels>),
}

/// A value for each pixel, as runs: the longest stretches of one value in a row. Runs are numbered through all rows.
#[derive(Clone, Debug)]
pub(crate) struct Labels {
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

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.rows.len() - 1
    }

    /// The value of each run.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// The runs of a row, each with its columns.
    pub fn row(&self, y: usize) -> impl Iterator<Item = (usize, Range<u32>)> + Clone {
        let first = self.rows[y];
        (first..self.rows[y + 1])
            .map(move |run| (run, if run == first { 0 } else { self.ends[run - 1] }..self.ends[run]))
    }

    /// The run that holds a pixel. None outside the page.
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
    fn from_fn(width: usize, height: usize, mut pixel: impl FnMut(usize, usize) -> i64) -> Result<Self> {
        let mut labels = Self::new(width);
        (0..height).try_for_each(|y| labels.push((0..width).map(|x| pixel(x, y)).zip(1..)))?;
        Ok(labels)
    }

    pub(super) fn turn(&mut self, Orientation { transpose, mirror_x, mirror_y }: Orientation) {
        if transpose {
            *self = self.transposed();
        }
        if mirror_x {
            self.mirror_rows();
        }
        if mirror_y {
            let mut flipped = Self::new(self.width);
            for row in self.rows.windows(2).rev() {
                flipped.ends.extend(&self.ends[row[0]..row[1]]);
                flipped.values.extend(&self.values[row[0]..row[1]]);
                flipped.rows.push(flipped.ends.len());
            }
            *self = flipped;
        }
    }

    fn mirror_rows(&mut self) {
        for row in self.rows.windows(2).map(|row| row[0]..row[1]) {
            let inner = &mut self.ends[row.start..row.end - 1];
            inner.reverse();
            inner.iter_mut().for_each(|end| *end = self.width as u32 - *end);
            self.values[row].reverse();
        }
    }

    fn transposed(&self) -> Self {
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

    /// A page on which every value but 0 is ink.
    fn into_page(self) -> Result<Page> {
        drop(reserve::<u64>(self.width.div_ceil(64).saturating_mul(self.height()))?);
        let mut bitmap = Bitmap::new(self.width, self.height());
        for y in 0..self.height() {
            for (_, Range { start, end }) in self.row(y).filter(|&(run, _)| self.values[run] != 0) {
                fill(bitmap.row_mut(y), start as usize..end as usize);
            }
        }
        Ok(Page { values: Values::Labels(Box::new(self)), ..Page::new(Pixels::Bilevel(bitmap)) })
    }
}

impl Page {
    /// A label image from its values, row by row, for [`Options::regions`](crate::Options#structfield.regions).
    /// Without that option, every value but 0 is ink.
    pub fn from_labels(width: u32, height: u32, values: impl IntoIterator<Item = i64>) -> Result<Self, ReadError> {
        let (width, height) = super::limits::check_sides(width.into(), height.into())?;
        let (mut values, mut labels) = (values.into_iter(), Labels::new(width));
        let mismatch = || ReadError::NoLabels(format!("{width} × {height} pixels need as many values"));
        for _ in 0..height {
            let mut count = 0;
            labels.push(values.by_ref().take(width).inspect(|_| count += 1).zip(1..))?;
            if count < width {
                return Err(mismatch());
            }
        }
        if values.next().is_some() { Err(mismatch()) } else { labels.into_page() }
    }

    /// The exact values of the pixels, unless they are lost.
    pub(crate) fn labels(&self) -> Result<Option<Cow<'_, Labels>>> {
        let luma = |x: usize, y: usize| self.luma(x as u32, y as u32).unwrap_or(0);
        let (width, height) = (self.width() as usize, self.height() as usize);
        Ok(Some(match &self.values {
            Values::Lost => return Ok(None),
            Values::Luma => Cow::Owned(Labels::from_fn(width, height, |x, y| luma(x, y).into())?),
            Values::Ink => Cow::Owned(Labels::from_fn(width, height, |x, y| (luma(x, y) == 0).into())?),
            Values::Labels(labels) => Cow::Borrowed(labels),
        }))
    }
}
