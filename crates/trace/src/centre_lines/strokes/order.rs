//! Orders and turns strokes so that the lifted pen travels little.

use inkcurve_core::Stroke;
use inkcurve_core::drawing::{PathParts, StrokeParts, reversed};
use inkcurve_core::parts::Parts;
use kurbo::Point;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Strokes. No longer run is tried in reverse, which keeps the time linear.
const LONGEST_RUN: usize = 16;
/// Passes over the route. Later ones gain little.
const PASSES: usize = 3;

/// A stroke on the route, with the points at which the pen is set down and lifted.
#[derive(Clone, Copy)]
struct Visit {
    stroke: usize,
    is_reversed: bool,
    ends: [Point; 2],
}

impl Visit {
    fn reverse(&mut self) {
        self.is_reversed = !self.is_reversed;
        self.ends.reverse();
    }
}

/// The pen starts at the page's top-left corner.
pub(super) fn for_pen(strokes: Vec<Stroke>) -> Vec<Stroke> {
    let mut route = nearest_first(&strokes);
    for _ in 0..PASSES {
        reverse_runs(&mut route);
    }
    let mut strokes: Vec<Option<Stroke>> = strokes.into_iter().map(Some).collect();
    let turned = |visit: Visit| {
        let stroke = strokes[visit.stroke].take()?;
        Some(if visit.is_reversed && !stroke.path().is_closed() {
            Stroke::from_parts(StrokeParts { path: reversed(stroke.path()), ..stroke.into_parts() })
        } else {
            stroke
        })
    };
    route.into_iter().filter_map(turned).collect()
}

/// Always goes on with the nearest end of a stroke that is not yet drawn.
fn nearest_first(strokes: &[Stroke]) -> Vec<Visit> {
    let visit = |(stroke, path): (usize, &PathParts)| {
        let ends = [path.nodes[0].at, path.end.unwrap_or(path.nodes[0].at)];
        Visit { stroke, is_reversed: false, ends: ends.map(|[x, y]| Point::new(x.into(), y.into())) }
    };
    let visits: Vec<Visit> = strokes.iter().map(|stroke| stroke.path().parts()).enumerate().map(visit).collect();
    let entry = |end: usize| GeomWithData::new(<(f64, f64)>::from(visits[end / 2].ends[end % 2]), end);
    let (mut ends, mut pen) = (RTree::bulk_load((0..2 * visits.len()).map(entry).collect()), Point::ZERO);
    let next = || {
        let end = ends.pop_nearest_neighbor(pen.into())?.data;
        ends.remove(&entry(end ^ 1));
        let mut visit = visits[end / 2];
        if end % 2 == 1 {
            visit.reverse();
        }
        pen = visit.ends[1];
        Some(visit)
    };
    std::iter::from_fn(next).collect()
}

/// Draws each run of strokes backward where that is shorter: the 2-opt move.
fn reverse_runs(route: &mut [Visit]) {
    for first in 0..route.len() {
        let before = first.checked_sub(1).map_or(Point::ZERO, |before| route[before].ends[1]);
        for last in first..route.len().min(first + LONGEST_RUN) {
            let travel = |[start, end]: [Point; 2]| {
                before.distance(start) + route.get(last + 1).map_or(0.0, |after| end.distance(after.ends[0]))
            };
            let [start, end] = [route[first].ends[0], route[last].ends[1]];
            if travel([end, start]) < travel([start, end]) {
                route[first..=last].reverse();
                route[first..=last].iter_mut().for_each(Visit::reverse);
            }
        }
    }
}
