//! Finds a pale pattern: edges that repeat in most parts of the page.
//!
//! Each part has a shift of its own, so the paper may be tilted, bent or seen in perspective.

use inkcurve_core::grey::rounded;
use rayon::prelude::*;

use super::light::Light;
use super::part::Part;
use crate::binarise::histogram::Histogram;
use crate::binarise::picture::Colour;

/// The parts along a side, and their least side in pixels.
const PARTS: usize = 6;
const SMALLEST_PART: usize = 24;
/// The shortest shift is the page's longer side over this, within a range in pixels. It is longer than a stroke of print.
const SHIFTS_PER_SIDE: usize = 40;
const SHORTEST_SHIFT: (usize, usize) = (14, 160);
/// The share of the parts with paper that have the pattern. A frame reaches fewer, and a page's head may be blank.
const LEAST_SPAN: f32 = 0.68;
/// Parts. A pattern in fewer may be the stems of a pale letter, unless it runs off the picture.
const AMPLE: usize = 20;
/// The quantile of the depths on the pattern's edges that stands for its darkest lines.
const DARKEST: f32 = 0.97;

pub(super) struct Pattern {
    /// The direction in which its colour lies from the paper's.
    pub hue: Colour,
    pub depth: f32,
    /// Levels. Its colours lie this far from that direction, as where compression has blurred the chroma.
    pub spread: f32,
    /// Levels. Noise hardly ever takes a pixel farther from its colour.
    pub noise: f32,
    /// A program drew it, so it is exactly level.
    pub is_drawn: bool,
    pub has_dots: bool,
    /// Pixels. Its lines run on for at least this far, which a stroke of print does not.
    pub length: i32,
}

impl Pattern {
    pub fn find(light: &Light) -> Option<Self> {
        let size = light.picture.size();
        let shortest = (size[0].max(size[1]) / SHIFTS_PER_SIDE).clamp(SHORTEST_SHIFT.0, SHORTEST_SHIFT.1);
        let longest = 2 * shortest + SMALLEST_PART;
        let [columns, rows] = size.map(|side| (side / SMALLEST_PART).min(PARTS));
        let (mut found, mut noises, mut plain) = (Vec::new(), Histogram::default(), 0.0);
        let reach = (size[0] / columns.max(1)).max(size[1] / rows.max(1)).min(4 * shortest) / 2;
        for row in 0..rows {
            let part = |column: usize| {
                let centre = [(2 * column + 1) * size[0] / (2 * columns), (2 * row + 1) * size[1] / (2 * rows)];
                let part = Part::around(light, centre, reach, longest)?;
                Some((part.repetition(shortest as i32..=longest as i32), part.least_slope))
            };
            for (repetition, least_slope) in (0..columns).into_par_iter().filter_map(part).collect::<Vec<_>>() {
                if let Some(repetition) = repetition {
                    found.push(repetition);
                    noises.insert(rounded(least_slope));
                } else {
                    plain += 1.0;
                }
            }
            if plain > (1.0 - LEAST_SPAN) * (columns * rows) as f32 {
                return None;
            }
        }
        let colours: Vec<Colour> = found.iter().flat_map(|own| &own.pixels).map(|&pixel| light.depth(pixel)).collect();
        let hue = colours.iter().sum::<Colour>().try_normalize(1.0)?;
        let most =
            |of: &dyn Fn(&Colour) -> f32| colours.iter().map(of).map(rounded).collect::<Histogram>().quantile(DARKEST);
        let pattern = Self {
            hue,
            depth: most(&|colour| colour.dot(&hue)),
            spread: most(&|colour| colour.cross(&hue).norm()),
            noise: noises.quantile(0.5),
            is_drawn: 2 * found.iter().filter(|own| own.is_drawn).count() > found.len(),
            has_dots: 2 * found.iter().filter(|own| own.has_dots).count() > found.len(),
            length: 4 * shortest as i32,
        };
        let spans_page = found.len() as f32 >= LEAST_SPAN * (found.len() as f32 + plain);
        // The ringing of compression repeats too, along dark lines.
        (spans_page && pattern.depth > pattern.noise && (found.len() >= AMPLE || pattern.runs_off(light)))
            .then_some(pattern)
    }

    /// Whether it reaches at least two sides of the picture.
    fn runs_off(&self, light: &Light) -> bool {
        let [width, height] = light.picture.size().map(|side| side as i32);
        let shows = |pixel: [i32; 2]| 2.0 * light.depth(pixel).dot(&self.hue) > self.depth;
        let level = [0, height - 1].map(|y| (0..width).any(|x| shows([x, y])));
        let upright = [0, width - 1].map(|x| (0..height).any(|y| shows([x, y])));
        level.into_iter().chain(upright).filter(|&shows| shows).count() >= 2
    }
}
