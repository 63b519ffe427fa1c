//! Reads a table of numbers as people save it.

mod cell;
mod columns;
mod layout;
mod number;
mod rows;
mod text;

use anyhow::{Result, anyhow, bail};

use self::cell::quoted;
use self::layout::Layout;
pub use self::number::Decimal;
use self::number::Marks;
use self::rows::Row;
pub use self::text::decode;

/// At least one row of at least two finite numbers.
pub struct Table {
    /// Row by row.
    pub values: Vec<f64>,
    pub width: usize,
    /// Of each row, from 1.
    pub lines: Vec<usize>,
    /// What was left out or reordered without being asked for.
    pub notes: Vec<String>,
}

/// Whether a text is a table of points, even one with faults.
pub fn is_table(text: &str) -> bool {
    /// Titles and notes may take all lines but one in this many.
    const SPARSEST: usize = 4;
    let (rows, _) = rows::split(text);
    let lines = rows.iter().filter(|row| !row.is_comment).count().min(rows::SAMPLE);
    rows::usual_numbers(&rows).is_some_and(|(_, count)| SPARSEST * count >= lines)
}

/// Reads the `wanted` columns, or with none wanted the columns of coordinates.
pub fn read(bytes: &[u8], wanted: &[String], decimal: Option<Decimal>) -> Result<Table> {
    let text = decode(bytes, wanted)?;
    let (rows, separator) = rows::split(&text);
    let layout = Layout::find(rows, separator)?;
    let (chosen, choice) =
        if wanted.is_empty() { columns::coordinates(&layout) } else { (columns::find(&layout, wanted)?, None) };

    let cells = || layout.data.iter().flat_map(|row| chosen.iter().map(move |&column| (row, column)));
    let marks = decimal.map_or_else(|| Marks::infer(cells().map(|(row, c)| row.cell(c)), separator), Marks::Given);
    let value = |(row, column): (&Row, usize)| {
        layout.check_width(row, column)?;
        let place = || format!("line {}, column {}", row.line, layout.label(column));
        match row.cell(column) {
            "" => bail!("{}: the cell is empty", place()),
            cell => marks.parse(cell).map_err(|problem| anyhow!("{}: {} {problem}", place(), quoted(cell))),
        }
    };
    let values = cells().map(value).collect::<Result<_>>()?;
    let totals = layout.totals.iter().map(|line| format!("line {line} sums up the table, and is left out"));
    let notes = choice.into_iter().chain(totals).collect();
    Ok(Table { values, width: chosen.len(), lines: layout.data.iter().map(|row| row.line).collect(), notes })
}
