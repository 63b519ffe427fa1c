//! Pixels that hold no measurement. They get the paper's colour, so that no method sees an edge there.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::raster::{Pixels, Raster};
use inkcurve_core::samples::from_tones;
use inkcurve_core::{Options, ReadError, Threshold};

use super::histogram::Histogram;
use super::opacity;

/// The page with paper in place of the `missing` pixels.
pub fn papered_over(page: &Raster, missing: &Bitmap, options: &Options) -> Result<Raster, ReadError> {
    let mut luma = opacity::grey(&page.pixels, page.levels).into_owned();
    let (width, height) = (luma.width, luma.height);
    let present = || (0..width * height).filter(|index| !missing.get((index % width) as i32, (index / width) as i32));
    let histogram: Histogram = present().map(|index| luma.pixels[index]).collect();
    let paper = match histogram.otsu().filter(|_| !matches!(options.threshold, Threshold::Level(_))) {
        Some(level) => if options.invert { histogram.below(level) } else { histogram.above(level) }.quantile(0.5) as u8,
        None if options.invert => u8::MIN,
        None => u8::MAX,
    };
    let model = present().find(|&index| luma.pixels[index] == paper);
    let mut chroma = page.chroma.clone();
    let neutrals = [paper, 128, 128];
    for (plane, neutral) in std::iter::once(&mut luma).chain(chroma.iter_mut().flatten()).zip(neutrals) {
        let value = model.map_or(neutral, |index| plane.pixels[index]);
        missing.pixels().for_each(|[x, y]| plane.pixels[y as usize * width + x as usize] = value);
    }
    match chroma {
        Some(_) => Ok(Raster { chroma, ..Raster::new(Pixels::Grey(luma)) }),
        // It may have only two tones now.
        None => from_tones(width as u32, height as u32, luma.pixels),
    }
}
