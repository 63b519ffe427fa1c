//! Outputs that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, anyhow, bail, ensure};
use inkcurve::export::AtomicFile;

use crate::files::is_dash;
use crate::messages::{self, shown};
use crate::workers::lock;
use crate::{files, guard};

/// Bytes. Large enough that system calls cost little beside formatting, and small enough to stay in the cache.
const BUFFER: usize = 64 * 1024;

static OUTLIVE_READERS: AtomicBool = AtomicBool::new(false);
/// The files that the user named as outputs, resolved.
static RESERVED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Discards what goes to a closed pipe, for a command whose other outputs are still wanted: `--report - | head`.
pub fn outlive_readers() {
    OUTLIVE_READERS.store(true, Ordering::Relaxed);
}

/// Writes the bytes of one file.
pub type Content<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

/// Where the work on a page puts its files. Each is written whole or not at all.
pub trait Outputs {
    fn write(&self, index: u8, content: Content) -> Result<()>;
}

/// For work that writes no files.
impl Outputs for () {
    fn write(&self, index: u8, _: Content) -> Result<()> {
        bail!("the page has no output {index}")
    }
}

/// A buffered output, whose errors name it. A file gets its name in [`finish`](Self::finish), and vanishes without.
pub struct Output {
    name: String,
    replace: bool,
    writer: BufWriter<Sink>,
}

enum Sink {
    Stdout(io::Stdout),
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
    File(AtomicFile),
    Comparison(Comparison),
}

/// Writes nothing, and finds out whether a file holds what it is given.
struct Comparison {
    file: File,
    is_same: bool,
}

impl Write for Comparison {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut own = Vec::with_capacity(bytes.len());
        (&self.file).take(bytes.len() as u64).read_to_end(&mut own)?;
        self.is_same &= own == bytes;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Output {
    /// The file that the user named, which is replaced if [`reserve`] allows it. None or `-` is standard output.
    pub fn create(path: Option<&Path>) -> Result<Self> {
        let path = path.unwrap_or(Path::new("-"));
        reserve(path)?;
        Self::open(path, true)
    }

    /// Starts a file or `-` that the caller has checked. Without `replace`, a file that takes the name meanwhile stays.
    pub fn open(path: &Path, replace: bool) -> Result<Self> {
        let name = name_of(path);
        let sink = if is_dash(path) {
            Ok(Sink::Stdout(io::stdout()))
        } else if is_stream(path) {
            File::options().append(true).open(path).map(Sink::Stream)
        } else {
            files::follow_links(path).and_then(AtomicFile::create).map(Sink::File)
        };
        let sink = sink.with_context(|| format!("cannot write {name}"))?;
        Ok(Self { name, replace, writer: BufWriter::with_capacity(BUFFER, sink) })
    }

    /// Leaves a file as it is, and fails in [`finish`](Self::finish) unless that holds exactly what was written.
    pub fn compare(path: &Path) -> Result<Self> {
        let name = name_of(path);
        let file = File::open(path).with_context(|| format!("cannot read {name}"))?;
        let sink = Sink::Comparison(Comparison { file, is_same: true });
        Ok(Self { name, replace: false, writer: BufWriter::with_capacity(BUFFER, sink) })
    }

    /// Passes on what has been written, if a reader may be waiting for it.
    pub fn flush_if_stream(&mut self) -> io::Result<()> {
        if matches!(self.writer.get_ref(), Sink::File(_)) { Ok(()) } else { self.flush() }
    }

    /// Writes the rest, and puts a file in its place.
    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        match self.writer.into_parts().0 {
            Sink::File(file) => if self.replace { file.commit() } else { file.commit_new() }
                .with_context(|| format!("cannot write {}", self.name)),
            Sink::Comparison(Comparison { file, is_same }) if !is_same || (&file).read(&mut [0])? > 0 => {
                Err(other_pages(&self.name))
            }
            _ => Ok(()),
        }
    }

    #[cold]
    fn explain(&self, error: io::Error) -> io::Error {
        if error.kind() == io::ErrorKind::BrokenPipe {
            messages::pipe_was_closed();
        }
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }
}

/// The error for an output that exists, but that `--skip-existing` must not take for done.
pub fn other_pages(name: impl std::fmt::Display) -> anyhow::Error {
    anyhow!("{name} exists, but holds other pages or was traced in another way; replace it with --force, or use -o")
}

/// Sets aside a name that the user gave to an output, or says why nothing can be written there.
pub fn reserve(path: &Path) -> Result<()> {
    let name = name_of(path);
    if is_null(path) {
        return Ok(());
    }
    let mut key = path.to_owned();
    if !is_dash(path) {
        if files::is_input(path) {
            return Err(messages::usage(format_args!("{name} is an input, and an input is never replaced")));
        }
        if !is_stream(path) {
            guard::check(path)?;
        }
        let folder = files::folder_of(path);
        ensure!(!path.is_dir(), "cannot write {name}: it is a folder");
        ensure!(folder.is_dir(), "cannot write {name}: there is no folder {}", shown(folder));
        key = files::resolve(&files::follow_links(path).with_context(|| format!("cannot write {name}"))?);
    }
    let mut reserved = lock(&RESERVED);
    if reserved.contains(&key) {
        return Err(messages::usage(format_args!("two outputs cannot both go to {name}")));
    }
    reserved.push(key);
    Ok(())
}

pub fn is_reserved(path: &Path) -> bool {
    let reserved = lock(&RESERVED);
    !reserved.is_empty() && reserved.contains(&files::resolve(path))
}

fn name_of(path: &Path) -> String {
    if is_dash(path) { "standard output".to_owned() } else { shown(path).to_string() }
}

/// Whether a name stands for the device that discards everything, and so takes any number of outputs.
pub fn is_null(path: &Path) -> bool {
    path == Path::new("/dev/null")
}

/// Whether a name stands for standard output, a device, a pipe or an open descriptor, which is written as it is.
pub fn is_stream(path: &Path) -> bool {
    is_dash(path)
        || ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|prefix| path.starts_with(prefix))
        || fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir())
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.explain(error))
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes).map_err(|error| self.explain(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.explain(error))
    }
}

impl Sink {
    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stdout(stdout) => stdout,
            Self::Stream(file) => file,
            Self::File(file) => file,
            Self::Comparison(comparison) => comparison,
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes).or_else(|error| ignore_closed_pipe(error).map(|()| bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush().or_else(ignore_closed_pipe)
    }
}

fn ignore_closed_pipe(error: io::Error) -> io::Result<()> {
    let is_harmless = error.kind() == io::ErrorKind::BrokenPipe && OUTLIVE_READERS.load(Ordering::Relaxed);
    if is_harmless { Ok(()) } else { Err(error) }
}
