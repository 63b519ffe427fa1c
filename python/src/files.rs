//! Files and their names.

use std::io::Write;
use std::path::PathBuf;

use inkcurve::export::{AtomicFile, WorldFile};
use pyo3::prelude::*;

use crate::errors::{exporting, system};
use crate::threads::run;

/// Writes a file whole or not at all.
#[pyfunction]
pub fn write_file(py: Python<'_>, path: PathBuf, content: &[u8]) -> PyResult<()> {
    let write = || {
        let mut file = AtomicFile::create(&path)?;
        file.write_all(content)?;
        file.commit()
    };
    run(py, write)?.map_err(|cause| system(Some(&path), cause))
}

#[pyfunction]
pub fn world_beside(image: PathBuf) -> PyResult<Option<[f64; 6]>> {
    Ok(WorldFile::beside(image).map_err(exporting)?.map(WorldFile::lines))
}

#[pyfunction]
pub fn is_preview(path: PathBuf) -> bool {
    inkcurve::export::is_preview(&path)
}

#[pyfunction]
pub fn has_image_extension(name: PathBuf) -> bool {
    inkcurve::raster::has_image_extension(name)
}
