//! A closed chain of nodes, with the edge that it is fitted to.

use kurbo::{Point, Vec2};

use crate::edges::sampling::Edge;
use crate::fitting::cost::{Cost, Penalties};
use crate::fitting::solver::kernel::{Problem, in_groups};
use crate::fitting::solver::node::{Kind, Node};

/// The last node's segment ends at the first. Work on a ring may turn it, so that another node comes first.
#[derive(Clone)]
pub(crate) struct Ring<'a> {
    pub edge: &'a Edge,
    pub cost: &'a Cost,
    pub nodes: Vec<Node>,
    /// What segments of [`Kind::Arc`] refer to.
    pub conics: Vec<Conic>,
}

/// A curve that some of a ring's cubics draw.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Conic {
    /// The radius is positive if it runs clockwise on the page.
    Circle { centre: Point, radius: f64 },
    /// With its long half axis and its short one.
    Ellipse { centre: Point, axes: [Vec2; 2] },
}

impl<'a> Ring<'a> {
    pub fn new(edge: &'a Edge, cost: &'a Cost, nodes: Vec<Node>) -> Self {
        Self { edge, cost, nodes, conics: Vec::new() }
    }

    pub fn problem(&self) -> Problem<'a> {
        Problem { samples: &self.edge.samples, loss: &self.cost.loss }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The index of a node that is counted on past either end.
    #[inline(always)]
    pub fn wrapped(&self, mut index: isize) -> usize {
        let count = self.len() as isize;
        index += if index < 0 { count } else { 0 } - if index >= count { count } else { 0 };
        if (0..count).contains(&index) { index as usize } else { index.rem_euclid(count) as usize }
    }

    #[inline(always)]
    pub fn node(&self, index: isize) -> &Node {
        &self.nodes[self.wrapped(index)]
    }

    /// The number of samples of the segment that leaves a node.
    #[inline(always)]
    pub fn count(&self, index: isize) -> usize {
        self.node(index).count(self.node(index + 1), &self.edge.samples)
    }

    /// Has every segment looked at again.
    pub fn unsettle(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.is_settled = false);
    }

    /// The loss, as it was last measured.
    pub fn loss(&self) -> f64 {
        self.nodes.iter().map(|node| f64::from(node.loss)).sum()
    }

    /// The penalty of all segments and joints.
    pub fn penalty(&self) -> f64 {
        let (penalties, [first, last]) = (&self.cost.penalties, [0, self.len() as isize - 1]);
        let joint = |at: isize| joint_penalty(penalties, self.node(at - 1), self.node(at), self.node(at + 1));
        chain_penalty(penalties, &self.nodes)
            + segment_penalty(penalties, self.node(last), self.node(first))
            + joint(first)
            + joint(last)
    }

    /// Works on the whole ring as a chain that ends with a copy of its first node. Neither may move.
    #[inline(always)]
    pub fn along(&mut self, work: impl FnOnce(&mut Vec<Node>)) {
        self.nodes.push(self.nodes[0]);
        work(&mut self.nodes);
        let (end, last) = (self.nodes[self.len() - 1], self.nodes[self.len() - 2]);
        self.nodes.pop();
        rejoin(&mut self.nodes[0], &end, last.is_line());
    }

    /// Cuts the ring into stretches at each node that `is_cut` picks, given the node before it. `refit` is shown each
    /// stretch and whether it is the whole uncut ring, and may give another with the same ends.
    pub fn refit(
        &mut self,
        is_cut: impl Fn(&Node, &Node) -> bool,
        refit: impl Fn(&[Node], bool) -> Option<Vec<Node>> + Sync,
    ) {
        let count = self.len();
        let first_cut = (0..count).find(|&at| is_cut(self.node(at as isize - 1), &self.nodes[at]));
        let mut old = std::mem::replace(&mut self.nodes, Vec::with_capacity(count));
        old.rotate_left(first_cut.unwrap_or(0));
        old.push(old[0]);
        let cuts: Vec<usize> = (0..=count).filter(|&at| at % count == 0 || is_cut(&old[at - 1], &old[at])).collect();
        let stretches: Vec<&[Node]> = cuts.windows(2).map(|pair| &old[pair[0]..=pair[1]]).collect();
        let new = in_groups(&stretches, self.edge.samples.len(), |stretches| {
            stretches.iter().map(|stretch| refit(stretch, first_cut.is_none())).collect()
        });
        let mut arriving = old[0].arriving;
        for (stretch, new) in stretches.into_iter().zip(new) {
            let [first, inner @ .., end] = new.as_deref().unwrap_or(stretch) else {
                unreachable!("a stretch has two ends")
            };
            self.nodes.push(Node { arriving, ..*first });
            self.nodes.extend(inner);
            arriving = end.arriving;
        }
        self.nodes[0].arriving = arriving;
    }
}

/// The penalty of a chain's segments and inner joints.
pub(super) fn chain_penalty(penalties: &Penalties, nodes: &[Node]) -> f64 {
    let segments = nodes.windows(2).map(|pair| segment_penalty(penalties, &pair[0], &pair[1]));
    let joints = nodes.windows(3).map(|three| joint_penalty(penalties, &three[0], &three[1], &three[2]));
    segments.sum::<f64>() + joints.sum::<f64>()
}

/// The last cubic of an arc pays for all of it.
#[inline(always)]
pub(super) fn segment_penalty(penalties: &Penalties, from: &Node, to: &Node) -> f64 {
    match (from.kind, to.kind) {
        (Kind::Cubic, _) => penalties.cubic,
        (Kind::Line | Kind::DigitalLine | Kind::Exact, _) => penalties.line,
        (Kind::Spline, _) => penalties.span(),
        (Kind::Arc(own), Kind::Arc(next)) if own == next => 0.0,
        (Kind::Arc(_), Kind::Arc(_)) if !to.corner => penalties.arc + penalties.compound,
        (Kind::Arc(_), _) => penalties.arc,
    }
}

#[inline(always)]
pub(super) fn joint_penalty(penalties: &Penalties, before: &Node, node: &Node, after: &Node) -> f64 {
    if !node.corner {
        return 0.0;
    }
    let shorter = node.at.distance_squared(before.at).min(node.at.distance_squared(after.at));
    let cubics = usize::from(!before.is_line()) + usize::from(!node.is_line());
    penalties.corner(cubics, (node.arriving - node.leaving).hypot2(), shorter)
}

/// Gives a node the arriving side of its copy at the end of a chain.
pub(super) fn rejoin(node: &mut Node, copy: &Node, is_after_line: bool) {
    node.corner |= copy.corner || (is_after_line && node.is_line());
    if node.corner {
        node.arriving = copy.arriving;
    } else if is_after_line {
        node.set_tangent(copy.arriving);
    }
}
