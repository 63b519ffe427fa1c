//! Numbers with either decimal mark, and with or without marks between thousands.

use std::borrow::Cow;

use super::cell::Separator;

/// Marks that can only stand between thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    /// The decimal mark, and the other one.
    fn marks(self) -> (char, char) {
        if self == Self::Point { ('.', ',') } else { (',', '.') }
    }
}

/// The value of a cell with a decimal point, and with a decimal comma.
fn readings(cell: &str) -> [Option<f64>; 2] {
    match cell.parse() {
        // A short cut for large tables: more than three digits follow no mark between thousands.
        Ok(value) if cell.find('.').is_some_and(|at| cell.len() - at > ".000".len()) && !cell.contains(['e', 'E']) => {
            [Some(value), None]
        }
        _ => [Decimal::Point, Decimal::Comma].map(|decimal| parse(cell, decimal)),
    }
}

fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = decimal.marks();
    let cell = plain(cell);
    let is_grouping = |c: char| c == other || SPACERS.contains(&c);
    if !cell.contains(|c| c == ',' || is_grouping(c)) {
        return cell.parse().ok();
    }
    let (whole, rest) = cell.split_at(cell.find([mark, 'e', 'E']).unwrap_or(cell.len()));
    let mut groups = whole.trim_start_matches(['-', '+']).split(is_grouping);
    let leads = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    let is_grouped = !whole.contains(is_grouping) || (leads && groups.all(|group| group.len() == 3));
    is_grouped.then(|| whole.replace(is_grouping, "") + &rest.replace(mark, "."))?.parse().ok()
}

/// With ASCII for typographic minus signs and full-width characters.
fn plain(cell: &str) -> Cow<'_, str> {
    let ascii = |c: char| match c {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    };
    if cell.is_ascii() { Cow::Borrowed(cell) } else { cell.chars().map(ascii).collect() }
}

/// Whether a cell is a number in some spelling, NaN and infinity included.
pub fn is_number(cell: &str) -> bool {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma)).is_some()
}

/// Whether a cell is a number or a spoilt one, as "12 mm" and "#N/A" are and a name is not.
pub fn is_meant_as_number(cell: &str) -> bool {
    let digits = plain(cell);
    let digits = digits.trim_start_matches(['-', '+', '.', ',', '$', '€', '£', '~', '<', '>']);
    digits.starts_with(|c: char| c.is_ascii_digit()) || is_number(cell) || is_spreadsheet_error(cell)
}

pub fn is_spreadsheet_error(text: &str) -> bool {
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"].iter().any(|error| text.starts_with(error))
}

/// How a table spells its numbers.
pub enum Marks {
    Given(Decimal),
    /// What cells such as 1.234, and cells such as 1,234, have for their decimal mark, if the table shows it.
    Inferred {
        with_point: Option<Decimal>,
        with_comma: Option<Decimal>,
    },
}

impl Marks {
    pub fn infer<'a>(cells: impl Iterator<Item = &'a str>, separator: Separator) -> Self {
        // For each decimal mark: whether some cell can have no other, and whether such a cell also groups thousands.
        let (mut needed, mut grouped) = ([false; 2], [false; 2]);
        for cell in cells {
            let (index, other) = match readings(cell) {
                [Some(_), None] => (0, ','),
                [None, Some(_)] => (1, '.'),
                _ => continue,
            };
            (needed[index], grouped[index]) = (true, grouped[index] || cell.contains(other));
        }
        let (point, comma) = (Some(Decimal::Point), Some(Decimal::Comma));
        let (with_point, with_comma) = match needed {
            [true, true] => (None, None),
            [true, false] => (point, point.filter(|_| grouped[0] || separator == Separator::Byte(b','))),
            [false, true] => (comma.filter(|_| grouped[1]), comma),
            // Spreadsheets use semicolons where the comma is the decimal mark.
            [false, false] => (point, comma.filter(|_| separator == Separator::Byte(b';'))),
        };
        Self::Inferred { with_point, with_comma }
    }

    /// The value of a cell, or what is wrong with it.
    pub fn parse(&self, cell: &str) -> Result<f64, &'static str> {
        let value = match *self {
            Self::Given(decimal) => parse(cell, decimal),
            Self::Inferred { with_point, with_comma } => match readings(cell) {
                [Some(one), Some(other)] if one.is_finite() && one != other => {
                    let decimal = if plain(cell).contains(',') { with_comma } else { with_point };
                    let open =
                        "is ambiguous, as its mark may be decimal or between thousands; give --decimal point or comma";
                    parse(cell, decimal.ok_or(open)?)
                }
                [one, other] => one.or(other),
            },
        };
        value.ok_or("is not a number").and_then(|v| if v.is_finite() { Ok(v) } else { Err("is not a finite number") })
    }
}
