//! Blocks that were stored without loss. Their repeated rows and columns show the lattice even where the spectrum does
//! not: in upright art, and where the blocks' widths alternate.

use inkcurve_core::grey::Grey;

use super::original::Original;

/// The least factor. From it on, no four neighbouring rows each differ from the one before.
const SMALLEST: f64 = 1.5;
/// Rows or columns that differ from the one before. Fewer could lie on a lattice by chance.
const FEWEST_CHANGES: usize = 32;
/// Blocks. A curve or a slope changes so many neighbours. The blurred sides of large squares do not.
const CURVE: usize = 16;

/// The original, if the whole page is a resize by the nearest pixel.
pub(super) fn original(grey: &Grey) -> Option<Original> {
    let rows = changes(grey.height, |y| grey.row(y) != grey.row(y - 1))?;
    let columns = changes(grey.width, |x| rows.iter().chain(&[0]).any(|&y| grey.row(y)[x] != grey.row(y)[x - 1]))?;
    let (width, height) = (columns.len()..=(grey.width as f64 / SMALLEST).ceil() as usize)
        .filter(|&width| are_boundaries(&columns, grey.width, width))
        .flat_map(|width| [0, 1].map(|more| (width, width * grey.height / grey.width + more)))
        .find(|&(_, height)| are_boundaries(&rows, grey.height, height))?;
    let scale = [grey.width as f64 / width as f64, grey.height as f64 / height as f64];
    let centre = |index: usize, axis: usize| ((index as f64 + 0.5) * scale[axis]) as usize;
    let pixels = (0..height).flat_map(|y| (0..width).map(move |x| grey.row(centre(y, 1))[centre(x, 0)])).collect();
    Some(Original { grey: Grey { width, height, pixels }, scale, origin: [0.0; 2] })
}

/// The lines that differ from the one before. None if they are too few, or too close together for blocks.
fn changes(length: usize, differs: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
    let mut found: Vec<usize> = Vec::new();
    for line in (1..length).filter(|&line| differs(line)) {
        if found.len() >= 3 && found[found.len() - 3] + 3 == line {
            return None;
        }
        found.push(line);
    }
    (found.len() >= FEWEST_CHANGES).then_some(found)
}

/// Whether each change is within half a pixel of its own boundary between `blocks` equal blocks, and some
/// of them draw a curve.
fn are_boundaries(changes: &[usize], length: usize, blocks: usize) -> bool {
    let boundary = |line: usize| (2 * line * blocks + length) / (2 * length);
    changes.iter().all(|&line| 2 * (line * blocks).abs_diff(boundary(line) * length) <= blocks)
        && changes.windows(CURVE).any(|run| boundary(run[0]) + CURVE - 1 == boundary(run[CURVE - 1]))
        && changes.windows(2).all(|pair| boundary(pair[0]) < boundary(pair[1]))
}
