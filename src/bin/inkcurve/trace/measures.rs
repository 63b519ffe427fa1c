//! The counts and times of a traced page, as `--stats` and `--report` give them.

use std::fmt::{self, Display};
use std::time::Duration;

use inkcurve::{Drawing, Method, Options, Segment, Stroke};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Measures {
    pub counts: Counts,
    lines: usize,
    samples: usize,
    /// By the name of the method.
    runs: Vec<(String, usize)>,
    times: Vec<(String, Duration)>,
}

/// The part that goes into a report, which is the same in every run.
#[derive(Serialize, Deserialize)]
pub struct Counts {
    width: u32,
    height: u32,
    dpi: Option<[f64; 2]>,
    objects: usize,
    holes: usize,
    /// Outlines that recur, and the objects that have them.
    symbols: usize,
    copies: usize,
    /// Only if centre lines were asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    strokes: Option<usize>,
    /// Only if pictures are kept.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pictures: Option<usize>,
    /// Degrees clockwise. Only if the page was to be deskewed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    turn: Option<f64>,
    segments: usize,
    corners: usize,
    /// Pixels.
    max_error: f32,
}

impl Measures {
    /// `later` are the stages that followed the trace.
    pub fn new(drawing: &Drawing, options: &Options, reading: Duration, later: &[(&'static str, Duration)]) -> Self {
        let (stats, paths) = (drawing.stats(), || drawing.paths().chain(drawing.strokes().iter().map(Stroke::path)));
        let mut runs = stats.runs.clone();
        for method in [Method::Bezier, Method::BSpline] {
            if runs.iter().all(|&(counted, _)| counted != method) {
                runs.push((method, 0));
            }
        }
        let times = [&[("read", reading)], &stats.stages[..], later].concat();
        let counts = Counts {
            width: drawing.width(),
            height: drawing.height(),
            dpi: drawing.resolution().map(|dpi| [dpi.x(), dpi.y()]),
            objects: drawing.objects().len(),
            holes: drawing.paths().count() - drawing.objects().len(),
            symbols: drawing.symbols().len(),
            copies: drawing.symbols().iter().map(|symbol| symbol.objects().len()).sum(),
            strokes: options.centreline.then_some(drawing.strokes().len()),
            pictures: options.keep_pictures.then_some(drawing.pictures().len()),
            turn: options.deskew.then_some(drawing.turn()),
            segments: paths().map(|path| path.segments().len()).sum(),
            corners: paths().map(|path| path.corners().count()).sum(),
            max_error: paths().map(|path| path.max_error() as f32).fold(0.0, f32::max),
        };
        Self {
            counts,
            lines: paths()
                .flat_map(|path| path.segments())
                .filter(|segment| matches!(segment, Segment::Line(_)))
                .count(),
            samples: stats.samples,
            runs: runs.into_iter().map(|(method, count)| (method.to_string(), count)).collect(),
            times: times.into_iter().map(|(stage, time)| (stage.to_owned(), time)).collect(),
        }
    }
}

impl Display for Measures {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = &self.counts;
        let mut row = |name: &str, value: &dyn Display| write!(formatter, "\n  {name:<16}{value}");
        let dpi = match counts.dpi.map(|both| both.map(|dpi| (dpi * 10.0).round() / 10.0)) {
            None => "unknown".to_owned(),
            Some([across, down]) if across == down => format!("{across} dpi"),
            Some([across, down]) => format!("{across}x{down} dpi"),
        };
        row("pixels", &format_args!("{}x{}", counts.width, counts.height))?;
        row("resolution", &dpi)?;
        row("objects", &counts.objects)?;
        row("holes", &counts.holes)?;
        row("symbols", &format_args!("{} ({} objects)", counts.symbols, counts.copies))?;
        counts.strokes.map_or(Ok(()), |strokes| row("strokes", &strokes))?;
        counts.pictures.map_or(Ok(()), |pictures| row("pictures", &pictures))?;
        counts.turn.map_or(Ok(()), |turn| row("turn", &format_args!("{turn:.3} degrees clockwise")))?;
        row("edge samples", &self.samples)?;
        row("corners", &counts.corners)?;
        for (method, count) in &self.runs {
            row(&format!("{method} runs"), count)?;
        }
        row(
            "segments",
            &format_args!("{} ({} lines, {} cubics)", counts.segments, self.lines, counts.segments - self.lines),
        )?;
        row("largest error", &format_args!("{:.3} px", counts.max_error))?;
        self.times.iter().try_for_each(|(stage, time)| {
            row(&format!("{stage} time"), &format_args!("{:.2} ms", time.as_secs_f64() * 1000.0))
        })
    }
}
