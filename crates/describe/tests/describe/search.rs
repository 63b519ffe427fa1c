//! Galleries.

use std::sync::LazyLock;

use inkcurve_describe::{Descriptor, Error, Gallery, Invariance, Match, Options, Query, Search};

use crate::shapes::{blob, describe, polar, view};

const KINDS: u64 = 30;
const VARIANTS: u64 = 10;

/// More shapes than a shortlist holds, in order of kind.
static VIEWS: LazyLock<Vec<Descriptor>> =
    LazyLock::new(|| (0..KINDS * VARIANTS).map(|index| view(index / VARIANTS, index % VARIANTS)).collect());

fn both(top: usize) -> [Search; 2] {
    [false, true].map(|rerank| Search::default().top(top).rerank(rerank))
}

fn indices(matches: &[Match]) -> Vec<usize> {
    matches.iter().map(|found| found.index).collect()
}

#[test]
fn a_query_from_outside_finds_all_of_its_kind_in_order() {
    let gallery = Gallery::new(&VIEWS).unwrap();
    for search in both(VARIANTS as usize) {
        for kind in 0..KINDS {
            let matches = gallery.search(&view(kind, VARIANTS), &search).unwrap();
            assert_eq!(Vec::from_iter(matches.iter().map(|found| found.index as u64 / VARIANTS)), [kind; 10]);
            assert!(matches.is_sorted_by_key(|found| found.distance));
        }
    }
}

#[test]
fn a_member_finds_itself_first_even_among_more_copies_than_a_shortlist_holds() {
    let gallery = Gallery::new(&vec![view(0, 0); 300]).unwrap();
    for search in both(3) {
        let matches = gallery.search(Query::Member(299), &search).unwrap();
        assert_eq!(indices(&matches), [299, 0, 1]);
        assert!(matches.iter().all(|found| found.distance == 0.0));
    }
}

#[test]
fn galleries_of_a_few_shapes_give_all_that_they_have() {
    for size in 0..=12 {
        let gallery = Gallery::new(&Vec::from_iter((0..size).map(|kind| view(kind, 0)))).unwrap();
        for (search, kind) in both(usize::MAX).iter().flat_map(|search| (0..=size).map(move |kind| (search, kind))) {
            let matches = gallery.search(&view(kind, 1), search).unwrap();
            assert_eq!(matches.len() as u64, size);
            assert!(matches.iter().all(|found| found.distance.is_finite() && found.distance > 0.0));
            assert!(kind == size || matches[0].index as u64 == kind);
        }
    }
}

#[test]
fn more_matches_than_a_shortlist_holds_are_all_different() {
    for search in both(290) {
        let mut found = indices(&Gallery::new(&VIEWS).unwrap().search(Query::Member(5), &search).unwrap());
        found.sort_unstable();
        found.dedup();
        assert_eq!(found.len(), 290);
    }
}

#[test]
fn reranking_follows_a_chain_of_likeness_past_a_nearer_stranger() {
    let flower = |five: f64, three: f64| {
        describe(&[polar(200, |angle| 1.0 + five * (5.0 * angle).cos() + three * (3.0 * angle).cos())])
    };
    let chain = (0..20).map(|link| flower(0.1 + 0.01 * f64::from(link), 0.0));
    let strangers = (0..20).map(|link| flower(0.1, 0.06 + 0.001 * f64::from(link)));
    let gallery = Gallery::new(&Vec::from_iter(chain.chain(strangers).chain(VIEWS[..40].iter().cloned()))).unwrap();
    let [plain, reranked] = both(20).map(|search| {
        gallery.search(Query::Member(0), &search).unwrap().iter().filter(|found| found.index < 20).count()
    });
    assert!(reranked > plain, "{reranked} links, and {plain} without re-ranking");
}

#[test]
fn a_large_gallery_is_reranked_around_the_query() {
    let mut gallery = Gallery::new(&VIEWS).unwrap();
    gallery.extend(&vec![describe(&[polar(3, |_| 1.0)]); 10_000]).unwrap();
    let [plain, reranked] = both(10).map(|search| gallery.search(&view(3, VARIANTS), &search).unwrap());
    assert!(reranked.iter().all(|found| found.index as u64 / VARIANTS == 3));
    assert!(reranked[0].distance < plain[0].distance / 2.0);
}

#[test]
fn a_ring_matches_rings_before_a_disc_with_the_same_outline() {
    let ring = |wobble: f64| {
        let hole = polar(200, |_| 0.5).into_iter().rev().collect();
        describe(&[polar(200, |angle| 1.0 + wobble * (5.0 * angle).cos()), hole])
    };
    let gallery = Gallery::new(&[describe(&[polar(200, |_| 1.0)]), ring(0.01)]).unwrap();
    assert_eq!(indices(&gallery.search(&ring(0.0), &Search::default()).unwrap()), [1, 0]);
}

#[test]
fn results_depend_neither_on_threads_nor_on_other_queries_nor_on_earlier_searches() {
    let queries: Vec<_> = VIEWS.iter().step_by(17).map(Query::from).collect();
    let search = Search::default().rerank(true);
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let together = pool(4).install(|| Gallery::new(&VIEWS).unwrap().search_all(&queries, &search).unwrap());
    let alone: Vec<_> = pool(1).install(|| {
        let mut gallery = Gallery::new(&VIEWS[..50]).unwrap();
        gallery.search(queries[0], &search).unwrap();
        gallery.extend(&VIEWS[50..]).unwrap();
        queries.iter().map(|&query| gallery.search(query, &search).unwrap()).collect()
    });
    assert_eq!(together, alone);
}

#[test]
fn different_options_and_unknown_members_are_refused() {
    let other = Descriptor::of_polygons(&[blob(0, 0)], &Options::default().invariance(Invariance::Similarity)).unwrap();
    let mut gallery = Gallery::new(&VIEWS[..2]).unwrap();
    assert!(matches!(gallery.search(&other, &Search::default()), Err(Error::Mismatch(..))));
    assert!(matches!(gallery.extend(&[view(0, 0), other]), Err(Error::Mismatch(..))));
    assert!(matches!(gallery.search(Query::Member(2), &Search::default()), Err(Error::Index { index: 2, count: 2 })));
}
