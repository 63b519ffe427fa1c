//! The general-purpose codings of TIFF and PDF, as streams.

use std::io::{self, BufRead, ErrorKind, Read};

use weezl::{BitOrder, LzwStatus};

/// The most bytes that one byte of Deflate can stand for: 258 from two bits.
pub(crate) const DEFLATE_EXPANSION: u64 = 1032;
/// The same for LZW, where a code of 12 bits stands for fewer than 4,096 bytes.
pub(crate) const LZW_EXPANSION: u64 = 2731;
/// The same for PackBits: 128 from two.
pub(crate) const PACKBITS_EXPANSION: u64 = 64;

/// Bytes after the last row that are still decoded, to reach a checksum. Writers pad a strip by far less.
const LONGEST_SURPLUS: u64 = 1 << 24;

/// Reads a stream to its end, because damage to Deflate data often shows only in the checksum there.
pub(crate) fn verify_rest(stream: impl Read) -> io::Result<()> {
    match io::copy(&mut stream.take(LONGEST_SURPLUS), &mut io::sink()) {
        // Some writers leave the checksum out.
        Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(error),
        _ => Ok(()),
    }
}

pub(crate) struct Lzw<R> {
    input: R,
    decoder: weezl::decode::Decoder,
}

impl<R: BufRead> Lzw<R> {
    /// With `early_change`, codes grow longer one code early, as they do in TIFF 6.
    pub fn new(input: R, order: BitOrder, early_change: bool) -> Self {
        let configure = match early_change {
            true => weezl::decode::Configuration::with_tiff_size_switch,
            false => weezl::decode::Configuration::new,
        };
        // Many writers leave out the end code, so nothing may be decoded ahead of need.
        Self { input, decoder: configure(order, 8).with_yield_on_full_buffer(true).build() }
    }
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.input.fill_buf()?, buffer);
            self.input.consume(step.consumed_in);
            let status = step.status.map_err(|_| io::Error::new(ErrorKind::InvalidData, "invalid LZW code"))?;
            let is_stuck = matches!(status, LzwStatus::NoProgress) && step.consumed_in == 0;
            if step.consumed_out > 0 || buffer.is_empty() || is_stuck || matches!(status, LzwStatus::Done) {
                return Ok(step.consumed_out);
            }
        }
    }
}

/// PackBits, which PDF calls RunLength.
pub(crate) struct PackBits<R> {
    input: R,
    /// Bytes left of the current run.
    left: usize,
    /// The byte that the run repeats, unless it is literal.
    repeated: Option<u8>,
    /// In PDF the header 128 ends the data. In TIFF it means nothing.
    has_end_code: bool,
}

impl<R: BufRead> PackBits<R> {
    pub fn new(input: R, has_end_code: bool) -> Self {
        Self { input, left: 0, repeated: None, has_end_code }
    }

    fn next_byte(&mut self) -> io::Result<Option<u8>> {
        let byte = self.input.fill_buf()?.first().copied();
        self.input.consume(usize::from(byte.is_some()));
        Ok(byte)
    }
}

impl<R: BufRead> Read for PackBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 {
            if self.has_end_code && self.input.fill_buf()?.first() == Some(&128) {
                return Ok(0);
            }
            (self.left, self.repeated) = match self.next_byte()? {
                None => return Ok(0),
                Some(128) => continue,
                Some(header @ ..128) => (usize::from(header) + 1, None),
                Some(header) => (257 - usize::from(header), Some(self.next_byte()?.ok_or(ErrorKind::UnexpectedEof)?)),
            };
        }
        let count = self.left.min(buffer.len());
        match self.repeated {
            Some(byte) => buffer[..count].fill(byte),
            None => self.input.read_exact(&mut buffer[..count])?,
        }
        self.left -= count;
        Ok(count)
    }
}

/// Undoes TIFF's predictor 2, which stores each sample as its difference from the one `channels` before.
pub(crate) fn add_differences(row: &mut [u8], bits: usize, channels: usize) {
    use inkcurve_core::samples::{sample, set_sample};
    if bits == 8 {
        (channels..row.len()).for_each(|index| row[index] = row[index].wrapping_add(row[index - channels]));
    } else if bits.is_multiple_of(8) {
        let (length, step) = (bits / 8, bits / 8 * channels);
        for start in (step..row.len()).step_by(length) {
            (start..start + length).rev().fold(0, |carry, index| {
                let sum = carry + u16::from(row[index]) + u16::from(row[index - step]);
                row[index] = sum as u8;
                sum >> 8
            });
        }
    } else {
        for index in channels..row.len() * 8 / bits {
            set_sample(row, bits, index, sample(row, bits, index).wrapping_add(sample(row, bits, index - channels)));
        }
    }
}
