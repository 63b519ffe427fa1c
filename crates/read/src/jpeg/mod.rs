//! JPEG, as a file of its own and inside TIFF and PDF.
//!
//! zune-jpeg 0.5, which `image` uses, makes up the blocks that a damaged stream lacks even in its strict mode, and
//! misreads subsampled images whose components come in separate scans. So the decoding is done here.

mod channel;
mod frame;
mod huffman;
mod planes;
mod scan;
pub(crate) mod segments;
mod standard;
mod tables;
mod upsample;

use inkcurve_core::Resolution;
use inkcurve_core::grey::Grey;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, cut_off, overpromised, unsupported};
use inkcurve_core::samples::{Colour, Layout, is_neutral};

use self::channel::Channel;
use self::frame::Frame;
use self::planes::{Planes, crop};
use self::scan::{Scan, invalid};
use self::segments::{Segment, marker};
use self::tables::Tables;
use self::upsample::upsample;
use crate::concealed::Concealed;
use crate::directory::Exif;
use crate::limits::Limits;
use crate::resolution;
use crate::source::Source;

/// Each scan takes a pass over the image. Encoders write about ten.
const MOST_SCANS: usize = 100;

pub(crate) fn decode(source: &Source, limits: &Limits) -> Result<Raster> {
    let data = source.all()?;
    let jpeg = Jpeg::parse(&[], &data)?;
    let planes = jpeg.decode(jpeg.is_luma_chroma(None), limits)?;
    let colour = Colour::with_channels(planes.channels());
    // Photoshop writes CMYK inverted, and all other programs follow it.
    let layout = Layout { inverted: planes.channels() == 4, ..Layout::new(colour, 8) };
    let exif = jpeg.application(marker::EXIF, b"Exif\0\0").map(Exif::parse).unwrap_or_default();
    Ok(exif.apply(planes.page(layout)?, jpeg.density()))
}

/// A stream whose pixels are not decoded yet.
pub(crate) struct Jpeg<'data> {
    segments: Vec<Segment<'data>>,
    is_ended: bool,
    frame: Frame,
}

impl<'data> Jpeg<'data> {
    /// `tables` is a stream without an image, such as the strips of a TIFF share. It may be empty.
    pub fn parse(tables: &'data [u8], data: &'data [u8]) -> Result<Self> {
        let (own, is_ended) = segments::split(data)?;
        let segments = [segments::split(tables)?.0, own].concat();
        Ok(Self { frame: Frame::read(&segments)?, segments, is_ended })
    }

    /// The width and height that the stream states.
    #[cfg(feature = "pdf")]
    pub fn size(&self) -> [u16; 2] {
        [self.frame.width, self.frame.height]
    }

    /// Replaces the height, where a container knows it better.
    #[cfg(feature = "pdf")]
    pub fn with_height(&mut self, height: u16) -> &Self {
        self.frame.height = height;
        self
    }

    /// The data that follows a signature in the first segment that has it.
    fn application(&self, marker: u8, signature: &[u8]) -> Option<&'data [u8]> {
        let mut segments = self.segments.iter().filter(|segment| segment.marker == marker);
        segments.find_map(|segment| segment.body.strip_prefix(signature))
    }

    fn density(&self) -> Option<Resolution> {
        let &[_, _, unit, x0, x1, y0, y1] = self.application(marker::JFIF, b"JFIF\0")?.first_chunk()?;
        let [x, y] = [[x0, x1], [y0, y1]].map(|bytes| u16::from_be_bytes(bytes).into());
        match unit {
            1 => resolution::stated(x, y),
            2 => resolution::per_centimetre(x, y),
            _ => None,
        }
    }

    /// Whether the first three components are YCbCr. `stated` is what the container says, which counts for least.
    pub fn is_luma_chroma(&self, stated: Option<bool>) -> bool {
        let adobe = self.application(marker::ADOBE, b"Adobe").and_then(|body| body.get(6)).map(|&code| code != 0);
        match self.frame.components[..] {
            [_, _, _] if self.application(marker::JFIF, b"JFIF\0").is_some() && stated.is_none() => true,
            [first, second, third] => {
                let is_subsampled = first.sampling != second.sampling;
                adobe.unwrap_or(is_subsampled || stated.unwrap_or([first.id, second.id, third.id] != *b"RGB"))
            }
            [_, _, _, _] => adobe.or(stated).unwrap_or(false),
            _ => false,
        }
    }

    pub fn decode(&self, is_luma_chroma: bool, limits: &Limits) -> Result<Planes> {
        // A scanner that starts to write before the sheet has passed gives the height after the pixels, and 0 or too
        // much before them. Other writers leave a stray count there, so a height that the data fills comes first.
        let line_count = self.segments.iter().find(|segment| segment.marker == marker::LINE_COUNT);
        let line_count = line_count.and_then(|segment| segment.body.first_chunk().copied()).map(u16::from_be_bytes);
        let result = self.decode_frame(&self.frame, is_luma_chroma, limits);
        let is_filled = result.as_ref().is_ok_and(|planes| !planes.concealed.has_surplus);
        match line_count.filter(|&height| !is_filled && height != 0 && height != self.frame.height) {
            Some(height) => self.decode_frame(&Frame { height, ..self.frame.clone() }, is_luma_chroma, limits),
            None => result,
        }
    }

    fn decode_frame(&self, frame: &Frame, is_luma_chroma: bool, limits: &Limits) -> Result<Planes> {
        let (width, height) = limits.check_size(frame.width, frame.height)?;
        self.check_scans(frame)?;
        let (components, full) = (&frame.components, frame.full_sampling());
        let all: Vec<_> = (0..components.len()).collect();
        let (mut planes, mut concealed) = (Vec::new(), Concealed::default());
        // A progressive image's coefficients take twice the room of its samples, so its components take turns.
        for needed in all.chunks(if frame.is_progressive { 1 } else { all.len() }) {
            let channels = self.decode_scans(frame, needed, &mut concealed)?;
            for (Channel { samples: pixels, across, .. }, &index) in channels.into_iter().zip(needed) {
                let mut plane = Grey { width: 8 * across, height: pixels.len() / (8 * across), pixels };
                let [across, down] = components[index].sampling;
                crop(&mut plane, (width * across).div_ceil(full[0]), (height * down).div_ceil(full[1]));
                planes.push(plane);
            }
        }
        if is_luma_chroma && planes.len() == 3 && planes[1..].iter().all(|plane| is_neutral(&plane.pixels)) {
            planes.truncate(1);
        }
        let planes = planes.into_iter().enumerate().map(|(index, plane)| {
            let is_chroma = is_luma_chroma && matches!(index, 1 | 2);
            upsample(plane, [width, height], components[index].sampling, full, is_chroma)
        });
        Ok(Planes { planes: planes.collect::<Result<_>>()?, is_luma_chroma, concealed })
    }

    fn check_scans(&self, frame: &Frame) -> Result<()> {
        let scans = self.segments.iter().filter(|segment| segment.marker == marker::SCAN);
        if scans.clone().count() > MOST_SCANS {
            return Err(unsupported(format!("JPEG with more than {MOST_SCANS} scans")));
        }
        // Each block takes a bit at least.
        let blocks =
            frame.components.iter().map(|component| frame.blocks(component.sampling).iter().product::<usize>());
        if blocks.sum::<usize>() > scans.map(|scan| 8 * scan.coded.len()).sum() {
            return Err(overpromised(frame.width.into(), frame.height.into()));
        }
        Ok(())
    }

    /// The channels of some components, from the scans that hold any of them.
    fn decode_scans(&self, frame: &Frame, needed: &[usize], concealed: &mut Concealed) -> Result<Vec<Channel>> {
        let Self { segments, is_ended, .. } = self;
        let channel = |index: usize| Channel::new(frame, frame.components[index].sampling, needed.contains(&index));
        let mut channels = (0..frame.components.len()).map(channel).collect::<Result<Vec<_>>>()?;
        let mut tables = Tables::implied(segments);
        for segment in segments {
            tables.update(segment).ok_or_else(invalid)?;
            if segment.marker == marker::SCAN {
                let scan = Scan::new(frame, segment.body, &tables).ok_or_else(invalid)?;
                if needed.iter().any(|&component| scan.holds(component)) {
                    *concealed += scan.decode(segment.coded, &mut channels)?;
                }
            }
        }
        channels.retain(Channel::is_needed);
        // A progressive image may leave out detail, but only if it says that it ends there.
        if !channels.iter().all(|channel| channel.finished == u64::MAX || *is_ended && channel.steps.is_some()) {
            return Err(cut_off());
        }
        channels.iter_mut().for_each(Channel::finish);
        Ok(channels)
    }
}
