//! A JPEG's Huffman codes.

use super::frame::nibbles;
use crate::bits::Bits;

pub(super) struct Huffman {
    /// The length and symbol for each value of the next `SHORT` bits, up to where the longer codes begin.
    short: Vec<(u8, u8)>,
    /// For each longer code in order: the least value of the next 16 bits that lies past it, its length and symbol.
    long: Vec<(usize, u8, u8)>,
}

impl Huffman {
    /// Bits; nearly all codes in a stream are no longer.
    const SHORT: u8 = 10;

    pub fn new(counts: &[u8; 16], symbols: &[u8]) -> Self {
        let lengths = (1..=16).zip(counts).flat_map(|(length, &count)| std::iter::repeat_n(length, count.into()));
        let (mut short, mut long, mut end) = (Vec::new(), Vec::new(), 0);
        for (length, &symbol) in lengths.zip(symbols) {
            end += 1 << (16 - length);
            if length <= Self::SHORT {
                short.resize(end.min(1 << 16) >> (16 - Self::SHORT), (length, symbol));
            } else {
                long.push((end, length, symbol));
            }
        }
        Self { short, long }
    }

    /// The next run of zeros, and the coefficient that follows it. Where that is 0, the run has a special meaning.
    #[inline(always)]
    pub fn next(&self, bits: &mut Bits) -> Option<(usize, i16)> {
        let ahead = bits.peek();
        let (length, symbol) = match self.short.get((ahead >> (64 - Self::SHORT)) as usize) {
            Some(&code) => code,
            None => self.long_code((ahead >> 48) as usize)?,
        };
        let [zeros, size] = nibbles(symbol);
        bits.position += usize::from(length) + size;
        // A first bit of 0 marks a negative value, counted up from the least of its size.
        let ahead = ahead << length;
        let (value, is_negative) = ((ahead >> 32 >> (32 - size)) as i32, ahead >> 63 == 0);
        Some((zeros, (value - i32::from(is_negative) * ((1 << size) - 1)) as i16))
    }

    #[cold]
    fn long_code(&self, ahead: usize) -> Option<(u8, u8)> {
        self.long.get(self.long.partition_point(|code| code.0 <= ahead)).map(|&(_, length, symbol)| (length, symbol))
    }
}
