//! The largest input that is read.

use super::{Page, ReadError, Result};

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
    pub(super) fn check_size(&self, width: impl Into<u64>, height: impl Into<u64>) -> Result<(usize, usize)> {
        let (width, height) = (width.into(), height.into());
        if width.saturating_mul(height) > self.max_pixels {
            return Err(ReadError::TooManyPixels { width, height, limit: self.max_pixels });
        }
        check_sides(width, height)
    }

    pub(super) fn check_pages(&self, count: usize) -> Result<()> {
        if count > self.max_pages { Err(ReadError::TooManyPages { limit: self.max_pages }) } else { Ok(()) }
    }
}

pub(super) fn check_sides(width: u64, height: u64) -> Result<(usize, usize)> {
    if [width, height].iter().all(|side| (1..=Page::MAX_SIDE.into()).contains(side)) {
        Ok((width as usize, height as usize))
    } else {
        Err(ReadError::Size { width, height })
    }
}

/// An empty vector with room for `length` items, or an error where `Vec::with_capacity` would abort.
pub(super) fn reserve<T>(length: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(length).map_err(|_| ReadError::Io(std::io::ErrorKind::OutOfMemory.into()))?;
    Ok(items)
}

/// Zeroed bytes, which take up memory only once they are written.
pub(super) fn zeroed(length: usize) -> Result<Vec<u8>> {
    filled(0, length)
}

pub(super) fn filled<T: Clone>(item: T, length: usize) -> Result<Vec<T>> {
    drop(reserve::<T>(length)?);
    Ok(vec![item; length])
}
