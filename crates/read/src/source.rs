//! A file's bytes, read in pieces from any thread.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use inkcurve_core::ReadError;
use inkcurve_core::memory::zeroed;
use inkcurve_core::read_error::{Result, cut_off};

/// Bytes read at a time: few system calls, yet small enough to stay in the processor's cache.
const BUFFER_LENGTH: u64 = 32 * 1024;

pub(crate) enum Source {
    Bytes(Vec<u8>),
    File { file: Mutex<File>, length: u64 },
}

impl Source {
    /// `check_head` may refuse a long stream by its first bytes.
    pub fn open(path: &Path, check_head: impl FnOnce(&Self) -> Result<()>) -> Result<Self> {
        let mut file = File::open(path).map_err(ReadError::Io)?;
        let metadata = file.metadata().map_err(ReadError::Io)?;
        if metadata.is_file() && metadata.len() > BUFFER_LENGTH {
            return Ok(Self::File { file: Mutex::new(file), length: metadata.len() });
        }
        // A pipe cannot seek, and a small file takes one read. Look at the head first: a device may never end.
        let mut bytes = Vec::with_capacity(metadata.len().min(BUFFER_LENGTH) as usize + 1);
        let length = file.by_ref().take(BUFFER_LENGTH).read_to_end(&mut bytes).map_err(ReadError::Io)?;
        if length as u64 == BUFFER_LENGTH {
            check_head(&Self::Bytes(bytes.clone()))?;
            file.read_to_end(&mut bytes).map_err(ReadError::Io)?;
        }
        Ok(Self::Bytes(bytes))
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::File { length, .. } => *length,
        }
    }

    pub fn holds(&self, offset: u64, length: u64) -> bool {
        offset.checked_add(length).is_some_and(|end| end <= self.len())
    }

    /// Exactly `length` bytes. Nothing is allocated for bytes that the file does not hold.
    pub fn bytes(&self, offset: u64, length: u64) -> Result<Cow<'_, [u8]>> {
        if !self.holds(offset, length) {
            return Err(cut_off());
        }
        if let Self::Bytes(bytes) = self {
            return Ok(Cow::Borrowed(&bytes[offset as usize..][..length as usize]));
        }
        let mut bytes = zeroed(length as usize)?;
        Cursor { source: self, position: offset, end: offset + length }.read_exact(&mut bytes)?;
        Ok(Cow::Owned(bytes))
    }

    pub fn all(&self) -> Result<Cow<'_, [u8]>> {
        self.bytes(0, self.len())
    }

    #[cfg(feature = "pdf")]
    pub fn into_bytes(self) -> Result<Vec<u8>> {
        match self {
            Self::Bytes(bytes) => Ok(bytes),
            file => Ok(file.all()?.into_owned()),
        }
    }

    /// A stream of at most `length` bytes. Its positions count from the start of the file.
    pub fn reader(&self, offset: u64, length: u64) -> BufReader<Cursor<'_>> {
        let end = offset.saturating_add(length).min(self.len());
        let capacity = end.saturating_sub(offset).clamp(1, BUFFER_LENGTH);
        BufReader::with_capacity(capacity as usize, Cursor { source: self, position: offset, end })
    }
}

pub(crate) struct Cursor<'source> {
    source: &'source Source,
    position: u64,
    end: u64,
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.end.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        let count = match self.source {
            _ if wanted == 0 => 0,
            Source::Bytes(bytes) => (&bytes[self.position as usize..]).read(&mut buffer[..wanted])?,
            Source::File { file, .. } => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(self.position))?;
                file.read(&mut buffer[..wanted])?
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Cursor<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.end.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
