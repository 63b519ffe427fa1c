//! Reads the slopes of a 1-bit edge from its stairs.
//!
//! Along a tread the edge may lie anywhere between two rows of pixel centres, but at a riser of one pixel it crosses a
//! row. Ramps between those crossings are a far better guess at the edge than the midpoints of the pixel sides.

use std::ops::Range;

use super::Samples;
use crate::contour::Step;

/// In lengths of the next tread. A curve that leaves a level line is back on it within about this.
const RAMP: f32 = 0.9;
/// Likewise, the least length of a ramp that a corner cuts short: it goes on at the slope that it had.
const CUT_RAMP: f32 = 0.6;
/// Pixels. A shorter tread before a corner is part of its rounding, and not of a slope.
const SHORTEST_CUT: u32 = 4;
/// In lengths of the next treads. A longer crest is a level line between two curves.
const LONGEST_CREST: f32 = 4.5;
/// Pixels. A crest passes a row of pixel centres, but not the next; this keeps clear of both.
const CREST_HEIGHTS: [f32; 2] = [0.25, 0.85];
/// Samples. A flat between ramps that is shorter than the first is left as it is. None weighs more than the second.
const SHORTEST_FLAT: usize = 5;
const FLAT_WEIGHT: f32 = 15.0;
/// The share by which a long flat's intervals widen. That takes back the margin which the cost leaves at their ends.
const FLAT_WIDENING: f32 = 0.5;

/// A longest stretch of equal steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tread {
    pub step: Step,
    pub length: u32,
}

pub(super) fn treads(steps: &[Step], treads: &mut Vec<Tread>) {
    treads.clear();
    treads.extend(steps.chunk_by(|a, b| a == b).map(|same| Tread { step: same[0], length: same.len() as u32 }));
}

/// The way in which a tread goes on at one end after a riser of one pixel.
#[derive(Clone, Copy)]
struct Riser {
    /// 1 if the next tread lies toward the ink, else -1.
    side: f32,
    /// The next tread's length, or more if a corner cut it short.
    reach: f32,
}

/// The riser after (or before) the tread at `index`.
#[inline(always)]
fn riser(treads: &[Tread], index: usize, forward: bool) -> Option<Riser> {
    let count = treads.len();
    let at = |distance: usize| {
        let place = if forward { index + distance } else { index + count - distance };
        treads[if place >= count { place - count } else { place }]
    };
    let (own, riser, next) = (treads[index], at(1), at(2));
    if riser.length != 1 || next.step != own.step {
        return None;
    }
    let side = if (riser.step == own.step.turned(1)) == forward { 1.0 } else { -1.0 };
    let is_cut_short = next.length >= SHORTEST_CUT && at(3).length > 1;
    Some(Riser { side, reach: if is_cut_short { next.length.max(own.length) } else { next.length } as f32 })
}

/// Moves the targets from the treads toward the ramps, by `strength` of the way.
pub(super) fn level(treads: &[Tread], strength: f32, samples: &mut Samples) {
    let mut first = 0;
    for (index, tread) in treads.iter().enumerate() {
        let places = first..first + tread.length as usize;
        first = places.end;
        let risers = [riser(treads, index, false), riser(treads, index, true)];
        if let [None, None] = risers {
            continue;
        }
        if places.len() >= SHORTEST_FLAT {
            loosen_flat(risers, places.clone(), samples);
        }
        let (own, length) = (samples.slice_mut(places), tread.length as f32);
        let ramp = |riser: Riser, longest: f32| (0.5 * riser.side, 1.0 / (RAMP * riser.reach).min(longest));
        let ramps = match risers {
            [Some(a), Some(b)] if a.side == b.side && length < LONGEST_CREST * a.reach.min(b.reach) => {
                // The crest of a curve: the parabola that also passes the next risers out.
                let reach = a.reach.midpoint(b.reach);
                let height =
                    (length * length / (4.0 * reach * (length + reach))).clamp(CREST_HEIGHTS[0], CREST_HEIGHTS[1]);
                for (place, sample) in own.iter_mut().enumerate() {
                    let share = (place as f32 + 0.5) / length;
                    sample.level(strength * a.side * (0.5 - 4.0 * height * share * (1.0 - share)));
                }
                continue;
            }
            [Some(a), Some(b)] => [ramp(a, 0.5 * length), ramp(b, 0.5 * length)],
            _ => {
                risers.map(|riser| riser.map_or((0.0, 0.0), |riser| ramp(riser, (CUT_RAMP * riser.reach).max(length))))
            }
        };
        for (place, sample) in own.iter_mut().enumerate() {
            let distances = [place as f32 + 0.5, length - place as f32 - 0.5];
            let shifts = [0, 1].map(|end| ramps[end].0 * (1.0 - distances[end] * ramps[end].1).max(0.0));
            sample.level(strength * (shifts[0] + shifts[1]));
        }
    }
}

/// Between its ramps, a long tread says only that the edge lies within the same interval all along. Its samples there
/// weigh little together, and the curve may use more of that interval.
#[inline(always)]
fn loosen_flat(risers: [Option<Riser>; 2], places: Range<usize>, samples: &mut Samples) {
    let [before, after] = risers.map(|riser| riser.map_or(0.0, |riser| RAMP * riser.reach) as usize);
    if matches!(risers, [Some(a), Some(b)] if a.side != b.side) || before + after + SHORTEST_FLAT > places.len() {
        return;
    }
    let flat = places.start + before..places.end - after;
    let weight = FLAT_WEIGHT / (FLAT_WEIGHT + flat.len() as f32);
    samples.slice_mut(flat).iter_mut().for_each(|sample| sample.scale(1.0 + FLAT_WIDENING * (1.0 - weight), weight));
}

/// If a tread is part of a slope, the side toward which the edge has moved by its end: 1 for the ink's, else -1.
pub(super) fn slope(treads: &[Tread], index: usize) -> Option<f32> {
    let (before, after) = riser(treads, index, false).zip(riser(treads, index, true))?;
    // Much shorter neighbours make it a level line between two curves.
    (before.side != after.side && 2.0 * before.reach.min(after.reach) >= treads[index].length as f32)
        .then_some(after.side)
}

/// Counts the crests that are much shorter than a tread beside them: the flicker of a noisy edge near a row of pixel
/// centres. A clean edge has next to none.
pub(super) fn flicker(treads: &[Tread]) -> usize {
    let is_flicker = |&index: &usize| match [riser(treads, index, false), riser(treads, index, true)] {
        [Some(a), Some(b)] => a.side == b.side && a.reach.max(b.reach) >= 2.0 * treads[index].length as f32 + 1.0,
        _ => false,
    };
    (0..treads.len()).filter(is_flicker).count()
}
