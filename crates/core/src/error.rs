//! What can go wrong while tracing.

use crate::read_error::ReadError;

/// Pixels. It is defined here because a message names it, and the options import this module.
pub(crate) const MIN_TOLERANCE: f64 = 0.01;

/// Why a trace failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The image could not be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The tolerance is neither 0 nor a finite number of at least
    /// [`Options::MIN_TOLERANCE`](crate::Options::MIN_TOLERANCE).
    #[error(
        "the tolerance must be 0, for the pixels' own sides, or a number of at least {MIN_TOLERANCE} pixels, not {0}"
    )]
    Tolerance(f64),
    /// The text names no [`Threshold`](crate::Threshold).
    #[error("the threshold must be auto, otsu, adaptive or a whole number from 0 to 255, not {0:?}")]
    Threshold(String),
    /// The text names no [`Method`](crate::Method).
    #[error("the method must be auto, bezier, bspline, area, interpolate or nurbs, not {0:?}")]
    Method(String),
    /// The page has more contours than [`Options::max_contours`](crate::Options::max_contours), which is given here.
    #[error(
        "the page has more than {0} contours; raise the limit with --max-contours, or drop specks with --despeckle"
    )]
    TooManyContours(usize),
    /// [`regions`](crate::Options#structfield.regions) was set, but the pixel values are plainly tones.
    #[error(
        "not a label image: it looks like a photograph, a scan or anti-aliased art; \
         --regions needs one exact value for each region"
    )]
    Photograph,
    /// [`regions`](crate::Options#structfield.regions) was set, but the page has kept only its tones.
    #[error("the page has not kept its pixel values; for regions, read it with Document::labels or Page::from_labels")]
    NoValues,
    /// Two settings exclude each other.
    #[error("{0} cannot be combined with {1}")]
    Conflict(&'static str, &'static str),
}
