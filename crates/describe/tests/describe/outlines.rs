//! Descriptors of exact polygons.

use std::f64::consts::{PI, SQRT_2};

use fastrand::Rng;
use inkcurve_core::Point;
use inkcurve_describe::{Descriptor, Error, Gallery, Invariance, Options, Search};
use kurbo::Affine;

use crate::shapes::{Polygon, blob, describe, mapped, polar, random_map};

/// Vectors are single precision, and have a thousand entries.
const ROUNDING: f64 = 1e-5;

pub fn disc(x: f64, y: f64, radius: f64) -> Polygon {
    mapped(&polar(720, |_| radius), Affine::translate((x, y)))
}

pub fn hole(x: f64, y: f64, radius: f64) -> Polygon {
    disc(x, y, radius).into_iter().rev().collect()
}

pub fn polygon(corners: &[(f64, f64)]) -> Polygon {
    corners.iter().map(|&(x, y)| Point { x, y }).collect()
}

fn apart(one: &[Polygon], other: &[Polygon]) -> f64 {
    describe(one).distance(&describe(other)).unwrap()
}

/// The same shape from elsewhere: mapped, scaled, shifted, and with other start points.
fn moved(shape: &[Polygon], random: &mut Rng, stretch: f64) -> Vec<Polygon> {
    let map =
        random_map(random, stretch).then_scale(10f64.powi(random.i32(-2..4))).then_translate((300.0, -70.0).into());
    let restarted = |polygon: &Polygon| {
        let mut points = mapped(polygon, map);
        points.rotate_left(random.usize(..polygon.len()));
        points
    };
    shape.iter().map(restarted).collect()
}

/// A blob with a hole and a second piece.
pub fn compound(seed: u64) -> Vec<Polygon> {
    let part = |kind, scale, x| mapped(&blob(kind, 0), Affine::scale(scale).then_translate((x, 0.0).into()));
    vec![blob(seed, 0), part(seed + 1, 0.2, 0.1).into_iter().rev().collect(), part(seed + 2, 0.8, 3.5)]
}

/// The two parts of a star-shaped polygon on either side of an upright crack through its centre.
fn cracked(whole: &Polygon, width: f64) -> Vec<Polygon> {
    let side = |sign: f64| whole.iter().copied().filter(|point| sign * point.x > width / 2.0).collect();
    vec![side(1.0), side(-1.0)]
}

#[test]
fn affine_maps_and_start_points_change_only_the_rounding() {
    let mut random = Rng::with_seed(1);
    for seed in 0..60 {
        let shape = match seed % 3 {
            0 => vec![blob(seed, 0)],
            1 => compound(seed),
            _ => cracked(&blob(seed, 0), 0.02),
        };
        let (one, other) = (describe(&shape), describe(&moved(&shape, &mut random, 20.0)));
        assert_eq!(one.vector().len(), Descriptor::LENGTH);
        assert!(one.distance(&other).unwrap() < ROUNDING, "seed {seed}");
        let pairs = one.control_points().as_flattened().iter().zip(other.control_points().as_flattened());
        assert!(pairs.into_iter().all(|(a, b)| f64::from(a - b).abs() < ROUNDING), "seed {seed}");
    }
}

#[test]
fn similarity_ignores_rotation_mirror_and_scale_but_not_stretch() {
    let options = Options::default().invariance(Invariance::Similarity);
    let mut random = Rng::with_seed(2);
    for seed in 0..10 {
        let shape = compound(seed);
        let stretched: Vec<_> =
            shape.iter().map(|points| mapped(points, Affine::scale_non_uniform(1.0, 2.0))).collect();
        let [own, turned, stretched] = [&shape, &moved(&shape, &mut random, 1.0), &stretched]
            .map(|polygons| Descriptor::of_polygons(polygons, &options).unwrap());
        assert!(own.distance(&turned).unwrap() < ROUNDING);
        assert!(own.distance(&stretched).unwrap() > 0.5);
        assert!(matches!(own.distance(&describe(&shape)), Err(Error::Mismatch(..))));
    }
}

#[test]
fn regular_polygons_are_stable_although_their_corners_tie_for_the_start() {
    let mut random = Rng::with_seed(3);
    for corners in [3, 4, 5, 6, 7, 8, 12, 720] {
        let shape = [polar(corners, |_| 1.0)];
        for _ in 0..5 {
            assert!(apart(&shape, &moved(&shape, &mut random, 5.0)) < ROUNDING, "{corners} corners");
        }
    }
}

#[test]
fn an_ellipse_has_its_closed_form_measures_and_a_circle_of_control_points() {
    let place = Affine::scale_non_uniform(30.0, 10.0).then_rotate(PI / 6.0).then_translate((100.0, 50.0).into());
    let descriptor = describe(&[disc(0.0, 0.0, 1.0), hole(0.0, 0.0, 0.5)].map(|points| mapped(&points, place)));
    let measures = descriptor.measures();
    let half_width = f64::hypot(30.0 * (PI / 6.0).cos(), 10.0 * (PI / 6.0).sin());
    let found = [measures.area, measures.centroid.x, measures.centroid.y, measures.axis_ratio, measures.angle];
    let expected = [0.75 * PI * 300.0, 100.0, 50.0, 3.0, 30.0, 100.0 + half_width];
    for (found, expected) in found.into_iter().chain([measures.bounds[1].x]).zip(expected) {
        assert!((found / expected - 1.0).abs() < 1e-4, "{found} is not {expected}");
    }
    assert_eq!((measures.holes, measures.pieces), (1, 1));
    assert!(descriptor.control_points().iter().all(|&[x, y]| (f64::from(x.hypot(y)) - SQRT_2).abs() < 1e-3));
}

#[test]
fn the_affine_map_takes_the_outline_to_the_control_points() {
    let mut random = Rng::with_seed(4);
    for seed in 0..10 {
        let shape = moved(&[blob(seed, 0)], &mut random, 4.0);
        let descriptor = describe(&shape);
        let outline = mapped(&shape[0], Affine::new(descriptor.to_canonical()));
        for &[x, y] in descriptor.control_points() {
            assert!(outline.iter().any(|point| f64::hypot(point.x - f64::from(x), point.y - f64::from(y)) < 0.08));
        }
    }
}

#[test]
fn the_stroke_width_is_that_of_the_pen() {
    let stretched = |point: &Point| Point { x: point.x + 10f64.copysign(point.x), y: point.y };
    let dash: Polygon = disc(0.0, 0.0, 1.5).iter().map(stretched).collect();
    let (dot, ring) = (disc(0.0, 9.0, 1.5), vec![disc(0.0, 0.0, 8.0), hole(0.0, 0.0, 5.0)]);
    for shape in [vec![dash.clone()], vec![dot.clone()], vec![dash, dot], ring] {
        let width = describe(&shape).measures().stroke_width.unwrap();
        assert!((width - 3.0).abs() < 0.01, "{width}");
    }
}

#[test]
fn holes_count_and_pinholes_do_not() {
    let (solid, ring) = ([disc(0.0, 0.0, 1.0)], [disc(0.0, 0.0, 1.0), hole(0.0, 0.0, 0.5)]);
    let pricked = [disc(0.0, 0.0, 1.0), hole(0.3, 0.0, 0.04), hole(-0.2, 0.5, 0.04), hole(0.0, -0.6, 0.04)];
    let eight = [disc(0.0, 0.0, 1.0), hole(0.0, 0.45, 0.35), hole(0.0, -0.45, 0.35)];
    assert!(apart(&solid, &ring) > 0.7 * apart(&solid, &[polar(4, |_| 1.0)]));
    assert!(apart(&solid, &pricked) < 0.02 * apart(&solid, &ring));
    assert!(apart(&ring, &eight) > 0.4 * apart(&solid, &ring));
}

#[test]
fn further_pieces_count_and_specks_do_not() {
    let alone = [blob(1, 0)];
    assert!(apart(&alone, &[blob(1, 0), disc(3.0, 0.0, 0.5)]) > 1.0);
    assert!(apart(&alone, &[blob(1, 0), disc(30.0, 0.0, 0.08), disc(0.0, -3.0, 0.05)]) < ROUNDING);
}

#[test]
fn nothing_jumps_when_the_other_of_two_pieces_becomes_the_larger() {
    let side = PI.sqrt();
    let square = polygon(&[(2.0, 0.0), (2.0 + side, 0.0), (2.0 + side, side), (2.0, side)]);
    assert!(apart(&[disc(0.0, 0.0, 0.999), square.clone()], &[disc(0.0, 0.0, 1.001), square]) < 0.05);
}

#[test]
fn a_cracked_shape_stays_near_the_whole() {
    for seed in 0..10 {
        let (whole, broken) = ([blob(seed, 0)], cracked(&blob(seed, 0), 0.01));
        assert!(apart(&whole, &broken) < 0.4 * apart(&whole, &broken[..1]), "seed {seed}");
        assert_eq!(describe(&broken).measures().pieces, 2);
    }
}

#[test]
fn a_ring_that_is_cracked_twice_keeps_its_hole() {
    let keep = |points: Polygon| points.into_iter().filter(|point| point.y > 0.01);
    let half: Polygon = keep(disc(0.0, 0.0, 1.0)).chain(keep(hole(0.0, 0.0, 0.6))).collect();
    let broken = [mapped(&half, Affine::rotate(PI)), half];
    let ring = [disc(0.0, 0.0, 1.0), hole(0.0, 0.0, 0.6)];
    assert!(apart(&broken, &ring) < 0.3 * apart(&broken, &ring[..1]));
}

#[test]
fn a_hairline_is_a_square() {
    let hairline = polygon(&[(0.0, 0.0), (1e4, 0.0), (1e4, 0.1), (0.0, 0.1)]);
    assert!(apart(&[hairline], &[polar(4, |_| 1.0)]) < ROUNDING);
}

#[test]
fn outlines_without_area_or_without_numbers_are_refused() {
    let attempt = |corners: &[(f64, f64)]| Descriptor::of_polygons(&[polygon(corners)], &Options::default());
    for flat in [&[][..], &[(1.0, 1.0)], &[(0.0, 0.0), (1.0, 1.0), (2.0, 2.0)]] {
        assert!(matches!(attempt(flat), Err(Error::Blank)));
    }
    for bad in [f64::NAN, f64::INFINITY, 1e300] {
        assert!(matches!(attempt(&[(0.0, 0.0), (1.0, 0.0), (bad, 1.0)]), Err(Error::Coordinate)));
    }
}

#[test]
fn tangled_polygons_give_an_error_or_a_descriptor_that_reads_back_and_can_be_matched() {
    let mut random = Rng::with_seed(5);
    let mut described = 0;
    for _ in 0..400 {
        let scale = [1e-80, 1e-9, 1.0, 1.0, 1e50][random.usize(..5)];
        let sizes: Vec<_> = (0..random.usize(1..4)).map(|_| random.usize(..8)).collect();
        let mut corner = || Point { x: scale * f64::from(random.u8(..5)), y: scale * f64::from(random.u8(..5)) };
        let polygons: Vec<Polygon> = sizes.iter().map(|&size| (0..size).map(|_| corner()).collect()).collect();
        let invariance = [Invariance::Affine, Invariance::Similarity, Invariance::Upright][random.usize(..3)];
        if let Ok(descriptor) = Descriptor::of_polygons(&polygons, &Options::default().invariance(invariance)) {
            assert_eq!(Descriptor::from_json(&descriptor.to_json()).ok().as_ref(), Some(&descriptor), "{polygons:?}");
            let other = Descriptor::of_polygons(&compound(0), &Options::default().invariance(invariance)).unwrap();
            let gallery = Gallery::new(&[descriptor.clone(), other]).unwrap();
            let matches = gallery.search(&descriptor, &Search::default().partial(true)).unwrap();
            assert!(matches.iter().all(|found| (0.0..=1.0).contains(&found.distance)), "{polygons:?}");
            described += 1;
        }
    }
    assert!(described > 100);
}
