//! Chooses the columns that hold the coordinates.

use anyhow::{Result, bail};

use super::cell::quoted;
use super::layout::{Layout, stem};
use super::number::is_meant_as_number;

const AXES: [&str; 3] = ["x", "y", "z"];
/// Names of a column that only numbers the rows.
const COUNTERS: [&str; 14] =
    ["#", "№", "i", "id", "idx", "index", "n", "no", "no.", "nr", "nr.", "point", "row", "unnamed: 0"];

/// The columns that the user names, or numbers from 1.
pub fn find(layout: &Layout, wanted: &[String]) -> Result<Vec<usize>> {
    let find_one = |wanted: &String| {
        let lower = wanted.trim().to_lowercase();
        let tests: [&dyn Fn(&str) -> bool; 3] =
            [&|name| name == wanted.trim(), &|name| name.to_lowercase() == lower, &|name| stem(name) == lower];
        let named = |test: &dyn Fn(&str) -> bool| (0..layout.width).filter(|&c| layout.names(c).any(test)).collect();
        let found: Vec<_> = tests.into_iter().map(named).find(|found: &Vec<_>| !found.is_empty()).unwrap_or_default();
        match (&found[..], lower.parse::<usize>()) {
            (&[column], _) => Ok(column),
            ([], Ok(number)) if (1..=layout.width).contains(&number) => Ok(number - 1),
            ([], _) => {
                bail!("there is no column {}; the columns are {}", quoted(wanted), list(layout, 0..layout.width))
            }
            _ => bail!("{} may mean columns {}; give its number", quoted(wanted), list(layout, found)),
        }
    };
    wanted.iter().map(find_one).collect()
}

/// Every column of numbers but one that counts the rows, with x, y and z in that order, and a note of the choice
/// unless it is obvious.
pub fn coordinates(layout: &Layout) -> (Vec<usize>, Option<String>) {
    let cells = |column: usize| layout.data.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty());
    let filled: Vec<_> = (0..layout.width).filter(|&column| cells(column).next().is_some()).collect();
    let is_mostly_numbers = |column: usize| {
        let numbers = || cells(column).filter(|cell| is_meant_as_number(cell)).count();
        layout.numbers.contains(&column) || 2 * numbers() >= cells(column).count().max(1)
    };
    let axis = |column: usize| AXES.iter().position(|axis| layout.names(column).any(|name| stem(name) == *axis));
    let is_left_empty = |column: usize| !filled.contains(&column) && column < layout.data[0].len();
    // A column that is named as a coordinate is one, so that text in it is an error. Only z may be left empty.
    let is_named = |column: usize| axis(column).is_some_and(|axis| axis < 2 || !is_left_empty(column));
    let mut chosen: Vec<_> = (0..layout.width).filter(|&c| is_named(c) || is_mostly_numbers(c)).collect();
    if chosen.len() > 2
        && let Some(counter) = chosen.iter().position(|&column| counts_rows(layout, column))
    {
        chosen.remove(counter);
    }
    let mut axes: Vec<_> = chosen.iter().filter_map(|&column| Some((axis(column)?, column))).collect();
    axes.sort_unstable();
    if axes.iter().enumerate().all(|(rank, &(axis, _))| rank == axis) {
        let places = chosen.iter_mut().filter(|column| axis(**column).is_some());
        places.zip(axes).for_each(|(place, (_, column))| *place = column);
    }
    let note = || format!("the coordinates are columns {}; --columns picks others", list(layout, chosen.clone()));
    let note = (chosen != filled).then(note);
    (chosen, note)
}

/// Whether a column under a header is named as a counter, or has no name and counts up by one.
fn counts_rows(layout: &Layout, column: usize) -> bool {
    let mut numbers = layout.data.iter().map(|row| row.cell(column).parse::<usize>().ok());
    match layout.names(column).next() {
        Some(name) => COUNTERS.contains(&name.to_lowercase().as_str()) && numbers.all(|number| number.is_some()),
        None => {
            let first = numbers.next().flatten().filter(|&first| first <= 1 && !layout.headers.is_empty());
            first.is_some_and(|first| numbers.zip(first + 1..).all(|(number, expected)| number == Some(expected)))
        }
    }
}

fn list(layout: &Layout, columns: impl IntoIterator<Item = usize>) -> String {
    columns.into_iter().map(|column| layout.label(column)).collect::<Vec<_>>().join(", ")
}
