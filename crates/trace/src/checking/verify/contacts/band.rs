//! The pieces of path in one band of rows, sorted from left to right.

use std::ops::Range;

use inkcurve_core::drawing::{GRID, GridPoint};
use inkcurve_core::parts::Parts;
use kurbo::{CubicBez, ParamCurve, Point, Vec2};

use super::{Arrangement, Contact, bounds, control_points, piece, segment_cubic};
use crate::checking::verify::Checked;
use crate::checking::verify::rounding::{PAGE_SCALE, off_grid, on_grid};

/// Grid steps. A longer segment is cut, so that the boxes of slanted pieces stay small.
const LONGEST_PIECE: i32 = 6400;
/// Grid steps around each box: half the clearance, and one for its rounding.
pub(super) const MARGIN: i32 = 2;

/// One of the equal `parts` of a segment, with its box.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    left: i32,
    right: i32,
    top: i32,
    bottom: i32,
    path: u32,
    segment: u32,
    part: u32,
    parts: u32,
}

impl Piece {
    fn contact(&self, at: Option<Point>) -> Contact {
        Contact { path: self.path as usize, segment: self.segment as usize, at }
    }

    /// Appends those of the parts from this one up to `end` that reach the rows. Its box is that of them all.
    fn cut(self, end: u32, paths: &[Checked], rows: &Range<i32>, pieces: &mut Vec<Self>) {
        let (left, right) = (self.left - MARGIN, self.right + MARGIN);
        let (top, bottom) = (self.top - MARGIN, self.bottom + MARGIN);
        if bottom < rows.start || top >= rows.end {
            return;
        }
        if self.part + 1 == end {
            return pieces.push(Self { left, right, top, bottom, ..self });
        }
        let (whole, middle) =
            (segment_cubic(&paths[self.path as usize].path, self.segment as usize), self.part.midpoint(end));
        for (part, end) in [(self.part, middle), (middle, end)] {
            let CubicBez { p0, p1, p2, p3 } = whole.subsegment(self.share(part)..self.share(end));
            let [left, right, top, bottom] = bounds([p0, p1, p2, p3].map(|point| on_grid(point, PAGE_SCALE)));
            Self { left, right, top, bottom, part, ..self }.cut(end, paths, rows, pieces);
        }
    }

    fn share(&self, part: u32) -> f64 {
        f64::from(part) / f64::from(self.parts)
    }

    /// Its start and its end, where those are the ends of an open path.
    fn junctions(&self, paths: &[Checked]) -> [Option<GridPoint>; 2] {
        let (own, segment) = (&paths[self.path as usize], self.segment as usize);
        let is_last = segment + 1 == own.drawn() && self.part + 1 == self.parts;
        [(segment == 0 && self.part == 0, 0), (is_last, own.drawn())]
            .map(|(is_end, node)| (own.is_open && is_end).then(|| own.path.parts().nodes[node].at))
    }

    #[inline(always)]
    fn cubic(&self, paths: &[Checked]) -> CubicBez {
        let whole = segment_cubic(&paths[self.path as usize].path, self.segment as usize);
        if self.parts == 1 { whole } else { whole.subsegment(self.share(self.part)..self.share(self.part + 1)) }
    }
}

pub(super) struct Band<'a> {
    paths: &'a [Checked],
    pieces: &'a [Piece],
    rows: Range<i32>,
    /// Grid steps. The width of the widest piece.
    widest: i32,
}

impl<'a> Band<'a> {
    /// `segments` are indices of a path and of a segment in it. `pieces` is only a buffer.
    pub fn new(paths: &'a [Checked], segments: &[[u32; 2]], rows: Range<i32>, pieces: &'a mut Vec<Piece>) -> Self {
        pieces.clear();
        for &[path, segment] in segments {
            let [left, right, top, bottom] = bounds(control_points(&paths[path as usize].path, segment as usize));
            let parts = ((right - left).max(bottom - top) / LONGEST_PIECE + 1) as u32;
            Piece { left, right, top, bottom, path, segment, part: 0, parts }.cut(parts, paths, &rows, pieces);
        }
        pieces.sort_unstable_by_key(|piece| piece.left);
        let widest = pieces.iter().map(|piece| piece.right - piece.left).max().unwrap_or(0);
        Self { paths, pieces, rows, widest }
    }

    /// Where pieces cross or touch. Each piece, and each pair, is looked at in the first band that holds it.
    pub fn meetings(&self) -> Vec<Contact> {
        let mut contacts = Vec::new();
        for (index, one) in self.pieces.iter().enumerate() {
            let cubic = one.cubic(self.paths);
            if one.top.max(0) >= self.rows.start
                && let Some(at) = piece::within(&cubic, 0)
            {
                contacts.push(one.contact(Some(at)));
            }
            for other in self.pieces[index + 1..].iter().take_while(|other| other.left <= one.right) {
                let overlap = one.top.max(other.top);
                if (self.rows.start..=one.bottom.min(other.bottom)).contains(&overlap.max(0))
                    && let Some(at) = self.meeting(one, &cubic, other)
                {
                    contacts.extend([one.contact(Some(at)), other.contact(Some(at))]);
                }
            }
        }
        contacts
    }

    fn meeting(&self, one: &Piece, cubic: &CubicBez, other: &Piece) -> Option<Point> {
        let count = self.paths[one.path as usize].path.parts().nodes.len() as u32;
        let follows = |before: &Piece, after: &Piece| {
            let next = if before.segment + 1 == count { 0 } else { before.segment + 1 };
            let expected = if before.part + 1 < before.parts { (before.segment, before.part + 1) } else { (next, 0) };
            before.path == after.path && (after.segment, after.part) == expected
        };
        let (mut other_cubic, mut joints) = (other.cubic(self.paths), (follows(one, other), follows(other, one)));
        if self.paths[one.path as usize].is_open {
            let ([start, end], [other_start, other_end]) = (one.junctions(self.paths), other.junctions(self.paths));
            let meet = |own: Option<GridPoint>, other: Option<GridPoint>| own.is_some() && own == other;
            joints = (joints.0 || meet(end, other_start), joints.1 || meet(other_end, start));
            if let opposed @ ((true, _) | (_, true)) = (meet(end, other_end), meet(start, other_start)) {
                let CubicBez { p0, p1, p2, p3 } = other_cubic;
                (other_cubic, joints) = (CubicBez::new(p3, p2, p1, p0), opposed);
            }
        }
        match joints {
            (false, false) => piece::between(cubic, &other_cubic, piece::CLEARANCE, 0),
            (true, false) => piece::past_joint(cubic, &other_cubic, 0),
            (false, true) => piece::past_joint(&other_cubic, cubic, 0),
            (true, true) => piece::in_loop(cubic, &other_cubic),
        }
    }

    /// The first path of another component to the left of a path's leftmost point, and whether it heads up there.
    pub fn look_left<A: Arrangement>(&self, path: usize, arrangement: &A) -> Option<(usize, bool)> {
        let [x, y] = self.paths[path].leftmost;
        // Nothing crosses the page's bottom border, so a look along it would never stop.
        let y = y.min(self.rows.end - 1);
        let (from, mut beyond, mut nearest) =
            (off_grid([x, y], PAGE_SCALE) + Vec2::new(0.0, A::LOOK_OFFSET), -1.0, None);
        let mut least = 0;
        for piece in self.pieces[..self.pieces.partition_point(|piece| piece.left < x)].iter().rev() {
            if piece.left + self.widest < least {
                break;
            }
            if (piece.top..=piece.bottom).contains(&y)
                && piece.right >= least
                && arrangement.component(piece.path as usize) != arrangement.component(path)
                && let Some((crossing, heads_up)) = piece::crossing_left(&piece.cubic(self.paths), from, beyond, 0)
            {
                (beyond, least, nearest) = (crossing, (crossing * GRID) as i32, Some((piece.path as usize, heads_up)));
            }
        }
        nearest
    }

    /// The segments that may have put a path on the wrong side: all its own, and those near its leftmost point.
    pub fn around(&self, path: usize, reach: i32) -> impl Iterator<Item = Contact> {
        let [x, y] = self.paths[path].leftmost;
        let is_near = move |piece: &&Piece| {
            (piece.left - x).max(x - piece.right).max(piece.top - y).max(y - piece.bottom) <= reach
        };
        let [first, end] =
            [x - self.widest - reach, x + reach + 1].map(|x| self.pieces.partition_point(|piece| piece.left < x));
        let own = (0..self.paths[path].drawn()).map(move |segment| Contact { path, segment, at: None });
        own.chain(self.pieces[first..end].iter().filter(is_near).map(|piece| piece.contact(None)))
    }
}
