//! The steps that concern the sheet as a whole: its pictures before the trace, and its skew after.

use std::borrow::Cow;

use inkcurve_core::drawing::DrawingParts;
use inkcurve_core::raster::Raster;
use inkcurve_core::warning::Doubt;
use inkcurve_core::{Options, Warning};
use inkcurve_ink::pictures;

use crate::deskew;
use crate::stats::Record;

/// Moves the pictures from the page to the drawing, or warns that they will be traced.
pub(super) fn set_pictures_aside(page: &mut Cow<Raster>, options: &Options, drawing: &mut DrawingParts) {
    if options.keep_pictures {
        drawing.pictures = drawing.stats.time("pictures", || pictures::take(page, options));
    } else {
        let found = drawing.stats.time("pictures", || pictures::find(page, options));
        drawing.warnings.extend(found.first().map(|_| Warning::Picture));
        drawing.doubts.extend(found.into_iter().map(|bounds| Doubt { warning: Warning::Picture, bounds, level: 0 }));
    }
}

pub(super) fn finished(mut drawing: DrawingParts, options: &Options) -> DrawingParts {
    if !drawing.pictures.is_empty() {
        drawing.warnings.retain(|&warning| warning != Warning::Blank);
    }
    if options.deskew {
        let mut stats = std::mem::take(&mut drawing.stats);
        stats.time("deskew", || deskew::level(&mut drawing));
        drawing.stats = stats;
    }
    drawing
}
