use image::RgbImage;
use inkcurve::export::{Options, write_preview};
use inkcurve::raster::Page;

use crate::drawings::sample;

fn preview(options: &Options) -> RgbImage {
    let page = Page::from_fn(120, 80, |x, y| (4..44).contains(&x) && (4..14).contains(&y)).unwrap();
    let mut png = Vec::new();
    write_preview(&page, &sample(), options, &mut png).unwrap();
    image::load_from_memory(&png).unwrap().into_rgb8()
}

#[test]
fn outlines_nodes_and_corners_lie_over_the_pixels() {
    let picture = preview(&Options::default());
    assert_eq!(picture.dimensions(), (1200, 800));
    let [corner, node, outline, ink, paper] =
        [(440, 40), (1140, 360), (200, 40), (200, 90), (600, 760)].map(|(x, y)| picture.get_pixel(x, y).0);
    for (channel, mark) in [corner, node, outline].into_iter().enumerate() {
        assert!((0..3).all(|other| other == channel || mark[other] + 50 < mark[channel]), "{mark:?}");
    }
    assert_eq!((ink, paper), ([165; 3], [255; 3]));
}

#[test]
fn a_cropped_preview_shows_the_ink_with_a_margin() {
    assert_eq!(preview(&Options::default().crop(true)).dimensions(), (114 * 11, 74 * 11));
}

#[test]
fn another_page_is_refused() {
    let page = Page::from_fn(12, 8, |_, _| false).unwrap();
    assert!(write_preview(&page, &sample(), &Options::default(), Vec::new()).is_err());
}
