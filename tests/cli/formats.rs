//! The flags that choose and shape the output.

use serde_json::Value;

use crate::common::Scratch;
use crate::images::{book, objects, size, squares};

#[test]
fn the_flag_or_else_the_extension_chooses_the_format() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(1));
    let marks = [
        ("svg", "<svg"),
        ("pdf", "%PDF-"),
        ("eps", "EPSF-"),
        ("dxf", "ENTITIES"),
        ("geojson", "Polygon"),
        ("json", "version"),
    ];
    for (format, mark) in marks {
        let named = format!("named.{}", format.to_uppercase());
        scratch.run(&format!("a.png --format {format}")).exits(0);
        scratch.run(&format!("a.png -o {named}")).exits(0);
        scratch.run(&format!("a.png -o forced.svg --format {format}")).exits(0);
        let derived = scratch.bytes(format!("a.{format}"));
        assert!(String::from_utf8_lossy(&derived).contains(mark), "{format}");
        assert!(derived == scratch.bytes(named) && derived == scratch.bytes("forced.svg"), "{format}");
    }
    scratch.run("a.png -o unknown.out").exits(0).says("this is SVG");
    assert_eq!(objects(&scratch.text("unknown.out")), 1);
}

#[test]
fn the_flags_reach_the_writer() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(2));
    let cases = [
        ("--fill #123456", r##"fill="#123456""##),
        ("--background #fedcba", r##"fill="#fedcba""##),
        ("--stroke 3px", r#"stroke-width="3""#),
        ("--flatten --format dxf", "POLYLINE"),
    ];
    for (flags, expected) in cases {
        let run = scratch.run(&format!("a.png -o - {flags}")).exits(0);
        assert!(run.text().contains(expected), "{flags}: {}", run.text());
    }
    let sizes = [
        ("--width 8cm", ["80mm", "40mm"]),
        ("--height 1in", ["50.8mm", "25.4mm"]),
        ("--crop --height 5mm", ["15mm", "5mm"]),
    ];
    for (flags, expected) in sizes {
        assert_eq!(size(scratch.run(&format!("a.png -o - {flags}")).exits(0).text()), expected, "{flags}");
    }
    scratch.run("a.png -o - --flatten").exits(0).says("--flatten: it has no effect on svg");
}

#[test]
fn no_colour_is_taken_wherever_something_still_shows() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(1));
    let traced = |flags: &str| scratch.run(&format!("a.png -o - {flags}")).exits(0).stdout;
    assert_eq!(traced("--background none"), traced(""));
    assert_eq!(traced("--fill none --stroke 1mm"), traced("--stroke 1mm"));
    scratch.run("a.png --fill none").exits(2).says("--stroke");
}

#[test]
fn each_image_gets_the_world_file_beside_it() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(1)).write("a.pgw", "2\n0\n0\n-2\n1001\n4999\n").write("b.png", squares(1));
    scratch.write("c.png", squares(1)).write("c.pgw", "2\n0\n").run(". --format geojson").exits(1).says("c.pgw");
    let leftmost = |name| {
        let map: Value = serde_json::from_str(&scratch.text(name)).unwrap();
        let ring = map["features"][0]["geometry"]["coordinates"][0].as_array().unwrap().clone();
        ring.iter().map(|point| point[0].as_f64().unwrap()).fold(f64::INFINITY, f64::min)
    };
    assert_eq!([leftmost("a.geojson"), leftmost("b.geojson")], [1010.0, 5.0]);
    assert!(!scratch.path("c.geojson").exists());
    scratch.run("c.png").exits(0);
}

#[test]
fn previews_are_named_as_drawings_are() {
    let scratch = Scratch::new();
    scratch.write("box/a.png", squares(2)).write("box/sub/b.tif", book(&[1, 3])).write("one/look.png", "old");
    scratch.run("box/a.png -o one/a.svg --preview one/look.png").exits(0);
    let picture = image::load_from_memory(&scratch.bytes("one/look.png")).unwrap();
    assert_eq!(picture.width(), 2 * picture.height());
    scratch.run("box/sub/b.tif -o one/b.pdf --preview one/look.png").exits(0);
    assert_eq!(scratch.files("one"), ["a.svg", "b.pdf", "look-001.png", "look-002.png", "look.png"]);

    scratch.run("box -o done").exits(0);
    scratch.run("box -o done --preview looks --skip-existing").exits(0).says("3 skipped");
    assert_eq!(scratch.files("looks"), ["a.png", "sub/b-001.png", "sub/b-002.png"]);
}
