//! The `inkcurve` command.
#![allow(dead_code)]

mod describe;
mod files;
mod fit;
mod flags;
mod inputs;
mod matching;
mod messages;
mod output;
mod pages;
mod trace;
mod workers;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Turns scanned black-and-white images into curves, and recognises their shapes
#[derive(Parser)]
#[command(name = "inkcurve", version, max_term_width = 100)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = true)]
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
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    messages::conclude(match cli.command {
        None => trace::run(cli.trace),
        Some(Command::Describe(args)) => describe::run(args),
        Some(Command::Match(args)) => matching::run(args),
        Some(Command::Fit(args)) => fit::run(args),
    })
}
