//! Writes the pages of one input into one PDF.

use anyhow::{Result, anyhow};
use inkcurve::export::{PdfPage, PdfWriter};
use inkcurve::raster::ReadError;

use super::convert::Converted;
use super::output_plan::{Action, OutputPlan};
use super::reporter::{Outcome, Reporter};
use crate::messages::{self, shown};
use crate::output::Output;
use crate::pages::Place;

/// A page that is no scan is reported and left out. Any other failure discards the incomplete document.
pub struct MultipagePdf<'a> {
    plan: &'a OutputPlan,
    /// Opened at the first page.
    writer: Option<PdfWriter<Output>>,
    /// The number of the first page that failed.
    failed: Option<usize>,
    /// Whether the document is being written or compared, and so not skipped outright.
    is_begun: bool,
    /// What became of these pages is known only at the document's end.
    pending: Vec<(Place<'a>, Result<Outcome>)>,
}

impl<'a> MultipagePdf<'a> {
    pub fn new(plan: &'a OutputPlan) -> Self {
        Self { plan, writer: None, failed: None, is_begun: false, pending: Vec::new() }
    }

    /// Takes the next page. At an input's last, it completes the document and records all its pages.
    pub fn add(&mut self, place: &Place<'a>, result: Result<Converted>, reporter: &mut Reporter) -> Result<()> {
        let result = result.and_then(|Converted { outcome, pdf_page, .. }| {
            self.is_begun |= pdf_page.is_some();
            pdf_page.filter(|_| self.failed.is_none()).map_or(Ok(()), |pdf_page| self.write_page(place, pdf_page))?;
            Ok(outcome)
        });
        let result = self.finish_if_last(place, result);
        self.pending.push((place.clone(), result));
        if !place.is_last() {
            return Ok(());
        }
        let path = self.plan.target(place).path;
        let loss = self.failed.take().map(|page| format!("{} is not written, since page {page} failed", shown(&path)));
        let is_begun = std::mem::take(&mut self.is_begun);
        for (place, result) in self.pending.drain(..) {
            match (&loss, result) {
                (Some(loss), Ok(_)) if is_begun => reporter.record_silently(&place, &Err(anyhow!("{loss}")))?,
                (_, result) => reporter.record(&place, result)?,
            }
        }
        if let Some(loss) = loss {
            messages::fail(place.input, loss);
        }
        Ok(())
    }

    fn write_page(&mut self, place: &Place, (pdf_page, action): (PdfPage, Action)) -> Result<()> {
        let writer = match &mut self.writer {
            Some(writer) => writer,
            unopened => unopened.insert(PdfWriter::new(self.plan.target(place).open(action)?)?),
        };
        Ok(writer.add(pdf_page)?)
    }

    /// Gives the document up if the page failed, and else completes it if the page is its last.
    fn finish_if_last(&mut self, place: &Place, mut result: Result<Outcome>) -> Result<Outcome> {
        let mut lost =
            result.as_ref().is_err_and(|error| !matches!(error.downcast_ref(), Some(ReadError::NotAScan(_))));
        if let Some(writer) = self.writer.take_if(|_| place.is_last() && !lost)
            && let Err(error) = writer.finish().map_err(Into::into).and_then(Output::finish)
        {
            (result, lost) = (Err(error), true);
        }
        if lost {
            self.writer = None;
            self.failed = self.failed.or(place.number);
        }
        result
    }
}
