//! Lines of text in a real font, with their true outlines.

use fastrand::Rng;
use kurbo::{Affine, BezPath, Shape};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, MetadataProvider};

use crate::Failure;
use crate::random::Draw;

/// About as often as in English.
const LETTERS: &str =
    "eeeeeeeeeeeetttttttttaaaaaaaaoooooooiiiiiiinnnnnnnsssssshhhhhhrrrrrrddddllllcccuuummwwffggyyppbvkTAW25,.";
/// Each as often as the others.
const ALPHABET: &str = "abcdefghijklmnopqrstuvwxyzABDEGHMNPRST23578";
/// In ems: from baseline to baseline, added between letters so that none touch, and a word space.
pub const LEADING: f64 = 1.4;
const TRACKING: f64 = 0.08;
const SPACE: f64 = 0.3;
/// The share of the letters that end a word.
const WORD_ENDS: f64 = 0.2;

/// The outline and the advance of each of the letters, in ems and with y down.
pub struct Type(Vec<(BezPath, f64)>);

impl Type {
    /// With `is_prose`, some letters are far more common than others.
    pub fn open(file: &str, is_prose: bool) -> Result<Self, Failure> {
        let read = || -> Result<Self, Failure> {
            let (bytes, size, location) = (std::fs::read(file)?, Size::unscaled(), LocationRef::default());
            let font = FontRef::new(&bytes)?;
            let per_unit = f64::from(font.metrics(size, location).units_per_em).recip();
            let letter = |letter: char| -> Result<_, Failure> {
                let (id, mut pen) = (font.charmap().map(letter).ok_or(format!("it has no {letter}"))?, Pen::default());
                font.outline_glyphs().get(id).ok_or("it has no outlines")?.draw(size, &mut pen)?;
                let outline = Affine::scale_non_uniform(per_unit, -per_unit) * pen.0;
                let advance = font.glyph_metrics(size, location).advance_width(id).unwrap_or_default();
                // TrueType and PostScript outlines run opposite ways.
                Ok((
                    if outline.area() < 0.0 { outline.reverse_subpaths() } else { outline },
                    f64::from(advance) * per_unit,
                ))
            };
            if is_prose { LETTERS } else { ALPHABET }.chars().map(letter).collect::<Result<_, _>>().map(Self)
        };
        read().map_err(|cause| format!("{file}: {cause}").into())
    }

    /// Random words that start at the origin, and end within so many ems.
    pub fn line(&self, length: f64, rng: &mut Rng) -> BezPath {
        let (mut line, mut x) = (BezPath::new(), 0.0);
        while x < length - 1.0 {
            let (outline, advance) = &self.0[rng.usize(..self.0.len())];
            line.extend(Affine::translate((x, 0.0)) * outline);
            x += advance + TRACKING + if rng.chance(WORD_ENDS) { SPACE } else { 0.0 };
        }
        line
    }
}

#[derive(Default)]
struct Pen(BezPath);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, u: f32, v: f32, x: f32, y: f32) {
        self.0.quad_to((u, v), (x, y));
    }

    fn curve_to(&mut self, s: f32, t: f32, u: f32, v: f32, x: f32, y: f32) {
        self.0.curve_to((s, t), (u, v), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
