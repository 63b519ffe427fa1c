//! No file is lost.

use crate::common::Scratch;
use crate::images::{book, objects, page_widths, scanned_pdf, squares};

#[test]
fn a_derived_name_replaces_nothing_without_force() {
    let scratch = Scratch::new();
    scratch.write("logo.png", squares(2)).write("other.png", squares(1)).write("logo.svg", "the original");
    scratch.run("logo.png other.png").exits(1).says("logo.png: logo.svg exists").says("--force");
    assert_eq!(objects(&scratch.text("other.svg")), 1);
    scratch.run("logo.png -o .").exits(1);
    scratch.run("logo.png --skip-existing").exits(0);
    assert_eq!(scratch.text("logo.svg"), "the original");
    scratch.run("logo.png --force").exits(0);
    assert_eq!(objects(&scratch.text("logo.svg")), 2);
}

#[test]
fn a_named_file_is_replaced_but_only_by_a_whole_output() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(2)).write("bad.png", "text").write("out.svg", "old");
    scratch.run("bad.png -o out.svg").exits(1);
    scratch.run("a.png -o out.svg --skip-existing").exits(0);
    assert_eq!(scratch.text("out.svg"), "old");
    scratch.run("a.png -o out.svg").exits(0);
    assert_eq!(objects(&scratch.text("out.svg")), 2);
    scratch.run("a.png -o nowhere/out.svg").exits(1).says("there is no folder nowhere");
}

#[test]
fn the_numbered_pages_of_a_named_file_are_derived_names() {
    let scratch = Scratch::new();
    scratch
        .write("a.tif", book(&[1, 2]))
        .write("out-002.svg", "kept")
        .run("a.tif -o out.svg")
        .exits(1)
        .says("out-002.svg");
    assert_eq!(scratch.text("out-002.svg"), "kept");
}

#[test]
fn a_forgotten_output_name_costs_no_image_whatever_the_format() {
    let scratch = Scratch::new();
    let pdf = scanned_pdf(&[Some(1)]);
    scratch.write("a.png", squares(1)).write("b.png", squares(2)).write("a.pdf", &pdf);
    scratch.write("p.csv", "0,0\n1,2\n2,3\n4,1\n");
    for (call, cause) in [
        ("--format pdf -o a.png b.png", "is an image"),
        ("--format svg -o a.pdf b.png", "is a scanned PDF"),
        ("fit p.csv --method bezier --format svg -o a.png", "is an image"),
    ] {
        scratch.run(call).exits(2).says(cause).says("--force");
    }
    assert_eq!((scratch.bytes("a.png"), scratch.bytes("a.pdf")), (squares(1), pdf));
    // Only the name is an image's here, also when the command is repeated.
    for format in ["pdf", "svg", "svg"] {
        scratch.run(&format!("b.png -o new.tif --format {format}")).exits(0);
    }
    assert_eq!(objects(&scratch.text("new.tif")), 2);
}

#[test]
fn an_input_is_never_replaced() {
    let scratch = Scratch::new();
    let pdf = scanned_pdf(&[Some(1)]);
    scratch.write("a.png", squares(1)).write("image.svg", squares(1)).write("a.pdf", &pdf).write("list", "a.png");
    let cases = [
        ("a.png -o ./a.png --format svg", 2),
        ("a.pdf -o a.pdf", 2),
        ("a.png --preview a.png", 2),
        ("image.svg -o - --report image.svg", 2),
        ("--files-from list --descriptors list", 2),
        ("--files-from list --report list", 2),
        ("image.svg", 1),
        ("a.pdf --format pdf", 1),
        ("a.png --preview .", 1),
    ];
    for (arguments, status) in cases {
        scratch.run(&format!("{arguments} --force")).exits(status).says("is an input");
    }
    assert_eq!(scratch.files("."), ["a.pdf", "a.png", "image.svg", "list"]);
    assert_eq!(
        [scratch.bytes("a.png"), scratch.bytes("image.svg"), scratch.bytes("a.pdf")],
        [squares(1), squares(1), pdf]
    );
}

#[test]
fn a_forgotten_value_does_not_cost_the_first_scan() {
    let scratch = Scratch::new();
    scratch.write("a.tif", book(&[1])).write("b.tif", book(&[2]));
    for flag in ["-o", "--report", "--descriptors", "--preview"] {
        scratch.run(&format!("{flag} a.tif b.tif")).exits(2).says("a.tif");
    }
    assert_eq!(scratch.bytes("a.tif"), book(&[1]));
}

#[test]
fn inputs_that_would_share_an_output_both_fail_and_the_rest_go_on() {
    let clashes = [
        [("x/a.png", squares(1)), ("x/a.tif", book(&[2]))],
        [("x/a-002.png", squares(1)), ("x/a.tif", book(&[2, 3]))],
        [("x/a.tif", book(&[1, 1])), ("x/a.tiff", book(&[2, 3, 4]))],
        [("x/a.png", squares(1)), ("y/a.png", squares(2))],
    ];
    for [(one, one_content), (other, other_content)] in clashes {
        let scratch = Scratch::new();
        scratch.write(one, one_content).write(other, other_content).write("y/z.png", squares(1));
        scratch.run("x y -o done --force").exits(1).says(&format!("{one}: {other}")).says(&format!("{other}: {one}"));
        assert_eq!(scratch.files("done"), ["z.svg"]);
    }
}

#[test]
fn a_clash_is_seen_through_other_spellings_of_the_folder() {
    let scratch = Scratch::new();
    scratch.write("x/a.png", squares(1)).write("x/a.tif", book(&[2])).run("x/a.png ./x/../x/a.tif --force").exits(1);
    assert_eq!(scratch.files("x"), ["a.png", "a.tif"]);
}

#[test]
fn names_that_only_look_alike_are_no_clash() {
    let scratch = Scratch::new();
    scratch.write("x/a.png", squares(1)).write("x/a.tif", book(&[2, 3])).write("x/a-003.png", squares(4));
    scratch.run("x ./x/a.png x/a.tif -o done").exits(0).says("4 pages written");
    assert_eq!(scratch.files("done"), ["a-001.svg", "a-002.svg", "a-003.svg", "a.svg"]);
}

#[test]
fn two_outputs_never_share_a_name() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(1));
    for flags in [
        "-o out.svg --report ./out.svg",
        "-o - --report -",
        "-o out.png --format svg --preview out.png",
        "--report both.jsonl --descriptors both.jsonl",
    ] {
        scratch.run(&format!("a.png {flags}")).exits(2).says("two outputs");
    }
    assert_eq!(scratch.files("."), ["a.png"]);
    scratch.run("a.png --format json --report a.json --force").exits(1).says("a.json is named for another output");
}

#[test]
fn a_second_run_does_not_take_the_outputs_of_the_first_for_scans() {
    for output in ["", "-o box/done"] {
        let scratch = Scratch::new();
        scratch.write("box/a.tif", book(&[1, 2]));
        let arguments = format!("box {output} --format pdf --preview box/looks");
        scratch.run(&arguments).exits(0);
        let first = scratch.files("box");
        scratch.run(&format!("{arguments} --skip-existing")).exits(0).says("2 skipped");
        scratch.run(&format!("{arguments} --force --dpi 36")).exits(0).says("2 pages written");
        assert_eq!(scratch.files("box"), first);
        let pdf = first.iter().find(|name| name.ends_with(".pdf")).unwrap();
        assert_eq!(page_widths(scratch.bytes(format!("box/{pdf}"))), [40.0, 80.0]);
    }
}

#[test]
fn a_scan_inside_the_output_folder_is_still_an_input() {
    let scratch = Scratch::new();
    let scan = scanned_pdf(&[Some(2)]);
    scratch.write("box/a.png", squares(1)).write("box/done/a.pdf", &scan);
    scratch.run("box -o box/done --format pdf --force").exits(1).says("is an input");
    assert_eq!(scratch.bytes("box/done/a.pdf"), scan);
}

/// Each way to name an output, with the extension that it needs.
const OUTPUTS: [(&str, &str); 10] = [
    ("b.png -o", "pdf"),
    ("b.png -o", "001"),
    ("b.png --format svg -o", "tif"),
    ("b.png -o - --preview", "png"),
    ("b.png -o - --report", "pgw"),
    ("b.png -o - --descriptors", "csv"),
    ("describe b.png -o", "npy"),
    ("match b.png -g b.png -o", "csv"),
    ("match b.png -g b.png --preview", "png"),
    ("fit p.txt --method bezier --format obj -o", "csv"),
];

fn with_inputs() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("b.png", squares(2)).write("p.txt", "0,0\n1,2\n2,3\n4,1\n");
    scratch
}

#[test]
fn no_output_replaces_a_scan_a_table_of_points_or_a_sidecar_without_force() {
    let utf_16: Vec<u8> = "\u{feff}x\ty\r\n1\t2\r\n3\t4\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let precious: [(&[u8], &str); 11] = [
        (&squares(1), "an image"),
        (&book(&[1])[..30], "an image"),
        (&scanned_pdf(&[Some(1)]), "a scanned PDF"),
        (b"%PDF-1.4 cut off in << /Subtype /Image", "an image"),
        (b"AT&TFORM\0\0\0\0DJVU", "neither text"),
        (b"Survey\neast;north\n1,5;2,5\n3,5;\n4,5;6,5\n", "a table of points"),
        (&utf_16, "a table of points"),
        (b"10\n0\n0\n-10\n500005\n3999995\n", "a world file"),
        (b"<PAMDataset></PAMDataset>", "the sidecar"),
        (b"<?xml version=\"1.0\"?>\n<PAMDataset/>", "the sidecar"),
        (b"PROJCS[\"UTM\"]", "the sidecar"),
    ];
    let scratch = with_inputs();
    for (call, extension) in OUTPUTS {
        let name = format!("a.{extension}");
        for (content, words) in precious {
            scratch.write(&name, content).run(&format!("{call} {name}")).exits(2).says(&format!("{name} is {words}"));
            assert_eq!(scratch.bytes(&name), content);
        }
        scratch.write(&name, squares(1)).run(&format!("{call} {name} --force")).exits(0);
        assert_ne!(scratch.bytes(&name), squares(1));
    }
}

#[test]
fn earlier_outputs_vector_files_and_empty_files_are_replaced() {
    let scratch = with_inputs();
    let mut earlier = vec![Vec::new(), b"%!PS\n1 2 moveto\n3 4 lineto\n".to_vec(), vector_pdf()];
    for (call, extension) in OUTPUTS {
        scratch.run(&format!("{call} a.{extension}")).exits(0);
        earlier.push(scratch.bytes(format!("a.{extension}")));
    }
    for call in ["b.png -o - --format dxf", "b.png -o - --format geojson", "describe b.png --format jsonl", "man"] {
        earlier.push(scratch.run(call).exits(0).stdout);
    }
    for content in earlier {
        assert_eq!(
            objects(scratch.write("out.svg", content).shell("$0 b.png -o out.svg && cat out.svg").exits(0).text()),
            2
        );
    }
}

fn vector_pdf() -> Vec<u8> {
    use pdf_writer::{Pdf, Rect, Ref};
    let (mut pdf, [catalog, tree, page, content]) = (Pdf::new(), [1, 2, 3, 4].map(Ref::new));
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([page]).count(1);
    pdf.page(page).parent(tree).media_box(Rect::new(0.0, 0.0, 20.0, 20.0)).contents(content);
    pdf.stream(content, b"5 5 10 10 re f");
    pdf.finish()
}

#[test]
fn a_link_to_an_image_is_the_image() {
    let scratch = with_inputs();
    scratch.write("a.png", squares(1)).shell("ln -s a.png out.svg && $0 b.png -o out.svg").exits(2).says("an image");
    assert_eq!(scratch.bytes("a.png"), squares(1));
}
