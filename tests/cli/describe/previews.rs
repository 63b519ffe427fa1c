//! The pictures of `inkcurve match`.

use super::commands::{GALLERY, column, is_square, scratch};
use crate::common::png;

#[test]
fn previews_show_the_query_and_then_its_matches() {
    let scratch = scratch();
    scratch.write("<a>&.png", scratch.bytes(GALLERY[0]));
    scratch.run("match <a>&.png --gallery g --top 2 --preview p.png").exits(0);
    let picture = image::open(scratch.path("p.png")).unwrap().into_luma8();
    assert_eq!(picture.dimensions(), (3 * 128, 128));
    let shades = |x: u32| [0u32, 1, 2].map(|cell| picture[(128 * cell + x, 64)].0[0]);
    assert_eq!((shades(20), shades(64)), ([0, 0, 0], [224, 255, 0]), "two frames, and then the square");

    scratch.run("match <a>&.png --gallery g --top 2 --preview p.svg").exits(0);
    let text = scratch.text("p.svg");
    let document = resvg::usvg::roxmltree::Document::parse(&text).unwrap();
    let titles = document.descendants().filter(|node| node.has_tag_name("title"));
    assert_eq!(Vec::from_iter(titles.map(|node| node.text().unwrap().trim())), ["<a>&.png", GALLERY[0], GALLERY[1]]);
}

#[test]
fn a_partial_preview_draws_the_matched_sides_and_not_the_others() {
    let scratch = scratch();
    let is_left = |x: u32, y: u32| (x - 20).pow(2) + (y - 20).pow(2) > 30 * 30;
    scratch.write("bitten.png", png(100, 100, |x, y| is_square(x, y) && is_left(x, y)));
    let call = "match bitten.png -g g/sail -g g/box/square.png --partial --invariance upright --top 1 --preview";
    assert_eq!(column(scratch.run(&format!("{call} p.png")).exits(0).text(), "match"), [GALLERY[1]]);
    let picture = image::open(scratch.path("p.png")).unwrap().into_luma8();
    let is_black = |x, y| picture[(x, y)].0[0] < 64;
    assert!(is_black(118, 64) && is_black(128 + 118, 64), "the right sides match");
    assert!(!is_black(48, 48) && !is_black(128 + 10, 20), "the bite's edge and the hidden corner do not");

    scratch.run(&format!("{call} p.svg")).exits(0);
    assert_eq!(scratch.text("p.svg").matches("class=\"matched\"").count(), 2);
}

#[test]
fn previews_in_a_folder_are_no_shapes_unless_they_are_named() {
    let scratch = scratch();
    scratch.run("slant.png -o slant.svg --preview g/trace.png").exits(0);
    for preview in ["g/matches.png", "g/matches.png", "g/matches.svg", "g/matches"] {
        let run = scratch.run(&format!("match g --gallery g --preview {preview}")).exits(0);
        assert_eq!(column(run.text(), "match").len(), GALLERY.len() * GALLERY.len());
    }
    assert_eq!(column(scratch.run("describe g").exits(0).text(), "file"), GALLERY);
    assert_eq!(column(scratch.run("describe g/matches.png").exits(0).text(), "file"), ["g/matches.png"]);
}
