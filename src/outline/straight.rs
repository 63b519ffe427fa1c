//! Finds the stretches of a 1-bit edge that one line explains exactly.
//!
//! At slopes near 1, 1/2 or 1/3 the stairs of a line stay to one side of it for long stretches, and least squares would
//! rather follow them. The pixels themselves settle it: they either are a digital straight segment, or are not.

use crate::contour::Step;
use crate::fit::chain::{Node, Samples};

/// Samples at each end of a stretch that may belong to its neighbours.
const DOUBTFUL_ENDS: usize = 2;
/// Samples. Too many shorter stretches are straight by chance.
const SHORTEST: usize = 20;

/// Replaces several segments, or a cubic between corners, with a line wherever their pixels allow.
pub(super) fn prove_lines(ring: &mut Vec<Node>, samples: &Samples, steps: &[Step]) {
    let (count, mut kept, mut index) = (ring.len(), 0, 0);
    while index < count {
        let (mut from, mut end) = (ring[index], index + 1);
        let (done, rest) = steps.split_at(samples.after(from.first, DOUBTFUL_ENDS));
        let reach = straight_steps(rest.iter().chain(done).copied()) + 2 * DOUBTFUL_ENDS;
        let length = |end: usize| samples.between(from.first, ring[end % count].first);
        // A ring needs three nodes to hold a line.
        while end < count && !ring[end].pinned && kept + count - end >= 3 && length(end + 1) <= reach {
            end += 1;
        }
        // A segment that lies within a doubtful end, such as the cap of a hairline, is not known to be on the line.
        while end > index + 1 && length(index + 1).min(length(end) - length(end - 1)) <= 2 * DOUBTFUL_ENDS {
            end -= 1;
        }
        let is_own_run = from.straight || from.corner && ring[end % count].corner;
        if (SHORTEST..=reach).contains(&length(end)) && count > 2 && (end > index + 1 || is_own_run) {
            (from.straight, from.proven) = (true, true);
        } else {
            end = index + 1;
        }
        ring[kept] = from;
        (kept, index) = (kept + 1, end);
    }
    ring.truncate(kept);
}

/// How many steps from the start make a digital straight segment, after Debled-Rennesson and Reveillès.
///
/// Its points keep `least <= rise * x - run * y < least + rise + run`. The first and the last point on each of those
/// two bounds tell how the slope must change to take in a point just outside.
fn straight_steps(mut steps: impl Iterator<Item = Step>) -> usize {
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
