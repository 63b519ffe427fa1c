//! A recurring shape, as it is lent to its copies.

use super::groups::Look;
use super::mean::Mean;
use crate::checking::verify::Loan;

/// A fitted mean.
pub(super) struct Letter {
    /// That of its group.
    pub look: Look,
    pub imaging: Imaging,
    pub mean: Mean,
    /// The number of independent copies in it.
    pub evidence: f32,
    /// Pixels. The median of their misfits, and the most that a copy's may be.
    pub usual_misfit: f32,
    pub most_misfit: f32,
    /// A path for each loop of the mean.
    pub outline: Vec<Loan>,
}

/// What two pages must have in common for their samples to be alike.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Imaging {
    /// The size of a traced pixel, in the page's.
    pub scale: [f64; 2],
    pub has_only_stairs: bool,
}
