//! Goes on after a damaged row, as a fax machine does: from the next end-of-line code, repeating the row above.

use std::cmp::Reverse;

use inkcurve_core::read_error::{Result, cut_off};

use super::row::{Coding, Fax, LINE_END_ZEROS, skip_line_end};
use crate::bits::Bits;

/// Bits in the shortest line: a few for its codes, and its end-of-line code.
const SHORTEST_LINE: usize = LINE_END_ZEROS + 3;

/// The data from the first damaged row on.
pub(super) struct Rest<'data> {
    pub fax: Fax,
    pub bits: Bits<'data>,
    pub width: usize,
    /// Those that are still to come.
    pub rows: usize,
}

/// What lies between two end-of-line codes.
struct Line {
    /// In bits, with the code that ends it.
    start: usize,
    length: usize,
    state: State,
    /// The rows that it stands for. Damage can destroy an end-of-line code or make one up.
    rows: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Sound,
    Damaged,
    /// It is coded against a row that is lost.
    Orphaned,
}

impl Rest<'_> {
    /// Passes on the changes of colour in each row, and counts the rows that are made up.
    ///
    /// `is_spent` tells that the first damaged row ran into the end of the data. `above` is empty at the top.
    pub fn conceal(
        mut self,
        has_line_ends: bool,
        is_spent: bool,
        mut above: Vec<usize>,
        emit: &mut dyn FnMut(&[usize]) -> Result<()>,
    ) -> Result<usize> {
        // The damage may have hit the very first end-of-line code, so they are looked for even if none was seen.
        let may_have_line_ends = has_line_ends || above.is_empty() && self.fax.coding != Coding::TwoDimensional;
        let mut lines = if may_have_line_ends { self.lines(above.clone()) } else { Vec::new() };
        let is_in_step = has_line_ends || lines.iter().any(|line| line.state == State::Sound);
        if !is_in_step && !is_spent {
            // Nothing marks where a later row starts.
            return (0..self.rows).try_for_each(|_| emit(&[])).map(|()| self.rows);
        }
        if !is_in_step || !share_rows(&mut lines, self.rows) {
            return Err(cut_off());
        }
        let (mut changes, mut owed, mut left, mut concealed) = (Vec::new(), 0, self.rows, 0);
        for line in lines {
            let rows = line.rows.min(left);
            (left, owed) = (left - rows, owed + rows);
            if line.state == State::Sound {
                self.bits.position = line.start;
                self.fax.read_row(&mut self.bits, &above, &mut changes, self.width);
                std::mem::swap(&mut above, &mut changes);
            } else {
                concealed += rows;
            }
            // Damaged rows at the top wait for the first sound one.
            if !above.is_empty() || left == 0 {
                (0..std::mem::take(&mut owed)).try_for_each(|_| emit(&above))?;
            }
        }
        // A scrap that stands for no row was cut from one.
        Ok(concealed.max(1))
    }

    /// The lines up to the codes that close the page.
    fn lines(&mut self, mut above: Vec<usize>) -> Vec<Line> {
        let is_mixed = self.fax.coding == Coding::Mixed;
        let (mut lines, mut changes, mut is_above_sound, mut count) = (Vec::new(), Vec::new(), true, 0);
        // Noise cannot make up more lines than there are, and what follows the page is not needed.
        while !self.bits.rest().is_empty() && lines.len() < 2 * self.rows {
            let start = self.bits.position;
            let needs_above = self.fax.coding == Coding::TwoDimensional || is_mixed && self.bits.peek() >> 63 == 0;
            let ones_end = skip_line(&mut self.bits);
            let next = self.bits.position;
            self.bits.position = start;
            let is_empty = ones_end <= start + usize::from(is_mixed);
            let state = if is_empty {
                State::Damaged
            } else if needs_above && !is_above_sound {
                State::Orphaned
            } else if self.fax.read_row(&mut self.bits, &above, &mut changes, self.width).is_some()
                && self.bits.left().is_some()
                && (ones_end..next + 1).contains(&self.bits.position)
            {
                std::mem::swap(&mut above, &mut changes);
                State::Sound
            } else {
                State::Damaged
            };
            lines.push(Line { start, length: next - start, state, rows: 1 });
            (self.bits.position, is_above_sound) = (next, state == State::Sound);
            count = if is_empty { count } else { lines.len() };
        }
        lines.truncate(count);
        lines
    }
}

/// Goes past the next end-of-line code, or to the end. Gives the place after the last 1 before it.
fn skip_line(bits: &mut Bits) -> usize {
    loop {
        let start = bits.position;
        if skip_line_end(bits) {
            return start;
        }
        bits.position += bits.peek().leading_zeros() as usize + 1;
        if bits.position - start > LINE_END_ZEROS || bits.left().is_none() {
            // Only zeros are left.
            bits.position = start;
            bits.position += bits.left().unwrap_or(0);
            return start;
        }
    }
}

/// Lets the damaged lines make up the difference between lines and rows, so that the sound ones keep their places.
/// False if the rows cannot all have been there.
fn share_rows(lines: &mut [Line], rows: usize) -> bool {
    let count = lines.len();
    let mut damaged: Vec<_> = (0..count).filter(|&index| lines[index].state == State::Damaged).collect();
    if count >= rows {
        // A line that was split leaves two in a row that are not sound.
        let is_bad = |index: usize| lines[index].state != State::Sound;
        let mut halves: Vec<_> = (1..count).filter(|&index| is_bad(index - 1) && is_bad(index)).collect();
        halves.sort_by_key(|&index| lines[index].state != State::Damaged);
        // Or it leaves a scrap. More lines than the damage explains are rows below the page's stated height.
        if count - rows <= damaged.len() {
            damaged.retain(|&index| index == 0 || !is_bad(index - 1));
            damaged.sort_by_key(|&index| lines[index].length);
            halves.extend(damaged);
        }
        halves.into_iter().take(count - rows).for_each(|index| lines[index].rows = 0);
        return true;
    }
    let mut missing = rows - count;
    // The data stops within a line, well before the page does.
    if missing > 1 && lines.last().is_none_or(|last| last.state == State::Damaged) {
        return false;
    }
    // Lines that have run together are long.
    damaged.sort_by_key(|&index| Reverse(lines[index].length));
    while missing > 0 && !damaged.is_empty() {
        damaged.iter().take(missing).for_each(|&index| lines[index].rows += 1);
        missing = missing.saturating_sub(damaged.len());
        damaged.retain(|&index| lines[index].rows < lines[index].length / SHORTEST_LINE);
    }
    missing == 0
}
