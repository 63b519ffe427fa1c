//! The chain that a fit starts from.

use crate::edges::sampling::Edge;
use crate::fitting::corner::{Piece, Shape};
use crate::fitting::solver::node::{Kind, Node};

/// Samples at each end of a stretch that may belong to its neighbours.
const DOUBTFUL_ENDS: usize = 2;
/// Samples. Too many shorter stretches are straight by chance.
const SHORTEST_DIGITAL_LINE: usize = 20;
/// Pixels. A line may pass this far from the samples of its own stairs, so a tighter bound would reject it.
const DIGITAL_LINE_ROOM: f64 = 0.6;

/// A node for each piece. Where several pieces, or a cubic between corners, are the stairs of one
/// straight line, they become that line.
pub(super) fn nodes(pieces: &[Piece], edge: &Edge) -> Vec<Node> {
    // A loop needs three nodes to hold a line.
    let fewest = if edge.ends.is_some() { 0 } else { 3 };
    let has_digital_lines =
        pieces.len() >= fewest && edge.model.has_only_stairs() && edge.tolerance >= DIGITAL_LINE_ROOM;
    let (mut index, mut nodes) = (0, Vec::with_capacity(pieces.len() + 1));
    while let Some(mut node) = pieces.get(index).map(node) {
        let is_free = has_digital_lines && node.kind != Kind::Exact;
        match is_free
            .then(|| digital_line(pieces, index, (nodes.len() + pieces.len()).saturating_sub(fewest), edge))
            .flatten()
        {
            Some(end) => (node.kind, index) = (Kind::DigitalLine, end),
            None => index += 1,
        }
        node.is_loose = node.pinned && edge.ends.is_some_and(|ends| ends.are_loose);
        nodes.push(node);
    }
    nodes
}

fn node(piece: &Piece) -> Node {
    let Piece { shape, first, start: at, tangents: [arriving, leaving], starts_run, is_pinned } = *piece;
    let (kind, handles) = match shape {
        Shape::Line => (Kind::Line, [0.0; 2]),
        Shape::Cubic(handles) => (Kind::Cubic, handles),
        Shape::Exact => (Kind::Exact, [0.0; 2]),
    };
    Node { at, arriving, leaving, corner: starts_run, pinned: is_pinned, kind, first, handles, ..Node::default() }
}

/// The index of the piece that ends a digital straight segment from piece `index` on. It takes in none after `last`.
fn digital_line(pieces: &[Piece], index: usize, last: usize, edge: &Edge) -> Option<usize> {
    let (samples, count, from) = (&edge.samples, pieces.len(), &pieces[index]);
    let start = samples.after(from.first, DOUBTFUL_ENDS);
    if !edge.may_be_straight::<{ SHORTEST_DIGITAL_LINE - 2 * DOUBTFUL_ENDS }>(start) {
        return None;
    }
    let reach = edge.straight_from(start) + 2 * DOUBTFUL_ENDS;
    let length = |end: usize| samples.between(from.first, pieces[end % count].first);
    let mut end = index + 1;
    while end < count && !pieces[end].is_pinned && end <= last && length(end + 1) <= reach {
        end += 1;
    }
    // A piece that lies within a doubtful end, such as the cap of a hairline, is not known to be on the line.
    while end > index + 1 && length(index + 1).min(length(end) - length(end - 1)) <= 2 * DOUBTFUL_ENDS {
        end -= 1;
    }
    let is_own_run = from.shape == Shape::Line || from.starts_run && pieces[end % count].starts_run;
    ((SHORTEST_DIGITAL_LINE..=reach).contains(&length(end)) && (end > index + 1 || is_own_run)).then_some(end)
}
