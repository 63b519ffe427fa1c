//! Files that appear whole or not at all.

mod unnamed;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// Links in a chain at most, as in Linux.
const MAX_LINKS: usize = 40;

/// A buffered file that takes its name only when it is committed. Dropped before that, it leaves nothing behind.
///
/// On Linux the temporary file has no name, where the file system allows it. Elsewhere it is
/// `.inkcurve-XXXXXX.tmp` in the same folder, which only a killed process leaves there.
/// A symbolic link is followed, a replaced file keeps its permissions, and a device or pipe is written directly.
#[derive(Debug)]
pub struct AtomicFile {
    file: BufWriter<File>,
    temporary: Temporary,
    target: PathBuf,
}

#[derive(Debug)]
enum Temporary {
    /// The target is a device or pipe.
    None,
    Unnamed,
    Named(TempPath),
}

impl AtomicFile {
    /// Starts a file, in a folder that exists. Whatever has the name now is untouched until the commit.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::start(path.as_ref(), unnamed::create)
    }

    fn start(path: &Path, create_unnamed: fn(&Path) -> Option<File>) -> io::Result<Self> {
        let present = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found?),
        };
        // These name a stream, even when the shell has pointed it at a file.
        let is_stream =
            ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|name| path.starts_with(name));
        if is_stream || present.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            let file = File::options().append(true).open(path)?;
            return Ok(Self { file: BufWriter::new(file), temporary: Temporary::None, target: path.to_owned() });
        }
        let target = link_target(path);
        let (file, temporary) = match create_unnamed(folder_of(&target)) {
            Some(file) => (file, Temporary::Unnamed),
            None => {
                // Opened here, the file gets the usual permissions and not tempfile's private ones.
                let (file, name) = under_temporary_name(&target, |name| File::create_new(name))?;
                (file, Temporary::Named(name))
            }
        };
        if let Some(metadata) = present {
            // Some file systems have no permissions to set, which is no reason to lose the output.
            let _ = file.set_permissions(metadata.permissions());
        }
        Ok(Self { file: BufWriter::new(file), temporary, target })
    }

    /// Gives the file its name, replacing any file that has it.
    pub fn commit(self) -> io::Result<()> {
        self.finish(true)
    }

    /// Gives the file its name, or fails with [`AlreadyExists`](io::ErrorKind::AlreadyExists) if a file has it.
    pub fn commit_new(self) -> io::Result<()> {
        self.finish(false)
    }

    fn finish(self, replace: bool) -> io::Result<()> {
        let file = self.file.into_inner().map_err(io::IntoInnerError::into_error)?;
        let name = match self.temporary {
            Temporary::None => return Ok(()),
            Temporary::Named(name) => name,
            Temporary::Unnamed => match unnamed::link(&file, &self.target) {
                Err(error) if replace && error.kind() == io::ErrorKind::AlreadyExists => {
                    under_temporary_name(&self.target, |name| unnamed::link(&file, name))?.1
                }
                linked => return linked,
            },
        };
        drop(file);
        let renamed = if replace { name.persist(&self.target) } else { name.persist_noclobber(&self.target) };
        renamed.map_err(|failure| failure.error)
    }
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn link_target(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| fs::read_link(link).ok().map(|next| folder_of(link).join(next));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS + 1).last().unwrap_or_default()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Calls `create` with a free name beside the target.
fn under_temporary_name<T>(target: &Path, create: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let temporary = tempfile::Builder::new().prefix(".inkcurve-").suffix(".tmp").make_in(folder_of(target), create);
    temporary.map(NamedTempFile::into_parts)
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_either_kind_of_temporary_file_only_a_commit_replaces_a_file() {
        for create_unnamed in [unnamed::create, |_: &Path| None] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("a.svg");
            let temporary = |content: &str| {
                let mut file = AtomicFile::start(&path, create_unnamed).unwrap();
                file.write_all(content.as_bytes()).and_then(|()| file.flush()).unwrap();
                file
            };
            temporary("old").commit_new().unwrap();
            drop(temporary("new"));
            assert_eq!(temporary("new").commit_new().unwrap_err().kind(), io::ErrorKind::AlreadyExists);
            assert_eq!(fs::read(&path).unwrap(), b"old");
            temporary("new").commit().unwrap();
            assert_eq!(fs::read(&path).unwrap(), b"new");
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        }
    }
}
