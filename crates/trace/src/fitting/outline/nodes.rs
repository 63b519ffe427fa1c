//! A loop or an open chain of nodes, with the edge that it is fitted to.

use kurbo::{Point, Vec2};

use crate::edges::sampling::Edge;
use crate::fitting::cost::{Cost, Penalties};
use crate::fitting::solver::kernel::{Problem, in_groups};
use crate::fitting::solver::node::{Kind, Node};

/// Each node starts a segment.
#[derive(Clone)]
pub(crate) struct Outline<'a> {
    pub edge: &'a Edge,
    pub cost: &'a Cost,
    pub nodes: Vec<Node>,
    pub form: Form,
    /// What segments of [`Kind::Arc`] refer to.
    pub conics: Vec<Conic>,
}

/// Where the last segment ends.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    /// At the first node. Work on a loop may turn it, so that another node comes first.
    Loop,
    /// At a node of its own. That and the first are pinned corners.
    Open(Node),
}

/// A curve that some of an outline's cubics draw.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Conic {
    /// The radius is positive if it runs clockwise on the page.
    Circle { centre: Point, radius: f64 },
    /// With its long half axis and its short one.
    Ellipse { centre: Point, axes: [Vec2; 2] },
}

impl Conic {
    /// Enlarged about the origin, and then moved.
    pub fn mapped(self, zoom: f64, shift: Vec2) -> Self {
        let map = |centre: Point| (centre.to_vec2() * zoom + shift).to_point();
        match self {
            Self::Circle { centre, radius } => Self::Circle { centre: map(centre), radius: radius * zoom },
            Self::Ellipse { centre, axes } => Self::Ellipse { centre: map(centre), axes: axes.map(|axis| axis * zoom) },
        }
    }
}

impl<'a> Outline<'a> {
    /// For an open edge, the last of the `nodes` is its end.
    pub fn new(edge: &'a Edge, cost: &'a Cost, nodes: Vec<Node>) -> Self {
        let mut outline = Self { edge, cost, nodes: Vec::new(), form: Form::Loop, conics: Vec::new() };
        outline.set_nodes(nodes);
        outline
    }

    /// Likewise.
    pub fn set_nodes(&mut self, mut nodes: Vec<Node>) {
        self.form = self.edge.ends.and_then(|_| nodes.pop()).map_or(Form::Loop, Form::Open);
        self.nodes = nodes;
    }

    pub fn is_closed(&self) -> bool {
        matches!(self.form, Form::Loop)
    }

    /// Whether it is a loop of no more segments than this.
    pub fn is_loop_of(&self, segments: usize) -> bool {
        self.is_closed() && self.len() <= segments
    }

    pub fn problem(&self) -> Problem<'a> {
        Problem { samples: &self.edge.samples, loss: &self.cost.loss }
    }

    /// The number of its segments.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The index of a node that is counted on past either end. An open chain stops at its ends.
    #[inline(always)]
    pub fn wrapped(&self, index: isize) -> usize {
        let count = self.len() as isize;
        let index = match self.form {
            _ if (0..count).contains(&index) => index,
            Form::Loop if (-count..2 * count).contains(&index) => index - count * index.signum(),
            Form::Loop => index.rem_euclid(count),
            Form::Open(_) => index.clamp(0, count),
        };
        index as usize
    }

    #[inline(always)]
    pub fn node(&self, index: isize) -> &Node {
        match (self.nodes.get(self.wrapped(index)), &self.form) {
            (Some(node), _) | (None, Form::Open(node)) => node,
            (None, Form::Loop) => unreachable!("a loop wraps round"),
        }
    }

    pub fn node_mut(&mut self, index: isize) -> &mut Node {
        let index = self.wrapped(index);
        match (self.nodes.get_mut(index), &mut self.form) {
            (Some(node), _) | (None, Form::Open(node)) => node,
            (None, Form::Loop) => unreachable!("a loop wraps round"),
        }
    }

    /// The number of samples of the segment that leaves a node.
    #[inline(always)]
    pub fn count(&self, index: isize) -> usize {
        self.node(index).count(self.node(index + 1), &self.edge.samples)
    }

    /// Has every segment looked at again.
    pub fn unsettle(&mut self) {
        self.nodes.iter_mut().for_each(Node::unsettle);
    }

    /// The loss, as it was last measured.
    pub fn loss(&self) -> f64 {
        self.nodes.iter().map(|node| f64::from(node.loss)).sum()
    }

    /// The penalty of all segments and joints.
    pub fn penalty(&self) -> f64 {
        let own = |at: isize| segment_penalty(&self.cost.penalties, self.node(at), self.node(at + 1)) + self.joint(at);
        (0..self.len() as isize).map(own).sum::<f64>()
            + if self.is_closed() { 0.0 } else { self.joint(self.len() as isize) }
    }

    /// The penalty of the joint at a node.
    pub fn joint(&self, at: isize) -> f64 {
        self.joint_between(at, [None; 3])
    }

    /// The same with other nodes before it, in its place or after it. An end costs as much as a corner with a line.
    #[inline(always)]
    pub fn joint_between(&self, at: isize, others: [Option<&Node>; 3]) -> f64 {
        let own = |place: usize| others[place].unwrap_or_else(|| self.node(at + place as isize - 1));
        let (before, node, after) = (own(0), own(1), own(2));
        match self.form {
            Form::Open(_) if at == 0 || at == self.len() as isize => {
                self.cost.penalties.corner[usize::from(!if at == 0 { node } else { before }.is_line())]
            }
            _ => joint_penalty(&self.cost.penalties, before, node, after),
        }
    }

    /// Works on all nodes as a chain. That of a loop ends with a copy of its first node, and neither may move.
    #[inline(always)]
    pub fn along(&mut self, work: impl FnOnce(&mut Vec<Node>)) {
        self.nodes.push(*self.node(self.len() as isize));
        work(&mut self.nodes);
        let end = self.nodes.pop().expect("a chain has an end");
        self.rejoin(self.len(), &end);
    }

    /// Gives a node the arriving side of its copy at the end of a chain. An open chain's end is that copy.
    pub(super) fn rejoin(&mut self, at: usize, copy: &Node) {
        let (is_end, is_after_line) = (!self.is_closed() && at == self.len(), self.nodes[at - 1].is_line());
        let node = self.node_mut(at as isize);
        node.corner |= copy.corner || (is_after_line && node.is_line());
        if is_end {
            *node = *copy;
        } else if node.corner {
            node.arriving = copy.arriving;
        } else if is_after_line {
            node.set_tangent(copy.arriving);
        }
    }

    /// Cuts the outline into stretches at each node that `is_cut` picks, given the node before it. `refit` is shown
    /// each stretch and whether it is the whole uncut outline, and may give another with the same ends.
    pub fn refit(
        &mut self,
        is_cut: impl Fn(&Node, &Node) -> bool,
        refit: impl Fn(&[Node], bool) -> Option<Vec<Node>> + Sync,
    ) {
        let count = self.len();
        let first_cut = (0..count).find(|&at| !self.is_closed() || is_cut(self.node(at as isize - 1), &self.nodes[at]));
        let old: Vec<Node> = (0..=count).map(|at| *self.node((first_cut.unwrap_or(0) + at) as isize)).collect();
        self.nodes.clear();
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
        self.node_mut(self.len() as isize).arriving = arriving;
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
