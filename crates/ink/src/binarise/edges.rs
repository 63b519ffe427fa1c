//! The pixels at which the luma changes fastest, each with the tones on its two sides.
//!
//! Canny, "A computational approach to edge detection".

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::Grey;
use inkcurve_core::vector::with_simd;
use rayon::prelude::*;

use super::filter::{band_height, row_near};
use super::mask;
use super::picture::{Picture, own_chroma};

/// Steps. No ramp is followed farther.
const LONGEST_RAMP: u8 = 32;
/// The share of an edge's slope under which a step belongs to its side, and ends the ramp.
const LEVEL: f32 = 0.13;
/// An edge whose own pixels are this many times as steep as the smoothed ones has next to no blur.
const CRISP: f32 = 1.35;
/// The share of its contrast that a thin stroke has lost two pixels beyond its darkest.
const THIN: f32 = 0.4;

/// A pixel on an edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub x: u32,
    pub y: u32,
    /// The smoothed luma, its change over two pixels, and its change over the whole ramp.
    pub luma: u8,
    pub slope: u8,
    pub rise: u8,
    /// The luma of its two sides.
    pub dark: u8,
    pub light: u8,
    /// Levels. How far the sides differ in colour, beyond what a stain or a shadow does.
    pub colour: u8,
    /// The step towards the light side.
    pub way: [i8; 2],
    /// The steps to the ramp's dark end and to its light one.
    pub ends: [u8; 2],
    pub is_crisp: bool,
    /// Its dark side is a stroke so thin that blur may have paled it.
    pub is_thin: bool,
}

impl Edge {
    #[inline]
    pub fn contrast(self) -> f32 {
        f32::from(self.light - self.dark)
    }

    /// The luma halfway between its sides.
    pub fn middle(self) -> u8 {
        self.dark.midpoint(self.light)
    }

    /// The contrast in luma and in colour together.
    #[inline]
    pub fn strength(self) -> f32 {
        self.contrast() + f32::from(self.colour)
    }

    /// Whether it is neither level nor upright.
    pub fn is_slanting(self) -> bool {
        self.way[0] * self.way[1] != 0
    }

    #[inline]
    pub fn pixel(self) -> [i32; 2] {
        [self.x as i32, self.y as i32]
    }

    /// The pixel so many steps towards the light side.
    #[inline]
    pub fn beside(self, steps: i32) -> [i32; 2] {
        [self.x as i32 + steps * i32::from(self.way[0]), self.y as i32 + steps * i32::from(self.way[1])]
    }

    /// The luma of that pixel.
    #[inline]
    pub fn along(self, grey: &Grey, steps: i32) -> u8 {
        let [x, y] = self.beside(steps);
        grey.clamped(x, y)
    }

    /// The pixels at the ramp's dark end and at its light one.
    #[inline]
    pub fn end_pixels(self) -> [[i32; 2]; 2] {
        [self.beside(-i32::from(self.ends[0])), self.beside(self.ends[1].into())]
    }
}

pub(super) fn pixels<'a>(edges: impl IntoIterator<Item = &'a Edge>, [width, height]: [usize; 2]) -> Bitmap {
    let mut pixels = Bitmap::new(width, height);
    edges.into_iter().for_each(|edge| pixels.set(edge.pixel()));
    pixels
}

/// The edges whose slope is at least `least`, which is positive. `smooth` is the picture's luma.
pub(super) fn find(picture: Picture, smooth: &Grey, least: f32) -> Vec<Edge> {
    let (least, band) = ((least * least).ceil() as i32, band_height(smooth.width, 2));
    let in_band = |top: usize| {
        let (mut slopes, mut found, mut steep) = (<[Slopes; 3]>::default(), Vec::new(), Vec::new());
        for y in top..smooth.height.min(top + band) {
            let fresh = if y == top { 3 } else { 1 };
            slopes.rotate_left(fresh);
            for (down, slopes) in slopes.iter_mut().enumerate().skip(3 - fresh) {
                with_simd!(_ => slopes.measure(smooth, (y + down).saturating_sub(1)));
            }
            with_simd!(_ => peaks(&slopes, least, &mut steep));
            found.extend(mask::columns(&steep).map(|x| measured(picture, smooth, [x, y], &slopes[1])));
        }
        found
    };
    let bands: Vec<Vec<Edge>> = (0..smooth.height).into_par_iter().step_by(band).map(in_band).collect();
    let mut edges = Vec::with_capacity(bands.iter().map(Vec::len).sum());
    bands.into_iter().for_each(|band| edges.extend(band));
    edges
}

/// The slopes of one row.
#[derive(Default)]
struct Slopes {
    across: Vec<i16>,
    down: Vec<i16>,
    /// The squared magnitudes, between two zeros.
    squares: Vec<i32>,
}

impl Slopes {
    #[inline(always)]
    fn measure(&mut self, grey: &Grey, y: usize) {
        let [above, row, under] = std::array::from_fn(|down| row_near(grey, y + down, 1));
        let slope = |(&from, &to): (&u8, &u8)| i16::from(to) - i16::from(from);
        self.down.clear();
        self.down.extend(above.iter().zip(under).map(slope));
        self.across.clear();
        self.across.push(0);
        self.across.extend(row.iter().zip(row.get(2..).unwrap_or_default()).map(slope));
        self.across.resize(grey.width, 0);
        let square =
            |(&across, &down): (&i16, &i16)| i32::from(across) * i32::from(across) + i32::from(down) * i32::from(down);
        self.squares.clear();
        self.squares.push(0);
        self.squares.extend(self.across.iter().zip(&self.down).map(square));
        self.squares.push(0);
    }
}

/// Whether a slope points mostly along its first part: 5 / 12 is the tangent of 22.6 degrees.
#[inline(always)]
fn is_along(first: i16, second: i16) -> bool {
    12 * second.abs() < 5 * first.abs()
}

/// A bit for each pixel of the middle row that is steep enough, and no gentler than its neighbours along its slope.
#[inline(always)]
fn peaks([above, row, under]: &[Slopes; 3], least: i32, words: &mut Vec<u64>) {
    words.clear();
    for (start, across) in (0..).step_by(64).zip(row.across.chunks(64)) {
        let count = across.len();
        let ([above, own, under], down) =
            ([above, row, under].map(|row| &row.squares[start..][..count + 2]), &row.down[start..][..count]);
        let mut flags = [false; 64];
        if own.iter().fold(0, |most, &square| most.max(square)) >= least {
            for (x, flag) in flags[..count].iter_mut().enumerate() {
                let (falling, rising) = (above[x].max(under[x + 2]), above[x + 2].max(under[x]));
                let (level, upright) = (own[x].max(own[x + 2]), above[x + 1].max(under[x + 1]));
                let beside = if across[x] ^ down[x] >= 0 { falling } else { rising };
                let beside = if is_along(across[x], down[x]) { level } else { beside };
                let beside = if is_along(down[x], across[x]) { upright } else { beside };
                *flag = own[x + 1] >= beside.max(least);
            }
        }
        words.push(mask::gather(flags.into_iter()));
    }
}

/// Follows the ramp to both sides, on the smoothed page, and reads the sides from the picture's own pixels.
fn measured(picture: Picture, smooth: &Grey, [x, y]: [usize; 2], slopes: &Slopes) -> Edge {
    let (across, down, slope) = (slopes.across[x], slopes.down[x], (slopes.squares[x + 1] as f32).sqrt());
    let way = [
        i8::from(!is_along(down, across)) * across.signum() as i8,
        i8::from(!is_along(across, down)) * down.signum() as i8,
    ];
    let mut edge = Edge { x: x as u32, y: y as u32, slope: (slope + 0.5) as u8, way, ..Edge::default() };
    let reach = usize::from(LONGEST_RAMP) + 2;
    if x.min(y) >= reach && x + reach < smooth.width && y + reach < smooth.height {
        let (index, stride) = (y * smooth.width + x, isize::from(way[1]) * smooth.width as isize + isize::from(way[0]));
        follow(&mut edge, picture.luma, smooth, |grey, steps| {
            grey.pixels[index.wrapping_add_signed(steps as isize * stride)]
        });
    } else {
        let start = edge;
        follow(&mut edge, picture.luma, smooth, |grey, steps| start.along(grey, steps));
    }
    if picture.chroma.is_some() {
        let [dark, light] = edge.end_pixels();
        edge.colour = own_chroma(picture.at(light) - picture.at(dark)) as u8;
    }
    edge
}

/// `along` gives a page's luma so many steps towards the light side.
#[inline]
fn follow(edge: &mut Edge, own: &Grey, smooth: &Grey, along: impl Fn(&Grey, i32) -> u8) {
    let (tone, smoothed) = (|steps| i32::from(along(own, steps)), |steps| i32::from(along(smooth, steps)));
    let across = (tone(1) - tone(-1)) as f32;
    edge.is_crisp = across > CRISP * (smoothed(1) - smoothed(-1)) as f32;
    // Beside a crisp edge, a gentle slope is a shadow's and not its own.
    let plateau = if edge.is_crisp { (LEVEL * across) as i32 } else { i32::MIN };
    let level = (LEVEL * f32::from(edge.slope)) as i32;
    let ramp = |sign: i32| {
        let (start, mut end, mut at, mut is_level) = (sign * smoothed(0), 0, 0, false);
        let (mut reached, mut last, mut side) = (start, sign * tone(0), sign * tone(0));
        loop {
            let (gain, next) = (sign * smoothed(sign * (end + 1)) - reached, sign * tone(sign * (end + 1)));
            let goes_on = gain >= 0;
            (end, reached) = (end + i32::from(goes_on), reached + gain.max(0));
            (side, at) = if goes_on & !is_level & (next > side) { (next, end) } else { (side, at) };
            (is_level, last) = (is_level | (next - last <= plateau), next);
            if (gain <= level) | (end == i32::from(LONGEST_RAMP)) {
                break;
            }
        }
        let rise = reached - start;
        (end as u8, rise as u8, (sign * side) as u8, at)
    };
    let (dark, light) = (ramp(-1), ramp(1));
    (edge.luma, edge.ends, edge.rise) = (along(smooth, 0), [dark.0, light.0], dark.1 + light.1);
    (edge.dark, edge.light) = (dark.2, light.2);
    edge.is_thin = (tone(-dark.3 - 2) - i32::from(edge.dark)) as f32 > THIN * edge.contrast();
}
