//! Vectors of a size that a file dictates. Where there is no room, they give an error and do not abort.

use crate::read_error::{ReadError, Result};

/// An empty vector with room for `length` items, or an error where `Vec::with_capacity` would abort.
pub fn reserve<T>(length: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(length).map_err(|_| ReadError::Io(std::io::ErrorKind::OutOfMemory.into()))?;
    Ok(items)
}

/// Zeroed bytes, which take up memory only once they are written.
pub fn zeroed(length: usize) -> Result<Vec<u8>> {
    filled(0, length)
}

pub fn filled<T: Clone>(item: T, length: usize) -> Result<Vec<T>> {
    drop(reserve::<T>(length)?);
    Ok(vec![item; length])
}
