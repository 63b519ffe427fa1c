//! Finds a pale pattern: edges that fall on themselves after a long shift, in most parts of the page.
//!
//! Lines do so along their own direction, and squares and dots after a whole number of periods. Each part has a shift
//! of its own, so the paper may be tilted, bent or seen in perspective.

use super::light::Light;
use crate::binarise::histogram::Histogram;
use crate::binarise::mask;
use crate::binarise::picture::{Colour, rounded};
use crate::bitmap::Bitmap;
use crate::grey::Grey;

/// Levels of depth on white paper. What is deeper is ink.
const PALE: f32 = 100.0;
/// The parts along a side, and their least side in pixels.
const PARTS: usize = 6;
const SMALLEST_PART: usize = 24;
/// The shortest shift, as a share of the page's longer side, and its range in pixels. It is longer than a letter's stroke.
const SHIFT: (usize, std::ops::RangeInclusive<usize>) = (40, 14..=160);
/// The largest tangent of the pattern's tilt, as one in this many.
const TILT: i32 = 6;
/// The edges of a part that are shifted, and the fewest that must then be clear of ink.
const PROBES: usize = 128;
const FEWEST_PROBES: usize = 16;
/// The share of them, beyond chance, that fall on edges if the part has a pattern. Pale writing gives under 0.3.
const LEAST_MATCH: f32 = 0.45;
/// The share of the parts with paper that have the pattern. A frame reaches fewer, and a page's head may be blank.
const LEAST_SPAN: f32 = 0.68;
/// The share of a part that ink must leave free for it to count.
const LEAST_PAPER: f32 = 0.3;
/// Levels over two pixels, and a multiple of the lower quartile of the slopes. Gentler edges are noise.
const LEAST_SLOPE: (f32, f32) = (10.0, 4.5);
/// The quantile of the depths on the pattern's edges that stands for its darkest lines.
const DARKEST: f32 = 0.97;

pub(super) struct Pattern {
    /// The direction in which its colour lies from the paper's.
    pub hue: Colour,
    pub depth: f32,
    /// Levels. Noise hardly ever takes a pixel farther from its colour.
    pub noise: f32,
}

impl Pattern {
    pub fn find(light: &Light) -> Option<Self> {
        let size = light.picture.size();
        let shift = (size[0].max(size[1]) / SHIFT.0).clamp(*SHIFT.1.start(), *SHIFT.1.end());
        let [columns, rows] = size.map(|side| (side / SMALLEST_PART).min(PARTS));
        let (mut colours, mut noises, mut plain) = (Vec::new(), Histogram::default(), 0);
        for index in 0..columns * rows {
            let centre = [(2 * (index % columns) + 1) * size[0] / (2 * columns), (2 * (index / columns) + 1) * size[1] / (2 * rows)];
            let reach = (size[0] / columns).max(size[1] / rows).min(4 * shift) / 2;
            let Some(part) = Part::around(light, centre, reach, 2 * shift + SMALLEST_PART) else { continue };
            match part.repeated(shift as i32) {
                Some(pixels) => {
                    colours.extend(pixels.into_iter().map(|pixel| light.depth(pixel)));
                    noises.insert(rounded(part.least_slope));
                }
                None if plain as f32 >= (1.0 - LEAST_SPAN) * (columns * rows) as f32 => return None,
                None => plain += 1,
            }
        }
        let patterned = noises.total() as f32;
        let hue = colours.iter().sum::<Colour>().try_normalize(1.0)?;
        let depth = colours.iter().map(|colour| rounded(colour.dot(&hue))).collect::<Histogram>().quantile(DARKEST);
        (patterned >= LEAST_SPAN * (patterned + plain as f32)).then(|| Self { hue, depth, noise: noises.quantile(0.5) })
    }
}

/// A square of the page, with room around it to shift into.
struct Part {
    origin: [i32; 2],
    /// Grey on white.
    page: Grey,
    /// The pixels that are clear of ink, and those of them that lie on an edge.
    clear: Bitmap,
    edges: Bitmap,
    /// Some of the square's own edges.
    probes: Vec<[i32; 2]>,
    least_slope: f32,
}

impl Part {
    /// None if ink hides the square.
    fn around(light: &Light, centre: [usize; 2], reach: usize, room: usize) -> Option<Self> {
        let size = light.picture.size();
        let [columns, rows] =
            [0, 1].map(|axis| centre[axis].saturating_sub(reach + room)..size[axis].min(centre[axis] + reach + room));
        let (origin, width, height) = ([columns.start as i32, rows.start as i32], columns.len(), rows.len());
        let depths = rows.flat_map(|y| columns.clone().map(move |x| light.depth([x as i32, y as i32])));
        let page = Grey { width, height, pixels: depths.map(|depth| rounded(255.0 - depth.norm())).collect() };
        let clear = mask::inverted(&mask::dilated(&mask::below(&page, 255.0 - PALE), 2));
        let slope = |[x, y]: [i32; 2]| {
            let change = |right: i32, down: i32| page.clamped(x + right, y + down).abs_diff(page.clamped(x - right, y - down));
            change(1, 0).saturating_add(change(0, 1))
        };
        let [across, down] = [0, 1].map(|axis| centre[axis] as i32 - origin[axis]).map(|own| own - reach as i32..own + reach as i32);
        let square = down.flat_map(|y| across.clone().map(move |x| [x, y]));
        let paper: Vec<[i32; 2]> = square.filter(|&[x, y]| clear.get(x, y)).collect();
        if (paper.len() as f32) < LEAST_PAPER * (4 * reach * reach) as f32 {
            return None;
        }
        let quartile = paper.iter().map(|&pixel| slope(pixel)).collect::<Histogram>().quantile(0.25);
        let least_slope = LEAST_SLOPE.0.max(LEAST_SLOPE.1 * quartile);
        let is_edge = |x: usize, y: usize| f32::from(slope([x as i32, y as i32])) >= least_slope;
        let edges = mask::combined(Bitmap::from_fn(width, height, is_edge), &clear, |edge, clear| edge & clear);
        let mut probes: Vec<[i32; 2]> = paper.into_iter().filter(|&[x, y]| edges.get(x, y)).collect();
        fastrand::Rng::with_seed(0).shuffle(&mut probes);
        probes.truncate(PROBES);
        Some(Self { origin, page, clear, edges, probes, least_slope })
    }

    /// If the edges repeat, the page's pixels at which they are deepest.
    fn repeated(&self, shortest: i32) -> Option<Vec<[i32; 2]>> {
        let chance = mask::count(self.edges.words()) as f32 / mask::count(self.clear.words()) as f32;
        let least = chance + LEAST_MATCH * (1.0 - chance);
        let longest = 2 * shortest + SMALLEST_PART as i32;
        let level = (shortest..=longest).flat_map(|along| (-along / TILT..=along / TILT).map(move |across| [along, across]));
        let shifts = level.flat_map(|[along, across]| [[along, across], [-along, across], [across, along], [across, -along]]);
        let scored = shifts.filter_map(|shift| Some((self.matching(shift, least)?, shift)));
        let (_, [right, down]) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
        // The paler of the two, as writing may cross the other.
        let paler = |&[x, y]: &[i32; 2]| {
            let pair = [self.deepest_around([x, y])?, self.deepest_around([x + right, y + down])?];
            let [x, y] = pair.into_iter().max_by_key(|&[x, y]| self.page.clamped(x, y))?;
            Some([self.origin[0] + x, self.origin[1] + y])
        };
        Some(self.probes.iter().filter(|&&[x, y]| self.edges.get(x + right, y + down)).filter_map(paler).collect())
    }

    /// The share of the probes that a shift puts on an edge, less its standard error. None if that is under `least`.
    fn matching(&self, [right, down]: [i32; 2], least: f32) -> Option<f32> {
        let (mut tried, mut hits) = (0, 0);
        for &[x, y] in &self.probes {
            tried += usize::from(self.clear.get(x + right, y + down));
            hits += usize::from(self.edges.get(x + right, y + down));
            // Most shifts show at once that they are wrong.
            if tried == FEWEST_PROBES / 2 && 2.0 * (hits as f32) < least * tried as f32 {
                return None;
            }
        }
        let share = hits as f32 / tried as f32 - 0.5 / (tried as f32).sqrt();
        (tried >= FEWEST_PROBES && share >= least).then_some(share)
    }

    fn deepest_around(&self, [x, y]: [i32; 2]) -> Option<[i32; 2]> {
        let square = (0..9).map(|index| [x + index % 3 - 1, y + index / 3 - 1]);
        square.filter(|&[x, y]| self.clear.get(x, y)).min_by_key(|&[x, y]| self.page.clamped(x, y))
    }
}
