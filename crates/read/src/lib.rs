//! Reads image files and scanned PDFs as pages: pixels, resolution and orientation.
//!
//! A [`Document`] tells the format from the content, and calls that format's decoder. The features `pdf` and `jpeg-xl`,
//! both on by default, add those two formats.

mod array;
mod bits;
mod bmp;
mod compression;
mod concealed;
mod decoded;
mod depth;
mod directory;
mod document;
mod fax;
mod format;
mod gif;
mod jpeg;
mod jpeg2000;
#[cfg(feature = "jpeg-xl")]
mod jpeg_xl;
mod limits;
mod orientation;
#[cfg(feature = "pdf")]
mod pdf;
mod png;
mod pnm;
mod reading;
mod resolution;
mod source;
#[cfg(test)]
mod tests;
mod tiff;
mod webp;

#[doc(hidden)]
pub use array::Array;
#[doc(hidden)]
pub use directory::exif_resolution;
pub use document::Document;
#[doc(hidden)]
pub use format::has_image_extension;
pub use inkcurve_core::{Page, ReadError, Resolution};
pub use limits::Limits;
#[cfg(feature = "pdf")]
#[doc(hidden)]
pub use pdf::{Binder, Keep, Leaf};
