//! Links, pipes, devices, permissions, and names that are not UTF-8.

use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

use crate::common::Scratch;
use crate::images::{book, objects, squares};

#[test]
fn a_new_file_follows_the_umask_and_a_replaced_one_keeps_its_mode() {
    let scratch = Scratch::new();
    let mode = || fs::metadata(scratch.path("a.svg")).unwrap().permissions().mode() & 0o777;
    scratch.write("a.png", squares(1)).shell(r#"umask 027; "$0" a.png"#).exits(0);
    assert_eq!(mode(), 0o640);
    scratch.shell(r#"umask 022; "$0" a.png --force"#).exits(0);
    assert_eq!(mode(), 0o640);
}

#[test]
fn a_named_link_is_written_through_even_if_it_dangles() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(2)).write("sub/old.svg", "old");
    for (link, target) in [("sub/one.svg", "old.svg"), ("sub/two.svg", "new.svg")] {
        symlink(target, scratch.path(link)).unwrap();
        scratch.run(&format!("a.png -o {link}")).exits(0);
        assert!(scratch.path(link).is_symlink());
        assert_eq!(objects(&scratch.text(format!("sub/{target}"))), 2);
    }
}

#[test]
fn an_input_is_known_under_its_other_names() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(1));
    symlink("a.png", scratch.path("a.svg")).unwrap();
    fs::hard_link(scratch.path("a.png"), scratch.path("hard.svg")).unwrap();
    scratch.run("a.png --force").exits(1).says("is an input");
    scratch.run("a.png -o a.svg").exits(2).says("is an input");
    scratch.run("a.png -o hard.svg").exits(2).says("is an input");
    scratch.shell(r#""$0" - -o a.svg < a.png"#).exits(2).says("is an input");
    assert_eq!(scratch.bytes("a.png"), squares(1));
}

#[test]
fn the_null_device_takes_any_number_of_pages() {
    let scratch = Scratch::new();
    scratch.write("a.tif", book(&[1, 2])).write("b.png", squares(1));
    fs::hard_link(scratch.path("b.png"), scratch.path("c.png")).unwrap();
    scratch.run(". -o /dev/null --report /dev/null --skip-existing").exits(0).says("4 pages written");
    assert_eq!(scratch.files("."), ["a.tif", "b.png", "c.png"]);
}

#[test]
fn named_pipes_are_read_and_written() {
    let scratch = Scratch::new();
    let line = r#"mkfifo in out.svg; cat a.png > in & cat out.svg & "$0" in -o out.svg"#;
    assert_eq!(objects(scratch.write("a.png", squares(2)).shell(line).exits(0).text()), 2);
    assert!(fs::metadata(scratch.path("out.svg")).unwrap().file_type().is_fifo());
}

#[test]
fn dev_stdout_appends_where_the_shell_does() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(2)).write("log", "before").shell(r#""$0" a.png -o /dev/stdout >> log"#).exits(0);
    assert_eq!(objects(scratch.text("log").strip_prefix("before").unwrap()), 2);
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let scratch = Scratch::new();
    // The drawing is more than a pipe holds.
    let dots = crate::common::png(1000, 800, |x, y| x % 10 < 6 && y % 10 < 6);
    let run = scratch.write("a.png", dots).shell(r#"{ "$0" a.png -o -; echo "status $?" >&2; } | head -c 4"#);
    assert_eq!((run.stdout.len(), &*run.stderr), (4, "status 0\n"));
}

#[test]
fn a_batch_goes_on_when_the_reader_of_its_report_leaves() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(1)).write("b.png", squares(2));
    // The second input arrives only after the reader has seen the first line and closed the pipe.
    let line = r#"mkfifo late; "$0" a.png late b.png -j1 --report - | { head -n1; exec <&-; cat a.png > late; }"#;
    assert!(scratch.shell(line).says("3 pages written, 0 failed").text().contains("a.svg"));
    assert_eq!(objects(&scratch.text("b.svg")), 2);
}

#[test]
fn an_endless_stream_that_is_no_image_is_refused() {
    Scratch::new().shell(r#"yes 2> /dev/null | "$0" -"#).exits(1).says("standard input: not an image");
}

#[test]
fn links_and_pipes_in_a_folder_do_no_harm() {
    let scratch = Scratch::new();
    scratch.write("box/sub/a.png", squares(1)).write("elsewhere/b.png", squares(2)).write("outside.png", squares(3));
    let links = [
        ("box/sub/loop", ".."),
        ("box/up", ".."),
        ("box/again", "sub"),
        ("box/self", "self"),
        ("box/more", "../elsewhere"),
        ("elsewhere/back", "../box"),
        ("box/c.png", "../outside.png"),
    ];
    links.iter().for_each(|(link, target)| symlink(target, scratch.path(link)).unwrap());
    symlink("box", scratch.path("alias")).unwrap();
    scratch.shell(r#"mkfifo box/pipe.png; "$0" box -o one && "$0" alias -o two"#).exits(0);
    assert_eq!(scratch.files("one"), ["c.svg", "more/b.svg", "sub/a.svg"]);
    assert_eq!(scratch.files("two"), scratch.files("one"));
    symlink("gone", scratch.path("box/broken.png")).unwrap();
    scratch.run("box -o three").exits(1).says("box/broken.png: ");
}

#[test]
fn control_characters_in_a_name_do_not_reach_the_terminal() {
    let scratch = Scratch::new();
    scratch.write("box/a\n\u{1b}[2J.png", "text").run("box").exits(1).says(r"box/a\n\u{1b}[2J.png: ");
}

// Other systems refuse such names.
#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_utf8_keep_their_bytes() {
    use std::os::unix::ffi::OsStrExt;
    let name = std::ffi::OsStr::from_bytes;
    let scratch = Scratch::new();
    scratch.write(name(b"box/\xe9.png"), squares(1)).write(name(b"box/\xe8.png"), squares(0));
    let run = scratch.run("box -o done --report -").exits(0).says(r"box/\xe8.png: the page is blank");
    assert_eq!(objects(&scratch.text(name(b"done/\xe9.svg"))), 1);
    let line = &crate::images::json_lines(run.text())[1];
    assert_eq!(line["input"], "box/\u{fffd}.png");
    assert_eq!(line["input_bytes"], serde_json::json!(b"box/\xe9.png"));
    assert_eq!(line["output_bytes"], serde_json::json!(b"done/\xe9.svg"));
    scratch.pipe("--files-from -", b"box/\xe9.png\n").exits(0);
    assert_eq!(objects(&scratch.text(name(b"box/\xe9.svg"))), 1);
}
