//! Samples of more than 8 bits, which often use only a part of their type's range.
//!
//! The rows are surveyed as they are read at the type's own range. Only if that proves wrong are they read again.

mod image;
mod labels;
mod number;
mod range;
mod survey;

use inkcurve_core::bitmap::{Bitmap, set_bits};
use inkcurve_core::raster::{Raster, Values};
use inkcurve_core::read_error::Result;
use inkcurve_core::samples::{Alpha, Canvas, Colour, Layout, Plane};

pub(crate) use self::image::Image;
use self::number::Range;
pub(crate) use self::number::{Kind, Number};
use self::survey::Survey;
use crate::reading::Reading;

pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

impl Image {
    /// `rows` passes on every row from the top, and may be called twice.
    pub fn page(&self, reading: Reading, rows: impl FnMut(Sink) -> Result<()>) -> Result<Raster> {
        let is_luma = self.is_plain()
            && self.no_data.is_none()
            && self.masked.is_none()
            && matches!(
                self.layout,
                Layout { colour: Colour::Grey, channels: 1, maximum: 255, inverted: false, alpha: Alpha::Opaque, .. }
            );
        match reading {
            Reading::Labels => self.labels(rows),
            Reading::Tones => {
                Ok(Raster { values: if is_luma { Values::Luma } else { Values::Lost }, ..self.tones(rows)? })
            }
        }
    }

    fn tones(&self, mut rows: impl FnMut(Sink) -> Result<()>) -> Result<Raster> {
        let Layout { colour, alpha, .. } = &self.layout;
        let is_byte = self.is_plain() && self.number.bits <= 8;
        // Indices, differences of colour and a transparent key all mean what they say.
        if is_byte || matches!(colour, Colour::Palette(_) | Colour::YCbCr) || matches!(alpha, Alpha::Table(_)) {
            return self.read(&mut rows, [self.nominal(); 2], None);
        }
        let mut survey = Survey::new(self);
        let mut page = self.read(&mut rows, [self.nominal(); 2], Some(&mut survey))?;
        let ranges = range::choose(self, &survey);
        if ranges != [self.nominal(); 2] {
            drop(page);
            page = self.read(&mut rows, ranges, None)?;
        }
        // Noise of less than a level may straddle two, which would make it a 1-bit picture.
        if page.is_bilevel() && page.levels[1] - page.levels[0] == 1 && !survey.is_two_tone() {
            let (mut plane, row) = (Plane::new(self.width, self.height)?, vec![page.levels[1]; self.width]);
            (0..self.height).try_for_each(|_| plane.push(&row))?;
            page = Raster { transparency: page.transparency, missing: page.missing, ..plane.finish() };
        }
        Ok(page)
    }

    /// `ranges` are those of the colours and of the alpha.
    fn read(
        &self,
        rows: &mut impl FnMut(Sink) -> Result<()>,
        ranges: [Range; 2],
        mut survey: Option<&mut Survey>,
    ) -> Result<Raster> {
        let is_scaled = !self.is_plain() || ranges != [self.nominal(); 2];
        let layout = self.layout.clone();
        let layout = if is_scaled { Layout { bits: 16, maximum: u16::MAX, ..layout } } else { layout };
        let (channels, count) = (layout.channels, self.width * layout.channels);
        let mut canvas = Canvas::new(layout, self.width, self.height)?;
        let (mut values, mut scaled, mut missing, mut y) = (Vec::new(), Vec::new(), self.masked.clone(), 0);
        let has_marks = self.no_data.is_some() || self.number.kind == Kind::Float;
        rows(&mut |row| {
            if is_scaled || has_marks || survey.is_some() {
                values.resize(count, 0.0);
                self.number.read(row, &mut values);
            }
            if is_scaled {
                scaled.clear();
                scaled.extend(values.iter().map(|&value| ranges[0].scale(value).to_be_bytes()));
                for index in self.alpha_channel().into_iter().flat_map(|first| (first..count).step_by(channels)) {
                    scaled[index] = ranges[1].scale(values[index]).to_be_bytes();
                }
            }
            canvas.push(if is_scaled { scaled.as_flattened() } else { row })?;
            if has_marks {
                self.mark_missing(&values, y, &mut missing);
            }
            if let Some(survey) = &mut survey {
                let columns = missing.iter().flat_map(|missing| set_bits(missing.row(y).iter().copied()));
                columns.for_each(|x| values[x * channels..][..channels].fill(f64::NAN));
                survey.add(&values);
            }
            y += 1;
            Ok(())
        })?;
        Ok(Raster { missing: missing.filter(|missing| missing.pixels().next().is_some()), ..canvas.finish()? })
    }

    /// Adds the pixels of a row whose colour samples all stand for missing data.
    fn mark_missing(&self, row: &[f64], y: usize, missing: &mut Option<Bitmap>) {
        let colours = self.layout.colour.channels();
        for (x, pixel) in row.chunks_exact(self.layout.channels).enumerate() {
            if pixel[..colours].iter().all(|&value| self.is_missing(value)) {
                missing.get_or_insert_with(|| Bitmap::new(self.width, self.height)).set([x as i32, y as i32]);
            }
        }
    }
}
