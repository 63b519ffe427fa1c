//! Regions to polygons that tile. A cubic that two regions share is divided once, and both take its vertices.

use inkcurve_core::drawing::GridPoint;
use inkcurve_core::parts::Parts;
use inkcurve_core::{Path, Segment};
use kurbo::Point;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::MIN_PIECES;
use super::pieces::{pieces, separate};

/// A path's use of a segment, which another path may have too.
struct Side {
    /// The segment's index among the distinct ones.
    border: usize,
    /// Whether the path runs against the first that had the segment.
    is_reversed: bool,
}

/// The vertices of each path, the first not repeated.
pub(super) fn flatten(paths: &[&Path], flatness: f64) -> Vec<Vec<Point>> {
    let (segments, sides) = distinct_segments(paths);
    let divided = |segment: &Segment| {
        // Not by the path's count of segments, which differs between the two sides. Any two borders may form a ring.
        let is_loop = segment.points().first() == segment.points().last();
        pieces([*segment], if is_loop { MIN_PIECES } else { MIN_PIECES / 2 }, flatness)
    };
    let mut borders: Vec<_> = segments.par_iter().map(divided).collect();
    separate(&mut borders, flatness);

    let ring = |sides: &Vec<Side>| {
        let mut vertices = Vec::new();
        for &Side { border, is_reversed } in sides {
            if is_reversed {
                vertices.extend(borders[border].iter().rev().map(|piece| piece.curve.p3));
            } else {
                vertices.extend(borders[border].iter().map(|piece| piece.curve.p0));
            }
        }
        vertices
    };
    sides.par_iter().map(ring).collect()
}

/// The segments without those that reverse an earlier one, and for each path the way along them.
fn distinct_segments(paths: &[&Path]) -> (Vec<Segment>, Vec<Vec<Side>>) {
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
        path.segments().enumerate().map(side).collect()
    };
    let sides = paths.iter().map(|path| sides_of(path)).collect();
    (segments, sides)
}
