//! The main command: images to drawings.

mod args;
mod clashes;
mod convert;
mod job;
mod letters;
mod measures;
mod multipage;
mod output_plan;
mod reporter;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::Instant;

use anyhow::{Result, bail};
use inkcurve::export::{Colour, Format};
use inkcurve::raster::Keep;

use crate::describe::ObjectTable;
use crate::files::{has_extension, is_dash};
use crate::inputs::{Inputs, Order, has_image_extension};
use crate::messages::{self, shown, usage};
use crate::output::{self, Output};
use crate::pages::{self, Place};
use crate::{guard, inputs, subprocess};
pub use args::Args;
use convert::{Converted, Converter};
use job::{Job, Settings};
use multipage::MultipagePdf;
use output_plan::{Action, Destination, IfTaken, OutputPlan};
use reporter::Reporter;

pub fn run(mut args: Args) -> Result<()> {
    let start = Instant::now();
    args.options().validate().map_err(usage)?;
    args.run.start()?;
    guard::set_force(args.force);
    output::outlive_readers();
    let names = args.inputs.names()?;
    let is_folder = |name: &std::path::PathBuf| !is_dash(name) && name.is_dir();
    let is_batch = names.len() != 1 || args.inputs.files_from.is_some() || names.iter().any(is_folder);
    let (format, mut drawings, previews) = plans(&args, is_batch)?;
    args.read = args.read.clone().keeping(keep(&args, format));

    let order = if drawings.book.is_some() { Order::Pages } else { Order::Names };
    let Inputs { mut images, passed_over } = inputs::discover_except(&names, order, |path| {
        (has_extension(path, "pdf") || previews.is_some() && has_extension(path, "png"))
            && inkcurve::export::is_own_output(path)
    });
    if images.is_empty() && drawings.book.is_some() {
        bail!("the list names no image, and a PDF needs at least one page");
    }
    drawings.settle_book(&images, &args.read);
    let plans = || std::iter::once(&drawings).chain(&previews);
    if is_batch {
        clashes::drop_repeats(&mut images, &drawings);
        plans().for_each(|plan| clashes::refuse(&mut images, plan, &args.read));
    }
    plans().try_for_each(|plan| plan.prepare(&images))?;
    let report = args.report.as_deref().map(|path| Output::create(Some(path))).transpose()?;
    let mut table = args.descriptors.as_deref().map(|path| ObjectTable::create(path, args.read.regions)).transpose()?;

    let settings = settings(&args, format);
    for option in format.ignored(&settings.style) {
        messages::warn(format_args!("--{option}"), format_args!("it has no effect on {format}"));
    }
    let converter = Converter {
        settings,
        format,
        drawings: &drawings,
        previews: previews.as_ref(),
        measure: args.stats || report.is_some(),
        describe: table.is_some(),
        input_count: images.len(),
        books: Default::default(),
    };
    let mut reporter = Reporter::new(report, args.stats, start);
    let mut multipage = MultipagePdf::new(&drawings, images.len());
    let mut any_described = false;
    pages::visit_undecoded(
        &images,
        &args.read,
        if drawings.holds_pages || table.is_some() { pages::SHORT_LEAD } else { pages::LONG_LEAD },
        |file| plans().try_for_each(|plan| plan.check_writable(file)),
        |place, page| converter.convert(place, page),
        |place: &Place, mut result| {
            if let (Some(table), Ok(Converted { rows, .. })) = (&mut table, &mut result) {
                rows.take().map_or(Ok(()), |rows| table.add(place, rows))?;
                any_described = true;
            }
            if drawings.shares_file(place) {
                multipage.add(place, result, &mut reporter)
            } else {
                reporter.record(place, result.map(|converted| converted.outcome))
            }
        },
    )?;
    // If every page failed, an earlier table is worth more than an empty one.
    let described = table.filter(|_| any_described || images.is_empty()).map_or(Ok(()), ObjectTable::finish);
    reporter.close(is_batch, passed_over).and(described)
}

/// Does one page for a parent process.
pub fn serve(args: &Args) -> Result<()> {
    let format = |job: &Job| job.format.parse().unwrap_or_default();
    subprocess::serve(
        |job| args.read.clone().keeping(keep(args, format(job))),
        |job, page, outputs| settings(args, format(job)).run(job, page, None, outputs),
    )
}

fn settings(args: &Args, format: Format) -> Settings {
    Settings { options: args.options(), style: args.style(), keep: keep(args, format) }
}

/// What a PDF keeps of a PDF. A flag for the size or the look holds for every page, and so has all of it traced.
fn keep(args: &Args, format: Format) -> Option<Keep> {
    let (style, options) = (args.style(), args.options());
    let resizes = style.width.or(style.height).is_some() || style.crop || args.read.dpi.is_some();
    let paints = style.fill != Colour::BLACK
        || style.stroke.is_some()
        || style.background.is_some()
        || options.invert
        || options.centreline;
    (format == Format::Pdf).then_some(match (resizes, paints) {
        (true, _) => Keep::Text,
        (_, true) => Keep::Size,
        _ => Keep::Look,
    })
}

/// The format, where the drawings go, and where the previews go.
fn plans(args: &Args, is_batch: bool) -> Result<(Format, OutputPlan, Option<OutputPlan>)> {
    let if_taken = match (args.force, args.skip_existing) {
        (true, _) => IfTaken::Replace,
        (_, true) => IfTaken::Skip,
        _ => IfTaken::Fail,
    };
    let looks_like_file = |path: &Path| Format::from_path(path).is_some() || has_image_extension(path);
    let names_pdf = |path: &Path| has_extension(path, "pdf") && args.format.is_none_or(|format| format == Format::Pdf);
    let joins = is_batch && args.output.as_deref().is_some_and(names_pdf);
    let destination = Destination::new("-o", args.output.as_deref(), is_batch && !joins, looks_like_file)?;
    let book = (joins && destination.file().is_some()).then_some(Action::Write);
    let format = match (args.format, destination.file()) {
        (Some(format), _) => format,
        (None, Some(file)) if Format::from_path(file).is_none() && has_image_extension(file) => {
            let problem = format!("-o {} is named like an image, but the output is a drawing", shown(file));
            return Err(usage(format_args!("{problem}; end it in .svg, or get a picture with --preview")));
        }
        (None, Some(file)) if Format::from_path(file).is_none() && file.extension().is_some() => {
            messages::warn(shown(file), "the extension names no format, so this is SVG; choose one with --format");
            Format::Svg
        }
        (None, file) => file.and_then(Format::from_path).unwrap_or_default(),
    };
    let to_stdout = match &args.output {
        Some(path) => is_dash(path),
        None => args.inputs.inputs.iter().any(|name| is_dash(name)),
    };
    if format == Format::Pdf && to_stdout && io::stdout().is_terminal() {
        return Err(usage("a PDF is not written to a terminal; name a file with -o"));
    }
    let drawings =
        OutputPlan { destination, extension: format.extension(), holds_pages: format == Format::Pdf, book, if_taken };

    let Some(preview) = args.preview.as_deref() else { return Ok((format, drawings, None)) };
    let destination = Destination::new("--preview", Some(preview), is_batch, looks_like_file)?;
    if destination.file().is_some_and(|file| !has_extension(file, "png")) {
        return Err(usage(format_args!("--preview {} must end in .png, or in / for a folder", shown(preview))));
    }
    Ok((format, drawings, Some(OutputPlan { destination, extension: "png", holds_pages: false, book: None, if_taken })))
}
