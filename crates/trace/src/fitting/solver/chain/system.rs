//! Lays chains end to end in eight lanes, and solves for one step of them all.

use fearless_simd::prelude::*;
use inkcurve_core::vector::{LANES, Lanes, Record, records, with_simd};

use super::Chain;
use super::elimination::Factors;
use super::equations::Equations;
use super::link::{self, Link, Links};
use crate::fitting::solver::kernel::{Moments, Segment, Sums, losses, sums};

/// What is found for a segment.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    /// Its loss before the step, and its share of the predicted fall.
    pub loss: f32,
    pub gain: f32,
    /// The change of each unknown, in the order of the `equations`.
    pub changes: Record,
}

/// The segments of some chains, one after another.
#[derive(Default)]
pub(super) struct System<'a> {
    segments: Vec<Segment<'a>>,
    links: Vec<Link>,
    /// The segments of each lane start at one of these, and end before the next. No chain is shared between lanes.
    bounds: [usize; LANES + 1],
}

impl<'a> System<'a> {
    pub fn set(&mut self, chains: &[&mut Chain<'a>]) {
        let total = chains.iter().map(|chain| chain.links()).sum();
        self.segments.clear();
        self.segments.reserve(total);
        self.links.clear();
        self.links.reserve(total);
        self.bounds = [total; LANES + 1];
        let mut lane = 0;
        for chain in chains {
            if (self.links.len() + chain.nodes.len() / 2) * LANES >= lane * total && lane < LANES {
                (self.bounds[lane], lane) = (self.links.len(), lane + 1);
            }
            with_simd!(_ => link::append(chain.problem, &chain.nodes, &mut self.segments, &mut self.links));
        }
    }

    /// Each segment's loss.
    pub fn losses(&self) -> Vec<f32> {
        let mut losses = losses(&self.segments);
        with_simd!(simd => for (first, own) in (0..).step_by(LANES).zip(losses.chunks_mut(LANES)) {
            let of_shape = self.links(simd, std::array::from_fn(|lane| first + lane)).loss_of_shape();
            own.iter_mut().zip(of_shape.as_array()).for_each(|(loss, of_shape)| *loss += of_shape);
        });
        losses
    }

    /// Each segment's step.
    pub fn steps(&self) -> Vec<Step> {
        let (sums, mut steps) = (sums(&self.segments), vec![Step::default(); self.links.len() + 1]);
        with_simd!(simd => self.solve(simd, &sums, &mut steps));
        steps.pop();
        steps
    }

    /// The segment in each lane. A lane that has ended is given the index after the last.
    #[inline(always)]
    fn row(&self, row: usize) -> [usize; LANES] {
        let index = |lane: usize| self.bounds[lane] + row;
        std::array::from_fn(|lane| if index(lane) < self.bounds[lane + 1] { index(lane) } else { self.links.len() })
    }

    /// An index after the last stands for the last, which ends its chain and so affects nothing that follows.
    #[inline(always)]
    fn links<S: Simd>(&self, simd: S, row: [usize; LANES]) -> Links<S> {
        Links::load(simd, gather(&self.segments, row), gather(&self.links, row))
    }

    #[inline(always)]
    fn solve<S: Simd>(&self, simd: S, sums: &[Sums], steps: &mut [Step]) {
        let (zero, rows) =
            (Lanes::splat(simd, 0.0), self.bounds.windows(2).map(|lane| lane[1] - lane[0]).max().unwrap_or(0));
        let (mut carry, mut eliminated) = ([[zero; 4]; 3], Vec::with_capacity(rows));
        for row in 0..rows {
            let (row, mut equations) = (self.row(row), Equations::new(simd));
            let (links, moments) = (self.links(simd, row), Moments::load(simd, gather(sums, row)));
            equations.fill(&links, &moments);
            let (factors, gains) = Factors::eliminate(&mut equations, &links, &mut carry);
            eliminated.push((row, factors));
            let (losses, gains) = ((moments.loss + links.loss_of_shape()).to_array(), gains.to_array());
            for lane in 0..LANES {
                (steps[row[lane]].loss, steps[row[lane]].gain) = (losses[lane], gains[lane]);
            }
        }
        let mut changes = [zero; 8];
        for (row, factors) in eliminated.iter().rev() {
            changes = factors.substitute(&changes);
            for (&index, changes) in row.iter().zip(records(&changes)) {
                steps[index].changes = changes.to_array();
            }
        }
    }
}

#[inline(always)]
fn gather<T>(all: &[T], indices: [usize; LANES]) -> [&T; LANES] {
    let last = all.len().checked_sub(1).expect("a system has a segment");
    indices.map(|index| &all[index.min(last)])
}
