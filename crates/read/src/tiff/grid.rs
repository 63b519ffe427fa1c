//! The strips or tiles that make up a page.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::memory::zeroed;
use inkcurve_core::raster::{Raster, Values};
use inkcurve_core::read_error::{Result, check_sides, damaged, overpromised};
use inkcurve_core::samples::{sample, set_sample};

use super::chunk::Chunk;
use super::codec::Codec;
use super::encoding::Encoding;
use crate::concealed::Concealed;
use crate::depth::{Image, Sink};
use crate::directory::{Directory, Tag};
use crate::reading::Reading;
use crate::source::Source;

pub(super) struct Grid {
    width: usize,
    height: usize,
    chunk_width: usize,
    across: usize,
    down: usize,
    /// By plane, then row, then column.
    chunks: Vec<Chunk>,
}

impl Grid {
    /// The page lies `skipped` bytes after the place that the directory gives.
    pub fn read(directory: &Directory, width: usize, height: usize, planes: usize, skipped: u64) -> Result<Self> {
        /// Pixels by which a tile may be wider or taller than the page. Writers use one size, up to 1,024, for all.
        const LONGEST_OVERHANG: usize = 4096;
        let (chunk_width, chunk_height) = match directory.number(Tag::TileWidth)? {
            Some(tile_width) => {
                let tile = check_sides(tile_width, directory.required(Tag::TileLength)?).ok();
                let tile =
                    tile.filter(|tile| tile.0 <= width + LONGEST_OVERHANG && tile.1 <= height + LONGEST_OVERHANG);
                tile.ok_or_else(|| damaged("the size of the tiles is invalid"))?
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
        if count == 1 && offsets != [0] && matches!(lengths[..], [] | [0]) {
            lengths = vec![u64::MAX];
        }
        if offsets.len() < count || lengths.len() < count {
            return Err(overpromised(width, height));
        }
        let offsets = offsets.into_iter().map(|offset| offset.saturating_add(skipped));
        let chunks = offsets.zip(lengths).enumerate().map(|(index, (offset, length))| Chunk {
            offset,
            // Writers overstate the last length. If data is really missing, rows will be.
            length: length.min(directory.source.len().saturating_sub(offset)),
            width: chunk_width,
            rows: chunk_height.min(height - index / across % down * chunk_height),
            full_rows: chunk_height,
        });
        Ok(Self { width, height, chunk_width, across, down, chunks: chunks.collect() })
    }

    pub fn decode(
        &self,
        source: &Source,
        codec: &Codec,
        encoding: &Encoding,
        masked: Option<Bitmap>,
        reading: Reading,
    ) -> Result<Raster> {
        if !self.chunks.iter().all(|chunk| chunk.is_sparse() || codec.could_hold(chunk, encoding)) {
            return Err(overpromised(self.width, self.height));
        }
        let Encoding { layout, number, no_data, .. } = encoding;
        let image =
            Image { number: *number, no_data: *no_data, masked, ..Image::new(layout.clone(), self.width, self.height) };
        let mut concealed = Concealed::default();
        if codec.is_jpeg() {
            reading.refuse_labels("JPEG")?;
        }
        let mut page = image
            .page(reading, |sink| self.read_rows(source, codec, encoding, sink).map(|damage| concealed = damage))?;
        if codec.is_jpeg() {
            page.values = Values::Lost;
        }
        concealed.report(page)
    }

    fn read_rows(&self, source: &Source, codec: &Codec, encoding: &Encoding, sink: Sink) -> Result<Concealed> {
        let mut concealed = Concealed::default();
        if self.across == 1 && encoding.planes == 1 {
            for chunk in &self.chunks {
                concealed += codec.decode(source, chunk, encoding, &mut |row| sink(row))?;
            }
            return Ok(concealed);
        }
        let stride = (self.width * encoding.layout.channels * encoding.number.bits).div_ceil(8);
        let mut band = zeroed(stride * self.chunks[0].rows)?;
        for down in 0..self.down {
            for (plane, across) in (0..encoding.planes).flat_map(|plane| (0..self.across).map(move |x| (plane, x))) {
                let chunk = &self.chunks[(plane * self.down + down) * self.across + across];
                let mut rows = band.chunks_exact_mut(stride);
                concealed += codec.decode(source, chunk, encoding, &mut |part| {
                    let row = rows.next().ok_or_else(|| damaged("a tile has too many rows"))?;
                    self.place(part, row, across * self.chunk_width, (encoding.planes > 1).then_some(plane), encoding);
                    Ok(())
                })?;
            }
            let rows = self.chunks[down * self.across].rows;
            band.chunks_exact(stride).take(rows).try_for_each(&mut *sink)?;
        }
        Ok(concealed)
    }

    /// Copies a chunk's row, which holds one plane or all, into the page's row from column `left` on.
    fn place(&self, part: &[u8], row: &mut [u8], left: usize, plane: Option<usize>, encoding: &Encoding) {
        let (bits, channels) = (encoding.number.bits, encoding.layout.channels);
        let pixels = self.chunk_width.min(self.width - left);
        if plane.is_none() && (left * channels * bits).is_multiple_of(8) {
            let length = (pixels * channels * bits).div_ceil(8);
            return row[left * channels * bits / 8..][..length].copy_from_slice(&part[..length]);
        }
        let (count, step) = if plane.is_some() { (pixels, channels) } else { (pixels * channels, 1) };
        for (from, to) in (0..count).zip((left * channels + plane.unwrap_or(0)..).step_by(step)) {
            match bits {
                8 => row[to] = part[from],
                ..=16 => set_sample(row, bits, to, sample(part, bits, from)),
                _ => row[to * bits / 8..][..bits / 8].copy_from_slice(&part[from * bits / 8..][..bits / 8]),
            }
        }
    }
}
