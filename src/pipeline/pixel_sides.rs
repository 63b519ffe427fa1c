//! The outlines for a tolerance of 0: the pixels' own sides.

use crate::contour::{Contour, Contours};
use crate::drawing::{GRID, GridNode};
use crate::{Method, Path};

/// A path for each contour, in order: a line for each straight stretch of pixel sides, and a corner at every node.
///
/// Where two ink pixels meet only at a corner, the paths touch there.
pub(super) fn paths(contours: &Contours, method: Method) -> Vec<Path> {
    contours.iter().map(|contour| Path::new(nodes(contour), method, 0.0)).collect()
}

fn nodes(contour: Contour<'_>) -> Box<[GridNode]> {
    let mut before = contour.steps.last().map(|step| step.offset());
    let turns = contour.walk().filter(|(_, step)| before.replace(step.offset()) != Some(step.offset()));
    turns.map(|(at, _)| GridNode { at: at.map(|pixels| pixels * GRID as i32), handles: None, corner: true }).collect()
}
