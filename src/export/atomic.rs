//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// A buffered file that takes its name only when it is committed. Dropped before that, it leaves nothing behind.
///
/// The content goes to `.inkcurve-XXXXXX.tmp` in the same folder, which only a killed process leaves there.
/// A symbolic link is followed, a replaced file keeps its permissions, and a device or pipe is written directly.
#[derive(Debug)]
pub struct AtomicFile {
    file: BufWriter<File>,
    /// None for a device or pipe.
    draft: Option<TempPath>,
    target: PathBuf,
}

impl AtomicFile {
    /// Starts a file, in a folder that exists. Whatever has the name now is untouched until the commit.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let present = fs::metadata(path).ok();
        // These name a stream, even when the shell has pointed it at a file.
        let is_stream =
            ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name));
        if is_stream || present.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            let file = File::options().append(true).open(path)?;
            return Ok(Self { file: BufWriter::new(file), draft: None, target: path.to_owned() });
        }
        let target = if present.is_some() { fs::canonicalize(path)? } else { path.to_owned() };
        let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened here, the file gets the usual permissions and not tempfile's private ones.
        let draft = tempfile::Builder::new()
            .prefix(".inkcurve-")
            .suffix(".tmp")
            .make_in(folder, |path| File::create_new(path))?;
        let (file, draft) = draft.into_parts();
        if let Some(metadata) = present {
            // Some file systems have no permissions to set, which is no reason to lose the output.
            let _ = file.set_permissions(metadata.permissions());
        }
        Ok(Self { file: BufWriter::new(file), draft: Some(draft), target })
    }

    /// Gives the file its name, replacing any file that has it.
    pub fn commit(self) -> io::Result<()> {
        self.finish(|draft, target| draft.persist(target))
    }

    /// Gives the file its name, or fails with [`AlreadyExists`](io::ErrorKind::AlreadyExists) if a file has it.
    pub fn commit_new(self) -> io::Result<()> {
        self.finish(|draft, target| draft.persist_noclobber(target))
    }

    fn finish(self, rename: fn(TempPath, &Path) -> Result<(), tempfile::PathPersistError>) -> io::Result<()> {
        drop(self.file.into_inner().map_err(io::IntoInnerError::into_error)?);
        self.draft.map_or(Ok(()), |draft| rename(draft, &self.target).map_err(|failure| failure.error))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
