//! Gives a clean grey page back the thin strokes that fall short of the half level: by undoing its blur, or on an
//! anti-aliased page by joining the two pixels that a hairline is shared between. Joins that stay too pale are drawn
//! in.

use std::borrow::Cow;

use inkcurve_core::grey::Grey;
use inkcurve_core::vector::with_simd;
use rayon::prelude::*;

use super::tones::{GreyLevels, Tones};
use super::{Ink, joins, mask};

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
/// Pixels. A square this wide is sharpened at a time, with the margin that the rounds need, so that it stays in the
/// cache.
const TILE: usize = 192;
/// A tile whose covers all lie this near to paper, or to ink, has no edge and gains none.
const UNIFORM: f32 = 0.15;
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
        // On an uncertain page, ringing and what is left of a pattern would pass for hairlines.
        let mut grey = match blur {
            ..CRISP if *uncertainty > 0.0 => return None,
            ..CRISP => Cow::Owned(with_hairlines(grey, tones)?),
            blur if BLURS.contains(&blur) => Cow::Owned(sharpened(grey, tones, blur)),
            _ => Cow::Borrowed(&**grey),
        };
        for [x, y] in if blur >= CRISP && *uncertainty == 0.0 { joins::find(&grey, tones) } else { Vec::new() } {
            let Grey { pixels, width, .. } = grey.to_mut();
            pixels[y as usize * *width + x as usize] = tones.luma(JUST_INK);
        }
        let Cow::Owned(grey) = grey else { return None };
        let bitmap = Cow::Owned(mask::below(&grey, *level));
        let levels =
            GreyLevels { grey: Cow::Owned(grey), level: *level, tones: Some(tones), uncertainty: *uncertainty };
        Some(Ink { bitmap, levels: Some(levels), doubts: self.doubts.clone(), is_light_on_dark: self.is_light_on_dark })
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
    let with_halo = |start: usize, end: usize| start.saturating_sub(halo)..end.min(start + TILE + halo);
    let mut pixels = grey.pixels.clone();
    pixels.par_chunks_mut(TILE * width).enumerate().for_each(|(strip, out)| {
        let (mut lumas, mut planes, rows) = (Vec::new(), Default::default(), with_halo(strip * TILE, grey.height));
        for left in (0..width).step_by(TILE) {
            let columns = with_halo(left, width);
            lumas.clear();
            rows.clone().for_each(|y| lumas.extend_from_slice(&grey.row(y)[columns.clone()]));
            let (darkest, lightest) = lumas.iter().fold((255, 0), |(low, high), &luma| (luma.min(low), luma.max(high)));
            if tones.cover(darkest) < UNIFORM || tones.cover(lightest) > 1.0 - UNIFORM {
                continue;
            }
            let cover = with_simd!(_ => deconvolved(&lumas, columns.len(), tones, &kernel, &mut planes));
            for (row, covers) in out.chunks_mut(width).zip(cover.chunks(columns.len()).skip(strip * TILE - rows.start))
            {
                let own = row[left..width.min(left + TILE)].iter_mut().zip(&covers[left - columns.start..]);
                own.for_each(|(luma, &cover)| *luma = tones.luma(cover));
            }
        }
    });
    Grey { width, height: grey.height, pixels }
}

/// The cover of a tile. `planes` are buffers.
#[inline(always)]
fn deconvolved<'a>(
    lumas: &[u8],
    width: usize,
    tones: Tones,
    kernel: &[f32],
    planes: &'a mut [Vec<f32>; 4],
) -> &'a [f32] {
    planes.iter_mut().for_each(|plane| plane.resize(lumas.len(), 0.0));
    let [seen, cover, missing, spread] = planes;
    for ((seen, cover), &luma) in seen.iter_mut().zip(cover.iter_mut()).zip(lumas) {
        *seen = tones.cover(luma);
        *cover = seen.clamp(0.0, 1.0);
    }
    for _ in 0..ROUNDS {
        convolve(cover, width, kernel, missing);
        missing.iter_mut().zip(seen.iter()).for_each(|(blurred, seen)| *blurred = seen - *blurred);
        convolve(missing, width, kernel, spread);
        cover.iter_mut().zip(spread.iter()).for_each(|(cover, step)| *cover = (*cover + GAIN * step).clamp(0.0, 1.0));
    }
    cover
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
#[inline(always)]
fn convolve(source: &[f32], width: usize, kernel: &[f32], target: &mut [f32]) {
    let (reach, height) = (kernel.len() / 2, source.len() / width);
    let mut padded = vec![0.0; width + 2 * reach];
    for (y, row) in target.chunks_mut(width).enumerate() {
        let above = |tap: usize| (y + tap).saturating_sub(reach).min(height - 1) * width;
        weighted_sums(source, above, kernel, &mut padded[reach..reach + width]);
        let (first, last) = (padded[reach], padded[reach + width - 1]);
        padded[..reach].fill(first);
        padded[reach + width..].fill(last);
        weighted_sums(&padded, |tap| tap, kernel, row);
    }
}

/// Each tap of the kernel weighs the values from its `start` on.
#[inline(always)]
fn weighted_sums(values: &[f32], start: impl Fn(usize) -> usize, kernel: &[f32], sums: &mut [f32]) {
    /// So many sums stay in registers.
    const BLOCK: usize = 32;
    let length = sums.len();
    if length < BLOCK {
        let sum = |x: usize| kernel.iter().enumerate().map(|(tap, weight)| weight * values[start(tap) + x]).sum();
        return (0..length).for_each(|x| sums[x] = sum(x));
    }
    // The last block overlaps the one before.
    for x in (0..length).step_by(BLOCK).map(|x| x.min(length - BLOCK)) {
        let mut own = [0.0; BLOCK];
        for (tap, weight) in kernel.iter().enumerate() {
            let values = &values[start(tap) + x..][..BLOCK];
            (0..BLOCK).for_each(|lane| own[lane] += weight * values[lane]);
        }
        sums[x..x + BLOCK].copy_from_slice(&own);
    }
}
