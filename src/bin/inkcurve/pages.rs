//! Visits every chosen page of every input, in parallel and in order.

use std::fmt::{self, Display};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use inkcurve::raster::{Document, ReadError};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::files::is_dash;
use crate::flags::ReadFlags;
use crate::inputs::{Decoded, Input};
use crate::memory::Need;
use crate::messages::Progress;
use crate::output::Outputs;
use crate::panics::guarded;
use crate::subprocess::{self, Request};
use crate::{memory, workers};

/// Pages that a thread may run ahead of a slow one, when their results are small.
pub const LONG_LEAD: usize = 64;
/// The same when each holds a PDF page, or a descriptor for every object, until its turn.
pub const SHORT_LEAD: usize = 2;

/// Which page of which input. It prints as `scan.png`, or as `book.tif, page 2` if the file has several.
#[derive(Clone)]
pub struct Place<'a> {
    pub input: &'a Input,
    /// Its position among all pages and failed files, from 0.
    pub index: usize,
    /// The input's position among the inputs.
    pub input_index: usize,
    /// The page's number, from 1. None if the file failed as a whole.
    pub number: Option<usize>,
    /// How many pages the file has.
    pub page_count: usize,
    /// The indices of the file's chosen pages.
    pub chosen: Range<usize>,
    /// Whether the file is a PDF of which more than its ink goes into the output.
    pub is_carried: bool,
}

impl Place<'_> {
    /// Whether no page of the same input follows.
    pub fn is_last(&self) -> bool {
        self.number.is_none_or(|number| number == self.chosen.end)
    }
}

impl Display for Place<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number {
            Some(number) if self.page_count > 1 => write!(formatter, "{}, page {number}", self.input),
            _ => self.input.fmt(formatter),
        }
    }
}

/// A page that is not decoded yet.
pub struct Undecoded<'a> {
    document: Arc<Document>,
    path: &'a Path,
    index: usize,
    flags: &'a ReadFlags,
    /// How long the file took to open, for its first chosen page. Zero for the others.
    opening: Duration,
    /// How many pages may be in memory at once, this one among them.
    at_once: usize,
}

impl Undecoded<'_> {
    pub fn document(&self) -> Arc<Document> {
        self.document.clone()
    }

    /// Decodes the page and calls `work`.
    ///
    /// If memory might run out, a child process does both. The command gives the same work to [`subprocess::serve`].
    pub fn process<Job: Serialize, Done: DeserializeOwned>(
        self,
        job: &Job,
        need: Need,
        outputs: &dyn Outputs,
        work: impl FnOnce(&Job, Decoded, &dyn Outputs) -> Result<Done>,
    ) -> Result<Done> {
        let Self { document, path, index, flags, opening, at_once } = self;
        let (start, limits) = (Instant::now(), flags.limits());
        let safe_pixels = memory::safe_pixels(at_once, need);
        // Every reader checks this limit before it takes memory for pixels.
        let page =
            match document.page_within(index, &flags.limits().with_max_pixels(safe_pixels.min(limits.max_pixels))) {
                Err(ReadError::TooManyPixels { .. }) if safe_pixels < limits.max_pixels => {
                    let content = document.content().filter(|_| is_dash(path) || !path.is_file());
                    let request =
                        Request { path: path.into(), is_piped: content.is_some(), index, opening, threads: 1, job };
                    match subprocess::run(request, content, outputs) {
                        Some(done) => return done,
                        None => document.page(index),
                    }
                }
                page => page,
            }?;
        // The last page to be decoded frees the file's content.
        drop(document);
        work(job, Decoded { page: flags.adjust(page), path, reading: opening + start.elapsed() }, outputs)
    }
}

/// Calls `work` on every page in parallel, and `consume` on its results in the order of inputs and pages. Both get the
/// failures of files too, unreported, and the rest go on. An error from `consume` ends the visit.
/// `admit` may refuse a whole file once its pages are counted. Each thread may run `lead` pages ahead of `consume`.
pub fn visit_undecoded<'a, Done: Send>(
    inputs: &'a [Input],
    flags: &'a ReadFlags,
    lead: usize,
    admit: impl Fn(&Place<'a>) -> Result<()> + Sync,
    work: impl Fn(&Place<'a>, Result<Undecoded<'a>>) -> Result<Done> + Sync,
    mut consume: impl FnMut(&Place<'a>, Result<Done>) -> Result<()> + Send,
) -> Result<()> {
    let work = |(index, (place, page)): (usize, Task<'a>)| {
        let place = Place { index, ..place };
        let result = guarded(|| work(&place, page));
        (place, result)
    };
    let progress = Progress::new();
    let mut pages_done = 0;
    let consume = |(place, result): (Place<'a>, _)| {
        pages_done += 1;
        // A file counts as one page until it is reached.
        let pages_left = place.chosen.end - place.number.unwrap_or(0) + inputs.len() - place.input_index - 1;
        progress.show(pages_done, pages_done + pages_left);
        consume(&place, result)
    };
    let tasks_of = |(input_index, input)| tasks(input_index, input, inputs.len() == 1, flags, &admit);
    match inputs {
        // Opened here, a file with one page is seen to be a lone task, which needs no queue.
        [input] => workers::in_order(tasks_of((0, input)).enumerate(), lead, work, consume),
        _ => workers::in_order(inputs.iter().enumerate().flat_map(tasks_of).enumerate(), lead, work, consume),
    }
}

type Task<'a> = (Place<'a>, Result<Undecoded<'a>>);

/// Opens an input, and gives a task for each chosen page, or one that holds the failure.
fn tasks<'a>(
    input_index: usize,
    input: &'a Input,
    is_only_input: bool,
    flags: &'a ReadFlags,
    admit: impl Fn(&Place<'a>) -> Result<()>,
) -> Box<dyn Iterator<Item = Task<'a>> + Send + 'a> {
    let start = Instant::now();
    let unopened = Place { input, index: 0, input_index, number: None, page_count: 0, chosen: 0..0, is_carried: false };
    let opened = open(input, flags).and_then(|(document, chosen)| {
        let file = Place { page_count: document.page_count(), chosen, is_carried: document.is_carried(), ..unopened };
        admit(&file)?;
        Ok((document, file))
    });
    let (document, file) = match opened {
        Ok(opened) => opened,
        Err(cause) => return Box::new(std::iter::once((unopened, Err(cause)))),
    };
    let mut opening = start.elapsed();
    let at_once = rayon::current_num_threads().min(if is_only_input { file.chosen.len() } else { usize::MAX });
    let handles = std::iter::repeat_n(Arc::new(document), file.chosen.len());
    Box::new(file.chosen.clone().zip(handles).map(move |(index, document)| {
        let page =
            Undecoded { document, path: &input.path, index, flags, opening: std::mem::take(&mut opening), at_once };
        (Place { number: Some(index + 1), ..file.clone() }, Ok(page))
    }))
}

/// An input's content, and the indices of its chosen pages.
pub fn open(input: &Input, flags: &ReadFlags) -> Result<(Document, Range<usize>)> {
    let document = guarded(|| flags.open(input))?;
    let chosen = flags.select(document.page_count())?;
    Ok((document, chosen))
}
