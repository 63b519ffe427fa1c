//! A packed 1-bit image.

use std::ops::Range;

/// Rows of 64-bit words. Pixel `x` is bit `x % 64` of word `x / 64`, and a set bit is ink.
/// Bits past the width are always clear.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitmap {
    width: usize,
    height: usize,
    words: Vec<u64>,
}

impl Bitmap {
    /// A blank page.
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, words: vec![0; width.div_ceil(64) * height] }
    }

    /// The caller keeps the bits past the width clear.
    pub fn from_words(width: usize, height: usize, words: Vec<u64>) -> Self {
        assert_eq!(words.len(), width.div_ceil(64) * height);
        Self { width, height, words }
    }

    pub fn from_fn(width: usize, height: usize, mut is_ink: impl FnMut(usize, usize) -> bool) -> Self {
        let mut bitmap = Self::new(width, height);
        for y in 0..height {
            for (index, word) in bitmap.row_mut(y).iter_mut().enumerate() {
                let columns = index * 64..width.min(index * 64 + 64);
                *word = columns.fold(0, |word, x| word | u64::from(is_ink(x, y)) << (x % 64));
            }
        }
        bitmap
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.height
    }

    #[inline]
    pub fn words_per_row(&self) -> usize {
        self.width.div_ceil(64)
    }

    /// All rows, one after another.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The caller keeps the bits past the width clear.
    #[inline]
    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words
    }

    #[inline]
    pub fn row(&self, y: usize) -> &[u64] {
        &self.words[y * self.words_per_row()..][..self.words_per_row()]
    }

    /// The caller keeps the bits past the width clear.
    #[inline]
    pub fn row_mut(&mut self, y: usize) -> &mut [u64] {
        let length = self.words_per_row();
        &mut self.words[y * length..][..length]
    }

    /// Whether a pixel is ink. All around the page lies paper.
    #[inline]
    pub fn get(&self, x: i32, y: i32) -> bool {
        let (x, y) = (x as usize, y as usize);
        x < self.width && y < self.height && self.words[y * self.words_per_row() + x / 64] >> (x % 64) & 1 == 1
    }

    /// Makes a pixel of the page ink.
    #[inline]
    pub fn set(&mut self, [x, y]: [i32; 2]) {
        self.row_mut(y as usize)[x as usize / 64] |= 1 << (x % 64);
    }

    /// Makes a pixel of the page paper.
    #[inline]
    pub fn clear(&mut self, [x, y]: [i32; 2]) {
        self.row_mut(y as usize)[x as usize / 64] &= !(1 << (x % 64));
    }

    /// The pixels that are ink, row by row.
    pub fn pixels(&self) -> impl Iterator<Item = [i32; 2]> {
        (0..self.height).flat_map(|y| set_bits(self.row(y).iter().copied()).map(move |x| [x as i32, y as i32]))
    }

    /// This bitmap and another of its size, word by word. `combine` leaves clear what is clear in both.
    pub fn combined(mut self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        self.words.iter_mut().zip(&other.words).for_each(|(own, &other)| *own = combine(*own, other));
        self
    }

    /// Swaps ink and paper.
    pub fn invert(&mut self) {
        let last_word_mask = u64::MAX >> (self.words_per_row() * 64 - self.width);
        for y in 0..self.height {
            let row = self.row_mut(y);
            row.iter_mut().for_each(|word| *word = !*word);
            if let Some(last) = row.last_mut() {
                *last &= last_word_mask;
            }
        }
    }
}

/// Makes some columns of a row ink. The range may be empty.
#[inline]
pub fn fill(row: &mut [u64], Range { start, end }: Range<usize>) {
    for (index, word) in row.iter_mut().enumerate().take(end.div_ceil(64)).skip(start / 64) {
        let (before, after) = (start.saturating_sub(64 * index), (64 * index + 64).saturating_sub(end));
        *word |= u64::MAX << before & u64::MAX >> after;
    }
}

/// The places of the set bits, counted through all words.
pub fn set_bits(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, word)| {
        let without_lowest = |&bits: &u64| Some(bits & (bits - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(word).filter(|&word| word != 0), without_lowest)
            .map(move |bits| index * 64 + bits.trailing_zeros() as usize)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_range_of_a_row_is_filled() {
        let places = [0, 1, 63, 64, 65, 127, 128, 130, 192];
        for (start, end) in places.into_iter().flat_map(|start| places.map(|end| (start, end))) {
            let mut row = [0; 3];
            fill(&mut row, start..end);
            assert!(set_bits(row.into_iter()).eq(start..end), "{start}..{end}");
        }
    }
}
