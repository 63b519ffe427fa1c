//! What a reader of the file cannot see: how far letters are rounded, and how long glyphs are remembered.

use inkcurve_core::Page;
use inkcurve_core::drawing::GRID;

use super::file::File;
use super::fonts::Fonts;
use super::letter::{Form, Glyph, Letter};

#[test]
fn a_letter_is_rounded_only_within_what_is_left_of_the_tolerance() {
    let page = Page::from_fn(60, 60, |x, y| (f64::from(x) - 30.3).hypot(0.7 * f64::from(y) - 20.6) < 17.0).unwrap();
    let drawing = inkcurve_trace::trace(&page, &Default::default()).unwrap();
    let object = &drawing.objects()[0];
    let letter = |slack: f64| Letter::new(object, object.outer().max_error() + slack / GRID).unwrap();
    let exact = letter(0.0);
    assert!(exact.rounded.is_none());
    for (slack, steps) in [(2.0, 3..=3), (5.0, 3..=7), (19.0, 16..=16)] {
        let Form { glyph, step, origin } = letter(slack).rounded.unwrap();
        assert!(steps.contains(&step) && glyph.charstring.len() <= exact.exact.glyph.charstring.len());
        let right = exact.exact.origin[0] + exact.exact.glyph.bounds[2];
        assert!(f64::from(origin[0] + glyph.bounds[2] * step - right).abs() <= slack);
    }
}

#[test]
fn a_glyph_is_stored_again_only_if_it_has_long_been_unused() {
    let (mut fonts, mut file) = (Fonts::default(), File::new(std::io::sink()).unwrap());
    let mut show = |number: u32| {
        let glyph = Glyph { charstring: number.to_be_bytes().repeat(250), bounds: [0; 4] };
        let letter = Letter { exact: Form { glyph, step: 1, origin: [0, 0] }, rounded: None };
        fonts.show(vec![letter], &mut file).unwrap().0
    };
    let (frequent, rare) = (show(0), show(1));
    for number in 2..10_000 {
        assert_ne!(show(number), frequent);
        assert_eq!(show(0), frequent);
    }
    assert_ne!(show(1), rare);
}
