//! The pixels that stay filled: the areas that are too thick for a pen, and whatever else the strokes leave undrawn.

use inkcurve_core::bitmap::{Bitmap, fill};
use kurbo::Point;
use rustc_hash::FxHashSet;

use super::centre::Centre;
use super::graph::middle;
use super::{CentreLine, boundary};
use crate::edges::contour;
use crate::edges::contour::Contour;

/// Pixels, and a share of its radius. Ink that lies farther from every stroke is undrawn. The corner of a square end
/// lies 0.41 radii from a round one.
const UNDRAWN: [f64; 2] = [2.0, 0.45];
/// Pixels. Ink this near to a stroke is its ragged edge, and joins no areas.
const RAGGED: f64 = 1.5;
/// Pixels. An area grows back by this much, so that it overlaps the strokes that end in it.
const OVERLAP: f64 = 2.6;
/// In radii. Discs this far apart leave scallops of 1% of a radius between them.
const SPACING: f64 = 0.3;
/// In radii. Of the discs whose centres share a square of up to this side, one stands for all.
const CELL: f64 = 1.0 / 16.0;

/// None if the lines draw all ink. `thick` are discs that lie in the areas.
pub(super) fn pixels(ink: &Bitmap, lines: &[CentreLine], thick: &[Centre]) -> Option<Bitmap> {
    let size = [ink.width(), ink.height()];
    // Painting every disc would take the cube of an area's size.
    let mut thick = thick.to_vec();
    thick.dedup_by(|disc, kept| disc.at.distance(kept.at) < SPACING * disc.radius.min(kept.radius));
    // A ragged edge sends many branches into one area, with nearly the same discs.
    let mut cells = FxHashSet::default();
    thick.retain(|disc| {
        let level = (CELL * disc.radius).log2().floor();
        level < 1.0 || cells.insert([level, disc.at.x / level.exp2(), disc.at.y / level.exp2()].map(|own| own as i32))
    });
    let left_by = |margin: [f64; 2]| {
        let mut drawn = Bitmap::new(size[0], size[1]);
        for line in lines {
            let radius = line.width / 2.0 * (1.0 + margin[1]) + margin[0];
            let spaced = line.samples.iter().step_by(1 + (SPACING * radius) as usize);
            spaced.chain(line.samples.last()).for_each(|point| paint(&mut drawn, point.at, radius));
        }
        drawn.invert();
        thick.iter().for_each(|disc| paint(&mut drawn, disc.at, disc.radius + 1.0));
        drawn.combined(ink, |undrawn, ink| undrawn & ink)
    };
    let seeds = left_by(UNDRAWN);
    seeds.pixels().next()?;

    // Of the pieces that the strokes leave, those with a seed are kept. Each row of a piece starts at its rim.
    let left = left_by([RAGGED, 0.0]);
    let contours = contour::find(&left, 0, usize::MAX).ok()?;
    let mut is_kept = vec![false; contours.object_count()];
    for contour in contours.iter() {
        let mut starts = rim(contour).filter(|&[x, y]| !left.get(x - 1, y));
        let has_seed = |[x, y]: [i32; 2]| (x..).take_while(|&x| left.get(x, y)).any(|x| seeds.get(x, y));
        is_kept[contour.object] = is_kept[contour.object] || starts.any(has_seed);
    }
    let kept = contours.iter().filter(|contour| is_kept[contour.object]);
    let mut grown = boundary::inside(kept.clone(), size);
    for pixel in kept.flat_map(rim) {
        paint(&mut grown, middle(pixel), OVERLAP);
    }
    Some(grown.combined(ink, |grown, ink| grown & ink))
}

/// The pixels just inside a contour.
fn rim(contour: Contour<'_>) -> impl Iterator<Item = [i32; 2]> {
    contour.walk().map(|(corner, step)| step.sides(corner)[0])
}

/// Sets the pixels whose centres lie in a disc.
fn paint(bitmap: &mut Bitmap, at: Point, radius: f64) {
    let covered = |middle: f64, half: f64, size: usize| {
        (middle - half + 0.5) as usize..((middle + half + 0.5) as usize).min(size)
    };
    for y in covered(at.y, radius, bitmap.height()) {
        let half = (radius * radius - (y as f64 + 0.5 - at.y).powi(2)).max(0.0).sqrt();
        let columns = covered(at.x, half, bitmap.width());
        fill(bitmap.row_mut(y), columns);
    }
}
