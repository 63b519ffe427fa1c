//! Iterative Bézier fitting, extended from one cubic to chains of lines and cubics.
//!
//! The paper alternates between projections and least squares for two handles. Here the nodes move too, smooth joints
//! share one tangent, and only the distance across the curve counts, so a few Gauss–Newton steps settle a whole chain.
//!
//! Many chains are fitted at once, to fill the vector lanes. No chain's result depends on the others.

mod elimination;
mod equations;
mod link;
mod movement;
mod system;
#[cfg(test)]
mod tests;

use self::system::System;
use super::kernel::Problem;
use super::node::Node;

/// With each step, only this share of a chain's margin is left.
const MARGIN_DECAY: f64 = 0.4;

/// Nodes to be fitted. The first and the last keep any smooth tangent, and their place unless they are loose.
#[derive(Clone)]
pub(crate) struct Chain<'a> {
    pub problem: Problem<'a>,
    pub nodes: Vec<Node>,
    pub stop: Stop,
    /// The fall in the loss that the last step predicted.
    pub gain: f64,
    pub is_given_up: bool,
}

/// When the fit of a chain ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub steps: usize,
    /// A step that gains less is the last.
    pub negligible: f64,
    /// The chain is given up when its loss is expected to stay above `limit` by more than `margin`.
    pub limit: f64,
    pub margin: f64,
    /// Later steps are expected to gain this share of what the present one does.
    pub later_gains: f64,
}

impl Stop {
    pub const fn after(steps: usize) -> Self {
        Self { steps, negligible: 0.0, limit: f64::INFINITY, margin: 0.0, later_gains: 0.0 }
    }
}

impl<'a> Chain<'a> {
    pub fn new(problem: Problem<'a>, nodes: Vec<Node>, stop: Stop) -> Self {
        Self { problem, nodes, stop, gain: 0.0, is_given_up: false }
    }

    /// The number of its links in a system.
    fn links(&self) -> usize {
        self.nodes.len() - usize::from(!self.nodes[self.nodes.len() - 1].is_loose)
    }

    /// The loss, as of the last [`measure`].
    pub fn loss(&self) -> f64 {
        self.nodes[..self.nodes.len() - 1].iter().map(|node| f64::from(node.loss)).sum()
    }
}

/// Moves each chain's nodes toward their samples, until it stops.
pub(crate) fn fit(mut chains: Vec<&mut Chain>) {
    let mut system = System::default();
    while !chains.is_empty() {
        system.set(&chains);
        let all = system.steps();
        let mut steps = &all[..];
        chains.retain_mut(|chain| {
            let own = steps.split_off(..chain.links()).expect("each segment has a step");
            let sum = |[loss, gain]: [f64; 2], step: &system::Step| {
                [loss + f64::from(step.loss), gain + f64::from(step.gain)]
            };
            let ([loss, gain], stop) = (own.iter().fold([0.0; 2], sum), &mut chain.stop);
            chain.gain = if gain.is_finite() { gain } else { 0.0 };
            chain.is_given_up = loss - (1.0 + stop.later_gains) * chain.gain > stop.limit + stop.margin;
            if chain.is_given_up || !gain.is_finite() {
                return false;
            }
            movement::apply(chain.problem.samples, &mut chain.nodes, own);
            (stop.steps, stop.margin) = (stop.steps - 1, stop.margin * MARGIN_DECAY);
            stop.steps > 0 && gain >= stop.negligible
        });
    }
}

/// Gives each node the loss of the segment that leaves it.
pub(crate) fn measure(mut chains: Vec<&mut Chain>) {
    let mut system = System::default();
    system.set(&chains);
    let mut losses = system.losses().into_iter();
    for chain in &mut chains {
        let links = chain.links();
        chain.nodes[..links].iter_mut().zip(&mut losses).for_each(|(node, loss)| node.loss = loss);
    }
}
