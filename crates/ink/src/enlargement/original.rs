//! The original of an enlarged page.

use inkcurve_core::grey::Grey;

/// The pixels from which a page was enlarged: those whose centres lie inside the page.
///
/// A point `p` of the original lies at `origin + scale * p` on the page.
pub struct Original {
    pub grey: Grey,
    pub scale: [f64; 2],
    pub origin: [f64; 2],
}

impl Original {
    /// Another plane of the enlarged page, read at the centres of the original's pixels.
    pub fn sampled(&self, plane: &Grey) -> Grey {
        let place = |axis: usize, pixel: usize| {
            let centre = self.origin[axis] + self.scale[axis] * (pixel as f64 + 0.5) - 0.5;
            (centre.floor() as i32, centre - centre.floor())
        };
        let level = |index: usize| {
            let ((x, right), (y, down)) = (place(0, index % self.grey.width), place(1, index / self.grey.width));
            let along = |y| (1.0 - right) * f64::from(plane.clamped(x, y)) + right * f64::from(plane.clamped(x + 1, y));
            ((1.0 - down) * along(y) + down * along(y + 1)).round() as u8
        };
        Grey { pixels: (0..self.grey.pixels.len()).map(level).collect(), ..self.grey }
    }
}
