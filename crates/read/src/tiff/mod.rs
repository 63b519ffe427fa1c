//! TIFF and BigTIFF.

mod chunk;
mod codec;
mod encoding;
mod geo;
mod grid;
mod old_jpeg;
mod pages;

use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::Result;

use self::codec::Codec;
use self::encoding::Encoding;
use self::grid::Grid;
pub(crate) use self::pages::page_offsets;
use crate::directory::{Dialect, Directory, Tag};
use crate::limits::Limits;
use crate::reading::Reading;
use crate::source::Source;

pub(crate) fn decode(source: &Source, offset: u64, limits: &Limits, reading: Reading) -> Result<Raster> {
    let directory = Directory::read(source, Dialect::read(source)?.0, offset)?;
    let (width, height) =
        limits.check_size(directory.required(Tag::ImageWidth)?, directory.required(Tag::ImageLength)?)?;
    let page = if directory.number(Tag::Compression)? == Some(6) {
        reading.refuse_labels("JPEG")?;
        old_jpeg::decode(&directory, width, height, limits)?
    } else {
        let codec = Codec::read(&directory)?;
        let encoding = Encoding::read(&directory, &codec)?;
        Grid::read(&directory, width, height, encoding.planes)?.decode(source, &codec, &encoding, reading)?
    };
    let page = geo::place(&directory, page);
    Ok(directory.orientation()?.apply(page.at(directory.resolution().unwrap_or_default())))
}
