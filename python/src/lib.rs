//! `inkcurve._native`: the library's calls, for the Python package around it.

mod describe;
mod document;
mod doubles;
mod drawing;
mod errors;
mod files;
mod fit;
mod gallery;
mod keywords;
mod threads;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::describe::{Descriptor, describe_pages, load_descriptors, save_descriptors, vector_length};
    #[pymodule_export]
    use crate::document::{Document, exif_dpi};
    #[pymodule_export]
    use crate::drawing::{Drawing, save_pdf};
    #[pymodule_export]
    use crate::files::{has_image_extension, is_own_output, write_file};
    #[pymodule_export]
    use crate::fit::Fit;
    #[pymodule_export]
    use crate::gallery::Gallery;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
