//! Shell completions and man pages, made from the same definition as the help.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Command, ValueHint};
use clap_complete::Shell;
use clap_mangen::Man;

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
    let write = |page: Man, path: Option<PathBuf>| {
        let mut output = Output::create(path.as_deref())?;
        page.render(&mut output)?;
        output.finish()
    };
    let Some(folder) = args.output else { return write(Man::new(command), None) };
    std::fs::create_dir_all(&folder).with_context(|| format!("cannot create the folder {}", shown(&folder)))?;
    std::iter::once(&command).chain(command.get_subcommands()).try_for_each(|command| {
        let page = Man::new(command.clone());
        let path = folder.join(page.get_filename());
        write(page, Some(path))
    })
}
