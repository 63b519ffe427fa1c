//! What happens to a drawing on its way to a file.

use std::ops::Range;

use fastrand::Rng;
use image::imageops::FilterType::{CatmullRom, Lanczos3, Nearest, Triangle};
use image::{GrayImage, ImageFormat, codecs::jpeg::JpegEncoder, imageops};

use crate::random::{Draw, normal};

/// The share of images that a program rendered, without blur. The others are scans.
const RENDERED: f64 = 0.45;
/// The shares of images with two levels, stored as JPEG, and enlarged. Each is drawn apart from the others.
const BILEVEL: f64 = 0.45;
const JPEG: f64 = 0.2;
const ENLARGED: f64 = 0.12;
/// The blur of most scans, and that of scans out of focus, as a standard deviation in pixels.
const FOCUSED: Range<f64> = 0.5..1.0;
const ANY_FOCUS: Range<f64> = 0.3..2.0;
/// The noise of a grey scan in levels of 255, from a good scanner to a camera in poor light.
const GREY_NOISE: Range<f64> = 1.0..18.0;
/// The noise before a scanner's threshold, in levels of 255. About 13 gives the ragged edges of office scans.
const BILEVEL_NOISE: Range<f64> = 4.0..16.0;
/// The radius of unsharp masking in pixels, as scanners' drivers set it.
const UNSHARP_RADIUS: Range<f64> = 1.0..2.0;

#[derive(Debug)]
pub struct Imaging {
    /// A standard deviation in pixels.
    pub blur: f64,
    /// The amount of unsharp masking.
    pub sharpening: f64,
    /// The luma of ink and of paper.
    pub tones: [f64; 2],
    /// A standard deviation in levels of 255.
    pub noise: f64,
    pub levels: u32,
    pub jpeg_quality: Option<u8>,
    pub enlargement: Option<(f64, imageops::FilterType)>,
}

impl Imaging {
    pub fn random(rng: &mut Rng) -> Self {
        let (scanned, bilevel) = (!rng.chance(RENDERED), rng.chance(BILEVEL));
        // Two levels cannot hold the thin strokes of a page out of focus, so nobody would trace one.
        let focus = if bilevel || rng.chance(0.6) { FOCUSED } else { ANY_FOCUS };
        let noise = if bilevel { rng.uniform(BILEVEL_NOISE) } else { rng.spread(GREY_NOISE) };
        let few_levels = !bilevel && rng.chance(if scanned { 0.1 } else { 0.3 });
        let levels = if few_levels { rng.spread(3.0..20.0) as u32 } else { 256 };
        let filters = &[Nearest, Triangle, CatmullRom, Lanczos3][usize::from(bilevel)..];
        let is_toned = scanned || rng.chance(0.2);
        Self {
            blur: if scanned { rng.uniform(focus) } else { 0.0 },
            sharpening: if scanned && !bilevel && rng.chance(0.2) { rng.uniform(0.4..1.5) } else { 0.0 },
            tones: if is_toned { [rng.uniform(10.0..70.0), rng.uniform(205.0..245.0)] } else { [0.0, 255.0] },
            noise: if scanned && rng.chance(0.9) { noise } else { 0.0 },
            levels: if bilevel { 2 } else { levels },
            jpeg_quality: rng.chance(JPEG).then(|| rng.u8(40..=96)),
            enlargement: rng.chance(ENLARGED).then(|| (rng.uniform(1.3..4.0), filters[rng.usize(..filters.len())])),
        }
    }

    /// The luma halfway between ink and paper, as they are stored.
    pub fn level(&self) -> f64 {
        if self.levels == 256 { f64::midpoint(self.tones[0], self.tones[1]) } else { 127.5 }
    }

    /// The image of a square page, given the share of each pixel that is ink.
    pub fn apply(&self, coverage: &[f64], side: usize, rng: &mut Rng) -> GrayImage {
        let [ink, paper] = self.tones;
        // A sensor's noise is shared a little between neighbours.
        let grain: Vec<_> = coverage.iter().map(|_| normal(rng)).collect();
        let grain = blurred(&grain, side, rng.uniform(0.0..0.7));
        let gain = self.noise / (grain.iter().map(|value| value * value).sum::<f64>() / grain.len() as f64).sqrt();
        let optical = blurred(coverage, side, self.blur);
        let sensed: Vec<_> = optical.iter().zip(grain).map(|(c, n)| paper + (ink - paper) * c + gain * n).collect();
        let mask = blurred(&sensed, side, if self.sharpening > 0.0 { rng.uniform(UNSHARP_RADIUS) } else { 0.0 });
        let steps = f64::from(self.levels - 1);
        let stored = sensed.iter().zip(mask).map(|(luma, mask)| {
            let luma = luma + self.sharpening * (luma - mask);
            let lightness = (((luma - ink) / (paper - ink)).clamp(0.0, 1.0) * steps).round() / steps;
            (if self.levels == 256 { luma } else { 255.0 * lightness }).round() as u8
        });
        let mut image = GrayImage::from_raw(side as u32, side as u32, stored.collect()).expect("the page is square");
        if let Some(quality) = self.jpeg_quality {
            let mut file = Vec::new();
            JpegEncoder::new_with_quality(&mut file, quality).encode_image(&image).expect("the page fits a JPEG");
            image = image::load_from_memory_with_format(&file, ImageFormat::Jpeg).expect("a valid JPEG").into_luma8();
        }
        if let Some((factor, filter)) = self.enlargement {
            let side = (side as f64 * factor).round() as u32;
            image = imageops::resize(&image, side, side, filter);
        }
        image
    }
}

/// A Gaussian blur of a square plane, whose border is repeated.
pub fn blurred(plane: &[f64], side: usize, sigma: f64) -> Vec<f64> {
    let reach = (4.0 * sigma).round() as usize;
    if reach == 0 {
        return plane.to_vec();
    }
    let kernel: Vec<_> =
        (0..=2 * reach).map(|tap| (-0.5 * (tap.abs_diff(reach) as f64 / sigma).powi(2)).exp()).collect();
    let total: f64 = kernel.iter().sum();
    // Each pass blurs the rows and transposes.
    let pass = |plane: &[f64]| -> Vec<f64> {
        let at = |x: usize, y: usize| plane[y * side + x.saturating_sub(reach).min(side - 1)];
        let sum = |x, y| kernel.iter().enumerate().map(|(tap, weight)| weight * at(x + tap, y)).sum::<f64>();
        (0..side * side).map(|index| sum(index / side, index % side) / total).collect()
    };
    pass(&pass(plane))
}
