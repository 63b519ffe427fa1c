//! Turns scanned black-and-white images into curves, and recognises their shapes.
//!
//! ```
//! use inkcurve::{Options, export, raster::Page};
//!
//! // A square with a round hole. `raster::Document` reads pages from files.
//! let in_hole = |x: u32, y: u32| (f64::from(x) - 49.5).hypot(f64::from(y) - 49.5) < 20.0;
//! let page = Page::from_fn(100, 100, |x, y| (10..90).contains(&x) && (10..90).contains(&y) && !in_hole(x, y))?;
//!
//! let drawing = inkcurve::trace(&page, &Options::default())?;
//! let object = &drawing.objects()[0];
//! assert_eq!(object.outer().corners().count(), 4);
//! assert_eq!(object.holes()[0].corners().count(), 0);
//!
//! let svg = export::to_svg(&drawing, &export::Options::default());
//! assert!(svg.contains("<path"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read image files and scanned PDF | [`raster`] |
//! | trace a page | [`trace`], which gives a [`Drawing`] |
//! | write SVG, PDF, EPS, DXF, GeoJSON or JSON | [`export`] |
//! | describe and match shapes | [`describe`] |
//! | fit curves and surfaces to points | [`fit`] |
//!
//! Work runs on the current [rayon](https://docs.rs/rayon) pool, and gives the same result with any number of threads.

/// The README's example must compile.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

mod binarise;
mod bitmap;
mod contour;
mod corner;
pub mod describe;
mod drawing;
mod error;
pub mod export;
pub mod fit;
mod grey;
mod options;
mod outline;
pub mod raster;
mod stats;

use std::borrow::Cow;

pub use drawing::{Drawing, Object, Path, Point, Segment};
pub use error::Error;
pub use options::{Method, Options, Threshold};
pub use stats::{Stats, Warning};

/// Traces one page.
///
/// # Errors
/// If the options are invalid, or the page has more contours than they allow.
pub fn trace(page: &raster::Page, options: &Options) -> Result<Drawing, Error> {
    run_stages(Cow::Borrowed(page), options)
}

/// Like [`trace`], but frees the page's pixels as soon as it can, which lowers the peak of memory.
///
/// # Errors
/// As for [`trace`].
pub fn trace_owned(page: raster::Page, options: &Options) -> Result<Drawing, Error> {
    run_stages(Cow::Owned(page), options)
}

fn run_stages(page: Cow<raster::Page>, options: &Options) -> Result<Drawing, Error> {
    options.validate()?;
    let mut drawing = Drawing::new(page.width(), page.height(), page.resolution(), Vec::new());
    let (size, stats) = ([page.width(), page.height()].map(|side| side as i32), &mut drawing.stats);
    let find_contours = |ink: &binarise::Ink| contour::find(&ink.bitmap, options.despeckle, options.max_contours);

    let mut ink = stats.time("binarise", || binarise::binarise(&page, options.threshold, options.invert));
    let mut contours = stats.time("contour", || find_contours(&ink))?;
    if options.threshold == Threshold::Auto
        && let Some(restored) = stats.time("restore", || restore(&ink, &contours))
    {
        ink = restored;
        contours = stats.time("contour", || find_contours(&ink))?;
    }
    drawing.warnings.extend((contours.len() == 0).then_some(Warning::Blank));
    drawing.warnings.extend(ink.light_on_dark.then_some(Warning::LightOnDark));
    drawing.objects = if let Some(shade) = &ink.shade {
        outline::objects(&contours, size, Some(shade), options, stats)
    } else {
        drop(ink);
        drop(page);
        outline::objects(&contours, size, None, options, stats)
    };
    drawing.tolerance = options.tolerance;
    Ok(drawing)
}

/// A grey page's blur is measured along its first contours, so restoring its thin strokes has to wait for them.
fn restore(ink: &binarise::Ink, contours: &contour::Contours) -> Option<binarise::Ink<'static>> {
    match contour::Quality::of(contours, Some(ink.shade.as_ref()?)) {
        quality @ contour::Quality::Grey { noise, blur } => ink.restored(noise, blur, quality.is_crisp()),
        contour::Quality::Bilevel { .. } => None,
    }
}
