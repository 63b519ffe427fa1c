//! Thins ink to lines one pixel wide, after Guo and Hall, "Parallel thinning with two-subiteration algorithms".

use inkcurve_core::bitmap::Bitmap;

/// Keeps every connection and every hole. The rule is applied to 64 pixels at once, and only near the last changes.
pub(super) fn thin(bitmap: &mut Bitmap) {
    let (stride, words) = (bitmap.words_per_row(), bitmap.words_mut());
    // For each word, the number of passes in which it may still change.
    let mut passes_left: Vec<u8> = words.iter().map(|&word| 2 * u8::from(word != 0)).collect();
    let mut active: Vec<usize> = (0..words.len()).filter(|&index| words[index] != 0).collect();
    let (mut removals, mut is_second) = (Vec::new(), false);
    while !active.is_empty() {
        active.retain(|&index| {
            let removed = removable(words, stride, index, is_second);
            removals.extend((removed != 0).then_some((index, removed)));
            passes_left[index] -= 1;
            passes_left[index] > 0
        });
        for (index, removed) in removals.drain(..) {
            words[index] &= !removed;
            let (left, right) = (index.saturating_sub((removed & 1) as usize), index + (removed >> 63) as usize);
            for near in (left..=right).flat_map(|middle| [middle.wrapping_sub(stride), middle, middle + stride]) {
                if words.get(near).is_some_and(|&word| word != 0) && std::mem::replace(&mut passes_left[near], 2) == 0 {
                    active.push(near);
                }
            }
        }
        is_second = !is_second;
    }
}

/// The pixels of a word that the first or the second pass removes.
fn removable(words: &[u64], stride: usize, index: usize, is_second: bool) -> u64 {
    let column = index % stride;
    let row = |middle: usize| {
        let Some(&own) = words.get(middle) else { return [0; 3] };
        let before = if column > 0 { words[middle - 1] >> 63 } else { 0 };
        let after = if column + 1 < stride { words[middle + 1] << 63 } else { 0 };
        [own << 1 | before, own, own >> 1 | after]
    };
    let [[nw, n, ne], [w, own, e], [sw, s, se]] = [index.wrapping_sub(stride), index, index + stride].map(row);
    let [has_one_group, has_two_groups, _] = at_least([!n & (ne | e), !e & (se | s), !s & (sw | w), !w & (nw | n)]);
    let [_, two, four] = at_least([nw | n, ne | e, se | s, sw | w]);
    let [_, other_two, other_four] = at_least([n | ne, e | se, s | sw, w | nw]);
    let waits = if is_second { (n | ne | !se) & e } else { (s | sw | !nw) & w };
    own & has_one_group & !has_two_groups & two & other_two & !(four & other_four) & !waits
}

/// The bits that are set in at least one of the words, in at least two, and in all four.
fn at_least([a, b, c, d]: [u64; 4]) -> [u64; 3] {
    [a | b | c | d, a & b | c & d | (a | b) & (c | d), a & b & c & d]
}
