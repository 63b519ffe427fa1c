//! TIFF's directories of tags, which Exif uses too.
//!
//! The `tiff` crate checks a directory against the images that it can decode, and so refuses too many.

use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, cut_off, damaged};
use inkcurve_core::{Resolution, Warning};

use crate::bits::{big_endian, little_endian};
use crate::orientation::Orientation;
use crate::resolution;
use crate::source::Source;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Tag {
    NewSubfileType = 254,
    SubfileType = 255,
    ImageWidth = 256,
    ImageLength = 257,
    BitsPerSample = 258,
    Compression = 259,
    PhotometricInterpretation = 262,
    FillOrder = 266,
    ImageDescription = 270,
    StripOffsets = 273,
    Orientation = 274,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripByteCounts = 279,
    XResolution = 282,
    YResolution = 283,
    PlanarConfiguration = 284,
    T4Options = 292,
    ResolutionUnit = 296,
    Predictor = 317,
    ColorMap = 320,
    TileWidth = 322,
    TileLength = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    SubIfds = 330,
    ExtraSamples = 338,
    SampleFormat = 339,
    JpegTables = 347,
    JpegInterchangeFormat = 513,
    JpegInterchangeFormatLength = 514,
    JpegRestartInterval = 515,
    JpegQTables = 519,
    JpegDcTables = 520,
    JpegAcTables = 521,
    YCbCrSubSampling = 530,
    ModelPixelScale = 33550,
    ModelTiepoint = 33922,
    ModelTransformation = 34264,
    GeoKeyDirectory = 34735,
    GdalNoData = 42113,
}

/// How a file writes its numbers.
#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    pub is_little_endian: bool,
    /// Bytes in an offset: 4, or 8 in BigTIFF.
    offset_length: usize,
}

impl Dialect {
    /// The dialect and the offset of the first directory.
    pub fn read(source: &Source) -> Result<(Self, u64)> {
        let head = source.bytes(0, source.len().min(16))?;
        let is_big = matches!(head.get(2..4), Some([43, 0] | [0, 43]));
        let dialect = Self { is_little_endian: head.starts_with(b"II"), offset_length: if is_big { 8 } else { 4 } };
        let first = head.get(dialect.offset_length..2 * dialect.offset_length).ok_or_else(cut_off)?;
        Ok((dialect, dialect.number(first)))
    }

    fn number(self, bytes: &[u8]) -> u64 {
        if self.is_little_endian { little_endian(bytes) } else { big_endian(bytes) }
    }
}

pub(crate) struct Directory<'source> {
    pub source: &'source Source,
    pub dialect: Dialect,
    entries: Vec<u8>,
    /// The offset of the next directory, or 0.
    pub next: u64,
}

impl<'source> Directory<'source> {
    pub fn read(source: &'source Source, dialect: Dialect, offset: u64) -> Result<Self> {
        /// Entries; real directories have a few dozen.
        const MOST_ENTRIES: u64 = 4096;
        let offset_length = dialect.offset_length as u64;
        let count_length = if offset_length == 8 { 8 } else { 2 };
        let count = dialect.number(&source.bytes(offset, count_length)?);
        if !(1..=MOST_ENTRIES).contains(&count) {
            return Err(damaged("a TIFF directory is invalid"));
        }
        let (start, length) = (offset + count_length, count * (4 + 2 * offset_length));
        let entries = source.bytes(start, length)?.into_owned();
        let next = dialect.number(&source.bytes(start + length, offset_length)?);
        Ok(Self { source, dialect, entries, next })
    }

    /// A tag's field type, the bytes in one value, and its first `most` values.
    fn field(&self, tag: Tag, most: u64) -> Result<Option<(u64, usize, Vec<u8>)>> {
        let dialect = self.dialect;
        let mut entries = self.entries.chunks_exact(4 + 2 * dialect.offset_length);
        let Some(entry) = entries.find(|entry| dialect.number(&entry[..2]) == tag as u64) else { return Ok(None) };
        let kind = dialect.number(&entry[2..4]);
        let size = match kind {
            1 | 2 | 6 | 7 => 1,
            3 | 8 => 2,
            4 | 9 | 11 | 13 => 4,
            5 | 10 | 12 | 16..=18 => 8,
            _ => return Err(damaged(format!("the TIFF tag {tag:?} has an unknown type"))),
        };
        let (count, value) = entry[4..].split_at(dialect.offset_length);
        let count = dialect.number(count);
        let length = count.min(most).saturating_mul(size);
        let bytes = match count.saturating_mul(size) <= value.len() as u64 {
            true => value[..length as usize].to_vec(),
            false => self.source.bytes(dialect.number(value), length)?.into_owned(),
        };
        Ok(Some((kind, size as usize, bytes)))
    }

    pub fn has(&self, tag: Tag) -> bool {
        !matches!(self.field(tag, 0), Ok(None))
    }

    /// At most `most` values; none if the tag is absent.
    pub fn numbers(&self, tag: Tag, most: usize) -> Result<Vec<u64>> {
        let Some((_, size, bytes)) = self.field(tag, most as u64)? else { return Ok(Vec::new()) };
        Ok(bytes.chunks_exact(size).map(|value| self.dialect.number(value)).collect())
    }

    /// The values of the first tag, or if it has none, those of the second.
    pub fn either(&self, first: Tag, second: Tag, most: usize) -> Result<Vec<u64>> {
        let numbers = self.numbers(first, most)?;
        if numbers.is_empty() { self.numbers(second, most) } else { Ok(numbers) }
    }

    pub fn bytes(&self, tag: Tag) -> Result<Vec<u8>> {
        Ok(self.field(tag, u64::MAX)?.map_or(Vec::new(), |(_, _, bytes)| bytes))
    }

    /// Empty if the tag is absent.
    pub fn text(&self, tag: Tag) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.bytes(tag)?).trim_matches(['\0', ' ']).to_owned())
    }

    pub fn number(&self, tag: Tag) -> Result<Option<u64>> {
        Ok(self.numbers(tag, 1)?.first().copied())
    }

    pub fn required(&self, tag: Tag) -> Result<u64> {
        self.number(tag)?.ok_or_else(|| damaged(format!("the TIFF tag {tag:?} is missing")))
    }

    /// As `numbers`, for fractions and floats too.
    pub fn reals(&self, tag: Tag, most: usize) -> Result<Vec<f64>> {
        let Some((kind, size, bytes)) = self.field(tag, most as u64)? else { return Ok(Vec::new()) };
        let number = |bytes: &[u8]| self.dialect.number(bytes);
        let real = |bytes: &[u8]| match kind {
            5 | 10 => number(&bytes[..4]) as f64 / number(&bytes[4..]) as f64,
            11 => f32::from_bits(number(bytes) as u32).into(),
            12 => f64::from_bits(number(bytes)),
            _ => number(bytes) as f64,
        };
        Ok(bytes.chunks_exact(size).map(real).collect())
    }

    pub fn resolution(&self) -> Result<Option<Resolution>> {
        let (x, y) = (self.reals(Tag::XResolution, 1)?.pop(), self.reals(Tag::YResolution, 1)?.pop());
        let Some((x, y)) = x.or(y).zip(y.or(x)) else { return Ok(None) };
        Ok(match self.number(Tag::ResolutionUnit)? {
            None | Some(2) => resolution::stated(x, y),
            Some(3) => resolution::per_centimetre(x, y),
            Some(_) => None,
        })
    }

    pub fn orientation(&self) -> Result<Orientation> {
        Ok(Orientation::from_tag(self.number(Tag::Orientation)?.unwrap_or(1)))
    }
}

/// What Exif data says of the pixels.
#[derive(Clone, Copy, Default)]
pub(crate) struct Exif {
    pub orientation: Orientation,
    pub resolution: Option<Resolution>,
    pub is_damaged: bool,
}

impl Exif {
    /// What is damaged counts as absent, as it does in viewers.
    pub fn parse(bytes: &[u8]) -> Self {
        let source = Source::Bytes(bytes.strip_prefix(b"Exif\0\0").unwrap_or(bytes).to_vec());
        let read = || -> Result<Self> {
            let (dialect, first) = Dialect::read(&source)?;
            // Programs that strip the tags leave an empty directory.
            if first == 0 || *source.bytes(first, 2)? == [0, 0] {
                return Ok(Self::default());
            }
            let tags = Directory::read(&source, dialect, first)?;
            let (orientation, resolution) = (tags.orientation(), tags.resolution());
            let is_damaged = orientation.is_err() || resolution.is_err();
            let (orientation, resolution) = (orientation.unwrap_or_default(), resolution.unwrap_or_default());
            Ok(Self { orientation, resolution, is_damaged })
        };
        read().unwrap_or(Self { is_damaged: source.len() > 0, ..Self::default() })
    }

    /// Turns a page upright. The resolution that its own format has `stated` comes first.
    pub fn apply(self, mut page: Raster, stated: Option<Resolution>) -> Raster {
        page.warnings.extend(self.is_damaged.then_some(Warning::DamagedMetadata));
        self.orientation.apply_tag(page.at(stated.or(self.resolution)))
    }
}

/// The resolution that Exif data states.
pub fn exif_resolution(bytes: &[u8]) -> Option<Resolution> {
    Exif::parse(bytes).resolution
}
