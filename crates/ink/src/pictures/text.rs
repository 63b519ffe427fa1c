//! Finds the text among the connected marks in a picture's rectangle.
//!
//! A letter is a mark of ink that lies beside the picture and is larger than a dot. Letters that are close form a
//! group, with the dots among them. A group is text if it is as long as a word, or goes on outside the rectangle.

use std::ops::Range;

use inkcurve_core::bitmap::{Bitmap, fill};
use inkcurve_core::runs;

use crate::binarise::mask;

/// A tile's side over a dot's, and over half the gap between words.
const DOT: usize = 4;
const HALF_GAP: usize = 3;
const LETTERS_IN_A_WORD: usize = 4;

#[derive(Clone, Copy, Default)]
struct Mark {
    /// One of its pixels.
    at: [usize; 2],
    /// Counts of pixels: all, and those on the picture.
    area: usize,
    inside: usize,
    is_inked: bool,
    /// Whether it is at the rectangle's edge, and so may belong to a letter outside.
    is_cut: bool,
}

/// The marks that are text. `most_inside` is the share of a letter that may lie on the picture, and `side` a tile's.
pub(super) fn among(
    marks: &Bitmap,
    is_picture: impl Fn(usize, usize) -> bool,
    is_ink: impl Fn(usize, usize) -> bool,
    most_inside: f32,
    side: usize,
) -> Bitmap {
    let (width, height, pieces) = (marks.width(), marks.height(), Pieces::of(marks));
    let mut all = vec![Mark::default(); pieces.count];
    for (y, run, piece) in pieces.runs() {
        let mark = &mut all[piece];
        (mark.at, mark.area) = ([run.start, y], mark.area + run.len());
        mark.is_cut |= y.min(height - y).min(run.start).min(width - run.end) <= side / HALF_GAP;
        mark.is_inked = mark.is_inked || run.clone().any(|x| is_ink(x, y));
        mark.inside += run.filter(|&x| is_picture(x, y)).count();
    }
    let drawn = |is_chosen: &dyn Fn(&Mark) -> bool| {
        let mut bitmap = Bitmap::new(width, height);
        pieces.runs().filter(|run| is_chosen(&all[run.2])).for_each(|(y, run, _)| fill(bitmap.row_mut(y), run));
        bitmap
    };
    let is_beside = |mark: &Mark| mark.inside as f32 <= most_inside * mark.area as f32;
    let is_letter = |mark: &Mark| is_beside(mark) && mark.is_inked && (mark.is_cut || mark.area > (side / DOT).pow(2));

    let groups = Pieces::of(&mask::dilated(&drawn(&is_letter), side / HALF_GAP));
    let mut letters = vec![0; groups.count];
    for mark in all.iter().filter(|mark| is_letter(mark)) {
        let weight = if mark.is_cut { LETTERS_IN_A_WORD } else { 1 };
        groups.at(mark.at).into_iter().for_each(|group| letters[group] += weight);
    }
    drawn(&|mark| is_beside(mark) && groups.at(mark.at).is_some_and(|group| letters[group] >= LETTERS_IN_A_WORD))
}

/// The connected pieces of a bitmap.
struct Pieces {
    /// The runs of each row, with the numbers of their pieces.
    rows: Vec<Vec<(Range<u32>, u32)>>,
    count: usize,
}

impl Pieces {
    fn of(bitmap: &Bitmap) -> Self {
        let rows = || (0..bitmap.height()).map(|y| mask::stretches(bitmap.row(y)));
        let (labels, count) = runs::label(rows(), rows().flatten().count(), |_, _, _| true);
        let mut labels = labels.into_iter();
        Self { rows: rows().map(|row| row.zip(labels.by_ref()).collect()).collect(), count }
    }

    /// Each run's row, columns and piece.
    fn runs(&self) -> impl Iterator<Item = (usize, Range<usize>, usize)> {
        self.rows.iter().enumerate().flat_map(|(y, row)| {
            row.iter().map(move |(run, piece)| (y, run.start as usize..run.end as usize, *piece as usize))
        })
    }

    fn at(&self, [x, y]: [usize; 2]) -> Option<usize> {
        let (run, piece) = self.rows[y].get(self.rows[y].partition_point(|(run, _)| run.end as usize <= x))?;
        (run.start as usize <= x).then_some(*piece as usize)
    }
}
