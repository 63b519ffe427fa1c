//! `inkcurve describe`.

mod shapes;
mod table;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueHint;
use inkcurve::describe::{Columns, Format, Invariance, Options};

pub use shapes::{Describer, file_name, label, serve};
pub use table::{ObjectRows, ObjectTable};

use crate::flags::{InkFlags, InputFlags, ReadFlags, RunFlags};
use crate::{guard, inputs};
use table::Table;

const EXAMPLES: &str = "\
Examples:
  inkcurve describe leaves --label -o leaves.csv       a row an image, labelled by its folder
  inkcurve describe page.png --per-object -o page.npy  a row a letter, named in page.rows.csv
  inkcurve describe page.png --per-object --join-marks --invariance upright
                                                       characters, with their accents
  inkcurve describe cells.tif --regions -o cells.csv   a row for each value of a mask
  inkcurve describe parts -o parts.jsonl               a gallery for `inkcurve match`";

/// Describe shapes as vectors that a change of view leaves as they are
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write the table here; beside x.npy, x.rows.csv names the rows [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Let an output replace an image, a scanned PDF, a table of points or a sidecar
    #[arg(short, long)]
    force: bool,
    /// The kind of table [default: from -o, else csv]
    #[arg(long, value_name = "csv|jsonl|npy")]
    format: Option<Format>,
    /// Describe each piece of ink by itself, not each image as a whole
    #[arg(long)]
    per_object: bool,
    /// Keep dots and accents with their letters
    #[arg(long, requires = "per_object", conflicts_with = "regions")]
    join_marks: bool,
    /// Add a `symbol` column to CSV: the same number for the objects of a page that have the same outline
    #[arg(long, requires = "per_object", conflicts_with_all = ["regions", "no_share"])]
    symbols: bool,
    /// With similarity, stretch and shear change the vector; with upright, for characters, so do rotation and mirroring
    #[arg(long, value_name = "affine|similarity|upright", default_value_t)]
    invariance: Invariance,
    /// Add a `label` column: the name of each image's folder
    #[arg(long, alias = "labels")]
    label: bool,
    /// Add the columns `width`, `height` and `stroke_width` to CSV [default: with upright invariance]
    #[arg(long)]
    sizes: bool,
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
    guard::set_force(args.force);
    let images = inputs::discover_shapes(&args.inputs.names()?);
    let mut columns = Columns::default();
    (columns.objects, columns.labels, columns.symbols) = (args.per_object, args.label, args.symbols);
    (columns.marks, columns.sizes, columns.values) = (args.join_marks, args.sizes, args.read.regions);
    let mut table = Table::create(args.output.as_deref(), args.format, columns, args.invariance)?;
    let options = Options::default().invariance(args.invariance).join_marks(args.join_marks);
    let describer =
        Describer { read: &args.read, ink: &args.ink, options, per_object: args.per_object, is_gallery: false };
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
