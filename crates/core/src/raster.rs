//! The pixels of a page and what is known about them, as the stages see them.

use std::borrow::Cow;
use std::ops::Range;

use crate::bitmap::{Bitmap, fill};
use crate::georeference::Georeference;
use crate::grey::Grey;
use crate::labels::Labels;
use crate::memory::reserve;
use crate::read_error::Result;
use crate::resolution::Resolution;
use crate::warning::Warning;

#[derive(Clone, Debug)]
pub enum Pixels {
    /// Set bits are the darker of two levels.
    Bilevel(Bitmap),
    Grey(Grey),
}

/// Where a page has the exact values of its pixels.
#[derive(Clone, Debug)]
pub enum Values {
    /// Turning them into tones has changed them, or may have.
    Lost,
    Luma,
    /// Ink is 1 and paper 0.
    Ink,
    Labels(Box<Labels>),
}

/// The parts of a [`Page`](crate::Page).
#[derive(Clone, Debug)]
pub struct Raster {
    /// The luma over white, or the transparency if nothing shows over white.
    pub pixels: Pixels,
    /// For [`Pixels::Bilevel`], the luma of a set bit and that of a clear one, which is no darker.
    /// A page of one level is all set if that is below 128, and the unused level is then white or black.
    pub levels: [u8; 2],
    /// Cb and Cr over white, for every pixel, as in JPEG: 128 is neutral. With them, `pixels` is [`Pixels::Grey`].
    /// None if all pixels are neutral, if `pixels` is the transparency, or if there are only two colours and
    /// their lumas differ.
    pub chroma: Option<[Grey; 2]>,
    /// 255 less the alpha, so that what is opaque is dark. None if all pixels have the same alpha.
    pub transparency: Option<Pixels>,
    /// The pixels that hold no measurement, and are paper whatever their luma. None if there is no such pixel.
    pub missing: Option<Bitmap>,
    /// Damage that the reader has concealed.
    pub warnings: Vec<Warning>,
    pub georeference: Georeference,
    pub resolution: Option<Resolution>,
    pub values: Values,
    /// From the pixels to the own space of the PDF page that they were read from.
    pub placement: Option<kurbo::Affine>,
}

impl Raster {
    pub fn new(pixels: Pixels) -> Self {
        Self {
            pixels,
            levels: [0, 255],
            chroma: None,
            transparency: None,
            missing: None,
            warnings: Vec::new(),
            georeference: Georeference::default(),
            resolution: None,
            values: Values::Lost,
            placement: None,
        }
    }

    /// A page on which every value but 0 is ink.
    pub fn from_labels(labels: Labels) -> Result<Self> {
        drop(reserve::<u64>(labels.width().div_ceil(64).saturating_mul(labels.height()))?);
        let mut bitmap = Bitmap::new(labels.width(), labels.height());
        for y in 0..labels.height() {
            for (_, Range { start, end }) in labels.row(y).filter(|&(run, _)| labels.values()[run] != 0) {
                fill(bitmap.row_mut(y), start as usize..end as usize);
            }
        }
        Ok(Self { values: Values::Labels(Box::new(labels)), ..Self::new(Pixels::Bilevel(bitmap)) })
    }

    pub fn at(self, resolution: Option<Resolution>) -> Self {
        Self { resolution, ..self }
    }

    #[inline]
    pub fn width(&self) -> u32 {
        match &self.pixels {
            Pixels::Bilevel(bitmap) => bitmap.width() as u32,
            Pixels::Grey(grey) => grey.width as u32,
        }
    }

    #[inline]
    pub fn height(&self) -> u32 {
        match &self.pixels {
            Pixels::Bilevel(bitmap) => bitmap.height() as u32,
            Pixels::Grey(grey) => grey.height as u32,
        }
    }

    #[inline]
    pub fn luma(&self, x: u32, y: u32) -> Option<u8> {
        (x < self.width() && y < self.height()).then(|| match &self.pixels {
            Pixels::Bilevel(bitmap) => self.levels[usize::from(!bitmap.get(x as i32, y as i32))],
            Pixels::Grey(grey) => grey.row(y as usize)[x as usize],
        })
    }

    #[inline]
    pub fn is_bilevel(&self) -> bool {
        matches!(self.pixels, Pixels::Bilevel(_))
    }

    /// The exact values of the pixels, unless they are lost.
    pub fn labels(&self) -> Result<Option<Cow<'_, Labels>>> {
        let luma = |x: usize, y: usize| self.luma(x as u32, y as u32).unwrap_or(0);
        let (width, height) = (self.width() as usize, self.height() as usize);
        Ok(Some(match &self.values {
            Values::Lost => return Ok(None),
            Values::Luma => Cow::Owned(Labels::from_fn(width, height, |x, y| luma(x, y).into())?),
            Values::Ink => Cow::Owned(Labels::from_fn(width, height, |x, y| (luma(x, y) == 0).into())?),
            Values::Labels(labels) => Cow::Borrowed(labels),
        }))
    }
}
