//! The work on one page: read, trace, write.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use anyhow::Result;
use inkcurve::export::{self, Format, PdfPage, WorldFile};
use inkcurve::{Drawing, Options};

use super::measures::Measures;
use super::output_plan::OutputPlan;
use super::reporter::Outcome;
use crate::describe::ObjectRows;
use crate::inputs::is_dash;
use crate::pages::{Place, Undecoded};

pub struct Converter<'a> {
    pub options: Options,
    pub format: Format,
    pub style: export::Options,
    pub drawings: &'a OutputPlan,
    pub previews: Option<&'a OutputPlan>,
    /// Whether anything needs the page's [`Measures`].
    pub measure: bool,
    /// Whether the descriptors of the page's objects are wanted. They are, even of a page that is skipped.
    pub describe: bool,
    pub input_count: usize,
}

pub struct Converted {
    pub outcome: Outcome,
    /// The page, if it still has to be written into a document with others.
    pub pdf_page: Option<PdfPage>,
    pub rows: Option<ObjectRows>,
}

impl Converter<'_> {
    pub fn convert(&self, place: &Place, page: Undecoded) -> Result<Converted> {
        let target = self.drawings.target(place);
        let wanted = target.is_wanted()?;
        let preview = match self.previews.map(|plan| plan.target(place)) {
            Some(preview) if preview.is_wanted()? => Some(preview),
            _ => None,
        };
        let outcome = Outcome { output: target.path.clone(), skipped: !wanted, warnings: Vec::new(), measures: None };
        let mut converted = Converted { outcome, pdf_page: None, rows: None };
        if !wanted && preview.is_none() && !self.describe {
            return Ok(converted);
        }

        let (start, opening) = (Instant::now(), page.opening);
        let page = page.decode()?;
        let reading = opening + start.elapsed();
        let mut later = Vec::new();
        let drawing = if let Some(preview) = preview {
            let drawing = inkcurve::trace(&page, &self.options)?;
            let draw = || preview.write(|output| export::write_preview(&page, &drawing, &self.style, output));
            timed("preview", &mut later, draw)?;
            drop(page);
            drawing
        } else {
            inkcurve::trace_owned(page, &self.options)?
        };

        let style = self.style_for(place, &drawing)?;
        if wanted && self.drawings.shares_file(place) {
            converted.pdf_page = Some(timed("write", &mut later, || PdfPage::new(&drawing, &style)));
        } else if wanted {
            timed("write", &mut later, || target.write(|output| export::write(&drawing, self.format, &style, output)))?;
        }
        converted.rows = self.describe.then(|| timed("describe", &mut later, || ObjectRows::new(&drawing)));

        converted.outcome.measures = self.measure.then(|| Measures::new(&drawing, reading, &later));
        converted.outcome.warnings = drawing.warnings().to_vec();
        self.discard(place, drawing);
        Ok(converted)
    }

    /// The style, with the image's place on the map where the format has a use for it.
    /// As in GDAL, the image's own placement comes before a world file.
    fn style_for(&self, place: &Place, drawing: &Drawing) -> Result<Cow<'_, export::Options>> {
        if self.format == Format::GeoJson
            && WorldFile::of(drawing).is_none()
            && !is_dash(&place.input.path)
            && let Some(world) = WorldFile::beside(&place.input.path)?
        {
            return Ok(Cow::Owned(self.style.clone().world(world)));
        }
        Ok(Cow::Borrowed(&self.style))
    }

    /// The program ends after the last page, and the system frees its thousands of paths faster at once.
    fn discard(&self, place: &Place, drawing: Drawing) {
        if place.is_last() && place.input_index + 1 == self.input_count {
            std::mem::forget(drawing);
        }
    }
}

fn timed<T>(stage: &'static str, times: &mut Vec<(&'static str, Duration)>, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    times.push((stage, start.elapsed()));
    result
}
