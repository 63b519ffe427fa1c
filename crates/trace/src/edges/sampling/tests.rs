//! Tests of this stage, and edges for the tests of later ones.

use inkcurve_core::parts::Parts;
use inkcurve_core::{Page, Threshold};
use kurbo::{Point, Vec2};

use super::levelling::{CREST_HEIGHTS, CUT_RAMP, LONGEST_CREST, RAMP, SHORTEST_FLAT};
use super::samples::Sample;
use super::stairs::{Riser, riser};
use super::*;

const SIZE: u32 = 200;

/// The first edge of a page that has these lumas at its pixels' centres.
pub(crate) fn edge_of(mut luma: impl FnMut(Point) -> f64) -> Edge {
    let centres =
        (0..SIZE * SIZE).map(|index| Point::new(f64::from(index % SIZE) + 0.5, f64::from(index / SIZE) + 0.5));
    let page = Page::from_luma(SIZE, SIZE, centres.map(|centre| luma(centre).round() as u8).collect()).unwrap();
    let ink = inkcurve_ink::binarise::binarise(page.parts(), Threshold::Auto, false);
    let (contours, mut edge) = (crate::edges::contour::find(&ink.bitmap, 2, 1000).unwrap(), Edge::default());
    Sampler::new(EdgeModel::of(&contours, ink.levels.as_ref()), ink.levels.as_ref(), Frame::whole([SIZE; 2]), 1.0)
        .sample(&contours.get(0), &mut edge);
    edge
}

/// An edge of exact samples.
pub(crate) fn edge_through(points: &[Point]) -> Edge {
    let (page, scale) = (Rect::new(-1e4, -1e4, 1e4, 1e4), Vec2::new(GRID, GRID));
    let mut edge = Edge { tolerance: 1.0, stroke_width: 20.0, page, scale, ..Edge::default() };
    edge.model.gradient = 1.0;
    let samples = &mut edge.samples;
    samples.reset(points.len());
    samples.extend(points.iter().map(|point| Sample::new([point.x as f32, point.y as f32], [0.0; 2], 0.0)));
    samples.close();
    edge
}

/// The distance outside a square of 140 pixels that is tilted by `angle`, but for its corners.
fn outside_square(point: Point, angle: f64) -> f64 {
    let (way, offset) = (Vec2::from_angle(angle), point - Point::new(100.2, 99.7));
    way.dot(offset).abs().max(way.cross(offset).abs()) - 70.0
}

/// The luma at a distance outside the ink. A logistic curve stands in for a Gaussian blur and the pixel's own width.
fn blurred(distance: f64, blur: f64) -> f64 {
    40.0 + 180.0 / (1.0 + (-1.66 * distance / (blur * blur + 1.0 / 12.0).sqrt()).exp())
}

fn bilevel(distance: f64) -> f64 {
    if distance < 0.0 { 0.0 } else { 255.0 }
}

fn median_error(edge: &Edge, angle: f64, place: fn(&Samples, usize) -> Point) -> f64 {
    let origin = edge.local(Point::ZERO).to_vec2();
    let errors = (0..edge.samples.len()).map(|index| outside_square(place(&edge.samples, index) - origin, angle).abs());
    let mut errors: Vec<f64> = errors.collect();
    errors.sort_by(f64::total_cmp);
    errors[errors.len() / 2]
}

#[test]
fn grey_levels_place_the_samples_and_tell_the_blur() {
    for (angle, blur) in [(0.05, 0.6), (0.1, 1.0), (0.2, 1.5)] {
        let edge = edge_of(|point| blurred(outside_square(point, angle), blur));
        assert!(median_error(&edge, angle, Samples::point) < 0.03, "{blur}");
        assert!((f64::from(edge.model.blur) / blur - 1.0).abs() < 0.2, "{blur}: {:?}", edge.model);
        assert!(edge.model.stairs == 0.0 && edge.model.noise < 0.02, "{:?}", edge.model);
    }
}

#[test]
fn the_noise_is_that_of_the_lumas_over_the_gradient() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut normal = || (0..12).map(|_| random.f64()).sum::<f64>() - 6.0;
    let grain: Vec<f64> = (0..SIZE * SIZE).map(|_| 4.0 * normal()).collect();
    let model = |block: u32| {
        let at = |point: Point| grain[(point.y as u32 / block * SIZE + point.x as u32 / block) as usize];
        edge_of(|point| blurred(outside_square(point, 0.02), 0.8) + at(point)).model
    };
    let (white, correlated) = (model(1), model(3));
    // The crossing is a mean of two pixels, so it has about 0.85 of the noise of one.
    assert!((white.noise * white.gradient / (0.85 * 4.0) - 1.0).abs() < 0.3, "{white:?}");
    assert!(white.correlation < 1.6 && correlated.correlation > 2.5, "{white:?} {correlated:?}");
}

#[test]
fn stairs_are_stairs_whatever_else_the_lumas_hold() {
    let clean = edge_of(|point| bilevel(outside_square(point, 0.1)));
    let mut random = fastrand::Rng::with_seed(2);
    let speckled = edge_of(|point| (bilevel(outside_square(point, 0.1)) - 12.0 * random.f64()).abs());
    assert!(clean.model.has_only_stairs() && speckled.model.has_only_stairs());
    let targets = |edge: &Edge| (0..edge.samples.len()).map(|index| edge.samples.target(index)).collect::<Vec<_>>();
    assert_eq!(targets(&clean), targets(&speckled));
}

#[test]
fn resampled_stairs_count_only_where_they_are_common() {
    // A small 1-bit square that was moved by a quarter of a pixel, alone and among anti-aliased dots.
    let noise = |has_dots: bool| {
        let square = |point: Point| bilevel(outside_square(point, 0.15) + 58.0);
        let model = edge_of(|point| {
            let dot = Point::new((point.x / 7.1).floor() + 0.5, (point.y / 7.1).floor() + 0.5).to_vec2() * 7.1;
            if has_dots && outside_square(dot.to_point(), 0.15) > -50.0 {
                return 255.0 * (point.distance(dot.to_point()) - 1.7).clamp(0.0, 1.0);
            }
            0.75 * square(point) + 0.25 * square(point - Vec2::new(1.0, 1.0))
        });
        model.model.noise
    };
    assert!(noise(false) > 0.15 && noise(true) < 0.08, "{} {}", noise(false), noise(true));
}

#[test]
fn few_grey_levels_widen_the_intervals() {
    let half_interval = |levels: f64| {
        let cover = |point| (outside_square(point, 0.07) + 0.5).clamp(0.0, 1.0);
        f64::from(
            edge_of(|point| 255.0 * (cover(point) * (levels - 1.0)).round() / (levels - 1.0)).model.half_interval(),
        )
    };
    for levels in [2.0, 4.0, 9.0] {
        assert!((0.95..1.6).contains(&(half_interval(levels) * 2.0 * (levels - 1.0))), "{levels}");
    }
    assert!(half_interval(256.0) < 0.02);
}

#[test]
fn levelled_stairs_lie_nearer_to_the_edge_and_each_interval_holds_it() {
    for angle in [0.04, 0.13, 0.3] {
        let edge = edge_of(|point| bilevel(outside_square(point, angle)));
        assert!(
            median_error(&edge, angle, Samples::target) < 0.5 * median_error(&edge, angle, Samples::point),
            "{angle}"
        );
        for index in 0..edge.samples.len() {
            let on_page = edge.samples.point(index) - edge.local(Point::ZERO).to_vec2();
            let [ink, paper] =
                [1.0, -1.0].map(|way| outside_square(on_page + edge.samples.interval(index) * way, angle));
            assert!(ink < 0.0 && paper >= 0.0);
        }
    }
}

#[test]
fn a_digital_straight_segment_is_a_balanced_word() {
    let edge = edge_of(|point| bilevel(point.distance(Point::new(100.3, 99.6)) - 83.0));
    for first in 0..edge.steps.len() {
        let steps: Vec<Step> =
            edge.steps.iter().cycle().skip(first).take(edge.straight_from(first) + 1).copied().collect();
        // It has at most two directions, and stretches of one length differ by at most one in their upright steps.
        let is_balanced = |steps: &[Step]| {
            let is_even = |length: usize| {
                let counts = steps.windows(length).map(|part| part.iter().filter(|step| step.is_upright()).count());
                counts.clone().max().unwrap() - counts.min().unwrap() <= 1
            };
            steps.iter().all(|step| !steps.contains(&step.turned(2))) && (1..=steps.len()).all(is_even)
        };
        assert!(is_balanced(&steps[..steps.len() - 1]) && !is_balanced(&steps), "from {first}");
        assert!(steps.len() <= 12 || edge.may_be_straight::<12>(first));
    }
}

/// The shift of each sample of a tread, and its flat, with a branch for each case.
fn levelled_plainly(treads: &[Tread], index: usize) -> (Vec<f32>, std::ops::Range<usize>) {
    let (risers, length) = ([riser(treads, index, false), riser(treads, index, true)], treads[index].length as f32);
    let shift = |near: f32| {
        let ramp = |riser: Riser, distance: f32, longest: f32| {
            0.5 * riser.side * (1.0 - distance / (RAMP * riser.reach).min(longest)).max(0.0)
        };
        let cut = |riser: Riser, distance: f32| ramp(riser, distance, (CUT_RAMP * riser.reach).max(length));
        match risers {
            [Some(a), Some(b)] if a.side == b.side && length < LONGEST_CREST * a.reach.min(b.reach) => {
                let (reach, share) = (a.reach.midpoint(b.reach), near / length);
                let height =
                    (length * length / (4.0 * reach * (length + reach))).clamp(CREST_HEIGHTS[0], CREST_HEIGHTS[1]);
                a.side * (0.5 - 4.0 * height * share * (1.0 - share))
            }
            [Some(a), Some(b)] => ramp(a, near, 0.5 * length) + ramp(b, length - near, 0.5 * length),
            [Some(a), None] => cut(a, near),
            [None, Some(b)] => cut(b, length - near),
            [None, None] => 0.0,
        }
    };
    let [before, after] = risers.map(|riser| riser.map_or(0.0, |riser| RAMP * riser.reach) as usize);
    let has_flat = !matches!(risers, [None, None]) && !matches!(risers, [Some(a), Some(b)] if a.side != b.side);
    let flat = if has_flat { before..(length as usize).saturating_sub(after) } else { 0..0 };
    ((0..length as usize).map(|place| shift(place as f32 + 0.5)).collect(), flat)
}

#[test]
fn stairs_are_levelled_eight_at_a_time_as_they_are_one_by_one() {
    let mut random = fastrand::Rng::with_seed(3);
    for (angle, noise) in [(0.0, 0.0), (0.03, 0.0), (0.02, 0.3), (0.3, 0.1), (0.1, 1.0)] {
        let distance = |point: Point| outside_square(point, angle).max(point.distance(Point::new(100.0, 100.0)) - 80.0);
        let edge = edge_of(|point| bilevel(distance(point) + noise * random.f64()));
        assert!(
            edge.treads
                .iter()
                .map(|tread| tread.length as usize)
                .eq(edge.steps.chunk_by(PartialEq::eq).map(<[_]>::len))
        );
        let (mut shifts, mut flats) = (Vec::new(), Vec::new());
        for (own, flat) in (0..edge.treads.len()).map(|index| levelled_plainly(&edge.treads, index)) {
            flats.extend(
                (flat.len() as f32 >= SHORTEST_FLAT).then(|| shifts.len() + flat.start..shifts.len() + flat.end),
            );
            shifts.extend(own);
        }
        assert!(shifts.iter().zip(&edge.leveller.shifts).all(|(plain, found)| (plain - found).abs() < 1e-5), "{angle}");
        assert_eq!(flats, edge.leveller.flats);
    }
}
