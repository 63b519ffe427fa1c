//! `inkcurve describe` and `inkcurve match`.

use std::collections::HashMap;

use inkcurve::describe::Descriptor;
use serde_json::Value;

use crate::common::{Scratch, png};
use crate::images::book;

pub fn rows(table: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect()
}

pub fn column(table: &str, name: &str) -> Vec<String> {
    rows(table).iter().map(|row| row[name].clone()).collect()
}

pub fn is_square(x: u32, y: u32) -> bool {
    (20..80).contains(&x) && (20..80).contains(&y)
}

fn is_triangle(x: u32, y: u32) -> bool {
    x > 10 && y > 10 && x + y < 95
}

/// A gallery of three shapes in two folders, a slanted square, a tray with two parts, and a blank page.
pub fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("g/box/frame.png", png(100, 100, |x, y| is_square(x, y) && x.abs_diff(50).max(y.abs_diff(50)) > 15))
        .write("g/box/square.png", png(100, 100, is_square))
        .write("g/sail/triangle.png", png(100, 100, is_triangle))
        .write("slant.png", png(200, 100, |x, y| (20..70).contains(&y) && (y..y + 100).contains(&x)))
        .write("tray.png", png(200, 100, |x, y| is_square(x, y) || x > 100 && is_triangle(x - 100, y)))
        .write("blank.png", png(20, 20, |_, _| false));
    scratch
}

pub const GALLERY: [&str; 3] = ["g/box/frame.png", "g/box/square.png", "g/sail/triangle.png"];

#[test]
fn describe_gives_a_labelled_row_for_each_image() {
    let run = scratch().run("describe g --label").exits(0);
    assert_eq!(column(run.text(), "file"), GALLERY);
    assert_eq!(column(run.text(), "label"), ["box", "box", "sail"]);
    assert_eq!(column(run.text(), "holes"), ["1", "0", "0"]);
    let square = &rows(run.text())[1];
    assert_eq!([&square["version"], &square["invariance"]], ["1", "affine"]);
    assert!((square["area"].parse::<f64>().unwrap() - 3600.0).abs() < 5.0);
    assert!(square.contains_key(&format!("f{}", Descriptor::LENGTH - 1)));
}

#[test]
fn a_bare_file_name_is_labelled_by_the_working_folder() {
    assert_eq!(
        column(scratch().shell("cd g/sail && $0 describe triangle.png --label").exits(0).text(), "label"),
        ["sail"]
    );
}

#[test]
fn objects_have_boxes_and_the_ids_of_the_traced_paths() {
    let scratch = scratch();
    let run = scratch.run("describe tray.png --per-object").exits(0);
    assert_eq!(column(run.text(), "object"), ["0", "1"]);
    let square = &rows(run.text())[1];
    assert_eq!(
        ["left", "top", "right", "bottom"].map(|side| square[side].parse::<f64>().unwrap().round()),
        [20.0, 20.0, 80.0, 80.0]
    );
    scratch.run("tray.png --descriptors tray.csv").exits(0);
    assert_eq!(scratch.text("tray.csv"), run.text());
    assert!(column(run.text(), "id").iter().all(|id| scratch.text("tray.svg").contains(&format!("id=\"{id}\""))));
}

#[test]
fn a_blank_or_broken_image_is_reported_and_gets_no_row() {
    let scratch = scratch();
    scratch.write("bad.png", "no image").write("old.csv", "earlier");
    let run = scratch
        .run("describe blank.png bad.png slant.png")
        .exits(1)
        .says("blank.png: there is no shape")
        .says("bad.png");
    assert_eq!(column(run.text(), "file"), ["slant.png"]);
    scratch.run("describe blank.png -o old.csv").exits(1);
    assert_eq!(scratch.text("old.csv"), "earlier");
    assert!(rows(scratch.run("describe blank.png --per-object").exits(0).says("is blank").text()).is_empty());
}

#[test]
fn names_that_look_like_formulas_stay_text_and_stay_paths() {
    let scratch = scratch();
    scratch.write("=a/b.png", scratch.bytes("slant.png")).write("@c.png", scratch.bytes("slant.png"));
    let run = scratch.run("describe =a @c.png --label").exits(0);
    assert_eq!(column(run.text(), "file"), ["./=a/b.png", "./@c.png"]);
    assert_eq!(column(run.text(), "label")[0], "./=a");
    scratch.run("describe =a @c.png -o g.jsonl").exits(0);
    let run = scratch.run("match @c.png --gallery g.jsonl").exits(0);
    assert_eq!(run.text(), "query,rank,match,distance\n./@c.png,1,./@c.png,0.0\n./@c.png,2,./=a/b.png,0.0\n");
}

#[test]
fn npy_comes_with_row_names_that_replace_only_their_like() {
    let scratch = scratch();
    scratch.run("describe slant.png -o v.npy").exits(0);
    scratch.run("describe g -o v.npy").exits(0);
    assert_eq!(column(&scratch.text("v.rows.csv"), "file"), GALLERY);
    assert_eq!(scratch.bytes("v.npy").len(), 128 + 3 * 4 * Descriptor::LENGTH);
    scratch.write("w.rows.csv", "the user's own").run("describe g -o w.npy").exits(1).says("w.rows.csv");
    assert_eq!((scratch.text("w.rows.csv").as_str(), scratch.path("w.npy").exists()), ("the user's own", false));
}

#[test]
fn usage_errors_end_with_status_2_and_write_nothing() {
    let scratch = scratch();
    scratch.run("describe g -o g.jsonl").exits(0);
    let before = (scratch.files("."), scratch.bytes("g.jsonl"), scratch.bytes("slant.png"));
    for call in [
        "describe g -o x.xlsx",
        "describe g --format npy",
        "describe g --invariance projective",
        "describe -o slant.png tray.png --format csv",
        "describe g --join-marks",
        "match slant.png",
        "match slant.png --gallery g --join-marks",
        "match slant.png --gallery g --top 0",
        "match slant.png --gallery g.csv",
        "match - --gallery -",
        "match slant.png --gallery g.jsonl -o g.jsonl",
        "match slant.png --gallery g -o m.json",
        "match tray.png --gallery g -o slant.png",
        "match slant.png --gallery g --preview slant.png",
        "match slant.png --gallery g --preview m.gif",
    ] {
        assert!(scratch.run(call).exits(2).stdout.is_empty(), "{call}");
    }
    assert_eq!((scratch.files("."), scratch.bytes("g.jsonl"), scratch.bytes("slant.png")), before);
}

#[test]
fn a_saved_gallery_gives_the_same_matches_as_its_folder_with_any_number_of_threads() {
    let scratch = scratch();
    scratch.run("describe g -o g.jsonl").exits(0);
    for flag in ["", "--rerank", "--partial", "--partial --rerank"] {
        let run = scratch.run(&format!("match slant.png g --gallery g --jobs 3 {flag}")).exits(0);
        let best: Vec<_> = column(run.text(), "match").into_iter().step_by(3).collect();
        assert_eq!(best, [GALLERY[1], GALLERY[0], GALLERY[1], GALLERY[2]]);
        assert_eq!(column(run.text(), "rank")[..4], ["1", "2", "3", "1"]);
        assert_eq!(
            scratch.run(&format!("match slant.png g --gallery g.jsonl --jobs 1 {flag}")).exits(0).text(),
            run.text()
        );
    }
}

#[test]
fn a_query_finds_itself_before_its_copies_however_it_is_spelt() {
    let scratch = scratch();
    scratch.write("g/z.png", scratch.bytes(GALLERY[1])).run("describe g -o g.jsonl").exits(0);
    for gallery in ["g", "g.jsonl"] {
        for query in ["g/z.png", "./g/box/../z.png"] {
            let run = scratch.run(&format!("match {query} --gallery {gallery} --top 1")).exits(0);
            assert_eq!(column(run.text(), "match"), ["g/z.png"], "{query} in {gallery}");
        }
    }
}

#[test]
fn a_query_that_has_changed_since_the_gallery_was_saved_is_matched_as_it_is_now() {
    let scratch = scratch();
    scratch.run("describe g -o g.jsonl").exits(0);
    let run = scratch.write(GALLERY[1], png(100, 100, is_triangle)).run("match g/box/square.png -g g.jsonl").exits(0);
    assert_eq!(column(run.text(), "match")[0], GALLERY[2]);
}

#[test]
fn objects_are_matched_by_their_ids() {
    let run = scratch().run("match tray.png --gallery g --per-object --top 1").exits(0);
    assert_eq!(column(run.text(), "query_id"), ["o0", "o1"]);
    assert_eq!(column(run.text(), "match"), [GALLERY[2], GALLERY[1]]);
}

#[test]
fn other_options_and_versions_are_never_compared_in_silence() {
    let scratch = scratch();
    scratch.run("describe g -o a.jsonl").exits(0);
    scratch.run("describe g --invariance similarity -o s.jsonl").exits(0);
    let adopted = scratch.run("match slant.png --gallery s.jsonl").exits(0).says("with similarity invariance");
    assert_eq!(adopted.text(), scratch.run("match slant.png --gallery g --invariance similarity").exits(0).text());
    scratch.run("match slant.png --gallery s.jsonl --invariance affine").exits(1).says("s.jsonl: descriptors with");
    scratch.run("match a.jsonl --gallery s.jsonl").exits(1).says("a.jsonl: descriptors with");
    scratch.write("both.jsonl", scratch.text("a.jsonl") + &scratch.text("s.jsonl"));
    scratch.run("match slant.png --gallery both.jsonl").exits(1).says("cannot be compared");

    let mut line: Value = serde_json::from_str(scratch.text("a.jsonl").lines().next().unwrap()).unwrap();
    line["version"] = 2.into();
    scratch.write("new.jsonl", line.to_string()).run("match slant.png -g new.jsonl").exits(1).says("new.jsonl: line 1");
}

#[test]
fn a_gallery_that_is_empty_or_missing_is_an_error_and_a_bad_image_in_it_is_passed_over() {
    let scratch = scratch();
    scratch.write("none.jsonl", "").run("match slant.png --gallery none.jsonl").exits(1).says("holds no shapes");
    scratch.run("match slant.png --gallery lost.jsonl").exits(1).says("lost.jsonl");
    let run = scratch.write("g/bad.png", "no image").run("match g --gallery g").exits(1);
    assert_eq!((rows(run.text()).len(), run.stderr.matches("bad.png").count()), (9, 1));
}

#[test]
fn the_gallery_takes_the_flags_of_the_queries_unless_it_has_its_own() {
    let scratch = scratch();
    scratch.write("white.png", png(100, 100, |x, y| !is_triangle(x, y))).write("book.tif", book(&[2, 1]));
    let best = |flags: &str| {
        let run = scratch.run(&format!("match {flags} --top 1")).exits(0);
        assert_eq!((run.stderr.as_str(), column(run.text(), "distance")[0].parse::<f64>().unwrap() < 0.05), ("", true));
        column(run.text(), "match").remove(0)
    };
    assert_eq!(best("white.png -g g --invert --no-gallery-invert"), GALLERY[2]);
    assert_eq!(best("g/sail -g white.png --gallery-invert"), "white.png");
    assert_eq!(best("book.tif -g g --page 2 --gallery-page all"), GALLERY[1]);
    scratch.run("match white.png -g g --invert").exits(0).says("square.png: the page looks dark on light");
    scratch.run("match book.tif -g g --page 2").exits(1).says("square.png: there is no page 2");
    let run = scratch.run("match white.png -g white.png --gallery-invert").exits(0);
    assert_ne!(column(run.text(), "distance"), ["0.0"], "the query is read in its own way");
}

#[test]
fn a_white_mask_that_fills_most_of_its_image_gets_a_warning() {
    let scratch = scratch();
    scratch.write("disc.png", png(100, 100, |x, y| (f64::from(x) - 49.5).hypot(f64::from(y) - 49.5) > 50.0));
    for call in ["describe disc.png", "match disc.png -g g", "match slant.png -g disc.png"] {
        scratch.run(call).exits(0).says("disc.png: the page looks light on dark");
    }
    assert_eq!(scratch.run("describe disc.png --invert").exits(0).stderr, "");
}

#[test]
fn matches_can_have_labels_and_leave_the_query_out() {
    let scratch = scratch();
    scratch.run("describe g -o g.jsonl").exits(0);
    for gallery in ["g", "g.jsonl", "g --gallery-despeckle 5"] {
        let run =
            scratch.run(&format!("match ./g/box/square.png -g {gallery} --label --exclude-self --top 2")).exits(0);
        let mut found: Vec<_> =
            rows(run.text()).iter().map(|row| format!("{} {}", row["match"], row["label"])).collect();
        found.sort();
        assert_eq!(found, ["g/box/frame.png box", "g/sail/triangle.png sail"]);
        assert_eq!(column(run.text(), "rank"), ["1", "2"]);
    }
    scratch.write(
        "named.jsonl",
        scratch.run("describe g/sail --label --format jsonl").text().replace(":\"sail\"", ":\"=boat\""),
    );
    assert_eq!(column(scratch.run("match slant.png -g named.jsonl --label").exits(0).text(), "label"), ["./=boat"]);
}

#[test]
fn the_pdfs_of_an_earlier_trace_are_no_shapes() {
    let scratch = scratch();
    scratch.run("g --format pdf").exits(0);
    assert_eq!(column(scratch.run("describe g").exits(0).text(), "file"), GALLERY);
}
