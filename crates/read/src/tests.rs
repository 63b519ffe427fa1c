//! The planes that a page keeps beside its luma.

use image::{ImageFormat, Rgb, RgbImage};
use inkcurve_core::Page;
use inkcurve_core::parts::Parts;
use inkcurve_core::raster::{Pixels, Raster};
use inkcurve_core::samples::chroma;

use super::Document;
use super::orientation::Orientation;
use crate::limits::Limits;

const RED: [u8; 3] = [200, 0, 0];
/// Its luma is that of `RED`.
const GREEN: [u8; 3] = [0, 102, 0];
const WHITE: [u8; 3] = [255; 3];

fn read(file: Vec<u8>) -> Raster {
    Document::from_bytes(file, &Limits::default()).unwrap().page(0).unwrap().into_parts()
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../fixtures/raster/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn column(colours: &[[u8; 3]]) -> Raster {
    Page::from_rgb(1, colours.len() as u32, colours.as_flattened()).unwrap().into_parts()
}

fn chromas(page: &Raster) -> Option<Vec<[u8; 2]>> {
    let [cb, cr] = page.chroma.as_ref()?;
    assert!(!page.is_bilevel() && [cb.width, cr.height] == [page.width() as usize, page.height() as usize]);
    Some(cb.pixels.iter().zip(&cr.pixels).map(|(&cb, &cr)| [cb, cr]).collect())
}

#[track_caller]
fn assert_chroma(page: &Raster, picture: &RgbImage, mean_error: f64, name: &str) {
    let found = chromas(page).unwrap_or_else(|| panic!("{name} has no chroma"));
    let expected = picture.pixels().flat_map(|pixel| chroma(pixel.0));
    let errors = found.as_flattened().iter().zip(expected).map(|(found, expected)| f64::from(found.abs_diff(expected)));
    let error = errors.sum::<f64>() / (2 * found.len()) as f64;
    assert!(error <= mean_error, "{name} is off by {error}");
}

#[test]
fn chroma_is_that_of_jpeg() {
    assert_eq!(
        [[255, 0, 0], [0, 255, 0], [0, 0, 255], [77; 3]].map(chroma),
        [[85, 255], [44, 21], [255, 107], [128; 2]]
    );
}

#[test]
fn chroma_is_kept_only_where_the_luma_does_not_tell_the_colour() {
    for colours in [&[[0; 3], [9; 3], WHITE][..], &[WHITE, RED, WHITE, RED], &[RED]] {
        assert!(column(colours).chroma.is_none());
    }
    assert!(column(&[WHITE, RED]).is_bilevel());
    let greys_first = [[0; 3], [9; 3], WHITE, RED, WHITE];
    for colours in [&[RED, GREEN][..], &[WHITE, RED, WHITE, GREEN], &[RED, WHITE, [0; 3]], &greys_first] {
        assert_eq!(chromas(&column(colours)), Some(colours.iter().copied().map(chroma).collect()));
    }
}

#[test]
fn a_one_bit_palette_may_differ_in_chroma_alone() {
    let mut info = png::Info::with_size(2, 1);
    (info.color_type, info.bit_depth) = (png::ColorType::Indexed, png::BitDepth::One);
    info.palette = Some([RED, GREEN].concat().into());
    let mut file = Vec::new();
    png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap().write_image_data(&[0x40]).unwrap();
    assert_eq!(chromas(&read(file)), Some(vec![chroma(RED), chroma(GREEN)]));
}

#[test]
fn every_coding_keeps_its_colours() {
    let picture = image::load_from_memory(&fixture("tones/rgb.bmp")).unwrap().into_rgb8();
    for name in ["rgb.bmp", "lossless.jp2", "rgb16.png", "planes.tif", "cmyk.tif", "zstd-tiles.tif"] {
        assert_chroma(&read(fixture(&format!("tones/{name}"))), &picture, 0.5, name);
    }
    for name in ["rgb.jpg", "ycck.jpg", "lossy.webp", "ycbcr-strips.tif", "rgb-tiles.tif"] {
        assert_chroma(&read(fixture(&format!("lossy/{name}"))), &picture, 4.5, name);
    }
    // These store one chroma for several pixels.
    for name in ["baseline", "restarts", "progressive", "progressive-tall-restarts", "separate-scans", "thirds"] {
        assert_chroma(&read(fixture(&format!("jpeg/{name}.jpg"))), &picture, 6.0, name);
    }
    let flag = RgbImage::from_fn(9, 4, |x, _| Rgb([RED, GREEN, WHITE][x as usize / 3]));
    let mut gif = std::io::Cursor::new(Vec::new());
    flag.write_to(&mut gif, ImageFormat::Gif).unwrap();
    assert_chroma(&read(gif.into_inner()), &flag, 0.0, "GIF");
    assert!(["jpeg/grey.jpg", "tones/palette.gif"].iter().all(|name| read(fixture(name)).chroma.is_none()));
}

#[test]
fn subsampled_chroma_is_interpolated_as_by_another_decoder() {
    for name in ["jpeg/baseline.jpg", "jpeg/progressive.jpg"] {
        assert_chroma(&read(fixture(name)), &image::load_from_memory(&fixture(name)).unwrap().into_rgb8(), 0.6, name);
    }
}

#[test]
fn transparency_is_kept_where_it_varies() {
    let page =
        |pixels: &[[u8; 4]]| Page::from_rgba(pixels.len() as u32, 1, pixels.as_flattened()).unwrap().into_parts();
    assert!(page(&[[0, 0, 0, 90], [9, 9, 9, 90]]).transparency.is_none());
    let cut_out = page(&[[9, 9, 9, 0], [0, 0, 0, 255]]);
    assert!(matches!(cut_out.transparency, Some(Pixels::Bilevel(bits)) if bits.words() == [0b10]));
    let faded = page(&[[255, 0, 0, 0], [255, 0, 0, 128], [255, 0, 0, 255]]);
    assert_eq!(chromas(&faded), Some(vec![[128; 2], chroma([255, 127, 127]), chroma([255, 0, 0])]));
    assert!(matches!(faded.transparency, Some(Pixels::Grey(grey)) if grey.pixels == [255, 127, 0]));
    let silhouette = page(&[[0; 4], [255, 255, 200, 128], [255, 255, 200, 255]]);
    assert!(silhouette.chroma.is_none() && silhouette.transparency.is_some() && silhouette.luma(2, 0) == Some(0));
}

#[test]
fn all_planes_turn_together() {
    let picture = image::RgbaImage::from_fn(70, 3, |x, y| [3 * x as u8, 80 * y as u8, 0, 255 - (x + y) as u8].into());
    let page =
        |picture: &image::RgbaImage| Page::from_rgba(picture.width(), picture.height(), picture).unwrap().into_parts();
    let (turned, expected) =
        (Orientation::from_tag(6).apply(page(&picture)), page(&image::imageops::rotate90(&picture)));
    assert!(turned.chroma.is_some() && turned.chroma == expected.chroma);
    assert!(
        matches!((turned.transparency, expected.transparency), (Some(Pixels::Grey(a)), Some(Pixels::Grey(b))) if a == b)
    );
}
