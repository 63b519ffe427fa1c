//! The time of each stage of a trace, on several kinds of page, at two sizes that differ tenfold in pixels.
//!
//! Stages are private, so their times come from the trace's own statistics. An argument picks kinds by name.

#[path = "support/pages.rs"]
mod pages;

use std::time::{Duration, Instant};

use inkcurve::raster::Page;
use inkcurve::{Options, export};
use pages::{grain, halftone, print, spiral};

const SIDES: [u32; 2] = [700, 2214];
/// The fastest of this many runs counts.
const RUNS: usize = 3;

type Kind = (&'static str, fn(u32) -> Page);

const KINDS: [Kind; 8] = [
    ("print", |side| bilevel(side, side, |x, y| print(x, y, 1.0) < 0.0)),
    ("grey print", grey_print),
    ("halftone", |side| bilevel(side, side, halftone)),
    ("spiral", |side| bilevel(side, side, |x, y| spiral(x, y, side as f32, 0.0))),
    ("checkerboard", |side| bilevel(side, side, |x, y| (x + y) % 2.0 == 0.0)),
    ("noise", |side| bilevel(side, side, |x, y| grain(x, y) < 0.5)),
    ("tall bar", |side| bilevel(1, side * side / 10, |_, _| true)),
    ("wide noise", |side| bilevel(side * side / 10, 3, |x, y| grain(x, y) < 0.5)),
];

fn main() {
    let names: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, make) in
        KINDS.into_iter().filter(|(name, _)| names.is_empty() || names.iter().any(|wanted| wanted == name))
    {
        let totals = SIDES.map(|side| {
            let page = make(side);
            let total = |stages: &Vec<(&str, Duration)>| stages.iter().map(|(_, time)| *time).sum::<Duration>();
            let best = (0..RUNS).map(|_| stages(&page)).min_by_key(total).unwrap_or_default();
            println!("{name}, {} by {}: {best:.1?}", page.width(), page.height());
            total(&best).as_secs_f64()
        });
        println!("{name}: ten times the pixels take {:.1} times as long\n", totals[1] / totals[0]);
    }
}

fn stages(page: &Page) -> Vec<(&'static str, Duration)> {
    let drawing = inkcurve::trace(page, &Options::default()).expect("the default options are valid");
    let start = Instant::now();
    export::write(&drawing, export::Format::Svg, &export::Options::default(), std::io::sink())
        .expect("a sink takes all");
    drawing.stats().stages.iter().copied().chain([("write", start.elapsed())]).collect()
}

fn bilevel(width: u32, height: u32, is_ink: impl Fn(f32, f32) -> bool) -> Page {
    Page::from_fn(width, height, |x, y| is_ink(x as f32, y as f32)).expect("the page is within the limits")
}

fn grey_print(side: u32) -> Page {
    let luma = |index: u32| (130.0 + 90.0 * print((index % side) as f32, (index / side) as f32, 1.0).tanh()) as u8;
    Page::from_luma(side, side, (0..side * side).map(luma).collect()).expect("the page is within the limits")
}
