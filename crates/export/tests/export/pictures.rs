//! Pictures and the turn, in each format but PDF.

use inkcurve_core::drawing::Depth;
use inkcurve_core::parts::Parts;
use inkcurve_export::{Format, Options, WorldFile, from_json, to_svg, write};
use serde_json::{Value, json};

use crate::drawings::{edited, written};

/// A triangle over a red picture, with a stencil and a grey picture, on a page that was turned by -10 degrees.
const SAMPLE_3: &str = include_str!("../../../../fixtures/drawing-v3.json");

#[test]
fn version_3_stays_readable_and_is_written_back() {
    let drawing = from_json(SAMPLE_3).unwrap();
    let [stencil, grey, colour] = [0, 1, 2].map(|index| drawing.pictures()[index].parts());
    assert_eq!(
        (stencil.depth, stencil.size, &stencil.samples[..]),
        (Depth::Stencil, [10, 2], &[0xcc, 0xc0, 0, 0x40][..])
    );
    assert_eq!((grey.depth, grey.origin, &grey.samples[..]), (Depth::Grey, [20, 4], &[0, 80, 160, 240][..]));
    assert_eq!((colour.depth, &colour.samples[..3], drawing.turn()), (Depth::Rgb, &[200, 40, 10][..], -10.0));
    assert_eq!(from_json(written(&drawing, Format::Json, &Options::default())).unwrap(), drawing);
}

#[test]
fn a_picture_that_is_damaged_or_off_the_page_is_refused() {
    for change in [("/pictures/2/png", json!("AAAA")), ("/pictures/2/png", json!("?")), ("/pictures/2/x", json!(91))] {
        assert!(edited(SAMPLE_3, [change]).unwrap_err().to_string().contains("picture 2"));
    }
}

#[test]
fn a_format_without_images_refuses_them() {
    for format in [Format::Eps, Format::Dxf, Format::GeoJson] {
        let error = write(&from_json(SAMPLE_3).unwrap(), format, &Options::default(), Vec::new()).unwrap_err();
        assert!(error.to_string().starts_with(&format!("{format} cannot hold")));
    }
}

#[test]
fn a_crop_holds_the_turned_pictures() {
    let svg = to_svg(&from_json(SAMPLE_3).unwrap(), &Options::default().crop(true));
    // From the stencil's left corner and the grey picture's top one, to the red picture's right and bottom ones.
    assert!(svg.contains(r#"viewBox="-1.41 11.14 94.43 48.56""#), "{svg}");
}

#[test]
fn a_large_picture_is_written_in_bands() {
    let mut drawing = from_json(SAMPLE_3).unwrap();
    let grey = drawing.parts_mut().pictures[1].parts_mut();
    (grey.size, grey.samples) = ([4000, 1500], vec![90; 4000 * 1500]);
    let svg = to_svg(&drawing, &Options::default());
    assert!(
        svg.contains(r#"y="4" width="4000" height="1008""#) && svg.contains(r#"y="1004" width="4000" height="500""#)
    );
}

#[test]
fn a_turned_drawing_keeps_its_place_on_the_map() {
    let drawing = edited(SAMPLE_3, [("/pictures", json!([]))]).unwrap();
    let world = Options::default().world(WorldFile::new([2.0, 0.0, 0.0, 2.0, 1.0, 1.0]).unwrap());
    let map: Value = serde_json::from_slice(&written(&drawing, Format::GeoJson, &world)).unwrap();
    let first = &map["features"][0]["geometry"]["coordinates"][0][0];
    let on_scan = kurbo::Point::new(first[0].as_f64().unwrap() / 2.0, first[1].as_f64().unwrap() / 2.0);
    assert!((drawing.from_scan() * on_scan).distance((70.0, 42.0).into()) < 1e-3);
}
