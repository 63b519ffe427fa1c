//! Takes a file's samples for labels, as they are stored.

use inkcurve_core::ReadError;
use inkcurve_core::labels::Labels;
use inkcurve_core::raster::Raster;
use inkcurve_core::read_error::{Result, cut_off};
use inkcurve_core::samples::{Colour, sample};

use super::image::Image;
use super::{Kind, Number, Sink};
use crate::bits::big_endian;

impl Image {
    /// `rows` passes on every row from the top. A pixel that is missing, or has an alpha of 0, gets the value 0.
    pub(crate) fn labels(&self, rows: impl FnOnce(Sink) -> Result<()>) -> Result<Raster> {
        let (channels, colours, alpha) = (self.layout.channels, self.layout.colour.channels(), self.alpha_channel());
        match self.layout.colour {
            Colour::YCbCr | Colour::Cmyk => {
                return Err(refusal("its colours are YCbCr or CMYK, as a photograph's are"));
            }
            Colour::Rgb if !self.is_plain() => return Err(refusal("its colours are signed or have more than 16 bits")),
            _ if channels > colours + usize::from(alpha.is_some()) => return Err(refusal("it has several bands")),
            _ => {}
        }
        let (mut labels, mut samples, mut reals) =
            (Labels::new(self.width), vec![0; self.width * channels], Vec::new());
        // Where an integer sample is missing, it has this value.
        let missing = self.no_data.filter(|value| value.fract() == 0.0).map(|value| value as i64);
        rows(&mut |row| {
            let y = labels.height() as i32;
            let is_masked =
                |index: usize| self.masked.as_ref().is_some_and(|all| all.get((index / channels) as i32, y));
            match self.number.kind {
                Kind::Float => self.read_reals(row, &mut reals, &mut samples, is_masked)?,
                Kind::Signed | Kind::Unsigned => read_integers(self.number, row, &mut samples, is_masked)?,
            }
            let value = |pixel: &[i64]| {
                let is_missing = pixel[..colours].iter().all(|&sample| Some(sample) == missing);
                match is_missing || alpha.is_some_and(|alpha| pixel[alpha] == 0) {
                    true => 0,
                    false => pixel[1..colours].iter().fold(pixel[0], |high, low| high << self.number.bits | low),
                }
            };
            labels.push(samples.chunks_exact(channels).map(value).zip(1..))
        })?;
        if labels.height() == self.height { Raster::from_labels(labels) } else { Err(cut_off()) }
    }

    fn read_reals(
        &self,
        row: &[u8],
        reals: &mut Vec<f64>,
        samples: &mut [i64],
        is_masked: impl Fn(usize) -> bool,
    ) -> Result<()> {
        reals.resize(samples.len(), 0.0);
        self.number.read(row, reals);
        for (index, (sample, &real)) in samples.iter_mut().zip(reals.iter()).enumerate() {
            *sample = match real {
                _ if self.is_missing(real) || is_masked(index) => 0,
                _ if real.fract() != 0.0 => {
                    return Err(refusal("its values are not whole numbers, as a photograph's are not"));
                }
                _ if real.abs() >= i64::MAX as f64 => return Err(too_large()),
                _ => real as i64,
            };
        }
        Ok(())
    }
}

fn read_integers(
    Number { kind, bits }: Number,
    row: &[u8],
    samples: &mut [i64],
    is_masked: impl Fn(usize) -> bool,
) -> Result<()> {
    match bits {
        8 => samples.iter_mut().zip(row).for_each(|(out, &byte)| *out = byte.into()),
        16 => samples.iter_mut().zip(row.as_chunks().0).for_each(|(out, &pair)| *out = u16::from_be_bytes(pair).into()),
        ..16 => samples.iter_mut().enumerate().for_each(|(index, out)| *out = sample(row, bits, index).into()),
        _ => {
            samples.iter_mut().zip(row.chunks_exact(bits / 8)).for_each(|(out, bytes)| *out = big_endian(bytes) as i64)
        }
    }
    (0..samples.len()).filter(|&index| is_masked(index)).for_each(|index| samples[index] = 0);
    if kind == Kind::Signed {
        samples.iter_mut().for_each(|sample| *sample = *sample << (64 - bits) >> (64 - bits));
    } else if bits == 64 && samples.iter().any(|&sample| sample < 0) {
        return Err(too_large());
    }
    Ok(())
}

fn refusal(reason: &str) -> ReadError {
    ReadError::NoLabels(reason.to_owned())
}

fn too_large() -> ReadError {
    refusal("labels are whole numbers, and a value does not fit a signed integer of 64 bits")
}
