//! Matching shapes of which a part is hidden.

use std::sync::LazyLock;

use fastrand::Rng;
use inkcurve_describe::{Descriptor, Gallery, Invariance, Options, Query, Search};
use kurbo::Affine;

use crate::outlines::{disc, hole};
use crate::shapes::{Polygon, blob, describe, mapped, occluded, random_map, view};

/// More than a shortlist holds.
const KINDS: u64 = 300;

static GALLERY: LazyLock<Gallery> =
    LazyLock::new(|| Gallery::new(&Vec::from_iter((0..KINDS).map(|kind| view(kind, 0)))).unwrap());

fn partial() -> Search {
    Search::default().partial(true)
}

/// Of 12 other variants that `hide` has changed, seen at a slant: how many find their kind without and with `partial`.
fn found(hide: impl Fn(Polygon) -> Vec<Polygon>) -> [usize; 2] {
    let query = |kind| {
        let slant = random_map(&mut Rng::with_seed(kind), 2.5);
        (kind, describe(&Vec::from_iter(hide(blob(kind, 1)).iter().map(|points| mapped(points, slant)))))
    };
    let queries: Vec<_> = (0..KINDS).step_by(25).map(query).collect();
    [Search::default(), partial()].map(|search| {
        queries.iter().filter(|(kind, query)| GALLERY.search(query, &search).unwrap()[0].index as u64 == *kind).count()
    })
}

#[test]
fn whole_shapes_are_found() {
    assert_eq!(found(|whole| vec![whole]), [12, 12]);
}

#[test]
fn a_cut_a_bite_and_something_on_top_are_allowed_for() {
    let counts = [0.0, 0.8, -1.0].map(|depth| found(|whole| vec![occluded(&whole, depth)]));
    assert!(counts.iter().all(|&[_, partial]| partial >= 10), "{counts:?}");
    assert!(counts.iter().any(|&[whole, _]| whole <= 6), "{counts:?}");
}

#[test]
fn a_shape_that_a_bar_has_split_is_found_by_both_pieces() {
    let side = |whole: &Polygon, sign: f64| whole.iter().copied().filter(|point| sign * point.x > 0.15).collect();
    let [_, partial] = found(|whole| vec![side(&whole, 1.0), side(&whole, -1.0)]);
    assert!(partial >= 11, "{partial}");
}

#[test]
fn holes_tell_shapes_with_one_outline_apart() {
    let holes = [vec![], vec![hole(-0.3, 0.0, 0.25)], vec![hole(0.0, -0.3, 0.25)]];
    let with = |outline: Polygon, holes: &[Polygon]| describe(&[&[outline], holes].concat());
    let gallery = Gallery::new(&holes.each_ref().map(|holes| with(blob(3, 0), holes))).unwrap();
    for (index, holes) in holes.iter().enumerate() {
        assert_eq!(gallery.search(&with(occluded(&blob(3, 0), 0.3), holes), &partial()).unwrap()[0].index, index);
    }
}

#[test]
fn only_the_maps_of_the_invariance_are_tried() {
    let maps = [Affine::scale(3.0), Affine::FLIP_X.then_rotate(2.0), Affine::scale_non_uniform(2.0, 1.0)];
    for (invariance, allowed) in [(Invariance::Upright, 1), (Invariance::Similarity, 2), (Invariance::Affine, 3)] {
        let describe = |shape| Descriptor::of_polygons(&[shape], &Options::default().invariance(invariance)).unwrap();
        let gallery = Gallery::new(&maps.map(|map| describe(mapped(&blob(5, 0), map)))).unwrap();
        let matches = gallery.search(&describe(occluded(&blob(5, 0), 0.5)), &partial()).unwrap();
        for found in &matches {
            let is_near = found.distance < 1.2 * matches[0].distance;
            assert_eq!(is_near, found.index < allowed, "{invariance}: {matches:?}");
        }
    }
}

#[test]
fn the_matched_parts_are_those_that_the_bite_has_left() {
    for map in [Affine::IDENTITY, Affine::FLIP_X.then_rotate(1.0)] {
        let (whole, query) = (describe(&[blob(7, 0)]), describe(&[mapped(&occluded(&blob(7, 0), 0.6), map)]));
        let gallery = Gallery::new(std::slice::from_ref(&whole)).unwrap();
        let parts = gallery.matched_parts(&query, &gallery.search(&query, &partial()).unwrap()[0]).unwrap().unwrap();
        for (descriptor, flags, map) in [(&whole, &parts.shape, Affine::IDENTITY), (&query, &parts.query, map)] {
            let back = (Affine::new(descriptor.to_canonical()) * map).inverse();
            assert_eq!(flags[0].len(), descriptor.control_points().len());
            for (&[x, y], &is_matched) in descriptor.control_points().iter().zip(&flags[0]) {
                // The bite spans 0° to 90°.
                let degrees = (back * kurbo::Point::new(x.into(), y.into())).to_vec2().atan2().to_degrees();
                assert!(if is_matched { !(25.0..65.0).contains(&degrees) } else { (-25.0..115.0).contains(&degrees) });
            }
        }
        assert_eq!(
            gallery.matched_parts(&query, &gallery.search(&query, &Search::default()).unwrap()[0]).unwrap(),
            None
        );
    }
}

#[test]
fn every_shape_can_be_ranked_and_the_query_itself_is_at_zero() {
    let matches = GALLERY.search(&view(9, 0), &partial().top(usize::MAX)).unwrap();
    assert_eq!((matches.len() as u64, matches[0].index, matches[0].distance), (KINDS, 9, 0.0));
    assert!(matches.is_sorted_by_key(|found| found.distance) && matches.iter().all(|found| found.distance <= 1.0));
    assert_eq!(GALLERY.search(Query::Member(9), &partial().top(usize::MAX)).unwrap()[1..], matches[1..]);
    assert_eq!(Gallery::default().search(&describe(&[disc(0.0, 0.0, 1.0)]), &partial()).unwrap(), []);
}

#[test]
fn reranking_keeps_the_best_alignment_and_finds_no_fewer_of_its_kind() {
    let gallery = Gallery::new(&Vec::from_iter((0..120).map(|index| view(index / 10, index % 10)))).unwrap();
    for kind in 0..12 {
        let query = describe(&[occluded(&blob(kind, 10), 0.0)]);
        let [plain, reranked] = [false, true].map(|rerank| gallery.search(&query, &partial().rerank(rerank)).unwrap());
        assert_eq!(reranked[0].index, plain[0].index);
        let [before, after] =
            [&plain, &reranked].map(|all| all.iter().filter(|found| found.index / 10 == plain[0].index / 10).count());
        assert!(after >= before && reranked.is_sorted_by_key(|found| found.distance), "{after}, and {before} without");
    }
}
