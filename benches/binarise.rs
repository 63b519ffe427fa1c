//! Binarising clean and degraded pages, at two sizes ten times apart.
//!
//! Every mark is dropped as a speck, so that no curve is fitted.

#[path = "../crates/ink/tests/binarise/sheet.rs"]
mod sheet;

use divan::Bencher;
use divan::counter::ItemsCount;
use inkcurve::raster::Page;
use inkcurve::{Options, Threshold};
use sheet::{INK, Sheet, disc, writing};

const MEGAPIXELS: [usize; 2] = [2, 20];
const WIDTH: usize = 2000;

fn main() {
    divan::main();
}

/// One megapixel.
fn written() -> Sheet {
    Sheet::new(WIDTH, 500)
        .inked(writing([100.0, 20.0, 1500.0, 480.0], 4.0), INK)
        .inked(disc([1750.0, 250.0], 120.0), INK)
}

fn stained() -> Sheet {
    written().stained(disc([600.0, 250.0], 200.0), 0.5, 10.0).lit(|x, _| 1.0 - x / 4000.0)
}

fn run(bencher: Bencher, sheet: Sheet, megapixels: usize, threshold: Threshold) {
    let lumas = sheet.scanned().bytes().repeat(megapixels);
    let pixels = lumas.len();
    let page = Page::from_luma(WIDTH as u32, (pixels / WIDTH) as u32, lumas).unwrap();
    let options = Options::default().threshold(threshold).despeckle(u32::MAX);
    bencher.counter(ItemsCount::new(pixels)).bench(|| inkcurve::trace(&page, &options).unwrap());
}

#[divan::bench(args = MEGAPIXELS, sample_count = 10)]
fn level(bencher: Bencher, megapixels: usize) {
    run(bencher, written(), megapixels, Threshold::Level(132));
}

#[divan::bench(args = MEGAPIXELS, sample_count = 10)]
fn clean(bencher: Bencher, megapixels: usize) {
    run(bencher, written(), megapixels, Threshold::Auto);
}

#[divan::bench(args = MEGAPIXELS, sample_count = 10)]
fn degraded(bencher: Bencher, megapixels: usize) {
    run(bencher, stained(), megapixels, Threshold::Auto);
}
