//! Objects as glyphs: an outline about its own origin, and a place.
//!
//! The digits of the coordinates are most of a book's size. So a letter is rounded to the coarsest grid on which it
//! moves by no more than its trace has left of the tolerance. An outline that recurs is stored once, and so stays
//! exact: only its place is rounded.

use inkcurve_core::Object;
use inkcurve_core::drawing::{GRID, GridNode, GridPoint};
use inkcurve_core::parts::Parts;
use serde::{Deserialize, Serialize};

use super::cff::charstring;

/// Hundredths of a pixel: the coarser grids for an outline, in the order tried. The first moves a point by 0.07 pixels
/// on average, which is well below the noise of a single letter's edge.
const COARSE_STEPS: [i32; 3] = [16, 7, 3];
/// Hundredths of a pixel: the coarser grid for a place, which is written in decimal.
const PLACE_STEP: i32 = 10;
/// Hundredths of a pixel from its origin that a glyph may reach. Differences must fit the font's 16 bits.
pub(super) const LONGEST_REACH: i32 = 16_000;
/// Nodes of a glyph. At 19 bytes each, its program stays under the format's 64 kB.
const MOST_NODES: usize = 3000;

/// An outline in a font's units, with y up.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Glyph {
    pub charstring: Vec<u8>,
    /// Left, bottom, right and top.
    pub bounds: [i32; 4],
}

/// One way to draw an object.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Form {
    pub glyph: Glyph,
    /// Hundredths of a pixel in a unit of the glyph.
    pub step: i32,
    pub origin: GridPoint,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Letter {
    pub exact: Form,
    /// A shorter form, for an outline that is not known to recur.
    pub rounded: Option<Form>,
}

impl Letter {
    /// None if the object is too large for a glyph.
    pub fn new(object: &Object, tolerance: f64) -> Option<Self> {
        let mut paths: Vec<&[GridNode]> = object.paths().iter().map(|path| &*path.parts().nodes).collect();
        // Copies may list their holes in any order.
        paths[1..].sort_by_key(|hole| hole[0].at);
        // The bottom left, so that the letters of a line have nearly the same y.
        let corner = paths[0].iter().map(|node| node.at).reduce(|[x, y], at| [x.min(at[0]), y.max(at[1])])?;
        let nodes = || paths.iter().copied().flatten();
        let points = || nodes().flat_map(|node| node.handles.into_iter().flatten().chain([node.at]));
        let is_near = |point: GridPoint| (0..2).all(|axis| (point[axis] - corner[axis]).abs() <= LONGEST_REACH);
        if nodes().count() > MOST_NODES || !points().all(is_near) {
            return None;
        }

        let error = object.paths().iter().map(|path| path.max_error()).fold(0.0, f64::max);
        let slack = (tolerance - error).max(0.0) * GRID;
        let units = |point: GridPoint, step| [0, 1].map(|axis| nearest(point[axis] - corner[axis], step));
        // A curve moves no farther than its control points do.
        let origin = |place_step, step| {
            let origin = corner.map(|at| nearest(at, place_step) * place_step);
            let shift = |point: GridPoint| {
                let [x, y] = [0, 1].map(|axis| f64::from(origin[axis] + units(point, step)[axis] * step - point[axis]));
                (x * x + y * y).sqrt()
            };
            points().all(|point| shift(point) <= slack).then_some(origin)
        };
        let form = |step, origin| {
            let mut bounds = [0; 4];
            let charstring = charstring(&paths, |point| {
                let ([x, down], [left, bottom, right, top]) = (units(point, step), bounds);
                bounds = [left.min(x), bottom.min(-down), right.max(x), top.max(-down)];
                [x, -down]
            });
            Form { glyph: Glyph { charstring, bounds }, step, origin }
        };
        let coarse_place = |step| origin(PLACE_STEP, step);
        let rounded = |step| Some(form(step, coarse_place(step).or_else(|| origin(1, step))?));
        Some(Self {
            exact: form(1, coarse_place(1).unwrap_or(corner)),
            rounded: object.symbol().is_none().then(|| COARSE_STEPS.into_iter().find_map(rounded)).flatten(),
        })
    }
}

/// The whole number of steps that is nearest to a length.
fn nearest(length: i32, step: i32) -> i32 {
    (length + step / 2).div_euclid(step)
}

/// Sorts letters into lines, and each from left to right, so that the steps between them are short and alike.
pub(super) fn sort_for_reading(letters: &mut [Letter]) {
    let mut heights: Vec<_> = letters.iter().map(|letter| letter.exact.glyph.bounds[3]).collect();
    heights.sort_unstable();
    let line_height = heights.get(heights.len() / 2).copied().unwrap_or(0);
    letters.sort_by_key(|letter| letter.exact.origin[1]);
    let mut rest = letters;
    while let Some(first) = rest.first() {
        let last_foot = first.exact.origin[1] + line_height;
        let line;
        (line, rest) = rest.split_at_mut(rest.partition_point(|letter| letter.exact.origin[1] <= last_foot));
        line.sort_by_key(|letter| letter.exact.origin[0]);
    }
}
