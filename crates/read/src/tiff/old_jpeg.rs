//! The JPEG of TIFF 6.0 (compression 6), which was withdrawn in 1995 but which document scanners went on writing.
//!
//! Its strips are the restart intervals of one scan, and the headers lie elsewhere or are spread over tags.

use inkcurve_core::ReadError;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, cut_off, damaged, unsupported};
use inkcurve_core::samples::{Colour, Layout};

use crate::directory::{Directory, Tag};
use crate::jpeg::segments::{Segment, marker};
use crate::jpeg::{Jpeg, segments};
use crate::limits::Limits;

pub(super) fn decode(directory: &Directory, width: usize, height: usize, limits: &Limits) -> Result<Raster> {
    if directory.number(Tag::TileWidth)?.is_some_and(|tile_width| tile_width < width as u64) {
        return Err(unsupported("TIFF with old-style JPEG in tiles"));
    }
    let photometric = directory.number(Tag::PhotometricInterpretation)?;
    let decode = |stream: &[u8]| {
        let jpeg = Jpeg::parse(&[], stream)?;
        let planes = jpeg.decode(jpeg.is_luma_chroma(None), limits)?.cropped(width, height)?;
        let colour = Colour::with_channels(planes.channels());
        planes.page(Layout { inverted: photometric == Some(0), ..Layout::new(colour, 8) })
    };
    let source = directory.source;
    let header = match directory.number(Tag::JpegInterchangeFormat)?.filter(|&offset| offset > 0) {
        Some(offset) => source.bytes(offset, source.len().saturating_sub(offset))?,
        None => Default::default(),
    };
    // Often the header simply begins a whole stream.
    match decode(&header) {
        Err(ReadError::Damaged(_)) => {
            let length = directory.number(Tag::JpegInterchangeFormatLength)?.unwrap_or(0).min(header.len() as u64);
            decode(&assemble(directory, &header[..length as usize], width, height)?)
        }
        result => result,
    }
}

fn assemble(directory: &Directory, header: &[u8], width: usize, height: usize) -> Result<Vec<u8>> {
    let offsets = directory.either(Tag::TileOffsets, Tag::StripOffsets, height)?;
    let lengths = directory.either(Tag::TileByteCounts, Tag::StripByteCounts, height)?;
    let source = directory.source;
    let mut coded = Vec::new();
    for (index, (&offset, length)) in offsets.iter().zip(lengths).enumerate() {
        let strip = source.bytes(offset, length.min(source.len().saturating_sub(offset)))?;
        let restart = [0xff, marker::FIRST_RESTART + (index + 7) as u8 % 8];
        if index > 0 && !coded.ends_with(&restart) && !strip.starts_with(&restart) {
            coded.extend(restart);
        }
        coded.extend_from_slice(&strip);
        if coded.len() as u64 > 2 * source.len() {
            return Err(damaged("the strips overlap"));
        }
    }
    if coded.starts_with(&[0xff, marker::START]) {
        return Ok(coded);
    }
    let mut stream = Vec::new();
    let given = segments::split(header).map_or(Vec::new(), |(segments, _)| segments);
    let has = |marker| given.iter().any(|segment| segment.marker == marker);
    for segment in given.iter().take_while(|segment| segment.marker != marker::SCAN) {
        segment.write(&mut stream);
    }
    let made = headers_from_tags(directory, width, height, offsets.len() > 1, has(marker::BASELINE_FRAME))?;
    for (marker, body) in made.iter().filter(|(marker, _)| !has(*marker)) {
        Segment { marker: *marker, body, coded: &[] }.write(&mut stream);
    }
    if let Some(&scan) = given.iter().find(|segment| segment.marker == marker::SCAN) {
        Segment { coded: &[], ..scan }.write(&mut stream);
    }
    stream.extend(coded);
    Ok(stream)
}

/// The markers and bodies of the segments that the tags stand for.
fn headers_from_tags(
    directory: &Directory,
    width: usize,
    height: usize,
    has_restarts: bool,
    has_tables: bool,
) -> Result<Vec<(u8, Vec<u8>)>> {
    let count = directory.number(Tag::SamplesPerPixel)?.unwrap_or(1).clamp(1, 4) as u8;
    let [across, down] = match directory.numbers(Tag::YCbCrSubSampling, 2)?[..] {
        _ if count != 3 => [1, 1],
        [across @ 1..=4, down @ 1..=4] => [across, down],
        _ => [2, 2],
    };
    let mut segments = Vec::new();
    let mut frame = [&[8][..], &(height as u16).to_be_bytes(), &(width as u16).to_be_bytes(), &[count]].concat();
    let mut scan = vec![count];
    for component in 0..count {
        frame.extend([component + 1, if component == 0 { (across << 4 | down) as u8 } else { 0x11 }, component]);
        scan.extend([component + 1, component.min(if has_tables { 1 } else { 3 }) * 0x11]);
        if has_tables {
            continue;
        }
        let offset = |tag| directory.numbers(tag, usize::from(component) + 1)?.pop().ok_or_else(cut_off);
        let steps = directory.source.bytes(offset(Tag::JpegQTables)?, 64)?;
        segments.push((marker::QUANTISATION_TABLES, [&[component], &*steps].concat()));
        for (class, tag) in [(0, Tag::JpegDcTables), (0x10, Tag::JpegAcTables)] {
            let symbols: u64 = directory.source.bytes(offset(tag)?, 16)?.iter().copied().map(u64::from).sum();
            let table = directory.source.bytes(offset(tag)?, 16 + symbols)?;
            segments.push((marker::HUFFMAN_TABLES, [&[class | component], &*table].concat()));
        }
    }
    let strip_rows = directory.either(Tag::TileLength, Tag::RowsPerStrip, 1)?.pop().unwrap_or(0).min(height as u64);
    let interval = match has_restarts {
        true => (width as u64).div_ceil(8 * across) * strip_rows.div_ceil(8 * down),
        false => directory.number(Tag::JpegRestartInterval)?.unwrap_or(0),
    };
    scan.extend([0, 63, 0]);
    segments.push((marker::RESTART_INTERVAL, (interval as u16).to_be_bytes().to_vec()));
    segments.extend([(marker::BASELINE_FRAME, frame), (marker::SCAN, scan)]);
    Ok(segments)
}
