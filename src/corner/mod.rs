//! Splits a loop at its corners into smooth runs, and those into first lines and cubics.

mod candidates;
mod moments;
mod prices;
mod programme;

use fearless_simd::{Level, dispatch};
use kurbo::{Point, Vec2};

pub(crate) use self::prices::Prices;
use self::programme::{Programme, Span};
use crate::contour::Edge;
use crate::fit::chain::{Node, Samples, unit_or};

/// Splits one loop at a time, and keeps its buffers between them.
#[derive(Default)]
pub(crate) struct Splitter {
    points: Vec<Point>,
    lengths: Vec<f64>,
    candidates: Vec<usize>,
    pending: Vec<usize>,
    programme: Programme,
}

/// The cosine of the largest turn at which a curve that leaves the page's border is taken to be tangent to it.
const TANGENT_TO_BORDER: f64 = 0.85;
/// Samples. Above each of these the beam grows by eight starts, as long spans have more candidates along them.
const WIDER_BEAM: [usize; 2] = [150, 600];
/// Samples for each candidate. A busier edge, such as a halftone's, has no long spans.
const CALM: usize = 3;
/// No span takes more than this share of a loop, so that a loop has at least two.
const LONGEST_SHARE: f32 = 0.7;
/// How far first handles follow a span's speed at its ends, which is noisy, and not a third of its length.
const TRUST_IN_SPEED: f64 = 0.7;
/// The squared sine below which the meeting point of two spans is too uncertain to start from.
const NEARLY_PARALLEL: f64 = 0.1;
/// Pixels. Keeps the parameter rising where an edge runs across the way.
const SHORTEST_EDGE: f64 = 0.05;
/// Samples to each side over which a turn is measured: enough to see past one stair.
const TURN_REACH: usize = 3;
/// Pixels. The two sides of a hairline are nearer than this.
const HAIRLINE: f64 = 1.6;
/// Samples. A shorter loop is a speck.
const SHORTEST_HAIRLINE: usize = 24;
/// Samples. About the longest loop of a letter of body text.
const LONGEST_LETTER: usize = 300;

impl Splitter {
    /// Fills `ring` with at least two nodes.
    pub fn split(&mut self, edge: &Edge, prices: &Prices, ring: &mut Vec<Node>) {
        ring.clear();
        if edge.borders.is_empty() {
            self.split_closed(&edge.samples, prices, ring);
        } else {
            self.split_between_borders(edge, prices, ring);
        }
    }

    fn split_closed(&mut self, samples: &Samples, prices: &Prices, ring: &mut Vec<Node>) {
        let seam = sharpest(samples);
        let arm = |steps: usize| samples.point(samples.after(seam, steps));
        let width = |steps: usize| arm(steps).distance(arm(samples.len() - steps));
        // The tip of a wedge is as narrow, but widens. In a letter that is no sign that it was sharp.
        let stays_narrow = || samples.len() < LONGEST_LETTER || width(2 * TURN_REACH) - 0.5 < HAIRLINE;
        if samples.len() >= SHORTEST_HAIRLINE && width(TURN_REACH) < HAIRLINE && stays_narrow() {
            return self.split_capped(samples, seam, prices, ring);
        }
        self.cover(samples, seam, samples.len() + 1, prices, ring);
        let spans = &self.programme.spans;
        let (before, after) = (spans[spans.len() - 1], spans[0]);
        let squared_turn = (before.tangents[1] - after.tangents[0]).hypot2();
        let cubics = usize::from(!before.straight) + usize::from(!after.straight);
        let corner = prices.corner(cubics, squared_turn, f64::from(before.length.min(after.length)).powi(2));
        let is_corner = corner < squared_turn / f64::from(before.play + after.play);
        join(&mut ring[0], &before, &after, is_corner || before.straight && after.straight);
        if let [one, other] = &mut ring[..] {
            (one.straight, other.straight) = (false, false);
        }
    }

    /// The programme does not see the joint at its seam, and would taper a hairline to a point there. It gets a cap.
    fn split_capped(&mut self, samples: &Samples, tip: usize, prices: &Prices, ring: &mut Vec<Node>) {
        self.cover(samples, samples.after(tip, 1), samples.len() - 1, prices, ring);
        let (first, leaving) = (samples.before(tip), ring[0].leaving);
        let mut cap = Node { at: samples.target(first), first, handles: [HAIRLINE / 3.0; 2], ..Node::default() };
        cap.set_tangent(self.programme.spans.last().map_or(-leaving, |span| span.tangents[1]));
        ring[0].set_tangent(leaving);
        ring.push(cap);
    }

    fn split_between_borders(&mut self, edge: &Edge, prices: &Prices, ring: &mut Vec<Node>) {
        let samples = &edge.samples;
        let mut arriving = None;
        for (border, next) in edge.borders.iter().zip(edge.borders.iter().cycle().skip(1)) {
            let direction = unit_or(border.ends[1] - border.ends[0], Vec2::ZERO);
            ring.push(Node { leaving: direction, ..Node::exact(border.ends[0], border.first) });
            meet_border(ring.last_mut(), arriving.take(), direction);
            let first = samples.after(border.first, border.count);
            let (count, start) = (samples.between(first, next.first), ring.len());
            if count > 0 {
                self.cover(samples, first, count, prices, ring);
                let node = &mut ring[start];
                (node.at, node.pinned, node.arriving) = (border.ends[1], true, direction);
                if !node.straight && node.leaving.dot(direction) > TANGENT_TO_BORDER {
                    node.set_tangent(direction);
                }
                arriving = self.programme.spans.last().copied();
            }
        }
        let direction = ring[0].leaving;
        meet_border(ring.first_mut(), arriving, direction);
    }

    /// Appends a node for each span of the `count` samples from `first` on. The first is a corner.
    fn cover(&mut self, samples: &Samples, first: usize, count: usize, prices: &Prices, ring: &mut Vec<Node>) {
        self.points.clear();
        self.points.extend((0..count).map(|offset| samples.target(samples.after(first, offset))));
        if count == 1 {
            self.points.push(samples.target(samples.after(first, 1)));
        }
        self.measure_lengths();
        let is_closed = count > samples.len();
        candidates::candidates(&self.points, prices.wiggle, &mut self.candidates, &mut self.pending);
        if is_closed && self.candidates.len() < 4 {
            self.candidates.splice(.., (0..=4).map(|quarter| quarter * samples.len() / 4));
        }
        let longest = if is_closed { LONGEST_SHARE * self.lengths.iter().sum::<f64>() as f32 } else { f32::MAX };
        let is_calm = count >= CALM * self.candidates.len();
        let width = 1 + WIDER_BEAM.iter().filter(|&&least| is_calm && count > least).count();
        let (edge, candidates, programme) =
            ((&self.points[..], &self.lengths[..]), &self.candidates, &mut self.programme);
        dispatch!(Level::new(), simd => programme.solve(simd, edge, candidates, prices, width, longest));

        let mut before = None;
        for span in &self.programme.spans {
            let offset = self.candidates[span.start];
            let mut node = Node {
                at: self.points[offset],
                first: samples.after(first, offset),
                straight: span.straight,
                handles: span
                    .speeds
                    .map(|speed| f64::from(span.length) / 3.0 * (1.0 + TRUST_IN_SPEED * (f64::from(speed) - 1.0))),
                ..Node::default()
            };
            join(&mut node, before.unwrap_or(span), span, span.after_corner || before.is_none());
            ring.push(node);
            before = Some(span);
        }
    }

    /// Measures each edge over its neighbours too, so that noise does not add to the length.
    fn measure_lengths(&mut self) {
        let (points, last) = (&self.points, self.points.len() - 1);
        self.lengths.clear();
        self.lengths.extend((0..last).map(|index| {
            let (from, to) = (index.saturating_sub(1), (index + 2).min(last));
            let edge = points[index + 1] - points[index];
            edge.dot(unit_or(points[to] - points[from], Vec2::ZERO)).max(SHORTEST_EDGE)
        }));
    }
}

fn meet_border(node: Option<&mut Node>, arriving: Option<Span>, direction: Vec2) {
    if let (Some(node), Some(span)) = (node, arriving) {
        node.arriving = span.tangents[1];
        if !span.straight && node.arriving.dot(direction) > TANGENT_TO_BORDER {
            node.set_tangent(direction);
        }
    }
}

/// Gives a node the tangents of its two spans, or if it is smooth their mean, weighed by how sure each is.
fn join(node: &mut Node, before: &Span, after: &Span, is_corner: bool) {
    (node.arriving, node.leaving, node.corner) = (before.tangents[1], after.tangents[0], true);
    let offsets = [before.offsets[1], after.offsets[0]].map(f64::from);
    let normals = [node.arriving.turn_90(), node.leaving.turn_90()];
    if is_corner {
        // Where the two curves meet, unless they are too nearly parallel to tell.
        let sine = node.arriving.cross(node.leaving);
        node.at += (node.leaving * offsets[0] - node.arriving * offsets[1]) * (sine / (sine * sine + NEARLY_PARALLEL));
    } else {
        node.at += (normals[0] * (offsets[0] * f64::from(after.shift))
            + normals[1] * (offsets[1] * f64::from(before.shift)))
            / f64::from(before.shift + after.shift);
        let mean = node.arriving * f64::from(after.play / (before.play + after.play))
            + node.leaving * f64::from(before.play / (before.play + after.play));
        node.set_tangent(unit_or(mean, node.leaving));
    }
}

/// The sample at which the loop turns most, where a node is surest to be wanted.
fn sharpest(samples: &Samples) -> usize {
    let (x, y) = (&samples.target_x, &samples.target_y);
    let reach = TURN_REACH.min(samples.len() / 4);
    let mut best = (0.0, 0);
    for index in 0..samples.len() {
        let [dx, dy] = [x, y].map(|values| values[index] + values[index + 2 * reach] - 2.0 * values[index + reach]);
        if dx * dx + dy * dy > best.0 {
            best = (dx * dx + dy * dy, index);
        }
    }
    samples.after(best.1, reach)
}
