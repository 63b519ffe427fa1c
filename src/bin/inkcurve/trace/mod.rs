//! The main command: images to drawings.

use std::path::PathBuf;

use anyhow::Result;
use inkcurve::export::{self, Format};
use inkcurve::{Method, Options};

use crate::flags::{InkFlags, InputFlags, ReadFlags, RunFlags};
use crate::output::Output;
use crate::{messages, pages};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: InputFlags,
    /// Where to write
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The largest distance between the edge of the ink and the curve, in pixels
    #[arg(long, value_name = "PX", default_value_t = Options::DEFAULT_TOLERANCE, allow_negative_numbers = true)]
    tolerance: f64,
    /// The method for smooth runs
    #[arg(long, value_name = "METHOD", default_value_t = Method::Auto)]
    fit: Method,
    /// Show counts, the largest error and each stage's time
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    ink: InkFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    run: RunFlags,
}

pub fn run(args: Args) -> Result<()> {
    let options = args.ink.options().tolerance(args.tolerance).method(args.fit);
    options.validate().map_err(messages::usage)?;
    args.run.start()?;
    let inputs = args.inputs.discover()?;
    let work = |place: &pages::Place, page: pages::Undecoded| {
        let (start, opening) = (std::time::Instant::now(), page.opening);
        let page = page.decode()?;
        let read = opening + start.elapsed();
        let drawing = inkcurve::trace(&page, &options)?;
        drop(page);
        drawing.warnings().iter().for_each(|warning| messages::warn(place, warning));
        let start = std::time::Instant::now();
        let mut output = Output::create(args.output.as_deref())?;
        export::write(&drawing, Format::Svg, &export::Options::default(), &mut output)?;
        output.finish()?;
        if args.stats {
            let write = start.elapsed();
            let segments: usize = drawing.paths().map(|path| path.segments().len()).sum();
            let error = drawing.paths().map(inkcurve::Path::max_error).fold(0.0, f64::max);
            let (objects, stats) = (drawing.objects().len(), drawing.stats());
            messages::print(format_args!("{objects} objects, {segments} segments, largest error {error:.3}"));
            messages::print(format_args!("read {read:.1?}, write {write:.1?}, {stats:.1?}"));
        }
        std::mem::forget(drawing);
        Ok(())
    };
    pages::visit_undecoded(&inputs.images, &args.read, pages::LONG_LEAD, work, |place, result| {
        result.unwrap_or_else(|cause| messages::fail(place, cause));
        Ok(())
    })
}
