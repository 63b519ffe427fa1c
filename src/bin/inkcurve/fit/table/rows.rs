//! From text to rows of cells, with the separator that gives the most regular numbers.

use csv::StringRecord;

use super::cell::Separator;
use super::number::{is_meant_as_number, is_number, is_spreadsheet_error};

/// Lines on which the separators are compared, and rows from which the table's shape is told: the last ones.
pub const SAMPLE: usize = 1000;

/// The first wins a tie. A comma is last, as it may be a decimal mark.
const SEPARATORS: [Separator; 6] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b'|'),
    Separator::Spaces(false),
    Separator::Byte(b','),
    Separator::Spaces(true),
];

/// A row with at least one cell that is not empty.
pub struct Row {
    /// From 1.
    pub line: usize,
    /// Its cells lack the `#`.
    pub is_comment: bool,
    cells: StringRecord,
}

impl Row {
    /// Empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.cell(column))
    }

    /// The number of cells, empty ones included.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether it reads like `0,5, 1,25`, in which only the commas before a space seem to part cells.
    pub fn has_two_kinds_of_comma(&self) -> bool {
        let is_digits = |cell: &str| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit());
        let later = || self.cells.iter().skip(1);
        later().any(is_digits) && later().any(|cell| cell.starts_with(' ')) && !self.cells.as_slice().contains('.')
    }

    /// The columns that hold numbers.
    pub fn numbers(&self) -> Vec<usize> {
        (0..self.len()).filter(|&column| is_number(self.cell(column))).collect()
    }
}

pub fn split(text: &str) -> (Vec<Row>, Separator) {
    let mut last_lines: Vec<_> =
        text.lines().rev().filter(|line| line.contains(char::is_numeric)).take(SAMPLE).collect();
    last_lines.reverse();
    let sample = last_lines.join("\n");
    let regularity = |separator: &Separator| {
        let rows = split_at(&sample, *separator);
        let is_spoilt = |cell: &str| !is_number(cell) && (is_meant_as_number(cell) || cell.starts_with([',', ';']));
        let spoilt = rows.iter().filter(|row| row.cells().any(is_spoilt)).count();
        (usual_numbers(&rows).map(|(_, count)| 2 * count as isize - spoilt as isize)).unwrap_or(isize::MIN)
    };
    let separator = SEPARATORS.into_iter().rev().max_by_key(regularity).unwrap_or(SEPARATORS[0]);
    (split_at(text, separator), separator)
}

/// The commonest set of two or more columns that hold a row's numbers, and its count among the last rows.
pub fn usual_numbers(rows: &[Row]) -> Option<(Vec<usize>, usize)> {
    let sets = rows.iter().rev().filter(|row| !row.is_comment).map(Row::numbers).filter(|columns| columns.len() >= 2);
    commonest(sets.take(SAMPLE))
}

/// The commonest item, or the last of those that tie, and its count.
pub fn commonest<T: PartialEq>(items: impl Iterator<Item = T>) -> Option<(T, usize)> {
    let mut counts: Vec<(T, usize)> = Vec::new();
    for item in items {
        match counts.iter_mut().find(|(seen, _)| *seen == item) {
            Some((_, count)) => *count += 1,
            None => counts.push((item, 1)),
        }
    }
    counts.into_iter().max_by_key(|&(_, count)| count)
}

fn split_at(text: &str, separator: Separator) -> Vec<Row> {
    let (mut rows, mut plain) = (Vec::new(), String::with_capacity(text.len()));
    for (line, content) in (1..).zip(text.split('\n')) {
        let start = content.trim_start();
        let is_comment = start.starts_with(['#', '%']) && !is_spreadsheet_error(start);
        match separator {
            _ if start.starts_with("```") => {}
            Separator::Byte(byte) if is_comment => {
                let cells = start[1..].split(char::from(byte)).map(|cell| cell.trim().trim_matches('"')).collect();
                rows.push(Row { line, is_comment, cells });
            }
            // A quote opens a cell only right after the separator.
            Separator::Byte(byte) if content.contains(" \"") => {
                let cells: Vec<_> = content.split(char::from(byte)).map(|cell| cell.trim_start_matches(' ')).collect();
                plain += &cells.join(char::from(byte).encode_utf8(&mut [0; 4]));
            }
            Separator::Byte(_) => plain += content,
            Separator::Spaces(any) => {
                rows.push(Row { line, is_comment, cells: words(&start[is_comment.into()..], any) })
            }
        }
        plain.push('\n');
    }
    if let Separator::Byte(byte) = separator {
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader.delimiter(byte).has_headers(false).flexible(true).from_reader(plain.as_bytes());
        // Reading valid UTF-8 from memory, with rows of any length, cannot fail.
        for cells in reader.into_records().flatten() {
            // The position is that before any empty lines.
            let (line, at) = cells.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
            let line = line + plain[at..].bytes().take_while(|&byte| byte == b'\n').count();
            rows.push(Row { line, is_comment: false, cells });
        }
        rows.sort_by_key(|row| row.line);
    }
    rows.retain(|row| row.width() > 0);
    rows
}

/// The words before any comment. One in quotes may hold spaces, and a unit in brackets belongs to the name before it.
fn words(line: &str, any_space: bool) -> StringRecord {
    let mut is_quoted = false;
    let is_gap = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && (c.is_ascii_whitespace() || (any_space && c.is_whitespace()))
    };
    let mut words: Vec<String> = Vec::new();
    for word in line.split(is_gap).filter(|word| !word.is_empty()).take_while(|&word| word != "#") {
        match words.last_mut() {
            Some(name) if word.starts_with(['(', '[']) && !name.ends_with([')', ']']) => name.extend([" ", word]),
            _ => words.push(word.trim_matches('"').to_owned()),
        }
    }
    words.into()
}
