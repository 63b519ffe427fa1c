//! The stages from contours to strokes, and to the outlines of what is too thick for a stroke.

use inkcurve_core::drawing::DrawingParts;
use inkcurve_core::{Error, Options};

use super::{Contoured, outlines};
use crate::centre_lines::{skeleton, strokes};
use crate::edges::contour;
use crate::edges::sampling::Sampler;
use crate::fitting::cost::Weights;
use crate::stats::Record;

pub(super) fn trace(contoured: Contoured, options: &Options, drawing: &mut DrawingParts) -> Result<(), Error> {
    let (Contoured { contours, mut levels, frame, model }, stats) = (contoured, &mut drawing.stats);
    let (sampler, weights) = (Sampler::new(model, levels.as_ref(), frame, options.tolerance), &Weights::FITTED);
    let (lines, filled) = stats.time("skeleton", || skeleton::find(&contours, &sampler));
    let (strokes, runs) = stats.time("fit", || strokes::fit(&lines, &sampler, weights, options.method));
    drawing.strokes = strokes;

    if let Some(filled) = filled {
        // Where a stroke was cut off, the grey levels have to show an edge too.
        levels.iter_mut().for_each(|levels| levels.keep_only(&filled));
        let contours = stats.time("contour", || contour::find(&filled, 0, options.max_contours))?;
        drawing.objects = outlines(&Contoured { contours, levels, frame, model }, options, weights, None, stats);
    }
    stats.samples = contours.sample_count();
    stats.count_runs(options.method, runs);
    Ok(())
}
