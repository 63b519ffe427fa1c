//! The commands on characters.

use inkcurve::describe::Invariance;

use super::commands::{column, rows, scratch};
use crate::common::png;

/// An i and an l, with strokes 6 pixels wide.
fn word() -> Vec<u8> {
    png(60, 60, |x, y| {
        (8..50).contains(&y) && ((30..36).contains(&x) || (10..16).contains(&x) && !(14..20).contains(&y))
    })
}

#[test]
fn a_letter_has_its_marks_and_its_sizes_before_the_vector() {
    let scratch = scratch();
    let run =
        scratch.write("il.png", word()).run("describe il.png --per-object --join-marks --invariance upright").exits(0);
    assert_eq!([column(run.text(), "id"), column(run.text(), "marks")], [["o1", "o2"], ["", "o0"]]);
    for (name, expected) in [("width", 6.0), ("height", 42.0), ("stroke_width", 6.0)] {
        assert!(column(run.text(), name).iter().all(|cell| (cell.parse::<f64>().unwrap() - expected).abs() < 1.0));
    }
    let header = run.text().lines().next().unwrap();
    assert!(header.contains(",stroke_width,f0,"));
    assert!(header.ends_with(&format!(",f{}", Invariance::Upright.vector_length() - 1)));
    let blank = scratch.run("describe blank.png --per-object --join-marks --invariance upright").exits(0);
    assert_eq!(blank.text().trim_end(), header);

    assert!(!rows(scratch.run("describe il.png").exits(0).text())[0].contains_key("height"));
    assert!(rows(scratch.run("describe il.png --sizes").exits(0).text())[0].contains_key("height"));
}

#[test]
fn an_upright_matrix_has_its_own_width() {
    let scratch = scratch();
    scratch.run("describe g --invariance upright -o v.npy").exits(0);
    let (bytes, length) = (scratch.bytes("v.npy"), Invariance::Upright.vector_length());
    assert!(String::from_utf8_lossy(&bytes[..128]).contains(&format!("(3, {length})")));
    assert_eq!((bytes.len(), column(&scratch.text("v.rows.csv"), "height").len()), (128 + 3 * 4 * length, 3));
}

#[test]
fn a_saved_upright_gallery_matches_joined_letters_and_refuses_another_invariance() {
    let scratch = scratch();
    scratch.write("il.png", word()).write("copy.png", word());
    scratch.run("describe il.png --per-object --join-marks --invariance upright -o u.jsonl").exits(0);
    let run = scratch.run("match copy.png -g u.jsonl --per-object --join-marks --top 1").exits(0).says("upright");
    assert_eq!(column(run.text(), "match_id"), ["o1", "o2"]);
    scratch.run("describe g -o a.jsonl").exits(0);
    scratch
        .run("match a.jsonl -g u.jsonl")
        .exits(1)
        .says("affine invariance cannot be compared with those with upright");
}
