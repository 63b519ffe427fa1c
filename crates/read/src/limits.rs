//! The largest input that is read.

use inkcurve_core::read_error::{Result, check_sides, too_many_pages, too_many_pixels};

/// The largest input that is read. Anything larger is refused from its header, before memory is taken for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Pixels on one page. The default is 1,200,000,000: twice A0 at 600 dpi.
    pub max_pixels: u64,
    /// Pages in one file. The default is 100,000.
    pub max_pages: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_pixels: 1_200_000_000, max_pages: 100_000 }
    }
}

impl Limits {
    /// Sets [`max_pixels`](Self::max_pixels).
    #[must_use]
    pub fn with_max_pixels(self, max_pixels: u64) -> Self {
        Self { max_pixels, ..self }
    }

    /// Sets [`max_pages`](Self::max_pages).
    #[must_use]
    pub fn with_max_pages(self, max_pages: usize) -> Self {
        Self { max_pages, ..self }
    }

    /// The width and height, if a page may have them.
    pub(crate) fn check_size(&self, width: impl Into<u64>, height: impl Into<u64>) -> Result<(usize, usize)> {
        let (width, height) = (width.into(), height.into());
        if width.saturating_mul(height) > self.max_pixels {
            return Err(too_many_pixels(width, height, self.max_pixels));
        }
        check_sides(width, height)
    }

    pub(crate) fn check_pages(&self, count: usize) -> Result<()> {
        if count > self.max_pages { Err(too_many_pages(self.max_pages)) } else { Ok(()) }
    }
}
