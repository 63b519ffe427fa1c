//! Whole-word operations on bitmaps.

use super::histogram::Histogram;
use crate::bitmap::Bitmap;
use crate::grey::Grey;

/// A bitmap filled row by row. `fill` keeps the bits past the width clear.
fn from_rows(width: usize, height: usize, fill: impl Fn(usize, &mut [u64])) -> Bitmap {
    let mut bitmap = Bitmap::new(width, height);
    (0..height).for_each(|y| fill(y, bitmap.row_mut(y)));
    bitmap
}

/// The pixels whose luma is below a level.
pub(super) fn below(grey: &Grey, level: f32) -> Bitmap {
    if level <= 0.0 {
        return Bitmap::new(grey.width, grey.height);
    }
    let lightest = (level.ceil() - 1.0) as u8;
    from_rows(grey.width, grey.height, |y, words| {
        for (word, lumas) in words.iter_mut().zip(grey.row(y).chunks(64)) {
            let mut flags = [0; 64];
            flags.iter_mut().zip(lumas).for_each(|(flag, &luma)| *flag = u8::from(luma <= lightest));
            // The product gathers the low bits of eight bytes in its top byte.
            let pack = |eight: [u8; 8]| (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
            *word = u64::from_le_bytes(std::array::from_fn(|byte| pack(flags.as_chunks().0[byte])));
        }
    })
}

pub(super) fn inverted(bitmap: &Bitmap) -> Bitmap {
    let mut inverse = bitmap.clone();
    inverse.invert();
    inverse
}

/// The pixels whose eight neighbours are set too. Those past the border count as set.
pub(super) fn eroded(bitmap: &Bitmap) -> Bitmap {
    let (width, height) = (bitmap.width(), bitmap.height());
    from_rows(width, height, |y, words| {
        let [above, row, under] = [y.saturating_sub(1), y, (y + 1).min(height - 1)].map(|y| bitmap.row(y));
        let column = |index: usize| above[index] & row[index] & under[index];
        let last = words.len() - 1;
        for (index, word) in words.iter_mut().enumerate() {
            let from_left = if index == 0 { 1 } else { column(index - 1) >> 63 };
            let from_right = if index == last { 1 << ((width - 1) % 64) } else { column(index + 1) << 63 };
            let middle = column(index);
            *word = middle & (middle << 1 | from_left) & (middle >> 1 | from_right);
        }
    })
}

pub(super) fn count(words: &[u64]) -> u64 {
    words.iter().map(|word| u64::from(word.count_ones())).sum()
}

/// The columns of a row's set bits.
pub(super) fn columns(row: &[u64]) -> impl Iterator<Item = usize> {
    row.iter().enumerate().flat_map(|(index, &word)| {
        let without_lowest = |&bits: &u64| Some(bits & (bits - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(word).filter(|&word| word != 0), without_lowest)
            .map(move |bits| index * 64 + bits.trailing_zeros() as usize)
    })
}

/// The lumas of the set pixels, from a sample of the rows if there are many.
pub(super) fn lumas(grey: &Grey, mask: &Bitmap) -> Histogram {
    /// Pixels. They fix a tone to a hundredth of its noise many times over.
    const AMPLE: u64 = 1 << 18;
    let step = (count(mask.words()) / AMPLE) as usize | 1;
    let mut histogram = Histogram::default();
    // Counting only rows with set pixels keeps the sample from falling between ruled lines.
    for y in (0..grey.height).filter(|&y| mask.row(y).iter().any(|&word| word != 0)).step_by(step) {
        let row = grey.row(y);
        columns(mask.row(y)).for_each(|x| histogram.insert(row[x]));
    }
    histogram
}

/// Whether most of the border and most of the page are set, but not all of it.
pub(super) fn is_mostly_set(bitmap: &Bitmap) -> bool {
    let (width, height) = (bitmap.width(), bitmap.height());
    let sides = (0..height as i32).flat_map(|y| [bitmap.get(0, y), bitmap.get(width as i32 - 1, y)]);
    let border = count(bitmap.row(0)) + count(bitmap.row(height - 1)) + sides.filter(|&set| set).count() as u64;
    let area = width as u64 * height as u64;
    border > (width + height) as u64 && (area / 2 + 1..area).contains(&count(bitmap.words()))
}
