//! Shell completions and man pages, made from the same definition as the help.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Command, ValueHint};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::messages::shown;
use crate::output::Output;

/// Print the completions for a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  inkcurve completions bash > ~/.local/share/bash-completion/completions/inkcurve
  inkcurve completions fish > ~/.config/fish/completions/inkcurve.fish")]
pub struct CompletionsArgs {
    /// The shell
    shell: Shell,
}

/// Print the man page, or write every command's into a folder
#[derive(clap::Args)]
#[command(after_help = "Examples:
  inkcurve man | man -l -
  inkcurve man -o ~/.local/share/man/man1")]
pub struct ManArgs {
    /// Write inkcurve.1, inkcurve-describe.1 and the others into DIR
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: Option<PathBuf>,
}

pub fn completions(args: CompletionsArgs, mut command: Command) -> Result<()> {
    // The generator panics if its writer fails, as a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "inkcurve", &mut script);
    let mut output = Output::create(None)?;
    output.write_all(&script)?;
    output.finish()
}

pub fn man(args: ManArgs, command: Command) -> Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let write = |command: &Command, path: Option<PathBuf>| {
        let mut output = Output::create(path.as_deref())?;
        render(command, &mut output)?;
        output.finish()
    };
    let Some(folder) = args.output else { return write(&command, None) };
    std::fs::create_dir_all(&folder).with_context(|| format!("cannot create the folder {}", shown(&folder)))?;
    std::iter::once(&command)
        .chain(command.get_subcommands())
        .try_for_each(|command| write(command, Some(folder.join(Man::new(command.clone()).get_filename()))))
}

/// A man page in which each heading at the end of the help, such as "Examples:", is a section of its own.
fn render(command: &Command, output: &mut Output) -> io::Result<()> {
    Man::new(command.clone().after_help(None).after_long_help(None)).render(output)?;
    let mut roff = Roff::new();
    let ending = command.get_after_long_help().or(command.get_after_help()).map(ToString::to_string);
    for block in ending.iter().flat_map(|text| text.split("\n\n")) {
        let mut lines = block.lines().peekable();
        let heading = lines.next_if(|line| line.ends_with(':')).map_or("Notes", |line| line.trim_end_matches(':'));
        roff.control("SH", [&*heading.to_uppercase()]).control("nf", []);
        lines.for_each(|line| _ = roff.text([roman(line.strip_prefix("  ").unwrap_or(line))]));
        roff.control("fi", []);
    }
    roff.to_writer(output)
}
