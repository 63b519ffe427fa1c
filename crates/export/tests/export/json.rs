use inkcurve_core::{Method, Point, Segment};
use inkcurve_export::{Format, Options, from_json};
use serde_json::json;

use crate::drawings::{SAMPLE, SAMPLE_2, edited, noise, sample, sample_2, sample_with, written};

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
fn version_2_stays_readable() {
    let drawing = sample_2();
    assert!(drawing.objects().iter().map(|object| object.value()).eq([7, -3, 7].map(Some)));
    let strokes = drawing.strokes();
    assert!(strokes.iter().map(|stroke| stroke.width()).eq([2.0, 5.0, 3.0, 2.5, 2.0, 1.5, 2.0]));
    assert!((0..7).filter(|&index| strokes[index].path().is_closed()).eq([2, 6]));
    assert!(strokes[0].path().segments().eq([Segment::Line([80.0, 54.0].map(|x| Point { x, y: 8.0 }))]));
    assert_eq!([2, 4].map(|index| strokes[index].path().arcs()[0].segments.clone()), [0..4, 1..2]);
}

#[test]
fn the_samples_are_written_as_they_are_stored() {
    for text in [SAMPLE, SAMPLE_2] {
        assert_eq!(written(&from_json(text).unwrap(), Format::Json, &Options::default()), text.as_bytes());
    }
}

#[test]
fn only_strokes_or_values_need_version_2() {
    let none = |pointer| (pointer, json!([]));
    for (changes, version) in
        [(vec![none("/objects")], 2), (vec![none("/strokes")], 2), (vec![none("/objects"), none("/strokes")], 1)]
    {
        let drawing = edited(SAMPLE_2, changes).unwrap();
        let bytes = written(&drawing, Format::Json, &Options::default());
        assert_eq!(serde_json::from_slice::<serde_json::Value>(&bytes).unwrap()["version"], version);
        assert_eq!(from_json(bytes).unwrap(), drawing);
    }
}

#[test]
fn the_names_that_version_2_took_are_unknown_fields_in_version_1() {
    let annotated =
        SAMPLE.replace(r#""holes""#, r#""value":"high","holes""#).replace(r#""dpi""#, r#""strokes":3,"dpi""#);
    assert_eq!(from_json(annotated).unwrap(), sample());
}

#[test]
fn bad_strokes_and_values_are_refused_with_their_cause() {
    let cases = [
        ("/objects/0/value", json!(1.5), "expected i64"),
        ("/objects/0/value", json!(u64::MAX), "expected i64"),
        ("/strokes/0/width", json!(0), "positive"),
        ("/strokes/0/width", json!(1e300), "stroke 0: it is far wider"),
        ("/strokes/0/closed", json!(true), "segment 0"),
        ("/strokes/0/path/segments", json!([]), "no segments"),
        ("/strokes/3/path/segments/1/points/1", json!([95, 70]), "segment 1"),
        ("/strokes/3/path/segments/2/points/1", json!([1e6, 70]), "stroke 3: a point lies far off"),
        ("/tolerance", json!(0), "no strokes"),
    ];
    for (pointer, value, cause) in cases {
        let message = edited(SAMPLE_2, [(pointer, value)]).unwrap_err().to_string();
        assert!(message.contains(cause), "{pointer}: {message}");
    }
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
        ("/version", json!(4), "newer inkcurve"),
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
