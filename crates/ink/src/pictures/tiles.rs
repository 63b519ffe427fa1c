//! The page as square tiles of about a tenth of an inch: wider than a stroke of print, and several dots of a halftone.
//!
//! A tile has 4 × 4 cells, whose mean lumas are its tones. The lightest is its ground. Tiles are measured only when
//! they are asked for, so a page of text costs little.

use std::cell::OnceCell;

use inkcurve_core::Resolution;
use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;
use inkcurve_core::raster::Pixels;

use super::pattern::Pattern;
use crate::binarise::mask;

/// Along a tile's side.
const CELLS: usize = 4;
/// Pixels along a cell's side. With fewer a cell has no tone, and with more a tile's row does not fit a word.
const CELL_SIDES: [f64; 2] = [4.0, 15.0];
const CELLS_IN_AN_INCH: f64 = 37.5;
/// Dots per inch. A lower resolution is mostly a program's default, and the page is then taken for a Letter sheet.
const LEAST_STATED_DPI: f64 = 150.0;
const LETTER_INCHES: f64 = 11.0;
/// The share of the tiles whose ground is no lighter than the paper. The rest may hold glare or the scanner's lid.
const PAPER_QUANTILE: f32 = 0.95;
/// Shares of the paper's luma, below which a ground is no paper: on a grey page, and on a 1-bit page, where bold print
/// darkens it too.
const COVERED: [f32; 2] = [0.9, 0.75];
/// Shares of the paper's luma. Neighbouring pixels differ by more than the first where lines or dots are resolved.
/// Most cells bend by less than the second where the colour is flat or a gradient.
const RESOLVED: f32 = 0.06;
const SMOOTH: f32 = 0.01;
/// The share of a tile's range within which two cells have the same colour.
const FLAT: f32 = 0.03;

/// What a tile shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cover {
    Paper,
    /// A flat colour, a gradient, an edge between such, or heavy line work.
    Plain,
    Hatching,
    /// Cross-hatching, or the darker tones of a halftone.
    Mesh,
    /// A screen of dots, or continuous tone with texture.
    Grain,
}

#[derive(Clone, Copy)]
pub(super) struct Tile {
    pub cover: Cover,
    /// The lumas of its lightest, its median and its darkest cell.
    pub ground: f32,
    pub median: f32,
    pub darkest: f32,
}

pub(super) struct Tiles<'page> {
    pub pixels: &'page Pixels,
    /// The page's width and height, and a tile's side, in pixels.
    pub page: [usize; 2],
    pub side: usize,
    /// Columns and rows of whole tiles.
    pub size: [usize; 2],
    /// The paper's luma.
    pub white: f32,
    /// The lightest ground in each column and each row, which follows shadows. Empty for a 1-bit page.
    lightest: [Vec<f32>; 2],
    measured: Vec<OnceCell<Tile>>,
}

impl<'page> Tiles<'page> {
    pub fn new(pixels: &'page Pixels, resolution: Option<Resolution>) -> Self {
        let page = match pixels {
            Pixels::Bilevel(bitmap) => [bitmap.width(), bitmap.height()],
            Pixels::Grey(grey) => [grey.width, grey.height],
        };
        let stated = resolution.map(|dpi| dpi.x().max(dpi.y())).filter(|&dpi| dpi.round() >= LEAST_STATED_DPI);
        let dpi = stated.unwrap_or(page[0].max(page[1]) as f64 / LETTER_INCHES);
        let side = CELLS * (dpi / CELLS_IN_AN_INCH).round().clamp(CELL_SIDES[0], CELL_SIDES[1]) as usize;
        let size = page.map(|pixels| pixels / side);
        let measured = vec![OnceCell::new(); size[0] * size[1]];
        let mut tiles = Self { pixels, page, side, size, white: 255.0, lightest: Default::default(), measured };
        if let Pixels::Grey(grey) = pixels
            && !tiles.measured.is_empty()
        {
            let mut grounds = grounds(grey, side);
            tiles.lightest = size.map(|count| vec![0.0; count]);
            for (index, &ground) in grounds.iter().enumerate() {
                for (lines, line) in tiles.lightest.iter_mut().zip([index % size[0], index / size[0]]) {
                    lines[line] = ground.max(lines[line]);
                }
            }
            let rank = (PAPER_QUANTILE * grounds.len() as f32) as usize;
            tiles.white = grounds.select_nth_unstable_by(rank, f32::total_cmp).1.max(1.0);
        }
        tiles
    }

    /// The luma that paper has at a tile.
    pub fn paper(&self, at: [usize; 2]) -> f32 {
        (0..2).filter_map(|axis| self.lightest[axis].get(at[axis]).copied()).fold(self.white, f32::min)
    }

    /// The tile that holds a pixel. The last ones also hold what is left of the page.
    pub fn holding(&self, pixel: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| (pixel[axis] / self.side).min(self.size[axis] - 1))
    }

    /// From a box of tiles to one of pixels: left, top, right and bottom.
    pub fn pixels_of(&self, bounds: [usize; 4]) -> [usize; 4] {
        let is_last = |side: usize| bounds[side] == self.size[side % 2];
        std::array::from_fn(|side| if is_last(side) { self.page[side % 2] } else { bounds[side] * self.side })
    }

    pub fn cover(&self, at: [usize; 2]) -> Cover {
        self.get(at).cover
    }

    pub fn get(&self, at: [usize; 2]) -> Tile {
        *self.measured[at[1] * self.size[0] + at[0]].get_or_init(|| {
            let corner = at.map(|index| index * self.side);
            let (cover, mut cells) = match self.pixels {
                Pixels::Bilevel(bitmap) => self.of_bits(bitmap, corner),
                Pixels::Grey(grey) => self.of_lumas(grey, corner, self.paper(at)),
            };
            cells.sort_unstable_by(f32::total_cmp);
            let [darkest, .., ground] = cells;
            Tile { cover, ground, median: cells[cells.len() / 2 - 1].midpoint(cells[cells.len() / 2]), darkest }
        })
    }

    fn of_bits(&self, bitmap: &Bitmap, [left, top]: [usize; 2]) -> (Cover, Cells) {
        let (cell, mut rows) = (self.side / CELLS, [0; 64]);
        for (y, bits) in (top..).zip(&mut rows[..self.side]) {
            let words = &bitmap.row(y)[left / 64..];
            let pair = u128::from(words[0]) | u128::from(words.get(1).copied().unwrap_or(0)) << 64;
            *bits = (pair >> (left % 64)) as u64 & ((1 << self.side) - 1);
        }
        let cells: Cells = std::array::from_fn(|index| {
            let columns = ((1 << cell) - 1) << (index % CELLS * cell);
            let ink: u32 = rows[index / CELLS * cell..][..cell].iter().map(|row| (row & columns).count_ones()).sum();
            self.white * (1.0 - ink as f32 / (cell * cell) as f32)
        });
        let cover = match Pattern::of(&rows[..self.side]) {
            Pattern::Screen => Cover::Grain,
            Pattern::Mesh => Cover::Mesh,
            _ if cells.iter().any(|&luma| luma >= COVERED[1] * self.white) => Cover::Paper,
            Pattern::Hatching => Cover::Hatching,
            Pattern::Other => Cover::Plain,
        };
        (cover, cells)
    }

    fn of_lumas(&self, grey: &Grey, [left, top]: [usize; 2], paper: f32) -> (Cover, Cells) {
        let row = |y: usize| &grey.row(top + y)[left..][..self.side];
        let (mut cells, mut sums) = ([0.0; CELLS * CELLS], [0; 64]);
        for (index, own) in cells.chunks_mut(CELLS).enumerate() {
            let lumas = cell_lumas(row, index, self.side / CELLS, &mut sums[..self.side]);
            own.iter_mut().zip(lumas).for_each(|(cell, luma)| *cell = luma);
        }
        if cells.iter().any(|&luma| luma >= COVERED[0] * paper) {
            return (Cover::Paper, cells);
        }
        let apart = |one: &[u8], other: &[u8]| one.iter().zip(other).map(|(a, b)| u32::from(a.abs_diff(*b))).sum();
        let steps: u32 =
            (1..self.side).flat_map(|y| -> [u32; 2] { [apart(row(y), row(y - 1)), apart(row(y), &row(y)[1..])] }).sum();
        let cover = if steps as f32 > RESOLVED * self.white * (2 * self.side * (self.side - 1)) as f32 {
            let mean = cells.iter().sum::<f32>() / cells.len() as f32;
            match Pattern::of(&Vec::from_iter((0..self.side).map(|y| mask::pack(row(y), mean)))) {
                Pattern::Screen => Cover::Grain,
                Pattern::Mesh => Cover::Mesh,
                Pattern::Hatching => Cover::Hatching,
                Pattern::Other => Cover::Plain,
            }
        } else {
            let corners = || (0..CELLS * (CELLS - 1)).filter(|index| index % CELLS < CELLS - 1);
            let bend = |index: usize| cells[index] - cells[index + 1] - cells[index + CELLS] + cells[index + CELLS + 1];
            let bent = corners().filter(|&index| bend(index).abs() > SMOOTH * self.white).count();
            // An edge bends the cells too, but leaves many at one of its two colours.
            let ends = cells.iter().fold([f32::MAX, 0.0], |[low, high], &luma| [luma.min(low), luma.max(high)]);
            let is_at_end = |luma: &&f32| ends.iter().any(|end| (*luma - end).abs() < FLAT * (ends[1] - ends[0]));
            let is_edge = 2 * cells.iter().filter(is_at_end).count() >= cells.len();
            if 2 * bent > corners().count() && !is_edge { Cover::Grain } else { Cover::Plain }
        };
        (cover, cells)
    }
}

/// The mean lumas of a tile's cells, row by row.
type Cells = [f32; CELLS * CELLS];

/// The mean lumas along one row of cells. `sums` has room for a row of pixels.
fn cell_lumas<'a>(
    row: impl Fn(usize) -> &'a [u8],
    index: usize,
    cell: usize,
    sums: &mut [u16],
) -> impl Iterator<Item = f32> {
    sums.fill(0);
    for y in index * cell..(index + 1) * cell {
        sums.iter_mut().zip(row(y)).for_each(|(sum, &luma)| *sum += u16::from(luma));
    }
    sums.chunks_exact(cell).map(move |own| f32::from(own.iter().sum::<u16>()) / (cell * cell) as f32)
}

/// The ground of every tile, as far as one row of its cells shows it.
fn grounds(grey: &Grey, side: usize) -> Vec<f32> {
    let (mut sums, mut grounds) = (vec![0; grey.width / side * side], Vec::new());
    for row in 0..grey.height / side {
        let lumas = Vec::from_iter(cell_lumas(|y| grey.row(y), row * CELLS, side / CELLS, &mut sums));
        grounds.extend(lumas.chunks(CELLS).map(|own| own.iter().copied().fold(0.0, f32::max)));
    }
    grounds
}
