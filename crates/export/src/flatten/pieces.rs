//! Curves in pieces whose chords cross and enclose each other no more than the curves do.
//!
//! A piece of curve lies in a capsule around its chord. Where the capsules of two pieces that are not
//! neighbours meet, a chord could cut the other outline or leave it on the wrong side, so the pieces are halved.

use inkcurve_core::Segment;
use inkcurve_core::drawing::ToKurbo;
use kurbo::{CubicBez, Line, ParamCurve, ParamCurveNearest, PathSeg, Point, Rect};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::number::POINT_STEP;

/// Pixels. The most that rounding moves two points toward each other.
pub(super) const ROUNDING: f64 = 2.0 * POINT_STEP;
/// Pixels. The side of a cell of the search for near pieces, which holds a few chords of small print.
const CELL: f64 = 8.0;

#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub curve: CubicBez,
    /// Pixels. A bound on the distance between the curve and its chord.
    radius: f64,
    /// Whether it is yet to be checked against the pieces near it.
    unchecked: bool,
}

impl Piece {
    fn new(curve: CubicBez) -> Self {
        let chord = Line::new(curve.p0, curve.p3);
        // The handles together weigh at most three quarters in any point of a cubic.
        Self { curve, radius: 0.75 * distance(chord, curve.p1).max(distance(chord, curve.p2)), unchecked: true }
    }

    fn chord(&self) -> Line {
        Line::new(self.curve.p0, self.curve.p3)
    }

    /// The cells that the capsule may touch, some of them more than once.
    fn cells(&self) -> impl Iterator<Item = [i32; 2]> {
        let (chord, reach) = (self.chord(), self.radius + ROUNDING);
        let steps = (chord.length() / CELL.max(reach)).ceil().max(1.0);
        (0..steps as usize).flat_map(move |step| {
            let part = chord.subsegment(step as f64 / steps..(step + 1) as f64 / steps);
            let Rect { x0, y0, x1, y1 } = Rect::from_points(part.p0, part.p1).inflate(reach, reach);
            let [left, top, right, bottom] = [x0, y0, x1, y1].map(|side| (side / CELL).floor() as i32);
            (top..=bottom).flat_map(move |row| (left..=right).map(move |column| [row, column]))
        })
    }

    /// Whether they share an end: as successors on a path, or at a junction of regions.
    fn is_neighbour_of(&self, other: &Self) -> bool {
        [self.curve.p0, self.curve.p3].iter().any(|&end| end == other.curve.p0 || end == other.curve.p3)
    }

    fn meets(&self, other: &Self) -> bool {
        let (one, two, reach) = (self.chord(), other.chord(), self.radius + other.radius + ROUNDING);
        let [near, far] = [one, two].map(|chord| Rect::from_points(chord.p0, chord.p1));
        if !near.inflate(reach, reach).overlaps(far) {
            return false;
        }
        let straddles = |line: Line, ends: Line| {
            let side = |point: Point| (line.p1 - line.p0).cross(point - line.p0);
            side(ends.p0) * side(ends.p1) < 0.0
        };
        let ends = [(one, two.p0), (one, two.p1), (two, one.p0), (two, one.p1)];
        straddles(one, two) && straddles(two, one) || ends.iter().any(|&(line, end)| distance(line, end) <= reach)
    }
}

fn distance(line: Line, point: Point) -> f64 {
    if line.p0 == line.p1 { line.p0.distance(point) } else { line.nearest(point, 0.0).distance_sq.sqrt() }
}

/// Halves pieces until none is too near another.
pub(super) fn separate(chains: &mut [Vec<Piece>], flatness: f64) {
    loop {
        let crowded = crowded_pieces(chains);
        if crowded.is_empty() {
            return;
        }
        for (chain_index, chain) in chains.iter_mut().enumerate() {
            for (index, piece) in std::mem::take(chain).into_iter().enumerate() {
                if crowded.contains(&[chain_index as u32, index as u32]) {
                    divide(piece.curve, 2, flatness, chain);
                } else {
                    chain.push(Piece { unchecked: false, ..piece });
                }
            }
        }
    }
}

/// The pieces of those lines that some curves could come near, however they are halved. No other line takes memory.
pub(super) fn lines_near(curves: &[Vec<Piece>], lines: impl ParallelIterator<Item = Segment>) -> Vec<Piece> {
    /// In radii of a piece. The capsules of its parts reach no farther from its chord.
    const REACH: f64 = 3.0;
    let widened = curves.par_iter().flatten_iter().map(|piece| Piece { radius: REACH * piece.radius, ..*piece });
    let near: FxHashSet<_> = widened.flat_map_iter(|piece| piece.cells().collect::<Vec<_>>()).collect();
    let pieces = lines.map(|line| Piece { curve: line.to_kurbo().to_cubic(), radius: 0.0, unchecked: true });
    pieces.filter(|piece| piece.cells().any(|cell| near.contains(&cell))).collect()
}

/// The pieces of the segments: one for each line, and `least` or more for each cubic.
pub(super) fn pieces(segments: impl IntoIterator<Item = Segment>, least: usize, flatness: f64) -> Vec<Piece> {
    let mut chain = Vec::new();
    for segment in segments {
        match segment.to_kurbo() {
            PathSeg::Cubic(curve) => divide(curve, least, flatness, &mut chain),
            line => chain.push(Piece { curve: line.to_cubic(), radius: 0.0, unchecked: true }),
        }
    }
    chain
}

/// Appends a curve in `least` pieces or more, each with a radius of at most `flatness`.
fn divide(curve: CubicBez, least: usize, flatness: f64, chain: &mut Vec<Piece>) {
    let whole = Piece::new(curve);
    // A piece's radius falls with the square of its length.
    let count = ((whole.radius / flatness).sqrt().ceil() as usize).max(least);
    if count <= 1 {
        return chain.push(whole);
    }
    for index in 0..count {
        divide(curve.subsegment(index as f64 / count as f64..(index + 1) as f64 / count as f64), 1, flatness, chain);
    }
}

/// The chain and index of each piece that is to be halved.
fn crowded_pieces(chains: &[Vec<Piece>]) -> FxHashSet<[u32; 2]> {
    let all = || {
        chains.par_iter().enumerate().flat_map_iter(|(chain, pieces)| {
            pieces.iter().enumerate().map(move |(index, piece)| ([chain as u32, index as u32], piece))
        })
    };
    let changed: FxHashSet<_> =
        all().filter(|(_, piece)| piece.unchecked).flat_map_iter(|(_, piece)| piece.cells()).collect();
    let mut entries: Vec<_> = all()
        .flat_map_iter(|(id, piece)| piece.cells().filter(|cell| changed.contains(cell)).map(move |cell| (cell, id)))
        .collect();
    entries.par_sort_unstable();
    entries.dedup();

    let piece = |[chain, index]: [u32; 2]| &chains[chain as usize][index as usize];
    let to_halve = move |one: [u32; 2], two: [u32; 2]| {
        let (first, second) = (piece(one), piece(two));
        let (wider, radius) = if first.radius >= second.radius { (one, first.radius) } else { (two, second.radius) };
        // Where the paths themselves touch, halving ends at the precision of the output.
        let is_open = (first.unchecked || second.unchecked) && radius > POINT_STEP && !first.is_neighbour_of(second);
        (is_open && first.meets(second)).then_some(wider)
    };
    entries
        .par_chunk_by(|one, other| one.0 == other.0)
        .flat_map_iter(|cell| {
            let with_later = move |(index, &(_, one)): (usize, &(_, _))| {
                cell[index + 1..].iter().filter_map(move |&(_, two)| to_halve(one, two))
            };
            cell.iter().enumerate().flat_map(with_later)
        })
        .collect()
}
