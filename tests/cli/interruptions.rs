//! Kills and full disks.

use std::process::{Command, Stdio};

use crate::common::{INKCURVE, Scratch};
use crate::images::{blots, book, objects, squares};

/// Files may have 16 blocks, which is more than the drawing of a few squares and less than that of the blots.
const SIZE_LIMIT: &str = "ulimit -c 0; ulimit -f 16";

fn batch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("box/a.png", squares(1)).write("box/b.png", blots()).write("box/c.png", squares(3));
    scratch
}

/// The drawings in `done`. Where the file system has no unnamed files, a kill leaves a hidden draft too.
fn drawings(scratch: &Scratch) -> Vec<String> {
    scratch.files("done").into_iter().filter(|name| !name.starts_with(".inkcurve-")).collect()
}

#[track_caller]
fn assert_resumes(scratch: &Scratch, summary: &str) {
    scratch.run("box -o done --skip-existing").exits(0).says(summary);
    scratch.run("box -o undisturbed").exits(0);
    assert_eq!(drawings(scratch), scratch.files("undisturbed"));
    for name in drawings(scratch) {
        assert!(scratch.bytes(format!("done/{name}")) == scratch.bytes(format!("undisturbed/{name}")), "{name}");
    }
}

#[test]
fn a_full_disk_fails_the_page_leaves_nothing_of_it_and_can_be_resumed() {
    let scratch = batch();
    // With its signal ignored, the limit makes a write fail halfway, as a full disk does.
    let run = scratch.shell(&format!(r#"trap "" XFSZ; {SIZE_LIMIT}; exec "$0" box -o done"#));
    run.exits(1).says("box/b.png: cannot write done/b.svg: File too large");
    assert_eq!(scratch.files("done"), ["a.svg", "c.svg"]);
    assert_resumes(&scratch, "1 page written, 2 skipped");
}

#[test]
fn a_full_disk_keeps_the_file_that_was_to_be_replaced() {
    let scratch = batch();
    scratch.write("book.tif", book(&[3; 200])).write("done/old.svg", "old").write("done/old.pdf", "old");
    for arguments in ["box/b.png -o done/old.svg", "book.tif -o done/old.pdf"] {
        scratch.shell(&format!(r#"trap "" XFSZ; {SIZE_LIMIT}; exec "$0" {arguments}"#)).exits(1).says("too large");
    }
    assert_eq!(scratch.files("done"), ["old.pdf", "old.svg"]);
    assert_eq!([scratch.text("done/old.svg"), scratch.text("done/old.pdf")], ["old", "old"]);
}

#[test]
fn a_full_device_is_an_error_for_every_kind_of_output() {
    let scratch = batch();
    for flags in ["-o /dev/full", "> /dev/full -o -", "--report /dev/full", "-o - --preview /dev/full"] {
        scratch.shell(&format!(r#""$0" box/a.png {flags}"#)).exits(1).says("No space left on device");
    }
}

#[test]
fn death_in_the_middle_of_a_write_leaves_no_partial_output() {
    let scratch = batch();
    let run = scratch.shell(&format!(r#"{SIZE_LIMIT}; exec "$0" box -o done --jobs 1"#));
    assert_eq!(run.status, None, "the signal kills it: {}", run.stderr);
    assert_eq!(drawings(&scratch), ["a.svg"]);
    assert_resumes(&scratch, "2 pages written, 1 skipped");
}

#[test]
fn a_killed_batch_resumes() {
    let scratch = batch();
    scratch.shell("mkfifo never").exits(0);
    // The pipe has no writer, so the batch cannot end before it is killed.
    let arguments = "box/a.png never box/b.png -o done --report report --jobs 1".split(' ');
    let mut command = Command::new(INKCURVE);
    let mut child = command.args(arguments).current_dir(scratch.path(".")).stderr(Stdio::null()).spawn().unwrap();
    while !scratch.path("done/a.svg").exists() {
        assert!(child.try_wait().unwrap().is_none(), "it ended by itself");
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(objects(&scratch.text("done/a.svg")), 1);
    assert!(!scratch.path("report").exists());
    assert_resumes(&scratch, "2 pages written, 1 skipped");
}

#[test]
fn a_leftover_draft_is_no_input() {
    let scratch = Scratch::new();
    scratch.write("box/a.png", squares(1)).write("box/.inkcurve-a1B2c3.tmp", &blots()[..500]);
    scratch.run("box").exits(0).says("1 other file passed over");
}
