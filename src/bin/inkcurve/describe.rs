//! `inkcurve describe`.

/// Describe shapes as vectors of numbers
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<()> {
    Err(crate::messages::usage("this build has no `describe` command"))
}
