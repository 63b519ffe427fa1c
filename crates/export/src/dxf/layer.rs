//! The layers that entities lie on, and their colours and line weights.

use std::collections::BTreeSet;
use std::fmt;

use inkcurve_core::{Drawing, Object};

use crate::layout::Layout;
use crate::{Colour, Options};

/// The colours with the indices 1 to 7. The last shows as black on paper and white on a dark screen.
const INDEXED_COLOURS: [[u8; 3]; 7] =
    [[255, 0, 0], [255, 255, 0], [0, 255, 0], [0, 255, 255], [0, 0, 255], [255, 0, 255], [0, 0, 0]];
/// Hundredths of a millimetre. DXF allows no other widths of line.
const LINE_WEIGHTS: [usize; 24] =
    [0, 5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211];
const DEFAULT_LINE_WEIGHT: &str = "-3";

/// It is displayed as its name.
#[derive(Clone, Copy)]
pub(super) enum Layer {
    /// Every file must have it.
    Zero,
    Outer,
    Holes,
    Strokes,
    /// All paths of the regions with this value.
    Value(i64),
}

impl Layer {
    /// Those that every file has.
    pub const FIXED: [Self; 3] = [Self::Zero, Self::Outer, Self::Holes];

    /// Those that a drawing needs beyond the fixed ones.
    pub fn further(drawing: &Drawing) -> Vec<Self> {
        let values: BTreeSet<_> = drawing.objects().iter().filter_map(Object::value).collect();
        let strokes = (!drawing.strokes().is_empty()).then_some(Self::Strokes);
        strokes.into_iter().chain(values.into_iter().map(Self::Value)).collect()
    }

    fn colour(self, options: &Options) -> Colour {
        if let Self::Value(value) = self { options.region_colour(value).unwrap_or(options.fill) } else { options.fill }
    }

    pub fn has_indexed_colour(self, options: &Options) -> bool {
        INDEXED_COLOURS.contains(&self.colour(options).to_rgb())
    }

    /// The tags of its colour and its line weight, parted by spaces.
    pub fn style(self, layout: &Layout, options: &Options) -> String {
        let rgb = self.colour(options).to_rgb();
        let difference =
            |other: &[u8; 3]| rgb.iter().zip(other).map(|(a, b)| u32::from(a.abs_diff(*b)).pow(2)).sum::<u32>();
        let (difference, index) = INDEXED_COLOURS.iter().map(difference).zip(1..).min().unwrap_or_default();
        let weight = layout.stroke.map(|pixels| line_weight(pixels, layout).to_string());
        let exact = (difference > 0).then(|| format!("420 {}", u32::from_be_bytes([0, rgb[0], rgb[1], rgb[2]])));
        format!("62 {index} {} 370 {}", exact.unwrap_or_default(), weight.as_deref().unwrap_or(DEFAULT_LINE_WEIGHT))
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Zero => formatter.write_str("0"),
            Self::Outer => formatter.write_str("OUTER"),
            Self::Holes => formatter.write_str("HOLES"),
            Self::Strokes => formatter.write_str("STROKES"),
            Self::Value(value) => write!(formatter, "VALUE_{value}"),
        }
    }
}

/// The line weight that is nearest to a width in the image's pixels.
pub(super) fn line_weight(pixels: f64, layout: &Layout) -> usize {
    let hundredths = (pixels * layout.mean_pixel() * 100.0).round() as usize;
    LINE_WEIGHTS.into_iter().min_by_key(|weight| weight.abs_diff(hundredths)).unwrap_or_default()
}
