//! Takes the ink that is too thick for a pen out of the graph.

use super::centre::Centre;
use super::graph::{Branch, Graph, Group, Vertex, VertexKind};
use super::pens::{self, Pens};

/// Returns the discs of that ink. The graph keeps its vertices, but no branch within such an area.
pub(super) fn separate(graph: &mut Graph, pens: &Pens) -> Vec<Centre> {
    let limit = |branch: &Branch| pens.thickest(branch.ends[0], false).max(pens.thickest(branch.ends[1], false));
    let mut has_thick = false;
    for (_, vertex) in graph
        .vertices
        .iter_mut()
        .enumerate()
        .filter(|(index, vertex)| vertex.disc.radius > pens.thickest(*index, vertex.kind == VertexKind::Tip))
    {
        (vertex.kind, has_thick) = (VertexKind::Filled, true);
    }
    if !has_thick
        && graph.branches.iter().all(|branch| branch.centres.iter().all(|centre| centre.radius <= limit(branch)))
    {
        return Vec::new();
    }
    let (mut vertices, mut thin, mut discs) = (std::mem::take(&mut graph.vertices), Vec::new(), Vec::new());
    for branch in &graph.branches {
        cut(branch, limit(branch), &mut vertices, &mut thin, &mut discs);
    }

    // What leaves a filled area and is no line, such as the diagonal to a corner, is part of it.
    let is_line: Vec<bool> = thin.iter().map(|branch| pens::even_radius(&branch.centres).is_some()).collect();
    let (mut cut, mut is_kept) = (Graph::of(vertices, thin), vec![true; is_line.len()]);
    let seeds = (0..cut.vertices.len()).filter(|&vertex| cut.vertices[vertex].kind == VertexKind::Filled);
    for Group { vertices, inner } in cut.groups_from(seeds, |branch| !is_line[branch]) {
        for vertex in vertices {
            cut.vertices[vertex].kind = VertexKind::Filled;
            discs.push(cut.vertices[vertex].disc);
        }
        for branch in inner {
            is_kept[branch] = false;
            discs.extend(&cut.branches[branch].centres);
        }
    }
    let lines = cut.branches.into_iter().zip(is_kept).filter_map(|(branch, is_kept)| is_kept.then_some(branch));
    *graph = Graph::of(cut.vertices, lines.collect());
    discs
}

/// Deals a branch's centres into `thin` branches and the `discs` whose radius is above the limit.
fn cut(
    Branch { ends, centres }: &Branch,
    limit: f64,
    vertices: &mut Vec<Vertex>,
    thin: &mut Vec<Branch>,
    discs: &mut Vec<Centre>,
) {
    let mut first = 0;
    for run in centres.chunk_by(|one, other| (one.radius > limit) == (other.radius > limit)) {
        let old = [(first == 0).then_some(ends[0]), (first + run.len() == centres.len()).then_some(ends[1])];
        first += run.len();
        if run[0].radius > limit {
            discs.extend(run);
            old.into_iter().flatten().for_each(|vertex| vertices[vertex].kind = VertexKind::Filled);
        } else {
            let mut new = |end: usize| {
                vertices.push(Vertex { disc: run[end * (run.len() - 1)], kind: VertexKind::Filled });
                vertices.len() - 1
            };
            thin.push(Branch { ends: [0, 1].map(|end| old[end].unwrap_or_else(|| new(end))), centres: run.to_vec() });
        }
    }
}
