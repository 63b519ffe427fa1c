//! Decides what is wanted of each page, and where it goes.

use std::sync::Arc;

use anyhow::{Context, Result};
use inkcurve::export::{Format, PdfPage};
use inkcurve::raster::{Document, ReadError};

use super::job::{Job, PREVIEW, Settings, Traced};
use super::letters::{Books, Turn};
use super::output_plan::{Action, OutputPlan, Target};
use super::reporter::Outcome;
use crate::describe::ObjectRows;
use crate::memory::Need;
use crate::output::{Content, Outputs};
use crate::pages::{Place, Undecoded};

/// Bytes that a preview may take, however small its page: 40 million pixels, and their compression.
const PREVIEW_MEMORY: u64 = 160 << 20;

pub struct Converter<'a> {
    pub settings: Settings,
    pub format: Format,
    pub drawings: &'a OutputPlan,
    pub previews: Option<&'a OutputPlan>,
    /// Whether anything needs the page's measures.
    pub measure: bool,
    /// Whether the descriptors of the page's objects are wanted. They are, even of a page that is skipped.
    pub describe: bool,
    pub input_count: usize,
    pub books: Books,
}

pub struct Converted {
    pub outcome: Outcome,
    /// The page, if it still has to be written into a document with others.
    pub pdf_page: Option<BookPage>,
    pub rows: Option<ObjectRows>,
}

pub struct BookPage {
    /// None for a page that stays as it is.
    pub trace: Option<PdfPage>,
    /// The PDF that it comes from.
    pub original: Option<Arc<Document>>,
    pub action: Action,
}

impl Converter<'_> {
    pub fn convert(&self, place: &Place, page: Result<Undecoded>) -> Result<Converted> {
        let mut turn = self.drawings.in_book(place, self.input_count).map(|page| self.books.turn(page));
        let page = page?;
        let drawing = self.drawings.target(place);
        let action = drawing.action()?;
        let wanted = action != Action::Skip;
        let preview = self.previews.map(|plan| plan.target(place));
        let preview = preview.map(|preview| preview.action().map(|action| (preview, action))).transpose()?;
        let preview = preview.filter(|&(_, action)| action != Action::Skip);
        let job = Job {
            format: self.format.name().into(),
            file: wanted && !self.drawings.shares_file(place),
            pdf_page: wanted && self.drawings.shares_file(place),
            is_in_book: turn.is_some(),
            preview: preview.is_some(),
            measure: self.measure,
            describe: self.describe,
            is_last: place.is_last() && place.input_index + 1 == self.input_count,
        };
        let targets = Targets { drawing: (drawing, action), preview };
        let original = place.is_carried.then(|| page.document());
        let traced = if wanted || job.preview || job.describe {
            let need = Need { extra: if job.preview { PREVIEW_MEMORY } else { 0 }, is_in_book: job.is_in_book };
            page.process(&job, need, &targets, |job, page, outputs| {
                self.settings.run(job, page, turn.as_mut().map(Turn::letters), outputs)
            })
        } else {
            Ok(Traced::default())
        };
        let Traced { warnings, measures, pdf_page, rows } = traced.or_else(|error| match error.downcast_ref() {
            Some(ReadError::NotAScan(reason)) if place.is_carried => {
                let warning = format!("the page is not traced, and stays as it is: {reason}");
                Ok(Traced { warnings: vec![warning], ..Traced::default() })
            }
            _ => Err(error),
        })?;
        let (output, skipped) = (targets.drawing.0.path, action != Action::Write);
        let outcome = Outcome { output, skipped, warnings, losses: Vec::new(), measures };
        let pdf_page = job.pdf_page.then(|| BookPage { trace: pdf_page.map(PdfPage), original, action });
        Ok(Converted { outcome, pdf_page, rows })
    }
}

struct Targets {
    drawing: (Target, Action),
    preview: Option<(Target, Action)>,
}

impl Outputs for Targets {
    fn write(&self, index: u8, content: Content) -> Result<()> {
        let target = if index == PREVIEW { self.preview.as_ref() } else { Some(&self.drawing) };
        let (target, action) = target.context("no preview was asked for")?;
        target.write(*action, |output| content(output))
    }
}
