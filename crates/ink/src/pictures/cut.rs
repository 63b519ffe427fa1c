//! Cuts a picture's rectangle out of the page, but for the text that reaches into it.
//!
//! Whatever is not text stays in the picture, so nothing is lost.

use std::ops::Range;

use inkcurve_core::Picture;
use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::drawing::{Depth, PictureParts};
use inkcurve_core::grey::Grey;
use inkcurve_core::parts::Parts;
use inkcurve_core::raster::Pixels;
use inkcurve_core::samples::rgb;

use super::areas::{Area, TINTED};
use super::boxes::{around, has, within};
use super::text;
use super::tiles::Tiles;
use crate::binarise::mask;

/// Shares of the paper's luma. A pixel below the first is part of a mark, so that a picture's pale parts hold it
/// together. A letter has a pixel below the second.
const MARKED: f32 = 0.88;
const INKED: f32 = 0.65;
/// The share below which a single pixel is no grain of the paper.
const FAINT: f32 = 0.8;
/// Tiles. A place with the picture this near on all four sides is a highlight in it.
const HIGHLIGHT_REACH: usize = 8;
/// A tile's side over the width of a grey letter's blur.
const BLUR: usize = 8;

/// The picture of an area, whose pixels are added to `taken`. `invert` says that the tiles are of the page's negative.
pub(super) fn picture(
    area: &Area,
    tiles: &Tiles,
    chroma: Option<&[Grey; 2]>,
    invert: bool,
    taken: &mut Bitmap,
) -> Option<Picture> {
    let [left, top, right, bottom] = tiles.pixels_of(area.bounds);
    let (width, height) = (right - left, bottom - top);
    // From here on, pixels count from the rectangle's corner.
    let tile = |x: usize, y: usize| tiles.holding([left + x, top + y]);
    let luma = |x: usize, y: usize| match tiles.pixels {
        Pixels::Bilevel(bitmap) => u8::MAX * u8::from(!bitmap.get((left + x) as i32, (top + y) as i32)),
        Pixels::Grey(grey) => grey.row(top + y)[left + x],
    };
    let tone = |x: usize, y: usize| f32::from(luma(x, y)) / tiles.paper(tile(x, y));
    let marks = Bitmap::from_fn(width, height, |x, y| tone(x, y) < MARKED);
    let own = own_tiles(area, tiles);
    let is_own = |x: usize, y: usize| has(&own, tile(x, y));
    let is_grey = matches!(tiles.pixels, Pixels::Grey(_));
    // A grey picture's tiles show no paper, so no letter lies on them. A halftone's may hold the paper beside it.
    let (most_inside, blur) = if is_grey { (0.0, tiles.side / BLUR) } else { (0.5, 0) };
    let text = mask::dilated(&text::among(&marks, is_own, |x, y| tone(x, y) < INKED, most_inside, tiles.side), blur);
    let is_text = |x: usize, y: usize| text.get(x as i32, y as i32);

    let has_content = |line: [usize; 4]| {
        let tones = || within(line).filter(|&[x, y]| !is_text(x, y)).map(|[x, y]| tone(x, y));
        tones().any(|tone| tone < FAINT) || tones().map(|tone| tone - TINTED).sum::<f32>() < 0.0
    };
    // Bare margins are left out, unless the whole page is the picture.
    let columns = trimmed(width, |x| is_own(x, 0) || has_content([x, 0, x + 1, height]))?;
    let rows = trimmed(height, |y| is_own(0, y) || has_content([0, y, width, y + 1]))?;

    let depth = if !is_grey {
        Depth::Stencil
    } else if chroma.is_some() {
        Depth::Rgb
    } else {
        Depth::Grey
    };
    let mut samples = Vec::new();
    for y in rows.clone() {
        columns.clone().filter(|&x| !is_text(x, y)).for_each(|x| taken.set([left + x, top + y].map(|at| at as i32)));
        if depth == Depth::Stencil {
            let bit = |x: usize| u8::from(x < columns.end && luma(x, y) == 0 && !is_text(x, y));
            samples.extend(columns.clone().step_by(8).map(|x| (x..x + 8).fold(0, |byte, x| byte << 1 | bit(x))));
            continue;
        }
        // Under the text, the paper beside it goes on.
        let mut source = (0..width).find(|&x| x >= columns.start && !is_text(x, y)).unwrap_or(columns.start);
        for x in columns.clone() {
            source = if is_text(x, y) { source } else { x };
            let luma = if is_text(source, y) { tiles.white as u8 } else { luma(source, y) };
            let level = |plane: &Grey| plane.row(top + y)[left + source];
            match chroma.map(|planes| planes.each_ref().map(level)) {
                Some([blue, red]) if invert => samples.extend(rgb([!luma, blue, red]).map(|primary| !primary)),
                Some([blue, red]) => samples.extend(rgb([luma, blue, red])),
                None => samples.push(luma),
            }
        }
    }
    let [origin, size] = [[left + columns.start, top + rows.start], [columns.len(), rows.len()]]
        .map(|pair| pair.map(|pixels| pixels as u32));
    Some(Picture::from_parts(PictureParts { origin, size, depth, samples }))
}

/// From the first to the last of some lines that is kept.
fn trimmed(count: usize, is_kept: impl Fn(usize) -> bool) -> Option<Range<usize>> {
    Some((0..count).find(|&line| is_kept(line))?..(0..count).rfind(|&line| is_kept(line))? + 1)
}

/// A bit for each tile of the page, set for those of the area and for its highlights.
fn own_tiles(area: &Area, tiles: &Tiles) -> Bitmap {
    let mut members = Bitmap::new(tiles.size[0], tiles.size[1]);
    area.tiles.iter().for_each(|at| members.set(at.map(|index| index as i32)));
    let mut own = members.clone();
    for at @ [x, y] in within(area.bounds) {
        let [left, top, right, bottom] = around(at, HIGHLIGHT_REACH, tiles.size);
        let arms = [[left, y, x, y + 1], [x, y, right, y + 1], [x, top, x + 1, y], [x, y, x + 1, bottom]];
        if arms.into_iter().all(|arm| within(arm).any(|at| has(&members, at))) {
            own.set([x as i32, y as i32]);
        }
    }
    own
}
