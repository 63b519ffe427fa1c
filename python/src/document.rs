//! An image file or an array, with the settings by which its pages are traced.

use std::path::{Path, PathBuf};

use inkcurve::raster::{self, Array, Limits, Page, Resolution};
use inkcurve::{Error, Options, Threshold, export};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::drawing::Drawing;
use crate::errors::{invalid, system, tracing};
use crate::keywords::Keywords;
use crate::threads::run;

#[derive(FromPyObject)]
enum Source {
    Content(PyBackedBytes),
    /// The fields of an [`Array`].
    Array([usize; 3], char, usize, PyBackedBytes, Option<PyBackedBytes>),
    File(PathBuf),
}

#[derive(FromPyObject)]
enum Dpi {
    AcrossAndDown([f64; 2]),
    Both(f64),
}

#[pyclass(frozen, module = "inkcurve._native")]
pub struct Document {
    pages: raster::Document,
    path: Option<PathBuf>,
    resolution: Option<Resolution>,
    pub options: Options,
}

#[pymethods]
impl Document {
    #[new]
    fn new(py: Python<'_>, source: Source, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (limits, resolution, options) =
            Keywords::read(keywords, |given| Ok((limits(given)?, resolution(given)?, options(given)?)))?;
        let path = if let Source::File(path) = &source { Some(path.clone()) } else { None };
        let opened = run(py, || match &source {
            Source::Content(bytes) => raster::Document::from_bytes(bytes.to_vec(), &limits),
            Source::File(path) => raster::Document::open(path, &limits),
            &Source::Array(shape, kind, bits, ref samples, ref mask) => {
                let (samples, mask) = (samples.to_vec(), mask.as_deref().map(<[u8]>::to_vec));
                Ok(raster::Document::from_array(Array { shape, kind, bits, samples, mask }, &limits))
            }
        })?;
        let document = opened.map_err(|error| tracing(path.as_deref(), error))?;
        Ok(Self { pages: if options.regions { document.labels() } else { document }, path, resolution, options })
    }

    #[getter]
    fn page_count(&self) -> usize {
        self.pages.page_count()
    }

    fn trace(&self, py: Python<'_>, index: usize) -> PyResult<Drawing> {
        run(py, || self.traced(index))?
    }

    fn preview(&self, py: Python<'_>, index: usize, crop: bool) -> PyResult<Vec<u8>> {
        run(py, || {
            let (page, mut png) = (self.page(index)?, Vec::new());
            let drawing = inkcurve::trace(&page, &self.options).map_err(|error| tracing(self.path(), error))?;
            let written = export::write_preview(&page, &drawing, &export::Options::default().crop(crop), &mut png);
            written.map(|()| png).map_err(|cause| system(None, cause))
        })?
    }
}

impl Document {
    fn page(&self, index: usize) -> PyResult<Page> {
        let page = self.pages.page(index).map_err(|error| tracing(self.path(), error))?;
        Ok(match self.resolution {
            Some(resolution) => page.with_resolution(resolution),
            None => page,
        })
    }

    pub fn traced(&self, index: usize) -> PyResult<Drawing> {
        inkcurve::trace_owned(self.page(index)?, &self.options)
            .map(Drawing)
            .map_err(|error| tracing(self.path(), error))
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }
}

/// Dots per inch across and down, as the command reads them from Exif data.
#[pyfunction]
pub fn exif_dpi(exif: &[u8]) -> Option<(f64, f64)> {
    raster::exif_resolution(exif).map(|dpi| (dpi.x(), dpi.y()))
}

fn limits(given: &Keywords<'_>) -> PyResult<Limits> {
    let mut limits = Limits::default();
    given.set("max_pixels", &mut limits.max_pixels)?;
    given.set("max_pages", &mut limits.max_pages)?;
    Ok(limits)
}

fn resolution(given: &Keywords<'_>) -> PyResult<Option<Resolution>> {
    let [x, y] = match given.get("dpi")? {
        Some(Dpi::AcrossAndDown(pair)) => pair,
        Some(Dpi::Both(dpi)) => [dpi; 2],
        None => return Ok(None),
    };
    Resolution::new(x, y)
        .map(Some)
        .ok_or_else(|| invalid(format!("dpi must be from 0.01 to 10000000, not {x:?} by {y:?}")))
}

fn options(given: &Keywords<'_>) -> PyResult<Options> {
    let mut options = Options::default();
    // Through the setters, since the default of `despeckle` depends on the tolerance.
    if let Some(tolerance) = given.get("tolerance")? {
        options = options.tolerance(tolerance);
    }
    if let Some(area) = given.get("despeckle")? {
        options = options.despeckle(area);
    }
    given.set("invert", &mut options.invert)?;
    given.set("alpha", &mut options.alpha)?;
    given.set("share", &mut options.share)?;
    given.set("max_contours", &mut options.max_contours)?;
    options.threshold = given.parse("threshold")?.unwrap_or_default();
    options.method = given.parse("fit")?.unwrap_or_default();
    given.set("keep_pictures", &mut options.keep_pictures)?;
    given.set("deskew", &mut options.deskew)?;
    given.set("regions", &mut options.regions)?;
    options.centreline = match (given.get("centreline")?, given.get("centerline")?) {
        (Some(one), Some(other)) if one != other => return Err(invalid("centreline and centerline disagree")),
        (one, other) => one.or(other).unwrap_or_default(),
    };
    let for_ink =
        [("threshold", options.threshold != Threshold::Auto), ("invert", options.invert), ("alpha", options.alpha)];
    if let Some((name, _)) = for_ink.into_iter().find(|&(_, is_set)| is_set && options.regions) {
        return Err(invalid(Error::Conflict("regions", name)));
    }
    options.validate().map_err(invalid)?;
    Ok(options)
}
