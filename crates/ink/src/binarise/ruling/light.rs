//! The colour of patterned paper between its lines, from the lightest pixels of each cell of a grid.

use crate::binarise::histogram::Histogram;
use crate::binarise::picture::{Colour, Picture};

/// The cells along the longer side, and their least side in pixels: more than a square of a checkerboard.
const CELLS: usize = 20;
const SMALLEST_CELL: usize = 24;
/// The pixels that are read along a cell's side.
const SAMPLES: usize = 12;
/// The quantile of a cell's lumas that is bare paper.
const BARE: f32 = 0.9;
/// The share of a cell that has about that luma, unless it is that of a line or of the ink's blur.
const LEAST_BARE: f32 = 0.2;
/// The share of its lightest neighbour's luma under which a cell has no bare paper.
const HIDDEN: f32 = 0.85;
/// The share of the lightest cell's luma under which a cell is ink, and not paper in shadow.
const DIMMEST: f32 = 0.5;
/// Chroma. A cell that is farther from the paper's is ink.
const OTHER_CHROMA: f32 = 16.0;

pub(super) struct Light<'page> {
    pub picture: Picture<'page>,
    cell: usize,
    columns: usize,
    papers: Vec<Colour>,
}

impl<'page> Light<'page> {
    pub fn of(picture: Picture<'page>) -> Self {
        let [width, height] = picture.size();
        let cell = (width.max(height) / CELLS).max(SMALLEST_CELL);
        let [columns, rows] = [width, height].map(|side| (side / cell).max(1));
        let own = |index: usize| lightest(picture, [index % columns * cell, index / columns * cell], cell);
        let cells: Vec<Colour> = (0..columns * rows).map(own).collect();
        let lighter = |a: Colour, b: Colour| if b.x > a.x { b } else { a };
        let white = cells.iter().copied().fold(Colour::zeros(), lighter);
        let is_paper = |own: &Colour| own.x > DIMMEST * white.x && (own - white).yz().norm() < OTHER_CHROMA;
        let paper = |index: usize| {
            let near = |own: usize, count: usize| own.saturating_sub(1)..count.min(own + 2);
            let around = near(index / columns, rows).flat_map(|y| near(index % columns, columns).map(move |x| (x, y)));
            let best = around.map(|(x, y)| cells[y * columns + x]).filter(is_paper).reduce(lighter).unwrap_or(white);
            Some(cells[index]).filter(|own| is_paper(own) && own.x > HIDDEN * best.x).unwrap_or(best)
        };
        Self { picture, cell, columns, papers: (0..cells.len()).map(paper).collect() }
    }

    /// The paper's colour less a pixel's, as it would be if the paper were white. A lighter pixel has the paper's luma.
    pub fn depth(&self, [x, y]: [i32; 2]) -> Colour {
        let ([left, right], share) = self.between(x.max(0) as usize, self.columns);
        let [left, right] = [left, right].map(|column| self.down_column(column, y.max(0) as usize));
        depth(self.picture.at([x, y]), left.lerp(&right, share))
    }

    /// Fills a stretch of a row, from this pixel on, with a function of the [`depth`](Self::depth).
    pub fn redraw(&self, [left, y]: [usize; 2], row: &mut [u8], level: impl Fn(Colour) -> u8) {
        let along = |x: usize| {
            let ([left, right], share) = self.between(x, self.columns);
            self.down_column(left, y).lerp(&self.down_column(right, y), share)
        };
        self.picture.redraw([left, y], row, along, |colour, paper| level(depth(colour, paper)));
    }

    fn down_column(&self, column: usize, y: usize) -> Colour {
        let ([top, bottom], share) = self.between(y, self.papers.len() / self.columns);
        self.papers[top * self.columns + column].lerp(&self.papers[bottom * self.columns + column], share)
    }

    /// The cells between whose centres a pixel lies, and its share of the way.
    #[inline]
    fn between(&self, pixel: usize, cells: usize) -> ([usize; 2], f32) {
        let place = (pixel as i32 as f32 / self.cell as f32 - 0.5).max(0.0);
        let first = (place as i32 as usize).min(cells - 1);
        ([first, (first + 1).min(cells - 1)], (place - first as i32 as f32).min(1.0))
    }
}

#[inline]
fn depth(colour: Colour, paper: Colour) -> Colour {
    let mut depth = (paper - colour) * (255.0 / paper.x.max(1.0));
    depth.x = depth.x.max(0.0);
    depth
}

/// The mean colour of the pixels of a cell that are about as light as its bare paper. Black if they are few.
fn lightest(picture: Picture, [left, top]: [usize; 2], side: usize) -> Colour {
    /// The share of the luma within which a pixel is bare paper.
    const NEAR: f32 = 0.04;
    // Each row and column is shifted, so that the samples do not fall in step with the pattern.
    let pixel = |index: usize| {
        let offsets = [index % SAMPLES * SAMPLES + index / SAMPLES, index];
        let [right, down] = offsets.map(|offset| offset * side / (SAMPLES * SAMPLES));
        picture.at([(left + right) as i32, (top + down) as i32])
    };
    let colours: [Colour; SAMPLES * SAMPLES] = std::array::from_fn(pixel);
    let level = colours.iter().map(|colour| colour.x as u8).collect::<Histogram>().quantile(BARE);
    let bare = colours.iter().filter(|colour| (colour.x - level).abs() <= NEAR * level);
    let count = bare.clone().count() as f32;
    if count < LEAST_BARE * colours.len() as f32 { Colour::zeros() } else { bare.sum::<Colour>() / count }
}
