//! Flate streams, whose checksum or last block some writers leave out. Data that is itself cut off stays an error.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::{Decompress, FlushDecompress, Status};
use simd_adler32::Adler32;

pub(super) struct Zlib<R> {
    input: R,
    decoder: Decompress,
    /// None once the stream has ended.
    checksum: Option<Adler32>,
    /// The last bytes that were decoded.
    tail: u64,
}

/// Ends the empty block by which a writer flushes all its data (RFC 1951, 3.2.4).
const FLUSH: [u8; 4] = [0, 0, 0xff, 0xff];

fn invalid(cause: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause)
}

impl<R: BufRead> Zlib<R> {
    pub fn new(mut input: R) -> io::Result<Self> {
        /// The method in the low half of the header's first byte (RFC 1950).
        const DEFLATE: u8 = 8;
        let mut header = [0; 2];
        input.read_exact(&mut header)?;
        if header[0] & 15 != DEFLATE || !u16::from_be_bytes(header).is_multiple_of(31) {
            return Err(invalid("a Flate stream has an invalid header"));
        }
        Ok(Self { input, decoder: Decompress::new(false), checksum: Some(Adler32::new()), tail: u64::MAX })
    }
}

impl<R: BufRead> Read for Zlib<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(checksum) = self.checksum.as_mut().filter(|_| !buffer.is_empty()) {
            let (coded, before) = (self.input.fill_buf()?, [self.decoder.total_in(), self.decoder.total_out()]);
            let status = self.decoder.decompress(coded, buffer, FlushDecompress::None);
            let status = status.map_err(|_| invalid("a Flate stream holds an invalid code"))?;
            let [read, written] = [self.decoder.total_in() - before[0], self.decoder.total_out() - before[1]];
            let last = &coded[(read as usize).saturating_sub(size_of::<u64>())..read as usize];
            self.tail = last.iter().fold(self.tail, |tail, &byte| tail << 8 | u64::from(byte));
            self.input.consume(read as usize);
            checksum.write(&buffer[..written as usize]);
            if status == Status::StreamEnd {
                let (computed, mut stored) = (checksum.finish().to_be_bytes(), Vec::new());
                self.checksum = None;
                if self.input.by_ref().take(4).read_to_end(&mut stored)? == 4 && stored != computed {
                    return Err(invalid("a Flate stream fails its checksum"));
                }
            } else if read + written == 0 {
                let is_flushed = self.tail.to_be_bytes().trim_ascii_end().ends_with(&FLUSH);
                return if is_flushed { Ok(0) } else { Err(ErrorKind::UnexpectedEof.into()) };
            }
            if written > 0 {
                return Ok(written as usize);
            }
        }
        Ok(0)
    }
}
