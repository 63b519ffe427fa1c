//! What can go wrong while exporting.

use std::path::PathBuf;

use crate::Format;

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
    /// The text or numbers are no [`WorldFile`](super::WorldFile), for the reason given.
    #[error("not a valid world file: {0}")]
    World(String),
    /// The text is no drawing in [`Format::Json`], for the reason given.
    #[error("not a valid drawing: {0}")]
    Json(String),
    /// A file could not be written or read.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// The system's error, or one of the kind [`InvalidData`](std::io::ErrorKind::InvalidData) for a bad content.
        cause: std::io::Error,
    },
}

impl Error {
    pub(crate) fn into_invalid_data(self) -> std::io::Error {
        std::io::Error::new(std::io::ErrorKind::InvalidData, self)
    }
}
