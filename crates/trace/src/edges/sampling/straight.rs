//! Finds the stretches of a 1-bit edge that one line explains exactly.
//!
//! At slopes near 1, 1/2 or 1/3 the stairs of a line stay to one side of it for long stretches, and least squares would
//! rather follow them. The pixels themselves settle it: they either are a digital straight segment, or are not.

use crate::edges::contour::Step;

/// How many steps from the start make a digital straight segment, after Debled-Rennesson and Reveillès.
///
/// Its points keep `least <= rise * x - run * y < least + rise + run`. The first and the last point on each of those
/// two bounds tell how the slope must change to take in a point just outside.
pub(crate) fn straight_steps(mut steps: impl Iterator<Item = Step>) -> usize {
    let Some(forward) = steps.next() else { return 0 };
    let (mut sideways, mut at, mut run, mut rise, mut least) = (None, [1_i64, 0], 1, 0, 0);
    let (mut upper, mut lower, mut count) = ([[0, 0], at], [[0, 0], at], 1);
    for step in steps {
        if step != forward && (step.is_upright() == forward.is_upright() || *sideways.get_or_insert(step) != step) {
            break;
        }
        at[usize::from(step != forward)] += 1;
        let (height, most) = (rise * at[0] - run * at[1], least + rise + run - 1);
        if height == least - 1 {
            (run, rise) = (at[0] - upper[0][0], at[1] - upper[0][1]);
            (upper[1], lower[0], least) = (at, lower[1], rise * at[0] - run * at[1]);
        } else if height == most + 1 {
            (run, rise) = (at[0] - lower[0][0], at[1] - lower[0][1]);
            (lower[1], upper[0], least) = (at, upper[1], rise * at[0] - run * at[1] - (rise + run - 1));
        } else if (least..=most).contains(&height) {
            upper[1] = if height == least { at } else { upper[1] };
            lower[1] = if height == most { at } else { lower[1] };
        } else {
            break;
        }
        count += 1;
    }
    count
}
