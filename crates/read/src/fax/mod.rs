//! The fax codings of ITU-T T.4 (Group 3) and T.6 (Group 4), as packed rows.
//!
//! Some scanners write runs of no length, and code the next row against them as if they were changes of colour.
//! hayro-ccitt merges such runs and then loses its place, so the decoding is done here.

mod codes;
mod conceal;
mod row;

use inkcurve_core::read_error::Result;

use self::codes::LOOKAHEAD;
use self::conceal::Rest;
use self::row::skip_line_end;
pub(crate) use self::row::{Coding, Fax};
use crate::bits::Bits;
use crate::concealed::Concealed;

impl Fax {
    /// Passes on exactly `height` rows, with a 1 for black, or fails. Damaged rows are filled in and counted.
    pub fn decode(
        self,
        data: &[u8],
        width: usize,
        height: usize,
        sink: &mut dyn FnMut(&mut [u8]) -> Result<()>,
    ) -> Result<Concealed> {
        let mut bits = Bits::new(data);
        let mut has_line_ends = false;
        while skip_line_end(&mut bits) {
            has_line_ends = true;
        }
        let (mut above, mut changes) = (Vec::new(), Vec::new());
        let mut words = vec![[0; 8]; width.div_ceil(64)];
        let mut emit = |changes: &[usize]| {
            pack(changes, &mut words);
            sink(&mut words.as_flattened_mut()[..width.div_ceil(8)])
        };
        for y in 0..height {
            if !has_line_ends {
                bits.position = bits.position.next_multiple_of(self.row_alignment);
                skip_line_end(&mut bits);
            }
            let start = bits.position;
            let is_valid = self.read_row(&mut bits, &above, &mut changes, width).is_some() && bits.left().is_some();
            if !is_valid || has_line_ends && y + 1 < height && !skip_line_end(&mut bits) {
                let is_spent = bits.left().is_none() || is_at_end(&mut bits);
                bits.position = start;
                let rest = Rest { fax: self, bits, width, rows: height - y };
                let rows = rest.conceal(has_line_ends, is_spent, above, &mut emit)?;
                return Ok(Concealed { rows, ..Concealed::default() });
            }
            emit(&changes)?;
            std::mem::swap(&mut above, &mut changes);
        }
        Ok(Concealed::default())
    }
}

fn pack(changes: &[usize], words: &mut [[u8; 8]]) {
    let mut changes = changes.iter().copied().peekable();
    let mut colour = 0;
    for (index, bytes) in words.iter_mut().enumerate() {
        let mut word: u64 = colour;
        while let Some(x) = changes.next_if(|x| x / 64 == index) {
            word ^= u64::MAX >> (x % 64);
            colour = !colour;
        }
        *bytes = word.to_be_bytes();
    }
}

/// Too little is left for a whole code, or the codes that close a page stand where a row should.
fn is_at_end(bits: &mut Bits) -> bool {
    /// Bytes; six end-of-line codes and their padding take fewer.
    const LONGEST_CLOSE: usize = 16;
    bits.left() < Some(LOOKAHEAD as usize) || skip_line_end(bits) && bits.rest().len() < LONGEST_CLOSE
}
