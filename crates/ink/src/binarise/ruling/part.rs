//! Whether the pale edges in one part of the page fall on themselves after a long shift.
//!
//! Lines do so along their own direction, and squares and dots after a whole number of periods.

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::{Grey, rounded};

use super::light::Light;
use crate::binarise::histogram::Histogram;
use crate::binarise::mask;

/// Levels of depth on white paper. What is deeper is ink.
const PALE: f32 = 100.0;
/// Pixels. The blur of the ink's edge reaches this far.
const BESIDE_INK: usize = 2;
/// The share of a part that ink must leave free for it to count.
const LEAST_PAPER: f32 = 0.3;
/// Levels over two pixels, and a multiple of the lower quartile of the slopes. Gentler edges are noise.
const LEAST_SLOPE: (f32, f32) = (10.0, 4.5);
/// The largest tangent of the pattern's tilt, as one in this many.
pub(super) const TILT: i32 = 6;
/// The edges that are shifted, and the fewest that must then be clear of ink.
const PROBES: usize = 128;
const FEWEST_PROBES: usize = 12;
/// The share of them, beyond chance, that fall on edges of their own direction if there is a pattern.
const LEAST_MATCH: f32 = 0.5;
/// A shift whose share is this near to the best one's is as good.
const AS_GOOD: f32 = 0.05;
/// Print has slanting edges on this share of the paper, and this many upright ones for each level one.
const PRINT: (f32, f32) = (0.1, 1.5);
/// Dots have this many slanting edges for each level or upright one.
const DOTS: f32 = 0.5;

/// What a pixel is. The last three are pale edges.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    Ink,
    Plain,
    Level,
    Upright,
    Slanting,
}

/// A square of the page, with room beside it to shift into.
pub(super) struct Part {
    origin: [usize; 2],
    /// The side on which the room lies, along each axis.
    towards: [i32; 2],
    /// Grey on white.
    page: Grey,
    classes: Vec<Class>,
    /// The commoner of the level and the upright edges, which writing adds least to, and some of them in the square.
    commoner: Class,
    probes: Vec<[i32; 2]>,
    /// The share of the square's paper that each class has.
    shares: [f32; 5],
    pub least_slope: f32,
}

pub(super) struct Repetition {
    /// The page's pixels at which the edges that repeat are deepest.
    pub pixels: Vec<[i32; 2]>,
    pub has_dots: bool,
    /// The shift is exactly level or upright, and the paper has no noise.
    pub is_drawn: bool,
}

impl Part {
    /// None if ink hides the square.
    pub fn around(light: &Light, centre: [usize; 2], reach: usize, room: usize) -> Option<Self> {
        let size = light.picture.size();
        let towards = [0, 1].map(|axis| if 2 * centre[axis] < size[axis] { 1 } else { -1 });
        let [columns, rows] = [0, 1].map(|axis| {
            let [before, after] =
                if towards[axis] > 0 { [room / TILT as usize, room] } else { [room, room / TILT as usize] };
            centre[axis].saturating_sub(reach + before)..size[axis].min(centre[axis] + reach + after)
        });
        let (origin, width, height) = ([columns.start, rows.start], columns.len(), rows.len());
        let mut page = Grey { width, height, pixels: vec![0; width * height] };
        for (y, row) in rows.zip(page.pixels.chunks_mut(width)) {
            light.redraw([origin[0], y], row, |depth| rounded(255.0 - depth.norm()));
        }
        let ink = mask::dilated(&mask::below(&page, 255.0 - PALE), BESIDE_INK);
        let [across, down] = [0, 1].map(|axis| (centre[axis] - origin[axis]) as i32);
        let side = |middle: i32, end: usize| (middle - reach as i32).max(0)..(middle + reach as i32).min(end as i32);
        let square = side(down, height).flat_map(|y| side(across, width).map(move |x| [x, y]));
        let paper: Vec<[i32; 2]> = square.filter(|&[x, y]| !ink.get(x, y)).collect();
        if (paper.len() as f32) < LEAST_PAPER * (4 * reach * reach) as f32 {
            return None;
        }
        let steepness = |&pixel: &[i32; 2]| slopes(&page, pixel).into_iter().fold(0, u8::saturating_add);
        let quartile = paper.iter().step_by(3).map(steepness).collect::<Histogram>().quantile(0.25);
        let least_slope = LEAST_SLOPE.0.max(LEAST_SLOPE.1 * quartile);
        let classes = classes(&page, &ink, least_slope as u16);
        let mut part = Self {
            origin,
            towards,
            page,
            classes,
            commoner: Class::Level,
            probes: Vec::new(),
            shares: [0.0; 5],
            least_slope,
        };
        paper.iter().for_each(|&pixel| part.shares[part.class(pixel) as usize] += 1.0 / paper.len() as f32);
        if part.share(Class::Upright) > part.share(Class::Level) {
            part.commoner = Class::Upright;
        }
        part.probes = paper.into_iter().filter(|&pixel| part.class(pixel) == part.commoner).collect();
        // The generator's own shuffle draws a `usize`, and so gives another order on 32 bits, as in a browser.
        let mut random = fastrand::Rng::with_seed(0);
        for last in 1..part.probes.len() {
            part.probes.swap(last, random.u64(..=last as u64) as usize);
        }
        part.probes.truncate(PROBES);
        Some(part)
    }

    /// Tries the level and the upright shifts that have these lengths, and those that are tilted a little.
    pub fn repetition(&self, lengths: std::ops::RangeInclusive<i32>) -> Option<Repetition> {
        let is_print =
            self.share(Class::Slanting) > PRINT.0 && self.share(Class::Upright) > PRINT.1 * self.share(Class::Level);
        if is_print || self.probes.len() < FEWEST_PROBES {
            return None;
        }
        let chance = self.share(self.commoner);
        let tilted = lengths.flat_map(|along| (-along / TILT..=along / TILT).map(move |across| [along, across]));
        let shifts =
            tilted.flat_map(|[along, across]| [[self.towards[0] * along, across], [across, self.towards[1] * along]]);
        let scored =
            shifts.filter_map(|shift| Some((self.matching(shift, chance + LEAST_MATCH * (1.0 - chance))?, shift)));
        let scored: Vec<(f32, [i32; 2])> = scored.collect();
        let (best, [right, down]) = *scored.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let is_level = scored.iter().any(|&(share, [right, down])| right * down == 0 && share >= best - AS_GOOD);

        let matched = self.probes.iter().filter(|&&[x, y]| self.class([x + right, y + down]) == self.commoner);
        // The paler of the two, as writing may cross the other.
        let paler = |&[x, y]: &[i32; 2]| {
            let pair = [self.deepest_around([x, y])?, self.deepest_around([x + right, y + down])?];
            let [x, y] = pair.into_iter().max_by_key(|&[x, y]| self.page.clamped(x, y))?;
            Some([self.origin[0] as i32 + x, self.origin[1] as i32 + y])
        };
        Some(Repetition {
            pixels: matched.filter_map(paler).collect(),
            has_dots: self.share(Class::Slanting) > DOTS * chance,
            is_drawn: self.least_slope == LEAST_SLOPE.0 && is_level,
        })
    }

    fn share(&self, class: Class) -> f32 {
        self.shares[class as usize]
    }

    fn class(&self, [x, y]: [i32; 2]) -> Class {
        let (x, y) = (x as usize, y as usize);
        if x < self.page.width && y < self.page.height { self.classes[y * self.page.width + x] } else { Class::Ink }
    }

    /// The share of the probes that a shift puts on their like, less its standard error. None if under `least`.
    fn matching(&self, [right, down]: [i32; 2], least: f32) -> Option<f32> {
        let (mut tried, mut hits) = (0, 0);
        for &[x, y] in &self.probes {
            let class = self.class([x + right, y + down]);
            tried += usize::from(class != Class::Ink);
            hits += usize::from(class == self.commoner);
            // Most shifts show at once that they are wrong.
            if tried == FEWEST_PROBES && 2.0 * (hits as f32) < least * tried as f32 {
                return None;
            }
        }
        let share = hits as f32 / tried as f32 - 0.5 / (tried as f32).sqrt();
        (tried >= FEWEST_PROBES && share >= least).then_some(share)
    }

    fn deepest_around(&self, [x, y]: [i32; 2]) -> Option<[i32; 2]> {
        let square = (0..9).map(|index| [x + index % 3 - 1, y + index / 3 - 1]);
        square.filter(|&pixel| self.class(pixel) != Class::Ink).min_by_key(|&[x, y]| self.page.clamped(x, y))
    }
}

/// Across and down.
#[inline]
fn slopes(page: &Grey, [x, y]: [i32; 2]) -> [u8; 2] {
    [[1, 0], [0, 1]].map(|[right, down]| page.clamped(x + right, y + down).abs_diff(page.clamped(x - right, y - down)))
}

fn classes(page: &Grey, ink: &Bitmap, least_slope: u16) -> Vec<Class> {
    let class = |across: u16, down: u16| {
        let edge = if across > 2 * down { Class::Upright } else { Class::Slanting };
        let edge = if down > 2 * across { Class::Level } else { edge };
        if across + down < least_slope { Class::Plain } else { edge }
    };
    let (mut classes, mut padded) = (vec![Class::Plain; page.pixels.len()], Vec::new());
    for (y, own) in classes.chunks_mut(page.width).enumerate() {
        let [above, row, below] = [y.saturating_sub(1), y, (y + 1).min(page.height - 1)].map(|y| page.row(y));
        padded.clear();
        [&row[..1], row, &row[page.width - 1..]].iter().for_each(|part| padded.extend_from_slice(part));
        let neighbours = padded.iter().zip(&padded[2..]).zip(above.iter().zip(below));
        for (own, ((left, &right), (above, &below))) in own.iter_mut().zip(neighbours) {
            *own = class(left.abs_diff(right).into(), above.abs_diff(below).into());
        }
        mask::columns(ink.row(y)).for_each(|x| own[x] = Class::Ink);
    }
    classes
}
