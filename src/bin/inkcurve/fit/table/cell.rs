//! What parts the cells of a row, and how a message shows one.

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs, and if true of no-break and other spaces too.
    Spaces(bool),
}

/// Characters of a cell that a message shows.
const QUOTED_LENGTH: usize = 40;

/// A cell for a message: on one line, and not too long.
pub fn quoted(cell: &str) -> String {
    match cell.char_indices().nth(QUOTED_LENGTH) {
        Some((end, _)) => format!("{:?}...", &cell[..end]),
        None => format!("{cell:?}"),
    }
}
