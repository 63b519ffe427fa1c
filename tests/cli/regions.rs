//! `--regions`.

use crate::common::Scratch;
use crate::descriptors::columns;

/// A 16-bit PGM of three blocks side by side, of the values 300, 2 and 300.
fn labels() -> Vec<u8> {
    let value = |x: usize, y| if (5..25).contains(&y) { [0, 300, 2, 2, 300, 0][x / 10] } else { 0 };
    let pixels = (0..30).flat_map(|y| (0..60).flat_map(move |x| u16::to_be_bytes(value(x, y))));
    b"P5 60 30 65535\n".iter().copied().chain(pixels).collect()
}

#[test]
fn the_drawing_and_its_descriptors_have_the_values() {
    let scratch = Scratch::new();
    scratch.write("a.pgm", labels()).run("a.pgm --regions --descriptors a.csv").exits(0);
    assert_eq!(columns(&scratch.text("a.csv"), &["id", "value"]), ["o0 300", "o1 2", "o2 300"]);
    assert!(scratch.text("a.svg").contains(r##"id="o1" data-value="2" fill="#"##));
    assert_eq!(scratch.run("describe a.pgm --regions --per-object").exits(0).text(), scratch.text("a.csv"));
    let black = scratch.pipe("- --regions --fill black", labels()).exits(0);
    assert!(black.text().contains(r#"data-value="2""#) && !black.text().contains("fill="));
}

#[test]
fn each_value_is_a_shape_to_describe_and_to_match() {
    let scratch = Scratch::new();
    let table = scratch.write("a.pgm", labels()).run("describe a.pgm --regions").exits(0);
    assert_eq!(columns(table.text(), &["value", "pieces"]), ["2 1", "300 2"]);
    scratch.run("describe a.pgm --regions -o a.jsonl").exits(0);
    for gallery in ["a.pgm", "a.jsonl"] {
        let matches = scratch.run(&format!("match a.pgm --gallery {gallery} --regions")).exits(0);
        assert_eq!(columns(matches.text(), &["query_value", "match_value"]), ["2 2", "2 300", "300 300", "300 2"]);
    }
}

#[test]
fn senseless_combinations_are_usage_errors() {
    let scratch = Scratch::new();
    scratch.write("a.pgm", labels());
    for command in ["", "describe", "match --gallery a.pgm"] {
        for flag in ["--threshold 9", "--invert", "--alpha"] {
            scratch.run(&format!("{command} a.pgm --regions {flag}")).exits(2).says("cannot be used with");
        }
    }
    scratch.run("describe a.pgm --regions --per-object --join-marks").exits(2).says("cannot be used with");
}
