//! The files that hold a table of descriptors.

use std::path::Path;

use anyhow::{Result, ensure};
use inkcurve::Drawing;
use inkcurve::describe::{Columns, Format, Invariance, Options, Record, Writer};
use serde::{Deserialize, Serialize};

use super::shapes::{self, Shapes};
use crate::guard;
use crate::messages::{shown, usage};
use crate::output::{self, Output};
use crate::pages::Place;

/// A table, and for `.npy` the one that names its rows.
pub struct Table(Vec<Writer<Output>>);

impl Table {
    pub fn create(
        path: Option<&Path>,
        format: Option<Format>,
        mut columns: Columns,
        invariance: Invariance,
    ) -> Result<Self> {
        let file = path.filter(|path| !output::is_stream(path));
        let format = match (format.or(path.and_then(Format::from_path)), file) {
            (Some(format), _) => format,
            (None, Some(file)) if file.extension().is_some() => {
                return Err(usage(format_args!("{} must end in .csv, .jsonl or .npy", shown(file))));
            }
            (None, _) => Format::Csv,
        };
        let mut writers = vec![Writer::new(Output::create(path)?, format, columns)?.invariance(invariance)];
        if format == Format::Npy {
            let file = file.ok_or_else(|| usage("npy needs a file, so that its row names can lie beside it"))?;
            let names = file.with_extension("rows.csv");
            ensure!(
                guard::is_free_or_own(&names) && !output::is_stream(&names),
                "{} is in the way of the row names; move it, or use --force",
                shown(&names)
            );
            columns.vectors = false;
            writers.push(Writer::new(Output::create(Some(&names))?, Format::Csv, columns)?.invariance(invariance));
        }
        Ok(Self(writers))
    }

    pub fn add(&mut self, records: &[Record]) -> Result<()> {
        Ok(self.0.iter_mut().try_for_each(|writer| records.iter().try_for_each(|record| writer.write(record)))?)
    }

    /// Both files are written in full before either takes its name.
    pub fn finish(self) -> Result<()> {
        let outputs: Vec<_> = self.0.into_iter().map(Writer::finish).collect::<Result<_, _>>()?;
        outputs.into_iter().try_for_each(Output::finish)
    }
}

/// The descriptors of a traced page's objects.
#[derive(Serialize, Deserialize)]
pub struct ObjectRows(Shapes);

impl ObjectRows {
    pub fn new(drawing: &Drawing) -> Self {
        Self(shapes::objects(drawing, &Options::default()))
    }
}

/// The table that the trace command's `--descriptors` writes.
pub struct ObjectTable(Table);

impl ObjectTable {
    pub fn create(path: &Path, with_values: bool) -> Result<Self> {
        let mut columns = Columns::default();
        (columns.objects, columns.values) = (true, with_values);
        Table::create(Some(path), None, columns, Invariance::default()).map(Self)
    }

    pub fn add(&mut self, place: &Place, rows: ObjectRows) -> Result<()> {
        self.0.add(&shapes::records(place, rows.0))
    }

    pub fn finish(self) -> Result<()> {
        self.0.finish()
    }
}
