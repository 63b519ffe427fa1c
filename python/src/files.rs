//! Files and their names.

use std::io::Write;
use std::path::PathBuf;

use inkcurve::export::{self, AtomicFile};
use pyo3::prelude::*;

use crate::errors::system;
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
pub fn is_own_output(path: PathBuf) -> bool {
    export::is_own_output(&path)
}

#[pyfunction]
pub fn has_image_extension(name: PathBuf) -> bool {
    inkcurve::raster::has_image_extension(name)
}
