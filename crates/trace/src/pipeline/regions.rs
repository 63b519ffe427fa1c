//! The stages of a trace of regions, in order.

use std::borrow::Cow;

use inkcurve_core::drawing::{DrawingParts, ObjectParts};
use inkcurve_core::parts::Parts;
use inkcurve_core::raster::Raster;
use inkcurve_core::{Error, Method, Object, Options, Warning};

use super::pixel_sides;
use crate::edges::sampling::{EdgeModel, Frame, Sampler};
use crate::fitting::cost::Weights;
use crate::regions::{Graph, LARGEST_TINY_PIECE, Loose};
use crate::stats::Record;

/// Gives the drawing an object for each piece of each value but 0.
pub(super) fn trace(page: Cow<Raster>, options: &Options, mut drawing: DrawingParts) -> Result<DrawingParts, Error> {
    let (frame, stats) = (Frame::whole([page.width(), page.height()]), &mut drawing.stats);
    let (graph, loose) = stats.time("contour", || Graph::of(page.labels()?.ok_or(Error::NoValues)?, options))?;
    drop(page);
    let model = stats.time("estimate", || EdgeModel::of(&graph.borders, None));
    let sampler = Sampler::new(model, None, frame, options.tolerance).keeping_tiny(LARGEST_TINY_PIECE);
    let paths = super::paths(&graph, &sampler, options, &Weights::FITTED, None, stats);
    let method = pixel_sides::of_lines(options.method);
    drawing.objects = stats.time("assemble", || with_loose(graph.objects(&paths), &loose, method));
    stats.samples += loose.contours.sample_count();
    let sides = loose.contours.iter().map(|contour| drawing.objects[contour.object].outer().segments().len());
    if let Some((_, runs)) = stats.runs.iter_mut().find(|(own, _)| *own == method) {
        *runs += sides.sum::<usize>();
    }
    drawing.warnings.extend(drawing.objects.is_empty().then_some(Warning::Blank));
    Ok(drawing)
}

/// The graph's objects, with those of the loose pieces in their places.
fn with_loose(objects: Vec<Object>, loose: &Loose, method: Method) -> Vec<Object> {
    let (mut all, mut others) = (Vec::with_capacity(objects.len() + loose.values.len()), objects.into_iter());
    for (contour, &value) in loose.contours.iter().zip(&loose.values) {
        all.extend(others.by_ref().take(contour.object - all.len()));
        let paths = vec![pixel_sides::path(contour, false, method)];
        all.push(Object::from_parts(ObjectParts::new(paths, Some(value))));
    }
    all.extend(others);
    all
}
