//! Finds the images that files, folders and lists stand for.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use inkcurve::raster::{self, Document, Limits, Page, ReadError};
use walkdir::WalkDir;

use crate::files::{self, Identity, is_dash};
use crate::messages::shown;

/// Image formats that have no reader. Such files fail, since to pass them over would drop scans in silence.
const UNREADABLE_EXTENSIONS: &[&str] = &["jpx", "jb2", "djvu", "pcx", "tga"];

/// An image file, or standard input.
pub struct Input {
    /// As typed, or the folder as typed joined with the path inside it. `-` is standard input.
    pub path: PathBuf,
    /// The path inside the folder in which it was found, or else the file's name.
    pub relative: PathBuf,
    /// Why it fails without being opened. It still takes its turn, so that messages and reports keep their order.
    pub refusal: Option<String>,
}

impl Input {
    pub fn open(&self, limits: &Limits) -> Result<Document> {
        if let Some(refusal) = &self.refusal {
            bail!("{refusal}");
        }
        if is_dash(&self.path) {
            return Ok(open_stdin(limits)?);
        }
        Ok(Document::open(&self.path, limits)?)
    }
}

/// Looks at the head first, since a stream that is no image may never end.
fn open_stdin(limits: &Limits) -> Result<Document, ReadError> {
    /// Bytes, far more than any format's signature needs.
    const HEAD: u64 = 32 * 1024;
    let (mut stdin, mut bytes) = (io::stdin().lock(), Vec::new());
    if stdin.by_ref().take(HEAD).read_to_end(&mut bytes)? as u64 == HEAD {
        if let Err(error @ ReadError::NotAnImage) = Document::from_bytes(bytes.clone(), limits) {
            return Err(error);
        }
        stdin.read_to_end(&mut bytes)?;
    }
    Document::from_bytes(bytes, limits)
}

impl Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if is_dash(&self.path) { formatter.write_str("standard input") } else { shown(&self.path).fmt(formatter) }
    }
}

/// What a search found.
#[derive(Default)]
pub struct Inputs {
    /// In the order named, and within a folder by name.
    pub images: Vec<Input>,
    /// How many files in folders were no images.
    pub passed_over: usize,
}

/// How inputs follow each other.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// Each once, and those of a folder by the bytes of their names.
    Names,
    /// As the pages of one book: each as often as it is named, and those of a folder with `page2` before `Page10`.
    Pages,
}

/// Reads a whole file or `-`, and protects it from being replaced.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    files::protect(path);
    if !is_dash(path) {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().lock().read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The names in a list: separated by NUL if it holds one, as from `find -print0`, and else one a line.
pub fn read_list(list: &Path) -> Result<Vec<PathBuf>> {
    let mut bytes = read(list).with_context(|| format!("cannot read the list {}", shown(list)))?;
    // Windows programs save lists with a byte-order mark, and PowerShell as UTF-16.
    if let Some((encoding, _)) = encoding_rs::Encoding::for_bom(&bytes) {
        bytes = encoding.decode(&bytes).0.into_owned().into_bytes();
    }
    let names: Vec<&[u8]> = if bytes.contains(&0) {
        bytes.split(|&byte| byte == 0).collect()
    } else {
        bytes.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line)).collect()
    };
    let paths = names.into_iter().filter(|name| !name.is_empty()).map(path_from_bytes);
    Ok(paths.map(|path| if is_dash(&path) { Path::new(".").join(path) } else { path }).collect())
}

#[cfg(unix)]
fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// As [`discover_except`], but passes over inkcurve's own previews and PDFs, which are no shapes to describe.
pub fn discover_shapes(names: &[PathBuf]) -> Vec<Input> {
    discover_except(names, Order::Names, inkcurve::export::is_own_output).images
}

/// Finds the images that the names stand for, and protects each from being replaced.
/// It passes over the files of a folder for which `unwanted` is true.
pub fn discover_except(names: &[PathBuf], order: Order, unwanted: impl Fn(&Path) -> bool) -> Inputs {
    let mut found = Inputs::default();
    for name in names {
        if !is_dash(name) && name.is_dir() {
            search(name, order, &unwanted, &mut found);
        } else {
            let relative = if is_dash(name) { "stdin".as_ref() } else { name.file_name().unwrap_or_default() };
            found.images.push(Input { path: name.clone(), relative: relative.into(), refusal: None });
        }
    }
    let mut seen = HashSet::new();
    found.images.retain(|input| order == Order::Pages || seen.insert(input.path.clone()));
    found.images.iter().for_each(|input| files::protect(&input.path));
    found
}

/// Adds a folder's images. Links to folders are followed last, and only to folders that no other way has reached.
fn search(root: &Path, order: Order, unwanted: impl Fn(&Path) -> bool, found: &mut Inputs) {
    let mut images = Vec::new();
    let mut add = |path: &Path, refusal| {
        let relative = path.strip_prefix(root).unwrap_or(path).to_owned();
        images.push(Input { path: path.to_owned(), relative, refusal });
    };
    let mut visited = HashSet::new();
    let mut starts = std::collections::VecDeque::from([root.to_owned()]);
    while let Some(start) = starts.pop_front() {
        let walk = WalkDir::new(&start).sort_by(|one, other| one.file_name().cmp(other.file_name())).into_iter();
        let is_folder = |entry: &walkdir::DirEntry| entry.depth() == 0 || entry.file_type().is_dir();
        for entry in walk.filter_entry(|entry| !is_folder(entry) || visited.insert(Identity::of(entry.path()))) {
            match entry {
                Err(error) => {
                    let cause = error.io_error().map_or_else(|| error.to_string(), io::Error::to_string);
                    add(error.path().unwrap_or(&start), Some(format!("cannot search the folder: {cause}")));
                }
                Ok(entry) if is_folder(&entry) => {}
                Ok(entry) if entry.file_type().is_symlink() && entry.path().is_dir() => {
                    if !leads_up(entry.path(), root) {
                        starts.push_back(entry.into_path());
                    }
                }
                Ok(entry) if is_image(&entry) && !unwanted(entry.path()) => add(entry.path(), None),
                Ok(_) => found.passed_over += 1,
            }
        }
    }
    if images.is_empty() {
        let refusal = Some("the folder holds no images".to_owned());
        images.push(Input { path: root.to_owned(), relative: PathBuf::new(), refusal });
    }
    images.sort_by(|one, other| one.relative.cmp(&other.relative));
    if order == Order::Pages {
        images.sort_by_cached_key(|input| input.relative.iter().map(natural_key).collect::<Vec<_>>());
    }
    found.images.append(&mut images);
}

/// A name in lower case, with its count of digits before each number, so that numbers compare by their values.
fn natural_key(name: &std::ffi::OsStr) -> Vec<u8> {
    let name = Path::new(name);
    // Without its extension, `page.png` comes before `page-2.png`.
    let stem = if has_image_extension(name) { name.file_stem().unwrap_or_default() } else { name.as_os_str() };
    let mut key = Vec::new();
    for run in stem.as_encoded_bytes().chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit()) {
        let zeros = run.iter().take_while(|&&byte| byte == b'0').count();
        if run[0].is_ascii_digit() {
            key.extend([b'0', (run.len() - zeros) as u8]);
        }
        key.extend(run[zeros..].to_ascii_lowercase());
    }
    key
}

/// Whether a link leads to a folder above itself or above the root, which would widen the search to all around it.
fn leads_up(link: &Path, root: &Path) -> bool {
    let target = files::resolve(link);
    [files::folder_of(link), root].iter().any(|folder| files::resolve(folder).starts_with(&target))
}

fn is_image(entry: &walkdir::DirEntry) -> bool {
    let (path, name) = (entry.path(), entry.file_name().as_encoded_bytes());
    // Opening a pipe or a device could wait for ever. A broken link goes on, to fail if it is named like an image.
    let is_special = !entry.file_type().is_file() && path.metadata().is_ok_and(|file| !file.is_file());
    // What a killed run left of a PDF or a preview starts like an image.
    if is_special || name.starts_with(b".inkcurve-") {
        return false;
    }
    // macOS keeps the attributes of `a.png` in `._a.png` on other systems' disks.
    has_image_extension(path) && !name.starts_with(b"._") || starts_like_image(path)
}

pub fn starts_like_image(path: &Path) -> bool {
    match Document::open(path, &Limits::default()) {
        Err(ReadError::NotAnImage | ReadError::Empty | ReadError::Io(_)) => false,
        // PNM's signature, such as "P1 ", is also how a note may start.
        Err(ReadError::Damaged(_)) => !files::head(path, 1).starts_with(b"P"),
        _ => true,
    }
}

/// Whether a file is meant to be an image, so that it is a failure if it cannot be read.
pub fn has_image_extension(path: &Path) -> bool {
    raster::has_image_extension(path)
        || UNREADABLE_EXTENSIONS.iter().any(|extension| files::has_extension(path, extension))
}

pub struct Decoded<'a> {
    pub page: Page,
    /// The input that it comes from.
    pub path: &'a Path,
    /// How long it took to open and decode.
    pub reading: Duration,
}
