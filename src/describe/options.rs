//! The settings of a descriptor.

use super::Error;

/// Which changes to a shape leave its descriptor as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Invariance {
    /// Shift, rotation, mirroring, scale, stretch and shear: every ellipse is a circle.
    #[default]
    Affine,
    /// Shift, rotation, mirroring and even scale. Proportions count.
    Similarity,
}

/// The settings of a descriptor. Only descriptors with equal settings can be compared.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which changes to a shape leave its descriptor as it is.
    pub invariance: Invariance,
}

impl Options {
    /// Sets [`invariance`](Self#structfield.invariance).
    #[must_use]
    pub fn invariance(mut self, invariance: Invariance) -> Self {
        self.invariance = invariance;
        self
    }
}

impl Invariance {
    /// The name used on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Affine => "affine",
            Self::Similarity => "similarity",
        }
    }

    pub(super) fn require(self, other: Self) -> Result<(), Error> {
        if self == other { Ok(()) } else { Err(Error::Mismatch(self, other)) }
    }
}

impl std::fmt::Display for Invariance {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}

impl std::str::FromStr for Invariance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = [Self::Affine, Self::Similarity].into_iter().find(|invariance| invariance.name() == text);
        found.ok_or_else(|| Error::Invariance(text.to_owned()))
    }
}
