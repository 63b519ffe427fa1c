//! `inkcurve._native`: the library's calls, for the Python package around it.

mod document;
mod doubles;
mod drawing;
mod errors;
mod files;
mod fit;
mod keywords;
mod threads;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::document::Document;
    #[pymodule_export]
    use crate::drawing::{Drawing, save_pdf};
    #[pymodule_export]
    use crate::files::{world_beside, write_file};
    #[pymodule_export]
    use crate::fit::Fit;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
