//! Which pixels a page gets: its resolution and its extent.

use inkcurve_read::{Document, Limits, ReadError};

use super::*;

/// `ink.pbm` at 144 dpi, with a margin around it.
const IN_MARGINS: &str = "q 41.5 0 0 20.5 10 40 cm /X1 Do Q";

fn font(name: &str) -> Vec<u8> {
    format!("<< /Type /Font /Subtype /Type1 /BaseFont /{name} >>").into()
}

fn with_font(name: &str, content: &str) -> Vec<u8> {
    pdf(&[ink(), font(name)], &[("", content)])
}

fn part(page: &GrayImage, x: u32, y: u32) -> GrayImage {
    imageops::crop_imm(page, x, y, 83, 41).to_image()
}

#[test]
fn what_cannot_show_leaves_a_plain_scan() {
    let text = "/X2 6 Tf 12 50 Td (some words) Tj";
    for content in [
        format!("{IN_MARGINS} BT 3 Tr {text} ET"),
        format!("BT {text} ET {IN_MARGINS}"),
        format!("1 g 0 0 72 72 re f {IN_MARGINS}"),
        format!("{IN_MARGINS} 80 0 9 9 re f"),
    ] {
        let file = with_font("Unheard", &content);
        assert!(pixels(&file) == reference("ink.pbm") && warnings(&file).is_empty(), "{content}");
    }
}

#[test]
fn a_footer_is_drawn_on_the_grid_of_the_scan() {
    let content = format!("{IN_MARGINS} BT /X2 8 Tf 4 4 Td ({}) Tj ET", "Footer ".repeat(50));
    let page = read(&with_font("Helvetica", &content)).unwrap();
    assert!(page.is_bilevel() && (page.width(), page.height()) == (144, 144));
    assert!(part(&lumas(&page), 20, 23) == reference("ink.pbm"));
    assert!(lumas(&page).as_raw()[144 * 120..].iter().filter(|&&luma| luma == 0).count() > 200);
    assert_eq!(warnings(&with_font("Helvetica", &content)), []);
    assert_eq!(warnings(&with_font("Unheard", &content)), [Warning::MissingFont]);
}

#[test]
fn a_fine_logo_and_a_tilted_stamp_leave_the_scan_its_pixels() {
    let logo = image(48, 48, BITS, &[0; 6 * 48]);
    let expected = |x: u32, y: u32| if x < 8 && y >= 33 { 0 } else { reference("ink.pbm")[(x, y)][0] };
    let page = |matrix| {
        pixels(&pdf(
            &[ink(), logo.clone()],
            &[("/MediaBox [0 0 83 41]", &format!("q 83 0 0 41 0 0 cm /X1 Do Q {matrix} cm /X2 Do"))],
        ))
    };
    assert!(page("8 0 0 8 0 0") == GrayImage::from_fn(83, 41, |x, y| [expected(x, y)].into()));
    let stamped = page("4 3 -3 4 4 0.5");
    assert_eq!(stamped[(4, 37)][0], 0);
    assert!(stamped.as_raw()[..83 * 33] == reference("ink.pbm").as_raw()[..83 * 33]);
}

#[test]
fn a_coarse_ground_does_not_decide_the_resolution() {
    let content = format!("q 72 0 0 72 0 0 cm /X2 Do Q {IN_MARGINS}");
    let page = pixels(&pdf(&[ink(), grey_image(1, 1, "", &[200])], &[("", &content)]));
    assert!(part(&page, 20, 23) == reference("ink.pbm") && page[(0, 0)][0] == 200);
}

#[test]
fn a_scan_in_a_pattern_keeps_its_pixels() {
    let entries = "/PatternType 1 /PaintType 1 /BBox [0 0 83 41] /XStep 83 /YStep 41 /Matrix [0.5 0 0 0.5 0 0]";
    let cell = stream(&format!("{entries} /Resources << /XObject << /A 1 0 R >> >>"), b"83 0 0 41 0 0 cm /A Do");
    let file = pdf(&[ink(), cell], &[("/MediaBox [0 0 41.5 20.5]", "/Pattern cs /X2 scn 0 0 41.5 20.5 re f")]);
    assert!(pixels(&file) == reference("ink.pbm"));
}

#[test]
fn a_scan_wider_than_a_window_of_the_painter_has_no_seams() {
    let (width, height) = (5000, 150);
    let tones = GrayImage::from_fn(width, height, |x, y| [(x * 7 + y * 13) as u8].into());
    let content = "q 1200 0 0 36 0 0 cm /X1 Do Q 0 0 1200 0.24 re f";
    let page = pixels(&pdf(&[grey_image(width, height, "", &tones)], &[("/MediaBox [0 0 1200 36]", content)]));
    assert!(page.as_raw()[..5000 * 149] == tones.as_raw()[..5000 * 149] && page.as_raw()[5000 * 149..] == [0; 5000]);
}

#[test]
fn a_page_that_is_no_scan_is_rendered_and_says_so() {
    for content in ["0 0 36 72 re f", "0 0 36 72 re f 9 0 0 9 50 50 cm /X1 Do"] {
        let file = with_ink("", content);
        let page = pixels(&file);
        assert_eq!((page.dimensions(), page[(149, 9)][0], page[(150, 9)][0]), ((300, 300), 0, 255));
        assert_eq!((dpi(&file), warnings(&file)), (Some((300.0, 300.0)), vec![Warning::NoScan]));
        let limited = Document::from_bytes(file, &Limits::default().with_max_pixels(89_999)).unwrap();
        assert!(matches!(limited.page(0), Err(ReadError::TooManyPixels { .. })));
    }
}

#[test]
fn a_blank_page_stays_a_blank_page() {
    let file = pdf(&[ink()], &[("/MediaBox [0 0 72 144]", ""), ("", FILL_PAGE)]);
    assert!(pixels(&file) == GrayImage::from_pixel(300, 600, [255].into()) && warnings(&file).is_empty());
    assert!(lumas(&open(&file).unwrap().page(1).unwrap()) == reference("ink.pbm"));
}
