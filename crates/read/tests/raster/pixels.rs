//! Pages from pixels in memory, two levels, and transparency.

use image::codecs::bmp::BmpEncoder;
use inkcurve_read::{Page, ReadError};

use crate::support::*;

fn from_rgba(pixels: &[[u8; 4]]) -> Vec<u8> {
    lumas(&Page::from_rgba(1, pixels.len() as u32, pixels.as_flattened()).unwrap()).into_raw()
}

#[test]
fn every_constructor_gives_the_same_page() {
    let ink = reference("ink.pbm");
    let (width, height) = ink.dimensions();
    let colour = image::DynamicImage::from(ink.clone());
    for page in [
        Page::from_luma(width, height, ink.to_vec()),
        Page::from_rgb(width, height, &colour.to_rgb8()),
        Page::from_rgba(width, height, &colour.to_rgba8()),
        Page::from_mask(width, height, &ink.iter().map(|&luma| luma == 0).collect::<Vec<_>>()),
        Page::from_fn(width, height, |x, y| ink[(x, y)].0 == [0]),
    ] {
        let page = page.unwrap();
        assert!(page.is_bilevel() && lumas(&page) == ink && page.luma(width, 0).is_none());
    }
}

#[test]
fn a_wrong_size_is_refused() {
    assert!(matches!(Page::from_rgb(2, 2, &[0; 11]), Err(ReadError::BufferLength { expected: 12, actual: 11, .. })));
    assert!(matches!(Page::from_mask(0, 2, &[]), Err(ReadError::Size { .. })));
    assert!(matches!(Page::from_fn(Page::MAX_SIDE + 1, 1, |_, _| true), Err(ReadError::Size { .. })));
}

#[test]
fn levels_survive_wherever_the_second_and_third_turn_up() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let (width, height) = (random.usize(1..140), random.usize(1..5));
        let mut data = vec![random.u8(..); width * height];
        for _ in 0..random.usize(..3) {
            let (start, level) = (random.usize(..data.len()), random.u8(..));
            data[start..].iter_mut().step_by(random.usize(1..9)).for_each(|luma| *luma = level);
        }
        let page = read(&[format!("P5 {width} {height} 255\n").as_bytes(), &data].concat()).unwrap();
        assert_eq!(page.is_bilevel(), data.iter().collect::<std::collections::HashSet<_>>().len() <= 2);
        assert_eq!(*lumas(&page), data);
    }
}

#[test]
fn a_palette_entry_that_is_never_used_changes_nothing() {
    for (palette, bits, objects) in [([30, 0], 0, 1), ([0, 30], 0xff, 1), ([220, 250], 0, 0), ([250, 220], 0xff, 0)] {
        let mut info = png::Info::with_size(5, 5);
        (info.color_type, info.bit_depth) = (png::ColorType::Indexed, png::BitDepth::One);
        info.palette = Some(palette.map(|level| [level; 3]).concat().into());
        let page = read(&png(info, &[bits; 5])).unwrap();
        assert_eq!(page.luma(4, 4), Some(palette[usize::from(bits & 1)]));
        assert_eq!(inkcurve_trace::trace(&page, &Default::default()).unwrap().objects().len(), objects);
    }
}

#[test]
fn transparency_lies_over_white() {
    assert_eq!(from_rgba(&[[0, 0, 0, 0], [0, 0, 0, 128], [255, 0, 0, 255], [255; 4]]), [255, 127, 76, 255]);
}

#[test]
fn a_shape_in_the_alpha_alone_is_ink() {
    assert_eq!(from_rgba(&[[0, 0, 0, 0], [255, 255, 255, 100], [250, 250, 240, 255]]), [255, 155, 0]);
    assert_eq!(from_rgba(&[[255; 4]; 2]), [255, 255], "an opaque white page is blank");
    assert_eq!(from_rgba(&[[255; 4], [0; 4], [9, 9, 9, 255]]), [255, 255, 9], "the last row shows over white");

    let mut info = png::Info::with_size(2, 1);
    (info.color_type, info.bit_depth) = (png::ColorType::Indexed, png::BitDepth::One);
    (info.palette, info.trns) = (Some(vec![0, 0, 0, 255, 255, 255].into()), Some(vec![0].into()));
    assert_eq!(*pixels(&png(info, &[0b0100_0000])), [255, 0]);
}

#[test]
fn a_bmp_whose_alpha_is_all_zero_is_opaque() {
    for (alpha, expected) in [(0, [0, 90]), (255, [255, 90])] {
        let mut file = Vec::new();
        let rgba = [0, 0, 0, 0, 90, 90, 90, alpha];
        BmpEncoder::new(&mut file).encode(&rgba, 2, 1, image::ExtendedColorType::Rgba8).unwrap();
        assert_eq!(*pixels(&file), expected);
    }
}
