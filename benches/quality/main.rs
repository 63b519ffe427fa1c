//! Measures how near traces are to the known outlines of generated drawings, and tunes the tracer's weights on them.
//!
//! ```text
//! cargo bench --bench quality                                           print the table
//! cargo bench --bench quality -- keep DIR                               also write the images and the traces
//! cargo bench --bench quality -- potrace                                potrace's table, on the grey cases
//! cargo bench --bench quality -- options                                each tolerance and method, on the art
//! cargo bench --bench quality -- scans FILE...                          real 1-bit pages, beside potrace
//! cargo bench --bench quality -- print FONT...                          text in these fonts, also with --no-share and by potrace
//! cargo bench --bench quality -- ink DIR                                NAME.png against NAME.truth.png
//! cargo bench --bench quality --features tuning -- tune                 rewrite the tracer's weights.rs
//! cargo bench --bench quality --features tuning -- tune-print FONT...   rewrite those for small print and for means
//! cargo bench --bench quality --features tuning -- tune-ink DIR         rewrite the binariser's
//! ```

mod drawings;
mod fill;
mod font;
mod imaging;
mod pages;
#[path = "../support/pbm.rs"]
mod pbm;
mod potrace;
mod print;
mod random;
mod render;
mod score;
#[cfg(feature = "tuning")]
mod search;
mod settings;
mod shapes;
mod suite;
#[cfg(feature = "tuning")]
mod tune;
#[cfg(feature = "tuning")]
mod tune_ink;
#[cfg(feature = "tuning")]
mod tune_print;
mod typeset;

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use inkcurve::{Method, Options, export};
use kurbo::{Affine, BezPath};
use rayon::prelude::*;

use self::suite::SEED;

type Failure = Box<dyn Error + Send + Sync>;

const USAGE: &str = "expected `keep DIR`, `potrace`, `options`, `scans FILE...`, `print FONT...`, `ink DIR`, \
    or `tune`, `tune-print FONT...` and `tune-ink DIR` with the feature `tuning`";

fn main() -> Result<(), Failure> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    // `cargo bench` passes this flag and `cargo test` does not.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return Ok(());
    }
    match arguments.iter().map(String::as_str).filter(|&argument| argument != "--bench").collect::<Vec<_>>()[..] {
        [] => measure(None),
        ["keep", folder] => measure(Some(Path::new(folder))),
        ["potrace"] => measure_potrace(),
        ["options"] => measure_options(),
        ["scans", ref files @ ..] if !files.is_empty() => pages::beside_potrace(files),
        ["print", ref fonts @ ..] if !fonts.is_empty() => measure_print(fonts),
        ["ink", folder] => pages::f_measures(Path::new(folder)),
        #[cfg(feature = "tuning")]
        ["tune"] => tune::run(),
        #[cfg(feature = "tuning")]
        ["tune-print", ref fonts @ ..] if !fonts.is_empty() => tune_print::run(fonts),
        #[cfg(feature = "tuning")]
        ["tune-ink", folder] => tune_ink::run(Path::new(folder)),
        ["keep" | "potrace" | "options" | "scans" | "print" | "ink" | "tune" | "tune-print" | "tune-ink", ..] => {
            Err(USAGE.into())
        }
        // Anything else is a filter that `cargo bench` passes to every benchmark.
        _ => Ok(()),
    }
}

fn measure(folder: Option<&Path>) -> Result<(), Failure> {
    let (mut entries, options) = (suite::generate(SEED), Options::default());
    entries.extend(suite::generate_settings(SEED));
    let start = Instant::now();
    suite::print(&suite::table(&entries, |index| inkcurve::trace(&entries[index].case.page, &options))?);
    println!("Traced and scored {} cases in {:.2?}.", entries.len(), start.elapsed());
    if let Some(folder) = folder {
        std::fs::create_dir_all(folder)?;
        for (index, entry) in entries.iter().enumerate() {
            let (page, name) = (&entry.case.page, format!("{index:03}-{}", entry.rows.join("-").replace(' ', "-")));
            entry.image.save(folder.join(format!("{name}.png")))?;
            let svg = export::to_svg(&inkcurve::trace(page, &options)?, &export::Options::default());
            std::fs::write(folder.join(format!("{name}.svg")), svg)?;
        }
    }
    Ok(())
}

/// potrace is told the true level between ink and paper, which inkcurve has to find.
fn measure_potrace() -> Result<(), Failure> {
    let entries = suite::generate(SEED);
    let scores = entries.par_iter().map(|entry| {
        let (image, level) = (entry.image.to_luma8(), entry.level.ok_or("the case has no level")?);
        let paths = potrace::trace_any(&image, level, entry.case.page.is_bilevel())?;
        let paths: Vec<_> = paths.into_iter().map(|path| Affine::scale(1.0 / entry.case.scale) * path).collect();
        Ok(score::compare(paths.iter().map(BezPath::segments), &entry.case.truth))
    });
    suite::print(&suite::rows(&entries, &scores.collect::<Result<Vec<_>, Failure>>()?));
    Ok(())
}

fn measure_print(fonts: &[&str]) -> Result<(), Failure> {
    let cases = print::generate(fonts, SEED)?;
    for (title, share) in [("By default", true), ("With --no-share", false)] {
        let options = Options::default().share(share);
        println!("{title}");
        suite::print(&print::table(&cases, |index| Ok(inkcurve::trace(&cases[index].page, &options)?))?);
    }
    println!("potrace");
    suite::print(&print::potraces_table(&cases)?);
    Ok(())
}

fn measure_options() -> Result<(), Failure> {
    let mut entries = suite::generate(SEED);
    entries.retain(|entry| entry.rows[0] == "art");
    let tolerances = [0.5, 1.0, 2.0, 4.0].map(|px| (format!("--tolerance {px}"), Options::default().tolerance(px)));
    let methods = Method::ALL.iter().map(|&method| (format!("--fit {method}"), Options::default().method(method)));
    let mut rows = Vec::new();
    for (name, options) in tolerances.into_iter().chain(methods) {
        let mut art = suite::table(&entries, |index| inkcurve::trace(&entries[index].case.page, &options))?.remove(0);
        art.name = name;
        rows.push(art);
    }
    suite::print(&rows);
    Ok(())
}
