//! Where one kind of output goes: its name for each page, and whether that name may be written.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf, is_separator};

use anyhow::{Context, Result, bail};
use inkcurve::raster::{Document, Limits};

use super::letters::InBook;
use crate::files;
use crate::files::is_dash;
use crate::flags::ReadFlags;
use crate::inputs::Input;
use crate::messages::{shown, usage};
use crate::output::{self, Output};
use crate::pages::{self, Place};

pub enum Destination {
    /// Beside each input, and standard output for standard input.
    Beside,
    /// Into a folder, which mirrors the folders that were searched.
    Folder(PathBuf),
    /// To a file, numbered if there are several pages.
    File(PathBuf),
    /// To `-`, a device or a pipe.
    Stream(PathBuf),
}

impl Destination {
    /// Reads the value of a flag. For `many` inputs it is a folder, unless it `looks_like_file`.
    pub fn new(flag: &str, path: Option<&Path>, many: bool, looks_like_file: impl Fn(&Path) -> bool) -> Result<Self> {
        let Some(path) = path else { return Ok(Self::Beside) };
        let (is_stream, text) = (output::is_stream(path), path.as_os_str().to_string_lossy());
        if !is_stream && (text.ends_with(is_separator) || path.is_dir()) {
            return Ok(Self::Folder(path.to_owned()));
        }
        if many && !output::is_null(path) && (is_stream || path.exists() || looks_like_file(path)) {
            let problem = format!("{flag} {} takes one image, but a folder or several are given", shown(path));
            return Err(usage(format_args!("{problem}; name a folder instead, as in {flag} done/")));
        }
        Ok(if is_stream {
            Self::Stream
        } else if many {
            Self::Folder
        } else {
            Self::File
        }(path.to_owned()))
    }

    /// The file, if the user named one.
    pub fn file(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

/// What to do when a file has the name that an output should get.
#[derive(Clone, Copy, PartialEq)]
pub enum IfTaken {
    Fail,
    Replace,
    Skip,
}

pub struct OutputPlan {
    pub destination: Destination,
    pub extension: &'static str,
    /// Whether one file holds all the pages of an input.
    pub holds_pages: bool,
    /// If one file holds the pages of all inputs, what becomes of it.
    pub book: Option<Action>,
    pub if_taken: IfTaken,
}

impl OutputPlan {
    /// Creates the folder, or sets the name aside, so that a call that cannot work fails before any tracing.
    pub fn prepare(&self, inputs: &[Input]) -> Result<()> {
        match &self.destination {
            Destination::Beside if inputs.iter().any(|input| is_dash(&input.path)) => output::reserve(Path::new("-")),
            Destination::Beside => Ok(()),
            Destination::Folder(folder) => create_folder(folder),
            Destination::File(path) | Destination::Stream(path) => output::reserve(path),
        }
    }

    /// Decides once for all inputs what becomes of their book. It is skipped if it has as many pages as they have.
    pub fn settle_book(&mut self, inputs: &[Input], flags: &ReadFlags) {
        let Some(first) = inputs.first().filter(|_| self.book.is_some()) else { return };
        let target = Target { settled: None, ..self.numbered(first, None) };
        // `prepare` refuses a name that may not be written.
        let action = target.action().unwrap_or(Action::Write);
        // A pipe can be read only once, so its pages cannot be counted ahead.
        let count = |input: &Input| Some(input.path.is_file().then(|| pages::open(input, flags).ok())??.1.len());
        let is_done = || {
            flags.page.is_none()
                && page_count(&target.path)
                    .is_some_and(|own| inputs.iter().map(count).sum::<Option<usize>>() == Some(own))
        };
        self.book = Some(if action == Action::Skip && !is_done() { Action::Compare } else { action });
    }

    /// Whether a page shares its file with others, or with what is carried over from its input.
    pub fn shares_file(&self, place: &Place) -> bool {
        self.holds_pages && (place.chosen.len() > 1 || place.is_carried || self.book.is_some())
    }

    /// None unless a page goes into a file with others.
    pub fn in_book(&self, place: &Place, input_count: usize) -> Option<InBook> {
        if self.book.is_some() && input_count > 1 {
            return Some(InBook { book: 0, position: place.index, length: None });
        }
        let (position, length) = (place.number? - 1 - place.chosen.start, place.chosen.len());
        (self.holds_pages && length > 1).then_some(InBook { book: place.input_index, position, length: Some(length) })
    }

    /// The output of a page.
    pub fn target(&self, place: &Place) -> Target {
        let is_unnumbered = self.holds_pages || place.chosen.len() == 1;
        let target = self.numbered(place.input, place.number.filter(|_| place.chosen.len() > 1));
        Target { is_ambiguous: is_unnumbered && place.chosen.len() < place.page_count, ..target }
    }

    /// The output of an input's only page, or of the page with a number among several.
    pub fn numbered(&self, input: &Input, number: Option<usize>) -> Target {
        let number = number.filter(|_| !self.holds_pages);
        let extension = Some(self.extension.as_ref());
        let (path, derived) = match &self.destination {
            Destination::Beside if is_dash(&input.path) => ("-".into(), false),
            Destination::Beside => (renamed(&input.path, number, extension), true),
            Destination::Folder(folder) => (folder.join(renamed(&input.relative, number, extension)), true),
            Destination::File(path) if number.is_some() => {
                (renamed(path, number, path.extension().or(extension)), true)
            }
            Destination::File(path) | Destination::Stream(path) => (path.clone(), false),
        };
        Target { path, derived, is_ambiguous: false, settled: self.book, if_taken: self.if_taken }
    }

    /// Refuses a file whose pages cannot be written, whatever they hold.
    pub fn check_writable(&self, file: &Place) -> Result<()> {
        if self.holds_pages {
            let target = self.target(file);
            let has_others = || file.page_count > 1 && page_count(&target.path) != Some(file.chosen.len());
            if target.action()? != Action::Write && self.book.is_none() && has_others() {
                return Err(output::other_pages(shown(&target.path)));
            }
            return Ok(());
        }
        if file.chosen.len() > 1 {
            let first = self.numbered(file.input, Some(1));
            if !first.derived && !output::is_null(&first.path) {
                let problem = format!("{} pages cannot go to one stream as {}", file.chosen.len(), self.extension);
                bail!("{problem}; choose one with --page, or write to a file, a folder or a PDF");
            }
        }
        Ok(())
    }
}

fn page_count(path: &Path) -> Option<usize> {
    Document::open(path, &Limits::default()).ok().map(|document| document.page_count())
}

/// `a.tif` as `a.svg` or `a-002.svg`. An extension of digits stays, since it is all that tells `fax.001` from
/// `fax.002`.
fn renamed(path: &Path, number: Option<usize>, extension: Option<&std::ffi::OsStr>) -> PathBuf {
    let is_counter = path.extension().is_some_and(|own| own.as_encoded_bytes().iter().all(u8::is_ascii_digit));
    let mut name = OsString::from(if is_counter { path.file_name() } else { path.file_stem() }.unwrap_or_default());
    name.push(number.map(|number| format!("-{number:03}")).unwrap_or_default());
    name.push(".");
    name.push(extension.unwrap_or_default());
    path.with_file_name(name)
}

fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create the folder {}", shown(folder)))
}

/// The name of one output.
pub struct Target {
    pub path: PathBuf,
    /// Whether inkcurve made the name up, so that the user may not know of a file that has it.
    pub derived: bool,
    /// Whether other pages of the same input would get the same name.
    is_ambiguous: bool,
    /// The action, if it was decided for all inputs.
    settled: Option<Action>,
    if_taken: IfTaken,
}

/// What becomes of an output.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Write,
    Skip,
    /// It is skipped if it proves to hold these pages. The same pages and flags give the same bytes.
    Compare,
}

impl Target {
    /// An error if a file is there and must stay.
    pub fn action(&self) -> Result<Action> {
        if let Some(action) = self.settled {
            return Ok(action);
        }
        let name = shown(&self.path);
        if self.derived && output::is_reserved(&self.path) {
            bail!("its output {name} is named for another output too");
        }
        if !self.derived && output::is_stream(&self.path) || self.path.symlink_metadata().is_err() {
            return Ok(Action::Write);
        }
        if files::is_input(&self.path) {
            bail!("its output {name} is an input, and an input is never replaced; name another with -o");
        }
        match (self.if_taken, self.path.metadata()) {
            (_, Ok(present)) if present.is_dir() => bail!("its output {name} is a folder"),
            (IfTaken::Skip, Ok(present)) if !present.is_file() => bail!("its output {name} is a pipe or a device"),
            (IfTaken::Skip, Ok(present)) if present.len() > 0 => {
                Ok(if self.is_ambiguous { Action::Compare } else { Action::Skip })
            }
            (IfTaken::Fail, _) if self.derived => {
                bail!("{name} exists; replace it with --force, or leave it with --skip-existing")
            }
            // An empty file and a dangling link are no work that was done.
            _ => Ok(Action::Write),
        }
    }

    pub fn write(&self, action: Action, content: impl FnOnce(&mut Output) -> std::io::Result<()>) -> Result<()> {
        let mut output = self.open(action)?;
        content(&mut output)?;
        output.finish()
    }

    pub fn open(&self, action: Action) -> Result<Output> {
        if action == Action::Compare {
            return Output::compare(&self.path);
        }
        let folder = files::folder_of(&self.path);
        if self.derived && !folder.is_dir() {
            create_folder(folder)?;
        }
        let replace = match self.if_taken {
            IfTaken::Replace => true,
            IfTaken::Fail => !self.derived,
            IfTaken::Skip => self.path.metadata().is_ok_and(|present| present.len() == 0),
        };
        Output::open(&self.path, replace)
    }
}
