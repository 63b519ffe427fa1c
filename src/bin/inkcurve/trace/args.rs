//! The flags of the main command.

use std::path::PathBuf;
use std::str::FromStr;

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use inkcurve::export::{self, Colour, Format, Length};
use inkcurve::{Method, Options};

use crate::flags::{InkFlags, InputFlags, ReadFlags, RunFlags};

// The fields' order is that of the headings in the help.
#[derive(clap::Args)]
pub struct Args {
    /// Write to FILE, into DIR, or with - to standard output [default: beside each input]
    #[arg(short, long, value_name = "FILE|DIR|-", help_heading = "Output", value_hint = ValueHint::AnyPath)]
    pub output: Option<PathBuf>,
    /// The output's format [default: by the extension of -o, else svg]
    #[arg(long, help_heading = "Output", ignore_case = true, value_parser = one_of(Format::ALL, Format::name))]
    pub format: Option<Format>,
    /// Replace files whose names inkcurve derives, and named ones even if they are images, scanned PDFs, tables of
    /// points or sidecars
    #[arg(short, long, help_heading = "Output")]
    pub force: bool,
    /// Leave the pages whose outputs exist, to resume a batch
    #[arg(long, help_heading = "Output", conflicts_with = "force")]
    pub skip_existing: bool,
    /// Also write the shape descriptor of every object, by its path's id, as .csv, .jsonl or .npy
    #[arg(long, value_name = "FILE", help_heading = "Output", value_hint = ValueHint::FilePath)]
    pub descriptors: Option<PathBuf>,

    /// The checked bound on the distance between the ink's edge and the curve; larger gives fewer nodes. 0 gives the
    /// pixels' own sides, and drops no specks unless --despeckle is given
    #[arg(long, value_name = "PX", help_heading = "Curves", default_value_t = Options::DEFAULT_TOLERANCE)]
    #[arg(value_parser = parse_tolerance, allow_negative_numbers = true)]
    tolerance: f64,
    /// The method for smooth runs
    #[arg(long, value_name = "METHOD", help_heading = "Curves", default_value_t = Method::Auto)]
    #[arg(value_parser = one_of(Method::ALL, Method::name))]
    fit: Method,
    /// Trace lines along their middle, as strokes with a width, for plotters and engravers; thick areas stay filled.
    /// Also spelt --centerline
    #[arg(long, visible_alias = "centerline", help_heading = "Curves")]
    #[arg(conflicts_with_all = ["regions", "descriptors"])]
    centreline: bool,
    /// Leave photographs and halftones as images among the traced text, in PDF, SVG and JSON
    #[arg(long, help_heading = "Curves", conflicts_with = "regions")]
    keep_pictures: bool,
    /// Turn the curves about the page's centre so that the lines of text are level
    #[arg(long, help_heading = "Curves")]
    deskew: bool,

    /// The ink's colour: a CSS name, #rrggbb or rgb(r, g, b) [default: black, or one for each value of --regions]
    #[arg(long, value_name = "COLOUR", help_heading = "Look and size")]
    #[arg(requires_ifs = Paint::NOTHING.map(|name| (name, "stroke")))]
    fill: Option<Paint>,
    /// The paper's colour
    #[arg(long, value_name = "COLOUR", help_heading = "Look and size", default_value = "transparent")]
    background: Paint,
    /// Draw unfilled outlines of this width, such as 0.1mm for cut lines; strokes get it instead of their own
    #[arg(long, value_name = "WIDTH", help_heading = "Look and size", allow_hyphen_values = true)]
    stroke: Option<Length>,
    /// Scale to this width, in mm, cm, m, in, pt or px [default: the true size]
    #[arg(long, value_name = "LENGTH", help_heading = "Look and size", allow_hyphen_values = true)]
    width: Option<Length>,
    /// Scale to this height; with --width, to the largest size that fits both
    #[arg(long, value_name = "LENGTH", help_heading = "Look and size", allow_hyphen_values = true)]
    height: Option<Length>,
    /// Shrink the page to the ink
    #[arg(long, help_heading = "Look and size")]
    crop: bool,
    /// Write DXF as polylines, for programs that know no splines
    #[arg(long, help_heading = "Look and size")]
    flatten: bool,
    /// In SVG, write each recurring outline once and place it with <use>: a smaller file, which some cutters cannot
    /// read
    #[arg(long, help_heading = "Look and size", conflicts_with_all = ["no_share", "regions", "centreline"])]
    symbols: bool,

    /// Draw outlines, strokes, nodes and corners over the source pixels, in FILE.png or into DIR
    #[arg(long, value_name = "FILE|DIR", help_heading = "Checking", value_hint = ValueHint::AnyPath)]
    pub preview: Option<PathBuf>,
    /// Show each page's counts, runs by method, largest error and stage times
    #[arg(long, help_heading = "Checking")]
    pub stats: bool,
    /// Write a line of JSON for each page, to FILE or -
    #[arg(long, value_name = "FILE", help_heading = "Checking", value_hint = ValueHint::FilePath)]
    pub report: Option<PathBuf>,

    #[command(flatten)]
    pub inputs: InputFlags,
    #[command(flatten)]
    pub read: ReadFlags,
    #[command(flatten)]
    ink: InkFlags,
    #[command(flatten)]
    pub run: RunFlags,
}

impl Args {
    pub fn options(&self) -> Options {
        let options = self.ink.options(&self.read).tolerance(self.tolerance).method(self.fit);
        options.centreline(self.centreline).keep_pictures(self.keep_pictures).deskew(self.deskew)
    }

    pub fn style(&self) -> export::Options {
        let mut style = export::Options::default().crop(self.crop).flatten(self.flatten).symbols(self.symbols);
        // `--fill none` only says what `--stroke` does anyway.
        if let Some(Paint(Some(colour))) = self.fill {
            style = style.fill(colour);
        }
        (style.background, style.stroke, style.width, style.height) =
            (self.background.0, self.stroke, self.width, self.height);
        style.ids(self.descriptors.is_some())
    }
}

/// A colour, or none.
#[derive(Clone, Copy)]
struct Paint(Option<Colour>);

impl Paint {
    const NOTHING: [&str; 2] = ["none", "transparent"];
}

impl FromStr for Paint {
    type Err = export::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        (!Self::NOTHING.contains(&text)).then(|| text.parse()).transpose().map(Self)
    }
}

/// A parser that lists its choices in the help and in shell completions.
fn one_of<T: Copy + Send + Sync>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(name)).map(move |text| {
        let found = all.iter().find(|&&choice| name(choice).eq_ignore_ascii_case(&text));
        *found.expect("only the listed names get this far")
    })
}

fn parse_tolerance(text: &str) -> Result<f64, String> {
    let tolerance = text.parse().map_err(|_| "expected a number of pixels, such as 0.5")?;
    Options::default().tolerance(tolerance).validate().map_err(|error| error.to_string())?;
    Ok(tolerance)
}
