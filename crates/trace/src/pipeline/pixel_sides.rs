//! The outlines for a tolerance of 0: the pixels' own sides.

use inkcurve_core::drawing::{GRID, GridNode, PathParts};
use inkcurve_core::parts::Parts;
use inkcurve_core::{Method, Path, Stats};

use crate::edges::contour::{Contour, Contours};
use crate::stats::Record;

/// A path for each contour, in order: a line for each straight stretch of pixel sides, and a corner at every node.
///
/// Where two ink pixels meet only at a corner, the paths touch there.
pub(super) fn paths(contours: &Contours, method: Method, stats: &mut Stats) -> Vec<Path> {
    let method = of_lines(method);
    let each = contours.iter().enumerate().map(|(index, contour)| path(contour, index < contours.open.len(), method));
    let paths: Vec<Path> = stats.time("fit", || each.collect());
    stats.runs = vec![(method, paths.iter().map(|path| path.parts().nodes.len()).sum())];
    paths
}

/// As in a fitted path, lines count with the Béziers, or with a method that was forced.
pub(super) fn of_lines(method: Method) -> Method {
    if method == Method::Auto { Method::Bezier } else { method }
}

pub(super) fn path(contour: Contour<'_>, is_open: bool, method: Method) -> Path {
    let (mut before, on_grid) = (None, |at: [i32; 2]| at.map(|pixels| pixels * GRID as i32));
    let turns = contour.walk().filter(|&(_, step)| before.replace(step) != Some(step));
    let nodes = turns.map(|(at, _)| GridNode { at: on_grid(at), handles: None, corner: true }).collect();
    Path::from_parts(PathParts { end: is_open.then(|| on_grid(contour.end())), ..PathParts::new(nodes, method, 0.0) })
}
