//! Descriptors with upright invariance.

use fastrand::Rng;
use inkcurve_core::{Page, Resolution};
use inkcurve_describe::{Descriptor, Error, Gallery, Invariance, Options, Search};
use kurbo::Affine;

use crate::outlines::{compound, disc, polygon};
use crate::shapes::{Polygon, describe, mapped};

fn upright(shape: &[Polygon], map: Affine) -> Descriptor {
    let shape = Vec::from_iter(shape.iter().map(|points| mapped(points, map)));
    Descriptor::of_polygons(&shape, &Options::default().invariance(Invariance::Upright)).unwrap()
}

fn apart(shape: &[Polygon], map: Affine) -> f64 {
    upright(shape, Affine::IDENTITY).distance(&upright(shape, map)).unwrap()
}

/// A square b whose strokes have this width.
fn letter(width: f64) -> Vec<Polygon> {
    let outer = polygon(&[(0.0, 0.0), (width, 0.0), (width, 4.0), (6.0, 4.0), (6.0, 10.0), (0.0, 10.0)]);
    let (top, right, bottom) = (4.0 + width, 6.0 - width, 10.0 - width);
    vec![outer, polygon(&[(width, top), (width, bottom), (right, bottom), (right, top)])]
}

fn bar() -> Polygon {
    polygon(&[(0.0, 0.0), (1.0, 0.0), (1.0, 8.0), (0.0, 8.0)])
}

#[test]
fn shift_scale_and_start_points_change_only_the_rounding() {
    for seed in 0..10 {
        let (shape, mut restarted) = (compound(seed), compound(seed));
        restarted.iter_mut().for_each(|points| points.rotate_left(37));
        let map = Affine::scale(10f64.powi(seed as i32 - 3)).then_translate((300.0, -70.0).into());
        let (one, other) = (upright(&shape, Affine::IDENTITY), upright(&restarted, map));
        assert_eq!(one.vector().len(), Invariance::Upright.vector_length());
        assert!(one.distance(&other).unwrap() < 1e-5, "seed {seed}");
        let [_, b, c, ..] = one.to_canonical();
        assert_eq!([b, c], [0.0; 2]);
    }
}

#[test]
fn b_d_p_and_q_are_found_in_other_weights_and_slants() {
    let turns = [Affine::IDENTITY, Affine::FLIP_X, Affine::FLIP_Y, Affine::scale(-1.0)];
    let gallery = Gallery::new(&turns.map(|turn| upright(&letter(1.0), turn))).unwrap();
    let mut random = Rng::with_seed(1);
    for (index, turn) in turns.into_iter().enumerate().cycle().take(16) {
        let style = Affine::skew(0.3 * random.f64() - 0.15, 0.0).then_scale_non_uniform(0.9 + 0.2 * random.f64(), 1.0);
        let query = upright(&letter(0.7 + random.f64()), style * turn);
        for partial in [false, true] {
            assert_eq!(gallery.search(&query, &Search::default().partial(partial)).unwrap()[0].index, index);
        }
    }
}

#[test]
fn a_bar_differs_from_a_slash_a_dash_and_a_block() {
    for map in [Affine::skew(-0.4, 0.0), Affine::rotate(90f64.to_radians()), Affine::scale_non_uniform(4.0, 1.0)] {
        assert!(apart(&[bar()], map) > 0.25, "{map:?}");
    }
}

#[test]
fn a_dot_counts_and_a_speck_does_not() {
    let from_bar = |piece| upright(&[bar(), piece], Affine::IDENTITY).distance(&upright(&[bar()], Affine::IDENTITY));
    assert!(from_bar(disc(0.5, -2.0, 0.5)).unwrap() > 0.3);
    assert!(from_bar(disc(30.0, 0.0, 0.08)).unwrap() < 1e-5);
}

#[test]
fn the_oblong_pixels_of_a_fax_are_allowed_for() {
    let page = Page::from_fn(200, 100, |x, y| (20..180).contains(&x) && (10..90).contains(&y)).unwrap();
    let drawing =
        inkcurve_trace::trace(&page.with_resolution(Resolution::new(200.0, 100.0).unwrap()), &Default::default());
    let seen = Descriptor::of_drawing(&drawing.unwrap(), &Options::default().invariance(Invariance::Upright)).unwrap();
    assert!(seen.distance(&upright(&[bar()], Affine::scale_non_uniform(8.0, 1.0))).unwrap() < 0.1);
}

#[test]
fn it_is_not_compared_with_another_invariance() {
    let error = upright(&[bar()], Affine::IDENTITY).distance(&describe(&[bar()])).unwrap_err();
    assert!(matches!(error, Error::Mismatch(Invariance::Upright, Invariance::Affine)));
}
