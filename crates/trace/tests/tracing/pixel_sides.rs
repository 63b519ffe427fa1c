//! A tolerance of 0, which gives the pixels' own sides.

use std::collections::HashSet;

use imageproc::region_labelling::Connectivity;
use inkcurve_core::{Drawing, Method, Options, Page, Path, Segment, Threshold};
use inkcurve_describe as describe;
use inkcurve_describe::{Descriptor, Gallery, Search};
use inkcurve_export as export;
use inkcurve_export::Format;

use crate::extremes::rendered;
use crate::oracle::group_sizes;
use crate::pages::{pixels, scanned};

fn exact() -> Options {
    Options::default().tolerance(0.0)
}

/// Full pages, checkerboards, frames along the border, and noise of every density.
fn pages() -> Vec<Page> {
    let mut random = fastrand::Rng::with_seed(5);
    let mut pages = Vec::new();
    for (width, height) in [(1, 1), (1, 9), (9, 1), (2, 2), (3, 3), (7, 6), (64, 20), (65, 33), (130, 40)] {
        let on_border = |x, y| x == 0 || y == 0 || x + 1 == width || y + 1 == height;
        pages.push(pixels(width, height, |_, _| true));
        pages.push(pixels(width, height, on_border));
        pages.push(pixels(width, height, |x, y| on_border(x, y) || (x + y) % 2 == 0));
        pages.extend([0, 1].map(|phase| pixels(width, height, |x, y| (x + y) % 2 == phase)));
        pages.extend((1..10).map(|tenths| pixels(width, height, |_, _| random.u8(..10) < tenths)));
    }
    pages
}

/// Row by row, whether each pixel is darker than mid grey.
fn ink(page: &Page) -> Vec<bool> {
    (0..page.height()).flat_map(|y| (0..page.width()).map(move |x| page.luma(x, y).unwrap() < 128)).collect()
}

fn written(drawing: &Drawing, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    export::write(drawing, format, &export::Options::default().flatten(true), &mut bytes).unwrap();
    bytes
}

fn assert_draws(drawing: &Drawing, ink: &[bool]) {
    let expected: Vec<u8> = ink.iter().map(|&ink| 255 * u8::from(ink)).collect();
    for rule in ["nonzero", "evenodd"] {
        let svg = export::to_svg(drawing, &Default::default()).replace("<path", &format!("<path fill-rule=\"{rule}\""));
        assert!(rendered(&svg, drawing.width(), 0..drawing.height()) == expected, "{svg}");
    }
    assert_eq!(drawing.paths().map(Path::area).sum::<f64>(), ink.iter().filter(|&&ink| ink).count() as f64);
}

#[test]
fn the_svg_and_the_area_are_those_of_the_pixels() {
    for page in pages() {
        assert_draws(&inkcurve_trace::trace(&page, &exact()).unwrap(), &ink(&page));
    }
}

#[test]
fn with_any_method_each_straight_stretch_is_one_line_between_corners() {
    for (page, &method) in pages().iter().zip(Method::ALL.iter().cycle()) {
        for path in inkcurve_trace::trace(page, &exact().method(method)).unwrap().paths() {
            let is_upright = |segment| match segment {
                Segment::Line([from, to]) if (from.x == to.x) != (from.y == to.y) => from.x == to.x,
                other => panic!("{other:?}"),
            };
            let upright: Vec<_> = path.segments().map(is_upright).collect();
            assert!((0..upright.len()).all(|index| upright[index] != upright[(index + 1) % upright.len()]));
            assert_eq!((path.corners().count(), path.max_error()), (upright.len(), 0.0));
            assert_eq!(path.method(), if method == Method::Auto { Method::Bezier } else { method });
        }
    }
}

#[test]
fn a_grey_page_gives_the_sides_of_its_binarised_pixels() {
    let page = scanned(80, |point| (point.x - 40.0).hypot(point.y - 40.0) < 25.0 || (5.0..6.0).contains(&point.y));
    assert_draws(&inkcurve_trace::trace(&page, &exact().threshold(Threshold::Level(128))).unwrap(), &ink(&page));
    let restores =
        |options| inkcurve_trace::trace(&page, &options).unwrap().stats().stages.iter().any(|it| it.0 == "restore");
    assert!(restores(Options::default()) && !restores(exact()));
}

#[test]
fn a_grey_code_with_modules_of_one_pixel_keeps_them_all() {
    let mut random = fastrand::Rng::with_seed(2);
    let luma = (0..40 * 40).map(|index| {
        let is_ink = [index % 40, index / 40].iter().all(|at| (4..36).contains(at)) && random.bool();
        random.u8(..8) + if is_ink { 20 } else { 230 }
    });
    let page = Page::from_luma(40, 40, luma.collect()).unwrap();
    assert_draws(&inkcurve_trace::trace(&page, &exact()).unwrap(), &ink(&page));
}

#[test]
fn a_despeckle_that_is_given_holds_in_either_order() {
    let page = pixels(9, 9, |x, y| (x, y) == (1, 1) || (4..7).contains(&x) && (4..7).contains(&y));
    let objects = |options: Options| inkcurve_trace::trace(&page, &options).unwrap().objects().len();
    assert_eq!(objects(exact()), 2);
    assert_eq!(objects(exact().despeckle(2)), 1);
    assert_eq!(objects(Options::default().despeckle(2).tolerance(0.0)), 1);
    assert_eq!(objects(exact().tolerance(1.0)), 1);
    assert_eq!(objects(exact().despeckle(0).tolerance(1.0)), 2);
    for area in [0, 5] {
        let mut options = Options::default();
        options.despeckle = area;
        assert_eq!(options.tolerance(0.0).tolerance(1.0).despeckle, area);
    }
    assert_eq!(Options::default().despeckle(Options::DEFAULT_DESPECKLE), Options::default());
}

#[test]
fn minus_zero_is_stored_as_zero() {
    let mut options = Options::default().tolerance(-0.0);
    assert!(options.tolerance.is_sign_positive() && options.despeckle == 0);
    options.tolerance = -0.0;
    let json = written(&inkcurve_trace::trace(&pixels(1, 1, |_, _| true), &options).unwrap(), Format::Json);
    let json = String::from_utf8(json).unwrap();
    assert!(json.contains(r#""tolerance":0.0"#));
    assert!(export::from_json(json.replace(":0.0", ":-0.0")).unwrap().tolerance().is_sign_positive());
}

#[test]
fn every_format_is_written_and_json_reads_back_equal() {
    for page in pages() {
        let drawing = inkcurve_trace::trace(&page, &exact()).unwrap();
        assert!(Format::ALL.iter().all(|&format| !written(&drawing, format).is_empty()));
        assert_eq!(export::from_json(written(&drawing, Format::Json)).unwrap(), drawing);
    }
}

#[test]
fn geojson_has_simple_rings_and_a_polygon_for_each_group_of_pixels_that_share_sides() {
    type Polygon = Vec<Vec<[i64; 2]>>;
    let area = |ring: &Vec<[i64; 2]>| ring.windows(2).map(|ends| ends[0][0] * (ends[1][1] - ends[0][1])).sum::<i64>();
    for page in pages() {
        let drawing = inkcurve_trace::trace(&page, &exact()).unwrap();
        let collection: serde_json::Value = serde_json::from_slice(&written(&drawing, Format::GeoJson)).unwrap();
        let features = collection["features"].as_array().unwrap();
        assert_eq!(features.len(), drawing.objects().len());
        let mut areas = Vec::new();
        for geometry in features.iter().map(|feature| &feature["geometry"]) {
            let coordinates = geometry["coordinates"].clone();
            let polygons = if geometry["type"] == "Polygon" { vec![coordinates].into() } else { coordinates };
            for rings in serde_json::from_value::<Vec<Polygon>>(polygons).unwrap() {
                for (index, ring) in rings.iter().enumerate() {
                    assert_eq!((ring.first(), HashSet::<_>::from_iter(ring).len()), (ring.last(), ring.len() - 1));
                    assert_eq!(area(ring) > 0, index == 0);
                }
                areas.push(rings.iter().map(area).sum::<i64>());
            }
        }
        areas.sort_unstable();
        assert_eq!(areas, group_sizes(&page, Connectivity::Four));
    }
}

#[test]
fn outlines_that_touch_are_described_and_matched() {
    let drawings = pages().into_iter().map(|page| inkcurve_trace::trace(&page, &exact()).unwrap());
    let descriptors: Vec<_> = (drawings.filter(|drawing| !drawing.objects().is_empty()))
        .map(|drawing| Descriptor::of_drawing(&drawing, &describe::Options::default()).unwrap())
        .collect();
    let gallery = Gallery::new(&descriptors).unwrap();
    for descriptor in &descriptors {
        assert!(descriptor.vector().iter().all(|value| value.is_finite()));
        assert!(gallery.search(descriptor, &Search::default()).unwrap()[0].distance < 0.01);
    }
}
