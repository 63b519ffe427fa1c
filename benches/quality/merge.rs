//! The boundary of the ink that overlapping rings enclose.

use kurbo::{Line, ParamCurve, Point, Rect};

use super::grid::{Grid, bounds};
use super::outline::{Edge, Ring, SAME_POINT};

/// The widest gap in pixels between two edges of a ring. Several crossings at one place leave such gaps.
const WIDEST_GAP: f64 = 0.01;
/// Edges at a smaller angle, in radians, are parallel: where they seem to cross depends only on rounding.
const PARALLEL: f64 = 1e-6;

/// Splits the edges where they meet, and keeps those with ink on one side only, turned to have it on their right.
pub fn boundary(edges: Vec<Edge>, is_ink: impl Fn(i32) -> bool) -> Vec<Ring> {
    let grid = Grid::new(edges);
    let mut rows = vec![Vec::new(); grid.bounds.height() as usize + 1];
    let last = rows.len() - 1;
    let row = |y: f64| ((y - grid.bounds.y0) as usize).min(last);
    for edge in &grid.edges {
        rows[row(bounds(edge).y0)..=row(bounds(edge).y1)].iter_mut().for_each(|row| row.push(edge.line));
    }
    let winding = |point: Point| -> i32 {
        let cut = rows[row(point.y)].iter().filter(|line| (line.p0.y <= point.y) != (line.p1.y <= point.y));
        cut.map(|line| (if line.p1.y > line.p0.y { 1 } else { -1 }, (line.p1 - line.p0).cross(point - line.p0)))
            .map(|(sign, side)| if f64::from(sign) * side > 0.0 { sign } else { 0 })
            .sum()
    };
    let pieces = grid.edges.iter().flat_map(|edge| split(edge, &grid));
    let kept = pieces.filter_map(|piece| {
        let across = piece.vector().normalize().turn_90() * SAME_POINT;
        let [right, left] = [across, -across].map(|side| is_ink(winding(piece.line.midpoint() + side)));
        (right != left).then(|| if right { piece } else { piece.reversed() })
    });
    link(kept.collect())
}

fn split(edge: &Edge, grid: &Grid) -> Vec<Edge> {
    let mut cuts = vec![0.0, 1.0];
    grid.visit(bounds(edge), |index| {
        let other = &grid.edges[index];
        // Edges that lie along each other do not cross, so they are cut at each other's ends.
        let (squared, t) = edge.nearest(other.line.p0);
        cuts.extend((squared < SAME_POINT * SAME_POINT).then_some(t));
        let (to, sine) = (other.line.p0 - edge.line.p0, edge.vector().cross(other.vector()));
        if sine.abs() < PARALLEL * edge.vector().length() * other.vector().length() {
            return;
        }
        let [t, u] = [other, edge].map(|each| to.cross(each.vector()) / sine);
        cuts.extend(((0.0..=1.0).contains(&t) && (0.0..=1.0).contains(&u)).then_some(t));
    });
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|next, one| (*next - *one) * edge.vector().length() < SAME_POINT);
    let piece = |ends: [f64; 2]| Edge {
        line: Line::new(edge.line.eval(ends[0]), edge.line.eval(ends[1])),
        tangents: ends.map(|t| edge.tangent(t)),
        ..*edge
    };
    cuts.windows(2).map(|ends| piece([ends[0], ends[1]])).collect()
}

fn link(edges: Vec<Edge>) -> Vec<Ring> {
    let grid = Grid::new(edges);
    let (mut used, mut rings) = (vec![false; grid.edges.len()], Vec::new());
    let is_same = |one: Point, other: Point| one.distance(other) < 2.0 * SAME_POINT;
    for first in 0..used.len() {
        let (mut ring, mut next) = (Ring::new(), (!used[first]).then_some(first));
        while let Some(edge) = next.take().map(|index| grid.edges[index]) {
            ring.push(edge);
            let (Line { p0: start, p1: end }, mut gap) = (edge.line, WIDEST_GAP);
            grid.visit(Rect::from_points(end, end), |index| {
                let other = grid.edges[index].line;
                // This also marks the copies of the edge, which shapes with a flush side leave.
                used[index] |= is_same(other.p0, start) && is_same(other.p1, end);
                if !used[index] && other.p0.distance(end) < gap {
                    (gap, next) = (other.p0.distance(end), Some(index));
                }
            });
        }
        if ring.len() > 2 {
            // Areas are summed over crossings, which needs rings that are exactly closed.
            for index in 0..ring.len() {
                ring[index].line.p1 = ring[(index + 1) % ring.len()].line.p0;
            }
            ring.retain(|edge| edge.line.p0 != edge.line.p1);
            // A ring starts at a node, so that no segment counts twice.
            let segment = ring.last().map(|edge| edge.segment);
            let node = ring.iter().position(|edge| Some(edge.segment) != segment).unwrap_or(0);
            ring.rotate_left(node);
            rings.push(ring);
        }
    }
    rings
}
