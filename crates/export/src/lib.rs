//! Writes drawings to files: one writer for each [`Format`].

mod atomic;
mod aux_xml;
mod colour;
mod dxf;
mod eps;
mod error;
mod flatten;
mod format;
mod geojson;
mod json;
mod layout;
mod length;
mod number;
mod options;
mod own;
mod paint;
mod pdf;
mod picture;
mod polygons;
mod preview;
mod stream;
mod svg;
mod world;

use std::io::Write;

use inkcurve_core::drawing::ToKurbo;
#[doc(hidden)]
pub use inkcurve_core::drawing::{object_id, symbol_id};
use inkcurve_core::{Drawing, Path};

#[doc(hidden)]
pub use atomic::AtomicFile;
pub use colour::Colour;
pub use error::Error;
pub use format::Format;
pub use json::from_json;
pub use length::Length;
pub use options::Options;
#[doc(hidden)]
pub use own::{is_own_output, is_preview};
pub use pdf::{PdfPage, PdfWriter};
#[doc(hidden)]
pub use pdf::{PdfPageParts, PdfSetting};
pub use preview::write_preview;
pub use world::WorldFile;

/// Stands near the start of each PDF and preview, so that a search for scans can pass over them.
const PRODUCER: &str = "inkcurve";

/// The id that files give to the stroke with this index in [`Drawing::strokes`]: `s0`, `s1`, and so on.
#[doc(hidden)]
pub fn stroke_id(index: usize) -> String {
    format!("s{index}")
}

/// Whether the objects are regions, which may share borders and touch at points.
fn has_regions(drawing: &Drawing) -> bool {
    drawing.objects().iter().any(|object| object.value().is_some())
}

/// The paths of the objects, and then those of the strokes.
fn all_paths(drawing: &Drawing) -> impl Iterator<Item = &Path> {
    drawing.paths().chain(drawing.strokes().iter().map(inkcurve_core::Stroke::path))
}

/// Where a stroke's path stays, if it has no length.
fn dot(path: &Path) -> Option<kurbo::Point> {
    let start = path.segments().next()?.points()[0];
    path.segments().all(|segment| segment.points().iter().all(|&point| point == start)).then(|| start.to_kurbo())
}

/// Writes a drawing and flushes the writer, which needs no buffer of its own.
///
/// This works in parallel on rayon's current pool, so a caller on that pool must not hold a lock
/// that its other tasks wait for.
///
/// # Errors
/// Besides the writer's, if the drawing has [pictures](Drawing::pictures) and the format cannot hold them.
pub fn write(drawing: &Drawing, format: Format, options: &Options, mut writer: impl Write) -> std::io::Result<()> {
    if !drawing.pictures().is_empty() && !format.holds_pictures() {
        let message =
            format!("{format} cannot hold the page's pictures; write PDF or SVG, or leave out --keep-pictures");
        return Err(std::io::Error::new(std::io::ErrorKind::InvalidInput, message));
    }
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

/// Reads a drawing from a file in [`Format::Json`], as [`from_json`] does.
pub fn load(path: impl AsRef<std::path::Path>) -> Result<Drawing, Error> {
    let path = path.as_ref();
    let read = std::fs::read(path).and_then(|bytes| from_json(bytes).map_err(Error::into_invalid_data));
    read.map_err(|cause| Error::File { path: path.to_owned(), cause })
}
