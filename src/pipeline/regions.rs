//! The stages of a trace of regions, in order.

use std::borrow::Cow;

use crate::cost::Weights;
use crate::edge::{EdgeModel, Frame, Sampler};
use crate::raster::Page;
use crate::regions::{Graph, LARGEST_TINY_PIECE};
use crate::{Drawing, Error, Options, Warning};

/// Gives the drawing an object for each piece of each value but 0.
pub(super) fn trace(page: Cow<Page>, options: &Options, mut drawing: Drawing) -> Result<Drawing, Error> {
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
