//! Traces a page of pixels into a checked drawing of curves. It reads no files and writes none.
//!
//! ```
//! use inkcurve_core::{Options, Page};
//!
//! let in_disc = |x: u32, y: u32| (f64::from(x) - 49.5).hypot(f64::from(y) - 39.5) < 30.0;
//! let drawing = inkcurve_trace::trace(&Page::from_fn(100, 80, in_disc)?, &Options::default())?;
//!
//! let [circle] = drawing.objects()[0].outer().arcs() else { panic!("a disc is one arc") };
//! assert_eq!((circle.centre.x, circle.centre.y, circle.radius.round()), (50.0, 40.0, 30.0));
//! assert_eq!((circle.start, circle.segments.clone()), (circle.end, 0..4));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod centre_lines;
mod checking;
mod deskew;
mod edges;
mod fitting;
mod pipeline;
mod regions;
mod sharing;
mod stats;
mod threads;
#[cfg(feature = "tuning")]
#[doc(hidden)]
pub mod tuning;

use std::borrow::Cow;

use inkcurve_core::parts::Parts;
use inkcurve_core::{Drawing, Error, Options, Page};

#[doc(hidden)]
pub use self::sharing::Letters;

/// Traces one page.
///
/// # Errors
/// If the options are invalid, or the page has more contours than they allow, or is no label image where they ask for
/// one.
pub fn trace(page: &Page, options: &Options) -> Result<Drawing, Error> {
    pipeline::trace(Cow::Borrowed(page.parts()), options, None).map(Drawing::from_parts)
}

/// Like [`trace`], but frees the page's pixels as soon as it can, which lowers the peak of memory.
///
/// # Errors
/// As for [`trace`].
pub fn trace_owned(page: Page, options: &Options) -> Result<Drawing, Error> {
    pipeline::trace(Cow::Owned(page.into_parts()), options, None).map(Drawing::from_parts)
}

/// Like [`trace`], for a page of a book. Its letters take the outlines of the known `letters`, which are then replaced
/// by those of this page. All pages must have the same options. With None, it is a page alone.
#[doc(hidden)]
pub fn trace_in_book(page: Cow<Page>, options: &Options, letters: Option<&mut Letters>) -> Result<Drawing, Error> {
    let raster = match page {
        Cow::Borrowed(page) => Cow::Borrowed(page.parts()),
        Cow::Owned(page) => Cow::Owned(page.into_parts()),
    };
    pipeline::trace(raster, options, letters).map(Drawing::from_parts)
}

/// The samples along each contour that a trace of outlines is checked against, for tests that check it again.
#[doc(hidden)]
pub fn edge_samples(page: &Page, options: &Options) -> Result<Vec<Vec<kurbo::Point>>, Error> {
    pipeline::edge_samples(page.parts(), options)
}
