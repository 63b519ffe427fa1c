//! JPEG XL, as libjxl writes it.

use crate::support::*;

fn file(name: &str) -> Vec<u8> {
    fixture(&format!("jpeg-xl/{name}.jxl"))
}

#[test]
fn lossless_ink_is_exact_as_colour_and_as_alpha() {
    assert!(read(&file("ink")).unwrap().is_bilevel());
    assert!(pixels(&file("ink")) == reference("ink.pbm") && pixels(&file("ink-as-alpha")) == reference("ink.pbm"));
}

#[test]
fn grey_and_colour_give_their_luma() {
    for (name, allowed) in [("lossless", 1), ("16-bit", 1), ("lossy", 12), ("lossy-grey", 12)] {
        let difference = largest_difference(&pixels(&file(name)), &reference("tones.pgm"));
        assert!(difference <= allowed, "{name} is off by {difference}");
    }
}

#[test]
fn a_recompressed_jpeg_is_turned_once_with_its_resolution() {
    let upright = image::imageops::rotate90(&reference("jpeg.pgm"));
    // JPEG XL restores a quantised coefficient to another value than JPEG does.
    let difference = largest_difference(&pixels(&file("turned")), &upright);
    assert!(difference <= 5, "{difference}");
    assert_eq!(dpi(&file("turned")), Some((100.0, 200.0)));
}
