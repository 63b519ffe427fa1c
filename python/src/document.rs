//! An image file or an array of labels, with the settings by which its pages are traced.

use std::path::{Path, PathBuf};

use inkcurve::raster::{self, Limits, Page, Resolution};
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
    /// The width, the height, and the values as integers of 64 bits.
    Labels(u32, u32, PyBackedBytes),
    File(PathBuf),
}

enum Pages {
    Encoded(raster::Document),
    Labels(Box<Page>),
}

#[derive(FromPyObject)]
enum Dpi {
    AcrossAndDown([f64; 2]),
    Both(f64),
}

#[pyclass(frozen, module = "inkcurve._native")]
pub struct Document {
    pages: Pages,
    path: Option<PathBuf>,
    resolution: Option<Resolution>,
    options: Options,
}

#[pymethods]
impl Document {
    #[new]
    fn new(py: Python<'_>, source: Source, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (limits, resolution, options) =
            Keywords::read(keywords, |given| Ok((limits(given)?, resolution(given)?, options(given)?)))?;
        let path = if let Source::File(path) = &source { Some(path.clone()) } else { None };
        let encoded = |opened: Result<raster::Document, _>| {
            let document = opened.map_err(|error: raster::ReadError| tracing(path.as_deref(), error))?;
            Ok(Pages::Encoded(if options.regions { document.labels() } else { document }))
        };
        let pages = run(py, || match &source {
            Source::Content(bytes) => encoded(raster::Document::from_bytes(bytes.to_vec(), &limits)),
            Source::File(path) => encoded(raster::Document::open(path, &limits)),
            Source::Labels(width, height, values) => labels(*width, *height, values, &limits),
        })??;
        Ok(Self { pages, path, resolution, options })
    }

    #[getter]
    fn page_count(&self) -> usize {
        match &self.pages {
            Pages::Encoded(document) => document.page_count(),
            Pages::Labels(_) => 1,
        }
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
        let page = match &self.pages {
            Pages::Encoded(document) => document.page(index).map_err(|error| tracing(self.path(), error))?,
            Pages::Labels(page) => Page::clone(page),
        };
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

fn labels(width: u32, height: u32, values: &[u8], limits: &Limits) -> PyResult<Pages> {
    if u64::from(width) * u64::from(height) > limits.max_pixels {
        let limit = limits.max_pixels;
        return Err(invalid(format!(
            "{width} × {height} pixels are more than {limit}; raise the limit with max_pixels"
        )));
    }
    let page = Page::from_labels(width, height, values.as_chunks().0.iter().copied().map(i64::from_ne_bytes));
    page.map(|page| Pages::Labels(Box::new(page))).map_err(|error| tracing(None, error))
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
    given.set("max_contours", &mut options.max_contours)?;
    options.threshold = given.parse("threshold")?.unwrap_or_default();
    options.method = given.parse("fit")?.unwrap_or_default();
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
