//! Descriptors of pages and drawings, and their files.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::PathBuf;

use inkcurve::describe::{self, Columns, Error, Format, Invariance, Options, Record, Writer};
use inkcurve::export::AtomicFile;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::document::Document;
use crate::drawing::Drawing;
use crate::errors::{invalid, system, unusable, with_keywords};
use crate::threads::run;

#[pyclass(frozen, eq, module = "inkcurve._native")]
#[derive(PartialEq)]
pub struct Descriptor(pub describe::Descriptor);

#[pymethods]
impl Descriptor {
    /// Reads JSON.
    #[new]
    fn new(json: &str) -> PyResult<Self> {
        describe::Descriptor::from_json(json).map(Self).map_err(invalid)
    }

    #[getter]
    fn invariance(&self) -> String {
        self.0.invariance().to_string()
    }

    /// Floats of 32 bits.
    fn vector(&self) -> Vec<u8> {
        self.0.vector().iter().flat_map(|entry| entry.to_ne_bytes()).collect()
    }

    fn distance(&self, other: &Self) -> PyResult<f64> {
        self.0.distance(&other.0).map_err(invalid)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }
}

#[pyfunction]
pub fn vector_length(invariance: &str) -> PyResult<usize> {
    invariance.parse().map(Invariance::vector_length).map_err(invalid)
}

#[derive(FromPyObject)]
pub enum Source {
    Traced(Py<Drawing>),
    Page(Py<Document>, usize),
}

/// A page's warnings, and its shapes, each with its object's index if it is one, those of its marks, its value
/// and its symbol.
type Shapes = (Vec<String>, Vec<(Option<usize>, Vec<usize>, Option<i64>, Option<usize>, Descriptor)>);

/// Describes the pages in parallel. The first that fails, in their order, gives the error.
#[pyfunction]
pub fn describe_pages(
    py: Python<'_>,
    pages: Vec<Source>,
    invariance: &str,
    per_object: bool,
    join_marks: bool,
    regions: bool,
) -> PyResult<Vec<Shapes>> {
    let options = Options::default().invariance(invariance.parse().map_err(invalid)?).join_marks(join_marks);
    let shapes = |drawing: &inkcurve::Drawing| -> Result<_, Error> {
        let records = if per_object {
            Record::of_objects("", drawing, &options)
        } else if regions {
            Record::of_regions("", drawing, &options)?
        } else {
            vec![Record::new("", describe::Descriptor::of_drawing(drawing, &options)?)]
        };
        let shape = |Record { object, marks, value, symbol, descriptor, .. }| {
            (object, marks, value, symbol, Descriptor(descriptor))
        };
        Ok(records.into_iter().map(shape).collect())
    };
    let describe = |source: &Source| match source {
        Source::Traced(drawing) => {
            let drawing = &drawing.get().0;
            if !drawing.strokes().is_empty() {
                return Err(invalid("strokes have no outline to describe; trace the image without centreline"));
            }
            if regions && drawing.objects().iter().any(|object| object.value().is_none()) {
                return Err(invalid("the drawing has no regions; trace the image with regions=True"));
            }
            Ok((Vec::new(), shapes(drawing).map_err(invalid)?))
        }
        Source::Page(document, index) => {
            let drawing = document.get().traced(*index)?;
            let warnings = describe::warnings(&drawing.0, &document.get().options);
            let warnings = warnings.into_iter().map(|warning| with_keywords(drawing.0.explain(warning))).collect();
            Ok((warnings, shapes(&drawing.0).map_err(|error| unusable(document.get().path(), error))?))
        }
    };
    run(py, || pages.par_iter().map(describe).collect::<Vec<_>>())?.into_iter().collect()
}

/// A descriptor, with its file, page, object, label, marks, value and symbol.
type Row<D> = (D, String, usize, Option<usize>, Option<String>, Vec<usize>, Option<i64>, Option<usize>);

#[pyfunction]
pub fn load_descriptors(py: Python<'_>, path: PathBuf) -> PyResult<Vec<Row<Descriptor>>> {
    let row = |Record { descriptor, file, page, object, label, marks, value, symbol, .. }| {
        (Descriptor(descriptor), file, page, object, label, marks, value, symbol)
    };
    let read = || describe::read_json_lines(BufReader::new(File::open(&path)?)).map(|record| record.map(row)).collect();
    run(py, read).and_then(|rows: Result<_, Error>| {
        rows.map_err(|error| match error {
            Error::Io(cause) => system(Some(&path), cause),
            other => unusable(Some(&path), other),
        })
    })
}

#[pyfunction]
pub fn save_descriptors(
    py: Python<'_>,
    rows: Vec<Row<Py<Descriptor>>>,
    path: PathBuf,
    sizes: bool,
    symbols: bool,
) -> PyResult<()> {
    let format =
        Format::from_path(&path).ok_or_else(|| unusable(Some(&path), "the name must end in .csv, .jsonl or .npy"))?;
    let mut columns = Columns::default();
    columns.objects = rows.iter().any(|(.., object, _, _, _, _)| object.is_some());
    columns.labels = rows.iter().any(|(.., label, _, _, _)| label.is_some());
    columns.marks = rows.iter().any(|(.., marks, _, _)| !marks.is_empty());
    columns.values = rows.iter().any(|(.., value, _)| value.is_some());
    columns.symbols = symbols;
    columns.sizes = sizes;
    let write = || -> io::Result<()> {
        let mut table = Writer::new(AtomicFile::create(&path)?, format, columns)?;
        for (descriptor, file, page, object, label, marks, value, symbol) in &rows {
            let mut record = Record::new(file, descriptor.get().0.clone());
            (record.page, record.object, record.label) = (*page, *object, label.clone());
            record.marks.clone_from(marks);
            (record.value, record.symbol) = (*value, *symbol);
            table.write(&record)?;
        }
        table.finish()?.commit()
    };
    run(py, write)?.map_err(|cause| system(Some(&path), cause))
}
