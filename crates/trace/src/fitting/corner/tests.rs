use inkcurve_core::vector::{LANES, lane_numbers};

use super::moments::{Block, Fit, Spans};
use super::polyline::Polyline;
use super::*;
use crate::edges::sampling::tests::edge_through;
use crate::fitting::cost::{Cost, Penalties, Weights};

/// Corners are free, so that the cost is a sum over spans.
const FREE_CORNERS: FirstSplit = FirstSplit {
    penalties: Penalties {
        line: 0.03,
        cubic: 0.05,
        arc: 0.0,
        compound: 0.0,
        corner: [0.0; 3],
        shallow: 0.0,
        cramped: 0.0,
        acute: 0.0,
    },
    uneven: 0.0,
    bent_line: 0.0,
    wiggle: 0.0,
};

fn with_polyline<T>(points: &[Point], lengths: &[f64], work: impl FnOnce(Polyline) -> T) -> T {
    let padded =
        |values: Vec<f64>| values.into_iter().map(|value| value as f32).chain([0.0; LANES]).collect::<Vec<_>>();
    let [x, y] =
        [|point: &Point| point.x, |point: &Point| point.y].map(|axis| padded(points.iter().map(axis).collect()));
    let mut along = padded((0..points.len()).map(|count| lengths[..count].iter().sum()).collect());
    let total = along[lengths.len()];
    along[lengths.len()..].fill(total);
    work(Polyline::new([&x, &y, &along], lengths.len()))
}

/// A random walk that turns a little at each step, and the lengths of its steps.
fn walk(random: &mut fastrand::Rng, steps: usize, turn: f64) -> (Vec<Point>, Vec<f64>) {
    let (mut points, mut angle) = (vec![Point::new(500.0, -300.0)], 7.0 * random.f64());
    let lengths: Vec<f64> = (0..steps).map(|_| 0.5 + random.f64()).collect();
    for length in &lengths {
        angle += turn * (random.f64() - 0.5);
        points.push(points[points.len() - 1] + Vec2::from_angle(angle) * *length);
    }
    (points, lengths)
}

/// The residual and the end tangents of the line and of the cubic, from moments that are gathered between `breaks`.
fn fits(points: &[Point], lengths: &[f64], breaks: &[usize]) -> [(f64, [Vec2; 2]); 2] {
    with_polyline(points, lengths, |line| {
        with_simd!(simd => {
            let (mut spans, any) = (Spans::empty(simd), lane_numbers(simd));
            breaks.windows(2).for_each(|pair| spans.extend(simd, &Block::new(simd, line.between(pair[0], pair[1]))));
            let fit = Fit { tangents: [[any; 2]; 2], angle_variance: any, offsets: [any; 2], offset_variance: any, speeds: [any; 2] };
            let mut fits = [fit; 2];
            let residuals = spans.fit(&FREE_CORNERS, &mut fits);
            [0, 1].map(|kind| (residuals[kind][0].into(), fits[kind].lane(0).tangents.map(|[x, y]| Vec2::new(x.into(), y.into()))))
        })
    })
}

#[test]
fn a_very_long_line_leaves_no_residual() {
    let points: Vec<Point> = (0..=8000).map(|step| Point::new(0.75 * f64::from(step), -f64::from(step))).collect();
    let [line, cubic] = fits(&points, &[1.25; 8000], &Vec::from_iter((0..=8000).step_by(80)));
    assert!(
        line.0 < 1e-3 && cubic.0 < 1e-3 && (cubic.1[1] - Vec2::new(0.6, -0.8)).length() < 1e-5,
        "{line:?} {cubic:?}"
    );
}

#[test]
fn a_loop_of_several_sections_keeps_just_its_own_corners() {
    let side = |index: u32| (Vec2::from_angle(f64::from(index) * std::f64::consts::TAU / 5.0) * 3400.0).to_point();
    let points: Vec<Point> = (0..20_000)
        .map(|step| side(step / 4000).lerp(side(step / 4000 + 1), f64::from(step % 4000) / 4000.0))
        .collect();
    let edge = edge_through(&points);
    let pieces = Splitter::default().split(&edge, &Cost::new(&edge, &Weights::FITTED).first_split).to_vec();
    let turning = pieces.iter().filter(|piece| piece.tangents[0].dot(piece.tangents[1]) < 0.999);
    assert!(
        points.len() > 2 * SECTION
            && turning
                .map(|piece| piece.first)
                .eq([0, 1, 2, 3, 4].map(|corner| (pieces[0].first + 4000 * corner) % 20_000))
    );
}

#[test]
fn fits_from_moments_are_those_from_sums() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let (points, lengths) = walk(&mut random, 40, 0.1);
        // The polyline in fine steps: the parameter from -1 to 1, the point, and the length.
        let (total, mut passed, mut fine) = (lengths.iter().sum::<f64>(), 0.0, Vec::new());
        for (pair, length) in points.windows(2).zip(&lengths) {
            for share in (0..200).map(|step| (f64::from(step) + 0.5) / 200.0) {
                fine.push((
                    2.0 * (passed + share * length) / total - 1.0,
                    pair[0].lerp(pair[1], share) - points[0],
                    length / 200.0,
                ));
            }
            passed += length;
        }
        let term = |order: usize| {
            let legendre = |u: f64| [1.0, u, 1.5 * u * u - 0.5, (2.5 * u * u - 1.5) * u][order];
            fine.iter().map(|&(u, point, length)| point * legendre(u) * length).sum::<Vec2>() * (2 * order + 1) as f64
                / total
        };
        let [a, b, c, d] = [0, 1, 2, 3].map(term);
        let residual: f64 =
            fine.iter().map(|&(u, point, length)| b.normalize().cross(point - a - b * u).powi(2) * length).sum();

        let [line, cubic] = fits(&points, &lengths, &[0, 3, 4, 20, 40]);
        assert!((line.0 / residual - 1.0).abs() < 0.03, "{} is not {residual}", line.0);
        let expected = [b, b - 3.0 * c + 6.0 * d, b + 3.0 * c + 6.0 * d].map(Vec2::normalize);
        for (found, expected) in [line.1[0], cubic.1[0], cubic.1[1]].into_iter().zip(expected) {
            assert!((found - expected).length() < 1e-4, "{found:?} is not {expected:?}");
        }
    }
}

#[test]
fn the_partition_is_the_cheapest_of_all() {
    let (penalties, mut random) = (FREE_CORNERS.penalties, fastrand::Rng::with_seed(2));
    let candidates: Vec<usize> = (0..=10).map(|index| 4 * index).collect();
    for _ in 0..20 {
        let ((points, lengths), mut spans) = (walk(&mut random, 40, 0.5), Vec::new());
        let span = |from: usize, to: usize| {
            let [line, cubic] = fits(&points, &lengths, &candidates[from..=to]);
            [line.0 + penalties.line, cubic.0 + penalties.cubic]
        };
        let total = |inner: u32| {
            let cuts: Vec<usize> = (0..=10).filter(|&at| at % 10 == 0 || inner >> (at - 1) & 1 == 1).collect();
            cuts.windows(2).map(|pair| span(pair[0], pair[1])).map(|[line, cubic]| line.min(cubic)).sum::<f64>()
        };
        with_polyline(&points, &lengths, |line| {
            with_simd!(simd => partition::solve(simd, (line, &candidates), &FREE_CORNERS, (2, false), &mut Vec::new(), &mut spans));
        });
        let ends = spans.iter().skip(1).map(|span| span.start / 4).chain([10]);
        let found: f64 =
            spans.iter().zip(ends).map(|(own, end)| span(own.start / 4, end)[usize::from(!own.straight)]).sum();
        assert!(spans.len() > 1 && (found - (0..512).map(total).fold(f64::MAX, f64::min)).abs() < 1e-4);
    }
}

#[test]
fn candidates_make_a_polygon_within_the_wiggle() {
    let ((points, lengths), mut found) = (walk(&mut fastrand::Rng::with_seed(3), 500, 0.6), Vec::new());
    with_polyline(
        &points,
        &lengths,
        |line| with_simd!(simd => candidates::candidates(simd, line, 0.3, &mut found, &mut Vec::new())),
    );
    assert!((found[0], found[found.len() - 1]) == (0, 500) && found.len() < 150);
    for pair in found.windows(2) {
        let chord = kurbo::Line::new(points[pair[0]], points[pair[1]]);
        let is_near = |&point| kurbo::ParamCurveNearest::nearest(&chord, point, 0.0).distance_sq <= 0.09;
        assert!(points[pair[0]..pair[1]].iter().all(is_near));
    }
}

#[test]
fn half_a_disc_is_a_line_and_an_arc_between_two_corners() {
    let arc = (0..126).map(|step| (Vec2::from_angle(std::f64::consts::PI * f64::from(step) / 126.0) * 40.0).to_point());
    let edge = edge_through(&arc.chain((-40..40).map(|x| Point::new(x.into(), 0.0))).collect::<Vec<_>>());
    let pieces = Splitter::default().split(&edge, &Cost::new(&edge, &Weights::FITTED).first_split).to_vec();
    let corners: Vec<Point> = pieces.iter().filter(|piece| piece.starts_run).map(|piece| piece.start).collect();
    assert!(corners.len() == 2 && corners.iter().all(|at| (at.x.abs() - 40.0).hypot(at.y) < 0.1), "{pieces:?}");
    assert_eq!(pieces.iter().filter(|piece| piece.shape == Shape::Line).count(), 1);
}
