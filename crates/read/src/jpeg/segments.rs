//! The marker segments of ITU-T T.81, of which a JPEG stream consists.

use inkcurve_core::read_error::{Result, cut_off};

pub(crate) mod marker {
    pub const BASELINE_FRAME: u8 = 0xc0;
    pub const PROGRESSIVE_FRAME: u8 = 0xc2;
    pub const HUFFMAN_TABLES: u8 = 0xc4;
    pub const FIRST_RESTART: u8 = 0xd0;
    pub const LAST_RESTART: u8 = 0xd7;
    pub const START: u8 = 0xd8;
    pub const END: u8 = 0xd9;
    pub const SCAN: u8 = 0xda;
    pub const QUANTISATION_TABLES: u8 = 0xdb;
    pub const LINE_COUNT: u8 = 0xdc;
    pub const RESTART_INTERVAL: u8 = 0xdd;
    pub const JFIF: u8 = 0xe0;
    pub const EXIF: u8 = 0xe1;
    pub const ADOBE: u8 = 0xee;
}

#[derive(Clone, Copy)]
pub(crate) struct Segment<'data> {
    pub marker: u8,
    pub body: &'data [u8],
    /// After the header of a scan, its coded blocks and the restart markers among them.
    pub coded: &'data [u8],
}

impl Segment<'_> {
    /// Appends the segment as a stream holds it.
    pub fn write(self, stream: &mut Vec<u8>) {
        stream.extend([0xff, self.marker]);
        stream.extend((self.body.len() as u16 + 2).to_be_bytes());
        stream.extend(self.body);
        stream.extend(self.coded);
    }
}

/// The segments of the first image, and whether the marker that ends it is there.
pub(crate) fn split(mut data: &[u8]) -> Result<(Vec<Segment<'_>>, bool)> {
    // A file may have been given its length and then not written to the end. Zeros are valid codes, so they must not
    // stand in for the rest. One is kept, as it may belong to the last code.
    const UNWRITTEN: [u8; 8] = [0; 8];
    if data.ends_with(&UNWRITTEN) {
        data = &data[..data.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 2)];
    }
    let mut segments = Vec::new();
    // Stray bytes between segments harm no pixel.
    while let Some((start, marker)) = next_marker(data) {
        data = &data[start + 2..];
        match marker {
            marker::END => return Ok((segments, true)),
            marker::START => continue,
            _ => {}
        }
        let length = usize::from(u16::from_be_bytes(*data.first_chunk().ok_or_else(cut_off)?));
        let body = data.get(2..length).ok_or_else(cut_off)?;
        data = &data[length..];
        let coded_length = if marker == marker::SCAN { next_marker(data).map_or(data.len(), |next| next.0) } else { 0 };
        segments.push(Segment { marker, body, coded: &data[..coded_length] });
        data = &data[coded_length..];
    }
    Ok((segments, false))
}

/// The place and code of the first marker that is no restart.
fn next_marker(data: &[u8]) -> Option<(usize, u8)> {
    let mut start = 0;
    loop {
        start += data[start..].iter().position(|&byte| byte == 0xff)?;
        match *data.get(start + 1)? {
            0 | 0xff | marker::FIRST_RESTART..=marker::LAST_RESTART => start += 1,
            marker => return Some((start, marker)),
        }
    }
}
