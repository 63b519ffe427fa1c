use inkcurve::export::{Format, Options, from_json};
use inkcurve::{Method, Point, Segment};
use serde_json::json;

use crate::drawings::{SAMPLE, noise, sample, sample_with, written};

#[test]
fn version_1_stays_readable() {
    let drawing = sample();
    assert_eq!((drawing.width(), drawing.height(), drawing.resolution().unwrap().x()), (120, 80, 254.0));
    assert_eq!(drawing.objects().iter().map(|object| object.holes().len()).collect::<Vec<_>>(), [0, 1, 0, 0]);
    assert_eq!(drawing.objects()[1].holes()[0].area(), -28.0 * 28.0);
    let half_disc = drawing.objects()[3].outer();
    assert_eq!((half_disc.method(), half_disc.max_error()), (Method::Area, 0.5));
    assert_eq!(half_disc.corners().collect::<Vec<_>>(), [0, 2]);
    let chord = Segment::Line([Point { x: 30.0, y: 74.0 }, Point { x: 30.0, y: 46.0 }]);
    assert_eq!(half_disc.segments().last(), Some(chord));
}

#[test]
fn the_sample_is_written_as_it_is_stored() {
    assert_eq!(String::from_utf8(written(&sample(), Format::Json, &Options::default())).unwrap(), SAMPLE);
}

#[test]
fn traces_read_back_equal() {
    for (side, seed) in (1..40).zip(0..) {
        let drawing = noise(side, seed);
        assert_eq!(from_json(written(&drawing, Format::Json, &Options::default())).unwrap(), drawing);
    }
}

#[test]
fn byte_order_marks_and_unknown_fields_are_passed_over() {
    let extended = SAMPLE.replace(r#""holes""#, r#""note":{"a":[1]},"holes""#);
    let utf16: Vec<u8> = format!("\u{feff}{extended}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(from_json(utf16).unwrap(), sample());
}

#[test]
fn bad_content_is_refused_with_its_cause() {
    let stored: serde_json::Value = serde_json::from_str(SAMPLE).unwrap();
    let cases = [
        ("/format", json!("other"), "format"),
        ("/version", json!(2), "newer inkcurve"),
        ("/width", json!(0), "at least 1"),
        ("/dpi", json!([0, 300]), "dpi"),
        ("/tolerance", json!(0.001), "tolerance must be 0"),
        ("/tolerance", json!(0), "sides of pixels"),
        ("/objects/0/outer/segments", json!([]), "no segments"),
        ("/objects/0/outer/segments/0/points/1", json!([45, 4]), "segment 0"),
        ("/objects/0/outer/corners", json!([6]), "corner 6"),
        ("/objects/0/outer/max_error", json!(-1), "max_error"),
        ("/objects/0/outer/method", json!("guess"), "guess"),
        ("/objects/1/outer/segments/0/points/1", json!([1e300, 4]), "out of range"),
        ("/objects/1/outer/segments/0/points/1", json!([1e6, 4]), "object 1: a point lies far off"),
        ("/objects/1/outer", stored["objects"][1]["holes"][0].clone(), "clockwise"),
        ("/objects/1/holes/0", stored["objects"][2]["outer"].clone(), "anticlockwise"),
    ];
    for (pointer, value, cause) in cases {
        let message = sample_with(pointer, value).unwrap_err().to_string();
        assert!(message.contains(cause), "{pointer}: {message}");
    }
    assert!((0..SAMPLE.trim_end().len()).all(|length| from_json(&SAMPLE[..length]).is_err()));
}
