//! A curve or surface, with the points that it was fitted to.

use std::num::NonZeroUsize;

use inkcurve::fit::{self, Curve, Options, Surface};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::doubles;
use crate::errors::invalid;
use crate::keywords::Keywords;
use crate::threads::run;

enum Model {
    Curve(Curve),
    Surface(Surface),
}

#[pyclass(frozen, module = "inkcurve._native")]
pub struct Fit {
    model: Model,
    coordinates: Vec<f64>,
    dimension: usize,
}

#[pymethods]
impl Fit {
    #[new]
    fn new(points: &[u8], dimension: NonZeroUsize, method: &str, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (options, dimension) = (Keywords::read(keywords, options)?, dimension.get());
        let coordinates = doubles::from_bytes(points);
        let model = run(keywords.py(), || {
            let points: Vec<_> = coordinates.chunks_exact(dimension).collect();
            match method {
                "surface" => fit::surface(&points, &options).map(Model::Surface),
                _ => fit::curve(&points, method.parse()?, &options).map(Model::Curve),
            }
        })?;
        Ok(Self { model: model.map_err(invalid)?, coordinates, dimension })
    }

    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let points = || self.coordinates.chunks_exact(self.dimension).collect::<Vec<_>>();
        run(py, || match (format, &self.model) {
            ("json", Model::Curve(curve)) => Ok(curve.to_json()),
            ("json", Model::Surface(surface)) => Ok(surface.to_json()),
            ("svg", Model::Curve(curve)) => Ok(curve.to_svg(&points())),
            ("svg", Model::Surface(surface)) => Ok(surface.to_svg(&points())),
            ("obj", Model::Curve(curve)) => Ok(curve.to_obj()),
            ("obj", Model::Surface(surface)) => Ok(surface.to_obj()),
            _ => Err(invalid(format!("the format must be json, svg or obj, not {format:?}"))),
        })?
    }

    /// Takes one parameter for each point of a curve, and two for each point of a surface.
    fn evaluate(&self, py: Python<'_>, parameters: &[u8]) -> PyResult<Vec<u8>> {
        let parameters = doubles::from_bytes(parameters);
        run(py, || match &self.model {
            Model::Curve(curve) => doubles::to_bytes(parameters.iter().flat_map(|&t| curve.evaluate(t))),
            Model::Surface(surface) => {
                doubles::to_bytes(parameters.as_chunks().0.iter().flat_map(|&[u, v]| surface.evaluate(u, v)))
            }
        })
    }
}

fn options(given: &Keywords<'_>) -> PyResult<Options> {
    let mut options = Options::default();
    options.degree = given.get("degree")?;
    options.control_points = given.get("control_points")?;
    options.tolerance = given.get("tolerance")?;
    options.iterations = given.get("iterations")?;
    options.solver = given.parse("solver")?;
    options.parameters = given.get("parameters")?;
    options.tangents = given.get("tangents")?;
    options.grid = given.get("grid")?;
    given.set("closed", &mut options.closed)?;
    given.set("fixed_axes", &mut options.fixed_axes)?;
    given.set("seed", &mut options.seed)?;
    Ok(options)
}
