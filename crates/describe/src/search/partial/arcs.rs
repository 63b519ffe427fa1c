//! Compares a few arcs of each shape of a gallery with many arcs of a query.

use kurbo::Affine;

use super::code::{self, Code, complexity, encode};
use super::loops::Loops;
use crate::Invariance;

/// The arcs that a gallery keeps of a loop: their length as a share of the loop's, and how many are spread around it.
const KEPT: [(f64, usize); 3] = [(0.28, 8), (0.45, 8), (0.67, 4)];
/// A query's arcs start at this many places on a loop, so that one of them begins near the start of any kept arc.
const STARTS: usize = 32;
/// The lengths of a query's arcs, as multiples of the kept share: a query may have lost outline, or gained some.
const LENGTHS: [f64; 7] = [0.66, 0.76, 0.87, 1.0, 1.14, 1.3, 1.48];
/// Codes that are compared side by side: four vector registers of 256 bits.
const BLOCK: usize = 64;
/// In the code's units: what the offset between the starts leaves of the distance between equal arcs.
const DISTANCE_FLOOR: f32 = 20.0;
/// A plain arc resembles some arc of any query: that distance grows with about this power of the arc's complexity.
const COMPLEXITY_POWER: f32 = 0.8;

/// The arcs that a gallery keeps of a shape: the loop, the index in [`KEPT`], and the start.
fn kept() -> impl Iterator<Item = (usize, usize, f64)> {
    let of_size =
        |one, size: usize| (0..KEPT[size].1).map(move |index| (one, size, index as f64 / KEPT[size].1 as f64));
    (0..).flat_map(move |one| (0..KEPT.len()).flat_map(move |size| of_size(one, size)))
}

/// An arc of a gallery's shape.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct KeptArc {
    code: Code,
    /// The index in [`KEPT`].
    size: u8,
    /// The distance at which an unrelated query is expected, up to a common factor.
    chance: f32,
}

impl KeptArc {
    pub fn all(loops: &Loops, invariance: Invariance) -> Box<[Self]> {
        let main = loops.main(Affine::IDENTITY);
        let arc = |(one, size, start): (usize, usize, f64)| {
            let (_, code) = encode(&main[one], start, KEPT[size].0, invariance);
            Self { code, size: size as u8, chance: complexity(&code).powf(COMPLEXITY_POWER) }
        };
        kept().take_while(|&(one, ..)| one < main.len()).map(arc).collect()
    }
}

/// The arcs of a query that may correspond to the kept arcs of one length.
///
/// Half the L1 distance between codes is Σa/2 + Σb/2 − Σ min(a, b), which takes two operations for each entry.
#[derive(Default)]
struct Table {
    /// From each arc's frame to the query's canonical pose.
    maps: Vec<Affine>,
    blocks: Vec<Block>,
}

/// Codes across the lanes, and in the last row half of each one's sum.
type Block = [[i16; BLOCK]; code::LENGTH + 1];

#[inline(always)]
fn half_sum(code: &Code) -> i16 {
    code.iter().fold(0, |sum: i16, &entry| sum.wrapping_add(entry)) / 2
}

impl Table {
    fn push(&mut self, map: Affine, code: Code) {
        let lane = self.maps.len() % BLOCK;
        if lane == 0 {
            self.blocks.push([[0; BLOCK]; code::LENGTH + 1]);
        }
        let rows = self.blocks.last_mut().into_iter().flatten();
        // The spare lanes repeat the last code.
        rows.zip(code.into_iter().chain([half_sum(&code)])).for_each(|(row, entry)| row[lane..].fill(entry));
        self.maps.push(map);
    }

    /// Half the distance to the nearest code.
    #[inline(always)]
    fn least_distance(&self, code: &Code) -> i16 {
        let mut least = i16::MAX;
        for block in &self.blocks {
            for sum in partial_distances(block, code) {
                least = least.min(sum);
            }
        }
        least + half_sum(code)
    }

    /// The index of the nearest code.
    fn nearest(&self, code: &Code) -> usize {
        let mut best = (i16::MAX, 0);
        for (first, block) in (0..).step_by(BLOCK).zip(&self.blocks) {
            best = partial_distances(block, code).into_iter().zip(first..).fold(best, Ord::min);
        }
        best.1
    }
}

/// Half the distance to each code of a block, less half the sum of `code`.
#[inline(always)]
fn partial_distances(block: &Block, code: &Code) -> [i16; BLOCK] {
    let mut sums = block[code::LENGTH];
    for row in 0..code::LENGTH {
        for lane in 0..BLOCK {
            // No sum wraps. Saying that it may lets the compiler use vector instructions.
            sums[lane] = sums[lane].wrapping_sub(block[row][lane].min(code[row]));
        }
    }
    sums
}

/// Many arcs of a query, for each length in [`KEPT`].
pub(super) struct QueryArcs {
    tables: [Table; KEPT.len()],
    invariance: Invariance,
}

impl QueryArcs {
    pub fn new(loops: &Loops, invariance: Invariance) -> Self {
        let mut tables: [Table; KEPT.len()] = Default::default();
        for &mirror in super::mirrors(invariance) {
            for points in loops.main(mirror) {
                for (table, (share, _)) in tables.iter_mut().zip(KEPT) {
                    for (factor, start) in LENGTHS.iter().flat_map(|factor| (0..STARTS).map(move |at| (factor, at))) {
                        let (frame, code) = encode(&points, start as f64 / STARTS as f64, factor * share, invariance);
                        table.push(mirror * frame.inverse(), code);
                    }
                }
            }
        }
        Self { tables, invariance }
    }

    /// The distance from an arc to the query's nearest, over the distance that chance gives.
    #[inline(always)]
    pub fn distance(&self, arc: &KeptArc) -> f32 {
        (f32::from(self.tables[usize::from(arc.size)].least_distance(&arc.code)) + DISTANCE_FLOOR) / arc.chance
    }

    /// For some arcs of a shape, the map to the query that lays the arc on the query's nearest.
    pub fn poses(&self, loops: &Loops, arcs: impl Iterator<Item = usize>) -> impl Iterator<Item = Affine> {
        let main = loops.main(Affine::IDENTITY);
        arcs.filter_map(|index| kept().nth(index)).map(move |(one, size, start)| {
            let (frame, code) = encode(&main[one], start, KEPT[size].0, self.invariance);
            self.tables[size].maps[self.tables[size].nearest(&code)] * frame
        })
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_vector_code_finds_the_least_l1_distance_at_every_level() {
        let mut random = fastrand::Rng::with_seed(1);
        // Even entries, so that halving rounds nothing.
        let mut any = || [(); code::LENGTH].map(|()| 2 * random.i16(-256..=256));
        let (codes, mut table) = (Vec::from_iter((0..150).map(|_| any())), Table::default());
        codes.iter().for_each(|&code| table.push(Affine::IDENTITY, code));
        for code in (0..20).map(|_| any()) {
            let plain = |other: &Code| code.iter().zip(other).map(|(a, b)| (a - b).abs()).sum::<i16>() / 2;
            let (least, index) = codes.iter().map(plain).zip(0..).min().unwrap();
            assert_eq!(table.nearest(&code), index);
            for level in [Level::new(), Level::baseline()] {
                assert_eq!(dispatch!(level, _ => table.least_distance(&code)), least);
            }
        }
    }
}
