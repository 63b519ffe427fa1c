//! Measures how near traces are to the known outlines of generated drawings, and tunes the tracer's weights on them.
//!
//! ```text
//! cargo bench --bench quality                                           print the table
//! cargo bench --bench quality -- keep DIR                               also write the images and the traces
//! cargo bench --bench quality --features tuning -- tune [EVALUATIONS]   rewrite src/cost/weights.rs
//! ```

mod drawings;
mod font;
mod imaging;
mod random;
mod render;
// `Truth::from_paths` serves outlines from files, and `minimise` the tuner.
#[allow(dead_code)]
mod score;
#[cfg_attr(not(feature = "tuning"), allow(dead_code))]
mod search;
mod settings;
mod shapes;
mod suite;
#[cfg(feature = "tuning")]
mod tune;

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use inkcurve::{Options, export};

/// The seed of the table's cases.
const SEED: u64 = 1;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    // `cargo bench` passes this flag and `cargo test` does not.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return Ok(());
    }
    match arguments.iter().map(String::as_str).filter(|&argument| argument != "--bench").collect::<Vec<_>>()[..] {
        [] => measure(None),
        ["keep", folder] => measure(Some(Path::new(folder))),
        #[cfg(feature = "tuning")]
        ["tune"] => tune::run(None),
        #[cfg(feature = "tuning")]
        ["tune", evaluations] => tune::run(Some(evaluations.parse()?)),
        ["keep" | "tune", ..] => Err("expected `keep DIR`, or `tune [EVALUATIONS]` with the feature `tuning`".into()),
        // Anything else is a filter that `cargo bench` passes to every benchmark.
        _ => Ok(()),
    }
}

fn measure(folder: Option<&Path>) -> Result<(), Box<dyn Error>> {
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
