//! Walks once around a contour.

use inkcurve_core::bitmap::Bitmap;

use super::Step;

/// Pixels. The largest half-width of the window in which colours are counted at a diagonal contact.
/// Beyond it the pixels belong to other strokes.
const WIDEST_VOTE: i32 = 4;

/// Appends the steps of the contour that leaves `start` by `first`, and returns its signed area.
///
/// The loop has no branch that depends on the next turn, which on a ragged edge would be mispredicted every other step.
pub(super) fn follow(bitmap: &Bitmap, start: [i32; 2], first: Step, steps: &mut Vec<Step>) -> i64 {
    let (words, stride) = (bitmap.words(), 64 * bitmap.words_per_row() as isize);
    // For each step, how many bits it moves on, and how far from there the two pixels ahead lie.
    let in_bits = |[x, y]: [i32; 2]| y as isize * stride + x as isize;
    let moves = Step::ALL.map(|step| (in_bits(step.offset()), step.sides([0, 0]).map(in_bits)));
    let (mut at, mut bit, mut step, mut area) = (start, in_bits(start), first, 0);
    loop {
        steps.push(step);
        let ([dx, dy], (onward, ahead)) = (step.offset(), moves[usize::from(step.0 & 3)]);
        (at, bit, area) = ([at[0] + dx, at[1] + dy], bit + onward, area + i64::from(at[0] * dy));
        let is_inside = ((at[0] - 1) as usize) < bitmap.width() - 1 && ((at[1] - 1) as usize) < bitmap.height() - 1;
        let pixel = |offset: isize| (words[(bit + offset) as usize / 64] >> ((bit + offset) & 63) & 1) as u8;
        let [right, left] =
            if is_inside { ahead.map(pixel) } else { step.sides(at).map(|[x, y]| bitmap.get(x, y).into()) };
        // No ink ahead turns toward the ink, and all ink turns away.
        step = step.turned(5 - right - left);
        if left > right {
            step = step.turned(if ink_connects(bitmap, at) { 3 } else { 1 });
        }
        if at == start && step == first {
            return area;
        }
    }
}

/// Where two ink pixels meet only at this corner, the locally rarer colour connects, so that both
/// diagonal hairlines and diagonal gaps survive. Ink wins a tie.
fn ink_connects(bitmap: &Bitmap, [x, y]: [i32; 2]) -> bool {
    for reach in 2..=WIDEST_VOTE {
        let (left, right) = ((x - reach).max(0) as usize, ((x + reach) as usize).min(bitmap.width()));
        let rows = (y - reach).max(0) as usize..((y + reach) as usize).min(bitmap.height());
        let pixels = rows.len() * (right - left);
        let ink: usize = rows.map(|row| count_ink(bitmap.row(row), left, right)).sum();
        if 2 * ink != pixels {
            return 2 * ink < pixels;
        }
    }
    true
}

/// The ink in a stretch of a row that is shorter than a word.
fn count_ink(row: &[u64], left: usize, right: usize) -> usize {
    let both = u128::from(row[left / 64]) | u128::from(row[(right - 1) / 64]) << 64;
    ((both >> (left % 64)) as u64 & ((1 << (right - left)) - 1)).count_ones() as usize
}
