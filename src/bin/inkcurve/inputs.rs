//! Finds the images that files, folders and lists stand for.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use inkcurve::raster::{Document, Limits, ReadError};
use walkdir::WalkDir;

use crate::files;
use crate::messages::{self, shown};

/// A file with one of these extensions is meant to be an image: if it cannot be read, that is a failure.
const IMAGE_EXTENSIONS: &[&str] =
    &["png", "tif", "tiff", "jpg", "jpeg", "bmp", "gif", "webp", "pbm", "pgm", "ppm", "pnm", "pdf"];

/// An image file, or standard input.
pub struct Input {
    /// As typed, or the folder as typed joined with the path inside it. `-` is standard input.
    pub path: PathBuf,
    /// The path inside the folder in which it was found, or else the file's name.
    pub relative: PathBuf,
}

impl Input {
    pub fn open(&self, limits: &Limits) -> Result<Document> {
        Ok(if is_dash(&self.path) {
            Document::from_bytes(read(&self.path)?, limits)?
        } else {
            Document::open(&self.path, limits)?
        })
    }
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

/// Whether a name stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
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

pub fn read_list(list: &Path) -> Result<Vec<PathBuf>> {
    let bytes = read(list).with_context(|| shown(list).to_string())?;
    Ok(String::from_utf8_lossy(&bytes).lines().filter(|line| !line.is_empty()).map(PathBuf::from).collect())
}

/// Finds the images that the names stand for, and protects each from being replaced.
pub fn discover(names: &[PathBuf]) -> Inputs {
    let mut found = Inputs::default();
    for name in names {
        if is_dash(name) || !name.is_dir() {
            found.images.push(Input { path: name.clone(), relative: name.file_name().unwrap_or_default().into() });
            continue;
        }
        for entry in WalkDir::new(name).sort_by(|a, b| a.file_name().cmp(b.file_name())) {
            match entry {
                Err(error) => messages::fail(shown(name), error),
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if is_image(entry.path()) => {
                    let relative = entry.path().strip_prefix(name).unwrap_or(entry.path()).to_owned();
                    found.images.push(Input { path: entry.into_path(), relative });
                }
                Ok(_) => found.passed_over += 1,
            }
        }
    }
    let mut seen = HashSet::new();
    found.images.retain(|input| seen.insert(input.path.clone()));
    found.images.iter().for_each(|input| files::protect(&input.path));
    found
}

fn is_image(path: &Path) -> bool {
    path.extension().is_some_and(|extension| IMAGE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
        || path.is_file() && !matches!(Document::open(path, &Limits::default()), Err(ReadError::NotAnImage))
}
