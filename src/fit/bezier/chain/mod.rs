//! Iterative Bézier fitting, extended from one cubic to a chain of lines and cubics.
//!
//! The paper alternates between projections and least squares for two handles. Here the nodes move too, smooth joints
//! share one tangent, and only the distance across the curve counts, so a few Gauss–Newton steps settle a whole chain.

mod terms;
#[cfg(test)]
mod tests;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use kurbo::Vec2;

use self::terms::{Link, Row, SHORTEST_CHORD};
use crate::edge::Samples;
use crate::fit::kernel::{Banded, Equations, Problem};
use crate::fit::node::{Kind, Node, assign_samples, straighten};
use crate::vector::unit_or;

/// In samples' weights. Holds an unknown still.
const HOLD: f32 = 1e15;
/// The share of its diagonal entry that is added to each unknown: well above single precision's rounding.
const RELATIVE_DAMPING: f32 = 1e-4;
/// Radians. The largest turn of a tangent in one step, beyond which the linear model means nothing.
const LARGEST_TURN: f64 = 0.5;
/// In samples' weights, over the 0th to the 2nd power of a segment's samples. Nodes slide along the curve almost for
/// free, which must be damped, but they may slide farther on a long segment.
const DAMPING: [f32; 3] = [0.0005, 0.2, 8.0];
/// Pixels. The longest move of a node in one step, and how much longer for each sample of its segment.
const FARTHEST_MOVE: [f64; 2] = [1.5, 0.3];
/// The shortest handle as a share of the chord, and the longest as a share of the samples: no cusp, and no loop.
const HANDLE_SHARES: [f64; 2] = [0.02, 0.8];
/// Pixels. A shorter handle would turn visibly when it is rounded.
const SHORT_HANDLE: f64 = 0.3;
/// The share of its length that a handle may lose in one step.
const MOST_SHORTENING: f64 = 0.6;
/// The least cosine between a tangent and the way that the samples run there.
const ONWARD: f64 = 0.5;

/// Fits one chain at a time, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct Solver {
    matrix: Banded<f32, 8>,
    steps: Vec<f32>,
    /// Each segment's loss, as of the last [`measure`](Self::measure).
    pub losses: Vec<f64>,
}

impl Solver {
    /// The chain's loss.
    pub fn measure(&mut self, problem: &Problem, nodes: &[Node]) -> f64 {
        self.losses.clear();
        dispatch!(Level::new(), simd => measure(simd, problem, nodes, &mut self.losses));
        self.losses.iter().sum()
    }

    /// Moves the nodes toward the samples, all but the first and the last, which keep their place and any smooth
    /// tangent. Returns the loss before the step, and the loss that it predicts for afterwards.
    pub fn step(&mut self, problem: &Problem, nodes: &mut [Node]) -> [f64; 2] {
        let losses = self.predict(problem, nodes);
        self.apply(problem.samples, nodes);
        losses
    }

    /// The first half of a step, which gives those two losses and moves nothing.
    pub fn predict(&mut self, problem: &Problem, nodes: &[Node]) -> [f64; 2] {
        dispatch!(Level::new(), simd => self.eliminate(simd, problem, nodes))
    }

    /// The second half.
    pub fn apply(&mut self, samples: &Samples, nodes: &mut [Node]) {
        self.matrix.substitute_back(&mut self.steps);
        let mut first = self.steps.len() - 16;
        for index in (0..nodes.len() - 1).rev() {
            let steps =
                Row::from_order(std::array::from_fn(|place| self.steps[first + place]), nodes[index + 1].corner);
            first = first.saturating_sub(unknowns(&nodes[index]));
            move_segment(samples, nodes, index, &steps);
        }
        straighten(nodes);
        assign_samples(samples, nodes);
    }

    #[inline(always)]
    fn eliminate<S: Simd>(&mut self, simd: S, problem: &Problem, nodes: &[Node]) -> [f64; 2] {
        let size = 8 + nodes[1..nodes.len() - 1].iter().map(unknowns).sum::<usize>();
        self.matrix.reset(size, false);
        self.steps.clear();
        self.steps.resize(size + 8, 0.0);
        let (mut total, mut first) = (0.0, 0);
        for index in 0..nodes.len() - 1 {
            let mut equations = Equations::new(simd);
            total += Link { from: &nodes[index], to: &nodes[index + 1] }.loss::<S, true>(problem, &mut equations);
            restrain(problem.samples, nodes, index, &mut equations);
            self.matrix.add_full_block(simd, first, &equations.matrix());
            self.steps[first..first + 8].iter_mut().zip(equations.side.as_array()).for_each(|(sum, own)| *sum += own);
            first += unknowns(&nodes[index + 1]);
        }
        let gain = self.matrix.factor_with(simd, &mut self.steps);
        if !gain.is_finite() {
            self.matrix.reset(size, false);
            self.steps.fill(0.0);
            return [total; 2];
        }
        [total, total - f64::from(gain)]
    }
}

/// What a segment adds before the next one starts: its first node, its handles, and an angle at each side of a corner.
fn unknowns(end: &Node) -> usize {
    5 + usize::from(end.corner)
}

#[inline(always)]
fn measure<S: Simd>(simd: S, problem: &Problem, nodes: &[Node], losses: &mut Vec<f64>) {
    for pair in nodes.windows(2) {
        losses.push(Link { from: &pair[0], to: &pair[1] }.loss::<S, false>(problem, &mut Equations::new(simd)));
    }
}

/// Adds the damping, holds what may not move, and ties a line's smooth tangents to its direction.
#[inline(always)]
fn restrain<S: Simd>(samples: &Samples, nodes: &[Node], index: usize, equations: &mut Equations<S>) {
    let (from, to) = (&nodes[index], &nodes[index + 1]);
    let (is_first, is_last, count) = (index == 0, index + 2 == nodes.len(), from.count(to, samples));
    let damping = DAMPING[0] + (DAMPING[1] + DAMPING[2] / (count + 1) as f32) / (count + 1) as f32;
    let angles = from.handles.map(|handle| damping * (handle * handle + 0.1) as f32);
    let held = |is_held: bool, otherwise: f32| if is_held { HOLD } else { otherwise };
    let diagonal = Row {
        nodes: [[held(is_first || from.pinned, damping); 2], [held(is_last || to.pinned, damping); 2]],
        angles: [held(is_first && !from.corner, angles[0]), held(is_last && !to.corner, angles[1])],
        handles: [damping; 2],
    };
    equations.damp(RELATIVE_DAMPING, diagonal.in_order(to.corner));
    if from.is_line() {
        let (link, chord) = (Link { from, to }, to.at - from.at);
        let per_chord = chord / chord.hypot2().max(SHORTEST_CHORD * SHORTEST_CHORD);
        // A cubic of n samples resists a turn of its tangent by about n³ / 100. The tie must be much stiffer.
        let stiffness = |neighbour: Option<usize>| 10.0 + 0.5 * (neighbour.unwrap_or(2 * count) as f64).powi(3);
        if !from.corner {
            let neighbour = (!is_first).then(|| nodes[index - 1].count(from, samples));
            equations.add(link.turning(per_chord, [1.0, 0.0]), 0.0, stiffness(neighbour));
        }
        if !to.corner {
            let neighbour = nodes.get(index + 2).map(|next| to.count(next, samples));
            equations.add(link.turning(per_chord, [0.0, 1.0]), 0.0, stiffness(neighbour));
        }
    }
}

/// Moves a segment's start, and its tangents and handles, each by a bounded step. Its end has moved already.
#[inline(always)]
fn move_segment(samples: &Samples, nodes: &mut [Node], index: usize, steps: &Row<f32>) {
    let [from, to] = &mut nodes[index..=index + 1] else { unreachable!() };
    let (count, reach) = (from.count(to, samples) as f64, from.count(to, samples).min(2));
    if index > 0 && !from.pinned {
        let ([x, y], farthest) = (steps.nodes[0], FARTHEST_MOVE[0] + FARTHEST_MOVE[1] * count);
        let shift = Vec2::new(x.into(), y.into());
        from.at += if shift.hypot2() > farthest * farthest { shift * (farthest / shift.length()) } else { shift };
    }
    let turned = |tangent: Vec2, angle: f32| {
        unit_or(tangent + tangent.turn_90() * f64::from(angle).clamp(-LARGEST_TURN, LARGEST_TURN), tangent)
    };
    if from.corner {
        from.leaving = onward(turned(from.leaving, steps.angles[0]), samples, from.first, [0, reach]);
    } else if index > 0 {
        from.set_tangent(onward(turned(from.leaving, steps.angles[0]), samples, from.first, [2, 1]));
    }
    if from.is_line() {
        return;
    }
    // A span that moves on its own is no longer part of a spline.
    from.kind = Kind::Cubic;
    if to.corner {
        to.arriving = onward(turned(to.arriving, steps.angles[1]), samples, samples.before(to.first), [reach, 0]);
    }
    let shortest = (HANDLE_SHARES[0] * (to.at - from.at).length()).max(SHORT_HANDLE.min(0.2 * count));
    let longest = SHORTEST_CHORD + HANDLE_SHARES[1] * count;
    for (handle, step) in from.handles.iter_mut().zip(steps.handles) {
        *handle = (*handle + f64::from(step).max(-MOST_SHORTENING * *handle)).min(longest).max(shortest);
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
