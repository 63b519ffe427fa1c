//! One image in, one drawing out.

use crate::common::{Scratch, png};
use crate::images::{blots, book, objects, size, squares};

#[test]
fn the_drawing_appears_beside_the_image_with_no_message() {
    let scratch = Scratch::new();
    let run = scratch.write("box/scan.v2.png", squares(3)).run("box/scan.v2.png").exits(0);
    assert_eq!((run.text(), &*run.stderr), ("", ""));
    assert_eq!(scratch.files("."), ["box/scan.v2.png", "box/scan.v2.svg"]);
    assert_eq!(objects(&scratch.text("box/scan.v2.svg")), 3);
}

#[test]
fn files_and_pipes_give_the_same_bytes() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(2)).run("a.png -o named.svg").exits(0);
    let expected = scratch.text("named.svg");
    for arguments in ["a.png -o -", "-", "- -o -"] {
        assert_eq!(scratch.pipe(arguments, squares(2)).exits(0).text(), expected, "{arguments}");
    }
    let long = book(&[2; 100]);
    assert_eq!(scratch.pipe("- --page 100", long).exits(0).text(), expected);
    scratch.pipe("- -o done/", squares(2)).exits(0);
    assert_eq!(scratch.text("done/stdin.svg"), expected);
}

#[test]
fn the_content_decides_the_format() {
    let scratch = Scratch::new();
    scratch.write("tiff.png", book(&[2])).write("plain", squares(3)).run("tiff.png plain").exits(0);
    assert_eq!([objects(&scratch.text("tiff.svg")), objects(&scratch.text("plain.svg"))], [2, 3]);
}

#[test]
fn a_bad_file_is_named_with_its_cause_and_leaves_no_output() {
    let scratch = Scratch::new();
    scratch.write("empty.png", "").write("text.png", "Dear reader").write("cut.png", &blots()[..500]);
    for (name, cause) in [("missing", "os error 2"), ("empty", "empty"), ("text", "not an image"), ("cut", "damaged")] {
        let run = scratch.run(&format!("{name}.png -o out.svg --quiet")).exits(1);
        let (_, said) = run.stderr.split_once(&format!("{name}.png: ")).expect("the file is named");
        assert!(said.contains(cause), "{said}");
    }
    scratch.run("-").exits(1).says("standard input: ");
    assert_eq!(scratch.files("."), ["cut.png", "empty.png", "text.png"]);
}

#[test]
fn a_wrong_value_is_a_usage_error_that_names_its_flag() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(1));
    let wrong = [
        ("--tolerance", "0.001 -1 NaN inf wide"),
        ("--threshold", "256 -1 dark"),
        ("--despeckle", "-1 1.5"),
        ("--fit", "spline"),
        ("--format", "png"),
        ("--page", "0 3-2 x 1-2-3"),
        ("--dpi", "0 -300 NaN 300x x 1e-300 300x1e300"),
        ("--jobs", "0 -1 100000"),
        ("--fill", "blurple \"/><script>"),
        ("--width", "0mm -3mm 3parsecs"),
    ];
    for (flag, values) in wrong {
        for value in values.split(' ') {
            scratch.run(&format!("a.png {flag} {value}")).exits(2).says(flag).says(value);
        }
    }
    scratch.run("a.png --force --skip-existing").exits(2);
    scratch.run("--quiet describe a.png").exits(2).says("inkcurve describe");
    scratch.run("-o out.svg").exits(2).says("INPUT");
    assert_eq!(scratch.files("."), ["a.png"]);
}

#[test]
fn warnings_leave_the_status_alone_and_quiet_drops_them() {
    let scratch = Scratch::new();
    scratch.write("blank.png", squares(0)).write("negative.png", png(60, 60, |x, y| x / 10 != 2 || y / 10 != 2));
    assert_eq!(objects(scratch.run("blank.png -o -").exits(0).says("warning: blank.png: the page is blank").text()), 0);
    scratch.run("negative.png -o -").exits(0).says("--invert");
    assert_eq!(scratch.run("negative.png --invert -o -").exits(0).stderr, "");
    assert_eq!(scratch.run("blank.png negative.png --quiet").exits(0).stderr, "");
}

#[test]
fn the_flags_reach_the_tracer() {
    let scratch = Scratch::new();
    let disc = |x: u32, y: u32| {
        let (x, y) = (f64::from(x) - 100.0, f64::from(y) - 100.0);
        x.hypot(y) < 70.0 + 3.0 * (9.0 * y.atan2(x)).sin()
    };
    scratch.write("a.png", squares(2)).write("wavy.png", png(200, 200, disc));
    let traced = |arguments: &str| scratch.run(&format!("{arguments} -o -")).exits(0).text().to_owned();
    assert_eq!(objects(&traced("a.png --despeckle 99")), 2);
    assert_eq!(objects(&traced("a.png --despeckle 100")), 0);
    assert_eq!(objects(&traced("a.png --despeckle 100 --despeckle 99")), 2, "the last value counts");
    assert_eq!(objects(&traced("a.png --invert")), 1);
    assert_eq!(objects(&traced("a.png --threshold 0")), 0);
    assert!(traced("wavy.png --tolerance 8").len() < traced("wavy.png").len());
    assert_ne!(traced("wavy.png --fit bspline"), traced("wavy.png --fit bezier"));
}

#[test]
fn dpi_gives_the_true_size() {
    let scratch = Scratch::new();
    scratch.write("a.png", squares(2));
    assert_eq!(size(scratch.run("a.png --dpi 254 -o -").exits(0).text()), ["4mm", "2mm"]);
    assert_eq!(size(scratch.run("a.png --dpi 254x127 -o -").exits(0).text()), ["4mm", "4mm"]);
}

#[test]
fn stats_give_counts_runs_error_and_times() {
    let scratch = Scratch::new();
    let run = scratch.write("a.png", squares(3)).run("a.png --stats --quiet -o -").exits(0);
    assert_eq!(objects(run.text()), 3);
    let rows: Vec<_> = run.stderr.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for row in ["a.png:", "pixels 60x20", "objects 3", "holes 0", "segments 12 (12 lines, 0 cubics)", "bspline runs 0"]
    {
        assert!(rows.iter().any(|line| line == row), "{row} is not in {rows:?}");
    }
    run.says("bezier runs").says("largest error").says("read time").says("binarise time").says("write time");
}

#[test]
fn each_limit_names_the_flag_that_raises_it() {
    let scratch = Scratch::new();
    scratch.write("a.tif", book(&[3, 3]));
    for (flag, enough) in [("--max-pixels", 1200), ("--max-pages", 2), ("--max-contours", 3)] {
        scratch.run(&format!("a.tif {flag} {}", enough - 1)).exits(1).says("a.tif").says(flag);
        scratch.run(&format!("a.tif {flag} {enough} -o done/ --force")).exits(0);
    }
    assert_eq!(scratch.files("."), ["a.tif", "done/a-001.svg", "done/a-002.svg"]);
}

#[test]
fn a_tolerance_of_zero_keeps_every_pixel_unless_despeckle_is_given() {
    let scratch = Scratch::new();
    scratch.write("a.png", png(9, 9, |x, y| (x, y) == (1, 1) || (4..7).contains(&x) && (4..7).contains(&y)));
    let traced = |flags: &str| scratch.run(&format!("a.png {flags} -o -")).exits(0).text().to_owned();
    assert_eq!(objects(&traced("")), 1);
    assert_eq!(objects(&traced("--tolerance 0")), 2);
    assert_eq!(objects(&traced("--tolerance 0 --despeckle 2")), 1);
    assert_eq!(objects(&traced("--despeckle 2 --tolerance 0")), 1);
    assert_eq!(traced("--tolerance -0.0 --format json"), traced("--tolerance 0 --format json"));
    scratch.run("a.png --tolerance 0.001").exits(2).says("must be 0");

    let all = "a.png --tolerance 0 --stats --preview look.png --descriptors a.jsonl";
    scratch.run(all).exits(0).says("8 lines, 0 cubics");
    assert!(scratch.run("match a.png --gallery a.jsonl").exits(0).text().contains("o1"));
}
