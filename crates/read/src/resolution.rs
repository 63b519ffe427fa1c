//! Resolutions as files state them.

use inkcurve_core::Resolution;

/// A file that states less than this, in dots per inch, holds a placeholder such as 1, not a measurement.
const LEAST_STATED_DPI: f64 = 2.0;

const METRES_PER_INCH: f64 = 0.0254;

/// Dots per inch as a file states them.
pub(crate) fn stated(x: f64, y: f64) -> Option<Resolution> {
    Resolution::new(x, y).filter(|_| x.min(y) >= LEAST_STATED_DPI)
}

pub(crate) fn per_centimetre(x: f64, y: f64) -> Option<Resolution> {
    stated(x * 100.0 * METRES_PER_INCH, y * 100.0 * METRES_PER_INCH).filter(|_| x.min(y) > 1.0)
}

/// Whole dots per metre cannot express 300 dpi, so a value less than one dot from a whole dpi means that dpi.
pub(crate) fn per_metre(x: u32, y: u32) -> Option<Resolution> {
    let [x, y] = [x, y].map(|dots| {
        let dpi = f64::from(dots) * METRES_PER_INCH;
        if (dpi - dpi.round()).abs() < METRES_PER_INCH { dpi.round() } else { dpi }
    });
    stated(x, y)
}

pub(crate) fn transposed(stored: Resolution) -> Option<Resolution> {
    Resolution::new(stored.y(), stored.x())
}
