//! Colours of ink and paper.

use super::Error;

/// An opaque sRGB colour. It is parsed from any CSS notation, and displayed as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Colour([u8; 3]);

impl Colour {
    /// The default ink.
    pub const BLACK: Self = Self([0; 3]);
    /// White.
    pub const WHITE: Self = Self([255; 3]);

    /// A colour from its red, green and blue.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue])
    }

    /// Red, green and blue.
    pub const fn to_rgb(self) -> [u8; 3] {
        self.0
    }
}

impl std::fmt::Display for Colour {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

impl std::str::FromStr for Colour {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // A shell takes an unquoted # for a comment, so it may be left out.
        let parsed = text.parse::<svgtypes::Color>().or_else(|_| format!("#{text}").parse());
        match parsed {
            Ok(svgtypes::Color { red, green, blue, alpha: u8::MAX }) => Ok(Self([red, green, blue])),
            _ => Err(Error::Colour(text.to_owned())),
        }
    }
}
