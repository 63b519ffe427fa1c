//! Lays chains end to end in eight lanes, and solves for one step of them all.

use fearless_simd::prelude::*;

use super::Chain;
use super::elimination::{Carry, Factors};
use super::equations::{Equations, Link};
use super::joint::{Joint, JointLanes};
use crate::fit::kernel::{Moments, Segment, SegmentLanes, Sums, sums};
use crate::vector::{LANES, Lanes, Record, records, with_simd};

/// What is found for a node, and for the segment that leaves it.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    /// The segment's loss before the step, and its share of the predicted fall.
    pub loss: f32,
    pub gain: f32,
    /// The change of each unknown, in the order of the `equations`.
    pub changes: Record,
}

/// The nodes of some chains, one after another. A chain's last node has an empty segment.
pub(super) struct System<'a> {
    joints: Vec<Joint>,
    segments: Vec<Segment<'a>>,
    steps: Vec<Step>,
    /// The nodes of each lane start at one of these, and end before the next. No chain is shared between lanes.
    bounds: [usize; LANES + 1],
}

impl<'a> System<'a> {
    /// Finds only the losses.
    pub fn measured(chains: &[&mut Chain<'a>]) -> Self {
        let mut system = Self::new(chains);
        let sums = sums(&system.segments, false);
        with_simd!(simd => system.measure(simd, &sums));
        system
    }

    pub fn solved(chains: &[&mut Chain<'a>]) -> Self {
        let mut system = Self::new(chains);
        let sums = sums(&system.segments, true);
        with_simd!(simd => system.solve(simd, &sums));
        system
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    fn new(chains: &[&mut Chain<'a>]) -> Self {
        let total = chains.iter().map(|chain| chain.nodes.len()).sum();
        let (mut joints, mut segments) = (Vec::with_capacity(total), Vec::with_capacity(total));
        let (mut bounds, mut lane) = ([total; LANES + 1], 0);
        for Chain { problem, nodes, .. } in chains.iter().map(|chain| &**chain) {
            if (joints.len() + nodes.len() / 2) * LANES >= lane * total && lane < LANES {
                (bounds[lane], lane) = (joints.len(), lane + 1);
            }
            for (index, node) in nodes.iter().enumerate() {
                let next = &nodes[(index + 1).min(nodes.len() - 1)];
                let count = node.count(next, problem.samples) as i32 - i32::from(index + 1 == nodes.len());
                joints.push(Joint::new(problem, node, count));
                segments.push(Segment::between(*problem, node, next));
            }
        }
        Self { joints, segments, steps: vec![Step::default(); total], bounds }
    }

    fn rows(&self) -> usize {
        self.bounds.windows(2).map(|lane| lane[1] - lane[0]).max().unwrap_or(0)
    }

    /// The node in each lane. A lane that has ended repeats the last node of a chain, which changes nothing.
    #[inline(always)]
    fn row(&self, row: usize) -> [usize; LANES] {
        std::array::from_fn(|lane| (self.bounds[lane] + row).min(self.bounds[lane + 1] - 1))
    }

    #[inline(always)]
    fn joints<S: Simd>(&self, simd: S, row: usize) -> JointLanes<S> {
        JointLanes::load(simd, self.row(row).map(|index| &self.joints[index]))
    }

    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, sums: &[Sums]) {
        let mut to = self.joints(simd, 0);
        for row in 0..self.rows() {
            let (indices, from) = (self.row(row), std::mem::replace(&mut to, self.joints(simd, row + 1)));
            let segments = SegmentLanes::load(simd, indices.map(|index| &self.segments[index]));
            let losses = Link::new(&segments, &from, &to).loss_of_shape();
            for (index, loss) in indices.into_iter().zip(losses.to_array()) {
                self.steps[index].loss = sums[index].loss() + loss;
            }
        }
    }

    #[inline(always)]
    fn solve<S: Simd>(&mut self, simd: S, sums: &[Sums]) {
        let (mut carry, mut factors) = (Carry::zero(simd), Vec::with_capacity(self.rows()));
        let (mut before, mut to) = (Lanes::splat(simd, -1.0), self.joints(simd, 0));
        for row in 0..self.rows() {
            let (indices, from) = (self.row(row), std::mem::replace(&mut to, self.joints(simd, row + 1)));
            let segments = SegmentLanes::load(simd, indices.map(|index| &self.segments[index]));
            let (link, moments) =
                (Link::new(&segments, &from, &to), Moments::load(simd, indices.map(|index| &sums[index])));
            let (own, gains) = Factors::eliminate(Equations::of(&link, &moments, before), &from, &mut carry);
            factors.push(own);
            let (losses, gains) = ((moments.loss + link.loss_of_shape()).to_array(), gains.to_array());
            for (lane, index) in indices.into_iter().enumerate() {
                // The first time that a node is met counts.
                if self.bounds[lane] + row == index {
                    (self.steps[index].loss, self.steps[index].gain) = (losses[lane], gains[lane]);
                }
            }
            before = from.count;
        }
        let mut next = [Lanes::splat(simd, 0.0); 3];
        for (row, factors) in factors.iter().enumerate().rev() {
            for (index, changes) in self.row(row).into_iter().zip(records(&factors.substitute(&mut next))) {
                self.steps[index].changes = changes;
            }
        }
    }
}
