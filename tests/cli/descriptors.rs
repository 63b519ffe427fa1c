//! Drawings and descriptors in one pass.

use resvg::usvg;

use crate::common::Scratch;
use crate::images::{book, squares};

/// Some columns of a CSV table, with the values of each row joined by spaces.
pub fn columns(table: &str, names: &[&str]) -> Vec<String> {
    let rows = csv::Reader::from_reader(table.as_bytes()).into_deserialize();
    let pick = |row: std::collections::HashMap<String, String>| {
        names.iter().map(|&name| &*row[name]).collect::<Vec<_>>().join(" ")
    };
    rows.map(|row| pick(row.unwrap())).collect()
}

#[test]
fn each_row_joins_the_path_that_it_describes() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(3)).run("a.png --descriptors a.csv --stats").exits(0).says("describe time");
    let tree = usvg::Tree::from_str(&scratch.text("a.svg"), &Default::default(), &Default::default()).unwrap();
    let rows = columns(&scratch.text("a.csv"), &["id", "left"]);
    assert_eq!(rows.len(), 3);
    for row in rows {
        let (id, left) = row.split_once(' ').unwrap();
        assert_eq!(tree.node_by_id(id).unwrap().bounding_box().unwrap().left(), left.parse::<f32>().unwrap());
    }
    assert_eq!(scratch.run("describe a.png --per-object").exits(0).text(), scratch.text("a.csv"));
}

#[test]
fn a_resumed_batch_gives_the_whole_table() {
    for format in ["svg", "pdf"] {
        let scratch = Scratch::new();
        let arguments = format!(". --format {format} --descriptors all.csv --skip-existing");
        scratch.write("a.tif", book(&[2, 0, 1])).run(&arguments).exits(0);
        scratch.write("b.png", squares(1)).run(&arguments).exits(0).says("1 page written, 3 skipped");
        assert_eq!(columns(&scratch.text("all.csv"), &["page", "id"]), ["1 o0", "1 o1", "3 o0", "1 o0"]);
    }
}

#[test]
fn a_run_in_which_all_fails_keeps_the_earlier_table() {
    let scratch = Scratch::new();
    scratch.write("a.png", "text").write("all.csv", "earlier").run("a.png --descriptors all.csv").exits(1);
    assert_eq!(scratch.text("all.csv"), "earlier");
}
