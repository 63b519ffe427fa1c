//! The general-purpose filters of a PDF stream, undone as it is read.
//!
//! Those of hayro-syntax expand a whole stream without bound, and return what they have when the data is damaged.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use hayro_syntax::object::{Dict, Name, Object, Stream};
use inkcurve_core::ReadError;
use inkcurve_core::read_error::{Result, damaged, unsupported};
use weezl::BitOrder;

use super::object::{entry, items};
use super::zlib::Zlib;
use crate::compression::{DEFLATE_EXPANSION, LZW_EXPANSION, Lzw, PACKBITS_EXPANSION, PackBits, add_differences};

/// Bytes in a stream that is expanded whole: a page's content, a palette, or an image's coded data.
const LONGEST_EXPANDED: u64 = 1 << 26;
/// Bytes in a predicted row: the longest side at 8 bytes a pixel.
const LONGEST_ROW: usize = 8 * inkcurve_core::Page::MAX_SIDE as usize;
/// Real streams have up to three.
const MOST_FILTERS: usize = 8;

pub(super) struct Filtered<'pdf> {
    pub reader: Box<dyn BufRead + 'pdf>,
    /// The bytes in the file.
    stored_length: u64,
    /// The most bytes that the reader can give.
    pub longest: u64,
    /// The last filter and its parameters, if it is one for images and so still to be undone.
    pub codec: Option<(Name<'pdf>, Dict<'pdf>)>,
}

impl<'pdf> Filtered<'pdf> {
    pub fn new(stream: &Stream<'pdf>) -> Result<Self> {
        let names = items(entry(stream.dict(), "Filter", "F"));
        let mut parameters = items(entry(stream.dict(), "DecodeParms", "DP")).into_iter();
        let data = stream.raw_data();
        let length = data.len() as u64;
        let mut filtered =
            Self { reader: Box::new(Cursor::new(data)), stored_length: length, longest: length, codec: None };
        let invalid = || damaged("a stream has invalid filters");
        for (index, name) in names.into_iter().enumerate() {
            let name = name.into_name().filter(|_| filtered.codec.is_none() && index < MOST_FILTERS);
            let parameters = parameters.next().and_then(Object::into_dict).unwrap_or_default();
            filtered = filtered.undo(name.ok_or_else(invalid)?, parameters)?;
        }
        Ok(filtered)
    }

    fn undo(mut self, name: Name<'pdf>, parameters: Dict<'pdf>) -> Result<Self> {
        let (reader, expansion): (Box<dyn Read>, u64) = match &*name {
            b"FlateDecode" | b"Fl" => (predicted(Zlib::new(self.reader)?, &parameters)?, DEFLATE_EXPANSION),
            b"LZWDecode" | b"LZW" => {
                let stream = Lzw::new(self.reader, BitOrder::Msb, parameters.get::<u8>("EarlyChange") != Some(0));
                (predicted(stream, &parameters)?, LZW_EXPANSION)
            }
            b"RunLengthDecode" | b"RL" => (Box::new(PackBits::new(self.reader, true)), PACKBITS_EXPANSION),
            b"ASCIIHexDecode" | b"AHx" => (Box::new(Cursor::new(from_hex(&self.bytes()?)?)), 1),
            b"ASCII85Decode" | b"A85" => (Box::new(Cursor::new(from_base_85(&self.bytes()?)?)), 4),
            // The parser has decrypted the data.
            b"Crypt" => return Ok(self),
            _ => return Ok(Self { codec: Some((name, parameters)), ..self }),
        };
        Ok(Self { reader: Box::new(BufReader::new(reader)), longest: self.longest.saturating_mul(expansion), ..self })
    }

    /// All that is left to read.
    pub fn bytes(&mut self) -> Result<Vec<u8>> {
        let (mut bytes, longest) = (Vec::new(), LONGEST_EXPANDED.max(2 * self.stored_length));
        if self.reader.by_ref().take(longest + 1).read_to_end(&mut bytes)? as u64 > longest {
            return Err(unsupported(format!("a PDF stream that expands to more than {longest} bytes")));
        }
        Ok(bytes)
    }
}

/// The content of a stream that is no image.
pub(super) fn expanded(stream: &Stream) -> Result<Vec<u8>> {
    let mut filtered = Filtered::new(stream)?;
    match &filtered.codec {
        Some((name, _)) => Err(unknown(name)),
        // Some writers name a filter for an empty stream.
        None if filtered.stored_length == 0 => Ok(Vec::new()),
        None => filtered.bytes(),
    }
}

pub(super) fn unknown(filter: &Name) -> ReadError {
    unsupported(format!("the PDF filter {}", filter.escape_ascii()))
}

fn from_hex(text: &[u8]) -> Result<Vec<u8>> {
    let digits = text.iter().take_while(|&&byte| byte != b'>').filter(|byte| !byte.is_ascii_whitespace());
    let digits: Option<Vec<u8>> = digits.map(|&digit| Some(char::from(digit).to_digit(16)? as u8)).collect();
    let digits = digits.ok_or_else(|| damaged("a stream holds an invalid hexadecimal digit"))?;
    Ok(digits.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)).collect())
}

fn from_base_85(text: &[u8]) -> Result<Vec<u8>> {
    let invalid = || damaged("a stream holds invalid ASCII85 data");
    let mut digits = Vec::with_capacity(text.len());
    for &byte in text.iter().take_while(|&&byte| byte != b'~').filter(|byte| !byte.is_ascii_whitespace()) {
        match byte {
            b'z' => digits.extend([0; 5]),
            b'!'..=b'u' => digits.push(byte - b'!'),
            _ => return Err(invalid()),
        }
    }
    let mut bytes = Vec::with_capacity(digits.len());
    for group in digits.chunks(5) {
        let value = (0..5).fold(0, |value, index| value * 85 + u64::from(*group.get(index).unwrap_or(&84)));
        bytes.extend(&u32::try_from(value).map_err(|_| invalid())?.to_be_bytes()[..group.len() - 1]);
    }
    Ok(bytes)
}

fn predicted<'pdf>(input: impl Read + 'pdf, parameters: &Dict) -> Result<Box<dyn Read + 'pdf>> {
    let number = |name, default| parameters.get::<usize>(name).unwrap_or(default);
    let (channels, bits, columns) = (number("Colors", 1), number("BitsPerComponent", 8), number("Columns", 1));
    let length = channels.saturating_mul(bits).saturating_mul(columns).div_ceil(8);
    match number("Predictor", 1) {
        0 | 1 => Ok(Box::new(input)),
        kind @ (2 | 10..=15) if (1..=LONGEST_ROW).contains(&length) && bits <= 16 => {
            let (row, above) = (vec![0; length], vec![0; length]);
            let input = BufReader::new(input);
            Ok(Box::new(Predicted { input, is_png: kind >= 10, channels, bits, row, above, unread: 0 }))
        }
        _ => Err(damaged("a stream has an invalid predictor")),
    }
}

/// Undoes the predictor of TIFF, or those of PNG.
struct Predicted<R> {
    input: R,
    is_png: bool,
    channels: usize,
    bits: usize,
    row: Vec<u8>,
    above: Vec<u8>,
    /// Bytes at the end of `row`.
    unread: usize,
}

impl<R: BufRead> Predicted<R> {
    fn next_row(&mut self) -> io::Result<()> {
        std::mem::swap(&mut self.row, &mut self.above);
        let mut kind = [0];
        self.input.read_exact(&mut kind[..usize::from(self.is_png)])?;
        self.input.read_exact(&mut self.row)?;
        match kind {
            _ if !self.is_png => add_differences(&mut self.row, self.bits, self.channels),
            [0] => {}
            [1] => self.add(|left, _, _| left),
            [2] => self.add(|_, above, _| above),
            [3] => self.add(|left, above, _| left.midpoint(above)),
            [4] => self.add(paeth),
            _ => return Err(io::Error::new(ErrorKind::InvalidData, "a row has an invalid predictor")),
        }
        self.unread = self.row.len();
        Ok(())
    }

    /// Adds to each byte what those to its left, above it and above that one predict.
    fn add(&mut self, predict: impl Fn(u8, u8, u8) -> u8) {
        let step = (self.channels * self.bits).div_ceil(8);
        let (row, above) = (&mut self.row[..], &self.above[..]);
        row.iter_mut().zip(above).take(step).for_each(|(byte, &above)| *byte = byte.wrapping_add(predict(0, above, 0)));
        for index in step..row.len() {
            row[index] = row[index].wrapping_add(predict(row[index - step], above[index], above[index - step]));
        }
    }
}

impl<R: BufRead> Read for Predicted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread == 0 && !self.input.fill_buf()?.is_empty() {
            self.next_row()?;
        }
        let count = (&self.row[self.row.len() - self.unread..]).read(buffer)?;
        self.unread -= count;
        Ok(count)
    }
}

fn paeth(left: u8, above: u8, corner: u8) -> u8 {
    let estimate = i16::from(left) + i16::from(above) - i16::from(corner);
    let distance = |byte: u8| (estimate - i16::from(byte)).abs();
    let nearer = |first: u8, second: u8| if distance(second) < distance(first) { second } else { first };
    nearer(nearer(left, above), corner)
}
