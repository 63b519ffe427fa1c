//! The pieces of path in one band of rows, sorted from left to right.

use std::ops::Range;

use inkcurve_core::drawing::{GRID, GridPoint};
use kurbo::{CubicBez, ParamCurve, Point, Vec2};

use super::{Arrangement, Contact};
use crate::checking::verify::Checked;
use crate::checking::verify::clearance::{self, Hull};
use crate::checking::verify::rounding::{PAGE_SCALE, bounds, grid_cubic, off_grid, on_grid};

/// Grid steps. A longer segment is cut, so that the boxes of slanted pieces stay small.
const LONGEST_PIECE: i32 = 6400;
/// Grid steps around each box: half the clearance, and one for its rounding.
pub(super) const MARGIN: i32 = 2;

/// A segment or a part of one, with its box.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    left: i32,
    right: i32,
    top: i32,
    bottom: i32,
    path: u32,
    segment: u32,
    /// The segment that follows it.
    next: u32,
    /// From the top left of its box.
    hull: Hull,
}

impl Piece {
    fn contact(&self, at: Option<Point>) -> Contact {
        Contact { path: self.path as usize, segment: self.segment as usize, at }
    }

    fn origin(&self) -> Point {
        off_grid([self.left, self.top], PAGE_SCALE)
    }

    /// Appends the pieces that reach the rows, of a segment or of a `part` of one. `ids` are their path, segment and
    /// next.
    #[inline(always)]
    fn cut(points: [GridPoint; 4], part: Option<CubicBez>, ids: [u32; 3], rows: &Range<i32>, pieces: &mut Vec<Self>) {
        let ([left, right, top, bottom], [path, segment, next]) = (bounds(points), ids);
        let (left, right, top, bottom) = (left - MARGIN, right + MARGIN, top - MARGIN, bottom + MARGIN);
        if bottom < rows.start || top >= rows.end {
        } else if (right - left).max(bottom - top) > LONGEST_PIECE {
            Self::cut_halves(part.unwrap_or_else(|| grid_cubic(points, PAGE_SCALE)), ids, rows, pieces);
        } else {
            let hull = match part {
                Some(part) => Hull::of(&part, off_grid([left, top], PAGE_SCALE)),
                None => Hull::on_grid(points, [left, top]),
            };
            pieces.push(Self { left, right, top, bottom, path, segment, next, hull });
        }
    }

    fn cut_halves(cubic: CubicBez, ids: [u32; 3], rows: &Range<i32>, pieces: &mut Vec<Self>) {
        for half @ CubicBez { p0, p1, p2, p3 } in <[CubicBez; 2]>::from(cubic.subdivide()) {
            Self::cut([p0, p1, p2, p3].map(|point| on_grid(point, PAGE_SCALE)), Some(half), ids, rows, pieces);
        }
    }

    /// Whether the two are of one segment or of neighbours, which their path has tested itself.
    #[inline(always)]
    fn adjoins(&self, other: &Self) -> bool {
        (self.path == other.path)
            & ((self.segment == other.segment) | (self.next == other.segment) | (other.next == self.segment))
    }

    /// Its segment's start and end, where those are the ends of an open path.
    fn junctions(&self, path: &Checked) -> [Option<GridPoint>; 2] {
        let [start, .., end] = path.control_points(self.segment as usize);
        [(self.segment == 0).then_some(start), (self.next as usize == path.len()).then_some(end)]
    }
}

/// What a thread keeps from one band to the next.
#[derive(Default)]
pub(super) struct Buffers {
    unsorted: Vec<Piece>,
    keys: Vec<u64>,
    pieces: Vec<Piece>,
}

pub(super) struct Band<'a> {
    paths: &'a [Checked],
    pieces: &'a [Piece],
    rows: Range<i32>,
    /// Grid steps. The width of the widest piece.
    widest: i32,
}

impl<'a> Band<'a> {
    /// `members` are indices of a path and of some segments in it.
    pub fn new(
        paths: &'a [Checked],
        members: &[(u32, Range<u32>)],
        rows: Range<i32>,
        buffers: &'a mut Buffers,
    ) -> Self {
        let Buffers { unsorted, keys, pieces } = buffers;
        unsorted.clear();
        for (path, segments) in members {
            let own = &paths[*path as usize];
            let lap = if own.is_open() { 0 } else { own.len() as u32 };
            for segment in segments.clone() {
                let next = if segment + 1 == lap { 0 } else { segment + 1 };
                Piece::cut(own.control_points(segment as usize), None, [*path, segment, next], &rows, unsorted);
            }
        }
        keys.clear();
        keys.extend(
            unsorted.iter().zip(0..).map(|(piece, index)| u64::from(piece.left.abs_diff(i32::MIN)) << 32 | index),
        );
        keys.sort_unstable();
        pieces.clear();
        pieces.extend(keys.iter().map(|&key| unsorted[key as u32 as usize]));
        let widest = pieces.iter().map(|piece| piece.right - piece.left).max().unwrap_or(0);
        Self { paths, pieces, rows, widest }
    }

    /// Where pieces cross or touch. Each pair is looked at in the first band that holds it.
    pub fn meetings(&self) -> Vec<Contact> {
        let (mut contacts, mut near) = (Vec::new(), Vec::from_iter(self.pieces));
        for (index, one) in self.pieces.iter().enumerate() {
            let mut count = 0;
            // Without a branch, which would be mispredicted at every other piece.
            for other in self.pieces[index + 1..].iter().take_while(|other| other.left <= one.right) {
                let overlap = one.top.max(other.top).max(0);
                near[count] = other;
                count += usize::from(
                    (overlap >= self.rows.start) & (overlap <= one.bottom.min(other.bottom)) & !one.adjoins(other),
                );
            }
            for other in &near[..count] {
                if let Some(at) = self.meeting(one, other) {
                    contacts.extend([one.contact(Some(at)), other.contact(Some(at))]);
                }
            }
        }
        contacts
    }

    #[inline(always)]
    fn meeting(&self, one: &Piece, other: &Piece) -> Option<Point> {
        let apart = || {
            let shift = [other.left - one.left, other.top - one.top].map(|steps| steps as f32 * (1.0 / GRID as f32));
            Some(one.origin() + one.hull.meets(&other.hull.moved(shift), clearance::CLEARANCE, 0)?)
        };
        let (own, others) = (&self.paths[one.path as usize], &self.paths[other.path as usize]);
        if !(own.is_open() && others.is_open()) {
            return apart();
        }
        // Open paths may meet at their ends.
        let ([start, end], [other_start, other_end]) = (one.junctions(own), other.junctions(others));
        let meet = |own: Option<GridPoint>, other: Option<GridPoint>| own.is_some() && own == other;
        let (cubic, mut second) = (own.cubic(one.segment as usize), others.cubic(other.segment as usize));
        let mut joints = (meet(end, other_start), meet(other_end, start));
        if let opposed @ ((true, _) | (_, true)) = (meet(end, other_end), meet(start, other_start)) {
            (second, joints) = (CubicBez::new(second.p3, second.p2, second.p1, second.p0), opposed);
        }
        match joints {
            (false, false) => apart(),
            (true, false) => clearance::past_joint(&cubic, &second, 0),
            (false, true) => clearance::past_joint(&second, &cubic, 0),
            (true, true) => clearance::in_loop(&cubic, &second),
        }
    }

    /// The first path of another component to the left of a path's leftmost point, and whether it heads up there.
    pub fn look_left<A: Arrangement>(&self, path: usize, arrangement: &A) -> Option<(usize, bool)> {
        let [x, y] = self.paths[path].leftmost();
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
                && let Some((crossing, heads_up)) = clearance::crossing_left(
                    &self.paths[piece.path as usize].cubic(piece.segment as usize),
                    from,
                    beyond,
                    0,
                )
            {
                (beyond, least, nearest) = (crossing, (crossing * GRID) as i32, Some((piece.path as usize, heads_up)));
            }
        }
        nearest
    }

    /// The segments that may have put a path on the wrong side: all its own, and those near its leftmost point.
    pub fn around(&self, path: usize, reach: i32) -> impl Iterator<Item = Contact> {
        let [x, y] = self.paths[path].leftmost();
        let is_near = move |piece: &&Piece| {
            (piece.left - x).max(x - piece.right).max(piece.top - y).max(y - piece.bottom) <= reach
        };
        let [first, end] =
            [x - self.widest - reach, x + reach + 1].map(|x| self.pieces.partition_point(|piece| piece.left < x));
        let own = (0..self.paths[path].len()).map(move |segment| Contact { path, segment, at: None });
        own.chain(self.pieces[first..end].iter().filter(is_near).map(|piece| piece.contact(None)))
    }
}
