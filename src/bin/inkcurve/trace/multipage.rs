//! Writes the pages of one input, or of all, into one PDF.

use anyhow::{Result, anyhow};
use inkcurve::export::PdfWriter;
use inkcurve::raster::{Binder, Leaf};

use super::convert::{BookPage, Converted};
use super::output_plan::OutputPlan;
use super::reporter::{Outcome, Reporter};
use crate::messages::{self, shown};
use crate::output::Output;
use crate::pages::Place;

/// Any failure discards the incomplete document.
pub struct MultipagePdf<'a> {
    plan: &'a OutputPlan,
    input_count: usize,
    /// Opened at the first page.
    book: Option<(PdfWriter<Output>, Binder)>,
    /// The first page or input that failed.
    failed: Option<Place<'a>>,
    /// Whether the document is being written or compared, and so not skipped outright.
    is_begun: bool,
    /// What became of these pages is known only at the document's end.
    pending: Vec<(Place<'a>, Result<Outcome>)>,
}

impl<'a> MultipagePdf<'a> {
    pub fn new(plan: &'a OutputPlan, input_count: usize) -> Self {
        Self { plan, input_count, book: None, failed: None, is_begun: false, pending: Vec::new() }
    }

    /// Takes the next page. At the document's last, it completes the document and records all its pages.
    pub fn add(&mut self, place: &Place<'a>, result: Result<Converted>, reporter: &mut Reporter) -> Result<()> {
        let is_joined = self.plan.book.is_some();
        let is_last = place.is_last() && (!is_joined || place.input_index + 1 == self.input_count);
        let result = result.and_then(|Converted { mut outcome, pdf_page, .. }| {
            self.is_begun |= pdf_page.is_some();
            if let Some(page) = pdf_page.filter(|_| self.failed.is_none()) {
                outcome.losses = self.write_page(place, page)?;
            }
            if let Some((mut writer, binder)) = self.book.take_if(|_| is_last) {
                let carried = binder.finish(writer.objects())?;
                writer.finish_carried(carried)?.finish()?;
            }
            Ok(outcome)
        });
        if result.is_err() {
            self.book = None;
            self.failed.get_or_insert_with(|| place.clone());
        }
        self.pending.push((place.clone(), result));
        if !is_last {
            return Ok(());
        }
        let failed = self.failed.take().filter(|_| self.pending.len() > 1);
        let loss = failed.as_ref().map(|failed| {
            let cause = failed.number.filter(|_| !is_joined).map_or(failed.to_string(), |page| format!("page {page}"));
            format!("{} is not written, since {cause} failed", shown(&self.plan.target(place).path))
        });
        let is_begun = std::mem::take(&mut self.is_begun);
        for (place, result) in self.pending.drain(..) {
            match (&loss, result) {
                (Some(loss), Ok(_)) if is_begun => reporter.record_silently(&place, &Err(anyhow!("{loss}")))?,
                (_, result) => reporter.record(&place, result)?,
            }
        }
        if let Some((failed, loss)) = failed.zip(loss) {
            messages::fail(failed.input, loss);
        }
        Ok(())
    }

    /// Gives the messages on what the page's input has lost.
    fn write_page(&mut self, place: &Place, page: BookPage) -> Result<Vec<&'static str>> {
        let (writer, binder) = match &mut self.book {
            Some(book) => book,
            unopened => {
                unopened.insert((PdfWriter::new(self.plan.target(place).open(page.action)?)?, Binder::default()))
            }
        };
        let leaf = Leaf {
            index: place.number.map_or(0, |number| number - 1),
            chosen: place.chosen.clone(),
            is_alone: self.plan.book.is_none() || self.input_count == 1,
            is_traced: page.trace.is_some(),
            is_turned: page.trace.as_ref().is_some_and(|trace| trace.0.is_turned),
        };
        let (carried, losses) = match page.original {
            Some(original) => Some(original.carry(leaf, binder, writer.objects())?).unzip(),
            None => {
                binder.add_image();
                (None, None)
            }
        };
        writer.add_carried(page.trace, carried)?;
        Ok(losses.unwrap_or_default())
    }
}
