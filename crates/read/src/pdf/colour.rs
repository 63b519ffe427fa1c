//! The colour spaces of PDF, as far as scans use them. Profiles are not applied.

use hayro_interpret::Function;
use hayro_syntax::object::{Name, Object};
use inkcurve_core::read_error::{Result, damaged};
use inkcurve_core::samples::{Colour, multiply};

use super::filter::expanded;
use super::object::items;

/// Spaces within spaces: a palette of tints of a profile is three deep.
const DEEPEST: usize = 8;
/// Inks in one space, as PDF allows.
const MOST_INKS: usize = 32;

#[derive(Clone)]
pub(super) enum Space {
    Grey,
    Rgb,
    Cmyk,
    /// The red, green and blue of each index.
    Indexed(Vec<[u8; 3]>),
    /// One ink: the red, green and blue of each of 256 tints.
    Tints(Vec<[u8; 3]>),
    /// So many channels, whose meaning is left to the interpreter: L*a*b*, several inks, or a space known by a name.
    Other(usize),
}

impl Space {
    pub fn read(object: Object) -> Result<Self> {
        Self::read_nested(object, 0).ok_or_else(|| damaged("a colour space is invalid"))
    }

    fn read_nested(object: Object, depth: usize) -> Option<Self> {
        let mut parts = items(Some(object)).into_iter();
        let family = parts.next()?.into_name().filter(|_| depth < DEEPEST)?;
        match &*family {
            b"Lab" => Some(Self::Other(3)),
            b"ICCBased" => Self::with_channels(parts.next()?.into_stream()?.dict().get("N")?),
            b"Separation" | b"DeviceN" => {
                let inks = Some(items(parts.next()).len()).filter(|inks| (1..=MOST_INKS).contains(inks))?;
                let (base, function) = (Self::read_nested(parts.next()?, depth + 1)?, Function::new(&parts.next()?)?);
                if inks > 1 || matches!(base, Self::Other(_)) {
                    return Some(Self::Other(inks));
                }
                let tints: Vec<_> = (0..=255u8).map(|tint| f32::from(tint) / 255.0).collect();
                let mut values = vec![0.0; tints.len() * base.channels()];
                function.eval(&tints, &mut values)?;
                let values: Vec<_> = values.into_iter().map(f64::from).collect();
                Some(Self::Tints(values.chunks(base.channels()).map(|colour| base.rgb_of(colour)).collect()))
            }
            b"Indexed" | b"I" => {
                let base = Self::read_nested(parts.next()?, depth + 1)?;
                let table = match parts.nth(1)? {
                    Object::String(text) => text.as_bytes().to_vec(),
                    Object::Stream(stream) => expanded(&stream).ok()?,
                    _ => return None,
                };
                let colours = table.chunks_exact(base.channels()).take(256).map(|entry| base.rgb(entry));
                Some(if matches!(base, Self::Other(_)) { Self::Other(1) } else { Self::Indexed(colours.collect()) })
            }
            _ => Self::device(&family).or((depth == 0 && parts.next().is_none()).then_some(Self::Other(1))),
        }
    }

    /// The space that a name stands for without the page's resources.
    pub fn device(name: &Name) -> Option<Self> {
        match &**name {
            b"DeviceGray" | b"CalGray" | b"G" => Some(Self::Grey),
            b"DeviceRGB" | b"CalRGB" | b"RGB" => Some(Self::Rgb),
            b"DeviceCMYK" | b"CalCMYK" | b"CMYK" => Some(Self::Cmyk),
            _ => None,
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
            Self::Other(channels) => *channels,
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
            (Self::Grey, &[level]) => [level; 3],
            (Self::Rgb, &[red, green, blue]) => [red, green, blue],
            (Self::Cmyk, &[cyan, magenta, yellow, black]) => [cyan, magenta, yellow].map(|ink| multiply(!ink, !black)),
            (Self::Indexed(table) | Self::Tints(table), &[index]) => {
                *table.get(usize::from(index)).or(table.last()).unwrap_or(&[0; 3])
            }
            _ => [0; 3],
        }
    }

    /// The red, green and blue of a colour given as the numbers of a function or a Decode array.
    pub fn rgb_of(&self, values: &[f64]) -> [u8; 3] {
        let scale = if matches!(self, Self::Indexed(_)) { 1.0 } else { 255.0 };
        self.rgb(&values.iter().map(|value| (value * scale).round() as u8).collect::<Vec<_>>())
    }
}
