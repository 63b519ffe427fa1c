//! The outlines for a tolerance of 0: the pixels' own sides.

use crate::contour::{Contour, Contours};
use crate::drawing::{GRID, Node};
use crate::{Method, Object, Path, Stats};

/// A path for each contour, in order: a line for each straight stretch of pixel sides, and a corner at every node.
///
/// Where two ink pixels meet only at a corner, the paths touch there.
pub(crate) fn paths(contours: &Contours, method: Method) -> Vec<Path> {
    contours.iter().map(|contour| Path { nodes: nodes(contour), method: recorded(method), max_error: 0.0 }).collect()
}

/// The [`paths`], gathered into objects.
pub(crate) fn objects(contours: &Contours, method: Method, stats: &mut Stats) -> Vec<Object> {
    let paths = stats.time("fit", || paths(contours, method));
    stats.samples = contours.sample_count();
    stats.runs = vec![(recorded(method), paths.iter().map(|path| path.nodes.len()).sum())];
    // Most objects have no hole, and an empty vector would grow to four paths.
    let mut objects: Vec<_> = (0..contours.object_count()).map(|_| Object { paths: Vec::with_capacity(1) }).collect();
    paths.into_iter().zip(contours.iter()).for_each(|(path, contour)| objects[contour.object].paths.push(path));
    objects
}

/// As in a fitted path, lines count with the Béziers, or with a method that was forced.
fn recorded(method: Method) -> Method {
    if method == Method::Auto { Method::Bezier } else { method }
}

fn nodes(contour: Contour<'_>) -> Box<[Node]> {
    let mut before = contour.steps.last().map(|step| step.offset());
    let turns = contour.walk().filter(|(_, step)| before.replace(step.offset()) != Some(step.offset()));
    turns.map(|(at, _)| Node { at: at.map(|pixels| pixels * GRID as i32), handles: None, corner: true }).collect()
}
