//! Several inputs that make one PDF. `tests/python/test_books.py` checks what a PDF keeps of another.

use crate::common::Scratch;
use crate::images::{blots, book, json_lines, page_widths, scanned_pdf, squares};

#[test]
fn inputs_keep_their_order_and_their_repeats_and_a_folder_is_in_natural_order() {
    let scratch = Scratch::new();
    for (count, name) in (1..).zip(["page.png", "page2.png", "Page03.png", "page10.png", "part2/a.png", "part10/a.png"])
    {
        scratch.write(format!("box/{name}"), squares(count));
    }
    scratch.write("z.tif", book(&[8, 7])).write("a.pdf", scanned_pdf(&[Some(9)]));
    // The second run finds the first one's book in the folder.
    for _ in 0..2 {
        scratch.run("z.tif box a.pdf z.tif -o box/all.pdf --dpi 72").exits(0).says("11 pages written");
        let counts = [8, 7, 1, 2, 3, 4, 5, 6, 9, 8, 7];
        assert_eq!(page_widths(scratch.bytes("box/all.pdf")), counts.map(|count| 20.0 * count as f32));
    }
}

#[test]
fn a_book_has_the_same_bytes_with_any_number_of_threads() {
    let scratch = Scratch::new();
    scratch
        .write("a.png", blots())
        .write("b.tif", book(&[3; 30]))
        .write("c.pdf", scanned_pdf(&[Some(3), None, Some(1)]));
    for jobs in [1, 5] {
        scratch.run(&format!("a.png c.pdf b.tif a.png -o {jobs}.pdf --jobs {jobs}")).exits(0);
    }
    assert!(scratch.bytes("1.pdf") == scratch.bytes("5.pdf"));
}

#[test]
fn every_bad_input_is_named_and_the_earlier_book_stays() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(1)).write("cut.png", &blots()[..500]).write("all.pdf", "earlier");
    for inputs in ["cut.png a.png lost.png", "a.png lost.png cut.png", "lost.png cut.png a.png"] {
        let run = scratch.run(&format!("{inputs} -o all.pdf --report -")).exits(1);
        let run = run.says("error: cut.png: ").says("error: lost.png: ").says("all.pdf is not written");
        assert_eq!(Vec::from_iter(json_lines(run.text()).iter().map(|line| line["status"].clone())), ["failed"; 3]);
        assert_eq!(scratch.text("all.pdf"), "earlier");
    }
    scratch.write("list", "").run("--files-from list -o all.pdf").exits(1).says("at least one page");
}

#[test]
fn a_book_never_replaces_its_input() {
    let scratch = Scratch::new();
    let scan = scanned_pdf(&[Some(1)]);
    scratch.write("box/a.pdf", &scan).write("box/b.png", squares(1));
    for inputs in ["box", "box/b.png box/a.pdf"] {
        scratch.run(&format!("{inputs} -o box/a.pdf --force")).exits(2).says("is an input");
    }
    assert_eq!(scratch.bytes("box/a.pdf"), scan);
}

#[test]
fn a_book_is_skipped_only_if_it_holds_all_the_pages() {
    let scratch = Scratch::new();
    scratch.write("box/a.tif", book(&[1, 2])).write("box/b.tif", book(&[3, 4]));
    let resumed = |flags: &str| scratch.run(&format!("box -o all.pdf --skip-existing {flags}"));
    resumed("").exits(0).says("4 pages written");
    let written = scratch.bytes("all.pdf");
    resumed("").exits(0).says("4 skipped");
    resumed("--page 1-2").exits(0).says("4 skipped");
    resumed("--page 2").exits(1).says("holds other pages");
    scratch.write("box/c.png", squares(1));
    resumed("").exits(1).says("holds other pages");
    assert_eq!(scratch.bytes("all.pdf"), written);
}

#[test]
fn the_letters_of_a_book_are_read_back_as_ink() {
    let scratch = Scratch::new();
    scratch.write("a.tif", book(&[3, 5])).run("a.tif -o a.pdf --dpi 100").exits(0);
    let run = scratch.run("a.pdf -o /dev/null --report -").exits(0);
    assert_eq!(Vec::from_iter(json_lines(run.text()).iter().map(|line| line["objects"].clone())), [3, 5]);
}
