//! Decodes one strip or tile.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::ZlibDecoder;
use inkcurve_core::ReadError;
use inkcurve_core::memory::zeroed;
use inkcurve_core::read_error::{Result, damaged};
use inkcurve_core::samples::{Colour, NEUTRAL, chroma, luma, rgb};
use ruzstd::decoding::StreamingDecoder;
use weezl::BitOrder;

use super::codec::{Codec, Compression};
use super::encoding::Encoding;
use crate::compression::{DEFLATE_EXPANSION, LZW_EXPANSION, Lzw, PACKBITS_EXPANSION, PackBits, verify_rest};
use crate::concealed::Concealed;
use crate::jpeg::Jpeg;
use crate::limits::Limits;
use crate::source::Source;

/// A strip or tile of one plane.
#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub offset: u64,
    pub length: u64,
    pub width: usize,
    /// The rows that lie on the page.
    pub rows: usize,
    /// The rows that are stored at most.
    pub full_rows: usize,
}

impl Chunk {
    /// GDAL leaves out a chunk that holds no data.
    pub fn is_sparse(&self) -> bool {
        self.offset == 0 && self.length == 0
    }
}

/// The most samples that one byte of JPEG can stand for: a bit for each block of 64, and chroma comes cheaper still.
const JPEG_EXPANSION: u64 = 2048;

/// The same for Zstandard: a block of 128 KiB from four.
const ZSTANDARD_EXPANSION: u64 = 1 << 15;

type Sink<'a> = &'a mut dyn FnMut(&mut [u8]) -> Result<()>;

impl Codec {
    /// Whether a chunk has enough bytes for its pixels, at the best that the coding can do.
    pub fn could_hold(&self, chunk: &Chunk, encoding: &Encoding) -> bool {
        let expansion = match self.compression {
            Compression::None => 1,
            Compression::PackBits => PACKBITS_EXPANSION,
            Compression::Lzw => LZW_EXPANSION,
            Compression::Deflate => DEFLATE_EXPANSION,
            Compression::Zstandard => ZSTANDARD_EXPANSION,
            Compression::Fax(_) => return chunk.rows as u64 <= chunk.length * 8,
            Compression::Jpeg { .. } => JPEG_EXPANSION,
        };
        encoding.stored_row_bytes(chunk.width) as u64 * chunk.rows as u64 <= chunk.length.saturating_mul(expansion)
    }

    /// Passes on each of the chunk's rows, restored.
    pub fn decode(&self, source: &Source, chunk: &Chunk, encoding: &Encoding, sink: Sink) -> Result<Concealed> {
        if chunk.is_sparse() {
            let mut row = encoding.sparse_row(chunk.width)?;
            return (0..chunk.rows).try_for_each(|_| sink(&mut row)).map(|()| Concealed::default());
        }
        let stored = source.reader(chunk.offset, chunk.length);
        let mut input: Box<dyn BufRead> =
            if self.is_reversed { Box::new(BufReader::new(Reversed(stored))) } else { Box::new(stored) };
        match &self.compression {
            Compression::None => read_rows(&mut input, chunk, encoding, sink)?,
            Compression::PackBits => read_rows(&mut PackBits::new(input, false), chunk, encoding, sink)?,
            Compression::Lzw => {
                // Before TIFF 6 the codes were packed from the lowest bit, which shows in the opening clear code.
                let is_old = matches!(input.fill_buf()?, [0, second, ..] if second & 1 == 1);
                let order = if is_old { BitOrder::Lsb } else { BitOrder::Msb };
                read_rows(&mut Lzw::new(input, order, !is_old), chunk, encoding, sink)?;
            }
            Compression::Deflate => {
                let mut stream = BufReader::new(ZlibDecoder::new(input));
                read_rows(&mut stream, chunk, encoding, sink)?;
                verify_rest(stream)?;
            }
            Compression::Zstandard => {
                let mut stream = StreamingDecoder::new(input).map_err(damaged)?;
                read_rows(&mut stream, chunk, encoding, sink)?;
            }
            Compression::Fax(fax) => {
                let mut data = zeroed(chunk.length as usize)?;
                input.read_exact(&mut data)?;
                return fax.decode(&data, chunk.width, chunk.rows, sink);
            }
            Compression::Jpeg { tables, is_luma_chroma } => {
                let data = source.bytes(chunk.offset, chunk.length)?;
                return read_jpeg(&Jpeg::parse(tables, &data)?, *is_luma_chroma, chunk, encoding, sink);
            }
        }
        Ok(Concealed::default())
    }
}

fn read_rows(stream: &mut dyn Read, chunk: &Chunk, encoding: &Encoding, sink: Sink) -> Result<()> {
    if let Some(subsampling) = encoding.subsampling {
        return read_subsampled(stream, chunk, subsampling, sink);
    }
    let mut row = zeroed(encoding.stored_row_bytes(chunk.width))?;
    for _ in 0..chunk.rows {
        stream.read_exact(&mut row)?;
        encoding.restore(&mut row);
        sink(&mut row)?;
    }
    Ok(())
}

fn read_jpeg(jpeg: &Jpeg, is_luma_chroma: bool, chunk: &Chunk, encoding: &Encoding, sink: Sink) -> Result<Concealed> {
    /// Pixels by which a stream may be wider or taller than its chunk: the largest unit of blocks.
    const PADDING: u64 = 32;
    let limits = Limits::default().with_max_pixels((chunk.width as u64 + PADDING) * (chunk.full_rows as u64 + PADDING));
    let mismatch = || damaged("the JPEG data does not match the TIFF tags");
    let planes = match jpeg.decode(jpeg.is_luma_chroma(Some(is_luma_chroma)), &limits) {
        Err(ReadError::TooManyPixels { .. }) => return Err(mismatch()),
        planes => planes?.cropped(chunk.width, chunk.rows)?,
    };
    let (channels, wants_ycbcr) = (encoding.chunk_channels(), matches!(encoding.layout.colour, Colour::YCbCr));
    let (mut stored, mut row) = (vec![0; chunk.width * planes.channels()], vec![0; chunk.width * channels]);
    let ycbcr = |colour @ [red, green, blue]: [u8; 3]| {
        let [cb, cr] = chroma(colour);
        [luma(red, green, blue), cb, cr]
    };
    for y in 0..chunk.rows {
        planes.row(y, &mut stored);
        // The tags and the stream may disagree on whether it is grey, RGB or YCbCr.
        let (pixels, colours) = (row.as_chunks_mut::<3>().0.iter_mut(), stored.as_chunks::<3>().0);
        match (planes.channels(), planes.is_ycbcr(), channels, wants_ycbcr) {
            (3, true, 3, false) => pixels.zip(colours).for_each(|(out, &colour)| *out = rgb(colour)),
            (3, false, 3, true) => pixels.zip(colours).for_each(|(out, &colour)| *out = ycbcr(colour)),
            (1, _, 3, true) => pixels.zip(&stored).for_each(|(out, &luma)| *out = [luma, NEUTRAL, NEUTRAL]),
            (1, _, 3, false) => pixels.zip(&stored).for_each(|(out, &luma)| *out = [luma; 3]),
            (3, true, 1, _) => row.iter_mut().zip(colours).for_each(|(out, colour)| *out = colour[0]),
            (3, false, 1, _) => row.iter_mut().zip(colours).for_each(|(out, &colour)| *out = ycbcr(colour)[0]),
            _ if planes.channels() == channels => row.copy_from_slice(&stored),
            _ => return Err(mismatch()),
        }
        sink(&mut row)?;
    }
    Ok(planes.concealed)
}

/// Each block of pixels is stored as its lumas and then the Cb and Cr that they share.
fn read_subsampled(stream: &mut dyn Read, chunk: &Chunk, block: (usize, usize), sink: Sink) -> Result<()> {
    let (across, down) = block;
    let block_length = across * down + 2;
    let mut blocks = vec![0; chunk.width.div_ceil(across) * block_length];
    let mut row = Vec::new();
    for y in 0..chunk.rows {
        if y % down == 0 {
            stream.read_exact(&mut blocks)?;
        }
        row.clear();
        for block in blocks.chunks_exact(block_length) {
            let [cb, cr] = [block[block_length - 2], block[block_length - 1]];
            row.extend(block[y % down * across..][..across].iter().map(|&luma| [luma, cb, cr]));
        }
        sink(row.as_flattened_mut())?;
    }
    Ok(())
}

/// Reverses the bits of each byte.
struct Reversed<R>(R);

impl<R: Read> Read for Reversed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        buffer[..count].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        Ok(count)
    }
}
