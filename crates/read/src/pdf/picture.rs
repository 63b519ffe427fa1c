//! The pixels of one image in a PDF.

use std::io::Read;

use hayro_jbig2::{DecodeSettings, Globals};
use hayro_syntax::object::{Dict, Object, Stream};
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, check_sides, damaged, overpromised};
use inkcurve_core::samples::{Canvas, Colour, Layout};

use super::colour::Space;
use super::filter::{Filtered, expanded, unknown};
use super::object::{entry, numbers};
use crate::compression::verify_rest;
use crate::fax::{Coding, Fax};
use crate::jpeg::Jpeg;
use crate::jpeg2000;
use crate::limits::Limits;

/// An image that is not decoded yet.
pub(super) struct Picture<'pdf> {
    stream: Stream<'pdf>,
    /// Black and white change places.
    is_negated: bool,
}

impl<'pdf> Picture<'pdf> {
    pub fn new(stream: Stream<'pdf>) -> Self {
        Self { stream, is_negated: false }
    }

    /// Whether it only says where to paint: it then decodes to black there.
    fn is_stencil(&self) -> bool {
        entry(self.stream.dict(), "ImageMask", "IM") == Some(true)
    }

    /// Another image, which decodes to black where this one is opaque.
    pub fn mask(&self) -> Result<Option<Self>> {
        let dict = self.stream.dict();
        let (name, is_negated) = if dict.get_ref("SMask").is_some() { ("SMask", true) } else { ("Mask", false) };
        match dict.get(name) {
            Some(Object::Stream(stream)) => Ok(Some(Self { stream, is_negated })),
            None if dict.get_ref(name).is_some() => Err(damaged("an image's mask is missing")),
            _ => Ok(None),
        }
    }

    /// Whether `decode` gives the true colours. If not, it only checks the data.
    pub fn has_plain_colours(&self) -> Result<bool> {
        let dict = self.stream.dict();
        let has_colour_key = !numbers(dict.get("Mask")).is_empty();
        let has_matte = dict.get::<Stream>("SMask").is_some_and(|mask| mask.dict().contains_key("Matte"));
        let has_own_alpha = dict.get::<u8>("SMaskInData").is_some_and(|kind| kind != 0);
        let ranges = self.ranges();
        let has_full_ranges = [[0.0, 1.0], [1.0, 0.0]].iter().any(|full| ranges.iter().all(|range| range == full));
        Ok(!matches!(self.space()?, Some(Space::Other(_)))
            && (ranges.len() == 1 || has_full_ranges)
            && !(has_colour_key || has_matte || has_own_alpha))
    }

    /// For each channel, the values that its least and its greatest sample stand for.
    fn ranges(&self) -> Vec<[f64; 2]> {
        numbers(entry(self.stream.dict(), "Decode", "D")).as_chunks().0.to_vec()
    }

    pub fn size(&self, limits: &Limits) -> Result<(usize, usize)> {
        let side = |name, short| entry::<u32>(self.stream.dict(), name, short).unwrap_or(0);
        limits.check_size(side("Width", "W"), side("Height", "H"))
    }

    pub fn decode(&self, limits: &Limits) -> Result<Raster> {
        let (width, height) = self.size(limits)?;
        let mut data = Filtered::new(&self.stream)?;
        let Some((codec, parameters)) = data.codec.take() else { return self.read_rows(data, width, height) };
        let coded = data.bytes()?;
        match &*codec {
            b"CCITTFaxDecode" | b"CCF" => self.read_fax(&coded, &parameters, width, height),
            b"JBIG2Decode" => self.read_jbig2(&coded, &parameters, limits),
            b"DCTDecode" | b"DCT" => self.read_jpeg(&coded, &parameters, limits),
            b"JPXDecode" => {
                let space = self.space()?;
                let (samples, own) = jpeg2000::samples(&coded, !matches!(space, Some(Space::Indexed(_))), limits)?;
                let channels = own.colour.channels();
                let space = space.filter(|space| space.channels() == channels).or(Space::with_channels(channels));
                samples.page(self.layout(space, 8)?)
            }
            _ => Err(unknown(&codec)),
        }
    }

    fn space(&self) -> Result<Option<Space>> {
        let space = entry::<Object>(self.stream.dict(), "ColorSpace", "CS").filter(|_| !self.is_stencil());
        space.map(Space::read).transpose()
    }

    /// Without a colour space the image is grey, as a stencil is.
    fn layout(&self, space: Option<Space>, bits: usize) -> Result<Layout> {
        let space = space.unwrap_or(Space::Grey);
        let range = self.ranges().first().copied();
        if space.channels() > 1 {
            let inverted = range.is_some_and(|[low, high]| low > high);
            return Ok(Layout { channels: space.channels(), inverted, ..Layout::new(space.colour(), bits) });
        }
        let maximum = f64::from(u16::MAX >> (16 - bits));
        let [low, high] = range.unwrap_or([0.0, if matches!(space, Space::Indexed(_)) { maximum } else { 1.0 }]);
        let flip = if self.is_negated { 255 } else { 0 };
        let rgb = |sample: f64| space.rgb_of(&[low + (high - low) * sample / maximum]).map(|level| level ^ flip);
        let colours: Vec<_> = (0..1 << bits).map(|sample| rgb(sample.into())).collect();
        let is_plain = colours.iter().copied().eq((0..=255).map(|level| [level; 3]));
        Ok(Layout::new(if is_plain { Colour::Grey } else { Colour::Palette(colours) }, bits))
    }

    fn read_rows(&self, mut data: Filtered, width: usize, height: usize) -> Result<Raster> {
        let bits = if self.is_stencil() { Some(1) } else { entry(self.stream.dict(), "BitsPerComponent", "BPC") };
        let bits = bits.filter(|bits| matches!(bits, 1 | 2 | 4 | 8 | 16));
        let layout = self.layout(self.space()?, bits.ok_or_else(|| damaged("an image has no valid depth"))?)?;
        if layout.row_bytes(width) as u64 * height as u64 > data.longest {
            return Err(overpromised(width, height));
        }
        let mut row = vec![0; layout.row_bytes(width)];
        let mut canvas = Canvas::new(layout, width, height)?;
        for _ in 0..height {
            data.reader.read_exact(&mut row)?;
            canvas.push(&row)?;
        }
        verify_rest(data.reader)?;
        canvas.finish()
    }

    /// For rows from a two-level coding. With `is_flipped`, each bit is the opposite of its sample.
    fn bilevel_canvas(&self, is_flipped: bool, width: usize, height: usize) -> Result<Canvas> {
        let mut layout = self.layout(self.space()?.filter(|space| space.channels() == 1), 1)?;
        if let (Colour::Palette(lumas), true) = (&mut layout.colour, is_flipped) {
            lumas.reverse();
        }
        Canvas::new(layout, width, height)
    }

    fn read_fax(&self, coded: &[u8], parameters: &Dict, width: usize, height: usize) -> Result<Raster> {
        /// The default of PDF: the width of a fax.
        const COLUMNS: u32 = 1728;
        let (columns, _) = check_sides(parameters.get("Columns").unwrap_or(COLUMNS).into(), 1)?;
        if columns < width || height > coded.len() * 8 {
            return Err(overpromised(width, height));
        }
        if columns > COLUMNS as usize + 2 * width {
            return Err(damaged("the fax data is far wider than its image"));
        }
        let coding = match parameters.get::<i32>("K").unwrap_or(0) {
            ..0 => Coding::TwoDimensional,
            0 => Coding::OneDimensional,
            1.. => Coding::Mixed,
        };
        let is_set = |name| parameters.get::<bool>(name) == Some(true);
        let fax = Fax { coding, row_alignment: if is_set("EncodedByteAlign") { 8 } else { 1 } };
        let mut canvas = self.bilevel_canvas(!is_set("BlackIs1"), width, height)?;
        fax.decode(coded, columns, height, &mut |row| canvas.push(row))?.report(canvas.finish()?)
    }

    fn read_jpeg(&self, coded: &[u8], parameters: &Dict, limits: &Limits) -> Result<Raster> {
        let (width, height) = self.size(limits)?;
        let mut jpeg = Jpeg::parse(&[], coded)?;
        let is_luma_chroma =
            jpeg.is_luma_chroma(parameters.get::<u8>("ColorTransform").map(|transform| transform != 0));
        let [own_width, own_height] = jpeg.size();
        // A sheet feeder writes the header before it knows the height, so the dictionary's is tried first.
        let corrected =
            u16::try_from(height).ok().filter(|&rows| rows != own_height && width == usize::from(own_width));
        let corrected = corrected.map(|rows| jpeg.with_height(rows).decode(is_luma_chroma, limits));
        let planes = match corrected {
            Some(Ok(planes)) => planes,
            Some(Err(_)) if usize::from(own_height) > height => {
                jpeg.with_height(own_height).decode(is_luma_chroma, limits)?.cropped(width, height)?
            }
            _ => jpeg.with_height(own_height).decode(is_luma_chroma, limits)?,
        };
        let space = self.space()?.filter(|space| space.channels() == planes.channels());
        let layout = self.layout(space.or(Space::with_channels(planes.channels())), 8)?;
        planes.page(layout)
    }

    fn read_jbig2(&self, coded: &[u8], parameters: &Dict, limits: &Limits) -> Result<Raster> {
        let settings = DecodeSettings { strict: true, ..DecodeSettings::default() };
        let globals = parameters.get::<Stream>("JBIG2Globals").as_ref().map(expanded).transpose()?;
        let globals = globals.map(|data| Globals::new(&data, &settings)).transpose().map_err(damaged)?;
        let page = hayro_jbig2::Page::new_embedded(coded, globals.as_ref(), &settings).map_err(damaged)?;
        let (width, height) = self.size(limits)?;
        let (columns, rows) = limits.check_size(page.width(), page.height())?;
        if columns < width || rows < height {
            return Err(overpromised(width, height));
        }
        let bitmap = page.decode().map_err(damaged)?;
        let (mut canvas, mut row) = (self.bilevel_canvas(true, width, height)?, Vec::new());
        for words in bitmap.rows().take(height) {
            row.clear();
            row.extend(words.iter().map(|word| word.to_be_bytes()));
            canvas.push(row.as_flattened())?;
        }
        canvas.finish()
    }
}
