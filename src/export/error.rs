//! What can go wrong while exporting.

use std::path::PathBuf;

use super::Format;

/// Why an option was not understood, or a file was not written or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text names no [`Format`].
    #[error("the format must be one of {names}, not {0:?}", names = Format::names())]
    Format(String),
    /// The path's extension names no [`Format`].
    #[error("{path}: the extension must be one of {names}", path = .0.display(), names = Format::names())]
    Extension(PathBuf),
    /// The text names no [`Colour`](super::Colour).
    #[error("a colour must be opaque, and written as #rrggbb, #rgb, rgb(r, g, b) or a CSS name, not {0:?}")]
    Colour(String),
    /// The text or number is no [`Length`](super::Length).
    #[error("a length must be a number from 0.0001 to 10000000 and a unit (mm, cm, m, in, pt or px), not {0:?}")]
    Length(String),
    /// The system could not write or read a file.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// The system's error.
        cause: std::io::Error,
    },
}
