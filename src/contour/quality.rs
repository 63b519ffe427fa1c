//! The noise and the blur of a page's edges, estimated from the edges themselves.

use super::stairs::{self, Tread};
use super::{Contour, Contours, Crossings, Step};
use crate::binarise::Shade;

/// Samples. More would not change an estimate, so a large page is judged by some of its contours.
const ENOUGH: usize = 40_000;
/// Flickers for each sample. Thin details give a rendered page up to the first; scans have the second and more.
const FLICKER: [f32; 2] = [0.0015, 0.0045];
/// Samples without flicker that every page is credited with, so that one odd pixel does not make a small page rough.
const BENEFIT_OF_DOUBT: usize = 200;
/// Pixels. With less blur, a pixel's luma tells how much of it ink covers.
const CRISP_BLUR: f32 = 0.3;
/// The share of the contrast that a straight edge spans within two pixels, for each blur in pixels.
const SPAN_BY_BLUR: [(f32, f32); 9] = [
    (0.97, 0.0),
    (0.955, 0.4),
    (0.915, 0.5),
    (0.862, 0.6),
    (0.755, 0.8),
    (0.66, 1.0),
    (0.487, 1.5),
    (0.379, 2.0),
    (0.26, 3.0),
];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Quality {
    /// `roughness` runs from 0 for a rendered page to 1 for a scanner's black-and-white mode.
    Bilevel { roughness: f32 },
    /// Standard deviations in pixels: of the samples' positions, and of the blur beyond a pixel's own width.
    Grey { noise: f32, blur: f32 },
}

impl Quality {
    pub fn of(contours: &Contours, shade: Option<&Shade>) -> Self {
        let stride = contours.sample_count().div_ceil(ENOUGH).max(1);
        // A share of the short contours, and the same share of each long one.
        let chosen = contours.iter().enumerate().filter_map(|(index, contour)| {
            let length = contour.steps.len();
            let kept = if length > 64 * stride {
                length / stride
            } else if index % stride == 0 {
                length
            } else {
                0
            };
            (kept > 0).then_some(Contour { steps: &contour.steps[..kept], ..contour })
        });
        match shade {
            None => Self::Bilevel { roughness: roughness(chosen) },
            Some(shade) => grey(chosen, shade),
        }
    }

    pub fn is_crisp(self) -> bool {
        matches!(self, Self::Grey { blur, .. } if blur < CRISP_BLUR)
    }
}

fn roughness<'a>(contours: impl Iterator<Item = Contour<'a>>) -> f32 {
    let (mut treads, mut flicker, mut samples) = (Vec::<Tread>::new(), 0, BENEFIT_OF_DOUBT);
    for contour in contours {
        stairs::treads(contour.steps, &mut treads);
        if treads.len() >= 8 {
            flicker += stairs::flicker(&treads);
        }
        samples += contour.steps.len();
    }
    let rate = flicker as f32 / samples as f32;
    ((rate - FLICKER[0]) / (FLICKER[1] - FLICKER[0])).clamp(0.0, 1.0)
}

fn grey<'a>(contours: impl Iterator<Item = Contour<'a>> + Clone, shade: &Shade) -> Quality {
    let crossings = Crossings::new(shade, false);
    let mut spans = Vec::new();
    along_treads(contours.clone(), &crossings, |corner, step, _| spans.push(crossings.spans(corner, step)));
    let contrast = match shade.tones {
        Some(tones) => Some(tones.paper - tones.ink),
        None => quantile(spans.iter().map(|span| span[1]).collect(), 0.75),
    };
    // Thin strokes span less than their blur would, so a high quantile counts.
    let span = quantile(spans.iter().map(|span| span[0]).collect(), 0.75).zip(contrast);
    let blur = span.map_or(0.0, |(span, contrast)| blur_of(span / contrast.max(1.0)));
    let (crossings, mut jitters) = (Crossings::new(shade, blur < CRISP_BLUR), Vec::new());
    along_treads(contours, &crossings, |_, _, [a, b, c]| jitters.push((a - 2.0 * b + c).abs()));
    // The lower quartile of the absolute second difference of white noise is 0.78 of its standard deviation.
    Quality::Grey { noise: quantile(jitters, 0.25).map_or(0.0, |jitter| jitter / 0.78), blur }
}

/// Visits each step that ends three equal ones, where the edge is nearly level or upright, with their three crossings.
fn along_treads<'a>(
    contours: impl Iterator<Item = Contour<'a>>,
    crossings: &Crossings,
    mut visit: impl FnMut([i32; 2], Step, [f32; 3]),
) {
    for contour in contours {
        let (mut previous, mut length, mut recent) = (None, 0, [0.0; 3]);
        for (corner, step) in contour.walk() {
            length = if previous.replace(step) == Some(step) { length + 1 } else { 1 };
            recent = [recent[1], recent[2], crossings.inward(corner, step)];
            if length >= recent.len() && crossings.is_inside(corner) {
                visit(corner, step, recent);
            }
        }
    }
}

fn blur_of(span: f32) -> f32 {
    let above = SPAN_BY_BLUR.iter().take_while(|(least, _)| span < *least).count().clamp(1, SPAN_BY_BLUR.len() - 1);
    let [(high, sharp), (low, soft)] = [SPAN_BY_BLUR[above - 1], SPAN_BY_BLUR[above]];
    sharp + (soft - sharp) * ((high - span) / (high - low)).clamp(0.0, 1.0)
}

fn quantile(mut values: Vec<f32>, share: f32) -> Option<f32> {
    let rank = (values.len().checked_sub(1)? as f32 * share) as usize;
    Some(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
}
