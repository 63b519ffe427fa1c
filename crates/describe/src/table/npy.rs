//! Vectors as a matrix in NumPy's `.npy` format, version 1.0.

use std::io::{self, Seek, Write};

use tempfile::SpooledTempFile;

/// Bytes that wait in memory. More go to a temporary file.
const IN_MEMORY: usize = 64 << 20;
/// The format wants the data to start at a multiple of 64 bytes. This has room for any count of rows.
const HEADER: usize = 128;
const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";

/// Rows that wait until their count, which comes first in the file, is known.
#[derive(Debug)]
pub(super) struct Matrix {
    rows: usize,
    data: SpooledTempFile,
}

impl Matrix {
    pub fn new() -> Self {
        Self { rows: 0, data: SpooledTempFile::new(IN_MEMORY) }
    }

    pub fn push(&mut self, vector: &[f32]) -> io::Result<()> {
        self.rows += 1;
        self.data.write_all(&Vec::from_iter(vector.iter().flat_map(|entry| entry.to_le_bytes())))
    }

    pub fn write(&mut self, columns: usize, writer: &mut impl Write) -> io::Result<()> {
        let fields = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({}, {columns}), }}", self.rows);
        let room = HEADER - MAGIC.len() - size_of::<u16>();
        writer.write_all(MAGIC)?;
        writer.write_all(&(room as u16).to_le_bytes())?;
        writeln!(writer, "{fields:<0$}", room - 1)?;
        self.data.rewind()?;
        io::copy(&mut self.data, writer).map(drop)
    }
}
