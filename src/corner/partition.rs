//! The cheapest way to cover an edge with lines and cubics, and with corners or smooth joints between them.
//!
//! Dynamic programming over the candidates. A smooth joint costs what it would take to make its two tangents agree, so
//! a corner wins only where they differ by more than their uncertainty. Only a beam of starts is kept alive.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use kurbo::{Point, Vec2};

use super::moments::{Block, Spans};
use super::release;
use crate::cost::FirstSplit;

const LINE: usize = 0;
const CUBIC: usize = 1;
const NEVER: f32 = 1e30;
/// Pixels. How far beyond a candidate two spans may run to meet.
const TIP_REACH: f32 = 2.0;
/// In penalties of a line, for each pixel that a span is too long. It only loses, so that there always is an answer.
const OVERLONG: f32 = 1e3;

/// A line or a cubic between two candidates.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    /// The index of the candidate that it starts at.
    pub start: usize,
    pub straight: bool,
    pub after_corner: bool,
    after_line: bool,
    pub length: f32,
    /// These are as in `Fits`.
    pub tangents: [Vec2; 2],
    pub angle_variance: f32,
    pub offsets: [f32; 2],
    pub offset_variance: f32,
    pub speeds: [f32; 2],
}

/// Eight live starts, each with the best line and the best cubic that arrive at it.
#[derive(Clone, Copy, Default)]
struct Starts {
    spans: Spans,
    candidate: [usize; 8],
    /// Costs are kept relative to the best at the newest candidate, so that they stay precise.
    cost: [[f32; 8]; 2],
    tangent: [[[f32; 8]; 2]; 2],
    angle_variance: [[f32; 8]; 2],
    length: [[f32; 8]; 2],
    offset: [[f32; 8]; 2],
    offset_variance: [[f32; 8]; 2],
    /// 0 at the first candidate, where there is no joint to pay for.
    has_joint: [f32; 8],
}

#[derive(Default)]
pub(super) struct Partition {
    beam: Vec<Starts>,
    /// For each candidate, the best line and the best cubic that end there.
    best: Vec<[Span; 2]>,
    /// The result, in order.
    pub spans: Vec<Span>,
}

impl Partition {
    /// No span is longer than `longest`. The beam holds eight starts for each of `width`.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        simd: S,
        edge: (&[Point], &[f64]),
        candidates: &[usize],
        cost: &FirstSplit,
        width: usize,
        longest: f32,
    ) {
        self.beam.clear();
        self.beam.resize(
            width,
            Starts {
                cost: [[NEVER; 8]; 2],
                angle_variance: [[1.0; 8]; 2],
                offset_variance: [[1.0; 8]; 2],
                ..Starts::default()
            },
        );
        self.beam[0].cost[CUBIC][0] = 0.0;
        self.best.reserve(candidates.len());
        self.best.push([Span::default(); 2]);
        let mut costs = [NEVER; 2];
        for (done, pair) in candidates.windows(2).enumerate() {
            let block = Block::new(&edge.0[pair[0]..=pair[1]], &edge.1[pair[0]..pair[1]]);
            let (mut best, mut worst) = ([Span::default(); 2], (f32::MIN, 0, 0));
            costs = [f32::MAX; 2];
            for (group, starts) in self.beam.iter_mut().enumerate() {
                let totals = starts.offer(simd, &block, cost, longest, &mut best, &mut costs);
                let highest = totals.reduce_max();
                if highest > worst.0 {
                    worst = (highest, group, totals.simd_eq(highest).to_bitmask().trailing_zeros() as usize % 8);
                }
            }
            self.best.push(best);
            let least = costs[LINE].min(costs[CUBIC]);
            self.beam[worst.1].replace(worst.2, done + 1, &best, costs);
            for total in self.beam.iter_mut().flat_map(|starts| &mut starts.cost) {
                *total = (f32x8::load_array(simd, *total) - least).to_array();
            }
        }

        self.spans.clear();
        let (mut candidate, mut is_line) = (candidates.len() - 1, costs[LINE] <= costs[CUBIC]);
        while candidate > 0 {
            let span = self.best[candidate][if is_line { LINE } else { CUBIC }];
            self.spans.push(span);
            (candidate, is_line) = (span.start, span.after_line);
        }
        self.spans.reverse();
        release(&mut self.best);
    }
}

impl Starts {
    /// Lengthens the spans by a block, and puts any that beat `costs` in `best`. Returns each lane's least cost.
    #[inline(always)]
    fn offer<S: Simd>(
        &mut self,
        simd: S,
        block: &Block,
        cost: &FirstSplit,
        longest: f32,
        best: &mut [Span; 2],
        costs: &mut [f32; 2],
    ) -> f32x8<S> {
        let (length, fits) = self.spans.extend(simd, block, cost.uneven as f32);
        let (zero, has_joint) = (f32x8::splat(simd, 0.0), f32x8::load_array(simd, self.has_joint));
        let too_long = (length - longest).max(zero) * (OVERLONG * cost.penalties.line as f32);
        let own = [too_long + cost.penalties.line as f32, too_long + cost.penalties.cubic as f32];
        let mut least = f32x8::splat(simd, f32::MAX);
        for kind in [LINE, CUBIC] {
            let (fit, mut entries, mut corners) = (&fits[kind], [zero; 2], [0; 2]);
            for before in [LINE, CUBIC] {
                let x = fit.tangents[0][0] - f32x8::load_array(simd, self.tangent[before][0]);
                let y = fit.tangents[0][1] - f32x8::load_array(simd, self.tangent[before][1]);
                let squared_turn = x * x + y * y;
                let shorter = length.min(f32x8::load_array(simd, self.length[before]));
                let corner = cost.penalties.corners(
                    usize::from(kind == CUBIC) + usize::from(before == CUBIC),
                    squared_turn,
                    shorter * shorter,
                );
                // The two sides of a hairline do not meet in a corner, unless they are pinched together.
                let opening = (-squared_turn + 4.0).max(zero).sqrt();
                let gap = ((fit.offsets[0] + f32x8::load_array(simd, self.offset[before])).abs() - opening * TIP_REACH)
                    .max(zero);
                let corner =
                    corner + gap * gap / (fit.offset_variance + f32x8::load_array(simd, self.offset_variance[before]));
                let smooth = if kind == LINE && before == LINE {
                    f32x8::splat(simd, NEVER)
                } else {
                    squared_turn / (fit.angle_variance + f32x8::load_array(simd, self.angle_variance[before]))
                };
                corners[before] = corner.simd_lt(smooth).to_bitmask();
                entries[before] = f32x8::load_array(simd, self.cost[before]) + corner.min(smooth) * has_joint;
            }
            let totals = entries[LINE].min(entries[CUBIC]) + fit.residual + own[kind];
            least = least.min(totals);
            let lowest = totals.reduce_min();
            if lowest < costs[kind] {
                let lane = totals.simd_eq(lowest).to_bitmask().trailing_zeros() as usize % 8;
                let after_line = entries[LINE].as_array()[lane] < entries[CUBIC].as_array()[lane];
                let [[ax, ay], [bx, by]] = &fit.tangents;
                let lane_of = |values: &f32x8<S>| f64::from(values.as_array()[lane]);
                costs[kind] = lowest;
                best[kind] = Span {
                    start: self.candidate[lane],
                    straight: kind == LINE,
                    after_corner: corners[if after_line { LINE } else { CUBIC }] >> lane & 1 == 1,
                    after_line,
                    length: length.as_array()[lane],
                    tangents: [Vec2::new(lane_of(ax), lane_of(ay)), Vec2::new(lane_of(bx), lane_of(by))],
                    offsets: [fit.offsets[0].as_array()[lane], fit.offsets[1].as_array()[lane]],
                    speeds: [fit.speeds[0].as_array()[lane], fit.speeds[1].as_array()[lane]],
                    offset_variance: fit.offset_variance.as_array()[lane],
                    angle_variance: fit.angle_variance.as_array()[lane],
                };
            }
        }
        least
    }

    #[inline(always)]
    fn replace(&mut self, lane: usize, candidate: usize, arriving: &[Span; 2], costs: [f32; 2]) {
        self.spans.restart(lane);
        (self.candidate[lane], self.has_joint[lane]) = (candidate, 1.0);
        for (kind, span) in arriving.iter().enumerate() {
            (self.cost[kind][lane], self.angle_variance[kind][lane]) = (costs[kind], span.angle_variance);
            (self.length[kind][lane], self.offset[kind][lane], self.offset_variance[kind][lane]) =
                (span.length, span.offsets[1], span.offset_variance);
            self.tangent[kind][0][lane] = span.tangents[1].x as f32;
            self.tangent[kind][1][lane] = span.tangents[1].y as f32;
        }
    }
}
