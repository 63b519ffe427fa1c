//! Turns scanned black-and-white images into curves.

#[macro_use]
mod tune;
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

pub use drawing::{Drawing, Object, Path, Point, Segment};
pub use error::Error;
pub use options::{Method, Options, Threshold};
pub use stats::{Stats, Warning};

use std::borrow::Cow;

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

    let ink = stats.time("binarise", || binarise::binarise(&page, options.threshold, options.invert));
    let contours = stats.time("contour", || contour::find(&ink.bitmap, options.despeckle, options.max_contours))?;
    let quality = stats.time("estimate", || contour::Quality::of(&contours, ink.shade.as_ref()));
    drawing.warnings.extend((contours.len() == 0).then_some(Warning::Blank));
    drawing.warnings.extend(ink.light_on_dark.then_some(Warning::LightOnDark));
    drawing.objects = if let Some(shade) = &ink.shade {
        outline::objects(&contours, size, Some(shade), quality, options, stats)
    } else {
        drop(ink);
        drop(page);
        outline::objects(&contours, size, None, quality, options, stats)
    };
    drawing.tolerance = options.tolerance;
    Ok(drawing)
}
