//! A path run backward.

use super::{CircularArc, Conics, GridNode, Path, PathParts};

/// The same segments from the last to the first. A closed path keeps its start.
pub fn reversed(Path(path): &Path) -> Path {
    let count = path.nodes.len();
    let node = |index: usize| {
        let end = path.end.map_or(path.nodes[0], |at| GridNode { at, handles: None, corner: false });
        let handles = path.nodes[index].handles.map(|[one, two]| [two, one]);
        GridNode { handles, ..path.nodes.get(index + 1).copied().unwrap_or(end) }
    };
    let arc = |arc: &CircularArc| CircularArc {
        start: arc.end,
        end: arc.start,
        clockwise: !arc.clockwise,
        segments: count - arc.segments.end..count - arc.segments.start,
        ..*arc
    };
    let conics = path.conics.as_deref().map(|conics| match conics {
        Conics::Arcs(arcs) => Conics::Arcs(arcs.iter().rev().map(arc).collect()),
        ellipse => ellipse.clone(),
    });
    let (nodes, end) = ((0..count).rev().map(node).collect(), path.end.map(|_| path.nodes[0].at));
    Path(PathParts { nodes, end, conics: conics.map(Box::new), ..*path })
}
