//! Finds the junctions of a label image, and walks each border once.

use inkcurve_core::labels::Labels;

use super::junctions::Junction;
use super::pieces::{OUTSIDE, Pieces};
use super::{Graph, Side};
use crate::edges::contour::{Arrival, Step};

/// A graph with its borders, junctions and pieces.
pub(super) fn find(labels: &Labels, pieces: Pieces) -> Graph {
    let mut walker = Walker { labels, of_run: &pieces.of_run, is_passed: vec![false; pieces.of_run.len()] };
    let mut graph = Graph { junctions: walker.junctions(), ..Graph::default() };
    for first in 0..graph.junctions.len() {
        for step in Step::ALL {
            let Junction { corner, arms } = graph.junctions[first];
            if arms[step.index()].is_none() && walker.is_border(corner, step) {
                let side = Side { border: graph.borders.len() as u32, is_reversed: false };
                let Arrival { at: [x, y], last: arrival, .. } = walker.walk(corner, step, &mut graph);
                let last = graph.junctions.partition_point(|other| (other.corner[1], other.corner[0]) < (y, x));
                graph.junctions[first].arms[step.index()] = Some(side);
                graph.junctions[last].arms[arrival.turned(2).index()] = Some(side.opposite());
                graph.ends.push([first as u32, last as u32]);
            }
        }
    }
    // The borders that are left are closed, and the scan meets each at its top-left corner.
    for y in 0..labels.height() {
        for (run, columns) in labels.row(y) {
            if !walker.is_passed[run] {
                walker.walk([columns.start as i32, y as i32], Step::EAST, &mut graph);
            }
        }
    }
    Graph { pieces: pieces.all, ..graph }
}

struct Walker<'a> {
    labels: &'a Labels,
    of_run: &'a [u32],
    /// For each run, whether a border has been walked along its left end.
    is_passed: Vec<bool>,
}

impl Walker<'_> {
    /// The pieces on the right and on the left of a step.
    fn beside(&self, corner: [i32; 2], step: Step) -> [u32; 2] {
        step.sides(corner).map(|pixel| self.labels.run_at(pixel).map_or(OUTSIDE, |run| self.of_run[run]))
    }

    fn is_border(&self, corner: [i32; 2], step: Step) -> bool {
        let [right, left] = self.beside(corner, step);
        right != left
    }

    fn is_page_corner(&self, [x, y]: [i32; 2]) -> bool {
        [0, self.labels.width()].contains(&(x as usize)) && [0, self.labels.height()].contains(&(y as usize))
    }

    /// The pixel corners at which three or four borders meet, and the page's own. A run starts or ends at each.
    fn junctions(&self) -> Vec<Junction> {
        let (mut junctions, mut columns, height) = (Vec::new(), Vec::new(), self.labels.height());
        for y in 0..=height {
            let runs = (y.saturating_sub(1)..height.min(y + 1)).flat_map(|y| self.labels.row(y));
            columns.clear();
            columns.extend(runs.map(|(_, columns)| columns.end).chain([0]));
            columns.sort();
            columns.dedup();
            let is_junction = |&corner: &[i32; 2]| {
                let ([a, b], [c, d]) = (self.beside(corner, Step::EAST), self.beside(corner, Step::EAST.turned(2)));
                [a != b, b != c, c != d, d != a].into_iter().filter(|&differ| differ).count() > 2
                    || self.is_page_corner(corner)
            };
            let corners = columns.iter().map(|&x| [x as i32, y as i32]).filter(is_junction);
            junctions.extend(corners.map(|corner| Junction { corner, arms: [None; 4] }));
        }
        junctions
    }

    /// Adds the border that leaves `start` by `step`. It ends at a junction, or where it closes.
    fn walk(&mut self, start: [i32; 2], step: Step, graph: &mut Graph) -> Arrival {
        let pieces @ [right, left] = self.beside(start, step);
        graph.pieces_beside.push(pieces);
        graph.borders.push(start, step, right as usize, |at, last| {
            if last.is_upright()
                && let Some(run) = self.labels.run_at([at[0], at[1] - last.offset()[1].max(0)])
            {
                self.is_passed[run] = true;
            }
            let ahead = self.beside(at, last);
            let goes_on = [pieces, [left; 2], [right; 2]].contains(&ahead) && !self.is_page_corner(at);
            goes_on.then(|| ahead.map(|piece| piece == right))
        })
    }
}
