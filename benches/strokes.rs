//! The time of centre lines beside that of outlines, on one thread. Paths of image files replace the generated pages.

#[expect(dead_code, reason = "a halftone has no lines")]
#[path = "support/pages.rs"]
mod pages;

use std::error::Error;
use std::time::Instant;

use inkcurve::Options;
use inkcurve::raster::{Document, Limits, Page};
use pages::{grain, print};

const SIDE: u32 = 2000;
/// The fastest of this many runs counts.
const RUNS: usize = 5;

/// The distance outside two families of wavy lines that cross, drawn with a pen of 4 pixels.
fn drawing(x: f32, y: f32) -> f32 {
    let family = |along: f32, across: f32| {
        ((across + 15.0 * (along / 45.0 + across / 130.0).sin()).rem_euclid(110.0) - 55.0).abs()
    };
    family(x, y).min(family(y, x)) - 2.0
}

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo bench` passes this flag and `cargo test` does not.
    let (flags, names): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(|word| word.starts_with('-'));
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    if !names.is_empty() {
        return names.iter().try_for_each(|name| compare(name, &Document::open(name, &Limits::default())?.page(0)?));
    }
    let bilevel = |outside: fn(f32, f32) -> f32| Page::from_fn(SIDE, SIDE, |x, y| outside(x as f32, y as f32) < 0.0);
    let luma = |index: u32| (255.0 * (0.5 + drawing((index % SIDE) as f32, (index / SIDE) as f32))) as u8;
    compare("anti-aliased drawing", &Page::from_luma(SIDE, SIDE, (0..SIDE * SIDE).map(luma).collect())?)?;
    compare("1-bit drawing", &bilevel(drawing)?)?;
    compare("ragged drawing", &bilevel(|x, y| drawing(x, y) + 0.6 * (grain(x, y) - 0.5))?)?;
    compare("ragged print", &bilevel(|x, y| print(x, y, 1.0))?)
}

fn compare(name: &str, page: &Page) -> Result<(), Box<dyn Error>> {
    let mut fastest = [f64::MAX; 2];
    for run in 0..2 * RUNS {
        let start = Instant::now();
        inkcurve::trace(page, &Options::default().centreline(run % 2 == 1))?;
        fastest[run % 2] = fastest[run % 2].min(1e3 * start.elapsed().as_secs_f64());
    }
    let [outlines, strokes] = fastest;
    println!("{name:24} outlines {outlines:6.1} ms   centre lines {strokes:6.1} ms   {:.2} times", strokes / outlines);
    Ok(())
}
