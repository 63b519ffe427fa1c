//! A page's colours, as luma and chroma.

use rayon::prelude::*;

use super::{PIXELS_PER_TASK, filter};
use crate::grey::Grey;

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
        let [blue, red] =
            self.chroma.map_or([0.0; 2], |planes| planes.each_ref().map(|plane| f32::from(plane.clamped(x, y)) - 128.0));
        Colour::new(self.luma.clamped(x, y).into(), blue, red)
    }

    /// The colours of a row.
    #[inline]
    pub fn row(self, y: usize) -> impl Iterator<Item = Colour> + use<'page> {
        // A grey page reads its luma in place of the chroma, with no weight, so that both share one loop.
        let ([blue, red], weight) = self.chroma.map_or(([self.luma; 2], 0.0), |planes| (planes.each_ref(), 1.0));
        let centred = move |chroma: u8| weight * (f32::from(chroma) - 128.0);
        let pixels = self.luma.row(y).iter().zip(blue.row(y)).zip(red.row(y));
        pixels.map(move |((&luma, &blue), &red)| Colour::new(luma.into(), centred(blue), centred(red)))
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
        let mean = |values: &[u8]| values.iter().map(|&value| u64::from(value)).sum::<u64>() as f64 / values.len() as f64;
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

/// The nearest luma. Unlike a cast, this is vectorised.
#[inline]
pub(super) fn rounded(level: f32) -> u8 {
    /// From here on, the last place of an `f32` is 1.
    const WHOLE: f32 = (1 << 23) as f32;
    (level.clamp(0.0, 255.0) + WHOLE).to_bits() as u8
}
