//! Turns scanned black-and-white images into curves.

mod binarise;
mod bitmap;
mod contour;
pub mod describe;
mod drawing;
mod error;
pub mod export;
pub mod fit;
mod grey;
mod options;
pub mod raster;
mod stats;

pub use drawing::{Drawing, Object, Path, Point, Segment};
pub use error::Error;
pub use options::{Method, Options, Threshold};
pub use stats::{Stats, Warning};

/// Traces one page.
pub fn trace(page: &raster::Page, options: &Options) -> Result<Drawing, Error> {
    options.validate()?;
    let ink = binarise::binarise(page, options.threshold, options.invert);
    let _ = ink;
    Ok(Drawing::new(page.width(), page.height(), page.resolution(), Vec::new()))
}
