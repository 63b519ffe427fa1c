//! Tracing with other weights, for the tuner in `benches/quality`. This is not part of the stable API.

use inkcurve_core::drawing::DrawingParts;
use inkcurve_core::parts::Parts;
use inkcurve_core::{Drawing, Error, Options, Page, Threshold};
use inkcurve_ink::binarise;

use crate::fitting::cost::Weights;
use crate::pipeline::{self, Contoured};

/// The name and the present value of each weight.
pub fn weights() -> Vec<(&'static str, f64)> {
    let mut weights = Weights::FITTED;
    weights.named().into_iter().map(|(name, value)| (name, *value)).collect()
}

/// A page that has been through the stages that no weight changes.
pub struct Prepared<'page> {
    contoured: Contoured<'page>,
    blank: DrawingParts,
}

impl<'page> Prepared<'page> {
    /// Prepares for the default options.
    pub fn new(page: &'page Page) -> Result<Self, Error> {
        let mut blank = DrawingParts::new(page.width(), page.height(), page.resolution(), Vec::new());
        Ok(Self { contoured: pipeline::contours(page.parts(), &Options::default(), &mut blank)?, blank })
    }

    /// Like [`trace`](crate::trace), with these values in the order of [`weights`].
    pub fn trace(&self, values: &[f64]) -> Drawing {
        let (mut weights, mut drawing) = (Weights::FITTED, self.blank.clone());
        weights.named().into_iter().zip(values).for_each(|((_, weight), value)| *weight = *value);
        drawing.objects = pipeline::outlines(&self.contoured, &Options::default(), &weights, None, &mut drawing.stats);
        Drawing::from_parts(drawing)
    }
}

/// The name and the present value of each weight that tells ink from paper.
pub fn ink_weights() -> Vec<(&'static str, f64)> {
    let mut weights = binarise::Weights::FITTED;
    weights.named().into_iter().map(|(name, value)| (name, f64::from(*value))).collect()
}

/// A page's pixels of ink, with these values in the order of [`ink_weights`].
pub fn ink(page: &Page, values: &[f64]) -> Vec<[i32; 2]> {
    let mut weights = binarise::Weights::FITTED;
    weights.named().into_iter().zip(values).for_each(|((_, weight), value)| *weight = *value as f32);
    binarise::binarise_with(page.parts(), Threshold::Auto, false, &weights).bitmap.pixels().collect()
}
