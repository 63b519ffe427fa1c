//! An 8-bit grey image.

/// Rows of luma, one byte a pixel with no padding: 0 is black and 255 white.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grey {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<u8>,
}

impl Grey {
    #[inline]
    pub fn row(&self, y: usize) -> &[u8] {
        &self.pixels[y * self.width..][..self.width]
    }

    /// The luma of a pixel, or of the nearest one on the page.
    #[inline]
    pub fn clamped(&self, x: i32, y: i32) -> u8 {
        let (x, y) = ((x.max(0) as usize).min(self.width - 1), (y.max(0) as usize).min(self.height - 1));
        self.pixels[y * self.width + x]
    }
}

/// 0 at and before `from`, 1 at and past `to`, and linear between.
#[inline]
pub fn ramp(value: f32, (from, to): (f32, f32)) -> f32 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

/// The nearest luma. Unlike a cast, this is vectorised.
#[inline]
pub fn rounded(level: f32) -> u8 {
    /// From here on, the last place of an `f32` is 1.
    const WHOLE: f32 = (1 << 23) as f32;
    (level.clamp(0.0, 255.0) + WHOLE).to_bits() as u8
}
