//! The changes of structure that the search may try at a node, each with an estimate of what it would gain.
//!
//! ```text
//! hope = a share of the loss that noise does not explain + the penalties saved − the loss that the simpler shape adds
//! ```

use inkcurve_core::vector::unit_or;
use inkcurve_fit::foot::project;
use kurbo::{CubicBez, ParamCurve, Point, Vec2};

use super::edits;
use super::nodes::{Outline, joint_penalty};
use crate::edges::sampling::Samples;
use crate::fitting::solver::kernel::ROUNDING_DEPTH;
use crate::fitting::solver::node::{Kind, Node};

// These estimates only decide what is tried. They are the values that best ranked the trials of an exhaustive search by
// their gain, and halving or doubling one changes the time more than the result.

/// The share of a segment's excess loss that more unknowns save, and the share of its neighbours'.
const FREED: [f64; 2] = [0.9, 0.12];
/// The share that any other change of structure saves.
const RECOVERED: f64 = 0.4;
/// The share of a change of shape that is left as loss once the neighbours have given way: to a line, and to a corner.
const STRAIGHTENING: f64 = 0.5;
const COLLAPSING: f64 = 0.04;
/// The loss of one cubic for two, and of two for three, for each cubed sample and fourth power of a radian.
const STIFFENING: [f64; 2] = [1e-7, 3e-8];
/// The loss of a common tangent, for each cubed sample of the shorter segment and each squared radian.
const SMOOTHING: f64 = 1e-4;
/// In penalties of a line. The first split cannot tell a blurred corner from a tight arc, so both hope for this more.
const CORNER_DOUBT: f64 = 1.5;
/// These losses can be a hundred times too high, so a patient search believes only this share of them.
const LEAST_BELIEF: f64 = 0.01;

/// The cosines of the largest and the least turn that a short segment may be a rounded corner of.
const CORNER_TURNS: std::ops::Range<f64> = -0.97..0.9;
/// Samples to each side of the corner that the arc starts with, at most.
const ROUNDING_REACH: usize = 5;
/// Samples, in a patient search and in a hasty one. A corner beside a shorter segment is not tried as an arc.
const ROUNDED_SIDE: [f64; 2] = [6.0, 14.0];
/// Pixels and radians. A cubic that turns by more at a shorter handle may be imitating a corner.
const HOOK: (f64, f64) = (5.0, 0.63);
/// At most this many of a segment's samples, evenly spread, are searched for the one that lies farthest from it.
const PROBES: usize = 6;
/// Squared pixels. The most loss that each sample of a digital line can owe to its stairs.
const DIGITAL_LINE_LOSS: f64 = 0.15;

/// A change at a node, or to the segment that leaves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// The segment gives way to a corner, which blur had rounded.
    Collapse,
    /// Its neighbours share it out.
    Dissolve,
    Bend,
    Straighten,
    Split,
    /// The node goes, and its two segments become one.
    MergeToLine,
    MergeToCubic,
    /// A corner becomes a smooth joint, or a tight arc.
    Smooth,
    Round,
    /// A cubic that hooks round at the node ends in a corner there. One that does so at both ends becomes a line.
    SharpenEnd,
    SharpenStart,
    SharpenBoth,
}

impl Move {
    /// How many segments before the node it starts, and how many it changes.
    pub fn reach(self) -> [usize; 2] {
        match self {
            Self::Collapse | Self::Dissolve => [1, 3],
            Self::MergeToLine | Self::MergeToCubic | Self::Smooth | Self::Round => [1, 2],
            Self::SharpenEnd => [1, 1],
            Self::Bend | Self::Straighten | Self::Split | Self::SharpenStart | Self::SharpenBoth => [0, 1],
        }
    }

    /// Of winners that overlap, the lowest is kept. A corner goes first, however little it gains: once more cubics have
    /// imitated it, no single move brings it back.
    pub fn rank(self) -> u8 {
        match self {
            Self::SharpenEnd | Self::SharpenStart | Self::SharpenBoth => 0,
            Self::Smooth | Self::Round => 2,
            _ => 1,
        }
    }

    /// Makes the move at the node `at`.
    pub fn apply(self, nodes: &mut Vec<Node>, samples: &Samples, at: usize) {
        match self {
            Self::Collapse | Self::Dissolve => edits::collapse(nodes, samples, at, self == Self::Collapse),
            Self::Bend => edits::bend(nodes, at),
            Self::Straighten => nodes[at].kind = Kind::Line,
            Self::Split => {
                let (kind, count) = (nodes[at].kind, nodes[at].count(&nodes[at + 1], samples));
                let worst = farthest_target(samples, &nodes[at], &nodes[at + 1]).clamp(2, count - 2);
                edits::split(nodes, samples, at, worst);
                // The longer part of a line stays a line.
                nodes[if 2 * worst > count { at } else { at + 1 }].kind = kind;
            }
            Self::MergeToLine => edits::merge(nodes, at, Kind::Line),
            Self::MergeToCubic => edits::merge(nodes, at, Kind::Cubic),
            Self::Smooth => edits::smooth(nodes, at),
            Self::Round => {
                let shorter = nodes[at - 1].count(&nodes[at], samples).min(nodes[at].count(&nodes[at + 1], samples));
                edits::round(nodes, samples, at, ROUNDING_REACH.min(shorter / 2));
            }
            Self::SharpenEnd => edits::sharpen(nodes, at - 1, [false, true], Kind::Cubic),
            Self::SharpenStart => edits::sharpen(nodes, at, [true, false], Kind::Cubic),
            Self::SharpenBoth => edits::sharpen(nodes, at, [true, true], Kind::Line),
        }
    }
}

/// What the estimates need to know of a segment.
#[derive(Clone, Copy)]
struct Survey<'a> {
    from: &'a Node,
    to: &'a Node,
    count: f64,
    penalty: f64,
    /// Its loss that noise does not explain.
    excess: f64,
}

impl<'a> Survey<'a> {
    #[inline(always)]
    fn of(outline: &'a Outline, at: isize) -> Self {
        let (from, to, cost) = (outline.node(at), outline.node(at + 1), outline.cost);
        let count = f64::from(from.count(to, &outline.edge.samples) as u32);
        let floor = if from.kind == Kind::DigitalLine { DIGITAL_LINE_LOSS } else { cost.usual_loss };
        // Beyond an open chain's end there is no segment.
        let excess = if count > 0.0 { f64::from(from.loss) - floor * count } else { 0.0 };
        Self {
            from,
            to,
            count,
            penalty: if from.is_line() { cost.penalties.line } else { cost.penalties.cubic },
            excess,
        }
    }

    /// About the angles by which its control polygon turns, at the end of each handle.
    fn turns(&self) -> [f64; 2] {
        let (Self { from, to, .. }, cubic) = (self, self.from.cubic(self.to));
        let middle = unit_or(cubic.p2 - cubic.p1, from.leaving);
        [from.leaving, to.arriving].map(|tangent| (middle - tangent).length())
    }

    /// Whether it hooks round at its start (`end` 0) or its end (1), where there is no corner.
    fn hooks(&self, end: usize) -> bool {
        let node = [self.from, self.to][end];
        !(node.corner || node.pinned || self.from.is_line())
            && self.from.handles[end] < HOOK.0
            && self.turns()[end] > HOOK.1
    }
}

/// The loss that a line would add to some segments, from the variance of their height over their chord.
fn straightened(segments: &[&Survey]) -> f64 {
    let start = segments[0].from.at;
    let along = unit_or(segments[segments.len() - 1].to.at - start, Vec2::new(1.0, 0.0));
    let height = |point: Point| along.cross(point - start);
    let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
    for own in segments {
        let CubicBez { p0, p1, p2, p3 } = own.from.cubic(own.to);
        let (a, b, c, d) = (height(p0), height(p1), height(p2), height(p3));
        // Simpson's rule, and the cubic term that it misses.
        let middle = (a + 3.0 * (b + c) + d) / 8.0;
        (count, sum) = (count + own.count, sum + own.count * (a + 4.0 * middle + d) / 6.0);
        squares +=
            own.count * ((a * a + 4.0 * middle * middle + d * d) / 6.0 + (a - d - 3.0 * (b - c)).powi(2) / 2800.0);
    }
    STRAIGHTENING * (squares - sum * sum / count)
}

/// Likewise with one cubic fewer, but for a factor. `corners` is the angle that they turn by between the segments.
fn stiffened(segments: &[&Survey], corners: f64) -> f64 {
    let turn = corners + segments.iter().flat_map(|own| own.turns()).sum::<f64>();
    segments.iter().map(|own| own.count).sum::<f64>().powi(3) * turn.powi(4)
}

/// A node with the segments around it, at which moves are weighed.
struct Site<'a, Offer> {
    outline: &'a Outline<'a>,
    at: usize,
    around: [Survey<'a>; 3],
    /// The least hope that is worth a trial, and the share of an estimated loss that is believed.
    least: f64,
    belief: f64,
    offer: Offer,
}

/// Shows `offer` the moves at some nodes of an outline that hope to gain more than `least`, with that hope. The `sites`
/// must rise. If `offer` returns true, it is shown only more hopeful moves at that node.
pub(super) fn hopeful(
    outline: &Outline,
    sites: impl Iterator<Item = usize>,
    least: f64,
    offer: impl FnMut(usize, Move, f64) -> bool,
) {
    let belief = LEAST_BELIEF + outline.cost.haste * outline.cost.haste;
    let mut site = Site { outline, at: usize::MAX - 1, around: [Survey::of(outline, 0); 3], least, belief, offer };
    for at in sites {
        let ([_, own, after], survey) = (site.around, |offset: isize| Survey::of(outline, at as isize + offset));
        site.around = if at == site.at + 1 { [own, after, survey(1)] } else { [survey(-1), survey(0), survey(1)] };
        (site.at, site.least) = (at, least);
        if outline.nodes[at].kind != Kind::Exact {
            site.add_freedom();
            if !outline.is_loop_of(2) {
                site.simplify_segment();
                site.change_joint();
            }
        }
    }
}

impl<Offer: FnMut(usize, Move, f64) -> bool> Site<'_, Offer> {
    /// Offers a move that may `gain` so much, less the loss that it has `added`. That is None if it is not possible.
    #[inline(always)]
    fn weigh(&mut self, kind: Move, gain: f64, added: impl FnOnce() -> Option<f64>) {
        if gain > self.least
            && self.outline.nodes[self.at].tried >> kind as u8 & 1 == 0
            && let Some(hope) = added().map(|added| gain - self.belief * added).filter(|&hope| hope > self.least)
            && (self.offer)(self.at, kind, hope)
        {
            self.least = hope;
        }
    }

    /// What the segment costs more as a cubic than as a line.
    #[inline(always)]
    fn bending(&self) -> f64 {
        let (Survey { from, to, .. }, penalties) = (self.around[1], &self.outline.cost.penalties);
        let corners = f64::from(u8::from(from.corner) + u8::from(to.corner));
        penalties.cubic - penalties.line + corners * (penalties.corner[1] - penalties.corner[0])
    }

    #[inline(always)]
    fn add_freedom(&mut self) {
        let [before, own, after] = self.around;
        let freed = FREED[0] * own.excess + FREED[1] * (before.excess + after.excess);
        self.weigh(Move::Bend, freed - self.bending(), || (own.from.kind == Kind::Line).then_some(0.0));
        self.weigh(Move::Split, freed - self.outline.cost.penalties.cubic, || (own.count >= 4.0).then_some(0.0));
    }

    #[inline(always)]
    fn simplify_segment(&mut self) {
        let ([before, own @ Survey { from, to, count, .. }, after], cost) = (self.around, self.outline.cost);
        let excess = before.excess + own.excess + after.excess;
        self.weigh(Move::Straighten, RECOVERED * excess + self.bending(), || {
            (!from.is_line()).then(|| straightened(&[&own]))
        });
        if from.pinned || to.pinned {
            return;
        }
        let saved = RECOVERED * excess + own.penalty;
        if CORNER_TURNS.contains(&from.arriving.dot(to.leaving)) {
            let joints = joint_penalty(&cost.penalties, before.from, from, to)
                + joint_penalty(&cost.penalties, from, to, after.to);
            let (turn, cubics) = (
                (from.arriving - to.leaving).hypot2(),
                usize::from(!before.from.is_line()) + usize::from(!to.is_line()),
            );
            let corner = cost.penalties.corner(cubics, turn, before.count.min(after.count).powi(2));
            self.weigh(Move::Collapse, saved + joints - corner + CORNER_DOUBT * cost.penalties.line, || {
                let depth = edits::meeting(from, to).distance(from.cubic(to).eval(0.5))
                    - f64::from(ROUNDING_DEPTH * cost.loss.blur) * turn.sqrt();
                Some(COLLAPSING * count * depth.max(0.0).powi(2))
            });
        }
        self.weigh(Move::Dissolve, saved, || {
            let is_smooth = !(from.corner || to.corner || before.from.is_line() && to.is_line());
            (is_smooth && count <= before.count + after.count)
                .then(|| STIFFENING[1] * stiffened(&[&before, &own, &after], 0.0))
        });
    }

    #[inline(always)]
    fn change_joint(&mut self) {
        let ([before, own @ Survey { from: node, .. }, after], outline) = (self.around, self.outline);
        if node.pinned {
            return;
        }
        let (cost, penalties, excess) = (outline.cost, &outline.cost.penalties, before.excess + own.excess);
        let (joint, turn) =
            (joint_penalty(penalties, before.from, node, own.to), (node.arriving - node.leaving).hypot2());
        let saved = RECOVERED * excess + before.penalty + own.penalty + joint;
        self.weigh(Move::MergeToLine, saved - penalties.line, || {
            (!outline.is_loop_of(3)).then(|| straightened(&[&before, &own]))
        });
        self.weigh(Move::MergeToCubic, saved - penalties.cubic, || {
            Some(STIFFENING[0] * stiffened(&[&before, &own], turn.sqrt()))
        });
        if node.corner {
            let shorter = before.count.min(own.count);
            self.weigh(Move::Smooth, RECOVERED * excess + joint, || Some(SMOOTHING * turn * shorter.powi(3)));
            // The bumps of a rough edge are no excuse here, as they hide a tight arc.
            let hidden = (cost.usual_loss - cost.noise_floor) * (before.count + own.count);
            let is_roomy = || (shorter >= cost.by_haste(ROUNDED_SIDE)).then_some(0.0);
            self.weigh(
                Move::Round,
                FREED[0] * (excess + hidden) + joint - penalties.cubic + CORNER_DOUBT * penalties.line,
                is_roomy,
            );
        } else {
            let sharpened =
                RECOVERED * excess - penalties.corner[1 + usize::from(!node.is_line() && !before.from.is_line())];
            self.weigh(Move::SharpenEnd, sharpened, || before.hooks(1).then_some(0.0));
            self.weigh(Move::SharpenStart, sharpened, || own.hooks(0).then_some(0.0));
            self.weigh(Move::SharpenBoth, sharpened + RECOVERED * after.excess, || {
                (own.hooks(0) && own.hooks(1)).then_some(0.0)
            });
        }
    }
}

/// The offset of the sample whose target lies farthest from a segment.
fn farthest_target(samples: &Samples, from: &Node, to: &Node) -> usize {
    let (cubic, count) = (from.cubic(to), from.count(to, samples));
    let distance = |offset: usize| {
        let target = samples.target(samples.after(from.first, offset));
        let t = project(&cubic, target, (offset as f64 + 0.5) / count as f64, if from.is_line() { 1 } else { 2 });
        (cubic.eval(t).distance_squared(target), offset)
    };
    let probes = (1..=PROBES.min(count - 3)).map(|probe| distance(count * probe / (PROBES.min(count - 3) + 1)));
    probes.fold((0.0, 0), |worst, own| if own.0 > worst.0 { own } else { worst }).1
}
