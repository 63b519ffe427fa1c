//! A drawing encoded as a page: all the work that needs no other page.

use std::f64::consts::FRAC_PI_2;

use flate2::Compression;
use inkcurve_core::Drawing;
use inkcurve_core::drawing::GRID;
use inkcurve_core::parts::Parts;
use kurbo::{Affine, Point};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::file::deflated;
use super::image::Image;
use super::letter::{Letter, sort_for_reading};
use super::lettering::Lettering;
use crate::layout::Layout;
use crate::length::MM_PER_POINT;
use crate::paint::{Operators, frame, paint};
use crate::{Options, has_regions};

pub(super) const OPERATORS: Operators = Operators {
    move_to: "m",
    line_to: "l",
    curve_to: "c",
    close: "h",
    fill: "f",
    stroke: "S",
    fill_colour: "rg",
    stroke_colour: "RG",
    line_width: "w",
    line_join: "j",
    line_cap: "J",
    transform: ["", " cm"],
};

/// Units. Acrobat cuts off a longer side, so a larger page is measured in larger units.
const MAX_SIDE: f64 = 14_400.0;
/// Digits compress little further at higher levels, which are several times slower.
const COMPRESSION: Compression = Compression::new(2);
/// Objects with a recurring outline that make a page one of text: three lines. Art with fewer stays plain paths, which
/// every editor takes.
const LEAST_COPIES: usize = 200;
/// Objects on a page of text at most: twice a newspaper's. Plain paths take less memory, and are encoded in parallel.
const MOST_LETTERS: usize = 100_000;

/// A drawing encoded for a [`PdfWriter`](super::PdfWriter). Pages can be made on any threads, in any order.
#[derive(Clone, Debug)]
pub struct PdfPage(#[doc(hidden)] pub PdfPageParts);

/// The command line passes these between processes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PdfPageParts {
    /// Width and height, and the points in their unit. None if the page has those of its original.
    pub(super) size: Option<[f64; 3]>,
    /// The operation that takes the original's text to its place.
    pub(super) text_transform: String,
    /// The operations that paint the background.
    pub(super) paper: String,
    /// Each with the operations that place it, and that set the colour of a stencil.
    pub(super) pictures: Vec<(Image, String)>,
    /// The compressed operations for all that is no letter. Empty if there is nothing.
    pub(super) paths: Vec<u8>,
    pub(super) lettering: Option<Lettering>,
    /// Whether the drawing is deskewed.
    pub is_turned: bool,
}

/// Where a page comes from, and where it goes.
#[derive(Clone, Copy, Debug, Default)]
pub struct PdfSetting {
    /// From the pixels to the own space of the PDF page that they were read from.
    pub placement: Option<Affine>,
    /// Whether the trace lies in that space, and not on a page of its own size.
    pub keeps_size: bool,
    /// Whether other pages may have the same outlines.
    pub is_in_book: bool,
}

impl PdfPage {
    /// Encodes a drawing, in parallel as [`write`](crate::write) does.
    pub fn new(drawing: &Drawing, options: &Options) -> Self {
        Self::within(drawing, options, PdfSetting { is_in_book: true, ..PdfSetting::default() })
    }

    #[doc(hidden)]
    pub fn within(drawing: &Drawing, options: &Options, setting: PdfSetting) -> Self {
        let layout = Layout::new(drawing, options);
        let unit = (layout.size().max_side() / MM_PER_POINT / MAX_SIDE).ceil().max(1.0);
        let (size, to_own_page) = frame(&layout, unit);
        let kept = setting.placement.filter(|_| setting.keeps_size);
        let map = kept.map_or(to_own_page, |placement| levelled(placement, drawing));
        let is_turned = drawing.turn() != 0.0 || kept.is_some_and(|placement| placement != map);
        let from_scan = map * drawing.from_scan();
        let is_moved = kept.is_none() || is_turned;
        let moved = setting.placement.filter(|_| is_moved).map(|placement| from_scan * placement.inverse());
        let pictures = drawing.pictures().par_iter().map(Image::new).map(|(image, placement)| {
            (image, OPERATORS.transform(from_scan * placement) + &OPERATORS.colour(options.fill))
        });
        let paper = options.background.map(|colour| match kept {
            // The original's boxes may lie anywhere, and the viewer cuts off the rest.
            Some(_) => format!("{}{MAX_SIDE} {MAX_SIDE} -{1} -{1} re f\n", OPERATORS.colour(colour), 2.0 * MAX_SIDE),
            None => OPERATORS.paper(colour, size),
        });

        let candidates = if has_letters(drawing, &layout, setting) { drawing.objects() } else { &[] };
        let letters: Vec<_> = candidates.par_iter().map(|object| Letter::new(object, drawing.tolerance())).collect();
        let is_path = |index: usize| letters.get(index).is_none_or(Option::is_none);
        let has_paths = (0..drawing.objects().len()).any(is_path) || !drawing.strokes().is_empty();
        let paths = has_paths.then(|| {
            deflated(COMPRESSION, |encoder| {
                encoder.write_all(b"q\n")?;
                paint(drawing, options, (&layout, map), &OPERATORS, is_path, encoder)?;
                encoder.write_all(b"Q\n")
            })
        });
        let mut letters: Vec<_> = letters.into_iter().flatten().collect();
        sort_for_reading(&mut letters);
        Self(PdfPageParts {
            size: kept.is_none().then_some([size.width, size.height, unit]),
            text_transform: moved.map(|map| OPERATORS.transform(map)).unwrap_or_default(),
            paper: paper.unwrap_or_default(),
            is_turned,
            pictures: pictures.collect(),
            paths: paths.unwrap_or_default(),
            lettering: (!letters.is_empty()).then(|| Lettering {
                letters,
                transform: OPERATORS.transform(map * Affine::scale(1.0 / GRID)),
                colour: OPERATORS.colour(options.fill),
            }),
        })
    }
}

/// A PDF may place its scan askew, often to make up for the skew in it. Lines that were levelled lose that tilt too.
fn levelled(placement: Affine, drawing: &Drawing) -> Affine {
    let [across, up, ..] = placement.as_coeffs();
    let quarters = up.atan2(across) / FRAC_PI_2;
    let tilt = (quarters - quarters.round()) * FRAC_PI_2;
    let centre = placement * Point::new(f64::from(drawing.width()) / 2.0, f64::from(drawing.height()) / 2.0);
    if drawing.parts().is_levelled && tilt != 0.0 { placement.then_rotate_about(-tilt, centre) } else { placement }
}

/// Whether the objects that are small enough become glyphs.
fn has_letters(drawing: &Drawing, layout: &Layout, setting: PdfSetting) -> bool {
    let copies: usize = drawing.symbols().iter().map(|symbol| symbol.objects().len()).sum();
    // A tolerance of 0 is for codes and pixel art, whose squares recur too.
    let is_text = setting.is_in_book || copies >= LEAST_COPIES && drawing.tolerance() > 0.0;
    let is_plain_ink = drawing.parts().is_shared && layout.stroke.is_none() && !has_regions(drawing);
    is_text && is_plain_ink && drawing.objects().len() <= MOST_LETTERS
}
