//! Reading images: every format against independent encoders, and bad input against clear errors.

mod damage;
mod depth;
mod fax;
mod geotiff;
mod jpeg;
#[cfg(feature = "jpeg-xl")]
mod jpeg_xl;
mod labels;
mod limits;
mod metadata;
mod pdf;
mod pixels;
mod support;
mod tiff;
mod variants;
