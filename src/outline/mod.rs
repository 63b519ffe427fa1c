//! Contours to checked paths.
//!
//! `fitter` leads each contour through the steps: whole `shapes`, a first split at corners, the solver, a `search`
//! among nearby structures, other `methods`, and `repair` to the `bound`. Then `parting` removes `contacts` between
//! paths. `model` and `taste` say what a good outline is.

mod area;
mod bound;
mod contacts;
mod edits;
mod fitted;
mod fitter;
mod methods;
mod model;
mod parting;
mod repair;
mod ring;
mod schedule;
mod search;
mod shapes;
mod straight;
mod taste;

use self::fitted::Fitted;
use self::fitter::Setting;
use crate::binarise::Shade;
use crate::contour::{Contours, Crossings, Quality};
use crate::{Method, Object, Options, Stats};

/// Fits every contour in parallel, parts the paths that touch, and gathers them into objects.
/// `shade` is none for a 1-bit page.
pub(crate) fn objects(
    contours: &Contours,
    size: [i32; 2],
    shade: Option<&Shade>,
    options: &Options,
    stats: &mut Stats,
) -> Vec<Object> {
    let quality = stats.time("estimate", || Quality::of(contours, shade));
    let crossings = shade.map(|shade| Crossings::new(shade, quality.is_crisp()));
    let setting = Setting { size, quality, crossings, options };
    let mut paths = stats.time("fit", || schedule::fit_all(contours, &setting));
    stats.time("check", || parting::part(&mut paths, contours, &setting));
    (stats.samples, stats.runs) = (contours.sample_count(), runs(&paths, options.method));

    let mut sizes = vec![0_u32; contours.object_count()];
    contours.iter().for_each(|contour| sizes[contour.object] += 1);
    let mut objects: Vec<Object> =
        sizes.into_iter().map(|size| Object { paths: Vec::with_capacity(size as usize) }).collect();
    paths
        .into_iter()
        .zip(contours.iter())
        .for_each(|(fitted, contour)| objects[contour.object].paths.push(fitted.path));
    objects
}

fn runs(paths: &[Fitted], method: Method) -> Vec<(Method, usize)> {
    let all: usize = paths.iter().map(|fitted| fitted.path.corners().count().max(1)).sum();
    let dense = paths.iter().map(|fitted| fitted.dense_runs as usize).sum();
    match method {
        Method::Auto => vec![(Method::Bezier, all.saturating_sub(dense)), (Method::BSpline, dense)],
        forced => vec![(forced, all)],
    }
}
