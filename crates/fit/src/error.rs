//! Why points cannot be fitted.

/// Why points cannot be fitted. An `index` counts points from 0; messages count them from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant and fields")]
pub enum Error {
    /// A field of [`Options`](super::Options) is out of range, or does not suit the method.
    #[error("{name} {problem}")]
    Option { name: &'static str, problem: String },
    #[error("the {kind} must be one of {known}, not {found:?}")]
    Name { kind: &'static str, known: String, found: String },
    #[error("too few points: this fit needs at least {needed}, and there are {found}")]
    TooFewPoints { found: usize, needed: usize },
    #[error("too few distinct points: this fit needs at least {needed}, and there are {found}")]
    TooFewDistinct { found: usize, needed: usize },
    #[error("this method needs points of {needed} coordinates, not {found}")]
    Dimension { found: usize, needed: &'static str },
    #[error("point {} has {found} coordinates, but the first has {expected}", index + 1)]
    Ragged { index: usize, found: usize, expected: usize },
    #[error("point {} has a coordinate that is NaN, infinite or beyond ±1e150", index + 1)]
    NotFinite { index: usize },
    #[error("all the points are the same point")]
    Coincident,
    #[error("there are {found} points, but {expected} {what}")]
    Count { found: usize, expected: usize, what: &'static str },
    #[error("the parameters must all rise or all fall, and that of point {} does not", index + 1)]
    ParameterOrder { index: usize },
    #[error("the tangent of point {} is zero or not finite", index + 1)]
    Tangent { index: usize },
    #[error("x and y lie on one line, so the points are no heights over a plane; give the grid of a surface in space")]
    Collinear,
    #[error("point {} has the x and y of point {} and another z; give the grid of a surface in space", index + 1, other + 1)]
    TwoHeights { index: usize, other: usize },
    #[error("the tolerance of {tolerance:?} is out of this method's reach: its least error is {reached:.3e}")]
    Unreachable { tolerance: f64, reached: f64 },
    #[error("a curve of degree {0} through these points is lost to rounding; choose a lower degree")]
    Unstable(usize),
}

impl Error {
    /// The index of the point at fault, if one is.
    pub fn point(&self) -> Option<usize> {
        match *self {
            Self::Ragged { index, .. }
            | Self::NotFinite { index }
            | Self::ParameterOrder { index }
            | Self::Tangent { index }
            | Self::TwoHeights { index, .. } => Some(index),
            _ => None,
        }
    }
}
