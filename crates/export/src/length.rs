//! Lengths with units.

use crate::Error;

pub(crate) const MM_PER_INCH: f64 = 25.4;
pub(crate) const MM_PER_POINT: f64 = MM_PER_INCH / 72.0;
/// The pixel of CSS and SVG. Pages of unknown resolution get it too, so that all formats agree on their size.
pub(crate) const MM_PER_SCREEN_PIXEL: f64 = MM_PER_INCH / 96.0;

/// Millimetres or pixels. Wider than any real use, and narrow enough for every format's numbers.
const RANGE: std::ops::RangeInclusive<f64> = 1e-4..=1e7;

const UNITS: [(&str, f64); 5] = [("mm", 1.0), ("cm", 10.0), ("m", 1000.0), ("in", MM_PER_INCH), ("pt", MM_PER_POINT)];

/// A positive length, parsed from a number and one of `mm`, `cm`, `m`, `in`, `pt` and `px`. A bare number is in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    value: f64,
    in_pixels: bool,
}

impl Length {
    /// A length in millimetres.
    pub fn millimetres(value: f64) -> Result<Self, Error> {
        Self { value, in_pixels: false }.checked()
    }

    /// A length in pixels.
    pub fn pixels(value: f64) -> Result<Self, Error> {
        Self { value, in_pixels: true }.checked()
    }

    fn checked(self) -> Result<Self, Error> {
        if RANGE.contains(&self.value) { Ok(self) } else { Err(Error::Length(self.to_string())) }
    }

    pub(crate) fn is_in_pixels(self) -> bool {
        self.in_pixels
    }

    pub(crate) fn to_millimetres(self, mm_per_pixel: f64) -> f64 {
        if self.in_pixels { self.value * mm_per_pixel } else { self.value }
    }
}

impl std::fmt::Display for Length {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}{}", self.value, if self.in_pixels { "px" } else { "mm" })
    }
}

impl std::str::FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_ascii_lowercase();
        let (number, unit) = lower.split_at(lower.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len());
        let length = number.trim_end().parse().ok().and_then(|value: f64| match unit {
            "" | "px" => Self::pixels(value).ok(),
            _ => Self::millimetres(value * UNITS.iter().find(|(name, _)| *name == unit)?.1).ok(),
        });
        length.ok_or_else(|| Error::Length(text.to_owned()))
    }
}
