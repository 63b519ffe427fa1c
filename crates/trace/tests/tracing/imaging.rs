//! Drawings that were compressed, enlarged or reduced to few greys on their way to the tracer.

use image::codecs::jpeg::JpegEncoder;
use image::imageops::{FilterType, crop_imm, resize};
use image::{GrayImage, Luma};
use inkcurve_core::{Drawing, Method, Options, Page, Segment};
use kurbo::{Point, Vec2};

use crate::oracle::{assert_well_formed, corners, points, segment_count, topology};
use crate::pages::{anti_aliased, bilevel, image, in_polygon, pixels, star, traced};

fn page(image: GrayImage) -> Page {
    Page::from_luma(image.width(), image.height(), image.into_raw()).unwrap()
}

fn through_jpeg(original: &Page, quality: u8) -> Page {
    let mut file = Vec::new();
    JpegEncoder::new_with_quality(&mut file, quality).encode_image(&image(original)).unwrap();
    page(image::load_from_memory(&file).unwrap().into_luma8())
}

const CENTRE: Point = Point::new(60.3, 59.6);

/// A disc with a hole of five corners.
fn badge(point: Point) -> bool {
    point.distance(CENTRE) < 50.0 && !in_polygon(&star(CENTRE, &[32.0], 5, 0.3), point)
}

/// `error` is in the pixels that the badge was drawn with.
fn assert_is_badge(drawing: &Drawing, scale: f64, error: f64) {
    assert_well_formed(drawing);
    let (object, count) = (&drawing.objects()[0], segment_count(drawing));
    assert!(topology(drawing) == (1, 1) && count <= 13, "{count} segments at {scale} times");
    assert_eq!((object.outer().corners().count(), object.holes()[0].corners().count()), (0, 5));
    let miss = |point: Point| ((point.to_vec2() / scale - CENTRE.to_vec2()).length() - 50.0).abs();
    assert!(points(object.outer()).into_iter().all(|point| miss(point) < error));
    assert!(drawing.paths().all(|path| path.max_error() <= drawing.tolerance()));
}

#[test]
fn stray_greys_and_compression_leave_a_one_bit_drawing_as_it_was() {
    let clean = bilevel(120, badge);
    let mut stamped = image(&clean);
    stamped.put_pixel(1, 1, Luma([240]));
    for changed in [page(stamped), through_jpeg(&clean, 70), through_jpeg(&clean, 95)] {
        assert_eq!(traced(&changed), traced(&clean));
    }
    assert_is_badge(&traced(&clean), 1.0, 0.1);
}

#[test]
fn few_greys_and_compression_add_no_segments() {
    let smooth = anti_aliased(120, badge);
    for levels in [3_u8, 4, 8, 16] {
        let (mut few, step) = (image(&smooth), 255.0 / f32::from(levels - 1));
        few.iter_mut().for_each(|luma| *luma = ((f32::from(*luma) / step).round() * step) as u8);
        assert_is_badge(&traced(&page(few)), 1.0, 0.1);
    }
    assert_is_badge(&traced(&through_jpeg(&smooth, 50)), 1.0, 0.1);
}

#[test]
fn an_enlarged_drawing_is_traced_as_its_original() {
    let (stairs, smooth) = (image(&bilevel(120, badge)), image(&anti_aliased(120, badge)));
    for side in [180, 240, 331, 480] {
        for (original, filter, error) in [
            (&stairs, FilterType::Triangle, 0.1),
            (&smooth, FilterType::CatmullRom, 0.04),
            (&smooth, FilterType::Nearest, 0.04),
        ] {
            if filter != FilterType::Nearest || side > 180 {
                assert_is_badge(&traced(&page(resize(original, side, side, filter))), f64::from(side) / 120.0, error);
            }
        }
    }
}

#[test]
fn ink_that_a_crop_of_an_enlarged_drawing_cuts_runs_along_the_border() {
    let enlarged = resize(&image(&anti_aliased(120, badge)), 480, 480, FilterType::Triangle);
    for cut in 60..64 {
        let cropped = page(crop_imm(&enlarged, cut, 0, 480 - 2 * cut, 480).to_image());
        for &method in Method::ALL {
            let drawing = inkcurve_trace::trace(&cropped, &Options::default().method(method)).unwrap();
            assert_well_formed(&drawing);
            let [low, high] = drawing.objects()[0].bounds();
            assert_eq!((low.x, high.x), (0.0, f64::from(cropped.width())));
        }
        assert!(segment_count(&traced(&cropped)) < 24);
    }
}

#[test]
fn a_code_of_square_modules_keeps_its_corners() {
    let mut random = fastrand::Rng::with_seed(1);
    let modules: Vec<bool> = (0..25 * 25).map(|_| random.bool()).collect();
    let code = pixels(174, 174, |x, y| {
        x.min(y) >= 12 && x.max(y) < 162 && modules[((y - 12) / 6 * 25 + (x - 12) / 6) as usize]
    });
    let exact = inkcurve_trace::trace(&code, &Options::default().tolerance(0.0)).unwrap();
    for page in [through_jpeg(&code, 60), through_jpeg(&code, 90), code] {
        let drawing = traced(&page);
        assert_well_formed(&drawing);
        assert_eq!(segment_count(&drawing), segment_count(&exact));
        assert!(drawing.paths().flat_map(|path| path.segments()).all(|segment| matches!(segment, Segment::Line(_))));
        let is_on_grid = |corner: Point| (corner - (corner.to_vec2() / 6.0).round() * 6.0).to_vec2().length() < 0.05;
        assert!(drawing.paths().flat_map(corners).all(is_on_grid));
    }
}

#[test]
fn faint_greys_still_place_the_sides_of_an_upright_bar() {
    for offset in [0.1, 0.25, 0.5] {
        let drawing =
            traced(&anti_aliased(60, |at| (20.0 + offset..40.0).contains(&at.x) && (10.0..50.0).contains(&at.y)));
        let [low, high] = drawing.objects()[0].bounds();
        assert!((low.x - 20.0 - offset).abs() < 0.04 && (high.x - 40.0).abs() < 0.04, "{offset}: {low:?} {high:?}");
    }
}

#[test]
fn a_large_rounded_rectangle_is_four_lines_and_four_cubics() {
    for (centre, half) in [((550.0, 350.0), (500.0, 300.0)), ((542.0, 344.45), (501.7, 299.25))] {
        let drawing = traced(&pixels(1100, 700, |x, y| {
            let offset = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5) - Point::from(centre);
            Vec2::new((offset.x.abs() - half.0 + 87.0).max(0.0), (offset.y.abs() - half.1 + 87.0).max(0.0)).length()
                <= 87.0
        }));
        assert_eq!((segment_count(&drawing), drawing.objects()[0].outer().corners().count()), (8, 0));
    }
}
