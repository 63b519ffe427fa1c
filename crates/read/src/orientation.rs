//! Turns a stored image upright.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;
use inkcurve_core::labels::Labels;
use inkcurve_core::raster::{Pixels, Raster, Values};
use kurbo::Affine;

use crate::resolution;

/// The steps that make an image upright, in the order of the fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Orientation {
    pub transpose: bool,
    pub mirror_x: bool,
    pub mirror_y: bool,
}

/// The side in pixels of the squares in which grey images are transposed, so that both sides stay in the cache.
const GREY_BLOCK: usize = 64;

impl Orientation {
    /// From the Orientation tag of TIFF and Exif. Values other than 1 to 8 mean upright.
    pub fn from_tag(tag: u64) -> Self {
        Self {
            transpose: matches!(tag, 5..=8),
            mirror_x: matches!(tag, 2 | 3 | 6 | 7),
            mirror_y: matches!(tag, 3 | 4 | 7 | 8),
        }
    }

    /// Turns one plane at a time, so that a quarter turn takes room for only one more.
    pub fn apply(self, mut page: Raster) -> Raster {
        if self.transpose {
            page.resolution = page.resolution.and_then(resolution::transposed);
        }
        for pixels in std::iter::once(&mut page.pixels).chain(&mut page.transparency) {
            match pixels {
                Pixels::Bilevel(bitmap) => self.turn_bitmap(bitmap),
                Pixels::Grey(grey) => self.turn_grey(grey),
            }
        }
        page.chroma.iter_mut().flatten().for_each(|plane| self.turn_grey(plane));
        page.missing.iter_mut().for_each(|bitmap| self.turn_bitmap(bitmap));
        if let Values::Labels(labels) = &mut page.values {
            self.turn_labels(labels);
        }
        page
    }

    /// As [`apply`](Self::apply), for a tag. Maps ignore it, and place the pixels as they are stored.
    pub fn apply_tag(self, page: Raster) -> Raster {
        let mut page = self.apply(page);
        page.georeference = page.georeference.reordered(self.to_stored(page.width(), page.height()));
        page
    }

    /// From the column and row of a pixel in the upright image, which has this size, to those in the stored one.
    fn to_stored(self, width: u32, height: u32) -> Affine {
        let mirror = |is_mirrored, side: u32| if is_mirrored { (-1.0, f64::from(side - 1)) } else { (1.0, 0.0) };
        let ((across, left), (down, top)) = (mirror(self.mirror_x, width), mirror(self.mirror_y, height));
        Affine::new(if self.transpose {
            [0.0, across, down, 0.0, top, left]
        } else {
            [across, 0.0, 0.0, down, left, top]
        })
    }

    fn turn_bitmap(self, bitmap: &mut Bitmap) {
        if self.transpose {
            *bitmap = transpose_bitmap(bitmap);
        }
        let (length, padding) = (bitmap.words_per_row(), bitmap.words_per_row() * 64 - bitmap.width());
        self.mirror(bitmap.words_mut(), length, |row| mirror_bits(row, padding));
    }

    fn turn_labels(self, labels: &mut Labels) {
        if self.transpose {
            *labels = labels.transposed();
        }
        if self.mirror_x {
            labels.mirror_rows();
        }
        if self.mirror_y {
            *labels = labels.upside_down();
        }
    }

    fn turn_grey(self, grey: &mut Grey) {
        if self.transpose {
            *grey = transpose_grey(grey);
        }
        self.mirror(&mut grey.pixels, grey.width, <[u8]>::reverse);
    }

    fn mirror<T>(self, rows: &mut [T], row_length: usize, mirror_row: impl Fn(&mut [T])) {
        if self.mirror_x {
            rows.chunks_exact_mut(row_length).for_each(mirror_row);
        }
        if self.mirror_y {
            let mut rows = rows.chunks_exact_mut(row_length);
            while let (Some(top), Some(bottom)) = (rows.next(), rows.next_back()) {
                top.swap_with_slice(bottom);
            }
        }
    }
}

/// Reverses a row whose last `padding` bits are unused.
fn mirror_bits(row: &mut [u64], padding: usize) {
    row.reverse();
    for index in 0..row.len() {
        let next = row.get(index + 1).map_or(0, |word| word.reverse_bits());
        row[index] = ((u128::from(next) << 64 | u128::from(row[index].reverse_bits())) >> padding) as u64;
    }
}

fn transpose_bitmap(bitmap: &Bitmap) -> Bitmap {
    let mut transposed = Bitmap::new(bitmap.height(), bitmap.width());
    for top in (0..bitmap.height()).step_by(64) {
        for left in (0..bitmap.width()).step_by(64) {
            let mut block = [0; 64];
            for (word, y) in block.iter_mut().zip(top..bitmap.height()) {
                *word = bitmap.row(y)[left / 64];
            }
            transpose_block(&mut block);
            for (word, x) in block.into_iter().zip(left..bitmap.width()) {
                transposed.row_mut(x)[top / 64] = word;
            }
        }
    }
    transposed
}

/// Swaps the off-diagonal quarters of ever smaller squares.
fn transpose_block(block: &mut [u64; 64]) {
    let mut low_halves = u64::MAX;
    for half in [32, 16, 8, 4, 2, 1] {
        low_halves ^= low_halves << half;
        for square in block.chunks_exact_mut(2 * half) {
            let (upper, lower) = square.split_at_mut(half);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = (*upper >> half ^ *lower) & low_halves;
                *upper ^= difference << half;
                *lower ^= difference;
            }
        }
    }
}

fn transpose_grey(grey: &Grey) -> Grey {
    let mut pixels = vec![0; grey.pixels.len()];
    for top in (0..grey.height).step_by(GREY_BLOCK) {
        for (x, column) in pixels.chunks_exact_mut(grey.height).enumerate() {
            for (y, luma) in column.iter_mut().enumerate().skip(top).take(GREY_BLOCK) {
                *luma = grey.pixels[y * grey.width + x];
            }
        }
    }
    Grey { width: grey.height, height: grey.width, pixels }
}
