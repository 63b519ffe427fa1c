//! Finds where paths cross or touch, or have changed sides.
//!
//! Segments are cut into short pieces and dealt into bands of rows. Each band is swept from left to right, so the time
//! is linear in the length of the paths.

mod piece;

use kurbo::{CubicBez, ParamCurve, ParamCurveExtrema, Point};
use rayon::prelude::*;

use super::fitted::Fitted;
use crate::Path;
use crate::contour::Contours;
use crate::drawing::GRID;

/// Grid steps. About a line of print, so that a band's sweep meets few pieces at a time.
const BAND: i32 = 3200;
/// Grid steps. A longer segment is cut, so that the boxes of slanted pieces stay small.
const LONGEST_PIECE: i32 = 6400;
/// Grid steps. Part of a cubic can be up to three times as fast as the whole.
const WIDEST_PIECE: i32 = 3 * LONGEST_PIECE + 2 * MARGIN;
/// Grid steps. Half the clearance, and one for the rounding of a piece's box.
const MARGIN: i32 = 2;

/// A segment that has to keep nearer to its samples: around a place, or all along.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    pub path: usize,
    pub segment: usize,
    pub at: Option<Point>,
}

#[derive(Clone, Copy)]
struct Piece {
    left: i32,
    right: i32,
    top: i32,
    bottom: i32,
    path: u32,
    segment: u32,
    part: u32,
    parts: u32,
}

/// The contacts, sorted by path and segment. Only those that involve a path that `is_new` are certain to be found.
pub(super) fn find(paths: &[Fitted], contours: &Contours, is_new: &[bool], height: i32, reach: f64) -> Vec<Contact> {
    let band_of = |y: i32| (y.clamp(0, height * GRID as i32) / BAND) as usize;
    let mut bands = vec![Band::default(); band_of(i32::MAX) + 1];
    for (index, Fitted { path, leftmost, .. }) in paths.iter().enumerate() {
        bands[band_of(leftmost[1])].leftmost.push(index as u32);
        for segment in 0..path.nodes.len() {
            let [_, _, top, bottom] = grid_box(path, segment);
            for band in &mut bands[band_of(top - MARGIN)..=band_of(bottom + MARGIN)] {
                band.segments.push([index as u32, segment as u32]);
                band.has_news |= is_new[index];
            }
        }
    }
    let page = Page { paths, contours, is_new, reach: (2.0 * reach * GRID) as i32 };
    let search =
        |pieces: &mut Vec<Piece>, (index, band): (usize, &Band)| page.search(band, index as i32 * BAND, pieces);
    let bands = bands.par_iter().enumerate().filter(|(_, band)| band.has_news);
    let mut contacts: Vec<Contact> = bands.map_init(Vec::new, search).flatten_iter().collect();
    contacts.sort_by_key(|contact| (contact.path, contact.segment));
    contacts
}

#[derive(Clone, Default)]
struct Band {
    /// The index of a path, and of a segment in it.
    segments: Vec<[u32; 2]>,
    /// The paths whose leftmost point is here.
    leftmost: Vec<u32>,
    has_news: bool,
}

struct Page<'a> {
    paths: &'a [Fitted],
    contours: &'a Contours,
    is_new: &'a [bool],
    /// Grid steps. A path that has passed over another lies within this of it.
    reach: i32,
}

impl Page<'_> {
    fn search(&self, band: &Band, top: i32, pieces: &mut Vec<Piece>) -> Vec<Contact> {
        pieces.clear();
        for &[path, segment] in &band.segments {
            self.cut(path, segment, |piece| {
                pieces.extend((piece.bottom >= top && piece.top < top + BAND).then_some(piece))
            });
        }
        pieces.sort_unstable_by_key(|piece| (piece.left, piece.path, piece.segment, piece.part));
        let mut contacts = Vec::new();
        let mut report = |piece: &Piece, at| {
            contacts.push(Contact { path: piece.path as usize, segment: piece.segment as usize, at })
        };
        for (index, one) in pieces.iter().enumerate() {
            let (cubic, is_new) = (self.cubic(one), self.is_new[one.path as usize]);
            // Each piece, and each pair, is looked at in the first band that holds it.
            if is_new
                && one.top.max(0) >= top
                && let Some(at) = piece::within(&cubic, 0)
            {
                report(one, Some(at));
            }
            for other in pieces[index + 1..].iter().take_while(|other| other.left <= one.right) {
                let overlap = one.top.max(other.top);
                if overlap <= one.bottom.min(other.bottom)
                    && overlap.max(0) >= top
                    && (is_new || self.is_new[other.path as usize])
                    && let Some(at) = self.meeting(one, &cubic, other)
                {
                    report(one, Some(at));
                    report(other, Some(at));
                }
            }
        }
        // Which side a path is on means nothing while it crosses another.
        if contacts.is_empty() {
            for &path in band.leftmost.iter().filter(|&&path| !self.is_in_place(path as usize, pieces)) {
                contacts.extend(self.around(path as usize, pieces));
            }
        }
        contacts
    }

    fn cut(&self, path: u32, segment: u32, mut keep: impl FnMut(Piece)) {
        let [left, right, top, bottom] = grid_box(&self.paths[path as usize].path, segment as usize);
        let parts = ((right - left).max(bottom - top) / LONGEST_PIECE + 1) as u32;
        for part in 0..parts {
            let mut piece = Piece { left, right, top, bottom, path, segment, part, parts };
            if parts > 1 {
                let CubicBez { p0, p1, p2, p3 } = self.cubic(&piece);
                [piece.left, piece.right, piece.top, piece.bottom] =
                    bounds([p0, p1, p2, p3].map(super::bound::on_grid));
            }
            keep(Piece {
                left: piece.left - MARGIN,
                right: piece.right + MARGIN,
                top: piece.top - MARGIN,
                bottom: piece.bottom + MARGIN,
                ..piece
            });
        }
    }

    fn cubic(&self, piece: &Piece) -> CubicBez {
        let whole = segment_cubic(&self.paths[piece.path as usize].path, piece.segment as usize);
        let share = |part: u32| f64::from(part) / f64::from(piece.parts);
        if piece.parts == 1 { whole } else { whole.subsegment(share(piece.part)..share(piece.part + 1)) }
    }

    fn meeting(&self, one: &Piece, cubic: &CubicBez, other: &Piece) -> Option<Point> {
        let count = self.paths[one.path as usize].path.nodes.len() as u32;
        let follows = |before: &Piece, after: &Piece| {
            let next = if before.segment + 1 == count { 0 } else { before.segment + 1 };
            let expected = if before.part + 1 < before.parts { (before.segment, before.part + 1) } else { (next, 0) };
            before.path == after.path && (after.segment, after.part) == expected
        };
        let other_cubic = self.cubic(other);
        match (follows(one, other), follows(other, one)) {
            (false, false) => piece::between(cubic, &other_cubic, piece::CLEARANCE, 0),
            (true, false) => piece::past_joint(cubic, &other_cubic, 0),
            (false, true) => piece::past_joint(&other_cubic, cubic, 0),
            (true, true) => piece::in_loop(cubic, &other_cubic),
        }
    }

    /// Whether the first thing left of a path is what should be: paper for an object, and its own ink for a hole.
    fn is_in_place(&self, path: usize, pieces: &[Piece]) -> bool {
        let [x, y] = self.paths[path].leftmost;
        let (from, mut nearest) = (point([x, y]), None::<(f64, bool, u32)>);
        for piece in pieces[..pieces.partition_point(|piece| piece.left < x)].iter().rev() {
            let beyond = nearest.map_or(-1.0, |(x, ..)| x);
            if f64::from(piece.left + WIDEST_PIECE) < beyond * GRID {
                break;
            }
            if (piece.top..=piece.bottom).contains(&y)
                && f64::from(piece.right) > beyond * GRID
                && piece.path as usize != path
            {
                let found = piece::crossing_left(&self.cubic(piece), from, beyond, 0);
                nearest = found.map(|(x, heads_up)| (x, heads_up, piece.path)).or(nearest);
            }
        }
        // Ink lies to the right of the way.
        let ink =
            nearest.filter(|&(_, heads_up, _)| heads_up).map(|(.., other)| self.contours.get(other as usize).object);
        let own = self.contours.get(path);
        ink == (own.area < 0).then_some(own.object)
    }

    /// The segments that may have put a path on the wrong side: all its own, and those near its leftmost point.
    fn around(&self, path: usize, pieces: &[Piece]) -> Vec<Contact> {
        let ([x, y], reach) = (self.paths[path].leftmost, self.reach);
        let is_near =
            |piece: &&Piece| (piece.left - x).max(x - piece.right).max(piece.top - y).max(y - piece.bottom) <= reach;
        let near = pieces.iter().filter(is_near).map(|piece| (piece.path as usize, piece.segment as usize));
        let own = (0..self.paths[path].path.nodes.len()).map(|segment| (path, segment));
        own.chain(near).map(|(path, segment)| Contact { path, segment, at: None }).collect()
    }
}

/// The point of a path that lies farthest left.
pub(super) fn leftmost(path: &Path) -> [i32; 2] {
    let mut best = path.nodes.iter().map(|node| node.at).min().unwrap_or_default();
    for (segment, node) in path.nodes.iter().enumerate() {
        if node.handles.is_some_and(|[one, two]| one[0].min(two[0]) < best[0]) {
            let cubic = segment_cubic(path, segment);
            best = cubic.extrema().into_iter().map(|t| super::bound::on_grid(cubic.eval(t))).fold(best, Ord::min);
        }
    }
    best
}

fn point([x, y]: [i32; 2]) -> Point {
    Point::new(f64::from(x) * (1.0 / GRID), f64::from(y) * (1.0 / GRID))
}

fn control_points(path: &Path, segment: usize) -> [[i32; 2]; 4] {
    let (node, end) = (&path.nodes[segment], path.nodes.get(segment + 1).unwrap_or(&path.nodes[0]).at);
    let [one, two] = node.handles.unwrap_or([node.at, end]);
    [node.at, one, two, end]
}

fn segment_cubic(path: &Path, segment: usize) -> CubicBez {
    let [a, b, c, d] = control_points(path, segment).map(point);
    if path.nodes[segment].handles.is_some() {
        CubicBez::new(a, b, c, d)
    } else {
        CubicBez::new(a, a.lerp(d, 1.0 / 3.0), a.lerp(d, 2.0 / 3.0), d)
    }
}

/// The left, right, top and bottom of a segment's control points.
fn grid_box(path: &Path, segment: usize) -> [i32; 4] {
    bounds(control_points(path, segment))
}

fn bounds([a, b, c, d]: [[i32; 2]; 4]) -> [i32; 4] {
    let [low, high] =
        [i32::min, i32::max].map(|pick| [0, 1].map(|axis| pick(pick(a[axis], b[axis]), pick(c[axis], d[axis]))));
    [low[0], high[0], low[1], high[1]]
}
