//! Rows of luma, which stay packed for as long as they have only two levels.

use crate::bitmap::Bitmap;
use crate::grey::Grey;
use crate::memory::reserve;
use crate::raster::{Pixels, Raster};
use crate::read_error::{Result, check_buffer};

/// Rows of luma.
pub struct Plane {
    pub width: usize,
    pub height: usize,
    pub rows: usize,
    /// The lumas of a clear and of a set bit in `words`. They are equal until a second level turns up.
    lumas: [u8; 2],
    words: Vec<u64>,
    /// Replaces `words` once a third level turns up.
    grey: Option<Vec<u8>>,
}

impl Plane {
    pub fn new(width: usize, height: usize) -> Result<Self> {
        let words = reserve(width.div_ceil(64).saturating_mul(height))?;
        Ok(Self { width, height, rows: 0, lumas: [0; 2], words, grey: None })
    }

    /// Adds a row of one bit a pixel, with the leftmost in the top bit of the first byte.
    pub(super) fn push_packed(&mut self, row: &[u8], lumas: [u8; 2]) {
        let flip = if lumas[0] < lumas[1] { u64::MAX } else { 0 };
        let word = |bytes: [u8; 8]| u64::from_be_bytes(bytes).reverse_bits() ^ flip;
        let (whole, rest) = row[..self.width.div_ceil(8)].split_at((self.width - 1) / 64 * 8);
        self.words.extend(whole.as_chunks().0.iter().map(|&bytes| word(bytes)));
        let mut last = [0; 8];
        last[..rest.len()].copy_from_slice(rest);
        self.words.push(word(last) & u64::MAX >> (self.width.next_multiple_of(64) - self.width));
        self.lumas = [lumas[0].max(lumas[1]), lumas[0].min(lumas[1])];
        self.rows += 1;
    }

    /// Adds a row unless it brings a third level.
    pub fn push_if_two_level(&mut self, row: &[u8]) -> bool {
        if self.rows == 0 {
            self.lumas = [row[0]; 2];
        }
        let [clear, mut set] = self.lumas;
        if clear == set {
            set = row.iter().copied().find(|&luma| luma != clear).unwrap_or(clear);
        }
        // No early exit, so that the loop is vectorised.
        if row.iter().fold(false, |third, &luma| third | ((luma != clear) & (luma != set))) {
            return false;
        }
        let (whole, rest) = row.as_chunks();
        self.words.extend(whole.iter().map(|lumas| differing(lumas, clear)));
        if !rest.is_empty() {
            let mut last = [clear; 64];
            last[..rest.len()].copy_from_slice(rest);
            self.words.push(differing(&last, clear));
        }
        self.lumas = [clear, set];
        self.rows += 1;
        true
    }

    pub fn push(&mut self, row: &[u8]) -> Result<()> {
        if self.grey.is_none() && self.push_if_two_level(row) {
            return Ok(());
        }
        self.expand()?.extend_from_slice(row);
        self.rows += 1;
        Ok(())
    }

    /// Goes over to one byte a pixel.
    pub(super) fn expand(&mut self) -> Result<&mut Vec<u8>> {
        let grey = match self.grey.take() {
            Some(grey) => grey,
            None => {
                let mut grey = reserve(self.width.saturating_mul(self.height))?;
                self.unpack(&mut grey, |luma| luma);
                self.words = Vec::new();
                grey
            }
        };
        Ok(self.grey.insert(grey))
    }

    /// Appends a byte for each packed pixel, as a function of its luma.
    pub fn unpack(&self, bytes: &mut Vec<u8>, byte: impl Fn(u8) -> u8) {
        let levels = self.lumas.map(byte);
        for words in self.words.chunks_exact(self.width.div_ceil(64)) {
            bytes.extend((0..self.width).map(|x| levels[(words[x / 64] >> (x % 64) & 1) as usize]));
        }
    }

    /// The lumas of the rows so far, if there are at most two.
    pub fn levels(&self) -> Option<&[u8]> {
        let count = if self.rows == 0 { 0 } else { 1 + usize::from(self.lumas[0] != self.lumas[1]) };
        self.grey.is_none().then(|| &self.lumas[..count])
    }

    /// The luma of a plane that has only one. A palette may name a level that the page never uses.
    pub(super) fn only_level(&self) -> Option<u8> {
        let [clear, set] = self.lumas;
        let is_all_set = |row: &[u64]| row.iter().map(|word| word.count_ones() as usize).sum::<usize>() == self.width;
        if self.grey.is_some() {
            None
        } else if clear == set || self.words.iter().all(|&word| word == 0) {
            Some(clear)
        } else {
            self.words.chunks_exact(self.width.div_ceil(64)).all(is_all_set).then_some(set)
        }
    }

    /// The caller has pushed every row.
    pub fn finish(self) -> Raster {
        let Self { width, height, lumas: [clear, set], .. } = self;
        let only = self.only_level();
        if let Some(pixels) = self.grey {
            return Raster::new(Pixels::Grey(Grey { width, height, pixels }));
        }
        let mut bitmap = Bitmap::from_words(width, height, self.words);
        let [clear, set] = only.map_or([clear, set], |only| [only, if only < 128 { 255 } else { 0 }]);
        if only.is_some() {
            bitmap.words_mut().fill(0);
        }
        if clear < set {
            bitmap.invert();
        }
        Raster { levels: [clear.min(set), clear.max(set)], ..Raster::new(Pixels::Bilevel(bitmap)) }
    }
}

/// A word with a set bit for each luma other than `clear`.
fn differing(lumas: &[u8; 64], clear: u8) -> u64 {
    /// Multiplying by this moves the lowest bits of eight bytes into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let flags = lumas.map(|luma| u8::from(luma != clear));
    let bytes = flags.as_chunks().0.iter().map(|&eight| u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56);
    bytes.enumerate().fold(0, |word, (index, byte)| word | byte << (8 * index))
}

/// Rows of lumas that need not be a file's own values. With at most two levels they are packed.
pub fn from_tones(width: u32, height: u32, luma: Vec<u8>) -> Result<Raster> {
    let (width, height) = check_buffer(width, height, 1, &luma)?;
    let mut plane = Plane::new(width, height)?;
    if luma.chunks_exact(width).all(|row| plane.push_if_two_level(row)) {
        return Ok(plane.finish());
    }
    Ok(Raster::new(Pixels::Grey(Grey { width, height, pixels: luma })))
}
