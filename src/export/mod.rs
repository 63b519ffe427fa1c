//! Writes drawings to files: one writer per [`Format`].
//!
//! ```
//! use inkcurve::{export, raster::Page};
//!
//! let page = Page::from_fn(8, 8, |x, y| (2..6).contains(&x) && (2..6).contains(&y))?;
//! let drawing = inkcurve::trace(&page, &inkcurve::Options::default())?;
//! let options = export::Options::default().fill("#036".parse()?).width("20mm".parse()?);
//! assert!(export::to_svg(&drawing, &options).contains(r#"width="20mm""#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atomic;
mod colour;
mod error;
mod format;
mod layout;
mod length;
mod number;
mod options;
mod stream;
mod svg;

use std::io::Write;

pub use atomic::AtomicFile;
pub use colour::Colour;
pub use error::Error;
pub use format::Format;
pub use length::Length;
pub use options::Options;

use crate::Drawing;

/// Writes a drawing and flushes the writer, which needs no buffer of its own.
///
/// This works in parallel on rayon's current pool, so a caller on that pool must not hold a lock
/// that its other tasks wait for.
pub fn write(drawing: &Drawing, format: Format, options: &Options, mut writer: impl Write) -> std::io::Result<()> {
    (format.writer())(drawing, options, &mut writer)?;
    writer.flush()
}

/// A drawing as an SVG document.
pub fn to_svg(drawing: &Drawing, options: &Options) -> String {
    let mut bytes = Vec::new();
    svg::write(drawing, options, &mut bytes).expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("the SVG writer writes ASCII")
}

/// Writes a drawing in the format that the path's extension names. The file is replaced whole or not at all.
pub fn save(drawing: &Drawing, path: impl AsRef<std::path::Path>, options: &Options) -> Result<(), Error> {
    let path = path.as_ref();
    let format = Format::from_path(path).ok_or_else(|| Error::Extension(path.to_owned()))?;
    let attempt = || {
        let mut file = AtomicFile::create(path)?;
        write(drawing, format, options, &mut file)?;
        file.commit()
    };
    attempt().map_err(|cause| Error::File { path: path.to_owned(), cause })
}

/// The id that files give to the object with this index in [`Drawing::objects`]: `o0`, `o1`, and so on.
pub fn object_id(index: usize) -> String {
    format!("o{index}")
}
