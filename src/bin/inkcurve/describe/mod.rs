//! `inkcurve describe`.

mod shapes;
mod table;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueHint;
use inkcurve::describe::{Columns, Format, Invariance};

pub use shapes::{Describer, file_name, serve};
pub use table::{ObjectRows, ObjectTable, refuse_image_name};

use crate::flags::{InkFlags, InputFlags, ReadFlags, RunFlags};
use table::Table;

const EXAMPLES: &str = "\
Examples:
  inkcurve describe leaves --label -o leaves.csv       a row an image, labelled by its folder
  inkcurve describe page.png --per-object -o page.npy  a row a letter, named in page.rows.csv
  inkcurve describe parts -o parts.jsonl               a gallery for `inkcurve match`";

/// Describe shapes as vectors that rotation, mirroring, scale and shear do not change
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write the table here; beside x.npy, x.rows.csv names the rows [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// The kind of table [default: from -o, else csv]
    #[arg(long, value_name = "csv|jsonl|npy")]
    format: Option<Format>,
    /// Describe each piece of ink by itself, not each image as a whole
    #[arg(long)]
    per_object: bool,
    /// With similarity, stretch and shear do change the vector
    #[arg(long, value_name = "affine|similarity", default_value_t)]
    invariance: Invariance,
    /// Add a `label` column: the name of each image's folder
    #[arg(long, alias = "labels")]
    label: bool,
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    pub read: ReadFlags,
    #[command(flatten)]
    pub ink: InkFlags,
    #[command(flatten)]
    run: RunFlags,
}

pub fn run(args: Args) -> Result<()> {
    args.run.start()?;
    let images = args.inputs.discover()?.images;
    let mut columns = Columns::default();
    (columns.objects, columns.labels) = (args.per_object, args.label);
    let mut table = Table::create(args.output.as_deref(), args.format, columns)?;
    let describer =
        Describer { read: &args.read, ink: &args.ink, invariance: args.invariance, per_object: args.per_object };
    let mut pages = 0;
    describer.visit(&images, |place, mut records| {
        pages += 1;
        let label = args.label.then(|| shapes::label(&place.input.path));
        records.iter_mut().for_each(|record| record.label.clone_from(&label));
        table.add(&records)
    })?;
    // An earlier table is worth more than an empty one.
    ensure!(pages > 0 || images.is_empty(), "no image could be described, so no table was written");
    table.finish()
}
