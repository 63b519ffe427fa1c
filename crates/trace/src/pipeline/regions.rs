//! The stages of a trace of regions, in order.

use std::borrow::Cow;

use inkcurve_core::drawing::DrawingParts;
use inkcurve_core::raster::Raster;
use inkcurve_core::{Error, Options, Warning};

use crate::edges::sampling::{EdgeModel, Frame, Sampler};
use crate::fitting::cost::Weights;
use crate::regions::{Graph, LARGEST_TINY_PIECE};
use crate::stats::Record;

/// Gives the drawing an object for each piece of each value but 0.
pub(super) fn trace(page: Cow<Raster>, options: &Options, mut drawing: DrawingParts) -> Result<DrawingParts, Error> {
    let (frame, stats) = (Frame::whole([page.width(), page.height()]), &mut drawing.stats);
    let graph = stats.time("contour", || Graph::of(page.labels()?.ok_or(Error::NoValues)?, options))?;
    drop(page);
    let model = stats.time("estimate", || EdgeModel::of(&graph.borders, None));
    let sampler = Sampler::new(model, None, frame, options.tolerance).keeping_tiny(LARGEST_TINY_PIECE);
    let paths = super::paths(&graph, &sampler, options, &Weights::FITTED, stats);
    drawing.objects = stats.time("assemble", || graph.objects(&paths));
    drawing.warnings.extend(drawing.objects.is_empty().then_some(Warning::Blank));
    Ok(drawing)
}
