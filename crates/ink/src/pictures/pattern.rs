//! Tells dots from lines in a square of bits, by counting its 2 × 2 neighbourhoods.

/// Dots in a tile. A screen of 30 lines an inch has as many, and the smallest print has half.
const FEWEST_DOTS: i32 = 8;
/// Holes in a tile: 70 lines an inch. Coarser ones may be those of cross-hatching.
const FEWEST_HOLES: i32 = 50;
/// Edges for each pixel, across and down together. Lines that are 13 pixels apart have as many.
const FEWEST_EDGES: f32 = 0.15;
/// Parallel lines have a coherence of about 1, lines in two directions about half of that, and dots 0.
const LEAST_COHERENCE: f32 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pattern {
    /// Many lines, most of which run one way.
    Hatching,
    /// The dots of a halftone or of dithering.
    Screen,
    Other,
}

impl Pattern {
    /// There are at most 63 rows, each with as many bits.
    pub fn of(rows: &[u64]) -> Self {
        let inner = (1 << (rows.len() - 1)) - 1;
        let count = |bits: u64| (bits & inner).count_ones() as i32;
        // The Euler number is that of the dots less that of the holes.
        let (mut euler, mut edges) = (0, [0; 4]);
        for pair in rows.windows(2).filter(|pair| pair[0] | pair[1] != 0) {
            let [corner, above, left, own] = [pair[0], pair[0] >> 1, pair[1], pair[1] >> 1];
            euler += count(own & !(left | above | corner)) - count(!own & left & above);
            for (sum, differ) in edges.iter_mut().zip([own ^ left, own ^ above, own ^ corner, left ^ above]) {
                *sum += count(differ);
            }
        }
        let [across, down, falling, rising] = edges.map(|sum| sum as f32);
        let bias = |one: f32, other: f32| (one - other) / (one + other).max(1.0);
        let is_coherent = bias(across, down).powi(2) + bias(falling, rising).powi(2) > LEAST_COHERENCE.powi(2);
        if is_coherent && across + down > FEWEST_EDGES * rows.len().pow(2) as f32 {
            Self::Hatching
        } else if euler >= FEWEST_DOTS || -euler >= FEWEST_HOLES {
            Self::Screen
        } else {
            Self::Other
        }
    }
}
