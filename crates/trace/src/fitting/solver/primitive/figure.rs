//! Fits a chain of lines and arcs to its samples, so that they are tangent at smooth joints and cross at corners.
//!
//! The unknowns are those of the lines and circles. The nodes follow from them, so a tangent point slides for free.

use inkcurve_fit::banded::Banded;
use kurbo::{Point, Vec2};

use super::Primitive;
use crate::fitting::solver::kernel::Problem;
use crate::fitting::solver::node::{Node, assign_samples};

/// Gauss–Newton steps: those after which samples may go to another element, and the most.
const STEPS: [usize; 2] = [4, 8];
/// Pixels. A fit has converged when its nodes move by less than the first, and its curves miss them by less than the
/// second.
const CONVERGED: [f64; 2] = [1e-2, 1e-4];
/// In samples' weights: of a gap between two curves that have to be tangent, and of a change to a fixed unknown.
const TANGENT: f64 = 1e9;
const HOLD: f64 = 1e18;
/// In samples' weights. Keeps the unknown that a line lacks, and the radius of a nearly straight arc, finite.
const DAMPING: f64 = 1e-5;
/// Samples, and how many more for each pixel of blur. Those this near a corner are rounded, and have no say.
const ROUNDED: [f64; 2] = [1.0, 2.0];

/// A line or an arc, with the node that it starts at.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Element {
    pub node: Node,
    pub curve: Primitive,
    pub fixed: Fixed,
}

/// Values that a fit has to keep.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Fixed {
    pub direction: Option<Vec2>,
    pub centre: Option<Point>,
    pub radius: Option<f64>,
}

/// Lines and arcs that follow each other. One arc alone may be a closed figure: a whole circle.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub elements: Vec<Element>,
    /// The node that an open figure ends at. Its two ends keep their samples, and their place too if they are pinned.
    pub end: Option<Node>,
}

impl Element {
    pub fn new(node: Node, curve: Primitive) -> Self {
        Self { node, curve, fixed: Fixed::default() }
    }

    /// Gives the curve its fixed values, and returns which of its unknowns those are.
    fn fix(&mut self) -> [bool; 3] {
        let Fixed { direction: fixed_direction, centre: fixed_centre, radius: fixed_radius } = self.fixed;
        match &mut self.curve {
            Primitive::Line { direction, .. } => {
                *direction = fixed_direction.unwrap_or(*direction);
                [false, fixed_direction.is_some(), false]
            }
            Primitive::Circle { centre, radius } => {
                (*centre, *radius) =
                    (fixed_centre.unwrap_or(*centre), fixed_radius.unwrap_or(*radius).copysign(*radius));
                [fixed_centre.is_some(), fixed_centre.is_some(), fixed_radius.is_some()]
            }
        }
    }
}

impl Figure {
    /// The number of samples beside a corner that tell nothing about the curves that meet in it.
    pub fn rounded_samples(problem: &Problem) -> usize {
        (ROUNDED[0] + ROUNDED[1] * f64::from(problem.loss.blur)).ceil() as usize
    }

    /// The node at which an element ends.
    pub fn end_of(&self, index: usize) -> Node {
        self.elements.get(index + 1).map(|next| next.node).or(self.end).unwrap_or(self.elements[0].node)
    }

    /// None if the curves cannot be made to meet, or if their loss is plainly going to exceed `limit`.
    pub fn fitted(mut self, problem: &Problem, limit: f64) -> Option<Self> {
        let mut matrix = Banded::default();
        for step in 0..STEPS[1] {
            let (changes, loss) = self.step(problem, &mut matrix);
            if loss > limit {
                return None;
            }
            for (element, &change) in self.elements.iter_mut().zip(changes.as_chunks().0) {
                element.curve = element.curve.moved(change);
                element.fix();
            }
            let [moved, missed] = self.place_nodes();
            if !(moved + missed).is_finite() {
                return None;
            }
            if moved < CONVERGED[0] && missed < CONVERGED[1] || step + 1 == STEPS[1] {
                return (missed < CONVERGED[1]).then_some(self);
            }
            if step < STEPS[0] {
                self.assign_samples(problem);
            }
        }
        None
    }

    /// The indices of the elements before and after each inner joint.
    fn joints(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let count = self.elements.len();
        let is_closed = self.end.is_none() && count > 1;
        (1..count + usize::from(is_closed)).map(move |after| [after - 1, after % count])
    }

    /// The changes of the unknowns, and the loss that they are predicted to leave.
    fn step(&mut self, problem: &Problem, matrix: &mut Banded<12>) -> (Vec<f64>, f64) {
        let count = self.elements.len();
        let (mut side, mut of_samples) = (vec![0.0; 3 * count], Vec::with_capacity(count));
        matrix.reset(3 * count, self.end.is_none());
        matrix.damp(DAMPING);
        for index in 0..count {
            let (is_fixed, end) = (self.elements[index].fix(), self.end_of(index));
            let Element { node, curve, .. } = self.elements[index];
            let mut equations = Equations::of_samples(problem, curve, [&node, &end]);
            of_samples.push(equations);
            for held in [node, end].into_iter().filter(|node| node.pinned) {
                let (distance, normal) = curve.beside(held.at);
                equations.add(curve.slopes(held.at, normal), TANGENT, TANGENT * distance);
            }
            (0..3).filter(|&unknown| is_fixed[unknown]).for_each(|unknown| equations.matrix[unknown][unknown] += HOLD);
            matrix.add_block(3 * index, &equations.matrix);
            side[3 * index..][..3].copy_from_slice(&equations.side);
        }
        for [before, after] in self.joints().filter(|&[_, after]| !self.elements[after].node.corner) {
            let Some((gap, [[a, b, c], [d, e, f]], _)) = self.elements[before].curve.gap(self.elements[after].curve)
            else {
                continue;
            };
            let slopes = [a, b, c, d, e, f];
            matrix.add_block(3 * before, &slopes.map(|one| slopes.map(|other| TANGENT * one * other)));
            (0..6).for_each(|place| side[(3 * before + place) % (3 * count)] -= TANGENT * gap * slopes[place]);
        }
        matrix.factor();
        matrix.solve(&mut side);
        let loss = of_samples.iter().zip(side.as_chunks().0).map(|(own, change)| own.loss_after(change)).sum();
        (side, loss)
    }

    /// Puts the nodes where their curves meet. Returns how far they moved, and how far they are off those curves.
    fn place_nodes(&mut self) -> [f64; 2] {
        let (mut moved, mut missed) = (0.0, 0.0);
        let mut place = |node: &mut Node, at: Point, [before, after]: [Option<Primitive>; 2]| {
            let at = if node.pinned { node.at } else { at };
            // Sums, as a maximum would lose a NaN.
            moved += std::mem::replace(&mut node.at, at).distance_squared(at);
            missed += [before, after].into_iter().flatten().map(|curve| curve.beside(at).0.powi(2)).sum::<f64>();
            let [arriving, leaving] = [before, after].map(|curve| curve.map(|curve| curve.tangent(at)));
            (node.arriving, node.leaving) = (arriving.unwrap_or(node.arriving), leaving.unwrap_or(node.leaving));
            if !node.corner {
                node.set_tangent(leaving.unwrap_or(node.arriving));
            }
        };
        for [before, after] in self.joints() {
            let (one, Element { node, curve, .. }) = (self.elements[before].curve, &mut self.elements[after]);
            let touching = one.gap(*curve).filter(|_| !node.corner).map(|(.., at)| at);
            place(node, touching.unwrap_or_else(|| one.crossing(*curve, node.at)), [Some(one), Some(*curve)]);
        }
        let (last, is_circle) = (self.elements[self.elements.len() - 1].curve, self.elements.len() == 1);
        if let Some(end) = &mut self.end {
            place(end, last.foot(end.at), [Some(last), None]);
        }
        if self.end.is_some() || is_circle {
            let Element { node, curve, .. } = &mut self.elements[0];
            let at = match *curve {
                // The start of a whole circle keeps its tangent, and so stays at an extreme.
                Primitive::Circle { centre, radius } if self.end.is_none() => centre - node.leaving.turn_90() * radius,
                _ => curve.foot(node.at),
            };
            place(node, at, [None, Some(*curve)]);
        }
        [moved.sqrt(), missed.sqrt()]
    }

    fn assign_samples(&mut self, problem: &Problem) {
        for [before, after] in self.joints() {
            let mut nodes = [self.elements[before].node, self.elements[after].node, self.end_of(after)];
            assign_samples(problem.samples, &mut nodes);
            self.elements[after].node = nodes[1];
        }
    }
}

/// The indices of the samples between two nodes, less those that a corner's rounding has moved.
fn own_samples(problem: &Problem, [from, to]: [&Node; 2]) -> impl Iterator<Item = usize> {
    let (samples, first) = (problem.samples, from.first);
    let count = if first == to.first { samples.len() } else { from.count(to, samples) };
    let [skipped, left] =
        [from, to].map(|node| usize::from(node.corner) * Figure::rounded_samples(problem).min(count / 4));
    (skipped..count - left).map(move |offset| samples.after(first, offset))
}

/// The normal equations of one curve.
#[derive(Clone, Copy, Default)]
struct Equations {
    loss: f64,
    matrix: [[f64; 3]; 3],
    side: [f64; 3],
}

impl Equations {
    /// Adds a term whose half has the first derivative `pull` and the second `weight` by a distance with these
    /// `slopes`.
    #[inline(always)]
    fn add(&mut self, slopes: [f64; 3], weight: f64, pull: f64) {
        for (place, slope) in slopes.into_iter().enumerate() {
            self.matrix[place].iter_mut().zip(slopes).for_each(|(entry, other)| *entry += weight * slope * other);
            self.side[place] -= pull * slope;
        }
    }

    /// Their loss is that of the Béziers, but for the samples beside corners.
    fn of_samples(problem: &Problem, curve: Primitive, ends: [&Node; 2]) -> Self {
        let curvature = if let Primitive::Circle { radius, .. } = curve { radius.recip() } else { 0.0 };
        let mut all = Self::default();
        for index in own_samples(problem, ends) {
            let point = problem.samples.point(index);
            let (distance, normal) = curve.beside(point);
            let [loss, pull, weight] = problem.terms(index, distance, normal, curvature);
            all.add(curve.slopes(point, normal), weight, pull);
            all.loss += loss;
        }
        all
    }

    fn loss_after(&self, change: &[f64; 3]) -> f64 {
        let dot = |row: &[f64; 3]| row[0] * change[0] + row[1] * change[1] + row[2] * change[2];
        self.loss - 2.0 * dot(&self.side) + dot(&self.matrix.each_ref().map(dot))
    }
}
