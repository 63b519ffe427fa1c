//! The work on a decoded page: trace, write, describe. It is the same in this process and in a child.

use std::borrow::Cow;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use inkcurve::export::{self, Format, PdfPage, PdfPageParts, PdfSetting, WorldFile};
use inkcurve::raster::Keep;
use inkcurve::{Drawing, Letters, Options, Warning};
use serde::{Deserialize, Serialize};

use super::measures::Measures;
use crate::describe::ObjectRows;
use crate::files::is_dash;
use crate::inputs::Decoded;
use crate::output::Outputs;

/// The indices of a page's outputs.
pub const DRAWING: u8 = 0;
pub const PREVIEW: u8 = 1;

/// What the flags say about every page.
pub struct Settings {
    pub options: Options,
    pub style: export::Options,
    pub keep: Option<Keep>,
}

/// What is wanted of one page.
#[derive(Serialize, Deserialize)]
pub struct Job {
    /// The name of the drawing's [`Format`].
    pub format: Cow<'static, str>,
    /// Whether the drawing is written as a file of its own.
    pub file: bool,
    /// Whether it becomes a page of a PDF with others.
    pub pdf_page: bool,
    /// Whether that PDF has other pages.
    pub is_in_book: bool,
    pub preview: bool,
    pub measure: bool,
    pub describe: bool,
    /// Whether the program ends after this page.
    pub is_last: bool,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Traced {
    pub warnings: Vec<String>,
    pub measures: Option<Measures>,
    pub pdf_page: Option<PdfPageParts>,
    pub rows: Option<ObjectRows>,
}

impl Settings {
    /// In a book, the known `letters` are replaced by those of the page.
    pub fn run(
        &self,
        job: &Job,
        decoded: Decoded,
        letters: Option<&mut Letters>,
        outputs: &dyn Outputs,
    ) -> Result<Traced> {
        let (Decoded { page, path, reading }, format) = (decoded, job.format.parse()?);
        let setting = PdfSetting {
            placement: page.placement(),
            keeps_size: self.keep >= Some(Keep::Size),
            is_in_book: job.is_in_book,
        };
        let mut later = Vec::new();
        let drawing = if job.preview {
            let drawing = inkcurve::trace_in_book(Cow::Borrowed(&page), &self.options, letters)?;
            let draw =
                || outputs.write(PREVIEW, &mut |output| export::write_preview(&page, &drawing, &self.style, output));
            timed("preview", &mut later, draw)?;
            drop(page);
            drawing
        } else {
            inkcurve::trace_in_book(Cow::Owned(page), &self.options, letters)?
        };

        let style = self.style_for(format, path, &drawing)?;
        let pdf_page =
            job.pdf_page.then(|| timed("write", &mut later, || PdfPage::within(&drawing, &style, setting).0));
        if job.file {
            let write = || outputs.write(DRAWING, &mut |output| export::write(&drawing, format, &style, output));
            timed("write", &mut later, write)?;
        }
        let rows = job.describe.then(|| timed("describe", &mut later, || ObjectRows::new(&drawing)));
        let measures = job.measure.then(|| Measures::new(&drawing, &self.options, reading, &later));
        let unnamed = style.world.filter(|world| world.epsg().is_none()).map(|_| Warning::UnnamedSystem);
        let warnings = drawing.warnings().iter().chain(&unnamed).map(|&warning| drawing.explain(warning)).collect();
        if job.is_last {
            // The system frees its thousands of paths faster at once.
            std::mem::forget(drawing);
        }
        Ok(Traced { warnings, measures, pdf_page, rows })
    }

    /// The style, with the image's place on the map where the format has a use for it.
    fn style_for(&self, format: Format, input: &Path, drawing: &Drawing) -> Result<Cow<'_, export::Options>> {
        let world = match format {
            Format::GeoJson if is_dash(input) => WorldFile::of(drawing),
            Format::GeoJson => WorldFile::find(input, drawing)?,
            _ => None,
        };
        Ok(world.map_or(Cow::Borrowed(&self.style), |world| Cow::Owned(self.style.clone().world(world))))
    }
}

fn timed<T>(stage: &'static str, times: &mut Vec<(&'static str, Duration)>, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    times.push((stage, start.elapsed()));
    result
}
