//! Keeps an output from replacing a file that cannot be made again, as `-o *.pdf` would the first of the scans.
//!
//! It goes by the file's content, since a scan may have any name.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use inkcurve::describe::Invariance;
use inkcurve::export;
use inkcurve::raster::{Document, Limits};

use crate::files;
use crate::fit::table;
use crate::inputs::starts_like_image;
use crate::messages::{shown, usage};

/// Bytes that are looked at: hundreds of a table's rows.
const HEAD: u64 = 64 * 1024;
/// How vector files start that need not be text: PostScript, EPS with a preview, and DXF.
const VECTOR_SIGNATURES: [&[u8]; 3] = [b"%!", b"\xc5\xd0\xd3\xc6", b"AutoCAD Binary DXF"];
/// What marks the sidecars of GDAL, of XMP, and of MapInfo and OziExplorer, and a projection in well-known text.
const SIDECAR_MARKS: [&str; 8] =
    ["<PAMDataset", "<?xpacket", "<x:xmpmeta", "!table", "OziExplorer", "PROJC", "GEOGC", "COMPD_CS["];

static FORCE: AtomicBool = AtomicBool::new(false);

/// Puts `--force` into effect.
pub fn set_force(force: bool) {
    FORCE.store(force, Ordering::Relaxed);
}

enum Content {
    /// An empty file, or a table, PDF or preview of inkcurve's.
    Own,
    /// Any other vector file or text.
    Replaceable,
    /// With the words for it.
    Precious(&'static str),
}

/// Refuses a name that the user gave to an output, if the file that has it must stay.
pub fn check(path: &Path) -> Result<()> {
    match unforced_content(path) {
        Some(Content::Precious(what)) => {
            Err(usage(format_args!("{} is {what}; name another output, or replace it with --force", shown(path))))
        }
        _ => Ok(()),
    }
}

/// Whether a name that the user did not give may be taken for a table.
pub fn is_free_or_own(path: &Path) -> bool {
    matches!(unforced_content(path), None | Some(Content::Own))
}

fn unforced_content(path: &Path) -> Option<Content> {
    let length = path.metadata().ok().filter(|file| file.is_file() && !FORCE.load(Ordering::Relaxed))?.len();
    let head = files::head(path, HEAD);
    // Under gzip, only the name tells a drawing from a scan.
    let is_compressed_svg = head.starts_with(b"\x1f\x8b") && files::has_extension(path, "svgz");
    Some(if length == 0 || export::is_own_output(path) || is_own_table(&head) {
        Content::Own
    } else if head.is_empty() {
        Content::Precious("a file that cannot be read")
    } else if starts_like_image(path) {
        match (Document::open(path, &Limits::default()), holds(&head[..head.len().min(1024)], b"%PDF-")) {
            (Ok(document), _) if document.is_vector_art() => Content::Replaceable,
            (Ok(_), true) => Content::Precious("a scanned PDF, or one with pictures"),
            // Even in a file that is damaged or encrypted, the entries of an image are plain text.
            (Err(_), true) if std::fs::read(path).is_ok_and(|all| !holds(&all, b"/Image")) => Content::Replaceable,
            _ => Content::Precious("an image"),
        }
    } else if VECTOR_SIGNATURES.iter().any(|signature| head.starts_with(signature)) || is_compressed_svg {
        Content::Replaceable
    } else {
        table::decode(&head, &[]).map_or(Content::Precious("neither text nor a vector file"), |text| of_text(&text))
    })
}

fn of_text(text: &str) -> Content {
    let (text, has_line) = (text.trim_start(), |start: &str| text.lines().any(|line| line.starts_with(start)));
    let is_number = |word: &str| word.replace(',', ".").parse::<f64>().is_ok();
    let firsts: Vec<_> = text.lines().filter_map(|line| line.split_whitespace().next()).take(6).collect();
    let markup =
        text.split_once("?>").filter(|_| text.starts_with("<?xml")).map_or(text, |(_, rest)| rest.trim_start());
    if SIDECAR_MARKS.iter().any(|mark| markup.starts_with(mark)) {
        Content::Precious("the sidecar of an image")
    } else if text.starts_with(['<', '{']) || has_line("v ") && (has_line("f ") || has_line("l ")) {
        Content::Replaceable
    } else if table::is_table(text) {
        Content::Precious("a table of points")
    } else if firsts.len() > 1 && firsts.into_iter().all(is_number) {
        Content::Precious("a world file, or another list of numbers")
    } else {
        Content::Replaceable
    }
}

/// Whether it starts as a table of descriptors or of matches does.
fn is_own_table(head: &[u8]) -> bool {
    let line = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let has_vectors = |invariance: Invariance| holds(line, format!(", {}), }}", invariance.vector_length()).as_bytes());
    line.starts_with(b"query,rank,match,distance")
        || line.starts_with(b"file,page,") && holds(line, b",version,invariance,")
        || line.starts_with(b"\x93NUMPY") && [Invariance::Affine, Invariance::Upright].into_iter().any(has_vectors)
}

fn holds(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}
