//! PBM, PGM, PPM and PAM. Images that follow one another in a file are its pages.

use std::io::{BufRead, Read, Seek};

use inkcurve_core::ReadError;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, check_sides, cut_off, damaged, overpromised, unsupported};
use inkcurve_core::samples::{Alpha, Colour, Layout, set_sample};

use crate::depth::Image;
use crate::limits::Limits;
use crate::reading::Reading;
use crate::source::Source;

struct Header {
    width: u64,
    height: u64,
    layout: Layout,
    /// The samples are written as decimal text.
    is_plain: bool,
}

pub(crate) fn page_offsets(source: &Source, limits: &Limits) -> Result<Vec<u64>> {
    let mut offsets = Vec::new();
    let mut reader = source.reader(0, source.len());
    loop {
        offsets.push(reader.stream_position()?);
        limits.check_pages(offsets.len())?;
        match skip_image(&mut reader, source) {
            Ok(true) => {}
            Err(ReadError::NotAnImage) if offsets.len() == 1 => return Err(ReadError::NotAnImage),
            // Decoding this page will tell what is wrong with it.
            Ok(false) | Err(_) => return Ok(offsets),
        }
    }
}

/// Whether another image follows.
fn skip_image(reader: &mut (impl BufRead + Seek), source: &Source) -> Result<bool> {
    let Header { width, height, layout, is_plain } = Header::read(reader)?;
    let (width, height) = check_sides(width, height)?;
    let length = layout.row_bytes(width) as u64 * height as u64;
    if is_plain {
        // Only a comment or the next image can hold a P.
        while skip_space(reader)?.is_some_and(|byte| byte.is_ascii_digit()) {
            reader.consume(1);
        }
    } else if source.holds(reader.stream_position()?, length) {
        reader.seek_relative(length as i64)?;
    } else {
        return Ok(false);
    }
    Ok(skip_space(reader)? == Some(b'P'))
}

pub(crate) fn decode(source: &Source, offset: u64, limits: &Limits, reading: Reading) -> Result<Raster> {
    let mut reader = source.reader(offset, u64::MAX);
    let Header { width, height, layout, is_plain } = Header::read(&mut reader)?;
    let (width, height) = limits.check_size(width, height)?;
    let (bits, maximum, samples) = (layout.bits, layout.maximum, width * layout.channels);
    let least_row_bytes = if is_plain { samples } else { layout.row_bytes(width) };
    let start = reader.stream_position()?;
    if !source.holds(start, least_row_bytes as u64 * height as u64) {
        return Err(overpromised(width, height));
    }
    let mut row = vec![0; layout.row_bytes(width)];
    Image::new(layout, width, height).page(reading, |sink| {
        let mut reader = source.reader(start, u64::MAX);
        for _ in 0..height {
            if is_plain {
                read_plain_row(&mut reader, &mut row, samples, bits, maximum)?;
            } else {
                reader.read_exact(&mut row)?;
            }
            sink(&row)?;
        }
        Ok(())
    })
}

fn read_plain_row(reader: &mut impl BufRead, row: &mut [u8], samples: usize, bits: usize, maximum: u16) -> Result<()> {
    for index in 0..samples {
        let value = number(reader, if bits == 1 { 1 } else { usize::MAX })?;
        let value = value.filter(|&value| value <= maximum.into());
        let value = value.ok_or_else(|| damaged(format!("a sample is not from 0 to {maximum}")))?;
        set_sample(row, bits, index, value as u16);
    }
    Ok(())
}

impl Header {
    fn read(reader: &mut impl BufRead) -> Result<Self> {
        let mut magic = [0; 2];
        reader.read_exact(&mut magic)?;
        let kind = magic[1];
        let mut field = || number(reader, usize::MAX)?.ok_or(ReadError::NotAnImage);
        let (width, height, layout) = match kind {
            b'1' | b'4' => (field()?, field()?, Layout { inverted: true, ..Layout::new(Colour::Grey, 1) }),
            b'2' | b'5' => (field()?, field()?, layout(1, field()?)?),
            b'3' | b'6' => (field()?, field()?, layout(3, field()?)?),
            b'7' => return Self::read_pam(reader),
            _ => return Err(ReadError::NotAnImage),
        };
        // One white-space character ends the header, and a comment may come before it.
        if peek(reader)? == Some(b'#') {
            skip_comment(reader)?;
        }
        reader.read_exact(&mut [0])?;
        Ok(Self { width, height, layout, is_plain: kind <= b'3' })
    }

    fn read_pam(reader: &mut impl BufRead) -> Result<Self> {
        /// Bytes; far more than any keyword and value take.
        const LONGEST_LINE: u64 = 256;
        let (mut width, mut height, mut depth, mut maximum, mut is_cmyk) = (0, 0, 0u64, 0, false);
        loop {
            skip_space(reader)?.ok_or_else(cut_off)?;
            let mut line = Vec::new();
            reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)?;
            let line = String::from_utf8_lossy(&line);
            let mut words = line.split_ascii_whitespace();
            let (key, value) = (words.next(), words.next().unwrap_or(""));
            let number = value.parse().unwrap_or(0);
            match key {
                Some("WIDTH") => width = number,
                Some("HEIGHT") => height = number,
                Some("DEPTH") => depth = number,
                Some("MAXVAL") => maximum = number,
                Some("TUPLTYPE") => is_cmyk |= value.starts_with("CMYK"),
                Some("ENDHDR") => break,
                _ => return Err(ReadError::NotAnImage),
            }
        }
        let mut layout = layout(if is_cmyk { 4 } else { depth.saturating_sub(1) | 1 }, maximum)?;
        if depth == layout.channels as u64 + 1 {
            layout = layout.with_alpha(Alpha::Straight(depth as usize - 1));
        } else if depth != layout.channels as u64 {
            return Err(unsupported(format!("PAM of depth {depth}")));
        }
        Ok(Self { width, height, layout, is_plain: false })
    }
}

fn layout(colours: u64, maximum: u64) -> Result<Layout> {
    let maximum = u16::try_from(maximum).ok().filter(|&maximum| maximum > 0);
    let maximum = maximum.ok_or_else(|| damaged("the largest sample is not from 1 to 65535"))?;
    let colour = match colours {
        1 => Colour::Grey,
        3 => Colour::Rgb,
        4 => Colour::Cmyk,
        _ => return Err(unsupported(format!("PAM with {colours} colours"))),
    };
    Ok(Layout { maximum, ..Layout::new(colour, if maximum < 256 { 8 } else { 16 }) })
}

fn peek(reader: &mut impl BufRead) -> Result<Option<u8>> {
    Ok(reader.fill_buf()?.first().copied())
}

/// Skips up to the end of the line.
fn skip_comment(reader: &mut impl BufRead) -> Result<()> {
    while !matches!(peek(reader)?, None | Some(b'\n' | b'\r')) {
        reader.consume(1);
    }
    Ok(())
}

/// Skips white space and comments, and looks at the byte after them.
fn skip_space(reader: &mut impl BufRead) -> Result<Option<u8>> {
    loop {
        match peek(reader)? {
            Some(b'#') => skip_comment(reader)?,
            Some(b' ' | b'\t'..=b'\r') => reader.consume(1),
            other => return Ok(other),
        }
    }
}

/// The next number, or None if something else comes.
fn number(reader: &mut impl BufRead, most_digits: usize) -> Result<Option<u64>> {
    skip_space(reader)?.ok_or_else(cut_off)?;
    let mut value: Option<u64> = None;
    for _ in 0..most_digits {
        let Some(digit @ b'0'..=b'9') = peek(reader)? else { break };
        value = Some(value.unwrap_or(0).saturating_mul(10).saturating_add((digit - b'0').into()));
        reader.consume(1);
    }
    Ok(value)
}
