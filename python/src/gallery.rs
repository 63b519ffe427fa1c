//! Shapes to search.

use inkcurve::describe::{self, Query, Search};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::describe::Descriptor;
use crate::errors::invalid;
use crate::keywords::Keywords;
use crate::threads::run;

/// Descriptors that are copied at once on their way into a gallery.
const BATCH: usize = 1024;

#[pyclass(frozen, module = "inkcurve._native")]
pub struct Gallery(describe::Gallery);

#[pymethods]
impl Gallery {
    #[new]
    fn new(py: Python<'_>, descriptors: Vec<Py<Descriptor>>) -> PyResult<Self> {
        let mut gallery = describe::Gallery::default();
        for batch in descriptors.chunks(BATCH) {
            let batch: Vec<_> = batch.iter().map(|descriptor| descriptor.get().0.clone()).collect();
            run(py, || gallery.extend(&batch))?.map_err(invalid)?;
        }
        Ok(Self(gallery))
    }

    /// The index and distance of each query's matches. A query comes with the index of the member of its name.
    fn search(
        &self,
        queries: Vec<(Py<Descriptor>, Option<usize>)>,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Vec<Vec<(usize, f32)>>> {
        let search = Keywords::read(keywords, |given| {
            let mut search = Search::default();
            search.top = given.get("top")?.map_or(search.top, std::num::NonZeroUsize::get);
            given.set("rerank", &mut search.rerank)?;
            given.set("partial", &mut search.partial)?;
            Ok(search)
        })?;
        let found = run(keywords.py(), || {
            let queries = queries.iter().map(|(shape, namesake)| {
                let member = namesake.filter(|&index| self.0.holds_at(index, &shape.get().0));
                member.map_or(Query::Shape(&shape.get().0), Query::Member)
            });
            self.0.search_all(&queries.collect::<Vec<_>>(), &search)
        })?;
        let pairs = |matches: Vec<describe::Match>| matches.iter().map(|found| (found.index, found.distance)).collect();
        Ok(found.map_err(invalid)?.into_iter().map(pairs).collect())
    }
}
