//! Tables of descriptors, one a row.

mod csv;
mod json;
mod npy;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

pub use json::read_json_lines;

use super::{Descriptor, Error, Invariance};

/// A descriptor, and where its shape came from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The image's path.
    pub file: String,
    /// The page's number, from 1.
    pub page: usize,
    /// The object's index in its drawing. None for all the ink of a page.
    pub object: Option<usize>,
    /// The shape's class.
    pub label: Option<String>,
    /// The shape.
    pub descriptor: Descriptor,
}

impl Record {
    /// A record of a whole first page, without a label.
    pub fn new(file: impl Into<String>, descriptor: Descriptor) -> Self {
        Self { file: file.into(), page: 1, object: None, label: None, descriptor }
    }

    /// The id of the object's path in a traced file.
    pub fn id(&self) -> Option<String> {
        self.object.map(crate::drawing::object_id)
    }
}

/// A path that no spreadsheet takes for a formula: `=a.png` becomes `./=a.png`, which is the same file.
pub fn spreadsheet_safe(path: &str) -> Cow<'_, str> {
    let is_formula = path.starts_with(['\t', '\r']) || path.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("./{path}").into() } else { path.into() }
}

/// A kind of table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Names, measures and vectors.
    #[default]
    Csv,
    /// All of each record, which [`read_json_lines`] reads back.
    JsonLines,
    /// The vectors alone, as a NumPy matrix. A CSV table without [`vectors`](Columns::vectors) names its rows.
    Npy,
}

impl Format {
    /// The format that a path's extension names.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.to_ascii_lowercase().as_str() {
            "csv" => Ok(Self::Csv),
            "jsonl" | "ndjson" => Ok(Self::JsonLines),
            "npy" => Ok(Self::Npy),
            _ => Err(Error::Format(text.to_owned())),
        }
    }
}

/// Which of its optional columns a CSV table has. By default only the vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Columns {
    /// `id` and `object`.
    pub objects: bool,
    /// `label`.
    pub labels: bool,
    /// `f0`, `f1`, and so on.
    pub vectors: bool,
}

impl Default for Columns {
    fn default() -> Self {
        Self { objects: false, labels: false, vectors: true }
    }
}

/// Writes a table row by row.
#[derive(Debug)]
pub struct Writer<W> {
    writer: W,
    body: Body,
    invariance: Option<Invariance>,
}

#[derive(Debug)]
enum Body {
    Csv(Columns),
    JsonLines,
    Npy(npy::Matrix),
}

impl<W: Write> Writer<W> {
    /// Starts a table.
    pub fn new(mut writer: W, format: Format, columns: Columns) -> io::Result<Self> {
        let body = match format {
            Format::Csv => csv::write_header(columns, &mut writer).map(|()| Body::Csv(columns))?,
            Format::JsonLines => Body::JsonLines,
            Format::Npy => Body::Npy(npy::Matrix::new()),
        };
        Ok(Self { writer, body, invariance: None })
    }

    /// Adds a row, unless its descriptor was made with other options than the first row's.
    pub fn write(&mut self, record: &Record) -> io::Result<()> {
        let own = record.descriptor.invariance;
        let agrees = own.require(*self.invariance.get_or_insert(own));
        agrees.map_err(|mismatch| io::Error::new(io::ErrorKind::InvalidInput, mismatch))?;
        match &mut self.body {
            Body::Csv(columns) => csv::write(record, *columns, &mut self.writer),
            Body::JsonLines => json::write(record, &mut self.writer),
            Body::Npy(matrix) => matrix.push(&record.descriptor.vector),
        }
    }

    /// Ends the table, which is not complete before, and gives back the flushed writer.
    pub fn finish(mut self) -> io::Result<W> {
        if let Body::Npy(matrix) = &mut self.body {
            matrix.write(&mut self.writer)?;
        }
        self.writer.flush()?;
        Ok(self.writer)
    }
}
