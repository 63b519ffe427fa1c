//! An image as a page paints it: its pixels, its mask and its place.

use std::rc::Rc;

use hayro_interpret::{CacheKey, ImageData, Paint, RasterImage, StencilImage};
use inkcurve_core::memory::reserve;
use inkcurve_core::parts::Parts;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, damaged};
use inkcurve_core::samples::from_tones;
use inkcurve_core::{Page, Warning};
use kurbo::{Affine, Rect};
use rustc_hash::FxHashMap;

use super::picture::Picture;
use crate::limits::Limits;
use crate::orientation::Orientation;

pub(super) const UNIT_SQUARE: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);
/// The images of one page may have this many times the limit on pixels: a ground, a colour layer and their masks.
const MOST_FULL_LAYERS: u64 = 4;
/// Bytes that the interpreter takes for each pixel while it converts colours: samples, RGB, a colour key and alpha.
const CONVERSION_BYTES: usize = 16;

#[derive(Clone)]
pub(super) struct Masked {
    /// None for a stencil.
    pub pixels: Option<Rc<Raster>>,
    /// Black where the image is opaque.
    pub mask: Option<Rc<Raster>>,
}

pub(super) struct Image {
    pub raster: Masked,
    /// The red, green, blue and alpha of a stencil.
    pub colour: [u8; 4],
    /// From the unit square, with the first pixel at its origin, to the sheet.
    pub placement: Affine,
    /// It belongs to a letter of a bitmap font, and so is no scan.
    pub is_glyph: bool,
}

impl Image {
    /// The pixels or the mask, whichever has more detail.
    pub fn finest(&self) -> Option<&Raster> {
        let pages = self.raster.pixels.iter().chain(&self.raster.mask);
        pages.max_by_key(|page| u64::from(page.width()) * u64::from(page.height())).map(|page| &**page)
    }

    /// Pixels across and down as they are stored, in the pixels or the mask, whichever has more.
    pub fn size(&self) -> [f64; 2] {
        let pages = self.raster.pixels.iter().chain(&self.raster.mask);
        pages.fold([1.0; 2], |[x, y], page| [x.max(page.width().into()), y.max(page.height().into())])
    }

    /// The same once it is turned by an orientation.
    pub fn turned_size(&self, orientation: Orientation) -> [f64; 2] {
        let [across, down] = self.size();
        if orientation.transpose { [down, across] } else { [across, down] }
    }

    pub fn fills_its_bounds(&self) -> bool {
        self.raster.mask.is_none() && skew(self.placement) <= ROUNDING
    }
}

/// How far the corners of a placed unit square are from those of a rectangle along the axes.
pub(super) fn skew(placement: Affine) -> f64 {
    let [a, b, c, d, ..] = placement.as_coeffs().map(f64::abs);
    b.max(c).min(a.max(d))
}

/// The quarter turns and mirrors in a placement, and the map from the upright unit square to the stored one.
pub(super) fn orientation(placement: Affine) -> (Orientation, Affine) {
    let [a, b, c, d, ..] = placement.as_coeffs();
    let transpose = (a * d).abs() < (b * c).abs();
    let [mirror_x, mirror_y] = if transpose { [c, b] } else { [a, d] }.map(|step| step < 0.0);
    let [[step_x, start_x], [step_y, start_y]] =
        [mirror_x, mirror_y].map(|is| if is { [-1.0, 1.0] } else { [1.0, 0.0] });
    let mirror = Affine::new([step_x, 0.0, 0.0, step_y, start_x, start_y]);
    let swap = if transpose { Affine::new([0.0, 1.0, 1.0, 0.0, 0.0, 0.0]) } else { Affine::IDENTITY };
    (Orientation { transpose, mirror_x, mirror_y }, swap * mirror)
}

/// Decodes the images of one page, each once.
pub(super) struct Decoder<'page> {
    limits: &'page Limits,
    /// The graphics state may change an image's colours, in a way that only the interpreter knows.
    has_transfer_function: bool,
    decoded: FxHashMap<u128, Masked>,
    pixels: u64,
    /// The damage that was concealed in any of them.
    pub warnings: Vec<Warning>,
}

impl<'page> Decoder<'page> {
    pub fn new(limits: &'page Limits, has_transfer_function: bool) -> Self {
        Self { limits, has_transfer_function, decoded: FxHashMap::default(), pixels: 0, warnings: Vec::new() }
    }

    pub fn raster(&mut self, image: &hayro_interpret::Image) -> Result<Masked> {
        if let Some(raster) = self.decoded.get(&image.cache_key()) {
            return Ok(raster.clone());
        }
        let raster = match image {
            hayro_interpret::Image::Stencil(stencil) => {
                Masked { pixels: None, mask: Some(self.decode(&Picture::new(stencil.stream().clone()))?) }
            }
            hayro_interpret::Image::Raster(image) => self.coloured(image)?,
        };
        self.decoded.insert(image.cache_key(), raster.clone());
        Ok(raster)
    }

    fn coloured(&mut self, image: &RasterImage) -> Result<Masked> {
        let picture = Picture::new(image.stream().clone());
        // Even where the interpreter gives the colours, this shows that the data is whole and within the limits.
        let pixels = self.decode(&picture)?;
        let mask = picture.mask()?.map(|mask| self.decode(&mask)).transpose()?;
        if picture.has_plain_colours()? && !self.has_transfer_function {
            return Ok(Masked { pixels: Some(pixels), mask });
        }
        let size = (pixels.width(), pixels.height());
        drop(pixels);
        let converted = converted(image, size)?;
        Ok(Masked { mask: mask.or(converted.mask), ..converted })
    }

    /// What a stencil paints with.
    pub fn paint<'pdf>(&mut self, stencil: &StencilImage<'pdf, '_>) -> Result<Paint<'pdf>> {
        drop(reserve::<u16>(self.count(&Picture::new(stencil.stream().clone()))?)?);
        let mut paint = None;
        stencil.with_stencil(|_, own| paint = Some(own.clone()), None);
        paint.ok_or_else(|| damaged("the colour of a stencil cannot be read"))
    }

    fn decode(&mut self, picture: &Picture) -> Result<Rc<Raster>> {
        self.count(picture)?;
        let mut page = picture.decode(self.limits)?;
        self.warnings.append(&mut page.warnings);
        Ok(Rc::new(page))
    }

    /// The pixels of an image that is about to be decoded, if the page may have them.
    fn count(&mut self, picture: &Picture) -> Result<usize> {
        let (width, height) = picture.size(self.limits)?;
        self.pixels += width as u64 * height as u64;
        if self.pixels / MOST_FULL_LAYERS > self.limits.max_pixels {
            self.limits.check_size(width as u64, self.pixels / width as u64)?;
        }
        Ok(width.saturating_mul(height))
    }
}

/// The interpreter's reading of an image. It gives fewer rows where data is lacking.
fn converted(image: &RasterImage, (width, height): (u32, u32)) -> Result<Masked> {
    drop(reserve::<[u8; CONVERSION_BYTES]>((width as usize).saturating_mul(height as usize))?);
    let mut decoded = None;
    image.with_rgba(|colours, alpha| decoded = Some((colours, alpha)), None);
    let (colours, alpha) = decoded
        .filter(|(colours, _)| (colours.width(), colours.height()) == (width, height))
        .ok_or_else(|| damaged("the colours of an image cannot be read"))?;
    let pixels = match colours {
        ImageData::Rgb(rgb) => Page::from_rgb(width, height, &rgb.data)?.into_parts(),
        ImageData::Luma(luma) => from_tones(width, height, luma.data)?,
    };
    let mask = alpha.map(|mut alpha| {
        alpha.data.iter_mut().for_each(|level| *level = !*level);
        from_tones(alpha.width, alpha.height, alpha.data).map(Rc::new)
    });
    Ok(Masked { pixels: Some(Rc::new(pixels)), mask: mask.transpose()? })
}

/// Points by which two edges that are meant to coincide may differ, as writers round to two decimals.
pub(super) const ROUNDING: f64 = 0.02;
