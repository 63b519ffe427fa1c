//! One row of a fax, as the columns at which its colour changes.

use super::codes::{LOOKAHEAD, RUNS};
use crate::bits::Bits;

/// Zeros in an end-of-line code. More may come before them as fill.
pub(super) const LINE_END_ZEROS: usize = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coding {
    /// Group 3 in one dimension, or modified Huffman.
    OneDimensional,
    /// Group 3 in two dimensions: a bit before each row tells how it is coded.
    Mixed,
    /// Group 4.
    TwoDimensional,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fax {
    pub coding: Coding,
    /// Each row starts at a multiple of this many bits, unless end-of-line codes part the rows.
    pub row_alignment: usize,
}

impl Fax {
    /// Lists the columns at which the colour changes, starting from white. The last is `width`.
    pub(super) fn read_row(
        self,
        bits: &mut Bits,
        above: &[usize],
        changes: &mut Vec<usize>,
        width: usize,
    ) -> Option<()> {
        changes.clear();
        if self.coding == Coding::TwoDimensional || self.coding == Coding::Mixed && bits.take(1) == 0 {
            return read_against(bits, above, changes, width);
        }
        let mut x = 0;
        while x < width {
            x += run(bits, changes.len())?;
            changes.push(x);
        }
        (x == width).then_some(())
    }
}

/// Reads a row that is coded against the one above. The names `a0`, `b1` and `b2` are those of T.4.
fn read_against(bits: &mut Bits, above: &[usize], changes: &mut Vec<usize>, width: usize) -> Option<()> {
    let change_above = |index: usize| above.get(index).copied().unwrap_or(width);
    let (mut a0, mut b1_index) = (0, 0);
    while a0 < width {
        while !changes.is_empty() && change_above(b1_index) <= a0 {
            b1_index += 2;
        }
        let (length, shift) = match bits.peek() >> 57 {
            0b100_0000.. => (1, 0),
            0b011_0000.. => (3, 1),
            0b010_0000.. => (3, -1),
            0b001_0000.. => {
                bits.position += 3;
                for _ in 0..2 {
                    a0 += run(bits, changes.len())?;
                    changes.push(a0);
                }
                continue;
            }
            0b000_1000.. => {
                bits.position += 4;
                let b2 = change_above(b1_index + 1);
                (a0, b1_index) = (b2, b1_index + 2);
                continue;
            }
            0b000_0110.. => (6, 2),
            0b000_0100.. => (6, -2),
            0b000_0011 => (7, 3),
            0b000_0010 => (7, -3),
            _ => return None,
        };
        bits.position += length;
        a0 = change_above(b1_index).checked_add_signed(shift).filter(|&a1| a1 >= a0)?;
        changes.push(a0);
        b1_index = if shift < 0 && b1_index > 0 { b1_index - 1 } else { b1_index + 1 };
    }
    (a0 == width).then_some(())
}

/// The length of the run that follows `changes` changes of colour.
#[inline]
fn run(bits: &mut Bits, changes: usize) -> Option<usize> {
    let mut total = 0;
    loop {
        let entry = usize::from(RUNS[changes % 2][(bits.peek() >> (64 - LOOKAHEAD)) as usize]);
        let (run, length) = (entry >> 4, entry & 15);
        bits.position += length;
        total += run;
        if run < 64 {
            return (length > 0).then_some(total);
        }
    }
}

pub(super) fn skip_line_end(bits: &mut Bits) -> bool {
    let start = bits.position;
    while bits.peek() >> 32 == 0 && !bits.rest().is_empty() {
        bits.position += 32;
    }
    bits.position += bits.peek().leading_zeros() as usize;
    let is_line_end = bits.position - start >= LINE_END_ZEROS && bits.take(1) == 1;
    if !is_line_end {
        bits.position = start;
    }
    is_line_end
}
