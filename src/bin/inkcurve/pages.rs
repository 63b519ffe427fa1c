//! Visits every chosen page of every input, in parallel and in order.

use std::fmt::{self, Display};
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use inkcurve::raster::{Document, Page};

use crate::flags::ReadFlags;
use crate::inputs::Input;
use crate::messages::Progress;
use crate::panics::guarded;
use crate::workers;

/// Pages that a thread may run ahead of a slow one, when their results are small.
pub const LONG_LEAD: usize = 64;

/// Which page of which input. It prints as `scan.png`, or as `book.tif, page 2` if the file has several.
#[derive(Clone)]
pub struct Place<'a> {
    pub input: &'a Input,
    /// The input's position among the inputs.
    pub input_index: usize,
    /// The page's number, from 1. None if the file failed as a whole.
    pub number: Option<usize>,
    /// How many pages the file has.
    pub page_count: usize,
    /// The indices of the file's chosen pages.
    pub chosen: Range<usize>,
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
    index: usize,
    flags: &'a ReadFlags,
    /// How long the file took to open, for its first chosen page. Zero for the others.
    pub opening: Duration,
}

impl Undecoded<'_> {
    /// The last page to be decoded frees the file's content.
    pub fn decode(self) -> Result<Page> {
        let page = self.document.page(self.index)?;
        Ok(match self.flags.dpi {
            Some(resolution) => page.with_resolution(resolution),
            None => page,
        })
    }
}

/// Calls `work` on every page in parallel, and `consume` on its results in the order of inputs and pages. It gets the
/// failures of files and pages too, unreported, and the rest go on. An error from `consume` ends the visit.
/// `admit` may refuse a whole file once its pages are counted. Each thread may run `lead` pages ahead of `consume`.
pub fn visit_undecoded<'a, Done: Send>(
    inputs: &'a [Input],
    flags: &'a ReadFlags,
    lead: usize,
    admit: impl Fn(&Place<'a>) -> Result<()> + Sync,
    work: impl Fn(&Place<'a>, Undecoded<'a>) -> Result<Done> + Sync,
    mut consume: impl FnMut(&Place<'a>, Result<Done>) -> Result<()> + Send,
) -> Result<()> {
    let work = |(place, page): Task<'a>| {
        let result = page.and_then(|page| guarded(|| work(&place, page)));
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
    let tasks_of = |(input_index, input)| tasks(input_index, input, flags, &admit);
    match inputs {
        // Opened here, a file with one page is seen to be a lone task, which needs no queue.
        [input] => workers::in_order(tasks_of((0, input)), lead, work, consume),
        _ => workers::in_order(inputs.iter().enumerate().flat_map(tasks_of), lead, work, consume),
    }
}

type Task<'a> = (Place<'a>, Result<Undecoded<'a>>);

/// Opens an input, and gives a task for each chosen page, or one that holds the failure.
fn tasks<'a>(
    input_index: usize,
    input: &'a Input,
    flags: &'a ReadFlags,
    admit: impl Fn(&Place<'a>) -> Result<()>,
) -> Box<dyn Iterator<Item = Task<'a>> + Send + 'a> {
    let start = Instant::now();
    let unopened = Place { input, input_index, number: None, page_count: 0, chosen: 0..0 };
    let opened = open(input, flags).and_then(|(document, chosen)| {
        let file = Place { page_count: document.page_count(), chosen, ..unopened };
        admit(&file)?;
        Ok((document, file))
    });
    let (document, file) = match opened {
        Ok(opened) => opened,
        Err(cause) => return Box::new(std::iter::once((unopened, Err(cause)))),
    };
    let mut opening = start.elapsed();
    let handles = std::iter::repeat_n(Arc::new(document), file.chosen.len());
    Box::new(file.chosen.clone().zip(handles).map(move |(index, document)| {
        let page = Undecoded { document, index, flags, opening: std::mem::take(&mut opening) };
        (Place { number: Some(index + 1), ..file.clone() }, Ok(page))
    }))
}

/// An input's content, and the indices of its chosen pages.
pub fn open(input: &Input, flags: &ReadFlags) -> Result<(Document, Range<usize>)> {
    let document = guarded(|| input.open(&flags.limits()))?;
    let chosen = flags.select(document.page_count())?;
    Ok((document, chosen))
}
