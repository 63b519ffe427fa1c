//! Hairlines, narrow gaps, and what JPEG does to coloured artwork.

use inkcurve_core::Options;

use crate::picture::{BLACK, ORANGE, Picture, WHITE};
use crate::sheet::{INK, Sheet, block, disc, writing};
use crate::{colour, topology, trace};

fn stems(gap: f32) -> Sheet {
    let [left, right] = [block([30.0, 20.0, 40.0, 80.0]), block([40.0 + gap, 20.0, 50.0 + gap, 80.0])];
    Sheet::new(120, 100).inked(left, INK).inked(right, INK)
}

#[test]
fn a_hairline_that_blur_has_paled_still_joins_two_stems() {
    let hairline = |x: f32, y: f32| ((y - 40.0 - 0.3 * x).abs() - 0.4).max((x - 50.0).abs() - 11.0);
    let sheet = stems(20.0).inked(hairline, INK).blurred(2).noisy(1.0, 0);
    assert!(trace(&sheet, Options::default().tolerance(0.0)).objects().len() > 1);
    assert_eq!(topology(&trace(&sheet, Options::default())), (1, 0));
}

#[test]
fn a_narrow_gap_stays_open_in_uneven_light() {
    for gap in [1.2, 2.0] {
        let sheet = stems(gap).lit(|x, _| 1.0 - x / 300.0).scanned();
        assert_eq!(topology(&trace(&sheet, Options::default())), (2, 0), "{gap}");
    }
}

#[test]
fn thin_lines_in_uneven_light_keep_their_width() {
    let line = block([20.0, 88.3, 100.0, 90.3]);
    let drawing = trace(&stems(20.0).inked(line, INK).lit(|x, _| 1.0 - x / 300.0).scanned(), Options::default());
    let area = kurbo::Shape::area(&kurbo::BezPath::from(&drawing.objects()[2].paths()[0])).abs();
    assert!((area / 80.0 - 2.0).abs() < 0.2, "the line is {} px wide", area / 80.0);
}

#[test]
fn broad_cyan_and_yellow_lettering_is_solid_after_jpeg() {
    for ink in [[0, 255, 255], [255, 255, 0]] {
        let picture = Picture::new(400, 220, WHITE).painted(writing([20.0, 20.0, 190.0, 190.0], 4.0), BLACK);
        let ring = |x: f32, y: f32| disc([300.0, 110.0], 50.0)(x, y).abs() - 14.0;
        assert_eq!(topology(&colour::trace(&picture.painted(ring, ink).compressed())), (37, 13), "{ink:?}");
    }
}

#[test]
fn jpeg_adds_no_outline_and_few_segments_to_a_logo() {
    let picture = Picture::new(400, 220, WHITE).painted(disc([110.0, 110.0], 80.0), ORANGE);
    let picture =
        picture.painted(block([230.0, 40.0, 370.0, 180.0]), [20, 70, 160]).painted(disc([300.0, 110.0], 40.0), WHITE);
    let [clean, lossy] = [picture.page(), picture.compressed()].each_ref().map(colour::trace);
    assert_eq!([&clean, &lossy].map(topology), [(2, 1); 2]);
    let [clean, lossy] = [clean, lossy].map(|drawing| drawing.paths().map(|path| path.segments().len()).sum::<usize>());
    assert!(lossy <= clean + 2, "{lossy} segments against {clean}");
}

#[test]
fn one_colour_is_not_a_hole_in_one_place_and_ink_in_another() {
    // Only the left fill has a broad outline all round.
    let picture = Picture::new(400, 220, WHITE).painted(block([20.0, 20.0, 380.0, 200.0]), BLACK);
    let fills = |x: f32, y: f32| block([50.0, 50.0, 170.0, 170.0])(x, y).min(block([230.0, 50.0, 377.0, 170.0])(x, y));
    assert_eq!(topology(&colour::trace(&picture.painted(fills, [100, 155, 190]).page())), (1, 0));
}
