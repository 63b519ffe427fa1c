//! Outputs that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, bail};
use inkcurve::export::AtomicFile;

use crate::inputs::is_dash;
use crate::messages::{self, shown};
use crate::{files, workers};

/// Bytes. Large enough that system calls cost little beside formatting, and small enough to stay in the cache.
const BUFFER: usize = 64 * 1024;

static PIPE_CLOSED: AtomicBool = AtomicBool::new(false);
/// The files that the user named as outputs, resolved.
static NAMED: std::sync::Mutex<Vec<PathBuf>> = std::sync::Mutex::new(Vec::new());

/// Whether the reader of some output has gone away.
pub fn pipe_was_closed() -> bool {
    PIPE_CLOSED.load(Ordering::Relaxed)
}

/// A buffered output, whose errors name it. A file gets its name in [`finish`](Self::finish), and vanishes without.
pub struct Output {
    name: String,
    writer: BufWriter<Sink>,
}

enum Sink {
    Stdout(io::Stdout),
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
    File(AtomicFile),
}

impl Output {
    /// The file that the user named, which is replaced unless it is an input. None or `-` is standard output.
    pub fn create(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_dash(path)) else {
            return Ok(Self::new("standard output".to_owned(), Sink::Stdout(io::stdout())));
        };
        let name = shown(path).to_string();
        if files::is_input(path) {
            return Err(messages::usage(format_args!("{name} is an input, and is never replaced")));
        }
        if path.is_dir() {
            bail!("cannot write {name}: it is a folder");
        }
        let sink = if is_stream(path) {
            File::options().append(true).open(path).map(Sink::Stream)
        } else {
            let target = files::follow_links(path).with_context(|| format!("cannot write {name}"))?;
            let (resolved, mut named) = (files::resolve(&target), workers::lock(&NAMED));
            if named.contains(&resolved) {
                return Err(messages::usage(format_args!("{name} is named for two outputs")));
            }
            named.push(resolved);
            AtomicFile::create(target).map(Sink::File)
        };
        let sink = sink.with_context(|| format!("cannot write {name}"))?;
        Ok(Self::new(name, sink))
    }

    fn new(name: String, sink: Sink) -> Self {
        Self { name, writer: BufWriter::with_capacity(BUFFER, sink) }
    }

    /// Writes the rest, and puts a file in its place.
    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        match self.writer.into_parts().0 {
            Sink::File(file) => file.commit().with_context(|| format!("cannot write {}", self.name)),
            Sink::Stdout(_) | Sink::Stream(_) => Ok(()),
        }
    }

    #[cold]
    fn explain(&self, error: io::Error) -> io::Error {
        PIPE_CLOSED.fetch_or(error.kind() == io::ErrorKind::BrokenPipe, Ordering::Relaxed);
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }
}

/// Whether a name stands for a device, a pipe or an open descriptor, which is written as it is.
pub fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|prefix| path.starts_with(prefix))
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
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}
