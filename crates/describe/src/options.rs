//! The settings of a descriptor.

use crate::Error;

/// Which changes to a shape leave its descriptor as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Invariance {
    /// Shift, rotation, mirroring, scale, stretch and shear: every ellipse is a circle.
    #[default]
    Affine,
    /// Shift, rotation, mirroring and even scale. Proportions count.
    Similarity,
    /// Shift and scale alone, for characters: b, d, p and q differ. The vector has other entries, and fewer.
    Upright,
}

/// The settings of a descriptor. Only descriptors with the same invariance can be compared.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which changes to a shape leave its descriptor as it is.
    pub invariance: Invariance,
    /// Whether [`Record::of_objects`](super::Record::of_objects) keeps dots and accents with their letters.
    pub join_marks: bool,
}

impl Options {
    /// Sets [`invariance`](Self#structfield.invariance).
    #[must_use]
    pub fn invariance(mut self, invariance: Invariance) -> Self {
        self.invariance = invariance;
        self
    }

    /// Sets [`join_marks`](Self#structfield.join_marks).
    #[must_use]
    pub fn join_marks(self, join_marks: bool) -> Self {
        Self { join_marks, ..self }
    }
}

impl Invariance {
    /// The name used on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Affine => "affine",
            Self::Similarity => "similarity",
            Self::Upright => "upright",
        }
    }

    /// The length of the vectors.
    pub const fn vector_length(self) -> usize {
        match self {
            Self::Affine | Self::Similarity => super::vector::LENGTH,
            Self::Upright => super::upright::LENGTH,
        }
    }

    /// And with it mirroring.
    pub(crate) fn ignores_rotation(self) -> bool {
        self != Self::Upright
    }

    pub(crate) fn require(self, other: Self) -> Result<(), Error> {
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
        let found =
            [Self::Affine, Self::Similarity, Self::Upright].into_iter().find(|invariance| invariance.name() == text);
        found.ok_or_else(|| Error::Invariance(text.to_owned()))
    }
}
