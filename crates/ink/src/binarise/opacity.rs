//! White artwork on transparency, which does not show over white.

use std::borrow::Cow;

use inkcurve_core::Warning;
use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::{Grey, rounded};
use inkcurve_core::raster::{Pixels, Raster};

use super::mask;
use super::picture::{Colour, Picture};
use super::regions::Regions;

/// Levels from white. An opaque colour that is nearer is too pale to be traced by its colour.
const PALE: f32 = 48.0;
/// Transparency, of 255. With less, a pixel's own colour can be told from that over white.
const OPAQUE: f32 = 178.5;
/// Transparency. With more, a pixel is clear; rounding and lossy coding leave this much.
const CLEAR: f32 = 252.5;
/// Pixels. A pale pixel this near to a clear one lies on its shape's rim.
const RIM: usize = 2;
/// Levels. A pale pixel lies on an edge within its shape if an opaque neighbour is this much darker.
const STEP: f32 = 40.0;
/// Pixels of rim. Fewer are the fringe that a cut-out keeps of its white ground.
const SHORTEST_RIM: u64 = 12;
/// A pale shape is a sheet that bears the artwork if the edges within it are this share of its pale rim, ...
const INNER_EDGES: f32 = 0.12;
/// ... or if it has any, and covers this share of the page.
const SHEET: f32 = 0.5;

/// Sums of pixels over a shape that is not clear.
#[derive(Clone, Copy, Default)]
struct Shape {
    size: u64,
    ink: u64,
    pale_rim: u64,
    inner_edges: u64,
}

/// The page with its white shapes made black, and a warning if one is taken for paper.
pub(super) fn with_white_shapes<'page>(
    page: &'page Raster,
    transparency: &Pixels,
) -> (Cow<'page, Raster>, Option<Warning>) {
    let (transparency, luma) = (grey(transparency, [0, 255]), grey(&page.pixels, page.levels));
    let picture = Picture { luma: &luma, chroma: page.chroma.as_ref() };
    let mut depths = picture.mapped(|own| rounded((own - Colour::new(255.0, 0.0, 0.0)).norm()));
    // The depth of a pixel's own colour is that over white, divided by its alpha.
    let own =
        |(depth, &clear): (&mut u8, &u8)| *depth = rounded(255.0 * f32::from(*depth) / f32::from(!clear).max(1.0));
    depths.pixels.iter_mut().zip(&transparency.pixels).for_each(own);
    let (shown, opaque) = (mask::below(&transparency, CLEAR), mask::below(&transparency, OPAQUE));
    let pale = mask::below(&depths, PALE).combined(&opaque, |pale, opaque| pale & opaque);
    let ink = opaque.combined(&pale, |opaque, pale| opaque & !pale);
    // A fringe is too narrow to have a pixel with none but pale ones and clear ones around it.
    let near_ink = mask::dilated(&ink, 1);
    let near_clear = mask::dilated(&mask::inverted(&mask::below(&transparency, 127.5)), RIM);
    let rim = near_clear.combined(&near_ink, |near_clear, near_ink| near_clear & !near_ink);

    let regions = Regions::of(&shown);
    let mut shapes = vec![Shape::default(); regions.count()];
    for (y, stretch, region) in regions.iter() {
        let shape = &mut shapes[region];
        shape.size += stretch.len() as u64;
        shape.ink += mask::count_within(ink.row(y), stretch);
        for (x, y) in stretch.clone().map(|x| (x as i32, y as i32)).filter(|&(x, y)| pale.get(x, y)) {
            let is_step = |[x_next, y_next]: [i32; 2]| {
                ink.get(x_next, y_next)
                    && f32::from(depths.clamped(x_next, y_next)) >= STEP + f32::from(depths.clamped(x, y))
            };
            shape.pale_rim += u64::from(rim.get(x, y));
            shape.inner_edges += u64::from([[x - 2, y], [x + 2, y], [x, y - 2], [x, y + 2]].into_iter().any(is_step));
        }
    }
    let is_white = |shape: &Shape| shape.pale_rim >= if shape.ink == 0 { 1 } else { SHORTEST_RIM };
    let is_sheet = |shape: &Shape| {
        let is_large = shape.size as f32 > SHEET * luma.pixels.len() as f32;
        shape.inner_edges as f32 > if is_large { 0.0 } else { INNER_EDGES * shape.pale_rim as f32 }
    };
    let warning = shapes.iter().any(|shape| is_white(shape) && is_sheet(shape)).then_some(Warning::WhiteLeftOut);
    let is_ink: Vec<bool> = shapes.iter().map(|shape| is_white(shape) && !is_sheet(shape)).collect();
    if !is_ink.contains(&true) {
        return (Cow::Borrowed(page), warning);
    }
    let (mut luma, mut chroma) = (luma.into_owned(), page.chroma.clone());
    for (y, stretch, _) in regions.iter().filter(|&(.., region)| is_ink[region]) {
        let pixels = y * luma.width + stretch.start as usize..y * luma.width + stretch.end as usize;
        luma.pixels[pixels.clone()].copy_from_slice(&transparency.pixels[pixels.clone()]);
        chroma.iter_mut().flatten().for_each(|plane| plane.pixels[pixels.clone()].fill(128));
    }
    let mut blackened = Raster::new(Pixels::Grey(luma));
    blackened.chroma = chroma;
    (Cow::Owned(blackened), warning)
}

/// `levels` are the lumas of a set bit and of a clear one.
pub(super) fn grey(pixels: &Pixels, levels: [u8; 2]) -> Cow<'_, Grey> {
    let unpacked = |bitmap: &Bitmap| {
        let (width, height) = (bitmap.width(), bitmap.height());
        let luma = |index: usize| levels[usize::from(!bitmap.get((index % width) as i32, (index / width) as i32))];
        Grey { width, height, pixels: (0..width * height).map(luma).collect() }
    };
    match pixels {
        Pixels::Bilevel(bitmap) => Cow::Owned(unpacked(bitmap)),
        Pixels::Grey(grey) => Cow::Borrowed(grey),
    }
}
