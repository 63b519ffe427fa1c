//! The types that inkcurve's stages hand on: a [`Page`] of pixels, the [`Options`] of a trace, and the [`Drawing`] that
//! comes of it.
//!
//! What this reference shows is stable. The hidden modules serve inkcurve's other crates, and change with them.

mod error;
mod page;
mod resolution;
mod stats;
mod weights;

#[doc(hidden)]
pub mod bitmap;
#[doc(hidden)]
pub mod drawing;
#[doc(hidden)]
pub mod georeference;
#[doc(hidden)]
pub mod grey;
#[doc(hidden)]
pub mod labels;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod options;
#[doc(hidden)]
pub mod parts;
#[doc(hidden)]
pub mod pdf;
#[doc(hidden)]
pub mod raster;
#[doc(hidden)]
pub mod read_error;
#[doc(hidden)]
pub mod runs;
#[doc(hidden)]
pub mod samples;
#[doc(hidden)]
pub mod sets;
#[doc(hidden)]
pub mod vector;
#[doc(hidden)]
pub mod warning;

pub use drawing::{CircularArc, Drawing, Ellipse, Object, Path, Picture, Point, Segment, Stroke, Symbol};
pub use error::Error;
/// The release of kurbo whose `BezPath` a [`Path`] converts to.
pub use kurbo;
pub use options::{Method, Options, Threshold};
pub use page::Page;
pub use read_error::ReadError;
pub use resolution::Resolution;
pub use stats::Stats;
pub use warning::Warning;
