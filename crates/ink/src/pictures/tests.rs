//! Generated pages of print, with a picture or its look-alike in a known place.

use std::borrow::Cow;
use std::f32::consts::TAU;

use inkcurve_core::drawing::Depth;
use inkcurve_core::parts::Parts;
use inkcurve_core::{Options, Page, Resolution};

use super::pattern::Pattern;
use super::{find, take};

const SIDE: u32 = 1100;
const PLACE: [u32; 4] = [210, 300, 910, 850];

/// Lines of an E, 18 by 24 pixels.
fn is_print(x: u32, y: u32) -> bool {
    let (x, y) = (x % 25, y % 44);
    x < 18 && y < 24 && (x < 4 || y % 10 < 4)
}

/// A tone from 0.05 to 0.85, with detail at several scales.
fn scene(x: f32, y: f32) -> f32 {
    let wave = |across: f32, down: f32| (x / across + 2.0 * (y / down).sin()).sin() * (y / across + x / down).cos();
    0.45 + 0.2 * wave(61.0, 97.0) + 0.14 * wave(23.0, 41.0) + 0.06 * wave(4.0, 9.0)
}

/// 0 or 1: a tone through a screen of round dots at 45 degrees.
fn screened(tone: f32, x: f32, y: f32) -> f32 {
    f32::from(tone > 0.5 + (((x + y) * TAU / 7.0).cos() + ((x - y) * TAU / 7.0).cos()) / 4.0)
}

fn halftone(x: f32, y: f32) -> f32 {
    screened(scene(x, y), x, y)
}

fn is_within([left, top, right, bottom]: [u32; 4], margin: u32, x: u32, y: u32) -> bool {
    (left - margin..right + margin).contains(&x) && (top - margin..bottom + margin).contains(&y)
}

/// A page at 300 dpi, from tones between 0 and 1.
fn sheet(mut tone: impl FnMut(u32, u32) -> f32) -> Page {
    let lumas = (0..SIDE * SIDE).map(|index| (255.0 * tone(index % SIDE, index / SIDE)) as u8).collect();
    Page::from_luma(SIDE, SIDE, lumas).unwrap().with_resolution(Resolution::new(300.0, 300.0).unwrap())
}

/// Whether a pixel is of a whole letter that keeps clear of some boxes.
fn is_print_around(boxes: &[[u32; 4]], x: u32, y: u32) -> bool {
    is_print(x, y) && !boxes.iter().any(|&bounds| is_within(bounds, 30, x / 25 * 25 + 9, y / 44 * 44 + 12))
}

/// Print around some boxes, which hold a figure.
fn page(boxes: &[[u32; 4]], mut figure: impl FnMut(f32, f32) -> f32) -> Page {
    sheet(|x, y| match boxes.iter().any(|&bounds| is_within(bounds, 0, x, y)) {
        true => figure(x as f32, y as f32),
        false => f32::from(!is_print_around(boxes, x, y)),
    })
}

fn found(page: &Page) -> Vec<[u32; 4]> {
    find(page.parts(), &Options::default())
}

#[test]
fn dots_are_told_from_lines() {
    let of = |is_ink: fn(u64, u64) -> bool| {
        Pattern::of(&Vec::from_iter((0..32).map(|y| (0..32).map(|x| u64::from(is_ink(x, y)) << x).sum::<u64>())))
    };
    assert_eq!(of(|x, y| x % 5 < 2 && y % 5 < 2), Pattern::Screen);
    assert_eq!(of(|x, y| x % 8 < 2 || y % 8 < 2), Pattern::Mesh);
    assert_eq!([of(|x, _| x % 5 < 2), of(|x, y| (x + y) % 6 < 2)], [Pattern::Hatching; 2]);
    assert_eq!([of(|_, _| true), of(|x, y| x + y < 32), of(|x, y| is_print(x as u32, y as u32))], [Pattern::Other; 3]);
}

#[test]
fn a_photograph_and_a_halftone_are_found_to_within_two_tiles() {
    for figure in [scene, halftone] {
        let [bounds] = found(&page(&[PLACE], figure))[..] else { panic!("not one picture") };
        let margins = [PLACE[0] - bounds[0], PLACE[1] - bounds[1], bounds[2] - PLACE[2], bounds[3] - PLACE[3]];
        assert!(margins.iter().all(|&margin| margin < 64), "{bounds:?}");
    }
}

#[test]
fn line_art_and_bad_paper_are_no_pictures() {
    let print = |x: f32, y: f32| f32::from(!is_print(x as u32, y as u32));
    let lines = |across: f32, cover: f32| (across / 7.0).fract() < cover;
    let stain = |x: f32, y: f32| 1.0 - 0.6 * (-((x - 560.0).hypot(y - 570.0) / 200.0).powi(2)).exp();
    let noise = |x: f32, y: f32| fastrand::Rng::with_seed(x as u64 * 7919 + y as u64 * 104_729_000).f32();
    type Figure<'a> = &'a dyn Fn(f32, f32) -> f32;
    let figures: [(&str, Figure); 10] = [
        ("engraving", &|x, y| f32::from(!lines(y + 0.4 * x, 0.9 - scene(x, y)) && !lines(x, 0.4 - scene(x, y)))),
        ("cross-hatching", &|x, y| f32::from(!lines(y, 0.6 - scene(x, y) / 2.0) && !lines(x, 0.6 - scene(x, y) / 2.0))),
        ("reversed text", &|x, y| 1.0 - print(x, y)),
        ("small print", &|x, y| print(x * 3.0, y * 3.0)),
        ("print on a tint", &|x, y| screened(0.7 * print(x, y), x, y)),
        ("screened gradient", &|x, y| screened(x / 1100.0, x, y)),
        ("flat colours", &|x, y| ((x / 130.0).floor() * 0.37 + (y / 90.0).floor() * 0.23).fract()),
        ("flat drawing", &|x, y| {
            [0.2, 0.6, 0.35, 0.8][(2.0 + (x / 31.0).sin() + (y / 27.0 + x / 90.0).sin()) as usize % 4]
        }),
        ("grey stain", &|x, y| 0.9 * stain(x, y) * print(x, y) + 0.1 * noise(x, y)),
        ("speckled stain", &|x, y| f32::from(noise(x, y) < stain(x, y)) * print(x, y)),
    ];
    for (name, figure) in figures {
        assert_eq!(found(&page(&[PLACE], figure)), [[0; 4]; 0], "{name}");
    }
}

#[test]
fn the_picture_keeps_its_pixels_and_the_page_its_text() {
    // An L, so that text reaches into the picture's rectangle.
    let boxes = [[210, 300, 600, 850], [600, 300, 910, 560]];
    for (figure, depth) in [(scene as fn(f32, f32) -> f32, Depth::Grey), (halftone, Depth::Stencil)] {
        let page = page(&boxes, figure);
        let mut rest = Cow::Borrowed(page.parts());
        let [picture] = &take(&mut rest, &Options::default())[..] else { panic!("not one picture") };
        let ([left, top], [width, height]) = (picture.parts().origin, picture.parts().size);
        assert_eq!((picture.parts().depth, [left, top, left + width, top + height]), (depth, PLACE));
        let samples = &picture.parts().samples;
        let kept = |x: u32, y: u32| match depth {
            Depth::Grey => samples[(y * width + x) as usize],
            _ => u8::MAX * (!samples[(y * width.div_ceil(8) + x / 8) as usize] >> (7 - x % 8) & 1),
        };
        for (x, y) in (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y))) {
            let is_missing = rest.missing.as_ref().is_some_and(|missing| missing.get(x as i32, y as i32));
            assert_eq!(!is_missing && rest.luma(x, y) < Some(255), is_print_around(&boxes, x, y), "{x} {y}");
            if is_within(PLACE, 0, x, y) {
                let luma = if is_print_around(&boxes, x, y) { Some(255) } else { page.luma(x, y) };
                assert_eq!(Some(kept(x - left, y - top)), luma, "{x} {y}");
            }
        }
    }
}

#[test]
fn pictures_with_text_between_them_stay_apart() {
    let bounds = found(&page(&[[100, 50, 1000, 440], [100, 640, 1000, 1050]], halftone));
    assert!(bounds.len() == 2 && bounds[0][3] < 540 && bounds[1][1] > 540, "{bounds:?}");
}

#[test]
fn colour_is_kept() {
    let grey = page(&[PLACE], scene);
    let colour = |x: u32, y: u32| {
        let luma = grey.luma(x, y).unwrap();
        if is_within(PLACE, 0, x, y) { [luma + 30, luma, luma / 2] } else { [luma; 3] }
    };
    let rgb = Vec::from_iter((0..SIDE * SIDE).flat_map(|index| colour(index % SIDE, index / SIDE)));
    let page = Page::from_rgb(SIDE, SIDE, &rgb).unwrap();
    let picture = take(&mut Cow::Borrowed(page.parts()), &Options::default()).remove(0).into_parts();
    let source = (PLACE[1]..PLACE[3]).flat_map(|y| (PLACE[0]..PLACE[2]).flat_map(move |x| colour(x, y)));
    assert_eq!((picture.depth, picture.size), (Depth::Rgb, [700, 550]));
    assert!(source.zip(picture.samples).all(|(own, kept)| own.abs_diff(kept) <= 1));
}

#[test]
fn an_inverted_negative_gives_the_same_picture() {
    for figure in [scene, halftone] {
        let page = page(&[PLACE], figure);
        let negative = sheet(|x, y| (f32::from(!page.luma(x, y).unwrap()) + 0.5) / 255.0);
        let taken = |page: &Page, invert| take(&mut Cow::Borrowed(page.parts()), &Options::default().invert(invert));
        assert!(taken(&page, false).len() == 1 && taken(&negative, true) == taken(&page, false));
    }
}

#[test]
fn a_photograph_without_paper_is_taken_whole() {
    let page = sheet(|x, y| scene(x as f32, y as f32));
    let picture = take(&mut Cow::Borrowed(page.parts()), &Options::default()).remove(0).into_parts();
    assert!(picture.samples.into_iter().eq((0..SIDE * SIDE).filter_map(|index| page.luma(index % SIDE, index / SIDE))));
}
