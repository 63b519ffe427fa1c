//! Tells titles, headers and data apart.

use anyhow::{Result, bail, ensure};

use super::cell::{Separator, quoted};
use super::number::{is_meant_as_number, is_number};
use super::rows::{Row, SAMPLE, commonest, usual_numbers};
use crate::messages::count;

/// Groups, names and units.
const MOST_HEADERS: usize = 3;
/// Labels of a last row that is no point.
const TOTALS: [&str; 8] = ["total", "totals", "grand total", "sum", "summe", "mean", "average", "итого"];
const DECIMAL_COMMAS: &str = "if some commas are decimal, separate the columns by semicolons";

pub struct Layout {
    /// Rows of names, groups or units above the data, each with a cell for every column.
    pub headers: Vec<Vec<String>>,
    /// Not empty.
    pub data: Vec<Row>,
    /// The number of columns.
    pub width: usize,
    /// The two or more columns in which most rows have their numbers.
    pub numbers: Vec<usize>,
    /// The lines of rows below the data that sum it up.
    pub totals: Vec<usize>,
}

impl Layout {
    pub fn find(mut rows: Vec<Row>, separator: Separator) -> Result<Self> {
        let Some(shape) = Shape::of(&rows, separator) else {
            let Some(last) = rows.last() else { bail!("there are no points: the table is empty") };
            bail!("there are no points: no line up to line {} has two or more numbers", last.line);
        };
        let start = shape.start_of_data(&rows);
        let headers: Vec<_> =
            rows[..start].iter().rev().filter_map(|row| shape.names(row)).take(MOST_HEADERS).collect();
        if let Some(row) = rows[..start].last().filter(|row| headers.is_empty() && is_heading(row)) {
            check_is_title(row, &rows[start], separator)?;
        }
        rows.drain(..start);
        rows.retain(|row| !row.is_comment);
        if separator == Separator::Byte(b',') && headers.is_empty() && rows.iter().all(Row::has_two_kinds_of_comma) {
            bail!("line {}: only some commas have a space after them; {DECIMAL_COMMAS}", rows[0].line);
        }
        let is_total = |row: &Row| row.cells().any(|cell| TOTALS.contains(&stem(cell.trim_end_matches(':')).as_str()));
        let end = rows.iter().rposition(|row| !is_total(row)).map_or(rows.len(), |last| last + 1);
        let totals = rows.drain(end..).map(|row| row.line).collect();
        let width = headers.iter().map(Vec::len).fold(shape.cells, usize::max);
        Ok(Self { headers, data: rows, width, numbers: shape.numbers, totals })
    }

    /// Refuses a row with too many cells, or too few for its numbers or for `column`.
    pub fn check_width(&self, row: &Row, column: usize) -> Result<()> {
        if row.len() <= column.max(self.numbers[self.numbers.len() - 1])
            || (row.len() > self.width && row.width() > self.width)
        {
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

/// What a sound row of the table looks like.
struct Shape {
    separator: Separator,
    /// The columns of its numbers, and the count of columns up to the last of them.
    numbers: Vec<usize>,
    least_width: usize,
    /// Empty ones included.
    cells: usize,
    /// The index of the first such row, and whether that starts with the number 1.
    first: usize,
    is_counted: bool,
}

impl Shape {
    /// That of the first row of numbers if a header just above agrees with it, and otherwise the commonest.
    fn of(rows: &[Row], separator: Separator) -> Option<Self> {
        let numbers = match rows[..=rows.iter().position(|row| !row.is_comment && row.numbers().len() >= 2)?] {
            [.., ref above, ref row] if has_axes(above) && [row.width(), row.numbers().len()] == [above.width(); 2] => {
                row.numbers()
            }
            _ => usual_numbers(rows)?.0,
        };
        let is_sound = |row: &Row| !row.is_comment && row.numbers() == numbers;
        let first = rows.iter().position(is_sound)?;
        let cells = commonest(rows[first..].iter().take(SAMPLE).filter(|row| is_sound(row)).map(Row::len))?.0;
        let (least_width, is_counted) = (numbers[numbers.len() - 1] + 1, rows[first].cell(0) == "1");
        Some(Self { separator, numbers, least_width, cells, first, is_counted })
    }

    /// The cells of a row that names the columns.
    fn names(&self, row: &Row) -> Option<Vec<String>> {
        // R writes no name above the numbers of the rows.
        let is_shifted = row.len() + 1 == self.cells && self.is_counted && self.separator != Separator::Byte(b',');
        let is_wide = row.width() >= self.least_width && matches!(self.separator, Separator::Byte(_));
        let shift = usize::from(is_shifted && !is_wide && has_axes(row));
        let names = std::iter::repeat_n("", shift).chain(row.cells()).map(str::to_owned);
        (is_heading(row) && (row.len() + shift == self.cells || is_wide)).then(|| names.collect())
    }

    /// The index of the first row of data. Faulty rows above the first sound one must not pass for a title.
    fn start_of_data(&self, rows: &[Row]) -> usize {
        let header = rows[..self.first].iter().rposition(|row| !row.is_comment && self.names(row).is_some());
        let is_data = |row: &Row| {
            let numbers = row.cells().filter(|cell| is_meant_as_number(cell)).count();
            let is_whole = row.width() >= self.least_width && row.len() <= self.cells;
            let is_bare = row.numbers().len() == row.width();
            !row.is_comment && numbers > 0 && (header.is_some() || is_bare || is_whole)
        };
        (header.map_or(0, |header| header + 1)..self.first).find(|&index| is_data(&rows[index])).unwrap_or(self.first)
    }
}

/// Whether a row is text in several cells. A title may be padded to the table's width, but has one cell.
fn is_heading(row: &Row) -> bool {
    !row.cells().any(is_number) && row.cells().filter(|cell| !cell.is_empty()).count() >= 2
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
        "line {line}: there are {cells} cells under {names} names; {DECIMAL_COMMAS}"
    );
    let is_header = has_axes(text) && !text.is_comment && text.cells().all(|name| stem(name).len() == 1);
    ensure!(!is_header, "line {line}: there are {cells} cells under {names} names");
    Ok(())
}
