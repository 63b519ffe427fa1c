//! What can go wrong while describing and matching.

use crate::{Invariance, VERSION};

/// Why shapes could not be described, read or compared.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Nothing encloses any area.
    #[error("there is no shape to describe: the image is blank")]
    Blank,
    /// A coordinate is not a number, or is so large that its powers overflow.
    #[error("a coordinate of the outline is not a number, or is too large")]
    Coordinate,
    /// An index is past the last object of a drawing, or the last shape of a gallery.
    #[error("there is no shape with index {index}: the count is {count}")]
    Index {
        /// The index that was given.
        index: usize,
        /// How many shapes there are.
        count: usize,
    },
    /// The text names no [`Invariance`].
    #[error("the invariance must be affine, similarity or upright, not {0:?}")]
    Invariance(String),
    /// The text names no [`Format`](super::Format).
    #[error("the format must be csv, jsonl or npy, not {0:?}")]
    Format(String),
    /// Descriptors that were made with different options were to be compared.
    #[error("descriptors with {0} invariance cannot be compared with those with {1} invariance")]
    Mismatch(Invariance, Invariance),
    /// A stored descriptor has a version that this release does not know.
    #[error("the descriptor has version {0}, and this release reads version {VERSION}; describe the images again")]
    Version(u64),
    /// A stored descriptor is damaged, or is something else.
    #[error("not a descriptor in JSON: {0}")]
    Malformed(String),
    /// A line of a file holds no usable descriptor.
    #[error("line {number}: {cause}")]
    Line {
        /// From 1.
        number: usize,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}
