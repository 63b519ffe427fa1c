//! The components of a decoded JPEG, each with a sample for every pixel.

use inkcurve_core::grey::Grey;
use inkcurve_core::raster::{Pixels, Raster};
use inkcurve_core::read_error::{Result, overpromised};
use inkcurve_core::samples::{Alpha, Canvas, Colour, Layout, from_tones, rgb};

use crate::concealed::Concealed;

pub(crate) struct Planes {
    /// One to four, of one size. YCbCr that is neutral throughout has only its luma.
    pub(super) planes: Vec<Grey>,
    /// The first three are YCbCr.
    pub(super) is_luma_chroma: bool,
    pub concealed: Concealed,
}

impl Planes {
    pub fn channels(&self) -> usize {
        self.planes.len()
    }

    pub fn is_ycbcr(&self) -> bool {
        self.is_luma_chroma && self.channels() == 3
    }

    /// The top left part, of a size that a container has promised.
    pub fn cropped(mut self, width: usize, height: usize) -> Result<Self> {
        if width > self.planes[0].width || height > self.planes[0].height {
            return Err(overpromised(width, height));
        }
        self.planes.iter_mut().for_each(|plane| crop(plane, width, height));
        Ok(self)
    }

    /// Interleaves row `y`. YCbCr stays as it is, and YCCK becomes CMYK.
    pub fn row(&self, y: usize, row: &mut [u8]) {
        for (index, plane) in self.planes.iter().enumerate() {
            row.chunks_exact_mut(self.channels()).zip(plane.row(y)).for_each(|(pixel, &level)| pixel[index] = level);
        }
        if self.is_luma_chroma && self.channels() == 4 {
            for [first, second, third, _] in row.as_chunks_mut().0 {
                [*first, *second, *third] = rgb([*first, *second, *third]).map(|level| !level);
            }
        }
    }

    /// The layout has 8 bits and as many channels as there are planes. YCbCr stands in for its three colours.
    pub fn page(self, layout: Layout) -> Result<Raster> {
        self.concealed.report(self.pixels(layout)?)
    }

    fn pixels(mut self, mut layout: Layout) -> Result<Raster> {
        if self.is_ycbcr() {
            layout.colour = Colour::YCbCr;
        }
        let Grey { width, height, .. } = self.planes[0];
        if let Layout { colour: Colour::Grey | Colour::YCbCr, inverted: false, alpha: Alpha::Opaque, .. } = layout {
            // The planes become the page's own, unless two levels of luma leave it open whether chroma is kept.
            if self.channels() == 1 {
                return from_tones(width as u32, height as u32, self.planes.swap_remove(0).pixels);
            } else if self.is_ycbcr() && has_three_levels(&self.planes[0].pixels) {
                let luma = self.planes.remove(0);
                return Ok(Raster { chroma: self.planes.try_into().ok(), ..Raster::new(Pixels::Grey(luma)) });
            }
        }
        let mut row = vec![0; width * self.channels()];
        let mut canvas = Canvas::new(Layout { channels: self.channels(), ..layout }, width, height)?;
        for y in 0..height {
            self.row(y, &mut row);
            canvas.push(&row)?;
        }
        canvas.finish()
    }
}

fn has_three_levels(levels: &[u8]) -> bool {
    let mut others = levels.iter().filter(|&&level| level != levels[0]);
    others.next().is_some_and(|second| others.any(|level| level != second))
}

/// Keeps the top left part, in place.
pub(super) fn crop(plane: &mut Grey, width: usize, height: usize) {
    let stride = plane.width;
    if width < stride {
        (1..height).for_each(|y| plane.pixels.copy_within(y * stride..y * stride + width, y * width));
    }
    plane.pixels.truncate(width * height);
    (plane.width, plane.height) = (width, height);
}
