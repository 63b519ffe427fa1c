//! What a trace reports about itself.

use std::time::Duration;

/// The work that a trace did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Edge samples: one for each pixel side between ink and paper.
    pub samples: usize,
    /// Smooth runs fitted by each method. A run that is one straight line counts as Bézier.
    pub runs: Vec<(crate::Method, usize)>,
    /// Each stage's name and time, in order. A stage that runs on several threads gives their sum.
    pub stages: Vec<(&'static str, Duration)>,
}

/// Something about a page that its owner may want to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// No ink was found.
    Blank,
    /// Most of the page, and of its border, is ink.
    LightOnDark,
}

impl std::fmt::Display for Warning {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Blank => "the page is blank: no ink was found",
            Self::LightOnDark => "the page looks light on dark; --invert may be wanted",
        })
    }
}
