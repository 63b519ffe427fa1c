//! One model for every grey or colour page:
//!
//! ```text
//! pixel = paper + cover × (ink − paper) + noise
//! ```
//!
//! Paper and ink may have any colour, and change from place to place. The cover changes only at a sharp edge, whose two
//! sides show the paper and the ink there. So the page is divided at its edges, each area between them is taken as
//! paper or as ink, and the pixels on an edge between the two get the cover that mixes its sides.

use std::borrow::Cow;

use inkcurve_core::Warning;
use inkcurve_core::grey::{Grey, ramp, rounded};
use inkcurve_core::warning::Doubt;

use super::areas::Areas;
use super::borders::Borders;
use super::chains::Chains;
use super::histogram::Histogram;
use super::level::Level;
use super::marks::Marks;
use super::partition::Partition;
use super::picture::Picture;
use super::survey::{GRAIN, LEAST_SLOPE, Survey};
use super::tones::{GreyLevels, MID_GREY, NO_INK, Tones, one_tone};
use super::weights::Weights;
use super::{colour, cover, dots, doubts, edges, filter, global, knockout, mask, ruling, specks};

/// Marks with less than this clarity get a second look, at twice the blur.
const UNCLEAR: f32 = 5.0;
/// Clarities. From the first to the second, the page that is traced passes from the pixels to the smoothed page.
const GRAINY: (f32, f32) = (8.0, 5.0);
/// The share of the usual slope down to which edges are looked for, as far as the noise lets them be: those of
/// ruling and of light colours, and those of grey marks.
const FAINTEST: [f32; 2] = [0.13, 0.2];
/// The share of a pattern's strength by which it may move the luma of a pixel on the ink's edge.
const LEFT_OF_PATTERN: f32 = 0.55;

pub(super) struct Found<'page> {
    pub levels: GreyLevels<'page>,
    pub doubts: Vec<Doubt>,
}

/// The ink of a picture: dark marks, or the dark ground of light ones.
pub(super) fn find(picture: Picture, weights: &Weights) -> Found<'static> {
    let split = || global::split(&Histogram::of(&picture.luma.pixels));
    let deepened = colour::deepened(picture);
    let plane = deepened.as_ref().unwrap_or(picture.luma);
    let Some((smooth, survey)) = surveyed(plane) else {
        let level = if split().is_some() { NO_INK } else { one_tone(&Histogram::of(&picture.luma.pixels)) };
        let levels = GreyLevels { grey: Cow::Owned(picture.luma.clone()), level, tones: None, uncertainty: 0.0 };
        return Found { levels, doubts: Vec::new() };
    };
    let is_dark = |split: f32| mask::is_mostly_set(&mask::below(picture.luma, split));
    if survey.has_dark_writing || !split().is_some_and(is_dark) {
        return dark_marks(picture, plane, smooth, &survey, weights);
    }
    drop((deepened, smooth));
    let luma = filter::negative(picture.luma);
    let picture = Picture { luma: &luma, ..picture };
    let deepened = colour::deepened(picture);
    let plane = deepened.as_ref().unwrap_or(&luma);
    let (smooth, survey) = surveyed(plane).unwrap_or_else(|| (plane.clone(), survey));
    let mut levels = dark_marks(picture, plane, smooth, &survey, weights).levels;
    levels.grey.to_mut().pixels.iter_mut().for_each(|luma| *luma = !*luma);
    Found { levels, doubts: Vec::new() }
}

/// `plane` is the picture as one grey in which the ink is darker than its paper.
fn dark_marks(picture: Picture, plane: &Grey, smooth: Grey, survey: &Survey, weights: &Weights) -> Found<'static> {
    let calmed = calmed(plane, &smooth, survey);
    let (plane, size) = (calmed.as_ref().unwrap_or(plane), picture.size());
    let [least, least_grey] = FAINTEST.map(|share| {
        (share * survey.slope).min(weights.clear * survey.noise).max(GRAIN * survey.noise).max(LEAST_SLOPE)
    });
    let mut edges = edges::find(Picture { luma: plane, ..picture }, &smooth, least);
    let ink = ruling::ink_strength(&edges, size);
    let lines = ruling::remove(&mut edges, ink, size);
    edges.retain(|edge| edge.colour > 0 || f32::from(edge.slope) >= least_grey);
    let (chains, dots) = dots::removed(Chains::new(edges), ink, survey, size);
    let pattern = lines.or(dots);
    let (edges, marks) = Marks::among(chains, survey, size, weights);

    let is_scan = !survey.is_drawn() || marks.staining > 0.0;
    let partition = Partition::at(edges, picture, &smooth, &marks);
    let areas = Areas::of(&partition, picture, &smooth, survey, is_scan);
    let borders = Borders::of(&partition, &areas, picture, &smooth, survey);
    let level = Level::of(&marks, &partition, survey, pattern.as_ref(), weights);
    let ringing = if is_scan { 0.0 } else { cover::ringing(&partition, plane) };
    let mut cover = cover::of(picture, plane, smooth, &borders, (&partition, &areas), &marks, level);
    if ringing > 0.0 && picture.chroma.is_some() {
        specks::remove(&mut cover, picture, &areas);
    }
    let holes = knockout::cut_out(&mut cover, plane, &partition, &areas);

    let mut doubts = doubts::of(&partition, &areas, &marks, &holes, picture, survey);
    // On stained paper, pale lines are creases and the rims of leaves as often as ruling, and nobody misses them.
    doubts.extend(pattern.as_ref().filter(|_| level.is_halfway()).map(|pattern| pattern.extent.doubt(Warning::Ruling)));
    let left_over = pattern.map_or(0.0, |pattern| LEFT_OF_PATTERN * pattern.strength * 255.0 / marks.contrast);
    let uncertainty = ringing.max(left_over).min(MID_GREY / 2.0);
    let tones = level.is_halfway().then_some(Tones { ink: 0.0, paper: 255.0 });
    Found { levels: GreyLevels { grey: Cow::Owned(cover), level: MID_GREY, tones, uncertainty }, doubts }
}

/// The smoothed page and its survey. None if it has no marks.
fn surveyed(grey: &Grey) -> Option<(Grey, Survey)> {
    let fine = filter::smoothed(grey);
    let first = match Survey::of(&fine) {
        Some(survey) if survey.clarity() >= UNCLEAR => return Some((fine, survey)),
        unclear => unclear,
    };
    let coarse = (0..2).fold(filter::smoothed(&fine), |page, _| filter::smoothed(&page));
    let second = Survey::of(&coarse).map(|survey| (coarse, survey));
    first.map(|survey| (fine, survey)).into_iter().chain(second).max_by(|a, b| a.1.clarity().total_cmp(&b.1.clarity()))
}

/// A blend of the page and its smoothed copy, if its grain calls for one.
fn calmed(plane: &Grey, smooth: &Grey, survey: &Survey) -> Option<Grey> {
    let share = ramp(survey.clarity(), GRAINY);
    let blend = |(&own, &smooth): (&u8, &u8)| rounded(f32::from(own) + share * (f32::from(smooth) - f32::from(own)));
    (share > 0.0).then(|| Grey { pixels: plane.pixels.iter().zip(&smooth.pixels).map(blend).collect(), ..*plane })
}
