//! Reads the slopes of a 1-bit edge from its stairs.
//!
//! Along a tread the edge may lie anywhere between two rows of pixel centres, but at a riser of one pixel it crosses a
//! row. Ramps between those crossings are a far better guess at the edge than the midpoints of the pixel sides.

use std::ops::Range;

use fearless_simd::mask32x8;
use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, lane_numbers, mul_add, records, with_simd};

use super::Samples;
use super::stairs::{SHORTEST_CUT, Tread};

/// In lengths of the next tread. A curve that leaves a level line is back on it within about this.
pub(super) const RAMP: f32 = 0.9;
/// Likewise, the least length of a ramp that a corner cuts short: it goes on at the slope that it had.
pub(super) const CUT_RAMP: f32 = 0.6;
/// In lengths of the next treads. A longer crest is a level line between two curves.
pub(super) const LONGEST_CREST: f32 = 4.5;
/// Pixels. A crest passes a row of pixel centres, but not the next; this keeps clear of both.
pub(super) const CREST_HEIGHTS: [f32; 2] = [0.25, 0.85];
/// Samples. A flat between ramps that is shorter than the first is left as it is. None weighs more than the second.
pub(super) const SHORTEST_FLAT: f32 = 5.0;
const FLAT_WEIGHT: f32 = 15.0;
/// The share by which a long flat's intervals widen. That takes back the margin which the cost leaves at their ends.
const FLAT_WIDENING: f32 = 0.5;

/// A tread's shape depends on this many to each side.
const CONTEXT: usize = 3;

/// Levels one contour at a time, and keeps its buffers between them.
#[derive(Default)]
pub(super) struct Leveller {
    /// For each sample, the pixels from its tread to the ramp, toward the ink. Some more follow.
    pub shifts: Vec<f32>,
    /// The samples of long treads that lie between their ramps.
    pub flats: Vec<Range<usize>>,
    /// Each tread's length, and the turn into it: 1 toward the ink, else -1. Both start [`CONTEXT`] early.
    lengths: Vec<f32>,
    turns: Vec<f32>,
}

/// How eight treads go on at one end.
struct Risers<S: Simd> {
    /// Whether they go on after a riser of one pixel, and if so 1 toward the ink, else -1.
    exist: mask32x8<S>,
    side: Lanes<S>,
    /// The next tread's length, or more if a corner cut it short.
    reach: Lanes<S>,
}

impl Leveller {
    /// Finds the shifts and the flats of a contour of `count` samples.
    pub fn level(&mut self, treads: &[Tread], count: usize) {
        let mut before = treads[treads.len() - 1].step;
        let turn =
            |tread: &Tread| if std::mem::replace(&mut before, tread.step).turned(1) == tread.step { 1.0 } else { -1.0 };
        fill_around(&mut self.turns, treads.iter().map(turn));
        fill_around(&mut self.lengths, treads.iter().map(|tread| tread.length as f32));
        self.shifts.resize(count + LANES, 0.0);
        self.flats.clear();
        with_simd!(simd => self.fill(simd, treads));
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, treads: &[Tread]) {
        let mut first = 0;
        for (index, treads) in (0..).step_by(LANES).zip(treads.chunks(LANES)) {
            for (tread, shape) in treads.iter().zip(&records(&self.shapes(simd, index))) {
                let [start, start_fade, end, end_fade, bend, length, skipped, flat] = *shape.as_array();
                let (mut near, last) = (lane_numbers(simd) + 0.5, first + tread.length as usize);
                if flat >= SHORTEST_FLAT {
                    self.flats.push(first + skipped as usize..first + (skipped + flat) as usize);
                }
                // What is written past the tread's end, the next one overwrites.
                while first < last {
                    let far = -near + length;
                    let ramps =
                        [mul_add(near, start_fade, 1.0).at_least(0.0), mul_add(far, end_fade, 1.0).at_least(0.0)];
                    let shifts = mul_add(ramps[0], start, mul_add(ramps[1], end, near * far * bend));
                    shifts.store_slice(&mut self.shifts[first..first + LANES]);
                    (first, near) = (first + LANES, near + LANES as f32);
                }
                first = last;
            }
        }
    }

    /// For eight treads: the height and the relative slope of the ramp at each end, the bend of a crest, the length,
    /// and the start and the length of the flat.
    #[inline(always)]
    fn shapes<S: Simd>(&self, simd: S, index: usize) -> [Lanes<S>; 8] {
        let (zero, length) = (Lanes::splat(simd, 0.0), load(simd, &self.lengths, index, 0));
        let [a, b] = [self.risers(simd, index, -1), self.risers(simd, index, 1)];
        let (has_both, is_level) = (a.exist & b.exist, a.side.simd_eq(b.side));
        // The crest of a curve is the parabola that also passes the next risers out.
        let (is_crest, reach) =
            (has_both & is_level & length.simd_lt(a.reach.at_most(b.reach) * LONGEST_CREST), (a.reach + b.reach) * 0.5);
        let height =
            (length * length / (reach * (length + reach) * 4.0)).at_least(CREST_HEIGHTS[0]).at_most(CREST_HEIGHTS[1]);
        let bend = is_crest.select(a.side * height * -4.0 / (length * length), zero);

        let (mut heights, mut fades, mut ramps) = ([zero; 2], [zero; 2], [zero; 2]);
        for (end, riser) in [&a, &b].into_iter().enumerate() {
            let longest = has_both.select(length * 0.5, (riser.reach * CUT_RAMP).at_least(length));
            heights[end] = riser.exist.select(riser.side * 0.5, zero);
            fades[end] = (zero - 1.0) / (riser.reach * RAMP).at_most(longest);
            ramps[end] = riser.exist.select((riser.reach * RAMP).floor(), zero);
        }
        let flat = ((a.exist | b.exist) & (is_level | !has_both)).select(length - ramps[0] - ramps[1], zero);
        [
            heights[0],
            is_crest.select(zero, fades[0]),
            is_crest.select(zero, heights[1]),
            fades[1],
            bend,
            length,
            ramps[0],
            flat,
        ]
    }

    /// After (`way` 1) or before (-1) the treads from `index` on.
    #[inline(always)]
    fn risers<S: Simd>(&self, simd: S, index: usize, way: isize) -> Risers<S> {
        let (own, riser) = (load(simd, &self.lengths, index, 0), load(simd, &self.lengths, index, way));
        let (next, beyond) = (load(simd, &self.lengths, index, 2 * way), load(simd, &self.lengths, index, 3 * way));
        let (side, onward) =
            (load(simd, &self.turns, index, way.max(0)), load(simd, &self.turns, index, way.max(0) + way));
        let is_cut_short = next.simd_ge(SHORTEST_CUT as f32) & beyond.simd_gt(1.0);
        Risers {
            exist: riser.simd_eq(1.0) & !side.simd_eq(onward),
            side,
            reach: is_cut_short.select(next.at_least(own), next),
        }
    }

    /// Between its ramps, a long tread says only that the edge lies within the same interval all along. Its samples
    /// there weigh little together, and the curve may use more of that interval.
    pub fn loosen_flats(&self, samples: &mut Samples) {
        for flat in &self.flats {
            let weight = FLAT_WEIGHT / (FLAT_WEIGHT + flat.len() as f32);
            let widening = 1.0 + FLAT_WIDENING * (1.0 - weight);
            samples.slice_mut(flat.clone()).iter_mut().for_each(|sample| sample.scale(widening, weight));
        }
    }
}

/// Fills a buffer with a value for each tread, so that [`load`] can reach round the contour.
fn fill_around(buffer: &mut Vec<f32>, values: impl Iterator<Item = f32>) {
    buffer.clear();
    buffer.extend([0.0; CONTEXT]);
    buffer.extend(values);
    let end = buffer.len();
    buffer.copy_within(end - CONTEXT.., 0);
    buffer.extend_from_within(CONTEXT..2 * CONTEXT);
    buffer.extend([1.0; LANES]);
}

#[inline(always)]
fn load<S: Simd>(simd: S, values: &[f32], index: usize, offset: isize) -> Lanes<S> {
    let first = (index + CONTEXT).wrapping_add_signed(offset);
    Lanes::from_slice(simd, &values[first..first + LANES])
}
