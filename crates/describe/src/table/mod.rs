//! Tables of descriptors, one a row.

mod csv;
mod json;
mod npy;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use inkcurve_core::Drawing;
use rayon::prelude::*;

use crate::{Descriptor, Error, Invariance, Options, marks};
pub use json::read_json_lines;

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
    /// The indices of the dots and accents that are described with the object.
    pub marks: Vec<usize>,
    /// The pixel value of a region. See [`of_regions`](Self::of_regions).
    pub value: Option<i64>,
    /// The object's [symbol](inkcurve_core::Object::symbol) on its page, if its outline recurs.
    pub symbol: Option<usize>,
    /// The shape's class.
    pub label: Option<String>,
    /// The shape.
    pub descriptor: Descriptor,
}

impl Record {
    /// A record of a whole first page, without a label.
    pub fn new(file: impl Into<String>, descriptor: Descriptor) -> Self {
        Self {
            file: file.into(),
            page: 1,
            object: None,
            marks: Vec::new(),
            value: None,
            symbol: None,
            label: None,
            descriptor,
        }
    }

    /// A record for each object of a first page that encloses any area, in order.
    /// With [`join_marks`](Options#structfield.join_marks), a dot or an accent is part of its letter's record.
    pub fn of_objects(file: &str, drawing: &Drawing, options: &Options) -> Vec<Self> {
        let objects = drawing.objects();
        let groups = match options.join_marks {
            true => marks::groups(drawing),
            false => (0..objects.len()).map(|index| (index, Vec::new())).collect(),
        };
        let describe = |(index, marks): (usize, Vec<usize>)| {
            let paths = std::iter::once(&index).chain(&marks).flat_map(|&index| objects[index].paths());
            let descriptor = Descriptor::of_paths(paths, drawing, options).ok()?;
            let (value, symbol) = (objects[index].value(), objects[index].symbol());
            Some(Self { object: Some(index), marks, value, symbol, ..Self::new(file, descriptor) })
        };
        groups.into_par_iter().filter_map(describe).collect()
    }

    /// A record for each [value](inkcurve_core::Object::value) of a first page that was traced with
    /// [`regions`](inkcurve_core::Options#structfield.regions), in rising order. All objects of a value are one shape.
    pub fn of_regions(file: &str, drawing: &Drawing, options: &Options) -> Result<Vec<Self>, Error> {
        let mut regions = BTreeMap::<i64, Vec<_>>::new();
        for (value, object) in drawing.objects().iter().filter_map(|object| Some((object.value()?, object))) {
            regions.entry(value).or_default().extend(object.paths());
        }
        let describe = |(value, paths): (i64, Vec<_>)| {
            let descriptor = Descriptor::of_paths(paths.into_iter(), drawing, options)?;
            Ok(Self { value: Some(value), ..Self::new(file, descriptor) })
        };
        regions.into_par_iter().map(describe).collect()
    }

    /// The id of the object's path in a traced file.
    pub fn id(&self) -> Option<String> {
        self.object.map(inkcurve_core::drawing::object_id)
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
    /// `marks`.
    pub marks: bool,
    /// `value`.
    pub values: bool,
    /// `symbol`.
    pub symbols: bool,
    /// `width`, `height` and `stroke_width`, which a table with upright invariance always has.
    pub sizes: bool,
    /// `label`.
    pub labels: bool,
    /// `f0`, `f1`, and so on.
    pub vectors: bool,
}

impl Default for Columns {
    fn default() -> Self {
        Self { objects: false, marks: false, values: false, symbols: false, sizes: false, labels: false, vectors: true }
    }
}

/// Writes a table row by row.
#[derive(Debug)]
pub struct Writer<W> {
    writer: W,
    body: Body,
    invariance: Option<Invariance>,
    has_begun: bool,
}

#[derive(Debug)]
enum Body {
    Csv(Columns),
    JsonLines,
    Npy(npy::Matrix),
}

impl<W: Write> Writer<W> {
    /// Starts a table.
    pub fn new(writer: W, format: Format, columns: Columns) -> io::Result<Self> {
        let body = match format {
            Format::Csv => Body::Csv(columns),
            Format::JsonLines => Body::JsonLines,
            Format::Npy => Body::Npy(npy::Matrix::new()),
        };
        Ok(Self { writer, body, invariance: None, has_begun: false })
    }

    /// Sets the invariance that the first row would set, so that a table without rows has its columns too.
    #[must_use]
    pub fn invariance(self, invariance: Invariance) -> Self {
        Self { invariance: self.invariance.or(Some(invariance)), ..self }
    }

    /// Adds a row, unless its descriptor has another invariance than the table.
    pub fn write(&mut self, record: &Record) -> io::Result<()> {
        let own = record.descriptor.invariance;
        own.require(self.begin(own)?).map_err(|mismatch| io::Error::new(io::ErrorKind::InvalidInput, mismatch))?;
        match &mut self.body {
            Body::Csv(columns) => csv::write(record, *columns, &mut self.writer),
            Body::JsonLines => json::write(record, &mut self.writer),
            Body::Npy(matrix) => matrix.push(&record.descriptor.vector),
        }
    }

    /// Ends the table, which is not complete before, and gives back the flushed writer.
    pub fn finish(mut self) -> io::Result<W> {
        let invariance = self.begin(Invariance::default())?;
        if let Body::Npy(matrix) = &mut self.body {
            matrix.write(invariance.vector_length(), &mut self.writer)?;
        }
        self.writer.flush()?;
        Ok(self.writer)
    }

    /// Settles the table's invariance and writes the header, unless that is done.
    fn begin(&mut self, otherwise: Invariance) -> io::Result<Invariance> {
        let invariance = *self.invariance.get_or_insert(otherwise);
        if let (false, Body::Csv(columns)) = (self.has_begun, &self.body) {
            csv::write_header(*columns, invariance, &mut self.writer)?;
        }
        self.has_begun = true;
        Ok(invariance)
    }
}
