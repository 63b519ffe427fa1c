//! Why an image could not be read.

use std::fmt::Display;
use std::io;

pub type Result<T, E = ReadError> = std::result::Result<T, E>;

/// Pixels. It is defined here because a message names it.
pub(crate) const MAX_SIDE: u32 = 4_000_000;

/// Why an image could not be read. The caller knows the file's name and adds it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system could not read the file, or had no memory for it.
    #[error(transparent)]
    Io(io::Error),
    /// The file has no bytes.
    #[error("the file is empty")]
    Empty,
    /// The content is of no known image format.
    #[error("not an image (PNG, TIFF, JPEG, JPEG 2000, JPEG XL, PNM, BMP, GIF, WebP or PDF)")]
    NotAnImage,
    /// The content is of an image format that has no reader, such as HEIC.
    #[error("{format} cannot be read; convert it first, for example with `{converter} INPUT OUTPUT.png`")]
    #[non_exhaustive]
    NoReader {
        /// The format's name.
        format: &'static str,
        /// A program that converts it.
        converter: &'static str,
    },
    /// The image data is damaged or cut off.
    #[error("damaged image: {0}")]
    Damaged(String),
    /// The file is an image, but uses the named feature, which cannot be read.
    #[error("{0} is not supported")]
    Unsupported(String),
    /// A page of a PDF is no plain scan and cannot be rendered, for the reason given.
    #[error("the page is not a scan: {0}")]
    NotAScan(String),
    /// The page cannot be read as a label image, for the reason given.
    #[error("not a label image: {0}")]
    NoLabels(String),
    /// The document has fewer pages.
    #[error("there is no page {}: the file has {count}", .index.saturating_add(1))]
    #[non_exhaustive]
    NoSuchPage {
        /// The index asked for, from 0.
        index: usize,
        /// The number of pages.
        count: usize,
    },
    /// A side is 0, or longer than [`Page::MAX_SIDE`](crate::Page::MAX_SIDE).
    #[error("the image is {width} × {height} pixels, but each side must be from 1 to {}", MAX_SIDE)]
    #[non_exhaustive]
    Size {
        /// The width in pixels.
        width: u64,
        /// The height in pixels.
        height: u64,
    },
    /// A buffer of pixels does not match the size given with it.
    #[error("an image of this size needs {expected} bytes of pixels, not {actual}")]
    #[non_exhaustive]
    BufferLength {
        /// The bytes that the size calls for.
        expected: u64,
        /// The bytes given.
        actual: u64,
    },
    /// The page has more pixels than `Limits::max_pixels`.
    #[error("the image is {width} × {height} pixels, more than the limit of {limit}; raise it with --max-pixels")]
    #[non_exhaustive]
    TooManyPixels {
        /// The width in pixels.
        width: u64,
        /// The height in pixels.
        height: u64,
        /// The limit in force.
        limit: u64,
    },
    /// The file has more pages than `Limits::max_pages`.
    #[error("the file has more pages than the limit of {limit}; raise it with --max-pages")]
    #[non_exhaustive]
    TooManyPages {
        /// The limit in force.
        limit: usize,
    },
}

impl From<io::Error> for ReadError {
    /// Decoders report through `io::Error` too: only what came from the system is an I/O error.
    fn from(error: io::Error) -> Self {
        match error.kind() {
            _ if error.raw_os_error().is_some() => Self::Io(error),
            io::ErrorKind::UnexpectedEof => cut_off(),
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput | io::ErrorKind::Other => damaged(error),
            _ => Self::Io(error),
        }
    }
}

pub fn check_sides(width: u64, height: u64) -> Result<(usize, usize)> {
    if [width, height].iter().all(|side| (1..=MAX_SIDE.into()).contains(side)) {
        Ok((width as usize, height as usize))
    } else {
        Err(ReadError::Size { width, height })
    }
}

pub fn damaged(cause: impl Display) -> ReadError {
    ReadError::Damaged(cause.to_string())
}

pub fn unsupported(feature: impl Display) -> ReadError {
    ReadError::Unsupported(feature.to_string())
}

pub fn cut_off() -> ReadError {
    damaged("the data is cut off")
}

pub fn overpromised(width: usize, height: usize) -> ReadError {
    damaged(format!("the header promises {width} × {height} pixels, but the data is cut off"))
}

// Other crates cannot name the fields of a non-exhaustive variant.

pub const fn no_reader(format: &'static str, converter: &'static str) -> ReadError {
    ReadError::NoReader { format, converter }
}

pub fn no_such_page(index: usize, count: usize) -> ReadError {
    ReadError::NoSuchPage { index, count }
}

pub fn too_many_pixels(width: u64, height: u64, limit: u64) -> ReadError {
    ReadError::TooManyPixels { width, height, limit }
}

pub fn too_many_pages(limit: usize) -> ReadError {
    ReadError::TooManyPages { limit }
}

pub(crate) fn check_buffer<T>(width: u32, height: u32, bytes_per_pixel: u64, buffer: &[T]) -> Result<(usize, usize)> {
    let size = check_sides(width.into(), height.into())?;
    let (expected, actual) = (u64::from(width) * u64::from(height) * bytes_per_pixel, buffer.len() as u64);
    if expected == actual { Ok(size) } else { Err(ReadError::BufferLength { expected, actual }) }
}
