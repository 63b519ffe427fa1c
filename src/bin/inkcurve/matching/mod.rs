//! `inkcurve match`.

mod collection;
mod preview;
mod thumbnail;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::ValueHint;
use inkcurve::describe::{Invariance, Match, Options, Search};

use crate::describe::Describer;
use crate::files::{has_extension, is_dash};
use crate::flags::{GalleryFlags, InkFlags, InputFlags, ReadFlags, RunFlags};
use crate::guard;
use crate::inputs::has_image_extension;
use crate::messages::{self, shown, usage};
use crate::output::Output;
use collection::{Asked, Collection, Name, Queries, Sources};
use preview::Preview;

/// Queries whose matches are held at once.
const BATCH: usize = 256;

const EXAMPLES: &str = "\
Examples:
  inkcurve match leaf.png --gallery leaves --top 5           the five most alike
  inkcurve match new --gallery parts.jsonl --preview m.png   a saved gallery, and a picture
  inkcurve match torn.png --gallery leaves --partial         a part of the query is hidden
  inkcurve match leaves --gallery leaves --rerank -o m.csv   each against all";

/// Find the shapes of a gallery that are most like each query
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("inputs", |inputs| inputs.value_name("QUERY").help("Images, folders, .jsonl files, or - for an image on standard input")))]
pub struct Args {
    /// A folder of images, an image, or a .jsonl file from `inkcurve describe`; may be repeated
    #[arg(short, long, value_name = "DIR|FILE", required = true, value_hint = ValueHint::AnyPath)]
    gallery: Vec<PathBuf>,
    /// Write the matches here, as CSV [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Let an output replace an image, a scanned PDF, a table of points or a sidecar
    #[arg(short, long)]
    force: bool,
    /// Add a `label` column: each match's saved label, or else the name of its folder
    #[arg(long, alias = "labels")]
    label: bool,
    /// Leave each query itself out of its matches
    #[arg(long)]
    exclude_self: bool,
    /// Give this many matches for each query
    #[arg(long, value_name = "K", default_value_t = Search::DEFAULT_TOP as u64, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    top: u64,
    /// Move up shapes that share neighbours with the query; best when the gallery has many of each kind
    #[arg(long)]
    rerank: bool,
    /// Allow for a part of the query that is cut off or covered; a preview then shows the parts that match
    #[arg(long)]
    partial: bool,
    /// Draw each query beside its best matches, as .png, or as .svg with their names
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    preview: Option<PathBuf>,
    /// Take each piece of ink as a shape, in the queries and in the gallery's images
    #[arg(long)]
    per_object: bool,
    /// Keep dots and accents with their letters
    #[arg(long, requires = "per_object", conflicts_with = "regions")]
    join_marks: bool,
    /// With similarity, stretch and shear count; with upright, so do rotation and mirroring [default: that of saved
    /// descriptors, else affine]
    #[arg(long, value_name = "affine|similarity|upright")]
    invariance: Option<Invariance>,
    #[command(flatten)]
    queries: InputFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    ink: InkFlags,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    gallery_flags: GalleryFlags,
}

impl Args {
    /// How the gallery's images are read, or else the queries.
    pub fn flags(&self, is_gallery: bool) -> (ReadFlags, InkFlags) {
        if is_gallery {
            self.gallery_flags.replace(&self.read, &self.ink)
        } else {
            (self.read.clone(), self.ink.clone())
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    args.run.start()?;
    guard::set_force(args.force);
    let names = args.queries.names()?;
    if names.iter().chain(&args.queries.files_from).chain(&args.gallery).filter(|name| is_dash(name)).count() > 1 {
        return Err(usage("standard input can be read only once"));
    }
    args.output.as_deref().map_or(Ok(()), require_csv_name)?;
    let (mut queries, mut gallery) = (Sources::find(&names)?, Sources::find(&args.gallery)?);
    let mut output = Output::create(args.output.as_deref())?;
    let mut preview = args.preview.as_deref().map(|path| Preview::create(path, args.partial)).transpose()?;

    let saved = gallery.invariance().or(queries.invariance());
    let invariance = args.invariance.or(saved).unwrap_or_default();
    if args.invariance.is_none() && invariance != Invariance::default() {
        messages::note(format_args!("matching with {invariance} invariance, as the saved descriptors have it"));
    }
    let options = Options::default().invariance(invariance).join_marks(args.join_marks);
    let [(read, ink), (gallery_read, gallery_ink)] = [false, true].map(|is_gallery| args.flags(is_gallery));
    let describer =
        Describer { read: &read, ink: &ink, options: options.clone(), per_object: args.per_object, is_gallery: false };
    let of_gallery = Describer { read: &gallery_read, ink: &gallery_ink, options, is_gallery: true, ..describer };
    let mut collection = Collection::load(&mut gallery, &of_gallery, preview.is_some(), args.label)?;
    if (&read, &ink) != (&gallery_read, &gallery_ink) {
        collection.described.clear();
    }
    ensure!(!collection.gallery.is_empty(), "the gallery holds no shapes");
    let queries = Queries::load(&mut queries, &describer, &collection, args.exclude_self)?;
    ensure!(!queries.0.is_empty(), "no query holds a shape");

    let names = || queries.0.iter().map(|query| &query.name).chain(&collection.names);
    let columns = Columns { parts: names().any(Name::is_part), values: names().any(|name| name.value.is_some()) };
    let (top, search) =
        (args.top.try_into().unwrap_or(usize::MAX), Search::default().rerank(args.rerank).partial(args.partial));
    let parts = if columns.parts { ",query_page,query_id,match_page,match_id" } else { "" };
    let values = if columns.values { ",query_value,match_value" } else { "" };
    writeln!(output, "query,rank,match,distance{parts}{values}{}", if args.label { ",label" } else { "" })?;
    for batch in queries.0.chunks(BATCH) {
        let wanted: Vec<_> = batch.iter().map(|query| query.shape.query()).collect();
        let spare = batch.iter().map(|query| query.excluded.len()).max().unwrap_or(0);
        let found = collection.gallery.search_all(&wanted, &search.clone().top(top.saturating_add(spare)))?;
        for (Asked { name, shape, excluded }, mut matches) in batch.iter().zip(found) {
            matches.retain(|found| !excluded.contains(&found.index));
            matches.truncate(top);
            output.write_all(&rows(name, &matches, &collection, columns)?)?;
            if let Some(preview) = &mut preview {
                preview.add(name, shape, &matches, &collection)?;
            }
        }
    }
    output.finish()?;
    preview.map_or(Ok(()), Preview::finish)
}

fn require_csv_name(path: &Path) -> Result<()> {
    if ["json", "jsonl", "npy", "svg"].iter().any(|extension| has_extension(path, extension))
        || has_image_extension(path)
    {
        return Err(usage(format_args!("matches are written as CSV, and {} names another format", shown(path))));
    }
    Ok(())
}

/// Which of the optional columns the table has.
#[derive(Clone, Copy)]
struct Columns {
    parts: bool,
    values: bool,
}

fn rows(query: &Name, matches: &[Match], collection: &Collection, columns: Columns) -> Result<Vec<u8>> {
    let mut rows = csv::Writer::from_writer(Vec::new());
    for (rank, found) in (1u64..).zip(matches) {
        let name = &collection.names[found.index];
        let cells = [query.file.clone(), rank.to_string(), name.file.clone(), format!("{:?}", found.distance)];
        let both_if = |is_wanted| [query, name].into_iter().filter(move |_| is_wanted);
        let parts = both_if(columns.parts).flat_map(|name| [name.page.to_string(), name.id()]);
        let values = both_if(columns.values).map(|name| name.value.map(|value| value.to_string()).unwrap_or_default());
        rows.write_record(
            cells.into_iter().chain(parts).chain(values).chain(collection.labels.get(found.index).cloned()),
        )?;
    }
    Ok(rows.into_inner()?)
}
