//! `inkcurve fit`.

/// Fit a curve or surface to a table of points
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<()> {
    Err(crate::messages::usage("this build has no `fit` command"))
}
