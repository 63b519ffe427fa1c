//! The `inkcurve` command.

mod describe;
mod files;
mod fit;
mod flags;
mod guard;
mod inputs;
mod manual;
mod matching;
mod memory;
mod messages;
mod output;
mod pages;
mod panics;
mod subprocess;
mod trace;
mod workers;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  inkcurve scan.png                                    write scan.svg beside it
  inkcurve book.tif -o book.pdf                        all pages in one PDF
  inkcurve box -o done/ --skip-existing                a folder, or the rest of it
  inkcurve part.png -o part.dxf --crop --width 80mm    for a cutter
  inkcurve sketch.png --centreline                     single lines, for a plotter
  inkcurve cells.tif --regions -o cells.geojson        a polygon for each label of a mask
  inkcurve logo.png --tolerance 2 --preview look.png   fewer nodes, and a picture of them

Exit status:
  0 when all went well, 1 when an input failed, 2 for a usage error";

/// Turns scanned black-and-white images into curves, and recognises their shapes
#[derive(Parser)]
#[command(name = "inkcurve", version, max_term_width = 100, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = true)]
#[command(args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    trace: trace::Args,
}

#[derive(Subcommand)]
enum Command {
    Describe(describe::Args),
    Match(matching::Args),
    Fit(fit::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    panics::silence();
    messages::conclude(panics::guarded(|| match cli.command {
        None if subprocess::is_child() => trace::serve(&cli.trace),
        Some(Command::Describe(args)) if subprocess::is_child() => {
            describe::serve(|_| (args.read.clone(), args.ink.clone()))
        }
        Some(Command::Match(args)) if subprocess::is_child() => describe::serve(|is_gallery| args.flags(is_gallery)),
        None => check_command_is_first(&cli.trace.inputs.inputs).and_then(|()| trace::run(cli.trace)),
        Some(Command::Describe(args)) => describe::run(args),
        Some(Command::Match(args)) => matching::run(args),
        Some(Command::Fit(args)) => fit::run(args),
        Some(Command::Completions(args)) => manual::completions(args, Cli::command()),
        Some(Command::Man(args)) => manual::man(args, Cli::command()),
    }))
}

/// Refuses `inkcurve --quiet describe box`, which would otherwise trace the folder.
fn check_command_is_first(inputs: &[PathBuf]) -> anyhow::Result<()> {
    match inputs.first().and_then(|first| first.to_str()) {
        Some(name) if Command::has_subcommand(name) && !inputs[0].exists() => {
            Err(messages::usage(format_args!("a command comes before its flags: inkcurve {name} ...")))
        }
        _ => Ok(()),
    }
}
