//! Walks along the sides of pixels: around ink, or between two regions.

use inkcurve_core::bitmap::Bitmap;

use super::Step;

/// Pixels. The largest half-width of the window in which colours are counted at a diagonal contact.
/// Beyond it the pixels belong to other strokes.
const WIDEST_VOTE: i32 = 4;

/// Where a walk has ended.
pub(crate) struct Arrival {
    pub at: [i32; 2],
    pub last: Step,
    /// The signed area that the steps enclose, or add to a loop's.
    pub area: i64,
}

/// Appends the steps along the pixels' sides from `start`, with the inside on the right, until they close or are
/// stopped.
///
/// After each step, `ahead` tells whether the pixel ahead on the right is inside, and that on the left. None stops.
/// Where only the left one is, the inside meets itself at a corner: `ahead` has to settle that by giving both or
/// neither.
///
/// The loop has no branch that depends on the next turn, which on a ragged edge would be mispredicted every other step.
#[inline(always)]
pub(super) fn walk(
    start: [i32; 2],
    first: Step,
    steps: &mut Vec<Step>,
    mut ahead: impl FnMut([i32; 2], Step) -> Option<[bool; 2]>,
) -> Arrival {
    let (mut at, mut last, mut area) = (start, first, 0);
    loop {
        steps.push(last);
        let [dx, dy] = last.offset();
        (at, area) = ([at[0] + dx, at[1] + dy], area + i64::from(at[0] * dy));
        // Nothing inside ahead turns toward the inside, and all inside turns away.
        match ahead(at, last).map(|[right, left]| last.turned(5 - u8::from(right) - u8::from(left))) {
            Some(next) if at != start || next != first => last = next,
            _ => return Arrival { at, last, area },
        }
    }
}

/// Appends the steps of the ink's contour that leaves `start` by `first`, and returns its signed area.
pub(super) fn follow(bitmap: &Bitmap, start: [i32; 2], first: Step, steps: &mut Vec<Step>) -> i64 {
    let (words, stride) = (bitmap.words(), 64 * bitmap.words_per_row() as isize);
    // For each step, how many bits it moves on, and how far from there the two pixels ahead lie.
    let in_bits = |[x, y]: [i32; 2]| y as isize * stride + x as isize;
    let moves = Step::ALL.map(|step| (in_bits(step.offset()), step.sides([0, 0]).map(in_bits)));
    let mut bit = in_bits(start);
    let ink_ahead = |at: [i32; 2], step: Step| {
        let (onward, ahead) = moves[usize::from(step.0 & 3)];
        bit += onward;
        let is_inside = ((at[0] - 1) as usize) < bitmap.width() - 1 && ((at[1] - 1) as usize) < bitmap.height() - 1;
        let pixel = |offset: isize| words[(bit + offset) as usize / 64] >> ((bit + offset) & 63) & 1 == 1;
        let [right, left] = if is_inside { ahead.map(pixel) } else { step.sides(at).map(|[x, y]| bitmap.get(x, y)) };
        Some(if left & !right { [ink_connects(bitmap, at); 2] } else { [right, left] })
    };
    walk(start, first, steps, ink_ahead).area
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
