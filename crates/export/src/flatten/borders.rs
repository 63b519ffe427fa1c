//! Regions to polygons that tile. A cubic that two regions share is divided once, and both take its vertices.

use inkcurve_core::drawing::{GridPoint, ToKurbo};
use inkcurve_core::parts::Parts;
use inkcurve_core::{Path, Segment};
use kurbo::Point;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::MIN_PIECES;
use super::pieces::{lines_near, pieces, separate};

/// A path's use of a cubic, which another path may have too.
struct Side {
    /// The cubic's index among the distinct ones.
    border: usize,
    /// Whether the path runs against the first that had the cubic.
    is_reversed: bool,
}

/// The vertices of each path, the first not repeated.
pub(super) fn flatten(paths: &[&Path], flatness: f64) -> Vec<Vec<Point>> {
    let (segments, sides) = distinct_cubics(paths);
    let divided = |segment: &Segment| {
        // Not by the path's count of segments, which differs between the two sides. Any two borders may form a ring.
        let is_loop = segment.points().first() == segment.points().last();
        pieces([*segment], if is_loop { MIN_PIECES } else { MIN_PIECES / 2 }, flatness)
    };
    let mut borders: Vec<_> = segments.par_iter().map(divided).collect();
    let lines = paths.par_iter().flat_map_iter(|path| path.segments().filter(|own| matches!(own, Segment::Line(_))));
    borders.push(lines_near(&borders, lines));
    separate(&mut borders, flatness);

    let ring = |(path, sides): (&&Path, &Vec<Side>)| {
        let (mut vertices, mut sides) = (Vec::new(), sides.iter());
        for segment in path.segments() {
            match matches!(segment, Segment::Cubic(_)).then(|| sides.next()).flatten() {
                None => vertices.push(segment.points()[0].to_kurbo()),
                Some(&Side { border, is_reversed: false }) => {
                    vertices.extend(borders[border].iter().map(|piece| piece.curve.p0));
                }
                Some(&Side { border, .. }) => vertices.extend(borders[border].iter().rev().map(|piece| piece.curve.p3)),
            }
        }
        vertices
    };
    paths.par_iter().zip(&sides).map(ring).collect()
}

/// The cubics without those that reverse an earlier one, and for each path the way along them.
fn distinct_cubics(paths: &[&Path]) -> (Vec<Segment>, Vec<Vec<Side>>) {
    let mut segments = Vec::new();
    let mut unpaired: FxHashMap<(GridPoint, Option<[GridPoint; 2]>, GridPoint), usize> = FxHashMap::default();
    let mut sides_of = |path: &Path| {
        let side = |(index, segment): (usize, Segment)| {
            let (node, end) =
                (path.parts().nodes[index], path.parts().nodes[(index + 1) % path.parts().nodes.len()].at);
            if let Some(border) = unpaired.remove(&(end, node.handles.map(|[one, two]| [two, one]), node.at)) {
                return Side { border, is_reversed: true };
            }
            unpaired.insert((node.at, node.handles, end), segments.len());
            segments.push(segment);
            Side { border: segments.len() - 1, is_reversed: false }
        };
        path.segments().enumerate().filter(|(_, segment)| matches!(segment, Segment::Cubic(_))).map(side).collect()
    };
    let sides = paths.iter().map(|path| sides_of(path)).collect();
    (segments, sides)
}
