//! A line drawn with a round pen.

use super::{GRID, Path, Point};
use crate::parts::parts;

/// The way of a round pen from where it was set down to where it was lifted.
///
/// A dot is one line of no length.
#[derive(Clone, Debug, PartialEq)]
pub struct Stroke(StrokeParts);
parts!(Stroke, StrokeParts);

#[derive(Clone, Debug, PartialEq)]
pub struct StrokeParts {
    pub path: Path,
    /// In steps of [`GRID`], and at least 1.
    pub width: u32,
}

impl StrokeParts {
    /// `width` is in pixels.
    pub fn new(path: Path, width: f64) -> Self {
        Self { path, width: ((width * GRID).round() as u32).max(1) }
    }
}

impl Stroke {
    /// The centre line. It may be open or closed, and may cross itself.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The pen's diameter, in pixels.
    pub fn width(&self) -> f64 {
        f64::from(self.0.width) / GRID
    }

    /// The top-left and bottom-right corners of the smallest upright box around the pen's ink.
    pub fn bounds(&self) -> [Point; 2] {
        self.0.path.bounds(self.width() / 2.0)
    }
}
