//! One damped Gauss–Newton step for a whole chain, by frontal elimination: linear in its length.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use kurbo::Vec2;

use super::residual::{END, END_ANGLE, Equations, HANDLES, SHORTEST_CHORD, START, START_ANGLE, survey, unit_row};
use super::{Loss, Node, Samples, fused, straighten, unit_or};

/// In samples' weights. Holds an unknown still.
const HOLD: f32 = 1e15;
/// The share of its diagonal entry that is added to each unknown: well above single precision's rounding.
const RELATIVE_DAMPING: f32 = 1e-4;
/// Radians. The largest turn of a tangent in one step, beyond which the linear model means nothing.
const LARGEST_TURN: f64 = 0.5;
/// In samples' weights, over the 0th to the 2nd power of a segment's samples. Nodes slide along the curve almost for
/// free, which must be damped, but they may slide farther on a long segment.
const DAMPING: [f32; 3] = [0.001, 0.5, 8.0];
/// A smaller pivot is rounding error, as damping alone gives more.
const LEAST_PIVOT: f32 = 1e-6;
/// The longest move of a node in one step, and how much longer for each sample of its segment.
const FARTHEST_MOVE: [f64; 2] = [1.5, 0.3];
/// The shortest handle as a share of the chord, and the longest as a share of the samples: no cusp, and no loop.
const HANDLE_SHARES: [f64; 2] = [0.02, 0.8];
/// A shorter handle would lose its direction when it is rounded.
const SHORTEST_HANDLE: f64 = 0.3;
/// The share of its length that a handle may lose in one step.
const MOST_SHORTENING: f64 = 0.6;
/// The least cosine between a tangent and the way that the samples run there.
const ONWARD: f64 = 0.5;
/// How much farther from a node, in squared distance, a stair can put a sample that is nearer along the curve.
const STAIR: f64 = 1.0;

/// Fits chains to one loop of samples at a time, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct Solver {
    pivots: Vec<Pivots>,
}

/// A segment's eliminated rows, each divided by its pivot, with their right sides.
#[derive(Clone, Copy, Default)]
struct Pivots {
    rows: [[f32; 8]; 8],
    sides: [f32; 8],
}

impl Solver {
    /// Stores each segment's loss in its node, and returns their sum.
    pub fn measure(&self, samples: &Samples, loss: &Loss, nodes: &mut [Node]) -> f64 {
        dispatch!(Level::new(), simd => measure(simd, samples, loss, nodes))
    }

    /// Moves the nodes toward the samples, all but the first and the last, which keep their place and any smooth
    /// tangent. Returns the loss before the step, and the loss that it predicts for afterwards.
    pub fn step(&mut self, samples: &Samples, loss: &Loss, nodes: &mut [Node]) -> [f64; 2] {
        if self.pivots.len() < nodes.len() {
            self.pivots.resize(nodes.len(), Pivots::default());
        }
        dispatch!(Level::new(), simd => step(simd, samples, loss, nodes, &mut self.pivots))
    }

    /// Gives each sample near an inner node to the segment on whose side of the node it lies.
    #[inline(always)]
    pub fn share_out(samples: &Samples, nodes: &mut [Node]) {
        for index in 1..nodes.len() - 1 {
            let [before, node, after] = &mut nodes[index - 1..=index + 1] else { unreachable!() };
            if node.pinned {
                continue;
            }
            let (at, forward) = (node.at, node.arriving + node.leaving);
            let offset = |sample: usize| samples.point(sample) - at;
            // A sample that is farther than the last one lies on the other side of a hairpin.
            let is_near = |next: Vec2, last: Vec2| next.hypot2() < last.hypot2() + STAIR;
            let (mut ahead, mut behind) = (offset(node.first), offset(samples.before(node.first)));
            if ahead.dot(forward) > 0.0 {
                while behind.dot(forward) > 0.0
                    && is_near(behind, ahead)
                    && samples.between(before.first, node.first) > 1
                {
                    node.first = samples.before(node.first);
                    (ahead, behind) = (behind, offset(samples.before(node.first)));
                }
            } else {
                while ahead.dot(forward) <= 0.0
                    && is_near(ahead, behind)
                    && samples.between(node.first, after.first) > 1
                {
                    node.first = samples.after(node.first, 1);
                    (ahead, behind) = (offset(node.first), ahead);
                }
            }
        }
    }
}

#[inline(always)]
fn measure<S: Simd>(simd: S, samples: &Samples, loss: &Loss, nodes: &mut [Node]) -> f64 {
    let (mut total, mut unused) = (0.0, Equations::new(simd));
    for index in 0..nodes.len() - 1 {
        nodes[index].loss = survey::<S, false>(samples, loss, [&nodes[index], &nodes[index + 1]], &mut unused);
        total += nodes[index].loss;
    }
    total
}

#[inline(always)]
fn step<S: Simd>(simd: S, samples: &Samples, loss: &Loss, nodes: &mut [Node], pivots: &mut [Pivots]) -> [f64; 2] {
    let last = nodes.len() - 2;
    let (mut total, mut gain) = (0.0, 0.0);
    let mut equations = Equations::new(simd);
    for (index, pivots) in pivots[..=last].iter_mut().enumerate() {
        let (from, to) = (&nodes[index], &nodes[index + 1]);
        total += survey::<S, true>(samples, loss, [from, to], &mut equations);
        restrain(samples, nodes, index, &mut equations);
        // What a smooth joint shares with the next segment is left for that to eliminate.
        let eliminated = if index == last { 8 } else { END_ANGLE + usize::from(to.corner) };
        gain += f64::from(eliminate(&mut equations, eliminated, pivots));
        equations = carried(&equations, !to.corner);
    }

    let mut steps = [0.0_f32; 8];
    for (index, pivots) in pivots[..=last].iter().enumerate().rev() {
        let mut known = [0.0, 0.0, 0.0, 0.0, 0.0, steps[START_ANGLE], steps[START], steps[START + 1]];
        let eliminated = if index == last { 8 } else { END_ANGLE + usize::from(nodes[index + 1].corner) };
        for place in (0..8).rev() {
            if place < eliminated {
                known[place] = pivots.sides[place];
                for other in (place + 1..8).rev() {
                    known[place] -= pivots.rows[place][other] * known[other];
                }
            }
        }
        steps = known;
        if steps[START].is_finite() {
            apply(samples, nodes, index, &steps);
        } else {
            steps = [0.0; 8];
        }
    }
    straighten(nodes);
    Solver::share_out(samples, nodes);
    [total, total - gain]
}

/// Adds the damping, holds what may not move, and ties a line's smooth tangents to its direction.
#[inline(always)]
fn restrain<S: Simd>(samples: &Samples, nodes: &[Node], index: usize, equations: &mut Equations<S>) {
    let (simd, from, to) = (equations.pull.simd, &nodes[index], &nodes[index + 1]);
    let (is_first, is_last) = (index == 0, index + 2 == nodes.len());
    let count = samples.between(from.first, to.first) as f32;
    let damping = DAMPING[0] + (DAMPING[1] + DAMPING[2] / (count + 1.0)) / (count + 1.0);
    let [start_angle, end_angle] = from.handles.map(|handle| damping * (handle * handle + 0.1) as f32);
    let held = |is_held: bool, otherwise: f32| if is_held { HOLD } else { otherwise };
    let (start, end) = (held(is_first || from.pinned, damping), held(is_last || to.pinned, damping));
    let (start_angle, end_angle) =
        (held(is_first && !from.corner, start_angle), held(is_last && !to.corner, end_angle));
    let diagonal = f32x8::load_array(simd, [start, start, start_angle, damping, damping, end_angle, end, end]);
    for (place, row) in equations.rows.iter_mut().enumerate() {
        *row = fused(unit_row(simd, place), fused(*row, RELATIVE_DAMPING, diagonal), *row);
    }
    if from.straight {
        let chord = to.at - from.at;
        let Vec2 { x, y } = chord.turn_90() / chord.hypot2().max(SHORTEST_CHORD * SHORTEST_CHORD);
        let (x, y) = (x as f32, y as f32);
        // A cubic of n samples resists a turn of its tangent by about n³ / 100. The tie must be much stiffer.
        let stiffness = |count: usize| 10.0 + 0.5 * (count as f64).powi(3);
        if !from.corner {
            let neighbour = samples.between(nodes[index.saturating_sub(1)].first, from.first);
            let neighbour = if is_first { 2 * count as usize } else { neighbour };
            equations.ask([x, y, 1.0, 0.0, 0.0, 0.0, -x, -y], 0.0, stiffness(neighbour));
        }
        if !to.corner {
            let neighbour =
                nodes.get(index + 2).map_or(2 * count as usize, |next| samples.between(to.first, next.first));
            equations.ask([x, y, 0.0, 0.0, 0.0, 1.0, -x, -y], 0.0, stiffness(neighbour));
        }
    }
}

/// Eliminates the first `count` unknowns, and returns the fall in loss that they promise.
#[inline(always)]
fn eliminate<S: Simd>(equations: &mut Equations<S>, count: usize, pivots: &mut Pivots) -> f32 {
    let mut gain = 0.0;
    for place in 0..8 {
        if place < count {
            let (entries, pull) = (equations.rows[place].to_array(), equations.pull.to_array()[place]);
            // Rounding can eat a pivot. That unknown then stays where it is.
            let inverse = if entries[place] > LEAST_PIVOT { 1.0 / entries[place] } else { 0.0 };
            let row = equations.rows[place] * inverse;
            for (other, later) in equations.rows.iter_mut().enumerate() {
                if other > place {
                    *later = fused(row, -entries[other], *later);
                }
            }
            equations.pull = fused(row, -pull, equations.pull);
            (pivots.rows[place], pivots.sides[place]) = (row.to_array(), pull * inverse);
            gain += pull * pull * inverse;
        }
    }
    gain
}

/// What is left on a segment's end, moved to the start of the next.
#[inline(always)]
fn carried<S: Simd>(left: &Equations<S>, shares_angle: bool) -> Equations<S> {
    let simd = left.pull.simd;
    let mut next = Equations::new(simd);
    next.rows[START] = end_to_start(left.rows[END], shares_angle);
    next.rows[START + 1] = end_to_start(left.rows[END + 1], shares_angle);
    if shares_angle {
        next.rows[START_ANGLE] = end_to_start(left.rows[END_ANGLE], true);
    }
    next.pull = end_to_start(left.pull, shares_angle);
    next
}

#[inline(always)]
fn end_to_start<S: Simd>(row: f32x8<S>, shares_angle: bool) -> f32x8<S> {
    let entries = row.to_array();
    let angle = if shares_angle { entries[END_ANGLE] } else { 0.0 };
    f32x8::load_array(row.simd, [entries[END], entries[END + 1], angle, 0.0, 0.0, 0.0, 0.0, 0.0])
}

/// Moves a segment's start, and its tangents and handles, each by a bounded step. Its end has moved already.
#[inline(always)]
fn apply(samples: &Samples, nodes: &mut [Node], index: usize, steps: &[f32; 8]) {
    let [from, to] = &mut nodes[index..=index + 1] else { unreachable!() };
    let count = samples.between(from.first, to.first) as f64;
    if index > 0 && !from.pinned {
        let (shift, farthest) =
            (Vec2::new(steps[START].into(), steps[START + 1].into()), FARTHEST_MOVE[0] + FARTHEST_MOVE[1] * count);
        from.at += if shift.hypot2() > farthest * farthest { shift * (farthest / shift.length()) } else { shift };
    }
    let turned = |tangent: Vec2, angle: f32| {
        unit_or(tangent + tangent.turn_90() * f64::from(angle).clamp(-LARGEST_TURN, LARGEST_TURN), tangent)
    };
    if from.corner {
        from.leaving =
            onward(turned(from.leaving, steps[START_ANGLE]), samples, from.first, [0, 2.min(count as usize)]);
    } else if index > 0 {
        from.set_tangent(onward(turned(from.leaving, steps[START_ANGLE]), samples, from.first, [2, 1]));
    }
    if from.straight {
        return;
    }
    if to.corner {
        to.arriving = onward(
            turned(to.arriving, steps[END_ANGLE]),
            samples,
            samples.before(to.first),
            [2.min(count as usize), 0],
        );
    }
    let shortest = (HANDLE_SHARES[0] * (to.at - from.at).length()).max(SHORTEST_HANDLE.min(0.2 * count));
    let longest = SHORTEST_CHORD + HANDLE_SHARES[1] * count;
    for (end, handle) in from.handles.iter_mut().enumerate() {
        *handle =
            (*handle + f64::from(steps[HANDLES + end]).max(-MOST_SHORTENING * *handle)).min(longest).max(shortest);
    }
}

/// A tangent, turned if need be so that it does not run against the samples from `reach[0]` before `sample` to
/// `reach[1]` after it. Otherwise a cubic could hide a loop between two samples.
#[inline(always)]
fn onward(tangent: Vec2, samples: &Samples, sample: usize, reach: [usize; 2]) -> Vec2 {
    let from = samples.after(sample, samples.len() - reach[0]);
    let chord = samples.target(samples.after(sample, reach[1])) - samples.target(from);
    let (along, squared) = (tangent.dot(chord), chord.hypot2());
    if along > 0.0 && along * along >= ONWARD * ONWARD * squared {
        return tangent;
    }
    let way = unit_or(chord, tangent);
    way * ONWARD + way.turn_90() * (1.0 - ONWARD * ONWARD).sqrt().copysign(way.cross(tangent))
}
