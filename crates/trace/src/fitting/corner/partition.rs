//! The cheapest way to cover an edge with lines and cubics, and with corners or smooth joints between them.
//!
//! Dynamic programming over the candidates. A smooth joint costs what it would take to make its two tangents agree, so
//! a corner wins only where they differ by more than their uncertainty. Only a beam of starts is kept alive.
//!
//! A loop has no first sample. The search goes on into a second lap, until its best path has a node one lap apart.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{Bounded, LANES, Lanes, Vectors, lane_numbers, mul_add};
use kurbo::Vec2;

use super::moments::{Block, Fit, Spans};
use super::polyline::Polyline;
use crate::fitting::cost::FirstSplit;

const LINE: usize = 0;
const CUBIC: usize = 1;
const NEVER: f32 = 1e30;
/// Pixels. How far beyond a candidate two spans may run to meet.
const TIP_REACH: f32 = 2.0;
/// In penalties of a line, for each pixel that a span is too long. It only loses, so that there always is an answer.
const OVERLONG: f32 = 1e3;
/// In penalties of a line. A span that is behind the best by more than a new segment and its joint cost cannot catch
/// up.
const BEAM_MARGIN: f32 = 1.5;
/// No span takes more than this share of a loop, so that a loop has at least two.
const LONGEST_SHARE: f32 = 0.7;
/// The most vectors of starts in the beam.
pub(super) const WIDEST_BEAM: usize = 3;

/// A line or a cubic between two candidates.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    /// The index of the point that it starts at.
    pub start: usize,
    pub straight: bool,
    pub after_corner: bool,
    pub length: f32,
    pub fit: Fit<f32>,
}

impl Span {
    /// At its start (`end` 0) or its end (1).
    pub fn tangent(&self, end: usize) -> Vec2 {
        Vec2::new(self.fit.tangents[end][0].into(), self.fit.tangents[end][1].into())
    }
}

/// The best span of one kind that ends at a candidate.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    /// The index of the candidate that it starts at.
    start: u32,
    after_corner: bool,
    after_line: bool,
    length: f32,
    fit: Fit<f32>,
}

/// The ends of the best spans of one kind that arrive at eight starts.
#[derive(Clone, Copy)]
struct Arrivals<S: Simd> {
    /// Kept relative to the best at the newest candidate, so that it stays precise.
    cost: Lanes<S>,
    tangent: Vectors<S>,
    angle_variance: Lanes<S>,
    offset: Lanes<S>,
    offset_variance: Lanes<S>,
    cramped: Lanes<S>,
}

/// Eight live starts, and what was found for their spans at the newest candidate. Arrays of two are by kind.
#[derive(Clone, Copy)]
struct Starts<S: Simd> {
    spans: Spans<S>,
    candidates: [u32; LANES],
    arrivals: [Arrivals<S>; 2],
    /// 0 at the first candidate, where there is no joint to pay for.
    has_joint: Lanes<S>,
    fits: [Fit<Lanes<S>>; 2],
    totals: [Lanes<S>; 2],
    cramped: Lanes<S>,
    /// A bit for each lane, about the cheapest way to begin its span.
    after_line: [u8; 2],
    after_corner: [u8; 2],
}

/// Appends the spans in order. Those of a loop may start anywhere on it. The beam holds up to eight starts for each of
/// `width`. `choices` is only a buffer.
#[inline(always)]
pub(super) fn solve<S: Simd>(
    simd: S,
    (line, candidates): (Polyline, &[usize]),
    cost: &FirstSplit,
    (width, is_closed): (usize, bool),
    choices: &mut Vec<[Choice; 2]>,
    spans: &mut Vec<Span>,
) {
    let (mut beam, mut live) = ([Starts::dead(simd); WIDEST_BEAM], 1);
    beam[0].arrivals[CUBIC].cost = lane_numbers(simd).at_most(1.0) * NEVER;
    choices.clear();
    choices.reserve(candidates.len());
    let mut costs = [NEVER; 2];
    let (lap, longest) = (candidates.len() - 1, if is_closed { LONGEST_SHARE * line.length() } else { f32::MAX });
    for (pair, candidate) in candidates.windows(2).cycle().zip(1..=(lap as u32) << u32::from(is_closed)) {
        let (block, mut best) = (Block::new(simd, line.between(pair[0], pair[1])), [0; 2]);
        costs = [f32::MAX; 2];
        for (group, starts) in beam[..live].iter_mut().enumerate() {
            starts.spans.extend(simd, &block);
            starts.score(cost, longest);
            for kind in [LINE, CUBIC] {
                let lowest = starts.totals[kind].reduce_min();
                (best[kind], costs[kind]) =
                    if lowest < costs[kind] { (group, lowest) } else { (best[kind], costs[kind]) };
            }
        }
        let (line, cubic) = (beam[best[LINE]].choice(LINE, costs[LINE]), beam[best[CUBIC]].choice(CUBIC, costs[CUBIC]));
        choices.push([line.0, cubic.0]);
        if candidate as usize > lap && closes(choices, costs[LINE] <= costs[CUBIC], lap) {
            break;
        }

        let least = costs[LINE].min(costs[CUBIC]);
        let cutoff = least + BEAM_MARGIN * cost.penalties.line as f32;
        let mut worst = (beam[0].least().reduce_max(), 0);
        if width > 1 {
            live -= usize::from(live > 1 && beam[live - 1].least().reduce_min() > cutoff);
            for (group, starts) in beam[..live].iter().enumerate().skip(1) {
                let highest = starts.least().reduce_max();
                worst = if worst.0 < cutoff && highest > worst.0 { (highest, group) } else { worst };
            }
            if worst.0 < cutoff && live < width {
                beam[live] = Starts::dead(simd);
                (worst, live) = ((NEVER, live), live + 1);
            }
        }
        beam[worst.1].replace(worst.0, candidate, [(&line.0, line.1, costs[LINE]), (&cubic.0, cubic.1, costs[CUBIC])]);
        for starts in &mut beam[..live] {
            starts.arrivals[LINE].cost -= least;
            starts.arrivals[CUBIC].cost -= least;
        }
    }

    let (first, mut path) = (spans.len(), backward(choices, costs[LINE] <= costs[CUBIC]).peekable());
    // The last span of a second lap is the first one again.
    let end = path.next_if(|span| span.start >= lap).map_or(choices.len(), |span| span.start);
    let place = |candidate: usize| candidates[candidate % lap] + candidate / lap * candidates[lap];
    let (start, mut next) = (place(end - lap), place(end));
    for span in path {
        // A path that has not closed is cut to one lap, and a span that loses most of itself is left to its neighbour.
        let own = place(span.start);
        if next <= start || own + next < 2 * start && spans.len() >= first + 2 {
            break;
        }
        spans.push(Span { start: own.max(start) % candidates[lap], ..span });
        next = own;
    }
    spans[first..].reverse();
}

/// The spans of the best path that ends in a line, or in a cubic, from the last. Their starts count in candidates.
fn backward(choices: &[[Choice; 2]], mut straight: bool) -> impl Iterator<Item = Span> {
    let mut end = choices.len();
    std::iter::from_fn(move || {
        let Choice { start, after_corner, after_line, length, fit } = choices[..end].last()?[usize::from(!straight)];
        end = start as usize;
        Some(Span { start: end, straight: std::mem::replace(&mut straight, after_line), after_corner, length, fit })
    })
}

/// Whether that path's last span is of the same kind, and starts at the same place, as one a `lap` of candidates
/// before.
fn closes(choices: &[[Choice; 2]], straight: bool, lap: usize) -> bool {
    let mut path = backward(choices, straight);
    let start = path.next().and_then(|last| last.start.checked_sub(lap));
    start.is_some_and(|start| {
        path.find(|span| span.start <= start).is_some_and(|first| (first.start, first.straight) == (start, straight))
    })
}

impl<S: Simd> Starts<S> {
    #[inline(always)]
    fn dead(simd: S) -> Self {
        let (zero, tangent) = (Lanes::splat(simd, 0.0), Vectors::zero(simd));
        let (one, never) = (zero + 1.0, zero + NEVER);
        let arrivals =
            Arrivals { cost: never, tangent, angle_variance: one, offset: zero, offset_variance: one, cramped: zero };
        let fit = Fit {
            tangents: [[zero; 2]; 2],
            angle_variance: zero,
            offsets: [zero; 2],
            offset_variance: zero,
            speeds: [zero; 2],
        };
        Self {
            spans: Spans::empty(simd),
            candidates: [0; LANES],
            arrivals: [arrivals; 2],
            has_joint: zero,
            fits: [fit; 2],
            totals: [never; 2],
            cramped: zero,
            after_line: [0; 2],
            after_corner: [0; 2],
        }
    }

    /// Fits the spans, and finds the least cost of all that ends with each.
    #[inline(always)]
    fn score(&mut self, cost: &FirstSplit, longest: f32) {
        let (residuals, length) = (self.spans.fit(cost, &mut self.fits), self.spans.length);
        let too_long = (length - longest).at_least(0.0) * (OVERLONG * cost.penalties.line as f32);
        self.cramped = cost.penalties.cramped_by(length);
        self.score_kind::<LINE>(cost, residuals[LINE] + too_long + cost.penalties.line as f32);
        self.score_kind::<CUBIC>(cost, residuals[CUBIC] + too_long + cost.penalties.cubic as f32);
    }

    #[inline(always)]
    fn score_kind<const KIND: usize>(&mut self, cost: &FirstSplit, own: Lanes<S>) {
        let (line, cubic) = (self.entry::<LINE, KIND>(cost), self.entry::<CUBIC, KIND>(cost));
        let after_line = line.0.simd_lt(cubic.0).to_bitmask() as u8;
        (self.after_line[KIND], self.after_corner[KIND]) = (after_line, after_line & line.1 | !after_line & cubic.1);
        self.totals[KIND] = line.0.at_most(cubic.0) + own;
    }

    /// The cost up to the start of each span, joint included, and a bit for each joint that is a corner.
    #[inline(always)]
    fn entry<const BEFORE: usize, const KIND: usize>(&self, cost: &FirstSplit) -> (Lanes<S>, u8) {
        let (before, fit) = (&self.arrivals[BEFORE], &self.fits[KIND]);
        let turn = (Vectors::new(fit.tangents[0][0], fit.tangents[0][1]) - before.tangent).hypot2();
        // The two sides of a hairline do not meet in a corner, unless they are pinched together.
        let opening = (-turn + 4.0).at_least(0.0).sqrt();
        let gap = mul_add(opening, -TIP_REACH, (fit.offsets[0] + before.offset).abs()).at_least(0.0);
        let corner = cost.penalties.corners(BEFORE + KIND, turn, self.cramped.at_least(before.cramped))
            + gap * gap / (fit.offset_variance + before.offset_variance);
        if BEFORE == LINE && KIND == LINE {
            return (mul_add(corner, self.has_joint, before.cost), u8::MAX);
        }
        let smooth = turn / (fit.angle_variance + before.angle_variance);
        (mul_add(corner.at_most(smooth), self.has_joint, before.cost), corner.simd_lt(smooth).to_bitmask() as u8)
    }

    #[inline(always)]
    fn least(&self) -> Lanes<S> {
        self.totals[LINE].at_most(self.totals[CUBIC])
    }

    /// The span of one kind that has this `total`, with its penalty for being short.
    #[inline(always)]
    fn choice(&self, kind: usize, total: f32) -> (Choice, f32) {
        let lane = first_lane(self.totals[kind], total);
        let [after_corner, after_line] =
            [self.after_corner[kind], self.after_line[kind]].map(|bits| bits >> lane & 1 == 1);
        let (length, fit) = (self.spans.length.as_array()[lane], self.fits[kind].lane(lane));
        (Choice { start: self.candidates[lane], after_corner, after_line, length, fit }, self.cramped.as_array()[lane])
    }

    /// Gives the lane whose least total is `worst` to a new start, at which these spans arrive with these costs.
    #[inline(always)]
    fn replace(&mut self, worst: f32, candidate: u32, arriving: [(&Choice, f32, f32); 2]) {
        let (simd, lane) = (self.has_joint.simd, first_lane(self.least(), worst));
        // By multiplying, as writing one lane stalls the next read, and a masked store is slow on AMD's processors.
        let kept = (lane_numbers(simd) - f32::from(lane as u8)).abs().at_most(1.0);
        let new = -kept + 1.0;
        self.spans.restart(kept);
        (self.candidates[lane], self.has_joint) = (candidate, self.has_joint.at_least(new));
        for (own, (Choice { fit, .. }, cramped, cost)) in self.arrivals.iter_mut().zip(arriving) {
            let Arrivals { cost: a, tangent, angle_variance, offset, offset_variance, cramped: b } = own;
            let fields = [a, &mut tangent.x, &mut tangent.y, angle_variance, offset, offset_variance, b];
            let values = [
                cost,
                fit.tangents[1][0],
                fit.tangents[1][1],
                fit.angle_variance,
                fit.offsets[1],
                fit.offset_variance,
                cramped,
            ];
            for index in 0..7 {
                *fields[index] = mul_add(*fields[index], kept, new * values[index]);
            }
        }
    }
}

#[inline(always)]
fn first_lane<S: Simd>(values: Lanes<S>, value: f32) -> usize {
    values.simd_eq(value).to_bitmask().trailing_zeros() as usize % LANES
}
