//! Edges that touch, at corners too.

use inkcurve_core::runs;

use super::edges::Edge;

pub(super) struct Chains {
    /// Row by row, from left to right.
    pub edges: Vec<Edge>,
    labels: Vec<u32>,
    pub count: usize,
}

impl Chains {
    pub fn new(edges: Vec<Edge>) -> Self {
        let mut rest = &edges[..];
        let rows = (0..edges.last().map_or(0, |last| last.y + 1)).map(|y| {
            let row;
            (row, rest) = rest.split_at(rest.partition_point(|edge| edge.y == y));
            row.iter().map(|edge| edge.x..edge.x + 1)
        });
        let (labels, count) = runs::label(rows, edges.len(), |_, _, _| true);
        Self { edges, labels, count }
    }

    /// Each edge with its chain.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (&Edge, usize)> {
        self.edges.iter().zip(&self.labels).map(|(edge, &chain)| (edge, chain as usize))
    }

    /// The edges to keep. `keep` gets them in order.
    pub fn into_kept(mut self, mut keep: impl FnMut(&Edge, usize) -> bool) -> Vec<Edge> {
        let mut labels = self.labels.into_iter();
        self.edges.retain(|edge| labels.next().is_some_and(|chain| keep(edge, chain as usize)));
        self.edges.shrink_to_fit();
        self.edges
    }
}
