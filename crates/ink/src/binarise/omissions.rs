//! Looks for sharp edges that the outlines do not follow, so that nothing is left out in silence.

use inkcurve_core::Warning;
use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;

use super::edges::{self, Edge};
use super::mask;
use super::paper::Paper;

/// Rows between those that are read, and the most rows that are. A part of a large page is large too.
const ROW_SPACING: usize = 4;
const MOST_ROWS: usize = 512;
/// Levels over two pixels, and standard deviations of the noise. Gentler edges are hard to see.
const LEAST_SLOPE: (f32, f32) = (14.0, 8.0);
/// Levels over two pixels. On stained paper, gentler edges are fibres and show-through.
const LEAST_ON_STAINS: f32 = 40.0;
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

pub(super) fn warnings(paper: &Paper, ink: &Bitmap) -> Vec<Warning> {
    let picture = paper.picture;
    let near_paper = mask::dilated(&mask::inverted(ink), ON_OUTLINE);
    let near_ink = mask::dilated(ink, ON_OUTLINE);
    let ringing = mask::dilated(&near_ink, RINGING - ON_OUTLINE);
    let spacing = ROW_SPACING.max(ink.height() / MOST_ROWS);
    let least = LEAST_SLOPE.0.max(LEAST_SLOPE.1 * paper.noise);
    let least = if paper.is_even() { least } else { least.max(LEAST_ON_STAINS) };
    let (mut left_out, mut merged) = (0, 0);
    for plane in [picture.luma].into_iter().chain(picture.chroma.into_iter().flatten()) {
        let rows = edges::find(plane, spacing, least, SHARP.0);
        for (y, row) in (0..).step_by(spacing).zip(rows) {
            for edge in row.into_iter().filter(|edge: &Edge| f32::from(edge.slope) >= SHARP.1 * edge.contrast()) {
                let (x, is_strong) = (edge.x as i32, edge.contrast() >= STRONG);
                let is_left_out = !if is_strong { &near_ink } else { &ringing }.get(x, y);
                let is_merged = is_strong && !near_paper.get(x, y);
                if (is_left_out || is_merged) && sustained_slope(plane, [x, y]) >= least {
                    left_out += usize::from(is_left_out);
                    merged += usize::from(is_merged);
                }
            }
        }
    }
    let found = [(left_out, Warning::LeftOut), (merged, Warning::Merged)];
    found.into_iter().filter(|&(count, _)| count >= FEWEST_EDGES).map(|(_, warning)| warning).collect()
}

/// The slope that an edge keeps for two pixels to either side, in its best direction. Noise and specks keep none.
fn sustained_slope(plane: &Grey, [x, y]: [i32; 2]) -> f32 {
    let slope = |[right, down]: [i32; 2]| {
        let across = |step: i32| {
            let level =
                |side: i32| i32::from(plane.clamped(x + step * right + side * down, y + step * down - side * right));
            level(1) - level(-1)
        };
        let slopes = [-2, 0, 2].map(across);
        slopes.iter().map(|slope| slope * slopes[1].signum()).min().unwrap_or(0)
    };
    [[1, 0], [0, 1], [1, 1], [1, -1]].into_iter().map(slope).max().unwrap_or(0) as f32
}
