//! Fits curves and surfaces to points, by the methods of five papers: one module for each.
//!
//! What this reference shows is stable. The hidden modules serve inkcurve's other crates, and change with them.

mod area;
#[doc(hidden)]
pub mod banded;
#[doc(hidden)]
pub mod basis;
mod bezier;
#[doc(hidden)]
pub mod bspline;
mod curve;
mod damped;
mod differences;
mod error;
#[doc(hidden)]
pub mod foot;
#[doc(hidden)]
pub mod interpolate;
#[doc(hidden)]
pub mod nurbs;
mod options;
mod points;
mod surface;
mod write;

pub use curve::Curve;
pub use error::Error;
pub use options::{Method, Options, Solver};
use points::Points;
pub use surface::{Mesh, Surface};

/// Fits a curve to points that are in order along it. Each point has the same two or more coordinates.
pub fn curve(points: &[impl AsRef<[f64]>], method: Method, options: &Options) -> Result<Curve, Error> {
    options.validate(method)?;
    let points = Points::new(points, options.fewest_points(method))?;
    let fit = match method {
        Method::Bezier => bezier::fit,
        Method::BSpline => bspline::fit,
        Method::Area => area::fit,
        Method::Interpolate => interpolate::fit,
        Method::Nurbs => nurbs::fit,
    };
    match options.tolerance {
        Some(tolerance) if method.is_one_piece() => lowest_degree(&points, method, tolerance, options, fit),
        _ => fit(&points, options),
    }
}

/// Fits bicubic patches to points (x, y, z): a full grid over x and y, scattered heights, or the rows of
/// [`Options::grid`].
///
/// ```
/// # use inkcurve_fit as fit;
/// let saddle: Vec<_> = (0..25).map(|i| [f64::from(i % 5), f64::from(i / 5)]).map(|[x, y]| [x, y, x * y]).collect();
/// let surface = fit::surface(&saddle, &Default::default())?;
/// assert!(surface.max_error < 1e-12 && surface.net == [7, 7]);
/// # Ok::<(), fit::Error>(())
/// ```
pub fn surface(points: &[impl AsRef<[f64]>], options: &Options) -> Result<Surface, Error> {
    options.validate_for_surface()?;
    surface::fit(&Points::new(points, 3)?, options)
}

/// Beyond this degree one polynomial gains little that a spline would not gain better.
const HIGHEST_SEARCHED_DEGREE: usize = 16;

fn lowest_degree(
    points: &Points,
    method: Method,
    tolerance: f64,
    options: &Options,
    fit: fn(&Points, &Options) -> Result<Curve, Error>,
) -> Result<Curve, Error> {
    let mut reached = f64::INFINITY;
    for degree in *method.degrees().start()..=HIGHEST_SEARCHED_DEGREE.min(points.len() - 1) {
        match fit(points, &options.clone().degree(degree)) {
            Ok(curve) if curve.max_error <= tolerance => return Ok(curve),
            Ok(curve) => reached = reached.min(curve.max_error),
            Err(error) if reached.is_infinite() => return Err(error),
            Err(_) => break,
        }
    }
    Err(Error::Unreachable { tolerance, reached })
}
