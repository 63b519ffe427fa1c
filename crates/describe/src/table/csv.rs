//! Descriptors as CSV.

use std::io::{self, Write};

use super::{Columns, Record, spreadsheet_safe};
use crate::{Invariance, VERSION};

const MEASURES: [&str; 11] =
    ["left", "top", "right", "bottom", "area", "centroid_x", "centroid_y", "axis_ratio", "angle", "holes", "pieces"];
const SIZES: [&str; 3] = ["width", "height", "stroke_width"];
/// Decimals of a measure. Outlines are given in hundredths of a pixel.
const DECIMALS: i32 = 4;

/// Scripts take the other vectors' columns by position too, so no column is added to their tables unasked.
fn has_sizes(columns: Columns, invariance: Invariance) -> bool {
    columns.sizes || invariance == Invariance::Upright
}

pub(super) fn write_header(columns: Columns, invariance: Invariance, writer: impl Write) -> io::Result<()> {
    let mut names = vec!["file", "page"];
    names.extend(["id", "object"].into_iter().filter(|_| columns.objects));
    names.extend(columns.marks.then_some("marks"));
    names.extend(columns.values.then_some("value"));
    names.extend(columns.symbols.then_some("symbol"));
    names.extend(columns.labels.then_some("label"));
    names.extend(["version", "invariance"].into_iter().chain(MEASURES));
    names.extend(SIZES.into_iter().filter(|_| has_sizes(columns, invariance)));
    let entries = (0..invariance.vector_length()).filter(|_| columns.vectors).map(|index| format!("f{index}"));
    write_row(names.into_iter().map(str::to_owned).chain(entries), writer)
}

pub(super) fn write(record: &Record, columns: Columns, writer: impl Write) -> io::Result<()> {
    let mut cells = vec![spreadsheet_safe(&record.file).into_owned(), record.page.to_string()];
    if columns.objects {
        cells.extend([record.id(), record.object.map(|index| index.to_string())].map(Option::unwrap_or_default));
    }
    if columns.marks {
        cells.push(Vec::from_iter(record.marks.iter().copied().map(inkcurve_core::drawing::object_id)).join(" "));
    }
    if columns.values {
        cells.push(record.value.map(|value| value.to_string()).unwrap_or_default());
    }
    if columns.symbols {
        cells.push(record.symbol.map(|symbol| symbol.to_string()).unwrap_or_default());
    }
    if columns.labels {
        cells.push(spreadsheet_safe(record.label.as_deref().unwrap_or_default()).into_owned());
    }
    let (descriptor, measures) = (&record.descriptor, &record.descriptor.measures);
    let ([least, most], centroid) = (measures.bounds, measures.centroid);
    let numbers =
        [least.x, least.y, most.x, most.y, measures.area, centroid.x, centroid.y, measures.axis_ratio, measures.angle];
    // Adding zero turns -0 into 0.
    let rounded = |number: f64| format!("{:?}", (number * 10f64.powi(DECIMALS)).round() / 10f64.powi(DECIMALS) + 0.0);
    cells.extend([VERSION.to_string(), descriptor.invariance.to_string()]);
    cells.extend(numbers.map(rounded));
    cells.extend([measures.holes, measures.pieces].map(|count| count.to_string()));
    if has_sizes(columns, descriptor.invariance) {
        let sizes = [Some(measures.width()), Some(measures.height()), measures.stroke_width];
        cells.extend(sizes.map(|size| size.map(rounded).unwrap_or_default()));
    }
    // The debug form always has a point or an exponent, so that no reader takes a column for whole numbers.
    let entries = descriptor.vector.iter().filter(|_| columns.vectors).map(|entry| format!("{entry:?}"));
    write_row(cells.into_iter().chain(entries), writer)
}

fn write_row(cells: impl Iterator<Item = String>, mut writer: impl Write) -> io::Result<()> {
    // In memory first: the csv crate would hide the kind of the writer's error, and flush after each row.
    let mut row = ::csv::Writer::from_writer(Vec::new());
    row.write_record(cells)?;
    writer.write_all(&row.into_inner().map_err(::csv::IntoInnerError::into_error)?)
}
