//! Tells what became of each page: in messages, in the report, and in the summary.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use serde::Serialize;

use super::measures::{Counts, Measures};
use crate::messages::{self, count};
use crate::output::Output;
use crate::pages::Place;

/// Raised when a field of the report changes its meaning. Fields may be added without.
const REPORT_VERSION: u32 = 1;

/// What became of a page that did not fail.
pub struct Outcome {
    pub output: PathBuf,
    /// Whether the output was there already.
    pub skipped: bool,
    pub warnings: Vec<String>,
    /// What its whole file has lost on the way into a PDF, with the last page.
    pub losses: Vec<&'static str>,
    pub measures: Option<Measures>,
}

pub struct Reporter {
    report: Option<Output>,
    show_stats: bool,
    start: Instant,
    written: usize,
    skipped: usize,
    failed: usize,
}

impl Reporter {
    pub fn new(report: Option<Output>, show_stats: bool, start: Instant) -> Self {
        Self { report, show_stats, start, written: 0, skipped: 0, failed: 0 }
    }

    /// Records a page. It fails only if the report cannot be written.
    pub fn record(&mut self, place: &Place, result: Result<Outcome>) -> Result<()> {
        match &result {
            Err(error) => messages::fail(place, error),
            Ok(outcome) => {
                outcome.warnings.iter().for_each(|warning| messages::warn(place, warning));
                outcome.losses.iter().for_each(|loss| messages::warn(place.input, loss));
                if let Some(measures) = outcome.measures.as_ref().filter(|_| self.show_stats) {
                    messages::print(format_args!("{place}:{measures}"));
                }
            }
        }
        self.record_silently(place, &result)
    }

    /// Counts a page and adds it to the report, with no message.
    pub fn record_silently(&mut self, place: &Place, result: &Result<Outcome>) -> Result<()> {
        match result {
            Err(_) => self.failed += 1,
            Ok(Outcome { skipped: true, .. }) => self.skipped += 1,
            Ok(_) => self.written += 1,
        }
        if let Some(report) = &mut self.report {
            serde_json::to_writer(&mut *report, &Line::new(place, result))?;
            report.write_all(b"\n")?;
            report.flush_if_stream()?;
        }
        Ok(())
    }

    /// Completes the report, and sums up a batch or a file of several pages.
    pub fn close(self, is_batch: bool, passed_over: usize) -> Result<()> {
        if is_batch || self.written + self.skipped + self.failed > 1 {
            let mut parts = vec![format!("{} written", count(self.written, "page"))];
            parts.extend((self.skipped > 0).then(|| format!("{} skipped", self.skipped)));
            parts.push(format!("{} failed", self.failed));
            parts.extend((passed_over > 0).then(|| format!("{} passed over", count(passed_over, "other file"))));
            messages::note(format_args!("{}, in {:.1} s", parts.join(", "), self.start.elapsed().as_secs_f64()));
        }
        self.report.map_or(Ok(()), Output::finish)
    }
}

/// A line of the report.
#[derive(Serialize)]
struct Line<'a> {
    version: u32,
    input: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    input_bytes: Option<&'a [u8]>,
    page: Option<usize>,
    status: &'static str,
    output: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output_bytes: Option<&'a [u8]>,
    error: Option<String>,
    warnings: Vec<&'a str>,
    #[serde(flatten)]
    measures: Option<&'a Counts>,
}

impl<'a> Line<'a> {
    fn new(place: &Place<'a>, result: &'a Result<Outcome>) -> Self {
        // JSON holds only Unicode, so a name that is none comes with its bytes.
        let bytes = |path: &'a Path| path.to_str().is_none().then_some(path.as_os_str().as_encoded_bytes());
        let outcome = result.as_ref().ok();
        Self {
            version: REPORT_VERSION,
            input: place.input.path.to_string_lossy().into_owned(),
            input_bytes: bytes(&place.input.path),
            page: place.number,
            status: outcome.map_or("failed", |outcome| if outcome.skipped { "skipped" } else { "written" }),
            output: outcome.map(|outcome| outcome.output.to_string_lossy().into_owned()),
            output_bytes: outcome.and_then(|outcome| bytes(&outcome.output)),
            error: result.as_ref().err().map(|error| format!("{error:#}")),
            warnings: outcome.map_or_else(Vec::new, |outcome| {
                outcome.warnings.iter().map(String::as_str).chain(outcome.losses.iter().copied()).collect()
            }),
            measures: outcome.and_then(|outcome| Some(&outcome.measures.as_ref()?.counts)),
        }
    }
}
