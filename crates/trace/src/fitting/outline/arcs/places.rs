//! The places along an outline at which a line or an arc may start.

use crate::fitting::outline::Outline;
use crate::fitting::solver::node::Kind;
use crate::fitting::solver::primitive::{Figure, Moments};

/// A joint that misses its tangent point by d samples leaves a residual of about d⁵ / 40 r². Places within a cubic of n
/// samples are (this × the penalty of a line × n²)^⅕ apart, which keeps that to a small share of the penalty.
const SPACING: f64 = 50.0;
/// Samples. The least distance between two places.
const LEAST_GAP: usize = 3;

/// A place between two samples at which a span may start.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The sample after it, and the number of samples since the first place.
    pub first: usize,
    pub passed: usize,
    /// The weight of those.
    pub weighed: f64,
    /// The index of the outline's node there.
    pub node: Option<usize>,
    /// Those of the samples up to the next place.
    pub moments: Moments,
}

/// Those of a loop start at the sharpest corner, or else at the longest line.
pub(super) fn places(outline: &Outline) -> Vec<Place> {
    let (samples, count) = (&outline.edge.samples, outline.len() as isize);
    let certainty = |&at: &isize| {
        let node = outline.node(at);
        (node.pinned, (100.0 * (node.arriving - node.leaving).hypot2()) as u32, node.is_line(), outline.count(at))
    };
    let (start, rounded) = (
        (0..count).filter(|_| outline.is_closed()).max_by_key(certainty).unwrap_or(0),
        Figure::rounded_samples(&outline.problem()),
    );
    let (mut places, mut passed, mut weighed) = (Vec::<Place>::new(), 0, 0.0);
    for at in start..start + count {
        let (from, own) = (outline.node(at), outline.count(at));
        let spacing = ((SPACING * outline.cost.penalties.line * (own * own) as f64).powf(0.2) as usize).max(LEAST_GAP);
        // A line may have taken a little of the arcs at its ends.
        let is_place = |offset: usize| match (from.kind, offset.min(own - offset)) {
            (Kind::Exact, _) | (_, ..LEAST_GAP) => false,
            (Kind::Line | Kind::DigitalLine, from_end) => from_end.is_power_of_two() && from_end * from_end <= 4 * own,
            _ => offset.is_multiple_of(spacing),
        };
        let [skipped, left] = [from, outline.node(at + 1)].map(|node| usize::from(node.corner) * rounded.min(own / 4));
        for offset in 0..own {
            let first = samples.after(from.first, offset);
            if offset == 0 || is_place(offset) {
                let (node, moments) =
                    ((offset == 0).then(|| outline.wrapped(at)), Moments::about(samples.point(first)));
                places.push(Place { first, passed: passed + offset, weighed, node, moments });
            }
            weighed += samples.weight(first);
            if let Some(place) = places.last_mut().filter(|_| (skipped..own - left).contains(&offset)) {
                place.moments.add_point(samples.target(first), samples.weight(first));
            }
        }
        passed += own;
    }
    let (first, node) = (outline.node(start + count).first, Some(outline.wrapped(start + count)));
    places.push(Place { first, passed, weighed, node, ..places[0] });
    places
}
