//! Tells pale writing from ruled lines of about its own colour by its shape: it does not run level or upright for long.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;

use super::part::TILT;
use super::pattern::Pattern;
use crate::binarise::mask;

/// Shares of the lines' depth: that of the palest writing, and that down to which a line is followed.
const PALEST: (f32, f32) = (0.65, 0.25);
/// A line is followed in this many steps.
const STEPS: i32 = 20;
/// The tilts of a line that are tried to either side.
const TILTS: i32 = 20;
/// Steps. A mark that goes on this far along a diagonal is an area.
const BROAD: i32 = 4;

/// The pale pixels that lie on no line, nor in the blur of `deep` ink. `page` is grey on white.
pub(super) fn off_lines(page: &Grey, deep: &Bitmap, pattern: &Pattern) -> Bitmap {
    let [marks, lines] = [PALEST.0, PALEST.1].map(|share| mask::below(page, 255.0 - share * pattern.depth));
    let marks = marks.combined(&mask::dilated(deep, BLUR), |marks, deep| marks & !deep);
    let step = (pattern.length / STEPS).max(2);
    let runs_on = |[x, y]: [i32; 2], ([right, down], tilt): ([i32; 2], i32)| {
        (1..=STEPS).all(|count| {
            let (along, aside) = (count * step, count * step * tilt / (TILT * TILTS));
            let [x, y] = [x + along * right + aside * down, y + along * down + aside * right];
            // A line that leaves the page has gone on as far as it can.
            lines.get(x, y) || 2 * count > STEPS && (x as usize >= page.width || y as usize >= page.height)
        })
    };
    let is_broad = |[x, y]: [i32; 2]| {
        let diagonals = [[step, step], [step, -step], [-step, step], [-step, -step]];
        diagonals.iter().any(|[right, down]| (1..=BROAD).all(|count| marks.get(x + count * right, y + count * down)))
    };
    let tilts = (0..=TILTS).flat_map(|tilt| [tilt, -tilt]).skip(1);
    let rays: Vec<_> = tilts.flat_map(|tilt| [[1, 0], [-1, 0], [0, 1], [0, -1]].map(|way| (way, tilt))).collect();
    mask::from_rows(page.width, page.height, |y, words| {
        // The line through one pixel mostly goes through the next.
        let mut last = rays[0];
        for x in mask::columns(marks.row(y)) {
            let pixel = [x as i32, y as i32];
            match std::iter::once(last).chain(rays.iter().copied()).find(|&ray| runs_on(pixel, ray)) {
                Some(ray) if !is_broad(pixel) => last = ray,
                _ => words[x / 64] |= 1 << (x % 64),
            }
        }
    })
}

/// Pixels. The blur of the ink's edge lies this near, on both sides.
pub(super) const BLUR: usize = 2;
