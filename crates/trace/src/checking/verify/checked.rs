//! A ring rounded to a path, and read back from it.

use inkcurve_core::drawing::{GRID, GridNode, GridPoint, PathParts};
use inkcurve_core::parts::Parts;
use inkcurve_core::vector::unit_or;
use inkcurve_core::{Method, Path};
use kurbo::{CubicBez, Vec2};

use super::rounding::{as_written, grid_cubic, rounded};
use super::{conics, contacts};
use crate::edges::sampling::{Edge, GAP};
use crate::fitting::cost::Cost;
use crate::fitting::outline::Ring;
use crate::fitting::solver::node::{Kind, Node, assign_samples};

/// Steps of the grid. The farthest that rounding both ends of a handle can move one across the other.
const ROUNDING: f64 = 1.5;

/// A path that keeps the bound, with what it takes to go on mending it.
#[derive(Clone)]
pub(crate) struct Checked {
    pub path: Path,
    marks: Box<[Mark]>,
    line_penalty: f32,
    /// Whether its last segments are the [`GAP`] of an open chain.
    pub(super) is_open: bool,
    /// Whether it was fitted to other samples, so that its segments have not been checked one by one.
    pub is_borrowed: bool,
    pub(super) leftmost: GridPoint,
    /// The top-left and the bottom-right corner of the box around its control points.
    pub(super) bounds: [GridPoint; 2],
}

/// What a path does not tell about one of its nodes.
#[derive(Clone, Copy)]
struct Mark {
    first: u32,
    pinned: bool,
    kind: Kind,
}

fn shifted([x, y]: GridPoint, by: GridPoint) -> GridPoint {
    [x + by[0], y + by[1]]
}

/// Whether a joint that should be smooth turns by more than rounding explains. A tangent that was read back from a
/// tiny handle can be off, and shows it if mending then lengthens the handle.
fn has_kink(ring: &Ring, index: isize) -> bool {
    let (node, edge) = (ring.node(index), ring.edge);
    // Two lines have their own directions, whatever the node between them records.
    if node.arriving == node.leaving && !(node.is_line() && ring.node(index - 1).is_line()) {
        return false;
    }
    let (before, after) = (as_written(ring.node(index - 1), node, edge), as_written(node, ring.node(index + 1), edge));
    let (back, ahead) = (before.p3 - before.p2, after.p1 - after.p0);
    back.dot(ahead) <= 0.0 || back.cross(ahead).abs() * edge.scale.x > ROUNDING * (back.length() + ahead.length())
}

impl Checked {
    pub(super) fn new(ring: &Ring, method: Method, max_error: f32) -> Self {
        // Paths start at the same place, however the ring was turned on the way.
        let (edge, count) = (ring.edge, ring.len() as isize);
        let is_within_arc = |index: isize| {
            matches!(ring.node(index).kind, Kind::Arc(_)) && ring.node(index).kind == ring.node(index - 1).kind
        };
        let start = match edge.ends {
            Some(_) => (0..count).max_by_key(|&index| ring.node(index).first).map_or(0, |last| (last + 1) % count),
            None => (0..count).min_by_key(|&index| (is_within_arc(index), ring.node(index).first)).unwrap_or(0),
        };
        let nodes = (start..start + count).map(|index| {
            let from = ring.node(index);
            let [at, one, two, _] = rounded(from, ring.node(index + 1), edge).map(|point| shifted(point, edge.anchor));
            let corner = from.corner || has_kink(ring, index);
            GridNode { at, handles: (!from.is_line()).then_some([one, two]), corner }
        });
        // The path tells which cubics are arcs.
        let mark = |&Node { first, pinned, kind, .. }: &Node| Mark {
            first: first as u32,
            pinned,
            kind: if let Kind::Arc(_) = kind { Kind::Cubic } else { kind },
        };
        let marks: Box<[Mark]> = (start..start + count).map(|index| mark(ring.node(index))).collect();
        let method = match method {
            Method::Auto if marks.iter().any(|mark| mark.kind == Kind::Spline) => Method::BSpline,
            Method::Auto => Method::Bezier,
            forced => forced,
        };
        let mut path = Path::from_parts(PathParts::new(nodes.collect(), method, max_error));
        if !ring.conics.is_empty() {
            conics::record(&mut path, ring, start);
        }
        let line_penalty = ring.cost.penalties.line as f32;
        let (leftmost, bounds) = (contacts::leftmost(&path), contacts::path_bounds(&path));
        Self { leftmost, bounds, path, marks, line_penalty, is_open: edge.ends.is_some(), is_borrowed: false }
    }

    /// The path, open or closed.
    pub fn into_path(self) -> Path {
        if self.is_open { self.into_open() } else { self.path }
    }

    /// The number of its segments, but for the gap.
    #[inline(always)]
    pub(super) fn drawn(&self) -> usize {
        self.path.parts().nodes.len() - GAP * usize::from(self.is_open)
    }

    /// The path of an open chain, without the [`GAP`] that closes its ring.
    pub fn into_open(self) -> Path {
        let closed = self.path.into_parts();
        let mut nodes = closed.nodes.into_vec();
        let end = nodes.drain(nodes.len() - GAP..).next().map(|node| node.at);
        nodes[0].corner = false;
        Path::from_parts(PathParts { nodes: nodes.into(), end, ..closed })
    }

    /// That of the cost by which it was fitted.
    pub fn line_penalty(&self) -> f64 {
        self.line_penalty.into()
    }

    /// The number of smooth runs, and of those among them that a B-spline draws, in whole or between their lines.
    pub fn runs(&self) -> [usize; 2] {
        let (count, start) = (self.marks.len(), self.path.corners().next().unwrap_or(0));
        let (mut splines, mut is_counted) = (0, false);
        for index in (start..count).chain(0..start) {
            is_counted &= !self.path.parts().nodes[index].corner;
            splines += usize::from(self.marks[index].kind == Kind::Spline && !std::mem::replace(&mut is_counted, true));
        }
        [self.path.corners().filter(|&index| index < self.drawn()).count().max(1), splines]
    }

    /// The same path, some steps of the grid away.
    pub fn moved(&self, by: GridPoint) -> Self {
        let bounds = self.bounds.map(|corner| shifted(corner, by));
        let mut copy = Self { leftmost: shifted(self.leftmost, by), bounds, ..self.clone() };
        for node in &mut copy.path.parts_mut().nodes {
            node.at = shifted(node.at, by);
            node.handles.iter_mut().flatten().for_each(|handle| *handle = shifted(*handle, by));
        }
        if let Some(conics) = &mut copy.path.parts_mut().conics {
            conics.shift(Vec2::new(by[0].into(), by[1].into()) / GRID);
        }
        copy
    }

    /// The path moved onto another edge, with the first sample there of each segment.
    pub(super) fn lent(&self, by: GridPoint, firsts: &[usize], max_error: f32) -> Self {
        let mut lent = Self { is_borrowed: true, ..self.moved(by) };
        for (mark, &first) in lent.marks.iter_mut().zip(firsts) {
            // A line through the samples of one edge is not right by construction on another.
            let kind = if mark.kind == Kind::Exact { Kind::Line } else { mark.kind };
            *mark = Mark { first: first as u32, pinned: false, kind };
        }
        lent.path.parts_mut().max_error = max_error;
        lent
    }

    /// The ring again, with every segment settled unless it is borrowed.
    pub fn ring<'a>(&self, edge: &'a Edge, cost: &'a Cost) -> Ring<'a> {
        let mut ring = Ring::new(edge, cost, self.nodes(edge).collect());
        conics::restore(&mut ring, &self.path);
        if self.is_borrowed {
            ring.along(|nodes| assign_samples(&edge.samples, nodes));
        }
        ring
    }

    /// The first sample of a segment, and that of the next.
    pub(super) fn samples_of(&self, segment: usize) -> [usize; 2] {
        [segment, (segment + 1) % self.marks.len()].map(|index| self.marks[index].first as usize)
    }

    fn nodes(&self, edge: &Edge) -> impl Iterator<Item = Node> {
        let (nodes, count, back) = (&self.path.parts().nodes, self.marks.len(), edge.anchor.map(|steps| -steps));
        let cubic = move |index: usize| {
            let points = contacts::control_points(&self.path, index).map(|point| shifted(point, back));
            grid_cubic(points, nodes[index].handles.is_none(), edge.scale)
        };
        self.marks.iter().enumerate().map(move |(index, &Mark { first, pinned, kind })| {
            let (CubicBez { p0: at, p1, p2, p3 }, before) = (cubic(index), cubic((index + count - 1) % count));
            let [arriving, leaving] = [at - before.p2, p1 - at].map(|handle| unit_or(handle, Vec2::new(1.0, 0.0)));
            let (corner, handles) = (nodes[index].corner, [at.distance(p1), p2.distance(p3)]);
            Node {
                at,
                arriving,
                leaving,
                corner,
                pinned,
                is_loose: false,
                kind,
                first: first as usize,
                handles,
                loss: 0.0,
                is_settled: !self.is_borrowed,
            }
        })
    }
}
