//! Finds the shapes of a gallery that are most like a query.

mod diffusion;
mod elastic;
mod shape;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::{Descriptor, Error, Invariance};
use diffusion::Graph;
use shape::Shape;

/// The shapes with the nearest vectors, which alone are matched elastically.
const SHORTLIST: usize = 256;
/// Up to this size a gallery is re-ranked as a whole, which costs one search for each of its shapes, once.
/// In a larger one, each query is re-ranked among its own shortlist.
const WHOLE_GRAPH: usize = 10_000;
/// The shortlist of each shape within a query's shortlist.
const LOCAL_SHORTLIST: usize = 32;
/// What remains of a distance between shapes whose walks end alike, so that they keep their order among themselves.
const LEAST_DISTANCE_SHARE: f32 = 0.05;

/// The settings of a search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// How many matches to give, if the gallery has as many.
    pub top: usize,
    /// Whether shapes move up that share neighbours with the query. It pays when a gallery has many of each kind.
    pub rerank: bool,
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
}

impl Default for Search {
    fn default() -> Self {
        Self { top: Self::DEFAULT_TOP, rerank: false }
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
    /// Zero for the query's own shape. Re-ranked distances are on a scale of their own.
    pub distance: f32,
}

impl Match {
    fn order(&self, other: &Self) -> Ordering {
        self.distance.total_cmp(&other.distance).then(self.index.cmp(&other.index))
    }
}

/// Shapes to search, in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub struct Gallery {
    invariance: Option<Invariance>,
    shapes: Vec<Shape>,
    graph: OnceLock<Graph>,
}

impl Gallery {
    /// Makes a gallery of descriptors, which must have been made with the same options.
    pub fn new(descriptors: &[Descriptor]) -> Result<Self, Error> {
        let mut gallery = Self::default();
        gallery.extend(descriptors)?;
        Ok(gallery)
    }

    /// Adds all of the descriptors, or none if the options of one differ from the others'.
    pub fn extend(&mut self, descriptors: &[Descriptor]) -> Result<(), Error> {
        let Some(first) = descriptors.first() else { return Ok(()) };
        let invariance = self.invariance.unwrap_or(first.invariance);
        descriptors.iter().try_for_each(|descriptor| descriptor.invariance.require(invariance))?;
        self.invariance = Some(invariance);
        self.shapes.par_extend(descriptors.par_iter().map(Shape::new));
        self.graph.take();
        Ok(())
    }

    /// How many shapes there are.
    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    /// Whether there are no shapes.
    pub fn is_empty(&self) -> bool {
        self.shapes.is_empty()
    }

    /// The invariance of the shapes, which a query must share. None while the gallery is empty.
    pub fn invariance(&self) -> Option<Invariance> {
        self.invariance
    }

    /// Whether the shape with this index is the one described, so that it can be searched for as a [`Query::Member`].
    #[doc(hidden)]
    pub fn holds_at(&self, index: usize, descriptor: &Descriptor) -> bool {
        self.invariance == Some(descriptor.invariance) && self.shapes.get(index) == Some(&Shape::new(descriptor))
    }

    /// The best matches, nearest first.
    ///
    /// The first search that re-ranks finds every shape's neighbours, and keeps them. Searches that start before it
    /// ends repeat that work, so give many queries to [`search_all`](Self::search_all) and not to threads of your own.
    pub fn search<'a>(&self, query: impl Into<Query<'a>>, search: &Search) -> Result<Vec<Match>, Error> {
        let (shape, member) = self.resolve(query.into())?;
        let mut matches = shape.rank(&self.shapes, &shape.shortlist(&self.shapes, SHORTLIST.max(search.top)));
        if search.rerank {
            self.rerank(&shape, &mut matches);
        }
        if let Some(index) = member {
            matches.retain(|found| found.index != index);
            matches.insert(0, Match { index, distance: 0.0 });
        }
        Ok(matches[..search.top.min(matches.len())].to_vec())
    }

    /// Searches for several queries in parallel. Each gets the matches that it would get alone.
    pub fn search_all(&self, queries: &[Query<'_>], search: &Search) -> Result<Vec<Vec<Match>>, Error> {
        if search.rerank && !queries.is_empty() {
            self.whole_graph();
        }
        let results: Vec<_> = queries.par_iter().map(|&query| self.search(query, search)).collect();
        results.into_iter().collect()
    }

    fn resolve(&self, query: Query<'_>) -> Result<(Cow<'_, Shape>, Option<usize>), Error> {
        match query {
            Query::Shape(descriptor) => {
                self.invariance.map_or(Ok(()), |own| descriptor.invariance.require(own))?;
                Ok((Cow::Owned(Shape::new(descriptor)), None))
            }
            Query::Member(index) => {
                let shape = self.shapes.get(index).ok_or(Error::Index { index, count: self.len() })?;
                Ok((Cow::Borrowed(shape), Some(index)))
            }
        }
    }

    fn whole_graph(&self) -> Option<&Graph> {
        // Built outside the cell's lock: a thread of the pool that waited there could be waiting for itself.
        if self.len() <= WHOLE_GRAPH && self.graph.get().is_none() {
            _ = self.graph.set(Graph::new(&self.shapes, SHORTLIST));
        }
        self.graph.get()
    }

    fn rerank(&self, query: &Shape, matches: &mut Vec<Match>) {
        let likeness: Vec<f32> = if let Some(graph) = self.whole_graph() {
            let likeness = graph.likeness(matches);
            // Walks also lead to relatives whose vectors are too far for the shortlist.
            let mut missing: Vec<_> = likeness.iter().map(|&alike| alike > LEAST_DISTANCE_SHARE).collect();
            matches.iter().for_each(|found| missing[found.index] = false);
            let relatives: Vec<_> = (0..self.len()).filter(|&index| missing[index]).collect();
            matches.extend(query.rank(&self.shapes, &relatives));
            matches.iter().map(|found| likeness[found.index]).collect()
        } else {
            let pool: Vec<_> = matches[..SHORTLIST].iter().map(|found| &self.shapes[found.index]).collect();
            let ranked: Vec<_> = matches.iter().enumerate().map(|(index, &found)| Match { index, ..found }).collect();
            Graph::new(&pool, LOCAL_SHORTLIST).likeness(&ranked)
        };
        for (found, alike) in matches.iter_mut().zip(likeness) {
            found.distance *= 1.0 - (1.0 - LEAST_DISTANCE_SHARE) * alike.sqrt();
        }
        matches.sort_by(Match::order);
    }
}
