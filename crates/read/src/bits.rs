//! Numbers from bits and bytes.

/// Reads codes of any length, most significant bit first.
pub(crate) struct Bits<'data> {
    data: &'data [u8],
    /// In bits. It may pass the end.
    pub position: usize,
}

impl<'data> Bits<'data> {
    pub fn new(data: &'data [u8]) -> Self {
        Self { data, position: 0 }
    }

    /// The number of bits not yet read, or None if more were read than there are.
    pub fn left(&self) -> Option<usize> {
        (self.data.len() * 8).checked_sub(self.position)
    }

    /// The bytes from the one that holds the next bit.
    pub fn rest(&self) -> &'data [u8] {
        self.data.get(self.position / 8..).unwrap_or_default()
    }

    /// At least the next 57 bits, from the top. Past the end they are zeros.
    #[inline]
    pub fn peek(&self) -> u64 {
        let rest = self.rest();
        let bytes = rest.first_chunk().copied();
        let bytes = bytes.unwrap_or_else(|| std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)));
        u64::from_be_bytes(bytes) << (self.position % 8)
    }

    /// A number of 0 to 32 bits.
    #[inline]
    pub fn take(&mut self, count: usize) -> usize {
        let number = self.peek() >> 32 >> (32 - count);
        self.position += count;
        number as usize
    }
}

/// The number in up to eight bytes.
pub(crate) fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub(crate) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
