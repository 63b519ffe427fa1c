//! A uniform grid over edges, to find those near a point.

use kurbo::{Point, Rect};

use super::outline::Edge;

/// The side of a cell in pixels. Smaller cells take longer to fill than they save in queries.
const CELL: f64 = 2.0;
/// A cell lists the edges within this many pixels of it, so one cell answers most queries about a good trace.
const MARGIN: f64 = 0.4;

pub struct Grid {
    pub edges: Vec<Edge>,
    pub bounds: Rect,
    size: [usize; 2],
    /// For each cell, its first link. Link 0 ends a list.
    heads: Vec<u32>,
    /// An edge and the next link.
    links: Vec<[u32; 2]>,
}

pub fn bounds(edge: &Edge) -> Rect {
    Rect::from_points(edge.line.p0, edge.line.p1)
}

impl Grid {
    pub fn new(edges: Vec<Edge>) -> Self {
        let all = edges.iter().map(bounds).reduce(|one, other| one.union(other)).unwrap_or_default();
        let size = [all.width(), all.height()].map(|side| (side / CELL) as usize + 1);
        let (heads, mut links) = (vec![0; size[0] * size[1]], Vec::with_capacity(4 * edges.len()));
        links.push([0, 0]);
        let mut grid = Self { edges, bounds: all, size, heads, links };
        for index in 0..grid.edges.len() {
            let [left, top, right, bottom] = grid.cells(bounds(&grid.edges[index]).inflate(MARGIN, MARGIN));
            for row in top..bottom {
                for head in &mut grid.heads[row * size[0]..][left..right] {
                    grid.links.push([index as u32, *head]);
                    *head = grid.links.len() as u32 - 1;
                }
            }
        }
        grid
    }

    /// The first column and row that `area` touches, and those after the last.
    fn cells(&self, area: Rect) -> [usize; 4] {
        let column = |x: f64| (((x - self.bounds.x0) / CELL) as u32 as usize).min(self.size[0] - 1);
        let row = |y: f64| (((y - self.bounds.y0) / CELL) as u32 as usize).min(self.size[1] - 1);
        [column(area.x0), row(area.y0), column(area.x1) + 1, row(area.y1) + 1]
    }

    /// Visits the index of every edge in or near `area`, some more than once.
    pub fn visit(&self, area: Rect, mut visit: impl FnMut(usize)) {
        let [left, top, right, bottom] = self.cells(area);
        for row in top..bottom {
            for &head in &self.heads[row * self.size[0]..][left..right] {
                let mut link = head;
                while link != 0 {
                    let [edge, next] = self.links[link as usize];
                    visit(edge as usize);
                    link = next;
                }
            }
        }
    }

    /// The distance to the nearest edge, that edge, and the parameter on it. The grid must not be empty.
    pub fn nearest(&self, point: Point) -> (f64, &Edge, f64) {
        let (mut best, mut reach) = ((f64::INFINITY, 0, 0.0), 0.0);
        loop {
            self.visit(Rect::from_points(point, point).inflate(reach, reach), |index| {
                let (squared, t) = self.edges[index].nearest(point);
                if squared < best.0 {
                    best = (squared, index, t);
                }
            });
            let distance = best.0.sqrt();
            if distance - MARGIN <= reach {
                return (distance, &self.edges[best.1], best.2);
            }
            reach = (distance - MARGIN).min(2.0 * reach + CELL);
        }
    }
}
