//! Pages and settings at the ends of their ranges.

use inkcurve_core::{Error, Options, Page, Warning};
use inkcurve_export as export;
use inkcurve_export::to_svg;
use resvg::{tiny_skia, usvg};

use crate::oracle::{assert_well_formed, assert_within_bound, segment_count, topology};
use crate::pages::{pixels, traced};

fn keeping_specks() -> Options {
    Options::default().despeckle(0)
}

/// The opacity of the pixels in a band of rows.
pub fn rendered(svg: &str, width: u32, rows: std::ops::Range<u32>) -> Vec<u8> {
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap();
    let mut picture = tiny_skia::Pixmap::new(width, rows.len() as u32).unwrap();
    resvg::render(&tree, tiny_skia::Transform::from_translate(0.0, -(rows.start as f32)), &mut picture.as_mut());
    picture.pixels().iter().map(|pixel| pixel.alpha()).collect()
}

#[test]
fn thousands_of_nested_rings_look_the_same_under_both_fill_rules() {
    const SIZE: u32 = 4004;
    let is_ink = |x: u32, y: u32| x.min(y).min(SIZE - 1 - x).min(SIZE - 1 - y).is_multiple_of(2);
    let drawing = traced(&pixels(SIZE, SIZE, is_ink));
    assert_eq!(topology(&drawing), (1001, 1001));
    let svg = to_svg(&drawing, &export::Options::default());
    let expected: Vec<u8> = (2000..2004).flat_map(|y| (0..SIZE).map(move |x| 255 * u8::from(is_ink(x, y)))).collect();
    assert!(!svg.contains("fill-rule"));
    for rule in ["nonzero", "evenodd"] {
        let svg = svg.replace("<path", &format!("<path fill-rule=\"{rule}\""));
        assert!(rendered(&svg, SIZE, 2000..2004) == expected, "{rule}");
    }
}

#[test]
fn a_blank_page_is_an_empty_drawing_with_a_warning() {
    let drawing = traced(&pixels(40, 30, |_, _| false));
    assert_eq!(drawing.warnings(), [Warning::Blank]);
    assert_eq!(rendered(&to_svg(&drawing, &export::Options::default()), 40, 0..30), [0; 1200]);
}

#[test]
fn pages_one_pixel_wide_are_traced() {
    for (width, height) in [(1, 1), (1, 300), (300, 1), (2, 2)] {
        for period in [1, 2, 7] {
            let page = pixels(width, height, |x, y| (x + y) % period == 0 || (x + y) % period > 3);
            let drawing = inkcurve_trace::trace(&page, &keeping_specks()).unwrap();
            assert_well_formed(&drawing);
            assert_within_bound(&page, &drawing);
        }
    }
}

#[test]
fn a_checkerboard_and_noise_are_traced() {
    let mut random = fastrand::Rng::with_seed(1);
    for page in [pixels(60, 60, |x, y| (x + y) % 2 == 0), pixels(90, 90, |_, _| random.bool())] {
        let drawing = inkcurve_trace::trace(&page, &keeping_specks()).unwrap();
        assert_well_formed(&drawing);
        assert_within_bound(&page, &drawing);
    }
}

#[test]
fn a_spiral_is_one_path_with_few_segments() {
    let page = pixels(500, 500, |x, y| {
        let (x, y) = (f64::from(x) - 249.5, f64::from(y) - 249.5);
        let turns = x.hypot(y) / 8.0 - y.atan2(x) / std::f64::consts::TAU;
        (1.0..30.0).contains(&turns.floor()) && turns.fract() < 0.5 && x.hypot(y) < 240.0
    });
    let drawing = traced(&page);
    assert_eq!(topology(&drawing), (1, 0));
    assert_well_formed(&drawing);
    assert_within_bound(&page, &drawing);
    assert!(segment_count(&drawing) < 2 * 29 * 10, "{}", segment_count(&drawing));
}

#[test]
fn despeckling_drops_specks_and_pinholes_up_to_its_area() {
    let is_spot = |x: u32, y: u32| y % 20 == 10 && (1..=4).any(|length| (10 * length..11 * length).contains(&x));
    let page = pixels(60, 40, |x, y| is_spot(x, y) != (y >= 20));
    for (area, kept) in [(0, 4), (2, 2), (4, 0)] {
        assert_eq!(
            topology(&inkcurve_trace::trace(&page, &Options::default().despeckle(area)).unwrap()),
            (1 + kept, kept)
        );
    }
}

#[test]
fn bad_settings_are_refused() {
    let page = pixels(20, 20, |x, y| x % 4 < 2 && y % 4 < 2);
    for tolerance in [0.009, f64::MIN_POSITIVE, -0.001, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            inkcurve_trace::trace(&page, &Options::default().tolerance(tolerance)),
            Err(Error::Tolerance(_))
        ));
    }
    assert!(matches!(
        inkcurve_trace::trace(&page, &Options::default().max_contours(24)),
        Err(Error::TooManyContours(24))
    ));
    assert_eq!(inkcurve_trace::trace(&page, &Options::default().max_contours(25)).unwrap().objects().len(), 25);
}

#[test]
fn dense_grey_hatching_is_separated_without_falling_back_to_polygons() {
    let luma = |index: u32| {
        let (x, y) = (f64::from(index % 200), f64::from(index / 200));
        let lines = ((x + 0.8 * y + 3.0 * (y / 7.0).sin()) * std::f64::consts::TAU / 2.9 / 1.28).sin();
        let grain = (0.37 * x + 2.0 * (0.23 * y).sin()).sin() * (0.9 * y + (0.31 * x).sin()).sin();
        (128.0 + 100.0 * lines + 50.0 * grain) as u8
    };
    let page = Page::from_luma(200, 200, (0..200 * 200).map(luma).collect()).unwrap();
    let drawing = inkcurve_trace::trace(&page, &Options::default().threshold("128".parse().unwrap())).unwrap();
    assert_well_formed(&drawing);
    // A polygon has about one segment for each sample.
    assert!(segment_count(&drawing) < drawing.stats().samples / 6, "{}", segment_count(&drawing));
}
