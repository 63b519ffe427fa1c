//! TIFF and BigTIFF: pages, and the strips or tiles that make them up.

mod codec;
mod directory;
mod encoding;
mod old_jpeg;

use std::collections::HashSet;

use codec::Codec;
pub(super) use directory::Exif;
use directory::{Dialect, Directory, Tag};
use encoding::Encoding;

use super::canvas::Canvas;
use super::limits::{check_sides, zeroed};
use super::samples::{Layout, sample, set_sample};
use super::{Limits, Page, ReadError, Result, Source};

/// The offsets of the directories that are pages. A damaged directory ends the list, as a page that will fail.
pub(super) fn page_offsets(source: &Source, limits: &Limits) -> Result<Vec<u64>> {
    let (dialect, first) = Dialect::read(source)?;
    let (mut pages, mut seen, mut offset) = (Vec::new(), HashSet::new(), first);
    while offset != 0 && seen.insert(offset) {
        let directory = match Directory::read(source, dialect, offset) {
            Ok(directory) => directory,
            Err(error) if offset == first => return Err(error),
            Err(_) => {
                pages.push(offset);
                break;
            }
        };
        if is_page(&directory).unwrap_or(true) {
            pages.push(offset);
        }
        limits.check_pages(pages.len())?;
        offset = directory.next;
    }
    if first == 0 {
        return Err(ReadError::damaged("the TIFF file holds no image"));
    }
    // A file of nothing but reduced images is mislabelled.
    Ok(if pages.is_empty() { vec![first] } else { pages })
}

/// Thumbnails and transparency masks are no pages.
fn is_page(directory: &Directory) -> Result<bool> {
    const REDUCED_OR_MASK: u64 = 0b101;
    let is_reduced = directory.number(Tag::SubfileType)? == Some(2);
    Ok(!is_reduced && directory.number(Tag::NewSubfileType)?.unwrap_or(0) & REDUCED_OR_MASK == 0)
}

pub(super) fn decode(source: &Source, offset: u64, limits: &Limits) -> Result<Page> {
    let directory = Directory::read(source, Dialect::read(source)?.0, offset)?;
    let (width, height) =
        limits.check_size(directory.required(Tag::ImageWidth)?, directory.required(Tag::ImageLength)?)?;
    let page = if directory.number(Tag::Compression)? == Some(6) {
        old_jpeg::decode(&directory, width, height, limits)?
    } else {
        let codec = Codec::read(&directory)?;
        let encoding = Encoding::read(&directory, &codec)?;
        Grid::read(&directory, width, height, encoding.planes)?.decode(source, &codec, &encoding)?
    };
    Ok(directory.orientation()?.apply(page.at(directory.resolution().unwrap_or_default())))
}

/// A strip or tile of one plane.
#[derive(Clone, Copy)]
struct Chunk {
    offset: u64,
    length: u64,
    width: usize,
    /// The rows that lie on the page.
    rows: usize,
    /// The rows that are stored at most.
    full_rows: usize,
}

struct Grid {
    width: usize,
    height: usize,
    chunk_width: usize,
    across: usize,
    down: usize,
    /// By plane, then row, then column.
    chunks: Vec<Chunk>,
}

impl Grid {
    fn read(directory: &Directory, width: usize, height: usize, planes: usize) -> Result<Self> {
        /// Pixels by which a tile may be wider or taller than the page. Writers use one size, up to 1,024, for all.
        const LONGEST_OVERHANG: usize = 4096;
        let (chunk_width, chunk_height) = match directory.number(Tag::TileWidth)? {
            Some(tile_width) => {
                let tile = check_sides(tile_width, directory.required(Tag::TileLength)?).ok();
                let tile =
                    tile.filter(|tile| tile.0 <= width + LONGEST_OVERHANG && tile.1 <= height + LONGEST_OVERHANG);
                tile.ok_or_else(|| ReadError::damaged("the size of the tiles is invalid"))?
            }
            None => {
                let rows = directory.number(Tag::RowsPerStrip)?.filter(|&rows| rows > 0);
                (width, rows.unwrap_or(u64::MAX).min(height as u64) as usize)
            }
        };
        let (across, down) = (width.div_ceil(chunk_width), height.div_ceil(chunk_height));
        let count = across * down * planes;
        // Some writers list tiles under the tags for strips.
        let offsets = directory.either(Tag::TileOffsets, Tag::StripOffsets, count)?;
        let mut lengths = directory.either(Tag::TileByteCounts, Tag::StripByteCounts, count)?;
        if count == 1 && matches!(lengths[..], [] | [0]) {
            lengths = vec![u64::MAX];
        }
        if offsets.len() < count || lengths.len() < count {
            return Err(ReadError::overpromised(width, height));
        }
        let chunks = offsets.into_iter().zip(lengths).enumerate().map(|(index, (offset, length))| Chunk {
            offset,
            // Writers overstate the last length. If data is really missing, rows will be.
            length: length.min(directory.source.len().saturating_sub(offset)),
            width: chunk_width,
            rows: chunk_height.min(height - index / across % down * chunk_height),
            full_rows: chunk_height,
        });
        Ok(Self { width, height, chunk_width, across, down, chunks: chunks.collect() })
    }

    fn decode(&self, source: &Source, codec: &Codec, encoding: &Encoding) -> Result<Page> {
        if !self.chunks.iter().all(|chunk| codec.could_hold(chunk, encoding)) {
            return Err(ReadError::overpromised(self.width, self.height));
        }
        let layout = &encoding.layout;
        let mut canvas = Canvas::new(layout.clone(), self.width, self.height)?;
        if self.across == 1 && encoding.planes == 1 {
            for chunk in &self.chunks {
                codec.decode(source, chunk, encoding, &mut |row| canvas.push(row))?;
            }
            return canvas.finish();
        }
        let stride = layout.row_bytes(self.width);
        let mut band = zeroed(stride * self.chunks[0].rows)?;
        for down in 0..self.down {
            for (plane, across) in (0..encoding.planes).flat_map(|plane| (0..self.across).map(move |x| (plane, x))) {
                let chunk = &self.chunks[(plane * self.down + down) * self.across + across];
                let mut rows = band.chunks_exact_mut(stride);
                codec.decode(source, chunk, encoding, &mut |part| {
                    let row = rows.next().ok_or_else(|| ReadError::damaged("a tile has too many rows"))?;
                    self.place(part, row, across * self.chunk_width, (encoding.planes > 1).then_some(plane), layout);
                    Ok(())
                })?;
            }
            let rows = self.chunks[down * self.across].rows;
            band.chunks_exact(stride).take(rows).try_for_each(|row| canvas.push(row))?;
        }
        canvas.finish()
    }

    /// Copies a chunk's row, which holds one plane or all, into the page's row from column `left` on.
    fn place(&self, part: &[u8], row: &mut [u8], left: usize, plane: Option<usize>, layout: &Layout) {
        let Layout { bits, channels, .. } = *layout;
        let pixels = self.chunk_width.min(self.width - left);
        if plane.is_none() && (left * channels * bits).is_multiple_of(8) {
            let length = layout.row_bytes(pixels);
            return row[layout.row_bytes(left)..][..length].copy_from_slice(&part[..length]);
        }
        let (count, step) = if plane.is_some() { (pixels, channels) } else { (pixels * channels, 1) };
        for (from, to) in (0..count).zip((left * channels + plane.unwrap_or(0)..).step_by(step)) {
            match bits {
                8 => row[to] = part[from],
                _ => set_sample(row, bits, to, sample(part, bits, from)),
            }
        }
    }
}
