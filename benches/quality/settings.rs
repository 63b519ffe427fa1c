//! Drawings in colour, in uneven light, on patterned paper and on transparency.

use fastrand::Rng;
use image::{ImageFormat, RgbaImage, codecs::jpeg::JpegEncoder};

use crate::imaging::blurred;
use crate::random::{Draw, normal};

type Rgb = [f64; 3];

pub const SETTINGS: [&str; 6] = ["coloured", "shadowed", "photographed", "ruled", "checkered", "transparent"];
const WHITE: Rgb = [255.0; 3];

/// The image of a square page in one of the [`SETTINGS`], given the share of each pixel that is ink.
pub fn apply(setting: &str, coverage: &[f64], side: usize, rng: &mut Rng) -> RgbaImage {
    let places = || (0..side * side).map(|index| [(index % side) as f64, (index / side) as f64]);
    let (mut ink, cream) = ([strong_colour(rng); 2], [rng.uniform(240.0..250.0), 240.0, rng.uniform(225.0..240.0)]);
    let paper: Vec<Rgb> = match setting {
        "coloured" | "transparent" => {
            ink[1] = strong_colour(rng);
            ink = if setting == "transparent" && rng.chance(0.5) { [WHITE, ink[1]] } else { ink };
            vec![WHITE; side * side]
        }
        "shadowed" => {
            let (soft, depth) = (blurred(coverage, side, rng.uniform(2.5..5.0)), rng.uniform(0.15..0.3));
            let shift = rng.usize(1..5) * (side + 1);
            (0..side * side).map(|index| mix(WHITE, [0.0; 3], depth * soft[index.saturating_sub(shift)])).collect()
        }
        "ruled" => {
            ink = [[rng.uniform(10.0..50.0), rng.uniform(10.0..50.0), rng.uniform(20.0..130.0)]; 2];
            let (pitch, tilt, width) = (rng.uniform(16.0..32.0), rng.uniform(-0.04..0.04), rng.uniform(1.0..2.0));
            let (is_squared, pale) = (rng.chance(0.5), [rng.uniform(160.0..195.0), 200.0, rng.uniform(200.0..235.0)]);
            let line = |at: f64| (0.5 + width / 2.0 - (at.rem_euclid(pitch) - pitch / 2.0).abs()).clamp(0.0, 1.0);
            let lines = |[x, y]: [f64; 2]| line(y + tilt * x).max(if is_squared { line(x - tilt * y) } else { 0.0 });
            places().map(|place| mix(cream, pale, lines(place))).collect()
        }
        "checkered" => {
            let (square, grey) = (rng.uniform(6.0..17.0).floor(), [rng.uniform(200.0..235.0); 3]);
            places().map(|[x, y]| mix(WHITE, grey, ((x / square).floor() + (y / square).floor()) % 2.0)).collect()
        }
        _ => vec![cream; side * side],
    };
    let inks = places().map(|[x, _]| mix(ink[0], ink[1], x / side as f64));
    if setting == "transparent" {
        return stored(inks.zip(coverage).map(|(ink, &cover)| (ink, 255.0 * cover)), side);
    }
    let mut pixels: Vec<Rgb> =
        inks.zip(paper).zip(coverage).map(|((ink, paper), &cover)| mix(paper, ink, cover)).collect();
    let is_photograph = setting == "photographed";
    if is_photograph || setting == "ruled" {
        let fall = [(); 2].map(|()| if is_photograph { rng.uniform(0.0..0.22) / side as f64 } else { 0.0 });
        let (blur, noise) = (rng.uniform(0.6..1.2), rng.uniform(1.0..4.0));
        for channel in 0..3 {
            let plane = blurred(&pixels.iter().map(|pixel| pixel[channel]).collect::<Vec<_>>(), side, blur);
            for ((pixel, level), [x, y]) in pixels.iter_mut().zip(plane).zip(places()) {
                pixel[channel] = level * (1.0 - fall[0] * x - fall[1] * y) + noise * normal(rng);
            }
        }
    }
    let image = stored(pixels.into_iter().map(|pixel| (pixel, 255.0)), side);
    if !is_photograph {
        return image;
    }
    let mut file = Vec::new();
    JpegEncoder::new_with_quality(&mut file, rng.u8(75..=95)).encode_image(&image).expect("the page fits a JPEG");
    image::load_from_memory_with_format(&file, ImageFormat::Jpeg).expect("a valid JPEG").into_rgba8()
}

/// Any colour that is far from white in its blue, green or red.
fn strong_colour(rng: &mut Rng) -> Rgb {
    let mut colour = [(); 3].map(|()| rng.uniform(0.0..255.0));
    colour[rng.usize(..3)] = rng.uniform(0.0..60.0);
    colour
}

fn mix(from: Rgb, to: Rgb, share: f64) -> Rgb {
    std::array::from_fn(|channel| from[channel] + share * (to[channel] - from[channel]))
}

fn stored(pixels: impl Iterator<Item = (Rgb, f64)>, side: usize) -> RgbaImage {
    let bytes =
        pixels.flat_map(|([red, green, blue], alpha)| [red, green, blue, alpha].map(|level| level.round() as u8));
    RgbaImage::from_raw(side as u32, side as u32, bytes.collect()).expect("the page is square")
}
