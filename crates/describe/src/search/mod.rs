//! Finds the shapes of a gallery that are most like a query.

mod diffusion;
mod elastic;
mod neighbours;
mod partial;
mod settings;
mod shape;

use std::borrow::Cow;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Descriptor, Error, Invariance};
use diffusion::Graph;
use neighbours::Neighbours;
use partial::Outline;
pub use settings::{Match, MatchedParts, Query, Search};
use shape::{SHORTLIST, Shape};

/// The shapes nearest as wholes, which a partial search aligns whatever their arcs say.
const ALIKE: usize = 8;
/// What remains of a distance between shapes whose walks end alike, so that they keep their order among themselves.
const LEAST_DISTANCE_SHARE: f32 = 0.05;

/// Shapes to search, in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub struct Gallery {
    invariance: Option<Invariance>,
    shapes: Vec<Shape>,
    outlines: Vec<Outline>,
    neighbours: OnceLock<Neighbours>,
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
        self.outlines.par_extend(descriptors.par_iter().map(Outline::new));
        self.neighbours.take();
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
    /// A search that re-ranks finds the neighbours of the shapes around its query, and keeps them for later searches.
    pub fn search<'a>(&self, query: impl Into<Query<'a>>, search: &Search) -> Result<Vec<Match>, Error> {
        let query = query.into();
        let shape = self.resolve(query, &self.shapes, Shape::new)?;
        let shortlist = Shape::shortlists(&[&shape], &self.shapes, SHORTLIST.max(search.top)).remove(0);
        let wanted = match search {
            Search { partial: true, .. } => ALIKE,
            Search { rerank: true, .. } => shortlist.len(),
            Search { top, .. } => *top,
        };
        let mut matches = shape.rank(&self.shapes, &shortlist, wanted);
        if search.partial {
            let alike: Vec<_> = matches.iter().map(|found| found.index).collect();
            matches = self.resolve(query, &self.outlines, Outline::new)?.search(&self.outlines, &alike, search.top);
        }
        if search.rerank && !matches.is_empty() {
            self.rerank((!search.partial).then_some(&shape), &mut matches);
        }
        if let Query::Member(index) = query {
            matches.retain(|found| found.index != index);
            let pose = search.partial.then_some([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
            matches.insert(0, Match { index, distance: 0.0, pose });
        }
        Ok(matches[..search.top.min(matches.len())].to_vec())
    }

    /// Searches for several queries in parallel. Each gets the matches that it would get alone.
    pub fn search_all(&self, queries: &[Query<'_>], search: &Search) -> Result<Vec<Vec<Match>>, Error> {
        let results: Vec<_> = queries.par_iter().map(|&query| self.search(query, search)).collect();
        results.into_iter().collect()
    }

    /// Which parts of a query and of a shape that a partial search found for it agree.
    /// None for a match of another search, and for a shape that could not be aligned with the query.
    pub fn matched_parts<'a>(&self, query: impl Into<Query<'a>>, found: &Match) -> Result<Option<MatchedParts>, Error> {
        let [query, shape] =
            [query.into(), Query::Member(found.index)].map(|one| self.resolve(one, &self.outlines, Outline::new));
        let (query, shape) = (query?, shape?);
        Ok(found.pose().and_then(|pose| query.matched_parts(&shape, pose)))
    }

    /// A query in the form in which the gallery keeps its shapes.
    fn resolve<'a, T: Clone>(
        &self,
        query: Query<'_>,
        kept: &'a [T],
        make: fn(&Descriptor) -> T,
    ) -> Result<Cow<'a, T>, Error> {
        match query {
            Query::Shape(descriptor) => {
                self.invariance.map_or(Ok(()), |own| descriptor.invariance.require(own))?;
                Ok(Cow::Owned(make(descriptor)))
            }
            Query::Member(index) => kept.get(index).map(Cow::Borrowed).ok_or(Error::Index { index, count: self.len() }),
        }
    }

    /// `whole` is the query, unless a part of it may be hidden.
    fn rerank(&self, whole: Option<&Shape>, matches: &mut Vec<Match>) {
        let neighbours = self.neighbours.get_or_init(|| Neighbours::new(self.len()));
        let pool = neighbours.around(matches, &self.shapes);
        let (graph, nearest) = (Graph::new(&pool), &matches[..neighbours.count().min(matches.len())]);
        let likeness = if whole.is_some() { graph.likeness(nearest) } else { graph.likeness_of_part(nearest) };
        let mut likeness: FxHashMap<usize, f32> = pool.iter().map(|&(index, _)| index).zip(likeness).collect();
        match whole {
            // Walks also lead to relatives whose vectors are too far for the shortlist.
            Some(query) => {
                let listed: FxHashSet<usize> = matches.iter().map(|found| found.index).collect();
                let is_relative = |index: &usize| likeness[index] > LEAST_DISTANCE_SHARE && !listed.contains(index);
                let relatives: Vec<_> = pool.iter().map(|&(index, _)| index).filter(is_relative).collect();
                matches.extend(query.rank(&self.shapes, &relatives, relatives.len()));
            }
            // Whole shapes cannot tell better than the alignment which is the best.
            None => _ = likeness.insert(matches[0].index, 1.0),
        }
        for found in matches.iter_mut() {
            let alike = likeness.get(&found.index).map_or(0.0, |alike| alike.min(1.0));
            found.distance *= 1.0 - (1.0 - LEAST_DISTANCE_SHARE) * alike.sqrt();
        }
        matches.sort_by(Match::order);
    }
}

/// The indices of the `count` least keys, in no order. Of equal keys the earlier ones are taken.
fn least(keys: impl IndexedParallelIterator<Item = u32>, count: usize) -> Vec<usize> {
    let mut all: Vec<_> = keys.enumerate().map(|(index, key)| (key, index)).collect();
    if count < all.len() {
        all.select_nth_unstable(count);
    }
    all.iter().take(count).map(|&(_, index)| index).collect()
}
