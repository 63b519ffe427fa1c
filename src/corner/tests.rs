use fearless_simd::prelude::*;

use super::moments::{Block, Spans};
use super::*;
use crate::cost::{Cost, Penalties, Weights};
use crate::edge::tests::edge_through;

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
    let mut spans = Spans::default();
    let extend = |pair: &[usize]| {
        let block = Block::new(&points[pair[0]..=pair[1]], &lengths[pair[0]..pair[1]]);
        dispatch!(Level::new(), simd => spans.extend(simd, &block, 0.0).1.map(|fit| {
            let tangents = fit.tangents.map(|[x, y]| Vec2::new(x.to_array()[0].into(), y.to_array()[0].into()));
            (f64::from(fit.residual.to_array()[0]), tangents)
        }))
    };
    breaks.windows(2).map(extend).collect::<Vec<_>>().pop().unwrap()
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
    // With free corners the cost is a sum over spans, for which dynamic programming is exact.
    let penalties = Penalties { line: 0.03, cubic: 0.05, corner: [0.0; 3], shallow: 0.0, cramped: 0.0, acute: 0.0 };
    let (cost, mut random) = (FirstSplit { penalties, uneven: 0.0, wiggle: 0.0 }, fastrand::Rng::with_seed(2));
    let candidates: Vec<usize> = (0..=10).map(|index| 4 * index).collect();
    for _ in 0..20 {
        let ((points, lengths), mut partition) = (walk(&mut random, 40, 0.5), Partition::default());
        let span = |from: usize, to: usize| {
            let [line, cubic] = fits(&points, &lengths, &candidates[from..=to]);
            [line.0 + penalties.line, cubic.0 + penalties.cubic]
        };
        let total = |inner: u32| {
            let cuts: Vec<usize> = (0..=10).filter(|&at| at % 10 == 0 || inner >> (at - 1) & 1 == 1).collect();
            cuts.windows(2).map(|pair| span(pair[0], pair[1])).map(|[line, cubic]| line.min(cubic)).sum::<f64>()
        };
        dispatch!(Level::new(), simd => partition.solve(simd, (&points, &lengths), &candidates, &cost, 2, f32::MAX));
        let ends = partition.spans.iter().skip(1).map(|span| span.start).chain([10]);
        let found: f64 =
            partition.spans.iter().zip(ends).map(|(own, end)| span(own.start, end)[usize::from(!own.straight)]).sum();
        assert!(partition.spans.len() > 1 && (found - (0..512).map(total).fold(f64::MAX, f64::min)).abs() < 1e-4);
    }
}

#[test]
fn candidates_make_a_polygon_within_the_wiggle() {
    let ((points, _), mut found) = (walk(&mut fastrand::Rng::with_seed(3), 500, 0.6), Vec::new());
    candidates::candidates(&points, 0.3, &mut found, &mut Vec::new());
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
