//! Makes the bundled sample scan. Run it from the repository's root.

use std::error::Error;

use image::{GrayImage, RgbaImage, imageops};
use resvg::{tiny_skia, usvg};

const SIZE: [u32; 2] = [220, 130];
/// A scanner's optics in pixels, and its grain as a share of the contrast.
const BLUR: f32 = 0.7;
const GRAIN: f32 = 0.12;

/// A pen nib, the word "ink" and a flourish, a little askew.
const ARTWORK: &str = r#"<g transform="rotate(-3 110 65)">
<path fill-rule="evenodd" d="M42 120C36 96 28 80 14 66C24 54 28 44 29 32H55C56 44 60 54 70 66C56 80 48 96 42 120Z
M42 54A7 7 0 0 0 40.3 67.8V94H43.7V67.8A7 7 0 0 0 42 54ZM25 10H59V26H25Z
M86 46H99V88H86ZM92.5 23A8 8 0 0 0 92.5 39A8 8 0 0 0 92.5 23Z
M109 46H122V52C126 47 131 45 136 45C146 45 151 51 151 62V88H138V65C138 59 136 56 131 56C126 56 122 60 122 66V88H109Z
M161 24H174V61L188 46H204L185 65L206 88H189L174 70V88H161Z
M58 118C92 88 120 100 146 106C170 111 190 110 208 96C196 118 170 122 144 116C118 110 94 98 58 118Z"/></g>"#;

fn main() -> Result<(), Box<dyn Error>> {
    Ok(scan()?.save("fixtures/sample.png")?)
}

/// The artwork as a scanner's black-and-white mode would store it.
fn scan() -> Result<GrayImage, Box<dyn Error>> {
    let mut grey = imageops::blur(&imageops::grayscale(&render(ARTWORK)?), BLUR);
    let mut random = fastrand::Rng::with_seed(1);
    for luma in grey.iter_mut() {
        *luma = if f32::from(*luma) / 255.0 + GRAIN * (random.f32() - random.f32()) < 0.5 { 0 } else { 255 };
    }
    Ok(grey)
}

fn render(content: &str) -> Result<RgbaImage, Box<dyn Error>> {
    let [width, height] = SIZE;
    let svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">{content}</svg>"#);
    let mut pixmap = tiny_skia::Pixmap::new(width, height).ok_or("the picture is empty")?;
    pixmap.fill(tiny_skia::Color::WHITE);
    resvg::render(
        &usvg::Tree::from_str(&svg, &usvg::Options::default(), &usvg::Resolvers::default())?,
        tiny_skia::Transform::identity(),
        &mut pixmap.as_mut(),
    );
    Ok(RgbaImage::from_vec(width, height, pixmap.take()).ok_or("the picture has the wrong size")?)
}
