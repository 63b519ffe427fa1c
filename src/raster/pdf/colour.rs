//! The colour spaces of PDF, as far as luma needs them. Profiles and tint functions are not applied.

use hayro_syntax::object::{Dict, Object};

use super::filter::expanded;
use super::items;
use crate::raster::samples::{Colour, luma, multiply};
use crate::raster::{ReadError, Result};

/// Spaces within spaces: a name for a palette of a name for a profile is four deep.
const DEEPEST: usize = 8;

#[derive(Clone)]
pub(super) enum Space {
    Grey,
    Rgb,
    Cmyk,
    /// L*a*b*, whose first channel serves as luma.
    Lab,
    /// One ink, taken to be black.
    Ink,
    /// The red, green and blue of each index.
    Indexed(Vec<[u8; 3]>),
}

impl Space {
    /// `named` holds the spaces that the page's resources name.
    pub fn read<'pdf>(object: Object<'pdf>, named: &Dict<'pdf>) -> Result<Self> {
        Self::read_nested(object, named, 0)
    }

    fn read_nested<'pdf>(object: Object<'pdf>, named: &Dict<'pdf>, depth: usize) -> Result<Self> {
        let invalid = || ReadError::damaged("a colour space is invalid");
        let mut parts = items(Some(object)).into_iter();
        let family = parts.next().and_then(Object::into_name).filter(|_| depth < DEEPEST).ok_or_else(invalid)?;
        let unsupported = || ReadError::unsupported(format!("this use of the colour space {}", family.escape_ascii()));
        match &*family {
            b"DeviceGray" | b"CalGray" | b"G" => Ok(Self::Grey),
            b"DeviceRGB" | b"CalRGB" | b"RGB" => Ok(Self::Rgb),
            b"DeviceCMYK" | b"CalCMYK" | b"CMYK" => Ok(Self::Cmyk),
            b"Lab" => Ok(Self::Lab),
            b"Separation" => Ok(Self::Ink),
            b"DeviceN" => match items(parts.next()).len() {
                1 => Ok(Self::Ink),
                4 => Ok(Self::Cmyk),
                _ => Err(unsupported()),
            },
            b"ICCBased" => {
                let channels = parts.next().and_then(|profile| profile.into_stream()?.dict().get("N"));
                channels.and_then(Self::with_channels).ok_or_else(invalid)
            }
            b"Indexed" | b"I" => {
                let base = Self::read_nested(parts.next().ok_or_else(invalid)?, named, depth + 1)?;
                let table = match parts.nth(1) {
                    Some(Object::String(text)) => text.as_bytes().to_vec(),
                    Some(Object::Stream(stream)) => expanded(&stream)?,
                    _ => return Err(invalid()),
                };
                Ok(Self::Indexed(table.chunks_exact(base.channels()).take(256).map(|entry| base.rgb(entry)).collect()))
            }
            _ => Self::read_nested(named.get(&family).ok_or_else(unsupported)?, named, depth + 1),
        }
    }

    pub fn with_channels(channels: usize) -> Option<Self> {
        match channels {
            1 => Some(Self::Grey),
            3 => Some(Self::Rgb),
            4 => Some(Self::Cmyk),
            _ => None,
        }
    }

    pub fn channels(&self) -> usize {
        match self {
            Self::Lab => 3,
            _ => self.colour().channels(),
        }
    }

    pub fn colour(&self) -> Colour {
        match self {
            Self::Rgb => Colour::Rgb,
            Self::Cmyk => Colour::Cmyk,
            _ => Colour::Grey,
        }
    }

    /// The red, green and blue of a colour given as 8-bit samples.
    fn rgb(&self, samples: &[u8]) -> [u8; 3] {
        match (self, samples) {
            (Self::Grey | Self::Lab, &[level, ..]) => [level; 3],
            (Self::Ink, &[tint]) => [!tint; 3],
            (Self::Rgb, &[red, green, blue]) => [red, green, blue],
            (Self::Cmyk, &[cyan, magenta, yellow, black]) => [cyan, magenta, yellow].map(|ink| multiply(!ink, !black)),
            (Self::Indexed(table), &[index]) => *table.get(usize::from(index)).or(table.last()).unwrap_or(&[0; 3]),
            _ => [0; 3],
        }
    }

    pub fn luma_of(&self, values: &[f64]) -> u8 {
        let [red, green, blue] = self.rgb_of(values);
        luma(red, green, blue)
    }

    /// The red, green and blue of a colour given as the numbers of a content stream or a Decode array.
    pub fn rgb_of(&self, values: &[f64]) -> [u8; 3] {
        let scale = match self {
            Self::Indexed(_) => 1.0,
            Self::Lab => 2.55,
            _ => 255.0,
        };
        self.rgb(&values.iter().map(|value| (value * scale).round() as u8).collect::<Vec<_>>())
    }
}
