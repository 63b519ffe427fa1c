//! The noise and the blur of a page's edges, estimated from the edges themselves.

use super::stairs::{self, Tread};
use super::{Contour, Contours, Crossings};
use crate::binarise::Shade;

/// Samples. More would not change an estimate, so a large page is judged by some of its contours.
const ENOUGH: usize = 40_000;
/// Pixels. A tread this long lies on an edge that is nearly level or upright.
const LONG_TREAD: u32 = 3;
/// The share of the contrast that a straight edge spans within two pixels, for each blur in pixels.
const SPAN_BY_BLUR: [(f32, f32); 9] =
    [(0.97, 0.0), (0.955, 0.4), (0.915, 0.5), (0.862, 0.6), (0.755, 0.8), (0.66, 1.0), (0.487, 1.5), (0.379, 2.0), (0.26, 3.0)];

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
        // Always the large ones, which may hold most of the page's samples.
        let chosen = contours.iter().enumerate().filter_map(|(index, contour)| {
            let length = contour.steps.len();
            let kept = if length > 64 * stride { length / stride } else if index % stride == 0 { length } else { 0 };
            (kept > 0).then_some(Contour { steps: &contour.steps[..kept], ..contour })
        });
        match shade {
            None => Self::Bilevel { roughness: roughness(chosen) },
            Some(shade) => grey(chosen, shade),
        }
    }
}

fn roughness<'a>(contours: impl Iterator<Item = Contour<'a>>) -> f32 {
    let (mut treads, mut flicker, mut samples) = (Vec::<Tread>::new(), 0, t!("rprior", 200) as usize);
    for contour in contours {
        stairs::treads(contour.steps, &mut treads);
        if treads.len() >= 8 {
            flicker += stairs::flicker(&treads);
        }
        samples += contour.steps.len();
    }
    let rate = flicker as f32 / samples as f32;
    if t!("show", 0) > 0.0 { eprintln!("rate {rate}"); }
    ((rate - t!("rough0", 0.0015) as f32) / t!("rough1", 0.003) as f32).clamp(0.0, 1.0)
}

fn grey<'a>(contours: impl Iterator<Item = Contour<'a>>, shade: &Shade) -> Quality {
    let (mut spans, mut jitters) = (Vec::new(), Vec::new());
    let crossings = Crossings::new(shade, false);
    for contour in contours {
        let (mut previous, mut length, mut recent) = (None, 0, [0.0; 3]);
        for (corner, step) in contour.walk() {
            length = if previous.replace(step) == Some(step) { length + 1 } else { 1 };
            recent = [recent[1], recent[2], crossings.inward(corner, step)];
            if length >= LONG_TREAD && crossings.is_inside(corner) {
                jitters.push((recent[0] - 2.0 * recent[1] + recent[2]).abs());
                spans.push(crossings.spans(corner, step));
            }
        }
    }
    let contrast = match shade.tones {
        Some(tones) => Some(tones.paper - tones.ink),
        None => quantile(spans.iter().map(|span| span[1]).collect(), 0.75),
    };
    let span = quantile(spans.iter().map(|span| span[0]).collect(), 0.75).zip(contrast);
    let blur = span.map_or(0.0, |(span, contrast)| blur_of(span / contrast.max(1.0)));
    // The lower quartile of the absolute second difference of white noise is 0.78 of its standard deviation.
    let noise = quantile(jitters, 0.25).map_or(0.0, |jitter| jitter / 0.78);
    if t!("show", 0) > 0.0 { eprintln!("noise {noise} blur {blur}"); }
    Quality::Grey { noise, blur }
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
