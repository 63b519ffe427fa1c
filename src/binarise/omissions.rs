//! Looks for sharp edges that the outlines do not follow, so that nothing is left out in silence.

use super::edges::{self, Edge};
use super::mask;
use super::picture::Picture;
use crate::Warning;
use crate::bitmap::Bitmap;

/// Rows between those that are read, and the most rows that are. A part of a large page is large too.
const ROW_SPACING: usize = 4;
const MOST_ROWS: usize = 512;
/// Levels over two pixels, and standard deviations of the noise. Gentler edges are hard to see.
const LEAST_SLOPE: (f32, f32) = (14.0, 8.0);
/// Pixels within which an edge's contrast is measured, and the share of it that a sharp edge has within two.
const SHARP: (usize, f32) = (4, 0.55);
/// Pixels. The outlines follow an edge that is this near to them.
const ON_OUTLINE: usize = 3;
/// Pixels. An edge that is this near to an outline may be its ringing, unless it is strong.
const RINGING: usize = 8;
/// Levels. Less contrast within the ink is its shading.
const STRONG: f32 = 64.0;
/// Pixels of the rows that are read. Fewer edges are dust.
const FEWEST_EDGES: usize = 8;

/// `noise` is the standard deviation of a pixel's colour.
pub(super) fn warnings(picture: Picture, ink: &Bitmap, noise: f32) -> Vec<Warning> {
    let near_paper = mask::dilated(&mask::inverted(ink), ON_OUTLINE);
    let near_ink = mask::dilated(ink, ON_OUTLINE);
    let ringing = mask::dilated(&near_ink, RINGING - ON_OUTLINE);
    let spacing = ROW_SPACING.max(ink.height() / MOST_ROWS);
    let (mut left_out, mut merged) = (0, 0);
    for plane in [picture.luma].into_iter().chain(picture.chroma.into_iter().flatten()) {
        let rows = edges::find(plane, spacing, LEAST_SLOPE.0.max(LEAST_SLOPE.1 * noise), SHARP.0);
        for (y, row) in (0..).step_by(spacing).zip(rows) {
            for edge in row.into_iter().filter(|edge: &Edge| f32::from(edge.slope) >= SHARP.1 * edge.contrast()) {
                let (x, is_strong) = (edge.x as i32, edge.contrast() >= STRONG);
                left_out += usize::from(!if is_strong { &near_ink } else { &ringing }.get(x, y));
                merged += usize::from(is_strong && !near_paper.get(x, y));
            }
        }
    }
    let found = [(left_out, Warning::LeftOut), (merged, Warning::Merged)];
    found.into_iter().filter(|&(count, _)| count >= FEWEST_EDGES).map(|(_, warning)| warning).collect()
}
