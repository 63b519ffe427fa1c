//! What a trace reports about itself.

use std::time::Duration;

use crate::options::Method;

/// The work that a trace did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Edge samples: one for each pixel side between ink and paper.
    pub samples: usize,
    /// Smooth runs fitted by each method. Straight lines count with the Béziers, or with a method that was forced.
    pub runs: Vec<(Method, usize)>,
    /// Each stage's name and time, in order. The times are zero in a browser.
    pub stages: Vec<(&'static str, Duration)>,
}
