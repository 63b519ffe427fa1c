//! `--centreline`.

use serde_json::Value;

use crate::common::{Scratch, png};
use crate::images::json_lines;

/// Two bars, 3 pixels thick, beside a square of 60.
fn sketch() -> Vec<u8> {
    let in_bar = |x, y| (10..70).contains(&x) && ((20..23).contains(&y) || (50..53).contains(&y));
    png(160, 80, |x, y| in_bar(x, y) || (90..150).contains(&x) && (10..70).contains(&y))
}

#[test]
fn both_spellings_give_strokes_beside_filled_objects() {
    let scratch = Scratch::new();
    let run = scratch.write("a.png", sketch()).run("a.png --centreline -o -").exits(0);
    assert_eq!(
        [r#"<path fill="none" stroke-width="#, "<path d="].map(|start| run.text().matches(start).count()),
        [2, 1]
    );
    assert_eq!(scratch.run("a.png --centerline -o -").exits(0).text(), run.text());
}

#[test]
fn the_counts_include_strokes() {
    let scratch = Scratch::new();
    scratch.write("a.png", sketch());
    let run = scratch.run("a.png --centreline -o a.json --report - --stats").exits(0).says("strokes         2");
    let (report, drawing) =
        (&json_lines(run.text())[0], serde_json::from_str::<Value>(&scratch.text("a.json")).unwrap());
    let (object, strokes) = (&drawing["objects"][0], drawing["strokes"].as_array().unwrap());
    let holes = object["holes"].as_array().unwrap();
    let paths = || holes.iter().chain([&object["outer"]]).chain(strokes.iter().map(|stroke| &stroke["path"]));
    let segments = paths().map(|path| path["segments"].as_array().unwrap().len()).sum();
    for (name, count) in [("objects", 1), ("holes", holes.len()), ("strokes", 2), ("segments", segments)] {
        assert_eq!(report[name], count, "{name}");
    }
    assert_eq!(report["max_error"].as_f64(), paths().filter_map(|path| path["max_error"].as_f64()).reduce(f64::max));
    assert!(!scratch.run("a.png --report -").exits(0).text().contains("strokes"));
}

#[test]
fn senseless_combinations_are_usage_errors() {
    let scratch = Scratch::new();
    scratch.write("a.png", sketch());
    for (flags, name) in
        [("--regions", "--regions"), ("--tolerance 0", "tolerance"), ("--descriptors a.csv", "--descriptors")]
    {
        scratch.run(&format!("a.png --centreline {flags}")).exits(2).says(name);
    }
    scratch.run("describe a.png --centreline").exits(2);
    assert_eq!(scratch.files("."), ["a.png"]);
}
