//! Colours of ink and paper.

use crate::Error;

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

    /// The colour of the regions with this value, on every page. Values less than seven million apart never share one.
    pub(crate) fn of_value(value: i64) -> Self {
        // Each channel keeps clear of black and of white, so that regions show on either.
        const DARKEST: i64 = 32;
        const LEVELS: i64 = 192;
        const COLOURS: i64 = LEVELS.pow(3);
        // Its digits step the channels as Roberts's sequence R₃ does, which keeps close values far apart in colour.
        // It shares no factor with the count of colours, so it reaches each once.
        const STEP: i64 = (157 * LEVELS + 128) * LEVELS + 107;
        let index = value.rem_euclid(COLOURS) * STEP % COLOURS;
        Self([index / LEVELS.pow(2), index / LEVELS, index].map(|digit| (DARKEST + digit % LEVELS) as u8))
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
