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
//! | read image files and PDF | [`raster`] |
//! | trace a page | [`trace`], which gives a [`Drawing`] |
//! | write SVG, PDF, EPS, DXF, GeoJSON or JSON | [`export`] |
//! | describe and match shapes | [`describe`] |
//! | fit curves and surfaces to points | [`fit`] |
//!
//! Work runs on the current [rayon](https://docs.rs/rayon) pool, and gives the same result with any number of threads.

/// The manual's Rust examples are tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/fitting.md")]
    struct Fitting;
    #[doc = include_str!("../docs/input.md")]
    struct Input;
    #[doc = include_str!("../docs/regions.md")]
    struct Regions;
    #[doc = include_str!("../docs/tasks.md")]
    struct Tasks;
}

mod binarise;
mod bitmap;
mod contour;
mod corner;
mod cost;
pub mod describe;
mod drawing;
mod edge;
mod enlargement;
mod error;
pub mod export;
pub mod fit;
mod grey;
mod options;
mod outline;
mod pipeline;
pub mod raster;
mod regions;
mod regular;
mod sets;
mod skeleton;
mod stats;
mod strokes;
#[cfg(feature = "tuning")]
#[doc(hidden)]
pub mod tuning;
mod vector;
mod verify;
mod warning;

use std::borrow::Cow;

pub use drawing::{CircularArc, Drawing, Ellipse, Object, Path, Point, Segment, Stroke};
pub use error::Error;
/// The release of kurbo whose `BezPath` a [`Path`] converts to.
pub use kurbo;
pub use options::{Method, Options, Threshold};
pub use stats::Stats;
pub use warning::Warning;

/// Traces one page.
///
/// # Errors
/// If the options are invalid, or the page has more contours than they allow, or is no label image where they ask for one.
pub fn trace(page: &raster::Page, options: &Options) -> Result<Drawing, Error> {
    pipeline::trace(Cow::Borrowed(page), options)
}

/// Like [`trace`], but frees the page's pixels as soon as it can, which lowers the peak of memory.
///
/// # Errors
/// As for [`trace`].
pub fn trace_owned(page: raster::Page, options: &Options) -> Result<Drawing, Error> {
    pipeline::trace(Cow::Owned(page), options)
}
