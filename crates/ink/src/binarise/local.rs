//! A level that follows the paper and the ink from place to place.
//!
//! The page is divided by its ground, and each pixel is then held against the stroke edges around it, as in
//! Lu, Su and Tan, "Document image binarization using background estimation and stroke edges".

use std::borrow::Cow;

use inkcurve_core::bitmap::Bitmap;
use inkcurve_core::grey::{Grey, ramp};
use rayon::prelude::*;

use super::histogram::Histogram;
use super::regions::Regions;
use super::solids::Solids;
use super::strokes::Strokes;
use super::survey::Survey;
use super::tasks::PIXELS_PER_TASK;
use super::tones::{GreyLevels, MID_GREY, NO_INK, one_tone, redrawn};
use super::window::Window;
use super::{filter, global, mask};

/// The share of the paper's usual luma down to which a darker ground is made up for. Below, there is only noise.
const DIMMEST: f32 = 0.5;
/// The share of the smoothed page in the one that is traced. Smoothing fills counters, so it is small, ...
const SMOOTHING: f32 = 0.15;
/// ... but grows to all of it as the marks' clarity falls from the first number to the second.
const SMOOTHING_BY_CLARITY: (f32, f32) = (9.0, 4.0);

pub(super) fn levels(grey: &Grey) -> GreyLevels<'static> {
    let histogram = Histogram::of(&grey.pixels);
    let split = global::split(&histogram);
    let (grey, level) = match redrawn_page(grey, split) {
        Some(redrawn) => (redrawn, MID_GREY),
        None => (grey.clone(), if split.is_some() { NO_INK } else { one_tone(&histogram) }),
    };
    GreyLevels { grey: Cow::Owned(grey), level, tones: None, uncertainty: 0.0 }
}

/// The page with its edges at [`MID_GREY`] by the local method. None if it has no marks.
fn redrawn_page(grey: &Grey, split: Option<f32>) -> Option<Grey> {
    let (smooth, survey) = surveyed(grey)?;
    if survey.has_dark_writing || !split.is_some_and(|split| mask::is_mostly_set(&mask::below(grey, split))) {
        return Some(levelled(grey, smooth, &survey));
    }
    // The marks are light, so it is they that have strokes. The dark ground is still the ink.
    let smooth = filter::negative(&smooth);
    let survey = Survey::of(&smooth)?;
    Some(filter::negative(&levelled(&filter::negative(grey), smooth, &survey)))
}

/// The smoothed page and its survey. Marks that drown in the grain get a second look, at twice the blur.
fn surveyed(grey: &Grey) -> Option<(Grey, Survey)> {
    /// Standard deviations of the paper's slope. Gentler edges are told from the grain only here and there.
    const CLEAR: f32 = 5.0;
    let fine = filter::smoothed(grey);
    let first = match Survey::of(&fine) {
        Some(survey) if survey.clarity() >= CLEAR => return Some((fine, survey)),
        unclear => unclear,
    };
    let coarse = (0..2).fold(filter::smoothed(&fine), |page, _| filter::smoothed(&page));
    let second = Survey::of(&coarse).map(|survey| (coarse, survey));
    first.map(|survey| (fine, survey)).into_iter().chain(second).max_by(|a, b| a.1.clarity().total_cmp(&b.1.clarity()))
}

/// The page, redrawn so that the edge of the ink lies at [`MID_GREY`] everywhere.
fn levelled(grey: &Grey, smooth: Grey, survey: &Survey) -> Grey {
    let mut page = filter::closed(&smooth, survey.ground_radius());
    let solids = Solids::find(&smooth, &page, survey);
    let mut flat = smooth;
    flatten(grey, &mut flat, &mut page, survey);
    let strokes = Strokes::find(grey, &flat, solids.as_ref().map(|solids| &solids.cover), survey);
    drop(flat);
    let dark = mask::below(&page, strokes.ink.midpoint(255.0));

    let radius = survey.stroke_width as usize;
    let rows = filter::band_height(grey.width, radius);
    page.pixels.par_chunks_mut(rows * grey.width).enumerate().for_each(|(index, band)| {
        let top = index * rows;
        let mut window = Window::new(&strokes, grey.width, radius, top);
        for (y, row) in (top..).zip(band.chunks_exact_mut(grey.width)) {
            window.redraw(y, row);
            if let Some(solids) = &solids {
                for x in mask::columns(solids.cover.row(y)) {
                    row[x] = row[x].min(redrawn(grey.row(y)[x], solids.levels.at(x, y)));
                }
            }
        }
    });
    fill_dark_holes(&mut page, &dark);
    page
}

/// The middle of a broad stroke is out of its edges' sight. It shows as a hole that is nearly all dark.
fn fill_dark_holes(page: &mut Grey, dark: &Bitmap) {
    /// The share of a hole's pixels that noise may lighten.
    const MOST_LIGHT: f64 = 0.1;
    let mut paper = mask::below(page, MID_GREY);
    paper.invert();
    let regions = Regions::of(&paper);
    let mut excess = vec![0.0; regions.count()];
    for (y, stretch, region) in regions.iter() {
        let size = stretch.len() as f64;
        excess[region] += size - mask::count_within(dark.row(y), stretch) as f64 - MOST_LIGHT * size;
    }
    for (y, stretch, _) in regions.iter().filter(|&(.., region)| excess[region] < 0.0) {
        page.pixels[y * page.width..][stretch.start as usize..stretch.end as usize].fill(MID_GREY as u8 / 2);
    }
}

/// Makes the paper white: in the smoothed page, and in a sharper one that takes the place of the ground.
fn flatten(grey: &Grey, smooth: &mut Grey, ground: &mut Grey, survey: &Survey) {
    let dimmest = DIMMEST * survey.paper;
    let gains: [f32; 256] = std::array::from_fn(|ground| 255.0 / dimmest.max(ground as f32));
    let smoothing = SMOOTHING.max(ramp(survey.clarity(), SMOOTHING_BY_CLARITY));
    let outputs = smooth.pixels.par_chunks_mut(PIXELS_PER_TASK).zip(ground.pixels.par_chunks_mut(PIXELS_PER_TASK));
    outputs.zip(grey.pixels.par_chunks(PIXELS_PER_TASK)).for_each(|((smooth, ground), grey)| {
        for ((smooth, ground), &luma) in smooth.iter_mut().zip(ground).zip(grey) {
            let (paper, gain) = (f32::from(*ground), gains[usize::from(*ground)]);
            let whitened = |luma: f32| (255.5 - gain * (paper - luma)) as u8;
            *ground = whitened(smoothing * f32::from(*smooth) + (1.0 - smoothing) * f32::from(luma));
            *smooth = whitened(f32::from(*smooth));
        }
    });
}
