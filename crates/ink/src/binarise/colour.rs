//! What a picture's colours add to its luma.
//!
//! Luma places an edge best, as JPEG and cameras keep it sharper than chroma. So colour darkens the plane that is
//! traced only where luma alone would not show an ink, or where a program has drawn it as sharply on a grey shadow or
//! pattern.

use inkcurve_core::grey::{Grey, rounded};
use rayon::prelude::*;

use super::histogram::Histogram;
use super::picture::{Colour, Picture};
use super::tasks::PIXELS_PER_TASK;

/// Pixels. Over a square this wide, the colour fringes of a scanner and the chroma noise of a camera cancel.
const PATCH: usize = 4;
/// Chroma. A patch that lies farther than this from what its luma predicts has a colour of its own.
const OWN_CHROMA: f64 = 12.0;
/// Patches. Fewer are dust.
const FEWEST_COLOURED: usize = 3;
/// Chroma for each luma. An ink with more, such as yellow, is nearly as light as its paper.
const STEEPEST_CHROMA: f64 = 1.2;
/// Chroma. What differs less from the paper may have bled from an ink beside it.
const BLEED: f32 = 24.0;
/// The luma by which an ink is made to differ from the paper at least, for each level of chroma.
const LEAST_CONTRAST: f32 = 0.3;
/// One in so many coloured patches may have less. They lie on edges.
const ON_EDGES: usize = 20;
/// The range of luma by which a shadow or a pattern darkens the paper, beside one in so many steps.
const SHADED: (f32, f32, u64) = (12.0, 80.0, 8);
/// One in so many patches at least is bare paper.
const BARE: usize = 5;
/// Rows. More would show the same edges.
const AMPLE_ROWS: usize = 128;

/// The picture without its chroma, unless that tells marks apart, or from the paper, that the luma does not. With one
/// ink on one paper, it is a linear function of the luma.
pub(super) fn where_needed(picture: Picture) -> Picture {
    let Some([lumas, blues, reds]) = patches(picture) else { return picture };
    let mean = |values: &[u8]| values.iter().map(|&value| u64::from(value)).sum::<u64>() as f64 / values.len() as f64;
    let centre = mean(&lumas);
    // The 1 gives a page of one luma a slope of 0.
    let spread = lumas.iter().map(|&luma| (f64::from(luma) - centre).powi(2)).sum::<f64>() + 1.0;
    let is_needed = [blues, reds].iter().any(|chromas| {
        let middle = mean(chromas);
        let centred = |(&luma, &chroma): (&u8, &u8)| (f64::from(luma) - centre, f64::from(chroma) - middle);
        let pairs = lumas.iter().zip(chromas).map(centred);
        let slope = pairs.clone().map(|(luma, chroma)| luma * chroma).sum::<f64>() / spread;
        let explained = if slope.abs() < STEEPEST_CHROMA { slope } else { 0.0 };
        pairs.filter(|(luma, chroma)| (chroma - explained * luma).abs() > OWN_CHROMA).count() >= FEWEST_COLOURED
    });
    if is_needed { picture } else { Picture::grey(picture.luma) }
}

/// The luma, darkened by each pixel's distance in chroma from the paper. None if the luma serves as it is.
pub(super) fn deepened(picture: Picture) -> Option<Grey> {
    let planes = patches(picture)?;
    let (count, columns) = (planes[0].len(), (picture.luma.width / PATCH).max(1));
    let on_border = |&index: &usize| index < columns || index + columns >= count || (index + 1) % columns < 2;
    let median =
        |plane: &Vec<u8>| (0..count).filter(on_border).map(|index| plane[index]).collect::<Histogram>().quantile(0.5);
    let paper = Colour::from(planes.each_ref().map(median));
    let patches = || (0..count).map(|index| Colour::from(planes.each_ref().map(|plane| f32::from(plane[index]))));
    let gain = if is_crisp_on_shade(picture) {
        1.0
    } else {
        // If the border's colour is rare within the picture, it is a frame's and not the paper's.
        if BARE * patches().filter(|own| (own - paper).amax() < BLEED).count() < count {
            return None;
        }
        let coloured = patches().map(|own| (paper.x - own.x, (own - paper).yz().norm())).filter(|own| own.1 > BLEED);
        let contrasts: Vec<f32> = coloured.map(|(luma, chroma)| luma / chroma).collect();
        let mut lacking: Vec<f32> = contrasts.iter().copied().filter(|own| own.abs() < LEAST_CONTRAST).collect();
        let rank = Some(FEWEST_COLOURED.max(contrasts.len() / ON_EDGES)).filter(|&rank| rank < lacking.len())?;
        LEAST_CONTRAST - *lacking.select_nth_unstable_by(rank, f32::total_cmp).1
    };
    let depth = |own: Colour, paper: Colour| 255.0 - own.x + gain * (own - paper).yz().norm();
    let scale = 255.0 / patches().map(|own| depth(own, paper)).fold(255.0, f32::max);
    let paper = paper - Colour::new(0.0, 128.0, 128.0);
    Some(picture.mapped(|own| rounded(255.0 - scale * depth(own, paper))))
}

/// Whether most steps in the chroma lie between flat colours, with neither noise nor blur, and many on shaded paper.
fn is_crisp_on_shade(picture: Picture) -> bool {
    let (mut steps, mut crisp, mut papers) = (0, 0, Histogram::default());
    for plane in picture.chroma.into_iter().flatten() {
        let rows = (0..plane.height).step_by(plane.height.div_ceil(AMPLE_ROWS));
        for (own, lumas) in rows.flat_map(|y| plane.row(y).windows(6).zip(picture.luma.row(y).windows(6))) {
            if f32::from(own[1].abs_diff(own[4])) > BLEED
                && 3 * u16::from(own[2].abs_diff(own[3])) > own[1].abs_diff(own[4]).into()
            {
                // The paper's side may have a shadow or a pattern.
                let [ink, paper] = if own[0].abs_diff(128) > own[5].abs_diff(128) { [0, 4] } else { [4, 0] };
                let is_flat = own[ink] == own[ink + 1] && lumas[ink] == lumas[ink + 1];
                (steps, crisp) = (steps + 1, crisp + usize::from(is_flat && own[paper].abs_diff(own[paper + 1]) <= 1));
                papers.insert_times(lumas[paper + paper / 4], (own[paper].abs_diff(128) <= 2).into());
            }
        }
    }
    let lightest = papers.quantile(1.0);
    2 * crisp > steps && SHADED.2 * papers.within(lightest - SHADED.1..lightest - SHADED.0).total() > steps as u64
}

/// The mean luma, Cb and Cr of each whole patch, or every pixel of a picture that has none. None for a grey picture.
fn patches(picture: Picture) -> Option<[Vec<u8>; 3]> {
    let [blue, red] = picture.chroma?;
    let [columns, rows] = picture.size().map(|side| side / PATCH);
    Some([picture.luma, blue, red].map(|plane| {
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
    }))
}
