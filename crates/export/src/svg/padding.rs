//! Blank lines that let libxml2 read a large document.
//!
//! It gives up once it holds ten million bytes that it has parsed. Version 2.9 frees them only when one of its reads
//! ends between two elements, which among long paths may never happen.

use std::io::{self, Write};

/// Bytes after which the next line's end is padded. With the longest path, they stay below libxml2's limit.
const INTERVAL: usize = 2_000_000;
/// Longer than one of libxml2's reads of 4,000 bytes and the 500 that it looks ahead.
static PADDING: [u8; 5000] = [b' '; 5000];

/// Passes on a document that has an element on each line.
pub(super) struct Padded<'a> {
    writer: &'a mut dyn Write,
    /// Bytes since the last padding.
    unpadded: usize,
}

impl<'a> Padded<'a> {
    pub fn new(writer: &'a mut dyn Write) -> Self {
        Self { writer, unpadded: 0 }
    }
}

impl Write for Padded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let due = INTERVAL.saturating_sub(self.unpadded).min(bytes.len());
        let Some(line_end) = bytes[due..].iter().position(|&byte| byte == b'\n') else {
            self.unpadded += bytes.len();
            return self.writer.write_all(bytes).map(|()| bytes.len());
        };
        let lines = &bytes[..=due + line_end];
        [lines, &PADDING, b"\n"].iter().try_for_each(|part| self.writer.write_all(part))?;
        self.unpadded = 0;
        Ok(lines.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
