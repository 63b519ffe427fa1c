//! GIF, as palette indices. Of an animation, the first frame.

use gif::{DecodeOptions, DecodingError, MemoryLimit};
use inkcurve_core::ReadError;
use inkcurve_core::memory::zeroed;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, cut_off, damaged, overpromised};
use inkcurve_core::samples::{Alpha, Colour, Layout};

use crate::compression::LZW_EXPANSION;
use crate::depth::Image;
use crate::limits::Limits;
use crate::reading::Reading;
use crate::source::Source;

pub(crate) fn decode(source: &Source, limits: &Limits, reading: Reading) -> Result<Raster> {
    let mut options = DecodeOptions::new();
    options.set_memory_limit(MemoryLimit::Unlimited);
    let mut decoder = options.read_info(source.reader(0, source.len())).map_err(error)?;
    let screen = [decoder.width(), decoder.height()].map(u64::from);
    let frame = decoder.next_frame_info().map_err(error)?.ok_or_else(cut_off)?.clone();
    let [left, top, columns, rows] = [frame.left, frame.top, frame.width, frame.height].map(usize::from);
    limits.check_size(frame.width, frame.height)?;
    let (width, height) =
        limits.check_size(screen[0].max((left + columns) as u64), screen[1].max((top + rows) as u64))?;
    if (columns * rows) as u64 > source.len() * LZW_EXPANSION {
        return Err(overpromised(columns, rows));
    }
    let palette = Colour::Palette(decoder.palette().map_err(error)?.as_chunks().0.to_vec());
    let mut indices = zeroed(columns * rows)?;
    decoder.read_into_buffer(&mut indices).map_err(error)?;

    // Pairs of index and alpha. The screen around the frame is transparent, and a label is its index even if that is.
    let (mut row, transparent) = (vec![[0; 2]; width], frame.transparent.filter(|_| reading == Reading::Tones));
    Image::new(Layout::new(palette, 8).with_alpha(Alpha::Straight(1)), width, height).page(reading, |sink| {
        for y in 0..height {
            row.fill([0; 2]);
            let indices = y.checked_sub(top).and_then(|y| indices.chunks_exact(columns).nth(y)).unwrap_or_default();
            for (pixel, &index) in row[left..].iter_mut().zip(indices) {
                *pixel = [index, if Some(index) == transparent { 0 } else { 255 }];
            }
            sink(row.as_flattened())?;
        }
        Ok(())
    })
}

fn error(error: DecodingError) -> ReadError {
    match error {
        DecodingError::Io(error) => error.into(),
        DecodingError::UnexpectedEof => cut_off(),
        other => damaged(other),
    }
}
