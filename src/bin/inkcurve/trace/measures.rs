//! The counts and times of a traced page, as `--stats` and `--report` give them.

use std::fmt::{self, Display};
use std::time::Duration;

use inkcurve::{Drawing, Method, Segment};
use serde::Serialize;

#[derive(Serialize)]
pub struct Measures {
    width: u32,
    height: u32,
    dpi: Option<[f64; 2]>,
    objects: usize,
    holes: usize,
    segments: usize,
    corners: usize,
    /// Pixels.
    max_error: f32,
    #[serde(skip)]
    lines: usize,
    #[serde(skip)]
    samples: usize,
    #[serde(skip)]
    runs: Vec<(Method, usize)>,
    /// No part of a report, which is the same in every run.
    #[serde(skip)]
    times: Vec<(&'static str, Duration)>,
}

impl Measures {
    /// `later` are the stages that followed the trace.
    pub fn new(drawing: &Drawing, reading: Duration, later: &[(&'static str, Duration)]) -> Self {
        let (stats, paths) = (drawing.stats(), || drawing.paths());
        let mut runs = stats.runs.clone();
        for method in [Method::Bezier, Method::BSpline] {
            if runs.iter().all(|&(counted, _)| counted != method) {
                runs.push((method, 0));
            }
        }
        Self {
            width: drawing.width(),
            height: drawing.height(),
            dpi: drawing.resolution().map(|dpi| [dpi.x(), dpi.y()]),
            objects: drawing.objects().len(),
            holes: paths().count() - drawing.objects().len(),
            segments: paths().map(|path| path.segments().len()).sum(),
            corners: paths().map(|path| path.corners().count()).sum(),
            max_error: paths().map(|path| path.max_error() as f32).fold(0.0, f32::max),
            lines: paths()
                .flat_map(|path| path.segments())
                .filter(|segment| matches!(segment, Segment::Line(_)))
                .count(),
            samples: stats.samples,
            runs,
            times: [&[("read", reading)], &stats.stages[..], later].concat(),
        }
    }
}

impl Display for Measures {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut row = |name: &str, value: &dyn Display| write!(formatter, "\n  {name:<16}{value}");
        let dpi = match self.dpi.map(|both| both.map(|dpi| (dpi * 10.0).round() / 10.0)) {
            None => "unknown".to_owned(),
            Some([across, down]) if across == down => format!("{across} dpi"),
            Some([across, down]) => format!("{across}x{down} dpi"),
        };
        row("pixels", &format_args!("{}x{}", self.width, self.height))?;
        row("resolution", &dpi)?;
        row("objects", &self.objects)?;
        row("holes", &self.holes)?;
        row("edge samples", &self.samples)?;
        row("corners", &self.corners)?;
        for (method, count) in &self.runs {
            row(&format!("{method} runs"), count)?;
        }
        row(
            "segments",
            &format_args!("{} ({} lines, {} cubics)", self.segments, self.lines, self.segments - self.lines),
        )?;
        row("largest error", &format_args!("{:.3} px", self.max_error))?;
        self.times.iter().try_for_each(|(stage, time)| {
            row(&format!("{stage} time"), &format_args!("{:.2} ms", time.as_secs_f64() * 1000.0))
        })
    }
}
