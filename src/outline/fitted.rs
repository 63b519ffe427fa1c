//! A ring rounded to a path, and read back from it.

use kurbo::{Point, Vec2};

use super::ring::Ring;
use super::{bound, contacts};
use crate::drawing::{self, GRID, GridPoint};
use crate::fit::chain::{Node, unit_or};
use crate::{Method, Path};

/// Pixels. The farthest that rounding both ends of a handle can move one across the other.
const ROUNDING: f64 = 0.015;

/// A path, with what it takes to go on fitting it.
#[derive(Clone)]
pub(super) struct Fitted {
    pub path: Path,
    marks: Box<[Mark]>,
    pub leftmost: GridPoint,
    /// The number of runs that were dense.
    pub dense_runs: u32,
}

/// What a path does not tell about one of its nodes.
#[derive(Clone, Copy)]
struct Mark {
    first: u32,
    pinned: bool,
    exact: bool,
}

fn shifted([x, y]: GridPoint, pixels: [i32; 2]) -> GridPoint {
    [x + pixels[0] * GRID as i32, y + pixels[1] * GRID as i32]
}

/// Whether a joint that should be smooth turns by more than rounding explains. A tangent that was read back from a
/// tiny handle can be off, and shows it if mending then lengthens the handle.
fn has_kink(ring: &Ring, index: isize) -> bool {
    let node = ring.node(index);
    if node.arriving == node.leaving {
        return false;
    }
    let (before, after) =
        (bound::as_written(ring.node(index - 1), node), bound::as_written(node, ring.node(index + 1)));
    let (back, ahead) = (before.p3 - before.p2, after.p1 - after.p0);
    back.dot(ahead) <= 0.0 || back.cross(ahead).abs() > ROUNDING * (back.length() + ahead.length())
}

impl Fitted {
    /// `origin` is the pixel corner that the ring's positions are relative to.
    pub fn new(ring: &mut Ring, origin: [i32; 2], method: Method, max_error: f32, dense_runs: u32) -> Self {
        // Paths start at the same place, however the ring was turned on the way.
        let start = (0..ring.len()).min_by_key(|&index| ring.nodes[index].first).unwrap_or(0);
        ring.nodes.rotate_left(start);
        let nodes = (0..ring.len() as isize).map(|index| {
            let from = ring.node(index);
            let [at, one, two, _] = bound::rounded(from, ring.node(index + 1));
            let handles = (!from.straight).then_some([shifted(one, origin), shifted(two, origin)]);
            drawing::Node { at: shifted(at, origin), handles, corner: from.corner || has_kink(ring, index) }
        });
        let path = Path { nodes: nodes.collect(), method, max_error };
        let mark = |node: &Node| Mark { first: node.first as u32, pinned: node.pinned, exact: node.exact };
        Self { leftmost: contacts::leftmost(&path), path, marks: ring.nodes.iter().map(mark).collect(), dense_runs }
    }

    /// The same path, some whole pixels away.
    pub fn moved(&self, by: [i32; 2]) -> Self {
        let mut copy = Self { leftmost: shifted(self.leftmost, by), ..self.clone() };
        for node in &mut copy.path.nodes {
            node.at = shifted(node.at, by);
            node.handles.iter_mut().flatten().for_each(|handle| *handle = shifted(*handle, by));
        }
        copy
    }

    /// The ring's nodes again, all settled.
    pub fn nodes(&self, origin: [i32; 2]) -> impl Iterator<Item = Node> {
        let (nodes, count) = (&self.path.nodes, self.marks.len());
        let point = move |at: GridPoint| {
            let [x, y] = shifted(at, [-origin[0], -origin[1]]);
            Point::new(f64::from(x) / GRID, f64::from(y) / GRID)
        };
        let handles = move |index: usize| {
            let (node, end) = (nodes[index], nodes[(index + 1) % count].at);
            let [one, two] = node.handles.unwrap_or([end, node.at]);
            [point(one) - point(node.at), point(end) - point(two)]
        };
        nodes.iter().zip(&self.marks).enumerate().map(move |(index, (node, mark))| {
            let ([leaving, last], [_, arriving]) = (handles(index), handles((index + count - 1) % count));
            Node {
                at: point(node.at),
                arriving: unit_or(arriving, Vec2::new(1.0, 0.0)),
                leaving: unit_or(leaving, Vec2::new(1.0, 0.0)),
                corner: node.corner,
                pinned: mark.pinned,
                first: mark.first as usize,
                straight: node.handles.is_none(),
                exact: mark.exact,
                handles: [leaving.length(), last.length()],
                settled: true,
                ..Node::default()
            }
        })
    }
}
