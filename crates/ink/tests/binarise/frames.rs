//! What lies around a page or behind its writing must not change what is ink on it.

use inkcurve_core::{Options, Threshold, Warning};

use crate::colour::trace;
use crate::picture::{BLACK, NAVY, ORANGE, Picture, Rgb, WHITE, rules};
use crate::sheet::{Shape, block, disc, writing};
use crate::topology;

const BROWN: Rgb = [190, 150, 100];
const SEPIA: Rgb = [50, 35, 25];
/// Six rows of twelve letters, of which every third is a ring.
const TEXT: [f32; 4] = [70.0, 60.0, 410.0, 230.0];
const LETTERS: (usize, usize) = (72, 24);

/// A sheet that is turned by two degrees.
fn sheet() -> impl Shape {
    |x: f32, y: f32| block([40.0, 25.0, 440.0, 265.0])(x + 0.035 * (y - 150.0), y - 0.035 * (x - 240.0))
}

fn lying_on(ground: Rgb, paper: Rgb) -> Picture {
    Picture::new(480, 300, ground).painted(sheet(), paper)
}

#[test]
fn a_page_has_its_letters_alone_on_any_ground() {
    for ground in [WHITE, [12; 3], [120; 3], [40, 70, 140]] {
        for paper in [BROWN, [215; 3], [110, 150, 210]] {
            let picture = lying_on(ground, paper).painted(writing(TEXT, 4.0), SEPIA);
            for page in [picture.clone().scanned().page(), picture.photographed().compressed()] {
                let drawing = trace(&page);
                assert_eq!((topology(&drawing), drawing.warnings()), (LETTERS, &[][..]), "{paper:?} on {ground:?}");
            }
        }
    }
}

#[test]
fn a_colour_chart_beside_faint_writing_hides_none_of_it() {
    let patch = |index: f32| block([60.0 + 40.0 * index, 274.0, 94.0 + 40.0 * index, 296.0]);
    let chart = lying_on([120; 3], [200; 3]).painted(patch(0.0), [250, 220, 0]).painted(patch(1.0), BLACK);
    let drawing = trace(&chart.painted(writing(TEXT, 4.0), [150; 3]).scanned().page());
    let on_page = drawing
        .objects()
        .iter()
        .filter(|object| kurbo::Shape::bounding_box(&kurbo::BezPath::from(&object.paths()[0])).y0 < 250.0);
    assert_eq!(on_page.count(), LETTERS.0);
}

#[test]
fn a_sheet_with_one_drawing_or_none_stays_paper_on_a_white_lid() {
    let sheet = || Picture::new(480, 300, WHITE).painted(block([15.0, 10.0, 465.0, 290.0]), [215, 195, 150]);
    assert_eq!(trace(&sheet().scanned().page()).warnings(), [Warning::Blank]);
    assert_eq!(topology(&trace(&sheet().painted(disc([200.0, 150.0], 40.0), SEPIA).scanned().page())), (1, 0));
}

#[test]
fn a_strong_tint_behind_some_of_the_writing_is_paper() {
    for tint in [[255, 240, 80], [120, 210, 240], [170; 3]] {
        let picture = Picture::new(480, 300, WHITE).painted(block([60.0, 116.0, 420.0, 200.0]), tint);
        assert_eq!(topology(&trace(&picture.painted(writing(TEXT, 4.0), BLACK).scanned().page())), LETTERS, "{tint:?}");
    }
}

#[test]
fn guide_lines_and_dots_are_left_out_and_the_warning_has_a_level_that_keeps_them() {
    let dots = |x: f32, y: f32| (x % 40.0 - 20.0).hypot(y % 40.0 - 20.0) - 2.0;
    let cell = || Picture::new(160, 200, [245; 3]);
    for paper in [cell().painted(rules(130.0), [180; 3]), cell().painted(dots, [160; 3])] {
        let page = paper.painted(disc([80.0, 120.0], 22.0), NAVY).scanned().page();
        let drawing = trace(&page);
        assert_eq!((topology(&drawing), drawing.warnings()), ((1, 0), &[Warning::Ruling][..]));
        let message = drawing.explain(Warning::Ruling);
        let level = message.split("--threshold ").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok()).unwrap();
        let kept = inkcurve_trace::trace(&page, &Options::default().threshold(Threshold::Level(level))).unwrap();
        assert!(kept.objects().len() > 2, "{message}");
    }
}

#[test]
fn a_warning_says_where_inks_were_merged_and_which_level_parts_them() {
    let picture = Picture::new(400, 220, WHITE).painted(disc([300.0, 110.0], 70.0), ORANGE);
    let drawing = trace(&picture.painted(block([100.0, 80.0, 300.0, 140.0]), BLACK).page());
    let message = drawing.explain(Warning::Merged);
    let numbers: Vec<i32> = message.split([' ', ';']).filter_map(|word| word.parse().ok()).collect();
    // The black bar's end lies in the disc, whose luma is 153.
    assert!(numbers.iter().zip([239, 300, 80, 140, 77]).all(|(own, right)| (own - right).abs() <= 6), "{message}");
    assert_eq!(numbers.len(), 5);
}
