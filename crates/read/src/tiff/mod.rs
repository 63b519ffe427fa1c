//! TIFF and BigTIFF.

mod chunk;
mod codec;
mod encoding;
mod geo;
mod grid;
mod old_jpeg;
mod pages;

use inkcurve_core::Warning;
use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::raster::{Pixels, Raster};
use inkcurve_core::read_error::Result;

use self::codec::Codec;
use self::encoding::Encoding;
pub(crate) use self::geo::georeference;
use self::grid::Grid;
pub(crate) use self::pages::{Place, places};
use crate::directory::{Dialect, Directory, Tag};
use crate::limits::Limits;
use crate::reading::Reading;
use crate::source::Source;

/// The tags that change the result, but without which the pixels can still be read.
const OPTIONAL_TAGS: [Tag; 6] = [
    Tag::XResolution,
    Tag::YResolution,
    Tag::ResolutionUnit,
    Tag::ImageDescription,
    Tag::GeoKeyDirectory,
    Tag::GdalNoData,
];

pub(crate) fn decode(source: &Source, place: Place, limits: &Limits, reading: Reading) -> Result<Raster> {
    let dialect = Dialect::read(source)?.0;
    let directory = Directory::read(source, dialect, place.directory)?;
    let mask = place.mask.map(|offset| masked(&Directory::read(source, dialect, offset)?, limits)).transpose()?;
    let mut page = pixels(&directory, place.frame, mask.flatten(), limits, reading)?;
    let is_damaged = OPTIONAL_TAGS.into_iter().any(|tag| directory.bytes(tag).is_err());
    page.warnings.extend(is_damaged.then_some(Warning::DamagedMetadata));
    page.georeference = georeference(&directory, &mut page.warnings);
    Ok(directory.orientation()?.apply_tag(page.at(directory.resolution().unwrap_or_default())))
}

fn pixels(
    directory: &Directory,
    frame: u64,
    masked: Option<Bitmap>,
    limits: &Limits,
    reading: Reading,
) -> Result<Raster> {
    let (width, height) =
        limits.check_size(directory.required(Tag::ImageWidth)?, directory.required(Tag::ImageLength)?)?;
    if directory.number(Tag::Compression)? == Some(6) {
        reading.refuse_labels("JPEG")?;
        return Ok(Raster { missing: masked, ..old_jpeg::decode(directory, width, height, limits)? });
    }
    let codec = Codec::read(directory)?;
    let encoding = Encoding::read(directory, &codec)?;
    let skipped = frame.saturating_mul(encoding.stored_row_bytes(width) as u64 * (height * encoding.planes) as u64);
    Grid::read(directory, width, height, encoding.planes, skipped)?.decode(
        directory.source,
        &codec,
        &encoding,
        masked,
        reading,
    )
}

/// The pixels at which a transparency mask is 0.
fn masked(mask: &Directory, limits: &Limits) -> Result<Option<Bitmap>> {
    let Pixels::Bilevel(mut shown) = pixels(mask, 0, None, limits, Reading::Labels)?.pixels else { return Ok(None) };
    shown.invert();
    Ok(Some(shown))
}
