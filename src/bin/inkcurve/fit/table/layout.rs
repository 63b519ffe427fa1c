//! Tells titles, headers and data apart.

use anyhow::{Result, bail, ensure};

use super::number::{is_meant_as_number, is_number};
use super::quoted;
use super::rows::{Row, SAMPLE, Separator, commonest, usual_numbers};
use crate::messages::count;

/// Groups, names and units.
const MOST_HEADERS: usize = 3;

pub struct Layout {
    /// Rows of names, groups or units above the data, each with a cell for every column.
    pub headers: Vec<Vec<String>>,
    /// Not empty.
    pub data: Vec<Row>,
    /// The number of columns.
    pub width: usize,
    /// The number of columns up to the last that holds numbers.
    least_width: usize,
}

impl Layout {
    pub fn find(mut rows: Vec<Row>, separator: Separator) -> Result<Self> {
        let Some((numbers, _)) = usual_numbers(&rows) else {
            let Some(last) = rows.last() else { bail!("there are no points: the table is empty") };
            bail!("there are no points: no line up to line {} has two numbers apart from each other", last.line);
        };
        let is_usual = |row: &Row| !row.is_comment && row.numbers() == numbers;
        let first_usual = rows.iter().position(is_usual).unwrap_or(0);
        let sample = rows[first_usual..].iter().take(SAMPLE).filter(|row| is_usual(row));
        let cells = commonest(sample.map(Row::len)).map_or(0, |(cells, _)| cells);
        let least_width = numbers[numbers.len() - 1] + 1;

        let above = &rows[..first_usual];
        let is_text = |row: &Row| !row.cells().any(is_number);
        // A title may be padded to the table's width, but has one cell.
        let is_heading = |row: &Row| is_text(row) && row.cells().filter(|cell| !cell.is_empty()).count() >= 2;
        let is_counted = rows[first_usual].cell(0) == "1";
        let names = |row: &Row| {
            // R writes no name above the numbers of the rows.
            let shift = usize::from(row.len() + 1 == cells && is_counted && separator != Separator::Byte(b','));
            let fits =
                row.len() + shift == cells || (row.width() >= least_width && matches!(separator, Separator::Byte(_)));
            let names = std::iter::repeat_n("", shift).chain(row.cells()).map(str::to_owned);
            (is_heading(row) && fits && (shift == 0 || has_axes(row))).then(|| names.collect::<Vec<_>>())
        };
        let last_header = above.iter().rposition(|row| !row.is_comment && names(row).is_some());
        let is_data = |row: &Row| {
            let numbers = row.cells().filter(|cell| is_meant_as_number(cell)).count();
            let is_whole = row.width() >= least_width && row.len() <= cells.max(least_width);
            !row.is_comment && numbers > 0 && (last_header.is_some() || numbers == row.width() || is_whole)
        };
        let start = (last_header.map_or(0, |header| header + 1)..first_usual).find(|&index| is_data(&rows[index]));
        let start = start.unwrap_or(first_usual);
        let headers: Vec<_> = rows[..start].iter().rev().filter_map(names).take(MOST_HEADERS).collect();
        if let Some(row) = rows[..start].last().filter(|row| headers.is_empty() && is_heading(row)) {
            check_is_title(row, &rows[start], separator)?;
        }
        let width = headers.iter().map(Vec::len).fold(cells, usize::max);
        rows.drain(..start);
        rows.retain(|row| !row.is_comment);
        Ok(Self { headers, data: rows, width, least_width })
    }

    /// Refuses a row with too many cells, or too few for its numbers or for `column`.
    pub fn check_width(&self, row: &Row, column: usize) -> Result<()> {
        if row.len() < self.least_width.max(column + 1) || (row.len() > self.width && row.width() > self.width) {
            let (cells, first) = (count(row.width(), "cell"), quoted(row.cell(0)));
            bail!(
                "line {}: the row that starts with {first} has {cells}, but the table has {} columns",
                row.line,
                self.width
            );
        }
        Ok(())
    }

    /// A column's names, from the row nearest to the data upward.
    pub fn names(&self, column: usize) -> impl Iterator<Item = &str> {
        self.headers
            .iter()
            .filter_map(move |header| header.get(column))
            .map(String::as_str)
            .filter(|name| !name.is_empty())
    }

    /// A column's number, and its name if it has one.
    pub fn label(&self, column: usize) -> String {
        match self.names(column).find(|name| !stem(name).is_empty()) {
            Some(name) => format!("{} ({})", column + 1, quoted(name)),
            None => (column + 1).to_string(),
        }
    }
}

/// A name in lower case, without a unit: "x" for "X (mm)", "x/m" and "x_mm".
pub fn stem(name: &str) -> String {
    name.split(['(', '[', '（', '/', '_', ',']).next().unwrap_or_default().trim().to_lowercase()
}

fn has_axes(row: &Row) -> bool {
    ["x", "y"].iter().all(|axis| row.cells().any(|name| stem(name) == *axis))
}

/// Refuses text above the data that is a header after all, though it does not match the columns.
fn check_is_title(text: &Row, first: &Row, separator: Separator) -> Result<()> {
    let (line, names, cells) = (first.line, text.width(), first.width());
    let is_whole = |cell: &str| cell.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    let may_be_split = separator == Separator::Byte(b',') && cells > names && first.cells().all(is_whole);
    ensure!(
        !(may_be_split && (cells == 2 * names || has_axes(text))),
        "line {line}: there are {cells} cells under {names} names; if some commas are decimal, separate the columns by semicolons"
    );
    let is_header = has_axes(text) && !text.is_comment && text.cells().all(|name| stem(name).len() == 1);
    ensure!(!is_header, "line {line}: there are {cells} cells under {names} names");
    Ok(())
}
