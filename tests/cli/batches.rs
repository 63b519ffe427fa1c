//! Folders, lists, and what is told about them.

use serde_json::json;

use crate::common::Scratch;
use crate::images::{blots, book, json_lines, objects, squares};

#[test]
fn a_folder_is_mirrored_whatever_its_names() {
    let scratch = Scratch::new();
    for name in ["a.png", "sub/deep/b c.PNG", "sub/頁 一.Tif", ".hidden/-d.png", "no extension", "fax.001", "fax.002"]
    {
        scratch.write(format!("box/{name}"), squares(2));
    }
    scratch.run("box -o done").exits(0).says("7 pages written, 0 failed");
    let expected = [".hidden/-d", "a", "fax.001", "fax.002", "no extension", "sub/deep/b c", "sub/頁 一"];
    assert_eq!(scratch.files("done"), expected.map(|name| format!("{name}.svg")));
    assert_eq!(objects(&scratch.text("done/sub/頁 一.svg")), 2);
}

#[test]
fn other_files_are_counted_but_a_bad_image_fails_and_the_rest_go_on() {
    let scratch = Scratch::new();
    scratch.write("box/notes.txt", "P1 is the first box").write("box/empty", "").write("box/._z.png", [0, 5, 22, 7]);
    scratch.write("box/z.png", squares(1)).run("box -o one").exits(0).says("3 other files passed over");
    scratch.write("box/bad.TIF", "text").write("box/cut.png", &blots()[..500]).write("box/modern.jp2", "text");
    let run = scratch.run("box -o two").exits(1).says("bad.TIF: not an image").says("cut.png: ").says("modern.jp2: ");
    assert!(run.stderr.lines().last().unwrap().contains("1 page written, 3 failed, 3 other files passed over"));
    assert_eq!(scratch.files("two"), ["z.svg"]);
    assert_eq!(scratch.run("box -o three --quiet").exits(1).stderr.lines().count(), 3);
}

#[test]
fn formats_without_a_reader_fail_by_name_and_a_video_is_passed_over() {
    let file =
        |brands: &str| [&(brands.len() as u32 + 8).to_be_bytes()[..], b"ftyp", brands.as_bytes(), b"....avif"].concat();
    let scratch = Scratch::new();
    scratch.write("box/a.HEIC", file("heic....mif1heic")).write("box/b.jpg", file("mif1....mif1avifmiaf"));
    scratch.write("box/c", file("mif1....mif1")).write("box/d.mp4", file("isom....isommp42"));
    let run = scratch.run("box").exits(1).says("3 failed, 1 other file passed over");
    run.says("a.HEIC: HEIC cannot be read; convert it")
        .says("b.jpg: AVIF cannot be read")
        .says("c: HEIF cannot be read");
}

#[test]
fn a_folder_without_images_fails() {
    Scratch::new().write("box/notes.txt", "text").run("box").exits(1).says("box: the folder holds no images");
}

#[test]
fn lists_are_read_as_programs_save_them() {
    let lines = "a b.png\r\n\r\nsub\r\n";
    let utf16: Vec<u8> = format!("\u{feff}{lines}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let lists = [b"a b.png\nsub".into(), b"a b.png\0sub\0".into(), format!("\u{feff}{lines}").into_bytes(), utf16];
    for list in lists {
        let scratch = Scratch::new();
        scratch.write("a b.png", squares(1)).write("sub/c.png", squares(2)).write("d.png", squares(3));
        scratch.write("list", &list).run("--files-from list -o one").exits(0);
        assert_eq!(scratch.files("one"), ["a b.svg", "c.svg"]);
        scratch.pipe("d.png --files-from - -o two", list).exits(0);
        assert_eq!(scratch.files("two"), ["a b.svg", "c.svg", "d.svg"]);
    }
    Scratch::new().run("--files-from nowhere").exits(1).says("nowhere");
    Scratch::new().run("--files-from -").exits(0).says("0 pages written");
    Scratch::new().run("- --files-from -").exits(2);
}

#[test]
fn several_images_need_a_folder() {
    let scratch = Scratch::new();
    scratch.write("box/a.png", squares(1)).write("box/b.png", squares(2)).write("notes", "kept");
    for arguments in ["box -o all.svg", "box/a.png box/b.png -o -", "box -o notes", "box --preview look.png"] {
        scratch.run(arguments).exits(2).says("name a folder");
    }
    assert_eq!(scratch.files("."), ["box/a.png", "box/b.png", "notes"]);
}

#[test]
fn the_report_has_a_line_for_each_page_in_order() {
    let scratch = Scratch::new();
    scratch.write("box/a.tif", book(&[2, 0])).write("box/b.png", "text").write("box/c.png", squares(1));
    scratch.write("done/c.svg", "kept").run("box -o done --skip-existing --report done/report.jsonl").exits(1);
    let lines = json_lines(&scratch.text("done/report.jsonl"));
    let columns = ["input", "page", "status", "output", "objects", "segments"];
    let rows: Vec<_> = lines.iter().map(|line| json!(columns.map(|name| &line[name]))).collect();
    let path = |folder, name| std::path::Path::new(folder).join(name);
    let expected = [
        json!([path("box", "a.tif"), 1, "written", path("done", "a-001.svg"), 2, 8]),
        json!([path("box", "a.tif"), 2, "written", path("done", "a-002.svg"), 0, 0]),
        json!([path("box", "b.png"), null, "failed", null, null, null]),
        json!([path("box", "c.png"), 1, "skipped", path("done", "c.svg"), null, null]),
    ];
    assert_eq!(rows, expected);
    assert!(lines[1]["warnings"][0].as_str().unwrap().contains("blank"));
    assert!(lines[2]["error"].as_str().unwrap().contains("not an image"));
}

#[test]
fn any_number_of_jobs_gives_the_same_bytes_and_messages() {
    let results = [1, 2, 7].map(|jobs| {
        let scratch = Scratch::new();
        scratch.write("box/0.png", blots()).write("box/5.tif", "text").write("box/book.tif", book(&[3, 0, 1, 0]));
        for number in 10..40 {
            scratch.write(format!("box/{number}.png"), squares(number % 5));
        }
        let run = scratch.run(&format!("box -o done --report done/report --jobs {jobs}")).exits(1);
        let files: Vec<_> = scratch.files("done").iter().map(|name| scratch.text(format!("done/{name}"))).collect();
        (files, run.stderr.rsplit_once(", in ").unwrap().0.to_owned())
    });
    assert_eq!(results[0].0.len(), 36);
    assert!(results[0] == results[1] && results[0] == results[2]);
}
