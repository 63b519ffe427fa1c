//! Pages for which memory may run out, and those for which it does.

use std::fs;
use std::process::{Command, Stdio};

use crate::common::{INKCURVE, Run, Scratch};
use crate::images::{blots, book, json_lines, objects, scanned_pdf, squares};

/// So little that every page gets a process of its own, and enough for any small page.
const LIMIT: &str = "ulimit -c 0; ulimit -v 200000";

/// A PBM of four million dots. Its pixels take 2 MB and its outlines several hundred.
fn dots() -> Vec<u8> {
    [b"P4 4000 4000\n".to_vec(), [[0xaa; 500], [0; 500]].concat().repeat(2000)].concat()
}

fn limited(scratch: &Scratch, line: &str) -> Run {
    scratch.shell(&format!("{LIMIT}; {line}"))
}

#[test]
fn a_page_without_memory_fails_by_name_and_the_batch_goes_on() {
    for jobs in [1, 2] {
        let scratch = Scratch::new();
        scratch.write("box/a.png", squares(1)).write("box/b.pbm", dots()).write("box/c.png", squares(3));
        scratch.write("done/b.svg", "old");
        limited(&scratch, &format!(r#""$0" box -o done -f --tolerance 0 --report report --jobs {jobs}"#))
            .exits(1)
            .says("box/b.pbm: there is not enough memory")
            .says("2 pages written, 1 failed");
        assert_eq!(scratch.files("done"), ["a.svg", "b.svg", "c.svg"]);
        assert_eq!((scratch.text("done/b.svg").as_str(), objects(&scratch.text("done/c.svg"))), ("old", 3));
        assert_eq!(json_lines(&scratch.text("report"))[1]["status"], "failed");
    }
}

#[test]
fn a_pipe_and_describe_fail_with_a_message_too() {
    let scratch = Scratch::new();
    scratch.write("box/a.pbm", dots()).write("box/b.png", squares(1));
    let piped = limited(&scratch, r#"cat box/a.pbm | "$0" - --tolerance 0 --jobs 1"#);
    assert_eq!(piped.exits(1).says("standard input: there is not enough memory").text(), "");
    let run = limited(&scratch, r#""$0" describe box --despeckle 0 --jobs 1"#);
    assert!(run.exits(1).says("box/a.pbm: there is not enough memory").text().contains("box/b.png"));
}

#[test]
fn a_process_for_each_page_changes_no_output_and_no_message() {
    let lines = [
        r#""$0" box -o out --report out.report --descriptors out.jsonl --dpi 200 --fill red -q --jobs 2"#,
        r#""$0" box -o out --format pdf --page 1-3 -q --jobs 2"#,
        r#""$0" box/blots.png -o - --format geojson --jobs 2"#,
        r#""$0" box/blank.png -o out.dxf --preview out.png --jobs 2"#,
        r#"cat box/scans.pdf | "$0" - --format pdf -q --jobs 2"#,
        r#"cat box/blots.png | "$0" /dev/stdin -o /dev/stdout --jobs 2"#,
        r#""$0" /dev/stdin -o - --jobs 2 < box/blots.png"#,
        r#""$0" box/blots.png -o /dev/full --jobs 2"#,
        r#""$0" box/blots.png --max-pixels 999 --jobs 2"#,
        r#""$0" describe box/book.tif --per-object --invariance similarity --format jsonl --jobs 2"#,
        r#""$0" match box/blots.png --gallery box/book.tif --jobs 2"#,
    ];
    for line in lines {
        let [direct, apart] = ["true", LIMIT].map(|limit| {
            let scratch = Scratch::new();
            scratch.write("box/blots.png", blots()).write("box/blots.pgw", "2\n0\n0\n-2\n500\n900\n");
            scratch.write("box/blank.png", squares(0)).write("box/cut.png", &blots()[..500]);
            scratch
                .write("box/book.tif", book(&[1, 2, 3]))
                .write("box/scans.pdf", scanned_pdf(&[Some(1), None, Some(2)]));
            let run = scratch.shell(&format!("{limit}; {line}"));
            assert!(matches!(run.status, Some(0 | 1)), "{line}: {}", run.stderr);
            let files: Vec<_> = scratch.files(".").into_iter().map(|name| (scratch.bytes(&name), name)).collect();
            (run.stderr, run.status, run.stdout, files)
        });
        assert_eq!(direct.0, apart.0, "{line}");
        assert!(direct == apart, "{line}");
    }
}

#[test]
fn a_page_that_the_kernel_kills_fails_alone() {
    let scratch = Scratch::new();
    scratch.write("a.pbm", dots()).write("b.png", squares(2));
    // This limit lets the dots run for seconds.
    let line = r#"ulimit -v 4000000; exec "$0" a.pbm b.png --despeckle 0 --jobs 1"#;
    let mut command = Command::new("sh");
    let mut parent =
        command.args(["-c", line, INKCURVE]).current_dir(scratch.path(".")).stderr(Stdio::piped()).spawn().unwrap();
    let is_child = |id: &String| {
        fs::read_to_string(format!("/proc/{id}/status"))
            .is_ok_and(|text| text.contains(&format!("PPid:\t{}\n", parent.id())))
    };
    let ids = || fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let start = std::time::Instant::now();
    let child = std::iter::repeat_with(ids).take_while(|_| start.elapsed().as_secs() < 30).flatten().find(is_child);
    match &child {
        Some(id) => drop(scratch.shell(&format!("kill -KILL {id}")).exits(0)),
        None => parent.kill().unwrap(),
    }
    let ended = parent.wait_with_output().unwrap();
    assert_eq!(ended.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("a.pbm: there is not enough memory"));
    assert_eq!(scratch.files("."), ["a.pbm", "b.png", "b.svg"]);
}
