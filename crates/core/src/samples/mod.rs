//! From rows of samples, as a file or a caller holds them, to the planes of a page.

mod canvas;
mod chroma;
mod converter;
mod layout;
mod plane;

pub use self::canvas::Canvas;
pub use self::chroma::{NEUTRAL, chroma, is_neutral, rgb};
pub use self::layout::{Alpha, Colour, Layout, luma, multiply, sample, set_sample};
pub use self::plane::{Plane, from_tones};
