//! Takes the ink that is too thick for a pen out of the graph, and gives its pixels.

use super::boundary::{self, Boundary};
use super::centre::Centre;
use super::graph::{Branch, Graph, Group, Vertex, VertexKind};
use super::pens::{self, Pens};
use crate::bitmap::Bitmap;
use crate::contour::{self, Contour};

/// Pixels. What is erased beyond a stroke's radius, and kept beyond a filled disc's, to take in a ragged edge.
const MARGINS: [f64; 2] = [1.5, 1.0];

/// Gives None if the page has no filled area. The graph keeps its vertices, but no branch within such an area.
pub(super) fn separate(graph: &mut Graph, pens: &Pens, boundary: &Boundary) -> Option<Bitmap> {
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
        return None;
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
    Some(pixels(graph, &discs, boundary))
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

/// The ink in the discs, and what the strokes leave of the ink that joins it.
fn pixels(graph: &Graph, discs: &[Centre], boundary: &Boundary) -> Bitmap {
    let size = [boundary.ink.width(), boundary.ink.height()];
    let (mut left, mut thick) = (Bitmap::new(size[0], size[1]), Bitmap::new(size[0], size[1]));
    let lines = graph.branches.iter().flat_map(|branch| &branch.centres);
    lines.chain(graph.vertices.iter().map(|vertex| &vertex.disc)).for_each(|disc| paint(&mut left, disc, MARGINS[0]));
    discs.iter().for_each(|disc| paint(&mut thick, disc, MARGINS[1]));
    for ((word, thick), ink) in left.words_mut().iter_mut().zip(thick.words()).zip(boundary.ink.words()) {
        *word = (!*word | thick) & ink;
    }

    let contours = contour::find(&left, 0, usize::MAX).unwrap_or_default();
    let is_thick =
        |contour: Contour| contour.walk().map(|(corner, step)| step.sides(corner)[0]).any(|[x, y]| thick.get(x, y));
    let is_kept: Vec<bool> = contours.iter().filter(|contour| contour.area > 0).map(is_thick).collect();
    boundary::inside(contours.iter().filter(|contour| is_kept[contour.object]), size)
}

fn paint(bitmap: &mut Bitmap, &Centre { at, radius }: &Centre, margin: f64) {
    let radius = radius + margin;
    let covered = |middle: f64, half: f64, size: usize| {
        (middle - half + 0.5) as usize..((middle + half + 0.5) as usize).min(size)
    };
    for y in covered(at.y, radius, bitmap.height()) {
        let half = (radius * radius - (y as f64 + 0.5 - at.y).powi(2)).max(0.0).sqrt();
        let (columns, row) = (covered(at.x, half, bitmap.width()), bitmap.row_mut(y));
        for index in columns.start / 64..columns.end.div_ceil(64) {
            let from = |column: usize| u64::MAX.checked_shl(column.saturating_sub(64 * index) as u32).unwrap_or(0);
            row[index] |= from(columns.start) & !from(columns.end);
        }
    }
}
