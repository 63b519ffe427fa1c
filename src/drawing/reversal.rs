//! A path run backward.

use super::{CircularArc, Conics, GridNode, Path};

impl Path {
    /// The same segments from the last to the first. A closed path keeps its start.
    pub(crate) fn reversed(&self) -> Self {
        let count = self.nodes.len();
        let node = |index: usize| {
            let end = self.end.map_or(self.nodes[0], |at| GridNode { at, handles: None, corner: false });
            let handles = self.nodes[index].handles.map(|[one, two]| [two, one]);
            GridNode { handles, ..self.nodes.get(index + 1).copied().unwrap_or(end) }
        };
        let arc = |arc: &CircularArc| CircularArc {
            start: arc.end,
            end: arc.start,
            clockwise: !arc.clockwise,
            segments: count - arc.segments.end..count - arc.segments.start,
            ..*arc
        };
        let conics = self.conics.as_deref().map(|conics| match conics {
            Conics::Arcs(arcs) => Conics::Arcs(arcs.iter().rev().map(arc).collect()),
            ellipse => ellipse.clone(),
        });
        let (nodes, end) = ((0..count).rev().map(node).collect(), self.end.map(|_| self.nodes[0].at));
        Self { nodes, end, conics: conics.map(Box::new), ..*self }
    }
}
