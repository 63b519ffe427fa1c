//! Tells dots from lines in a square of bits, by counting its 2 × 2 neighbourhoods.

/// Dots in a tile. A screen of 30 lines an inch has as many, and the smallest print has half.
const FEWEST_DOTS: i32 = 8;
/// Holes in a tile: 70 lines an inch. Coarser ones may be those of cross-hatching.
const FEWEST_HOLES: i32 = 50;
/// Edges for each pixel, across and down together. Lines that are 13 pixels apart have as many.
const FEWEST_EDGES: f32 = 0.15;
/// Parallel lines have a coherence of about 1, lines in two directions about half of that, and dots 0.
const LEAST_COHERENCE: f32 = 0.25;
/// The share of ink from which a screen's dots begin to touch, and cancel its holes in the count. Print has less.
const LEAST_MESH_INK: f32 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pattern {
    /// Many lines, most of which run one way.
    Hatching,
    /// The dots of a halftone or of dithering.
    Screen,
    /// A net with holes. A halftone's darker tones look so, and so does cross-hatching.
    Mesh,
    Other,
}

impl Pattern {
    /// There are at most 63 rows, each with as many bits.
    pub fn of(rows: &[u64]) -> Self {
        let inner = (1 << (rows.len() - 1)) - 1;
        let count = |bits: u64| (bits & inner).count_ones() as i32;
        // Gray's count of corners gives four times the Euler number: that of the dots less that of the holes.
        let (mut quarters, mut edges) = (0, [0; 4]);
        for pair in rows.windows(2).filter(|pair| pair[0] | pair[1] != 0) {
            let [corner, above, left, own] = [pair[0], pair[0] >> 1, pair[1], pair[1] >> 1];
            let (odd, pairs) = (own ^ left ^ above ^ corner, own & left | above & corner);
            let crossed = (own ^ left) & (own ^ above) & !(own ^ corner);
            quarters += count(odd & !pairs) - count(odd & pairs) - 2 * count(crossed);
            for (sum, differ) in edges.iter_mut().zip([own ^ left, own ^ above, own ^ corner, left ^ above]) {
                *sum += count(differ);
            }
        }
        let (euler, [across, down, falling, rising]) = (quarters / 4, edges.map(|sum| sum as f32));
        let bias = |one: f32, other: f32| (one - other) / (one + other).max(1.0);
        let is_coherent = bias(across, down).powi(2) + bias(falling, rising).powi(2) > LEAST_COHERENCE.powi(2);
        let is_busy = across + down > FEWEST_EDGES * rows.len().pow(2) as f32;
        let ink = || rows.iter().map(|row| row.count_ones()).sum::<u32>() as f32 / rows.len().pow(2) as f32;
        if is_coherent && is_busy {
            Self::Hatching
        } else if euler >= FEWEST_DOTS || -euler >= FEWEST_HOLES {
            Self::Screen
        } else if -euler >= FEWEST_DOTS || is_busy && ink() > LEAST_MESH_INK {
            Self::Mesh
        } else {
            Self::Other
        }
    }
}
