//! Gives a clean grey page back the thin strokes that fall short of the half level: by undoing its blur, or on an
//! anti-aliased page by joining the two pixels that a hairline is shared between.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{GreyLevels, Ink, Tones, mask};
use crate::grey::Grey;

/// Pixels. A page with less blur is anti-aliased.
const CRISP: f32 = 0.3;
/// Pixels. Less blur hides no stroke, and more cannot be undone in a few rounds.
const BLURS: std::ops::Range<f32> = 0.5..2.0;
/// Pixels. Undoing the blur of edges that are noisier than this would grow specks.
const NOISIEST: f32 = 0.1;
/// Rounds of Landweber's iteration, each kept between the tones. More rounds sharpen the noise as well.
const ROUNDS: usize = 3;
/// The gain of a round. It converges below 2.
const GAIN: f32 = 1.8;
/// Rows that one thread sharpens at a time, besides those that the rounds need above and below.
const STRIP: usize = 256;
/// Pixels. The width from which a hairline is kept: that of one which would be ink if it lay within one pixel.
const HAIRLINE: f32 = 0.55;
/// The most cover that the pixels on either side of a hairline have.
const BESIDE_HAIRLINE: f32 = 0.15;
/// The cover that a hairline's darker pixel is raised to: just ink.
const JUST_INK: f32 = 0.53;

impl Ink<'_> {
    /// `noise` and `blur` are those of the page's edges, in pixels. None if there is nothing to restore.
    pub fn restored(&self, noise: f32, blur: f32) -> Option<Ink<'static>> {
        let GreyLevels { grey, level, tones, uncertainty } = self.levels.as_ref()?;
        let tones = tones.filter(|_| noise < NOISIEST)?;
        let grey = match blur {
            ..CRISP => with_hairlines(grey, tones)?,
            blur if BLURS.contains(&blur) => sharpened(grey, tones, blur),
            _ => return None,
        };
        let bitmap = Cow::Owned(mask::below(&grey, *level));
        let levels =
            GreyLevels { grey: Cow::Owned(grey), level: *level, tones: Some(tones), uncertainty: *uncertainty };
        Some(Ink { bitmap, levels: Some(levels), warnings: self.warnings.clone() })
    }
}

impl Tones {
    fn cover(self, luma: u8) -> f32 {
        (self.paper - f32::from(luma)) / (self.paper - self.ink)
    }

    fn luma(self, cover: f32) -> u8 {
        (self.paper - cover * (self.paper - self.ink) + 0.5) as u8
    }
}

fn with_hairlines(grey: &Grey, tones: Tones) -> Option<Grey> {
    let faint = tones.luma(0.5)..=tones.luma(HAIRLINE / 2.0);
    let is_hairline = |&index: &usize| {
        let (x, y) = ((index % grey.width) as i32, (index / grey.width) as i32);
        [[1, 0], [-1, 0], [0, 1], [0, -1]].into_iter().any(|[dx, dy]| {
            let [before, own, next, after] =
                [-1, 0, 1, 2].map(|step| tones.cover(grey.clamped(x + step * dx, y + step * dy)));
            own < 0.5 && own >= next && own + next > HAIRLINE && before.max(after) < BESIDE_HAIRLINE
        })
    };
    let candidates = grey.pixels.iter().enumerate().filter(|(_, luma)| faint.contains(luma)).map(|(index, _)| index);
    let mut restored = None;
    for index in candidates.filter(is_hairline) {
        restored.get_or_insert_with(|| grey.clone()).pixels[index] = tones.luma(JUST_INK);
    }
    restored
}

fn sharpened(grey: &Grey, tones: Tones, blur: f32) -> Grey {
    let (width, kernel) = (grey.width, gaussian(blur));
    let halo = 2 * ROUNDS * (kernel.len() / 2);
    let mut pixels = vec![0; grey.pixels.len()];
    pixels.par_chunks_mut(STRIP * width).enumerate().for_each(|(strip, out)| {
        let (top, bottom) = ((strip * STRIP).saturating_sub(halo), grey.height.min((strip + 1) * STRIP + halo));
        let seen: Vec<f32> = grey.pixels[top * width..bottom * width].iter().map(|&luma| tones.cover(luma)).collect();
        let mut cover: Vec<f32> = seen.iter().map(|cover| cover.clamp(0.0, 1.0)).collect();
        let (mut missing, mut spread) = (seen.clone(), seen.clone());
        for _ in 0..ROUNDS {
            convolve(&cover, width, &kernel, &mut missing);
            missing.iter_mut().zip(&seen).for_each(|(blurred, seen)| *blurred = seen - *blurred);
            convolve(&missing, width, &kernel, &mut spread);
            cover.iter_mut().zip(&spread).for_each(|(cover, step)| *cover = (*cover + GAIN * step).clamp(0.0, 1.0));
        }
        out.iter_mut()
            .zip(&cover[(strip * STRIP - top) * width..])
            .for_each(|(luma, &cover)| *luma = tones.luma(cover));
    });
    Grey { width, height: grey.height, pixels }
}

fn gaussian(blur: f32) -> Vec<f32> {
    let reach = (2.5 * blur).ceil() as i32;
    // The exponential as a limit, as the platform's own may round differently.
    let bell =
        |offset: i32| (0..8).fold(1.0 - (offset * offset) as f32 / (512.0 * blur * blur), |power, _| power * power);
    let total: f32 = (-reach..=reach).map(bell).sum();
    (-reach..=reach).map(|offset| bell(offset) / total).collect()
}

/// Down and then across, with the border's pixels repeated beyond it.
fn convolve(source: &[f32], width: usize, kernel: &[f32], target: &mut [f32]) {
    let (reach, height) = (kernel.len() / 2, source.len() / width);
    let mut padded = vec![0.0; width + 2 * reach];
    let add = |sums: &mut [f32], values: &[f32], weight: f32| {
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value)
    };
    for (y, row) in target.chunks_mut(width).enumerate() {
        padded.fill(0.0);
        for (offset, &weight) in kernel.iter().enumerate() {
            add(
                &mut padded[reach..reach + width],
                &source[(y + offset).saturating_sub(reach).min(height - 1) * width..],
                weight,
            );
        }
        let (first, last) = (padded[reach], padded[reach + width - 1]);
        padded[..reach].fill(first);
        padded[reach + width..].fill(last);
        row.fill(0.0);
        kernel.iter().enumerate().for_each(|(offset, &weight)| add(row, &padded[offset..], weight));
    }
}
