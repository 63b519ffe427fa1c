//! Tells when two names mean one file, and remembers which files are inputs.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use crate::workers::lock;

/// Links that are followed in a row before a loop is assumed, as on Linux.
const MAX_LINKS: usize = 40;

static INPUTS: Mutex<BTreeSet<Identity>> = Mutex::new(BTreeSet::new());

/// Equal for all the names of one existing file.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Identity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

impl Identity {
    #[cfg(unix)]
    pub fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().map(|file| Self((file.dev(), file.ino())))
    }

    #[cfg(not(unix))]
    pub fn of(path: &Path) -> Option<Self> {
        fs::canonicalize(path).ok().map(Self)
    }
}

/// Marks a file as an input, which no output may replace under any of its names. `-` is the file behind stdin.
pub fn protect(path: &Path) {
    let path = if is_dash(path) { Path::new("/dev/stdin") } else { path };
    if path.is_file() {
        lock(&INPUTS).extend(Identity::of(path));
    }
}

pub fn is_input(path: &Path) -> bool {
    Identity::of(path).is_some_and(|identity| lock(&INPUTS).contains(&identity))
}

/// The folder that holds a file: `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a chain of symbolic links ends, whether or not a file is there.
pub fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// The one spelling of a path that need not exist yet: absolute, and free of links, `.` and `..`.
pub fn resolve(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| match path.components().next_back() {
        Some(Component::Normal(name)) => resolve(folder_of(path)).join(name),
        Some(Component::ParentDir) => folder_of(&resolve(folder_of(path))).to_owned(),
        _ => path.to_owned(),
    })
}

/// A file's first bytes, or as many of them as can be read.
pub fn head(path: &Path, length: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    _ = fs::File::open(path).and_then(|file| file.take(length).read_to_end(&mut bytes));
    bytes
}

/// Whether a path has an extension, in any case.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether a name stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}
