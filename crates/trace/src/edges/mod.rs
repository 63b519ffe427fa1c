//! Finds the ink's edges. `contour` follows the sides of pixels, and `sampling` places the edge between them.

pub(crate) mod contour;
pub(crate) mod sampling;
