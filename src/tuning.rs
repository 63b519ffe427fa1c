//! Tracing with other weights, for the tuner in `benches/quality`. This is not part of the stable API.

use std::borrow::Cow;

use crate::cost::Weights;
use crate::raster::Page;
use crate::{Drawing, Error, Options};

/// The name and the present value of each weight.
pub fn weights() -> Vec<(&'static str, f64)> {
    let mut weights = Weights::FITTED;
    weights.named().into_iter().map(|(name, value)| (name, *value)).collect()
}

/// Like [`trace`](crate::trace), with these values in the order of [`weights`].
pub fn trace(page: &Page, options: &Options, values: &[f64]) -> Result<Drawing, Error> {
    let mut weights = Weights::FITTED;
    weights.named().into_iter().zip(values).for_each(|((_, weight), value)| *weight = *value);
    crate::pipeline::trace(Cow::Borrowed(page), options, &weights)
}
