//! A page's colours, as luma and chroma.

use inkcurve_core::grey::Grey;
use inkcurve_core::vector::with_simd;
use rayon::prelude::*;

use super::filter;
use super::tasks::PIXELS_PER_TASK;

/// Pixels. Over a square this wide, the colour fringes of a scanner and the chroma noise of a camera cancel.
const PATCH: usize = 4;
/// Chroma. A patch that lies farther than this from what its luma predicts has a colour of its own.
const OWN_CHROMA: f64 = 12.0;
/// Patches. Fewer are dust.
const FEWEST_COLOURED: usize = 3;
/// Chroma for each luma. An ink with more, such as yellow, is nearly as light as its paper.
const STEEPEST_CHROMA: f64 = 1.2;

/// Luma, Cb and Cr, with neutral chroma at 0. Or the difference of two colours.
pub(super) type Colour = nalgebra::Vector3<f32>;

#[derive(Clone, Copy)]
pub(super) struct Picture<'page> {
    pub luma: &'page Grey,
    pub chroma: Option<&'page [Grey; 2]>,
}

impl<'page> Picture<'page> {
    pub fn grey(luma: &'page Grey) -> Self {
        Self { luma, chroma: None }
    }

    pub fn size(self) -> [usize; 2] {
        [self.luma.width, self.luma.height]
    }

    /// The colour of a pixel, or of the nearest one on the page.
    #[inline]
    pub fn at(self, [x, y]: [i32; 2]) -> Colour {
        let [blue, red] = self
            .chroma
            .map_or([0.0; 2], |planes| planes.each_ref().map(|plane| f32::from(plane.clamped(x, y)) - 128.0));
        Colour::new(self.luma.clamped(x, y).into(), blue, red)
    }

    /// Fills a stretch of a row, from this pixel on, with a function of each pixel's colour and of the paper's.
    /// `paper` gives that for a column, and is taken to be linear over a few of them.
    #[inline]
    pub fn redraw(
        self,
        [left, y]: [usize; 2],
        row: &mut [u8],
        paper: impl Fn(usize) -> Colour,
        level: impl Fn(Colour, Colour) -> u8,
    ) {
        with_simd!(_ => self.redraw_in_strides([left, y], row, paper, level));
    }

    #[inline(always)]
    fn redraw_in_strides(
        self,
        [left, y]: [usize; 2],
        row: &mut [u8],
        paper: impl Fn(usize) -> Colour,
        level: impl Fn(Colour, Colour) -> u8,
    ) {
        /// Pixels. Arrays of a fixed length are vectorised.
        const STRIDE: usize = 32;
        let mut end = paper(left);
        for (x, pixels) in (left..).step_by(STRIDE).zip(row.chunks_mut(STRIDE)) {
            let read = |plane: &Grey| {
                let mut levels = [0; STRIDE];
                levels[..pixels.len()].copy_from_slice(&plane.row(y)[x..][..pixels.len()]);
                levels
            };
            let (lumas, [blues, reds]) =
                (read(self.luma), self.chroma.map_or([[128; STRIDE]; 2], |planes| planes.each_ref().map(read)));
            let start = std::mem::replace(&mut end, paper(x + STRIDE));
            let (step, mut levels) = ((end - start) / STRIDE as f32, [0; STRIDE]);
            for (at, own) in levels.iter_mut().enumerate() {
                let colour = Colour::new(lumas[at].into(), f32::from(blues[at]) - 128.0, f32::from(reds[at]) - 128.0);
                *own = level(colour, start + step * at as i32 as f32);
            }
            pixels.copy_from_slice(&levels[..pixels.len()]);
        }
    }

    /// A grey image of the same size. `fill` gets a row's number and its pixels.
    pub fn redrawn(self, fill: impl Fn(usize, &mut [u8]) + Sync) -> Grey {
        let mut grey = Grey { pixels: vec![0; self.luma.pixels.len()], ..*self.luma };
        filter::each_row(&mut grey, fill);
        grey
    }

    /// Whether the chroma tells marks apart, or from the paper, that the luma does not. With one ink on one paper,
    /// it is a linear function of the luma.
    pub fn needs_colour(self) -> bool {
        let Some([blue, red]) = self.chroma else { return false };
        let [lumas, blues, reds] = [self.luma, blue, red].map(patch_means);
        let mean =
            |values: &[u8]| values.iter().map(|&value| u64::from(value)).sum::<u64>() as f64 / values.len() as f64;
        let centre = mean(&lumas);
        // The 1 gives a page of one luma a slope of 0.
        let spread = lumas.iter().map(|&luma| (f64::from(luma) - centre).powi(2)).sum::<f64>() + 1.0;
        [blues, reds].iter().any(|chromas| {
            let middle = mean(chromas);
            let centred = |(&luma, &chroma): (&u8, &u8)| (f64::from(luma) - centre, f64::from(chroma) - middle);
            let pairs = lumas.iter().zip(chromas).map(centred);
            let slope = pairs.clone().map(|(luma, chroma)| luma * chroma).sum::<f64>() / spread;
            let explained = if slope.abs() < STEEPEST_CHROMA { slope } else { 0.0 };
            pairs.filter(|(luma, chroma)| (chroma - explained * luma).abs() > OWN_CHROMA).count() >= FEWEST_COLOURED
        })
    }
}

/// The mean of each whole patch, or every pixel of a plane that has none.
fn patch_means(plane: &Grey) -> Vec<u8> {
    let (columns, rows) = (plane.width / PATCH, plane.height / PATCH);
    if columns * rows == 0 {
        return plane.pixels.clone();
    }
    let mut means = vec![0; columns * rows];
    let bands = means.par_chunks_mut(columns).enumerate().with_min_len(PIXELS_PER_TASK.div_ceil(plane.width));
    bands.for_each(|(band, means)| {
        let rows: [&[[u8; PATCH]]; PATCH] = std::array::from_fn(|y| plane.row(band * PATCH + y).as_chunks().0);
        for (column, mean) in means.iter_mut().enumerate() {
            let sum: u16 = rows.iter().flat_map(|row| row[column]).map(u16::from).sum();
            *mean = (sum / (PATCH * PATCH) as u16) as u8;
        }
    });
    means
}

/// The largest difference in red, green or blue that a difference of colours makes (ITU-R BT.601).
pub(super) fn largest_primary(difference: Colour) -> f32 {
    let [luma, blue, red] = difference.into();
    [1.402 * red, -0.344 * blue - 0.714 * red, 1.772 * blue].iter().fold(0.0, |most, own| most.max((luma + own).abs()))
}

/// How far a difference from the paper's colour goes beyond that of any shadow or stain.
#[inline]
pub(super) fn own_chroma(difference: Colour) -> f32 {
    /// Levels. Stains, and the fringes of black print, differ by this much, ...
    const PAPER_CHROMA: f32 = 16.0;
    /// ... and by this much more for each luma, as the brown inks of old documents do too.
    const BROWN: f32 = 0.25;
    (difference.yz().norm() - PAPER_CHROMA - BROWN * difference.x.abs()).max(0.0)
}
