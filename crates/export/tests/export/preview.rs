use image::RgbImage;
use inkcurve_core::{Drawing, Page};
use inkcurve_export::{Options, write_preview};

use crate::drawings::{sample, sample_2};

fn preview(drawing: &Drawing, options: &Options) -> RgbImage {
    let page = Page::from_fn(120, 80, |x, y| (4..44).contains(&x) && (4..14).contains(&y)).unwrap();
    let mut png = Vec::new();
    write_preview(&page, drawing, options, &mut png).unwrap();
    image::load_from_memory(&png).unwrap().into_rgb8()
}

#[test]
fn outlines_nodes_and_corners_lie_over_the_pixels() {
    let picture = preview(&sample(), &Options::default());
    assert_eq!(picture.dimensions(), (1200, 800));
    let [corner, node, outline, ink, paper] =
        [(440, 40), (1140, 360), (200, 40), (200, 90), (600, 760)].map(|(x, y)| picture.get_pixel(x, y).0);
    for (channel, mark) in [corner, node, outline].into_iter().enumerate() {
        assert!((0..3).all(|other| other == channel || mark[other] + 50 < mark[channel]), "{mark:?}");
    }
    assert_eq!((ink, paper), ([165; 3], [255; 3]));
}

#[test]
fn strokes_show_with_their_ends_and_corners() {
    let picture = preview(&sample_2(), &Options::default());
    let [line, start, end, dot, tip, unclosed] =
        [(700, 80), (800, 80), (540, 80), (660, 220), (1020, 420), (920, 490)].map(|(x, y)| picture.get_pixel(x, y).0);
    assert!(line[1] + 50 < line[0].min(line[2]), "{line:?}");
    assert_eq!([start, end, dot, tip, unclosed], [[0, 150, 60], [0, 150, 60], [0, 150, 60], [230, 20, 20], [255; 3]]);
}

#[test]
fn a_cropped_preview_shows_the_ink_with_a_margin() {
    assert_eq!(preview(&sample(), &Options::default().crop(true)).dimensions(), (114 * 11, 74 * 11));
}

#[test]
fn another_page_is_refused() {
    let page = Page::from_fn(12, 8, |_, _| false).unwrap();
    assert!(write_preview(&page, &sample(), &Options::default(), Vec::new()).is_err());
}
