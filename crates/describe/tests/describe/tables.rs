//! Stored descriptors.

use inkcurve_describe::{
    Columns, Descriptor, Error, Format, Gallery, Invariance, Options, Record, Search, Writer, read_json_lines,
};
use serde_json::{Value, json};

use crate::shapes::{Polygon, describe, mapped, occluded, polar, view};

/// Written by version 1 for [`sample`]. It is never written again: every later release must open it.
const VERSION_1: &str = include_str!("../../../../fixtures/descriptors-v1.jsonl");

/// A lopsided flower with a hole and a second piece.
fn sample() -> [Polygon; 3] {
    let flower = polar(120, |angle| 40.0 + 9.0 * (3.0 * angle).cos() + 5.0 * (4.0 * angle + 1.0).sin());
    let piece = mapped(&flower, kurbo::Affine::new([0.0, 0.4, -0.4, 0.0, 90.0, 10.0]));
    let hole = mapped(&flower, kurbo::Affine::scale_non_uniform(0.4, -0.3));
    [flower, hole, piece]
}

fn table(records: &[Record], format: Format) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), format, Columns::default()).unwrap();
    records.iter().for_each(|record| writer.write(record).unwrap());
    writer.finish().unwrap()
}

fn records() -> [Record; 2] {
    let mut second = Record::new("a \"b\",\nç.png", describe(&sample()));
    (second.page, second.object, second.label) = (3, Some(7), Some("leaf".to_owned()));
    second.marks = vec![2, 5];
    [Record::new("one.png", view(0, 0)), second]
}

#[test]
fn version_1_still_opens_and_its_numbers_have_not_changed() {
    let stored = read_json_lines(VERSION_1.as_bytes()).next().unwrap().unwrap();
    assert!(
        stored.descriptor.distance(&describe(&sample())).unwrap() < 1e-4,
        "a changed descriptor needs a new version"
    );
}

#[test]
fn a_gallery_of_version_1_has_no_stroke_width_and_serves_partial_matching() {
    let stored = Descriptor::from_json(VERSION_1).unwrap();
    assert_eq!(stored.measures().stroke_width, None);
    let [flower, hole, piece] = sample();
    let gallery = Gallery::new(&[view(0, 0), stored, view(1, 0)]).unwrap();
    let matches = gallery.search(&describe(&[occluded(&flower, 0.2), hole, piece]), &Search::default().partial(true));
    assert_eq!(matches.unwrap()[0].index, 1);
}

#[test]
fn the_columns_of_version_1_keep_their_places() {
    let names =
        "file,page,version,invariance,left,top,right,bottom,area,centroid_x,centroid_y,axis_ratio,angle,holes,pieces";
    let entries = Vec::from_iter((0..965).map(|index| format!("f{index}"))).join(",");
    for records in [&records()[..], &[]] {
        assert!(table(records, Format::Csv).starts_with(format!("{names},{entries}\n").as_bytes()));
    }
}

#[test]
fn json_lines_read_back_exactly_even_after_an_editor_has_saved_them() {
    let text = String::from_utf8(table(&records(), Format::JsonLines)).unwrap();
    for text in [text.clone(), format!("\u{feff}{}", text.replace('\n', "\r\n\r\n"))] {
        assert_eq!(read_json_lines(text.as_bytes()).collect::<Result<Vec<_>, _>>().unwrap(), records());
    }
}

#[test]
fn csv_holds_the_names_and_the_exact_vectors() {
    let bytes = table(&records(), Format::Csv);
    let mut reader = csv::Reader::from_reader(&bytes[..]);
    let first = reader.headers().unwrap().iter().position(|name| name == "f0").unwrap();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 2);
    for (row, record) in rows.iter().zip(records()) {
        assert_eq!(row[0], record.file);
        assert_eq!(
            Vec::from_iter(row.iter().skip(first).map(|cell| cell.parse::<f32>().unwrap())),
            record.descriptor.vector()
        );
    }
}

#[test]
fn npy_has_an_aligned_header_and_the_exact_vectors() {
    let bytes = table(&records(), Format::Npy);
    let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
    assert_eq!((&bytes[..8], start % 64, bytes[start - 1]), (&b"\x93NUMPY\x01\x00"[..], 0, b'\n'));
    assert!(String::from_utf8_lossy(&bytes[..start]).contains(&format!("'shape': (2, {})", Descriptor::LENGTH)));
    let values: Vec<_> = bytes[start..].as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    assert_eq!(values, records().map(|record| record.descriptor.vector().to_vec()).concat());
}

#[test]
fn a_table_refuses_rows_with_different_options() {
    let other = Descriptor::of_polygons(&sample(), &Options::default().invariance(Invariance::Similarity)).unwrap();
    let mut writer = Writer::new(Vec::new(), Format::Npy, Columns::default()).unwrap();
    writer.write(&records()[0]).unwrap();
    assert!(writer.write(&Record::new("b", other)).unwrap_err().to_string().contains("cannot be compared"));
}

#[test]
fn a_damaged_line_is_named_and_ends_the_reading() {
    let changed = |key: &str, value: Value| {
        let mut line: Value = serde_json::from_str(VERSION_1).unwrap();
        line[key] = value;
        line.to_string()
    };
    for (line, cause) in [
        (changed("version", json!(2)), "has version 2"),
        (json!({"version": 7, "other": "fields"}).to_string(), "has version 7"),
        (changed("invariance", json!("projective")), "\"projective\""),
        (changed("invariance", json!("upright")), "wrong length"),
        (changed("vector", json!([0.5])), "wrong length"),
        (changed("vector", json!(vec![1e30; Descriptor::LENGTH])), "out of range"),
        (changed("control_points", json!([])), "control points"),
        (changed("other_control_points", json!([[]])), "control points"),
        (VERSION_1[..900].to_owned(), "EOF"),
        ("x".repeat(1 << 20), "not a descriptor"),
    ] {
        let text = format!("{VERSION_1}{line}\n{VERSION_1}");
        let results: Vec<_> = read_json_lines(text.as_bytes()).collect();
        let [Ok(_), Err(error @ Error::Line { number: 2, .. })] = &results[..] else { panic!("{cause} passed") };
        assert!(error.to_string().contains(cause), "{error}");
    }
}
