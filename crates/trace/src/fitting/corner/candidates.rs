//! The samples at which a node may stand.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, Vectors, lane_numbers, mul_add};

use super::polyline::Polyline;

/// Samples. Candidates are at most this far apart, which also keeps their search linear in time.
const LONGEST_GAP: usize = 96;
/// Enough for an index within such a gap.
const INDEX_BITS: u32 = LONGEST_GAP.next_power_of_two() as u32 - 1;
/// Pixels. Gives a direction to the chord of a loop.
const LEAST_CHORD: f32 = 1e-9;

/// Fills `found` with the rising indices of the vertices of a polygon that stays within `wiggle` of the points,
/// after Douglas and Peucker. Both ends are among them. `pending` is only a buffer.
#[inline(always)]
pub(super) fn candidates<S: Simd>(
    simd: S,
    line: Polyline,
    wiggle: f32,
    found: &mut Vec<usize>,
    pending: &mut Vec<[usize; 2]>,
) {
    let last = line.edges();
    let parts = last.div_ceil(LONGEST_GAP);
    found.clear();
    for part in 0..parts {
        let (first, end) = (last * part / parts, last * (part + 1) / parts);
        // Breadth first and without branches, so that the processor can work on several chords at once.
        pending.resize(2 * LONGEST_GAP, [0; 2]);
        let (line, mut vertices, mut done, mut count) = (line.between(first, end), 1_u128, 0, 1);
        pending[0] = [0, end - first];
        while done < count {
            let [from, to] = pending[done];
            let (vertex, is_far) = farthest(simd, line.between(from, to), wiggle);
            let vertex = from + vertex * usize::from(is_far);
            vertices |= 1 << vertex;
            for [from, to] in [[from, vertex], [vertex, to]] {
                pending[count] = [from, to];
                count += usize::from(is_far & (to - from > 1));
            }
            done += 1;
        }
        while vertices != 0 {
            found.push(first + vertices.trailing_zeros() as usize);
            vertices &= vertices - 1;
        }
    }
    found.push(last);
}

/// The point farthest from the chord, and whether it is farther than `wiggle`.
#[inline(always)]
fn farthest<S: Simd>(simd: S, line: Polyline, wiggle: f32) -> (usize, bool) {
    let (last, start) = (line.edges(), line.splat(simd, 0).0);
    let chord = line.splat(simd, last).0 - start + Vectors::splat(simd, [LEAST_CHORD, 0.0]);
    let (squared, mut places) = (chord.hypot2(), lane_numbers(simd) + 1.0);
    let mut worst = Lanes::splat(simd, 0.0).to_bits();
    for first in (1..last).step_by(LANES) {
        let offset = line.load(simd, first).0 - start;
        let (across, along) = (chord.cross(offset), chord.dot(offset));
        let beyond = along - along.at_least(0.0).at_most(squared);
        let distance =
            places.simd_lt(last as u32 as f32).select(mul_add(across, across, beyond * beyond), squared * 0.0);
        // Positive numbers rise as their bits do. With the index in the lowest of them, one maximum finds both.
        worst = worst.max((distance.to_bits() | INDEX_BITS) ^ (places + 2_f32.powi(23)).to_bits() & INDEX_BITS);
        places += LANES as f32;
    }
    let worst = worst.reduce_max();
    ((!worst & INDEX_BITS) as usize, f32::from_bits(worst & !INDEX_BITS) > wiggle * wiggle * squared.as_array()[0])
}
