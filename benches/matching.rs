//! Describing shapes, and searching galleries of generated ones: `cargo bench --bench matching`.

#[path = "../crates/describe/tests/describe/shapes.rs"]
mod shapes;

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use divan::Bencher;
use inkcurve::describe::{Gallery, Search};
use rayon::prelude::*;

const SIZES: [u64; 3] = [1_000, 10_000, 100_000];
/// Shapes of each kind in a gallery.
const VARIANTS: u64 = 20;

fn main() {
    divan::main();
}

/// Made once for each size, a part at a time, so that the peak of memory is the gallery's own.
fn gallery(size: u64) -> Arc<Gallery> {
    static MADE: LazyLock<Mutex<HashMap<u64, Arc<Gallery>>>> = LazyLock::new(Mutex::default);
    let make = || {
        let mut gallery = Gallery::default();
        for kind in 0..size / VARIANTS {
            let views: Vec<_> = (0..VARIANTS).into_par_iter().map(|variant| shapes::view(kind, variant)).collect();
            gallery.extend(&views).unwrap();
        }
        Arc::new(gallery)
    };
    MADE.lock().unwrap().entry(size).or_insert_with(make).clone()
}

#[divan::bench]
fn describe(bencher: Bencher) {
    let blob = [shapes::blob(0, 0)];
    bencher.bench(|| shapes::describe(&blob));
}

/// The first query, for which the gallery knows no neighbours yet.
#[divan::bench(args = SIZES, sample_count = 5)]
fn query_reranked(bencher: Bencher, size: u64) {
    let (gallery, query) = (gallery(size), shapes::view(size / VARIANTS / 2, VARIANTS));
    let search = |gallery: &mut Gallery| gallery.search(&query, &Search::default().rerank(true));
    bencher.with_inputs(|| Gallery::clone(&gallery)).bench_local_refs(search);
}

/// A bite is taken out of a variant that the gallery does not hold, and the rest is seen at a slant.
#[divan::bench(args = SIZES, sample_count = 10)]
fn query_partial(bencher: Bencher, size: u64) {
    let (gallery, kind, search) = (gallery(size), size / VARIANTS / 2, Search::default().partial(true));
    let slant = shapes::random_map(&mut fastrand::Rng::with_seed(kind), 2.5);
    let query = shapes::describe(&[shapes::mapped(&shapes::occluded(&shapes::blob(kind, VARIANTS), 0.6), slant)]);
    assert_eq!(gallery.search(&query, &search).unwrap()[0].index as u64 / VARIANTS, kind);
    bencher.bench_local(|| gallery.search(&query, &search));
}

/// The query is a variant that the gallery does not hold.
#[divan::bench(args = SIZES)]
fn query(bencher: Bencher, size: u64) {
    let (gallery, kind, search) = (gallery(size), size / VARIANTS / 2, &Search::default());
    let query = shapes::view(kind, VARIANTS);
    let found = gallery.search(&query, search).unwrap();
    assert!(found.iter().all(|found| found.index as u64 / VARIANTS == kind), "the search misses the query's kind");
    bencher.bench_local(|| gallery.search(&query, search));
}
