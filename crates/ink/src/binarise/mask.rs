//! Whole-word operations on bitmaps.

use std::borrow::Cow;
use std::ops::Range;

use inkcurve_core::bitmap::{Bitmap, set_bits};
use inkcurve_core::grey::Grey;
use rayon::prelude::*;

use super::tasks::PIXELS_PER_TASK;

/// A bitmap filled row by row, in parallel. `write` keeps the bits past the width clear.
pub(super) fn from_rows(width: usize, height: usize, write: impl Fn(usize, &mut [u64]) + Sync) -> Bitmap {
    let mut bitmap = Bitmap::new(width, height);
    let rows = bitmap.words_mut().par_chunks_mut(width.div_ceil(64)).enumerate();
    rows.with_min_len((4 * PIXELS_PER_TASK).div_ceil(width)).for_each(|(y, words)| write(y, words));
    bitmap
}

/// A bit for each of at most 64 lumas, set if it is below a level.
#[inline]
pub(crate) fn pack(lumas: &[u8], level: f32) -> u64 {
    if level <= 0.0 {
        return 0;
    }
    let whole = level as u8;
    let lightest = if f32::from(whole) < level { whole } else { whole - 1 };
    gather(lumas.iter().map(|&luma| luma <= lightest))
}

/// At most 64 bits as a word.
#[inline]
pub(super) fn gather(bits: impl Iterator<Item = bool>) -> u64 {
    let mut flags = [0; 64];
    flags.iter_mut().zip(bits).for_each(|(flag, bit)| *flag = u8::from(bit));
    // The product gathers the low bits of eight bytes in its top byte.
    let byte_of = |eight: [u8; 8]| (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    u64::from_le_bytes(std::array::from_fn(|byte| byte_of(flags.as_chunks().0[byte])))
}

/// The pixels whose luma is below a level.
pub(super) fn below(grey: &Grey, level: f32) -> Bitmap {
    from_rows(grey.width, grey.height, |y, words| {
        words.iter_mut().zip(grey.row(y).chunks(64)).for_each(|(word, lumas)| *word = pack(lumas, level));
    })
}

/// Sets the bits in a stretch of a row whose luma is below a level.
pub(super) fn set_below(words: &mut [u64], stretch: &Range<u32>, lumas: &[u8], level: f32) {
    let mut start = stretch.start as usize;
    while start < stretch.end as usize {
        let end = (start + 1).next_multiple_of(64).min(stretch.end as usize);
        words[start / 64] |= pack(&lumas[start..end], level) << (start % 64);
        start = end;
    }
}

/// The stretches of set bits in a row.
pub(crate) fn stretches(row: &[u64]) -> impl Iterator<Item = Range<u32>> {
    let mut carry = 0;
    let changes =
        row.iter().chain(&[0]).map(move |&word| word ^ (word << 1 | std::mem::replace(&mut carry, word >> 63)));
    let mut ends = set_bits(changes).map(|x| x as u32);
    std::iter::from_fn(move || Some(ends.next()?..ends.next()?))
}

/// The number of set bits in a stretch of a row, which is not empty.
pub(super) fn count_within(row: &[u64], stretch: &Range<u32>) -> u64 {
    let (first, last) = (stretch.start as usize, stretch.end as usize - 1);
    let outside = [row[first / 64] & !(u64::MAX << (first % 64)), row[last / 64] >> (last % 64) >> 1];
    count(&row[first / 64..=last / 64]) - count(&outside)
}

/// The pixels within a distance of a set one, along both axes.
pub(crate) fn dilated(bitmap: &Bitmap, distance: usize) -> Bitmap {
    let (mut grown, mut reached) = (Cow::Borrowed(bitmap), 0);
    while reached < distance {
        let step = (reached + 1).min(distance - reached).min(63);
        (grown, reached) = (Cow::Owned(spread(&grown, step)), reached + step);
    }
    grown.into_owned()
}

/// The set pixels, and their copies that are shifted by 1 to 63 pixels along either axis or both.
fn spread(bitmap: &Bitmap, step: usize) -> Bitmap {
    let (width, height) = (bitmap.width(), bitmap.height());
    from_rows(width, height, |y, words| {
        let [above, row, under] = [y.saturating_sub(step), y, (y + step).min(height - 1)].map(|y| bitmap.row(y));
        let column = |index: usize| if index < row.len() { above[index] | row[index] | under[index] } else { 0 };
        let (mut left, mut middle) = (0, column(0));
        for (index, word) in words.iter_mut().enumerate() {
            let right = column(index + 1);
            *word = middle | middle << step | left >> (64 - step) | middle >> step | right << (64 - step);
            (left, middle) = (middle, right);
        }
        words[words.len() - 1] &= u64::MAX >> (63 - (width - 1) % 64);
    })
}

pub(crate) fn inverted(bitmap: &Bitmap) -> Bitmap {
    let mut inverse = bitmap.clone();
    inverse.invert();
    inverse
}

/// The pixels whose eight neighbours are set too. Those past the border count as set.
pub(super) fn eroded(bitmap: &Bitmap) -> Bitmap {
    let inverted = |mut bitmap: Bitmap| {
        bitmap.invert();
        bitmap
    };
    inverted(spread(&inverted(bitmap.clone()), 1))
}

pub(super) fn count(words: &[u64]) -> u64 {
    words.iter().map(|word| u64::from(word.count_ones())).sum()
}

/// The columns of a row's set bits.
pub(super) fn columns(row: &[u64]) -> impl Iterator<Item = usize> {
    set_bits(row.iter().copied())
}

/// The column and row of the set pixels, from a sample of the rows if there are many.
pub(super) fn sample(mask: &Bitmap) -> impl Iterator<Item = (usize, usize)> {
    /// Pixels. They fix a tone to less than a hundredth of its noise.
    const AMPLE: u64 = 1 << 15;
    let step = (count(mask.words()) / AMPLE) as usize | 1;
    // Counting only rows with set pixels keeps the sample from falling between ruled lines.
    let rows = (0..mask.height()).filter(|&y| mask.row(y).iter().any(|&word| word != 0)).step_by(step);
    rows.flat_map(|y| columns(mask.row(y)).map(move |x| (x, y)))
}

/// The number of set pixels along the four sides.
pub(super) fn on_border(bitmap: &Bitmap) -> u64 {
    let (width, height) = (bitmap.width(), bitmap.height());
    let sides = (0..height as i32).flat_map(|y| [bitmap.get(0, y), bitmap.get(width as i32 - 1, y)]);
    count(bitmap.row(0)) + count(bitmap.row(height - 1)) + sides.filter(|&set| set).count() as u64
}

/// Whether most of the border and most of the page are set, but not all of it.
pub(super) fn is_mostly_set(bitmap: &Bitmap) -> bool {
    let (width, height, border) = (bitmap.width(), bitmap.height(), on_border(bitmap));
    let area = width as u64 * height as u64;
    border > (width + height) as u64 && (area / 2 + 1..area).contains(&count(bitmap.words()))
}
