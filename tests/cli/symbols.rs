//! `--no-share` and `--symbols`.

use resvg::{tiny_skia, usvg};
use serde_json::Value;

use crate::common::{Scratch, png};
use crate::images::json_lines;

/// Twelve copies of a slanted O, each at another place on the grid, and then a triangle.
fn letters() -> Scratch {
    let is_ink = |x: u32, y: u32| {
        let (cell, x, y) = (f64::from(x / 32), f64::from(x % 32), f64::from(y));
        let (x, y) = (x - 15.0 - (0.618 * cell).fract(), y - 24.0 - (0.271 * cell).fract());
        let in_letter = ((x + 0.3 * y).hypot(0.7 * y) - 7.0).abs() < 2.0;
        if cell < 12.0 { in_letter } else { y < 9.0 && 2.0 * x.abs() < y + 9.0 }
    };
    let scratch = Scratch::new();
    scratch.write("a.png", png(13 * 32, 44, is_ink));
    scratch
}

fn rendered(svg: &str) -> Vec<u8> {
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap();
    let mut picture = tiny_skia::Pixmap::new(13 * 64, 88).unwrap();
    resvg::render(&tree, tiny_skia::Transform::from_scale(2.0, 2.0), &mut picture.as_mut());
    picture.take()
}

#[test]
fn json_the_report_and_the_stats_show_the_symbols() {
    let scratch = letters();
    let run = scratch.run("a.png -o a.json --report - --stats").exits(0).says("symbols         1 (12 objects)");
    let (report, drawing) =
        (&json_lines(run.text())[0], serde_json::from_str::<Value>(&scratch.text("a.json")).unwrap());
    assert_eq!([&report["symbols"], &report["copies"], &drawing["version"]], [1, 12, 1]);
    let objects = drawing["objects"].as_array().unwrap();
    let copies = Vec::from_iter((0..13).filter(|&index| objects[index]["symbol"] == 0));
    assert_eq!(drawing["symbols"], serde_json::json!([{"id": "sym0", "objects": copies}]));
    assert!(copies.len() == 12 && copies.iter().all(|&index| objects[index]["holes"].as_array().unwrap().len() == 1));
    assert!(!scratch.run("a.png --no-share --format json -o -").exits(0).text().contains("symbol"));
}

#[test]
fn symbols_are_read_back_from_the_paths_whatever_the_file_says() {
    let json = letters().run("a.png --format json -o -").exits(0).text().to_owned();
    let drawing = inkcurve::export::from_json(&json).unwrap();
    assert_eq!(drawing.symbols()[0].objects().len(), 12);
    let mut edited: Value = serde_json::from_str(&json).unwrap();
    edited["objects"].as_array_mut().unwrap().drain(..5);
    let rest = inkcurve::export::from_json(edited.to_string()).unwrap();
    assert_eq!(rest.symbols()[0].objects(), [0, 1, 2, 3, 4, 5, 6]);
}

#[test]
fn an_svg_with_symbols_is_smaller_and_shows_the_same() {
    let scratch = letters();
    for style in ["", "--stroke 1px --fill red", "--crop --background yellow --descriptors d.csv"] {
        let [plain, placed] =
            ["", "--symbols"].map(|flag| scratch.run(&format!("a.png -o - {style} {flag}")).exits(0).text().to_owned());
        assert_eq!(
            [&plain, &placed].map(|svg| ["<path", "<use"].map(|tag| svg.matches(tag).count())),
            [[13, 0], [2, 12]]
        );
        assert!(
            2 * placed.len() < plain.len() && plain.matches(r#" id="o"#).count() == placed.matches(r#" id="o"#).count()
        );
        let [plain, placed] = [&plain, &placed].map(|svg| rendered(svg));
        let difference: usize = plain.iter().zip(&placed).map(|(one, other)| usize::from(one.abs_diff(*other))).sum();
        assert!(plain.contains(&255) && difference < plain.len() / 50, "{style}: {difference}");
    }
    scratch.run("a.png --symbols -o a.dxf").exits(0).says("--symbols");
}

#[test]
fn describe_gives_each_objects_symbol_and_a_column_only_if_asked() {
    let scratch = letters();
    let symbols = |flags: &str| {
        let table = scratch.run(&format!("describe a.png --per-object {flags}")).exits(0).text().to_owned();
        let column = table.lines().next()?.split(',').position(|name| name == "symbol")?;
        Some(Vec::from_iter(table.lines().skip(1).map(|row| row.split(',').nth(column).unwrap().to_owned())).concat())
    };
    assert_eq!([symbols("--symbols"), symbols("")], [Some("0".repeat(12)), None]);
    let lines = json_lines(scratch.run("describe a.png --per-object --format jsonl").exits(0).text());
    assert_eq!(lines.iter().filter(|line| line["symbol"] == 0).count(), 12);
}

#[test]
fn senseless_combinations_are_usage_errors() {
    let scratch = letters();
    for flag in ["--no-share", "--regions", "--centreline"] {
        scratch.run(&format!("a.png --symbols {flag}")).exits(2).says(flag);
    }
    scratch.run("describe a.png --symbols").exits(2).says("--per-object");
}
