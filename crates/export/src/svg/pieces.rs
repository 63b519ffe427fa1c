//! Divides an object or a stroke whose path data is too long for one attribute into pieces that give the same picture.

use inkcurve_core::Object;
use inkcurve_core::drawing::{GRID, GridNode, GridPoint};
use inkcurve_core::parts::Parts;

use super::clip::HalfPlane;
use super::data;

/// Bytes of path data in one element. With the interval of the padding, they stay below libxml2's ten million.
pub(super) const MAX_DATA: usize = 7_500_000;
/// Bytes that a node cannot exceed, even with a move and a `z`: eight numbers of 13 characters, and three letters.
const MAX_NODE_BYTES: usize = 107;
/// Steps of the grid in a pixel.
const PIXEL: i32 = GRID as i32;
/// Pixels. No trace fills an attribute within a square of this side, and dividing less would not end.
const MIN_SIDE: i32 = 8;

pub(super) fn is_too_long(object: &Object, limit: usize) -> bool {
    let nodes: usize = object.paths().iter().map(|path| path.parts().nodes.len()).sum();
    nodes > limit / MAX_NODE_BYTES && !fits(&loops(object), limit)
}

pub(super) fn loops(object: &Object) -> Vec<&[GridNode]> {
    object.paths().iter().map(|path| &*path.parts().nodes).collect()
}

fn fits(loops: &[impl AsRef<[GridNode]>], limit: usize) -> bool {
    let (mut scratch, mut pen, mut length) = (Vec::new(), [0, 0], 0);
    loops.iter().all(|nodes| {
        scratch.clear();
        pen = data::append_loop(&mut scratch, nodes.as_ref(), pen);
        length += scratch.len();
        length <= limit
    })
}

/// Gives `emit` the data of tiles whose union is the area within the loops.
///
/// Neighbours share one row or column of pixels, since anti-aliasing would show a seam between tiles that only touch.
pub(super) fn filled(loops: &[impl AsRef<[GridNode]>], limit: usize, emit: &mut dyn FnMut(&[u8])) {
    if !fits(loops, limit)
        && let Some((axis, bound)) = cut(loops)
    {
        filled(&HalfPlane { axis, bound: bound + PIXEL, is_below: true }.clip(loops), limit, emit);
        filled(&HalfPlane { axis, bound, is_below: false }.clip(loops), limit, emit);
    } else if !loops.is_empty() {
        let mut buffer = Vec::new();
        loops.iter().fold([0, 0], |pen, nodes| data::append_loop(&mut buffer, nodes.as_ref(), pen));
        emit(&buffer);
    }
}

/// The axis along which the nodes spread furthest, and the side of a pixel halfway along it.
fn cut(loops: &[impl AsRef<[GridNode]>]) -> Option<(usize, i32)> {
    let span = |axis: usize| {
        let pixels = loops.iter().flat_map(AsRef::as_ref).map(|node| node.at[axis].div_euclid(PIXEL));
        Some((axis, pixels.clone().min()?, pixels.max()?))
    };
    let (axis, least, most) = [span(0)?, span(1)?].into_iter().max_by_key(|(_, least, most)| most - least)?;
    (most - least >= MIN_SIDE).then(|| (axis, least.midpoint(most) * PIXEL))
}

/// Gives `emit` data that together draws the loops' outlines and no other line, as a cutter needs.
///
/// A loop that is too long by itself becomes open subpaths, whose round caps look like its round joins.
pub(super) fn stroked(loops: &[&[GridNode]], limit: usize, emit: &mut dyn FnMut(&[u8])) {
    let (mut buffer, mut pen) = (Vec::new(), [0, 0]);
    for &nodes in loops {
        if !fits(&[nodes], limit) {
            open_parts(nodes, nodes[0].at, limit, emit);
            continue;
        }
        let length = buffer.len();
        pen = data::append_loop(&mut buffer, nodes, pen);
        if buffer.len() > limit {
            emit(&buffer[..length]);
            buffer.clear();
            data::append_loop(&mut buffer, nodes, [0, 0]);
        }
    }
    if !buffer.is_empty() {
        emit(&buffer);
    }
}

/// Gives `emit` the data of open subpaths that lead, one after the other, through the nodes to `end`.
pub(super) fn open_parts(nodes: &[GridNode], end: GridPoint, limit: usize, emit: &mut dyn FnMut(&[u8])) {
    let (mut parts, mut buffer) = (nodes.chunks(limit / MAX_NODE_BYTES).peekable(), Vec::new());
    while let Some(part) = parts.next() {
        buffer.clear();
        data::append_chain(&mut buffer, part, Some(parts.peek().map_or(end, |next| next[0].at)));
        emit(&buffer);
    }
}
