//! Finds photographs and halftones, and cuts them out of the page.
//!
//! Text and line art are dark marks on a ground that is plain, or changes slowly as stains and shadows do. In a picture
//! the ground itself has detail, and that detail is as often light as dark.
//!
//! `tiles` divides the page, and says of each tile whether paper shows in it and what covers it otherwise. `areas`
//! joins the covered tiles, `verdict` judges each area by the model, and `cut` parts a picture from the text in its
//! rectangle.

mod areas;
mod boxes;
mod cut;
mod pattern;
#[cfg(test)]
mod tests;
mod text;
mod tiles;
mod verdict;

use std::borrow::Cow;

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::raster::{Pixels, Raster};
use inkcurve_core::{Options, Picture};

use self::tiles::Tiles;
use crate::binarise::{filter, mask};

/// Left, top, right and bottom of each picture, in pixels and to within a tile.
pub fn find(page: &Raster, options: &Options) -> Vec<[u32; 4]> {
    let Some(pixels) = positive(page, options) else { return Vec::new() };
    let tiles = Tiles::new(&pixels, page.resolution);
    areas::find(&tiles).iter().map(|area| tiles.pixels_of(area.bounds).map(|side| side as u32)).collect()
}

/// The pictures, which are taken off the page.
pub fn take(page: &mut Cow<Raster>, options: &Options) -> Vec<Picture> {
    let Some(pixels) = positive(page, options) else { return Vec::new() };
    let tiles = Tiles::new(&pixels, page.resolution);
    let mut taken = Bitmap::new(page.width() as usize, page.height() as usize);
    let cut = |area| cut::picture(&area, &tiles, page.chroma.as_ref(), options.invert, &mut taken);
    let pictures = Vec::from_iter(areas::with_margins(areas::find(&tiles), &tiles).into_iter().filter_map(cut));
    if !pictures.is_empty() {
        let page = page.to_mut();
        match (&mut page.pixels, page.missing.take()) {
            (Pixels::Bilevel(bitmap), None) => {
                *bitmap = taken.combined(bitmap, |taken, own| if options.invert { own | taken } else { own & !taken });
            }
            (_, None) => page.missing = Some(taken),
            (_, Some(missing)) => page.missing = Some(missing.combined(&taken, |one, other| one | other)),
        }
    }
    pictures
}

/// The page with its ink dark. None if the ink is told by its opacity, and has no tones.
fn positive<'page>(page: &'page Raster, options: &Options) -> Option<Cow<'page, Pixels>> {
    (!options.alpha || page.transparency.is_none()).then(|| match &page.pixels {
        pixels if !options.invert => Cow::Borrowed(pixels),
        Pixels::Bilevel(bitmap) => Cow::Owned(Pixels::Bilevel(mask::inverted(bitmap))),
        Pixels::Grey(grey) => Cow::Owned(Pixels::Grey(filter::negative(grey))),
    })
}
