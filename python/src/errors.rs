//! The library's errors as Python's built-in exceptions.

use std::fmt::Display;
use std::io;
use std::path::Path;

use inkcurve::export;
use inkcurve::raster::ReadError;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

/// The flags that the library's messages offer as remedies. Here they are keywords.
const FLAGS: [&str; 13] = [
    "--dpi",
    "--max-pixels",
    "--max-pages",
    "--max-contours",
    "--despeckle",
    "--invert",
    "--alpha",
    "--threshold",
    "--centreline",
    "--regions",
    "--keep-pictures",
    "--deskew",
    "--crop",
];

pub fn with_keywords(message: impl Display) -> String {
    FLAGS.iter().fold(message.to_string(), |text, flag| text.replace(flag, &flag[2..].replace('-', "_")))
}

pub fn invalid(cause: impl Display) -> PyErr {
    unusable(None, cause)
}

/// A fault in a file's content.
pub fn unusable(path: Option<&Path>, cause: impl Display) -> PyErr {
    PyValueError::new_err(named(path, cause))
}

fn named(path: Option<&Path>, cause: impl Display) -> String {
    path.map(|path| format!("{}: ", path.display())).unwrap_or_default() + &with_keywords(cause)
}

pub fn system(path: Option<&Path>, cause: io::Error) -> PyErr {
    match (cause.raw_os_error(), cause.kind()) {
        // Python picks the subclass by the number, and adds the number and the name to the text.
        (Some(number), _) if cfg!(unix) => {
            let text = cause.to_string().replace(&format!(" (os error {number})"), "");
            PyOSError::new_err((number, text, path.map(|path| path.as_os_str().to_owned())))
        }
        (_, io::ErrorKind::OutOfMemory) => PyMemoryError::new_err(named(path, cause)),
        (_, io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput) => unusable(path, cause),
        (_, kind) => io::Error::new(kind, named(path, cause)).into(),
    }
}

pub fn tracing(path: Option<&Path>, error: impl Into<inkcurve::Error>) -> PyErr {
    match error.into() {
        inkcurve::Error::Read(ReadError::Io(cause)) => system(path, cause),
        other => unusable(path, other),
    }
}

pub fn exporting(error: export::Error) -> PyErr {
    match error {
        export::Error::File { path, cause } => system(Some(&path), cause),
        other => PyValueError::new_err(other.to_string()),
    }
}
