//! Walks once around a contour.

use super::Step;
use crate::bitmap::Bitmap;

/// Pixels. The largest half-width of the window in which colours are counted at a diagonal contact.
/// Beyond it the pixels belong to other strokes.
const WIDEST_VOTE: i32 = 4;

/// Appends the steps of the contour that leaves `start` by `first`, and returns its signed area.
/// `cross_row` is told the column and row of each upright step.
pub(super) fn follow(
    bitmap: &Bitmap,
    start: [i32; 2],
    first: Step,
    steps: &mut Vec<Step>,
    mut cross_row: impl FnMut(i32, i32),
) -> i64 {
    let (mut at, mut step, mut area) = (start, first, 0);
    loop {
        steps.push(step);
        let [dx, dy] = step.offset();
        if dy != 0 {
            cross_row(at[0], at[1].min(at[1] + dy));
            area += i64::from(at[0] * dy);
        }
        at = [at[0] + dx, at[1] + dy];
        let [right, left] = step.sides(at).map(|[x, y]| bitmap.get(x, y));
        let right = right || (left && ink_connects(bitmap, at));
        step = step.turned([1, 0, 1, 3][usize::from(right) + 2 * usize::from(left)]);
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
