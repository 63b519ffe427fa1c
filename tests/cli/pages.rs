//! Files with several pages.

use crate::common::Scratch;
use crate::images::{book, json_lines, objects, page_widths, scanned_pdf};

/// The names of the drawings in a folder, each with its count of objects.
fn drawings(scratch: &Scratch, folder: &str) -> Vec<String> {
    let names = scratch.files(folder).into_iter().filter(|name| name.ends_with(".svg"));
    names.map(|name| format!("{name} {}", objects(&scratch.text(format!("{folder}/{name}"))))).collect()
}

#[test]
fn several_pages_get_their_own_numbers_and_one_page_none() {
    let cases = [
        ("", &["a-001.svg 1", "a-002.svg 2", "a-003.svg 3"][..]),
        ("--page 2", &["a.svg 2"]),
        ("--page 2-3", &["a-002.svg 2", "a-003.svg 3"]),
        ("--page 2-", &["a-002.svg 2", "a-003.svg 3"]),
        ("--page 2-9 -o b.svg", &["b-002.svg 2", "b-003.svg 3"]),
        ("--page 3 -o b.svg", &["b.svg 3"]),
    ];
    for (flags, expected) in cases {
        let scratch = Scratch::new();
        scratch.write("a.tif", book(&[1, 2, 3])).run(&format!("a.tif {flags}")).exits(0);
        assert_eq!(drawings(&scratch, "."), expected, "{flags}");
    }
}

#[test]
fn a_page_past_the_end_fails() {
    let scratch = Scratch::new();
    scratch
        .write("a.tif", book(&[1, 2]))
        .run("a.tif --page 3")
        .exits(1)
        .says("a.tif: there is no page 3")
        .says("2 pages");
    assert_eq!(scratch.files("."), ["a.tif"]);
}

#[test]
fn several_pages_go_to_a_stream_only_as_one_pdf() {
    let scratch = Scratch::new();
    assert_eq!(scratch.write("a.tif", book(&[1, 2])).run("a.tif -o -").exits(1).says("--page").text(), "");
    assert_eq!(scratch.pipe("-", book(&[1, 2])).exits(1).says("--page").text(), "");
    assert_eq!(page_widths(scratch.run("a.tif -o - --format pdf --dpi 72").exits(0).stdout), [20.0, 40.0]);
}

#[test]
fn each_input_gives_one_pdf_with_its_pages_in_order() {
    let scratch = Scratch::new();
    let counts: Vec<u32> = (0..40).map(|page| 1 + page * 7 % 11).collect();
    scratch.write("box/a.tif", book(&counts)).write("box/b.tif", book(&[2])).write("box/c.tif", book(&[3, 1]));
    scratch.run("box -o done --format pdf --dpi 72 --jobs 4").exits(0).says("43 pages written");
    assert_eq!(scratch.files("done"), ["a.pdf", "b.pdf", "c.pdf"]);
    assert_eq!(
        page_widths(scratch.bytes("done/a.pdf")),
        Vec::from_iter(counts.iter().map(|&count| 20.0 * count as f32))
    );
    assert_eq!(page_widths(scratch.bytes("done/c.pdf")), [60.0, 20.0]);
    scratch.run("box/a.tif -o alone.pdf --dpi 72 --jobs 1").exits(0);
    assert!(scratch.bytes("alone.pdf") == scratch.bytes("done/a.pdf"));

    let again = scratch.run("box -o done --format pdf").exits(1);
    assert_eq!(again.stderr.matches("--force").count(), 3, "one message a document, not one a page");
    scratch.run("box -o done --format pdf --skip-existing").exits(0).says("43 skipped");
}

#[test]
fn a_page_that_is_too_complex_is_reported_and_the_others_keep_their_numbers() {
    let scratch = Scratch::new();
    scratch.write("a.pdf", scanned_pdf(&[Some(1), None, Some(3), None]));
    scratch.run("a.pdf --quiet").exits(1).says("a.pdf, page 2: the page is not a scan").says("a.pdf, page 4");
    assert_eq!(drawings(&scratch, "."), ["a-001.svg 1", "a-003.svg 3"]);
    scratch.run("a.pdf -o b.pdf").exits(0).says("a.pdf, page 2: the page is not traced, and stays as it is");
    assert_eq!(page_widths(scratch.bytes("b.pdf")), [20.0, 20.0, 60.0, 20.0]);
}

#[test]
fn a_page_that_fails_costs_its_pdf_and_no_other() {
    let scratch = Scratch::new();
    scratch.write("a.tif", book(&[1, 5, 1])).write("b.tif", book(&[1, 1]));
    let run = scratch.run("a.tif b.tif --format pdf --max-contours 4 --report -").exits(1);
    let run = run.says("a.tif, page 2: ").says("a.pdf is not written");
    assert_eq!(scratch.files("."), ["a.tif", "b.pdf", "b.tif"]);
    let statuses: Vec<_> = json_lines(run.text()).iter().map(|line| line["status"].clone()).collect();
    assert_eq!(statuses, ["failed", "failed", "failed", "written", "written"]);
}

#[test]
fn skip_existing_writes_just_the_missing_pages() {
    let scratch = Scratch::new();
    scratch.write("a.tif", book(&[1, 2, 3])).write("a-001.svg", "kept").write("a.svg", "of another run");
    scratch.run("a.tif --skip-existing").exits(0).says("2 pages written, 1 skipped, 0 failed");
    assert_eq!([scratch.text("a-001.svg"), scratch.text("a.svg")], ["kept", "of another run"]);
    assert_eq!([objects(&scratch.text("a-002.svg")), objects(&scratch.text("a-003.svg"))], [2, 3]);
}

#[test]
fn an_output_of_other_pages_is_neither_skipped_nor_replaced() {
    let cases = [
        ("--page 2", "--page 3", "a.svg"),
        ("--page 2 -o b.svg", "--page 3 -o b.svg", "b.svg"),
        ("--page 1-2 --format pdf", "--format pdf", "a.pdf"),
        ("--page 1-2 --format pdf", "--page 2-3 --format pdf", "a.pdf"),
        ("--page 1 --format pdf", "--page 3 --format pdf", "a.pdf"),
        ("--format pdf", "--page 1-2 --format pdf", "a.pdf"),
    ];
    for (first, other, name) in cases {
        let scratch = Scratch::new();
        scratch.write("a.tif", book(&[1, 2, 3])).run(&format!("a.tif {first}")).exits(0);
        let written = scratch.bytes(name);
        let resumed = |flags: &str| scratch.run(&format!("a.tif {flags} --skip-existing --report -"));
        let all =
            |text: &str, status: &str| !text.is_empty() && json_lines(text).iter().all(|line| line["status"] == status);
        assert!(all(resumed(first).exits(0).text(), "skipped"), "{first}");
        assert!(all(resumed(other).exits(1).says("holds other pages").text(), "failed"), "{other}");
        assert_eq!(scratch.bytes(name), written);
    }
}

#[test]
fn an_empty_file_and_a_dangling_link_are_no_work_that_was_done() {
    let scratch = Scratch::new();
    scratch.write("a.tif", book(&[1, 2])).write("a-001.svg", "");
    scratch.shell("ln -s lost.svg a-002.svg && $0 a.tif --skip-existing").exits(0).says("2 pages written");
    assert_eq!(drawings(&scratch, "."), ["a-001.svg 1", "a-002.svg 2", "lost.svg 2"]);
}
