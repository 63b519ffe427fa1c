//! Makes the bundled sample scan, and the README's picture of its trace. Run it from the repository's root.

use std::error::Error;
use std::fmt::Write;

use image::{GrayImage, RgbaImage, imageops};
use inkcurve::raster::{Document, Limits};
use inkcurve::{Drawing, Options, Segment};
use resvg::{tiny_skia, usvg};

const SIZE: [u32; 2] = [220, 130];
/// The picture's pixels for one of the scan.
const ZOOM: u32 = 3;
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
    let scan = scan()?;
    scan.save("fixtures/sample.png")?;
    let page = Document::open("fixtures/sample.png", &Limits::default())?.page(0)?;
    let drawing = inkcurve::trace(&page, &Options::default())?;

    let [width, height] = SIZE.map(|side| side * ZOOM);
    let before = imageops::resize(&image::DynamicImage::from(scan).into_rgba8(), width, height, imageops::Nearest);
    let mut picture = RgbaImage::new(2 * width, height);
    imageops::replace(&mut picture, &before, 0, 0);
    imageops::replace(&mut picture, &render(&with_nodes(&drawing)?, ZOOM)?, width.into(), 0);
    Ok(image::DynamicImage::from(picture).into_rgb8().save("docs/before-after.png")?)
}

/// The artwork as a scanner's black-and-white mode would store it.
fn scan() -> Result<GrayImage, Box<dyn Error>> {
    let mut grey = imageops::blur(&imageops::grayscale(&render(ARTWORK, 1)?), BLUR);
    let mut random = fastrand::Rng::with_seed(1);
    for luma in grey.iter_mut() {
        *luma = if f32::from(*luma) / 255.0 + GRAIN * (random.f32() - random.f32()) < 0.5 { 0 } else { 255 };
    }
    Ok(grey)
}

/// The outlines, with corners as red squares and smooth nodes as blue dots.
fn with_nodes(drawing: &Drawing) -> Result<String, std::fmt::Error> {
    let (mut data, mut nodes) = (String::new(), String::new());
    for path in drawing.paths() {
        let corners: Vec<usize> = path.corners().collect();
        for (index, segment) in path.segments().enumerate() {
            let inkcurve::Point { x, y } = segment.points()[0];
            if index == 0 {
                write!(data, "M{x} {y}")?;
            }
            data.push(if matches!(segment, Segment::Line(_)) { 'L' } else { 'C' });
            segment.points()[1..].iter().try_for_each(|point| write!(data, "{} {} ", point.x, point.y))?;
            let (colour, rounding) = if corners.contains(&index) { ("#e8412c", 0) } else { ("#2f8fff", 1) };
            write!(
                nodes,
                r#"<rect x="{}" y="{}" width="2" height="2" rx="{rounding}" fill="{colour}"/>"#,
                x - 1.0,
                y - 1.0
            )?;
        }
    }
    Ok(format!(r#"<path d="{data}"/>{nodes}"#))
}

fn render(content: &str, zoom: u32) -> Result<RgbaImage, Box<dyn Error>> {
    let [width, height] = SIZE.map(|side| side * zoom);
    let svg =
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}">{content}</svg>"#, SIZE[0], SIZE[1]);
    let mut pixmap = tiny_skia::Pixmap::new(width, height).ok_or("the picture is empty")?;
    pixmap.fill(tiny_skia::Color::WHITE);
    let scale = tiny_skia::Transform::from_scale(zoom as f32, zoom as f32);
    resvg::render(
        &usvg::Tree::from_str(&svg, &usvg::Options::default(), &usvg::Resolvers::default())?,
        scale,
        &mut pixmap.as_mut(),
    );
    Ok(RgbaImage::from_vec(width, height, pixmap.take()).ok_or("the picture has the wrong size")?)
}
