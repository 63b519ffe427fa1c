//! Degraded paper and colour, from pixels to objects.

mod colour;
mod frames;
mod picture;
mod print;
mod sheet;

use inkcurve_core::{Drawing, Options, Page, Threshold, Warning};

use sheet::{INK, Sheet, disc, writing};

fn trace(sheet: &Sheet, options: Options) -> Drawing {
    inkcurve_trace::trace(&Page::from_luma(sheet.width as u32, sheet.height as u32, sheet.bytes()).unwrap(), &options)
        .unwrap()
}

/// The numbers of objects and of holes.
fn topology(drawing: &Drawing) -> (usize, usize) {
    (drawing.objects().len(), drawing.objects().iter().map(|object| object.paths().len() - 1).sum())
}

/// Six rows of six letters, of which every third is a ring, and a solid disc.
fn letters_and_disc() -> Sheet {
    Sheet::new(400, 220).inked(writing([20.0, 20.0, 190.0, 190.0], 4.0), INK).inked(disc([300.0, 110.0], 70.0), INK)
}

#[test]
fn a_stained_page_in_uneven_light_has_the_objects_of_the_clean_one() {
    let sheet = letters_and_disc().stained(disc([90.0, 120.0], 60.0), 0.5, 12.0).lit(|x, _| 1.0 - x / 700.0).scanned();
    for threshold in [Threshold::Auto, Threshold::Adaptive] {
        assert_eq!(topology(&trace(&sheet, Options::default().threshold(threshold))), (37, 12));
    }
    assert_ne!(topology(&trace(&sheet, Options::default().threshold(Threshold::Otsu))), (37, 12));
}

#[test]
fn blank_paper_in_uneven_light_is_reported_blank() {
    let drawing = trace(&Sheet::new(400, 220).lit(|x, _| 1.0 - x / 600.0).scanned(), Options::default());
    assert_eq!(drawing.warnings(), [Warning::Blank]);
}

#[test]
fn a_negative_is_reported_and_traces_when_inverted() {
    let negative = letters_and_disc().scanned().negative();
    assert_eq!(trace(&negative, Options::default()).warnings(), [Warning::LightOnDark]);
    let drawing = trace(&negative, Options::default().invert(true));
    assert_eq!((topology(&drawing), drawing.warnings()), ((37, 12), &[][..]));
}
