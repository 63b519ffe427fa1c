//! Collects decoded rows into a page, which stays packed for as long as it has only two levels.

use super::chroma::Chroma;
use super::converter::{Converter, Row};
use super::layout::Layout;
use super::plane::Plane;
use crate::raster::Raster;
use crate::read_error::{Result, cut_off};

/// If no pixel over white is darker than this luma, nothing shows, and any shape is in the alpha alone.
/// It leaves room for off-white and for the noise of lossy coding.
const INVISIBLE_LUMA: u8 = 224;

/// Takes rows of samples as a file stores them, from the top down.
pub struct Canvas {
    converter: Converter,
    /// The lumas and the alphas of a 0 bit and a 1 bit, if the rows are already packed.
    packed: Option<([u8; 2], [u8; 2])>,
    over_white: Plane,
    chroma: Chroma,
    /// The alpha as ink on paper.
    transparency: Option<Plane>,
    /// Something shows over white.
    is_visible: bool,
}

impl Canvas {
    pub fn new(layout: Layout, width: usize, height: usize) -> Result<Self> {
        let has_alpha = layout.has_alpha();
        let converter = Converter::new(layout, width);
        let mut packed = converter.bit_levels();
        if let Some((lumas, alphas)) = &mut packed
            && alphas[0] != alphas[1]
            && lumas.iter().all(|&luma| luma >= INVISIBLE_LUMA)
        {
            *lumas = alphas.map(|alpha| !alpha);
        }
        let has_alpha = has_alpha && packed.is_none_or(|(_, alphas)| alphas[0] != alphas[1]);
        Ok(Self {
            converter,
            packed,
            over_white: Plane::new(width, height)?,
            chroma: Chroma::default(),
            transparency: has_alpha.then(|| Plane::new(width, height)).transpose()?,
            is_visible: packed.is_some(),
        })
    }

    /// The page for samples that are all in memory.
    pub fn whole(layout: Layout, width: usize, height: usize, samples: &[u8]) -> Result<Raster> {
        let mut rows = samples.chunks_exact(layout.row_bytes(width)).take(height);
        let mut canvas = Self::new(layout, width, height)?;
        rows.try_for_each(|row| canvas.push(row))?;
        canvas.finish()
    }

    /// Adds a row. Bytes past its end are ignored.
    pub fn push(&mut self, row: &[u8]) -> Result<()> {
        if let Some((lumas, alphas)) = self.packed {
            self.over_white.push_packed(row, lumas);
            self.transparency.iter_mut().for_each(|plane| plane.push_packed(row, alphas.map(|alpha| !alpha)));
            return Ok(());
        }
        let Row { luma, chroma, transparency } = self.converter.convert(row);
        if let Some(plane) = &mut self.transparency {
            plane.push(transparency)?;
            self.is_visible = self.is_visible || luma.iter().copied().min() < Some(INVISIBLE_LUMA);
        }
        self.chroma.push(luma, chroma, &self.over_white)?;
        self.over_white.push(luma)
    }

    /// The page, if every row has come.
    pub fn finish(mut self) -> Result<Raster> {
        let Plane { width, height, rows, .. } = self.over_white;
        if rows != height {
            return Err(cut_off());
        }
        let transparency = match self.transparency.filter(|plane| plane.only_level().is_none()).map(Plane::finish) {
            Some(silhouette) if !self.is_visible => {
                drop((self.over_white, self.chroma));
                return Ok(Raster { transparency: Some(silhouette.pixels.clone()), ..silhouette });
            }
            silhouette => silhouette.map(|silhouette| silhouette.pixels),
        };
        let chroma = self.chroma.finish(width, height);
        if chroma.is_some() {
            self.over_white.expand()?;
        }
        Ok(Raster { chroma, transparency, ..self.over_white.finish() })
    }
}
