//! Joins pieces that only a crack keeps apart, so that a broken shape is described as the whole that it was.

use kurbo::{Affine, Point};

use crate::polygon;
use crate::polygon::Moments;
use crate::pose::Loop;

/// Canonical units: a twentieth of a disc's diameter. Less than half of the gap under the dot of an i.
const CRACK: f64 = 0.14;
/// Only the largest pieces are tried, each against each.
const MAX_PIECES: usize = 12;
/// Points on a piece. Even on a long outline they are much closer than a crack is wide.
const SAMPLES: usize = 768;
/// A join that keeps less than this share of the two pieces' area has gone the wrong way round one of them.
const KEPT_AREA: f64 = 0.95;

/// Mends the cracks between pieces, keeps the loops in order of size, and tells whether there were any.
pub(crate) fn mend(loops: &mut Vec<Loop>, whiten: Affine) -> bool {
    let indices = (0..loops.len()).filter(|&index| loops[index].presence(&loops[0]) > 0.0).take(MAX_PIECES);
    let mut waiting: Vec<_> = indices.collect();
    if waiting.len() < 2 {
        return false;
    }
    let sample = |index: usize| Vec::from_iter(loops[index].points.iter().map(|&point| whiten * point));
    let (mut spent, mut mended) = (Vec::new(), Vec::new());
    while !waiting.is_empty() {
        let (first, before) = (waiting.remove(0), spent.len());
        let mut whole = sample(first);
        let attach = |whole: &[Point], (position, index)| Some((position, join(whole, &sample(index))?));
        while let Some((position, (outer, holes))) =
            waiting.iter().copied().enumerate().find_map(|next| attach(&whole, next))
        {
            spent.push(waiting.remove(position));
            mended.extend(holes);
            whole = outer;
        }
        if spent.len() > before {
            spent.push(first);
            mended.push(whole);
        }
    }
    spent.sort_unstable();
    spent.iter().rev().for_each(|&index| drop(loops.remove(index)));
    let back = whiten.inverse();
    loops.extend(mended.into_iter().filter_map(|points| Loop::new(points.iter().map(|&at| back * at).collect())));
    Loop::sort(loops);
    !spent.is_empty()
}

/// The outline of two pieces together and the holes that they enclose, if a crack runs between them.
fn join(one: &[Point], other: &[Point]) -> Option<(Vec<Point>, Vec<Vec<Point>>)> {
    if !polygon::bounds(one).inflate(CRACK, CRACK).overlaps(polygon::bounds(other)) {
        return None;
    }
    let [one, other] = [one, other].map(|points| polygon::resample(points, SAMPLES));
    let across = |i: usize| {
        let distances = other.iter().map(|&point| (point - one[i]).hypot2());
        let (j, nearest) = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let tangent = one[(i + 1) % SAMPLES] - one[(i + SAMPLES - 1) % SAMPLES];
        let is_outside = tangent.cross(other[j] - one[i]) < 0.0;
        (nearest < CRACK * CRACK && is_outside).then_some((i, j))
    };
    let bridges: Vec<_> = (0..SAMPLES).filter_map(across).collect();
    // Each stretch between two bridges closes into a loop with the stretch of the other piece that faces it.
    let mut loops: Vec<_> = (bridges.iter().zip(bridges.iter().cycle().skip(1)))
        .filter(|(from, to)| (from.0 + 1) % SAMPLES != to.0)
        .map(|(from, to)| Vec::from_iter(arc(&one, from.0, to.0).chain(arc(&other, to.1, from.1))))
        .collect();
    let area = |points: &[Point]| Moments::of(points).area;
    loops.sort_by(|a, b| area(a).total_cmp(&area(b)));
    let outer = loops.pop().filter(|outer| area(outer) > KEPT_AREA * (area(&one) + area(&other)))?;
    loops.retain(|hole| area(hole) < 0.0);
    Some((outer, loops))
}

/// The points from one index forward to another, and all the way round if they are the same.
fn arc(points: &[Point], from: usize, to: usize) -> impl Iterator<Item = Point> {
    let steps = (to + SAMPLES - 1 - from) % SAMPLES + 1;
    (from..=from + steps).map(|index| points[index % SAMPLES])
}
