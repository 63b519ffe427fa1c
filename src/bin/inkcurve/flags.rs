//! The flags that several commands share, and the settings that they resolve to.

use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueHint;
use inkcurve::raster::{Document, Keep, Limits, Page, Resolution};
use inkcurve::{Options, Threshold};

use crate::files::is_dash;
use crate::{inputs, messages, workers};

/// Threads. More than any machine that runs this has cores, and few enough for any system to start.
const MAX_JOBS: i64 = 1024;
/// Dots per inch, from aerial photographs to micrographs. Far beyond, a page's size would be written as zero or
/// infinite.
const DPI: RangeInclusive<f64> = 0.01..=1e7;

// Which files to work on.
#[derive(clap::Args)]
pub struct InputFlags {
    /// Image files, folders to search, or - for standard input
    #[arg(value_name = "INPUT", required_unless_present = "files_from", value_hint = ValueHint::AnyPath)]
    pub inputs: Vec<PathBuf>,
    /// Read more inputs from FILE or -, one a line or separated by NUL
    #[arg(long, value_name = "FILE", help_heading = "Input", value_hint = ValueHint::FilePath)]
    pub files_from: Option<PathBuf>,
}

impl InputFlags {
    /// The inputs as the user named them, in the arguments and then in the list.
    pub fn names(&self) -> Result<Vec<PathBuf>> {
        let mut names = self.inputs.clone();
        if let Some(list) = &self.files_from {
            if is_dash(list) && names.iter().any(|name| is_dash(name)) {
                return Err(messages::usage("standard input cannot hold both an image and the list for --files-from"));
            }
            names.extend(inputs::read_list(list)?);
        }
        Ok(names)
    }
}

// How files become pages.
#[derive(clap::Args, Clone, PartialEq)]
pub struct ReadFlags {
    /// Take only page N, or the pages A-B or A-; the first is 1 [default: all]
    #[arg(long, value_name = "N|A-B", help_heading = "Input", value_parser = parse_pages)]
    pub page: Option<PageRange>,
    /// Use this resolution instead of the file's own: 300, or 204x98 across and down
    #[arg(long, value_name = "N", help_heading = "Input", value_parser = parse_dpi, allow_negative_numbers = true)]
    pub dpi: Option<Resolution>,
    /// Refuse a page with more pixels
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().max_pixels)]
    max_pixels: u64,
    /// Refuse a file with more pages
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().max_pages)]
    max_pages: usize,
    /// Take each pixel value but 0 as a region of its own, as in a segmentation mask
    #[arg(long, help_heading = "Ink", conflicts_with_all = ["threshold", "invert", "alpha"])]
    pub regions: bool,
    /// Set if the output is a PDF.
    #[arg(skip)]
    keep: Option<Keep>,
}

impl ReadFlags {
    pub fn limits(&self) -> Limits {
        Limits::default().with_max_pixels(self.max_pixels).with_max_pages(self.max_pages)
    }

    pub fn keeping(self, keep: Option<Keep>) -> Self {
        Self { keep, ..self }
    }

    /// An input's content, to be read as the flags say.
    pub fn open(&self, input: &inputs::Input) -> Result<Document> {
        let document = input.open(&self.limits())?.keeping(self.keep);
        Ok(if self.regions { document.labels() } else { document })
    }

    /// A decoded page, as the flags change it.
    pub fn adjust(&self, page: Page) -> Page {
        match self.dpi {
            Some(resolution) => page.with_resolution(resolution),
            None => page,
        }
    }

    /// The indices of the chosen pages in a file that has `count`.
    pub fn select(&self, count: usize) -> Result<Range<usize>> {
        let PageRange { first, last } = self.page.unwrap_or(PageRange { first: 1, last: usize::MAX });
        ensure!(first <= count, "there is no page {first}: the file has {}", messages::count(count, "page"));
        Ok(first - 1..last.min(count))
    }
}

// How ink is told from paper.
#[derive(clap::Args, Clone, PartialEq)]
pub struct InkFlags {
    /// How ink is told from paper; with a number, a pixel is ink when its luma (0 to 255) is below it
    #[arg(long, value_name = "auto|otsu|adaptive|N", help_heading = "Ink", default_value_t = Threshold::Auto)]
    #[arg(allow_negative_numbers = true)]
    threshold: Threshold,
    /// Take light as ink
    #[arg(long, help_heading = "Ink")]
    invert: bool,
    /// Take what is opaque as ink, whatever its colour
    #[arg(long, help_heading = "Ink")]
    alpha: bool,
    // None when it is not given, since the default depends on the tolerance and on --regions.
    #[arg(long, value_name = "AREA", help_heading = "Ink", allow_negative_numbers = true)]
    #[arg(help = format!(
        "Drop specks and pinholes of at most this many pixels [default: {}, or 0 with --regions]",
        Options::DEFAULT_DESPECKLE
    ))]
    despeckle: Option<u32>,
    /// Fit each object alone, and not a recurring letter once from all its copies
    #[arg(long, help_heading = "Ink")]
    no_share: bool,
    /// Refuse a page with more contours
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Options::DEFAULT_MAX_CONTOURS)]
    max_contours: usize,
}

impl InkFlags {
    pub fn options(&self, read: &ReadFlags) -> Options {
        let options = Options::default().threshold(self.threshold).invert(self.invert).alpha(self.alpha);
        let options = options.regions(read.regions).share(!self.no_share).max_contours(self.max_contours);
        match self.despeckle {
            Some(area) => options.despeckle(area),
            None => options,
        }
    }
}

// How a gallery's images are read, where that differs from the queries.
#[derive(clap::Args)]
#[command(next_help_heading = "The gallery's images, if they differ from the queries")]
pub struct GalleryFlags {
    /// Instead of --page
    #[arg(long, value_name = "N|A-B|all", value_parser = parse_pages)]
    gallery_page: Option<PageRange>,
    /// Instead of --dpi
    #[arg(long, value_name = "N|own", value_parser = |text: &str| (text != "own").then(|| parse_dpi(text)).transpose())]
    gallery_dpi: Option<GivenResolution>,
    /// Instead of --threshold
    #[arg(long, value_name = "auto|otsu|adaptive|N", conflicts_with = "regions")]
    gallery_threshold: Option<Threshold>,
    /// Take light as ink
    #[arg(long, conflicts_with = "regions")]
    gallery_invert: bool,
    /// Take dark as ink, in spite of --invert
    #[arg(long, overrides_with = "gallery_invert")]
    no_gallery_invert: bool,
    /// Take what is opaque as ink
    #[arg(long, conflicts_with = "regions")]
    gallery_alpha: bool,
    /// Go by colour, in spite of --alpha
    #[arg(long, overrides_with = "gallery_alpha")]
    no_gallery_alpha: bool,
    /// Instead of --despeckle
    #[arg(long, value_name = "AREA")]
    gallery_despeckle: Option<u32>,
}

/// None for the file's own. It has a name, since clap gives another meaning to an option within an option.
type GivenResolution = Option<Resolution>;

impl GalleryFlags {
    /// The queries' flags, with these in their place.
    pub fn replace(&self, read: &ReadFlags, ink: &InkFlags) -> (ReadFlags, InkFlags) {
        let read =
            ReadFlags { page: self.gallery_page.or(read.page), dpi: self.gallery_dpi.unwrap_or(read.dpi), ..*read };
        let ink = InkFlags {
            threshold: self.gallery_threshold.unwrap_or(ink.threshold),
            invert: self.gallery_invert || ink.invert && !self.no_gallery_invert,
            alpha: self.gallery_alpha || ink.alpha && !self.no_gallery_alpha,
            despeckle: self.gallery_despeckle.or(ink.despeckle),
            ..*ink
        };
        (read, ink)
    }
}

// How the work is run.
#[derive(clap::Args)]
pub struct RunFlags {
    /// Use this many threads, and hold at most this many pages at once [default: one a core]
    #[arg(short, long, value_name = "N", help_heading = "Running")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MAX_JOBS), allow_negative_numbers = true)]
    jobs: Option<u16>,
    /// Show no warnings, progress or summary; errors still show
    #[arg(short, long, help_heading = "Running")]
    quiet: bool,
}

impl RunFlags {
    /// Puts the flags into effect. Call it once, before any other work.
    pub fn start(&self) -> Result<()> {
        messages::set_quiet(self.quiet);
        workers::start(self.jobs.map(usize::from))
    }
}

/// Page numbers from 1, both ends included.
#[derive(Clone, Copy, PartialEq)]
pub struct PageRange {
    first: usize,
    last: usize,
}

fn parse_pages(text: &str) -> Result<PageRange, &'static str> {
    let number = |text: &str| text.parse().map_err(|_| "expected a page such as 3, or a range such as 2-5");
    let (first, last) = match text.split_once('-') {
        None if text == "all" => (1, usize::MAX),
        None => (number(text)?, number(text)?),
        Some((first, "")) => (number(first)?, usize::MAX),
        Some((first, last)) => (number(first)?, number(last)?),
    };
    match first {
        0 => Err("pages count from 1"),
        _ if last < first => Err("the range ends before it starts"),
        _ => Ok(PageRange { first, last }),
    }
}

fn parse_dpi(text: &str) -> Result<Resolution, &'static str> {
    let (across, down) = text.split_once(['x', '×']).unwrap_or((text, text));
    let number = |text: &str| text.parse().ok().filter(|dpi| DPI.contains(dpi));
    let resolution = || Resolution::new(number(across)?, number(down)?);
    resolution().ok_or("expected a number from 0.01 to 10000000 such as 300, or two such as 204x98")
}
