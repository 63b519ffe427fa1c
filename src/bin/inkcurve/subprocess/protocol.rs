//! What a parent and its child tell each other. Both are the same program, so the form has no version.
//!
//! The request is JSON in an environment variable. The child's standard output holds each file as
//! `OPEN index (DATA length bytes)* CLOSE`, and at last `REPLY` and JSON.

use std::ffi::OsString;
use std::io::{self, BufRead, BufWriter, Read, Write};
use std::time::Duration;

use anyhow::Result;
use inkcurve::raster::ReadError;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::output::{Content, Outputs};

pub const REQUEST_VARIABLE: &str = "INKCURVE_SUBPROCESS";

const OPEN: u8 = b'(';
const DATA: u8 = b'+';
const CLOSE: u8 = b')';
const REPLY: u8 = b'=';

#[derive(Serialize, Deserialize)]
pub struct Request<Job> {
    /// The input, as the user named it.
    pub path: OsString,
    /// Whether the input's content comes on standard input.
    pub is_piped: bool,
    /// The page's index in the input.
    pub index: usize,
    /// How long the parent took to open the input.
    pub opening: Duration,
    pub threads: usize,
    pub job: Job,
}

/// Why a page failed, as far as the parent acts on it.
#[derive(Serialize, Deserialize)]
pub enum Failure {
    Memory,
    NotAScan(String),
    Other(String),
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        match error.downcast_ref() {
            Some(ReadError::Io(cause)) if cause.kind() == io::ErrorKind::OutOfMemory => Self::Memory,
            Some(ReadError::NotAScan(reason)) => Self::NotAScan(reason.clone()),
            _ => Self::Other(format!("{error:#}")),
        }
    }
}

/// The child's end.
pub struct Sender;

impl Sender {
    pub fn reply(&self, reply: &Result<impl Serialize, Failure>) -> io::Result<()> {
        let mut stdout = BufWriter::new(io::stdout());
        stdout.write_all(&[REPLY])?;
        serde_json::to_writer(&mut stdout, reply)?;
        stdout.flush()
    }
}

impl Outputs for Sender {
    fn write(&self, index: u8, content: Content) -> Result<()> {
        io::stdout().write_all(&[OPEN, index])?;
        let mut frames = BufWriter::new(DataFrames);
        content(&mut frames)?;
        frames.flush()?;
        Ok(io::stdout().write_all(&[CLOSE])?)
    }
}

struct DataFrames;

impl Write for DataFrames {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut stdout = io::stdout().lock();
        stdout.write_all(&[DATA])?;
        stdout.write_all(&(bytes.len() as u64).to_le_bytes())?;
        stdout.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// The parent's end.
pub struct Receiver<R>(pub R);

impl<R: BufRead> Receiver<R> {
    /// Writes the child's files, and gives its reply, or None if it ended without one. The error is an output's.
    pub fn relay<Reply: DeserializeOwned>(
        mut self,
        outputs: &dyn Outputs,
        has_written: &mut bool,
    ) -> Result<Option<Reply>> {
        while self.takes(OPEN) {
            let Some([index]) = self.array() else { break };
            *has_written = true;
            let mut is_cut_off = false;
            let written = outputs.write(index, &mut |output| {
                is_cut_off = !self.copy_file(output)?;
                // The error keeps the output from taking its name.
                if is_cut_off { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
            });
            if !is_cut_off {
                written?;
            }
        }
        Ok(self.takes(REPLY).then(|| serde_json::from_reader(self.0).ok()).flatten())
    }

    /// False if the file breaks off.
    fn copy_file(&mut self, output: &mut dyn Write) -> io::Result<bool> {
        while self.takes(DATA) {
            let Some(length) = self.array().map(u64::from_le_bytes) else { break };
            io::copy(&mut self.0.by_ref().take(length), output)?;
        }
        Ok(self.takes(CLOSE))
    }

    /// Passes the next byte if it is this tag.
    fn takes(&mut self, tag: u8) -> bool {
        let is_next = self.0.fill_buf().is_ok_and(|bytes| bytes.first() == Some(&tag));
        self.0.consume(is_next.into());
        is_next
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes = [0; N];
        self.0.read_exact(&mut bytes).ok().map(|()| bytes)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    /// The files that were completed.
    #[derive(Default)]
    struct Kept(RefCell<Vec<(u8, Vec<u8>)>>);

    impl Outputs for Kept {
        fn write(&self, index: u8, content: Content) -> Result<()> {
            let mut bytes = Vec::new();
            content(&mut bytes)?;
            self.0.borrow_mut().push((index, bytes));
            Ok(())
        }
    }

    #[test]
    fn wherever_a_child_dies_a_file_is_whole_or_absent() {
        let file = [&[OPEN, 1, DATA][..], &3u64.to_le_bytes(), b"a)=", &[CLOSE]].concat();
        let stream = [&file[..], &[REPLY], b"[7]"].concat();
        for length in 0..=stream.len() {
            let kept = Kept::default();
            let reply: Option<[u8; 1]> = Receiver(&stream[..length]).relay(&kept, &mut false).unwrap();
            assert_eq!(reply, (length == stream.len()).then_some([7]));
            assert_eq!(kept.0.take(), Vec::from_iter((length >= file.len()).then(|| (1, b"a)=".to_vec()))));
        }
    }
}
