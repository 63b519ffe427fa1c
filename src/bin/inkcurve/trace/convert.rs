//! Decides what is wanted of each page, and where it goes.

use anyhow::{Context, Result};
use inkcurve::export::{Format, PdfPage};

use super::job::{Job, PREVIEW, Settings, Traced};
use super::output_plan::{Action, OutputPlan, Target};
use super::reporter::Outcome;
use crate::describe::ObjectRows;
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
}

pub struct Converted {
    pub outcome: Outcome,
    /// The page, if it still has to be written into a document with others.
    pub pdf_page: Option<(PdfPage, Action)>,
    pub rows: Option<ObjectRows>,
}

impl Converter<'_> {
    pub fn convert(&self, place: &Place, page: Undecoded) -> Result<Converted> {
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
            preview: preview.is_some(),
            measure: self.measure,
            describe: self.describe,
            is_last: place.is_last() && place.input_index + 1 == self.input_count,
        };
        let targets = Targets { drawing: (drawing, action), preview };
        let Traced { warnings, measures, pdf_page, rows } = if wanted || job.preview || job.describe {
            let extra_memory = if job.preview { PREVIEW_MEMORY } else { 0 };
            page.process(&job, extra_memory, &targets, |job, page, outputs| self.settings.run(job, page, outputs))?
        } else {
            Traced::default()
        };
        let outcome = Outcome { output: targets.drawing.0.path, skipped: action != Action::Write, warnings, measures };
        Ok(Converted { outcome, pdf_page: pdf_page.map(|page| (page.0, action)), rows })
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
