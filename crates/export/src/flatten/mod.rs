//! Paths to polygons and polylines.

mod borders;
mod pieces;

use inkcurve_core::drawing::{GRID, GridPoint};
use inkcurve_core::parts::Parts;
use inkcurve_core::{Drawing, Path};
use kurbo::Point;
use rayon::prelude::*;

use crate::has_regions;
use pieces::{Piece, ROUNDING, pieces, separate};

/// The share of the drawing's tolerance by which a polygon may leave its path.
const SHARE_OF_TOLERANCE: f64 = 0.1;
/// With fewer in a ring, every piece is a neighbour of every other, and none is checked.
const MIN_PIECES: usize = 4;

/// The vertices of every path in [`Drawing::paths`], the first not repeated. The polygons cross and enclose each other
/// no more than the paths do, and regions that share a border share its vertices.
pub(crate) fn flatten(drawing: &Drawing) -> Vec<Vec<Point>> {
    if drawing.tolerance() == 0.0 {
        // The pixels' sides are polygons already.
        return drawing.paths().map(nodes).collect();
    }
    let (paths, flatness) = (Vec::from_iter(drawing.paths()), flatness(drawing));
    if has_regions(drawing) {
        return borders::flatten(&paths, flatness);
    }
    let mut rings: Vec<_> = paths.par_iter().map(|path| pieces_of(path, flatness)).collect();
    separate(&mut rings, flatness);
    rings.into_iter().map(|ring| ring.iter().map(|piece| piece.curve.p0).collect()).collect()
}

/// The vertices of one of the drawing's strokes, the first not repeated if it is closed.
/// Strokes may cross, so each is flattened alone.
pub(crate) fn flatten_stroke(path: &Path, drawing: &Drawing) -> Vec<Point> {
    let pieces = pieces_of(path, flatness(drawing));
    let end = pieces.last().filter(|_| !path.is_closed()).map(|last| last.curve.p3);
    pieces.iter().map(|piece| piece.curve.p0).chain(end).collect()
}

/// Where each segment starts, and then where an open path ends.
pub(crate) fn nodes(path: &Path) -> Vec<Point> {
    let point = |[x, y]: GridPoint| Point::new(f64::from(x) / GRID, f64::from(y) / GRID);
    path.parts().nodes.iter().map(|node| node.at).chain(path.parts().end).map(point).collect()
}

/// Pixels. How far a chord may be from its curve before it is rounded.
fn flatness(drawing: &Drawing) -> f64 {
    drawing.tolerance() * SHARE_OF_TOLERANCE - ROUNDING
}

fn pieces_of(path: &Path, flatness: f64) -> Vec<Piece> {
    let least = if path.is_closed() { MIN_PIECES.div_ceil(path.parts().nodes.len()) } else { 1 };
    pieces(path.segments(), least, flatness)
}
