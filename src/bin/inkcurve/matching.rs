//! `inkcurve match`.

/// Find the nearest shapes in a gallery
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<()> {
    Err(crate::messages::usage("this build has no `match` command"))
}
