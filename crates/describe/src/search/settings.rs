//! What a search is given, and what it gives.

use std::cmp::Ordering;

use kurbo::Affine;

use crate::Descriptor;

/// The settings of a search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// How many matches to give, if the gallery has as many.
    pub top: usize,
    /// Whether shapes move up that share neighbours with the query. It pays when a gallery has many of each kind.
    pub rerank: bool,
    /// Whether a part of the query may be hidden: cut off, or covered by something else. This takes longer.
    pub partial: bool,
}

impl Search {
    /// As many as can be taken in at a glance.
    pub const DEFAULT_TOP: usize = 10;

    /// Sets [`top`](Self#structfield.top).
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// Sets [`rerank`](Self#structfield.rerank).
    #[must_use]
    pub fn rerank(self, rerank: bool) -> Self {
        Self { rerank, ..self }
    }

    /// Sets [`partial`](Self#structfield.partial).
    #[must_use]
    pub fn partial(self, partial: bool) -> Self {
        Self { partial, ..self }
    }
}

impl Default for Search {
    fn default() -> Self {
        Self { top: Self::DEFAULT_TOP, rerank: false, partial: false }
    }
}

/// What to search for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Query<'a> {
    /// Any shape.
    Shape(&'a Descriptor),
    /// The gallery's shape with this index, which finds itself first even among copies.
    Member(usize),
}

impl<'a> From<&'a Descriptor> for Query<'a> {
    fn from(descriptor: &'a Descriptor) -> Self {
        Self::Shape(descriptor)
    }
}

/// A shape that was found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// Its position in the gallery, from 0.
    pub index: usize,
    /// Zero for the query's own shape. Re-ranked and partial distances are on scales of their own.
    pub distance: f32,
    /// After a partial search, the map from the shape's canonical pose to the query's.
    pub(super) pose: Option<[f32; 6]>,
}

impl Match {
    pub(super) fn pose(&self) -> Option<Affine> {
        self.pose.map(|entries| Affine::new(entries.map(f64::from)))
    }

    pub(super) fn order(&self, other: &Self) -> Ordering {
        self.distance.total_cmp(&other.distance).then(self.index.cmp(&other.index))
    }
}

/// Where a query and a shape agree, from [`Gallery::matched_parts`](super::Gallery::matched_parts).
///
/// Each has a flag for every point of [`Descriptor::control_points`], and then a list of flags for each of
/// [`Descriptor::other_control_points`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MatchedParts {
    /// Which of the query's control points lie on the shape's outlines.
    pub query: Vec<Vec<bool>>,
    /// Which of the shape's control points lie on the query's outlines.
    pub shape: Vec<Vec<bool>>,
}
