//! Kosnikov and Novikov, "Mathematical description of spatial forms by Bezier splines in visualization problems".
//!
//! Each three points give one cubic, through the middle one at t = ½. Where that has no sound solution (parallel
//! tangents, a reversed handle, or points and tangents in no one plane) they give two, which meet at the middle one.

use crate::points::{Points, difference, distance, dot, moved};
use crate::{Curve, Error, Method, Options};

/// The limits of a handle, in lengths that give even speed. Shorter ones pinch the curve and longer ones loop.
const HANDLE_RANGE: std::ops::RangeInclusive<f64> = 0.3..=2.5;
/// Tangents are parallel when the squared sine of their angle is below this.
const PARALLEL: f64 = 1e-10;
/// As a share of the points' extent. A cubic that passes this close to its middle point passes through it.
const THROUGH: f64 = 1e-13;

/// The paper's system (7): the factors a and b with a·`leaving` − b·`arriving` = `bulge`, in the sense of least
/// squares above two dimensions. `None` if the handles are parallel, or a factor is out of range.
///
/// For the cubic from P₁ to P₃ through P₂, the bulge is 8/3 of P₂ − (P₁ + P₃)/2.
pub fn handle_factors(leaving: &[f64], arriving: &[f64], bulge: &[f64]) -> Option<[f64; 2]> {
    let (aa, ab, bb) = (dot(leaving, leaving), dot(leaving, arriving), dot(arriving, arriving));
    let (along_a, along_b) = (dot(leaving, bulge), dot(arriving, bulge));
    let determinant = aa * bb - ab * ab;
    let factors = [(bb * along_a - ab * along_b) / determinant, (ab * along_a - aa * along_b) / determinant];
    (determinant > PARALLEL * aa * bb && factors.iter().all(|factor| HANDLE_RANGE.contains(factor))).then_some(factors)
}

pub(crate) fn fit(points: &Points, options: &Options) -> Result<Curve, Error> {
    let mut distinct = points.distinct();
    let rows = distinct.clone();
    if options.closed {
        if points.get(0) == points.get(points.len() - 1) {
            distinct.pop();
        }
        distinct.push(0);
    }
    let nodes: Vec<_> = distinct.iter().map(|&index| points.get(index)).collect();
    let tangents: Vec<_> = (0..nodes.len()).map(|index| tangent(&nodes, index, options.closed)).collect();
    let last = nodes.len() - 1;
    // Node `i` has parameter `i / last`, so the middle of three lies at t = ½.
    let parameter = |node: usize| node as f64 / last as f64;

    let (mut controls, mut knots, mut from) = (vec![points.original(0).to_vec()], vec![0.0; 4], 0);
    while from < last {
        let triple = (from + 2 <= last).then(|| through_middle(&nodes[from..], &tangents[from], &tangents[from + 2]));
        let (to, lengths) = match triple.flatten() {
            Some(lengths) => (from + 2, lengths),
            None => (from + 1, [distance(nodes[from], nodes[from + 1]) / 3.0; 2]),
        };
        controls.push(points.restore(&moved(nodes[from], &tangents[from], lengths[0])));
        controls.push(points.restore(&moved(nodes[to], &tangents[to], -lengths[1])));
        controls.push(points.original(distinct[to]).to_vec());
        knots.extend([parameter(to); 3]);
        from = to;
    }
    knots.push(1.0);

    let mut fit = Curve::new(Method::Interpolate, 3, controls);
    (fit.knots, fit.closed) = (knots, options.closed);
    let parameters = (0..points.len()).map(|row| parameter(rows.partition_point(|&first| first <= row) - 1));
    let mut fit = fit.measured(points, parameters.collect());
    fit.history = vec![fit.rms];
    Ok(fit)
}

/// The handle lengths of one cubic through the first three `nodes`, if there is one.
fn through_middle(nodes: &[&[f64]], leaving: &[f64], arriving: &[f64]) -> Option<[f64; 2]> {
    let even = (distance(nodes[0], nodes[1]) + distance(nodes[1], nodes[2])) / 3.0;
    let bulge = bulge(nodes[0], nodes[1], nodes[2]);
    let scaled: Vec<_> = bulge.iter().map(|value| value / even).collect();
    let meets = |lengths: &[f64; 2]| {
        let rest = moved(&moved(&bulge, leaving, -lengths[0]), arriving, lengths[1]);
        dot(&rest, &rest).sqrt() < THROUGH
    };
    // Parallel tangents leave the lengths open; even ones serve if the three points are symmetric.
    Some(handle_factors(leaving, arriving, &scaled).unwrap_or([1.0; 2]).map(|factor| factor * even)).filter(meets)
}

/// The difference that the handles of a cubic from `first` to `last` need to pass `middle` at t = ½.
pub(crate) fn bulge(first: &[f64], middle: &[f64], last: &[f64]) -> Vec<f64> {
    first.iter().zip(middle).zip(last).map(|((a, m), b)| ((m - a) + (m - b)) * 4.0 / 3.0).collect()
}

/// The unit tangent at a node: along the chord between its neighbours, or at an open end along a parabola.
fn tangent(nodes: &[&[f64]], index: usize, closed: bool) -> Vec<f64> {
    let last = nodes.len() - 1;
    let direction = |from: usize, to: usize| unit(difference(nodes[to], nodes[from]));
    let parabola = |near: (usize, usize), far: (usize, usize)| {
        let [near_length, far_length] = [near, far].map(|(from, to)| distance(nodes[from], nodes[to]));
        let (near, far) = (direction(near.0, near.1), direction(far.0, far.1));
        unit(moved(&near, &difference(&near, &far), near_length / (near_length + far_length)))
    };
    let (before, after) = match index {
        _ if index != 0 && index != last => (index - 1, index + 1),
        _ if closed => (last - 1, 1),
        _ if last == 1 => (0, 1),
        0 => return parabola((0, 1), (1, 2)),
        _ => return parabola((last - 1, last), (last - 2, last - 1)),
    };
    if nodes[before] != nodes[after] {
        return direction(before, after);
    }
    // The path doubles back, so the curve turns round at a right angle to it.
    let back = direction(before, index);
    let largest = (0..back.len()).max_by(|&a, &b| back[a].abs().total_cmp(&back[b].abs())).unwrap_or(0);
    let other = usize::from(largest == 0);
    let mut across = vec![0.0; back.len()];
    (across[largest.min(other)], across[largest.max(other)]) = (-back[largest.max(other)], back[largest.min(other)]);
    unit(across)
}

fn unit(mut vector: Vec<f64>) -> Vec<f64> {
    // Scaling first keeps the squares of very short vectors from vanishing.
    let largest = vector.iter().fold(0.0, |largest, value| value.abs().max(largest));
    vector.iter_mut().for_each(|value| *value /= largest);
    let length = dot(&vector, &vector).sqrt();
    vector.iter_mut().for_each(|value| *value /= length);
    vector
}
