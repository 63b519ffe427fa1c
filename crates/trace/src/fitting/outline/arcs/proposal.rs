//! Cuts an outline's edge into lines, arcs and segments that stay as they are, by dynamic programming.
//!
//! Each line and arc is fitted alone, so a smooth joint costs what it would take to make its two curves touch. An arc
//! meets a free-form curve only in a corner: within a smooth free-form run, it would fit only by chance.

use kurbo::Point;

use super::OVERFITTING;
use super::places::{Place, places};
use crate::fitting::outline::Outline;
use crate::fitting::outline::nodes::segment_penalty;
use crate::fitting::solver::node::{Kind, Node};
use crate::fitting::solver::primitive::{Element, Figure, Moments, Primitive};

/// The most starts from which spans are still lengthened. It keeps the time linear.
const BEAM: usize = 8;
/// A span is not lengthened once its residual exceeds this many times the outline's usual loss, by this many penalties
/// of a line.
const LARGEST_RESIDUAL: [f64; 2] = [2.0, 3.0];
/// Pixels. A smaller radius cannot be told from a blurred corner.
const SMALLEST_RADIUS: f64 = 3.0;
/// Pixels, on exact samples and on stairs. A flatter arc cannot be told from a line.
const LEAST_SAGITTA: [f64; 2] = [0.5, 1.2];
/// In penalties of a line, for each segment that is kept. It was fitted with its neighbours, and the lines and arcs not
/// yet.
const HANDICAP: f64 = 1.0;
/// Radians. An arc that meets another curve at less than this need not cross it, so it cannot end in a corner.
const LEAST_TURN: f64 = 0.3;
/// The variance of the offset at the end of a least-squares line and of an arc, for unit noise, times their weight.
/// These are twice those of white noise, as stairs stay to one side of an edge.
const END_VARIANCES: [f64; 2] = [8.0, 18.0];

/// The kinds of span: what the outline has, a line, and an arc.
const KEPT: usize = 0;
const KINDS: usize = 3;

#[derive(Clone, Copy)]
struct Span {
    /// The place that it starts at, and the number and the weight of its samples.
    start: usize,
    count: usize,
    weight: f64,
    /// None for what the outline has.
    curve: Option<Primitive>,
    after_corner: bool,
    /// The kind of the span before, and the least cost up to this one's end.
    before: usize,
    cost: f64,
}

struct Proposer<'r, 'a> {
    outline: &'r Outline<'a>,
    /// The last is the end, which on a loop is the first again.
    places: Vec<Place>,
}

/// The figures that have an arc, each with the first of the outline's segments that it stands for, and their number.
pub(super) fn figures(outline: &Outline) -> Vec<(usize, usize, Figure)> {
    let proposer = Proposer { outline, places: places(outline) };
    let mut spans = proposer.cheapest();
    if outline.is_closed() {
        proposer.close(&mut spans);
    }
    let element = |span: &Span| {
        let (Place { first, node, .. }, at) = (&proposer.places[span.start], proposer.point(span.start));
        let at = node.filter(|_| span.after_corner).map_or(at, |node| outline.nodes[node].at);
        Some(Element::new(Node { at, first: *first, corner: span.after_corner, ..Node::default() }, span.curve?))
    };
    let has_arc = |figure: &Figure| figure.elements.iter().any(|element| !element.curve.is_line());
    if !outline.is_closed() {
        spans.push(Span { start: proposer.places.len() - 1, curve: None, ..spans[0] });
    } else if let Some(kept) = spans.iter().position(|span| span.curve.is_none()) {
        spans.rotate_left(kept);
        spans.push(spans[0]);
    } else {
        let figure = Figure { elements: spans.iter().filter_map(element).collect(), end: None };
        return if spans.len() > 1 && has_arc(&figure) { vec![(0, outline.len(), figure)] } else { Vec::new() };
    }
    let open = |run: &[Span]| {
        let (last, own) = run.split_last().filter(|(_, own)| !own.is_empty())?;
        let [start, end] = [proposer.places[own[0].start].node?, proposer.places[last.start].node?];
        let [from, to] =
            [start, end].map(|at| outline.node(at as isize)).map(|&node| Node { pinned: !node.is_loose, ..node });
        let mut figure = Figure { elements: own.iter().filter_map(element).collect(), end: Some(to) };
        figure.elements[0].node = from;
        // A smooth joint with the page's border, which is a line, would become a corner.
        let may_end = |at: usize, span: &Span| {
            let node = outline.node(at as isize);
            node.corner || !node.pinned && span.curve.is_some_and(Primitive::is_line)
        };
        (has_arc(&figure) && may_end(start, &own[0]) && may_end(end, &own[own.len() - 1]))
            .then(|| (start, outline.wrapped(end as isize - start as isize), figure))
    };
    spans.split_inclusive(|span| span.curve.is_none()).filter_map(open).collect()
}

impl Proposer<'_, '_> {
    fn point(&self, place: usize) -> Point {
        let (samples, first) = (&self.outline.edge.samples, self.places[place].first);
        samples.target(first).midpoint(samples.target(samples.before(first)))
    }

    fn node(&self, place: usize) -> Option<&Node> {
        self.places[place].node.map(|node| self.outline.node(node as isize))
    }

    fn cheapest(&self) -> Vec<Span> {
        let (cost, mut best) = (self.outline.cost, vec![[None::<Span>; KINDS]; self.places.len()]);
        // The place from which the outline's segments have to be kept together, as a spline's must, and their cost.
        let (mut kept_from, mut kept_cost, mut last_node) = (0, 0.0, 0);
        // Each live start, with the moments since then and the least cost of a span from there.
        let mut live: Vec<(usize, Moments, f64)> = Vec::new();
        let usual_loss = self.outline.loss() / self.outline.edge.samples.len() as f64;
        for end in 1..self.places.len() {
            let offer = |best: &mut [[Option<Span>; KINDS]], start: usize, curve: Option<Primitive>, own: f64| {
                let count = self.places[end].passed - self.places[start].passed;
                let weight = self.places[end].weighed - self.places[start].weighed;
                let span = Span { start, count, weight, curve, after_corner: false, before: KEPT, cost: own };
                let kind = curve.map_or(KEPT, |curve| 2 - usize::from(curve.is_line()));
                let mut least = best[end][kind].map_or(f64::MAX, |span| span.cost);
                for (before, earlier) in best[start].into_iter().enumerate() {
                    let (joint, after_corner) = match earlier {
                        Some(earlier) if earlier.cost + own + cost.penalties.corner[0].min(0.0) < least => {
                            let (joint, is_corner) = self.joint(&earlier, &span);
                            (earlier.cost + joint, is_corner)
                        }
                        None if start == 0 => (0.0, false),
                        _ => continue,
                    };
                    if joint + own < least {
                        (least, best[end][kind]) =
                            (joint + own, Some(Span { after_corner, before, cost: joint + own, ..span }));
                    }
                }
                own + best[start]
                    .iter()
                    .flatten()
                    .map(|earlier| earlier.cost)
                    .reduce(f64::min)
                    .unwrap_or(if start == 0 { 0.0 } else { f64::INFINITY })
            };
            if let Some((node, from)) = self.node(end).zip(self.node(last_node)) {
                kept_cost += f64::from(from.loss) * OVERFITTING
                    + HANDICAP * cost.penalties.line
                    + segment_penalty(&cost.penalties, from, node);
                if from.kind != Kind::Spline || node.kind != Kind::Spline || node.corner || end + 1 == self.places.len()
                {
                    // A line that the outline has is offered as a line, but for one that is right by construction.
                    if !from.is_line() || from.kind == Kind::Exact {
                        offer(&mut best, kept_from, None, kept_cost);
                    }
                    (kept_from, kept_cost) = (end, 0.0);
                }
                last_node = end;
            }
            if self.node(end - 1).is_some_and(|node| node.pinned) {
                live.clear();
            }
            if self.node(end - 1).is_none_or(|node| node.kind != Kind::Exact) {
                live.push((end - 1, Moments::about(self.point(end - 1)), 0.0));
            }
            live.retain_mut(|(start, moments, least)| {
                *moments += self.places[end - 1].moments;
                let count = self.places[end].passed - self.places[*start].passed;
                let (curves, residual) = self.fits(*moments, *start, count);
                let offered =
                    curves.into_iter().flatten().map(|(curve, own)| offer(&mut best, *start, Some(curve), own));
                *least = offered.fold(f64::MAX, f64::min);
                residual <= LARGEST_RESIDUAL[0] * usual_loss * count as f64 + LARGEST_RESIDUAL[1] * cost.penalties.line
            });
            if live.len() >= BEAM {
                // The newest has not yet shown what it is.
                let worst = (0..live.len() - 1).max_by(|&one, &other| live[one].2.total_cmp(&live[other].2));
                live.remove(worst.unwrap_or(0));
            }
        }
        let last = best[best.len() - 1].into_iter().flatten().min_by(|one, other| one.cost.total_cmp(&other.cost));
        let mut spans: Vec<Span> = std::iter::successors(last, |span| best[span.start][span.before]).collect();
        spans.reverse();
        spans
    }

    /// The line and the arc through `count` samples from a place on, each with its cost; and the lesser residual.
    #[inline(always)]
    fn fits(&self, moments: Moments, start: usize, count: usize) -> ([Option<(Primitive, f64)>; 2], f64) {
        let (samples, cost) = (&self.outline.edge.samples, self.outline.cost);
        let [from, middle, to] =
            [0, count / 2, count].map(|offset| samples.target(samples.after(self.places[start].first, offset)));
        let [line, circle] = moments.fits(to - from, (middle - from).cross(to - middle) > 0.0);
        let sagitta = LEAST_SAGITTA[0] + cost.coarseness * (LEAST_SAGITTA[1] - LEAST_SAGITTA[0]);
        let arc = circle.filter(|&(circle, _)| match circle {
            Primitive::Circle { radius, .. } if radius.abs() >= SMALLEST_RADIUS => {
                from.distance_squared(to) > 8.0 * radius.abs() * sagitta
                    || middle.distance_squared(from.midpoint(to)) > radius * radius
            }
            _ => false,
        });
        let with =
            |fit: Option<(Primitive, f64)>, penalty: f64| fit.map(|(curve, residual)| (curve, residual + penalty));
        ([with(line, cost.penalties.line), with(arc, cost.penalties.arc)], circle.or(line).map_or(0.0, |fit| fit.1))
    }

    /// The cost of the joint between two spans, and whether it is a corner.
    fn joint(&self, before: &Span, after: &Span) -> (f64, bool) {
        let (outline, penalties, at) = (self.outline, &self.outline.cost.penalties, self.point(after.start));
        let (Some(one), Some(other)) = (before.curve, after.curve) else {
            let index = self.places[after.start].node.unwrap_or(0) as isize;
            let has_arc = before.curve.or(after.curve).is_some_and(|curve| !curve.is_line());
            return (
                if has_arc && !outline.node(index).corner { f64::INFINITY } else { outline.joint(index) },
                outline.node(index).corner,
            );
        };
        let (turn, arcs) = (
            (one.tangent(at) - other.tangent(at)).hypot2(),
            usize::from(!one.is_line()) + usize::from(!other.is_line()),
        );
        let corner = match arcs > 0 && turn < LEAST_TURN * LEAST_TURN {
            true => f64::INFINITY,
            false => penalties.corner(arcs, turn, (before.count.min(after.count) as f64).powi(2)),
        };
        let variance = |curve: Primitive, span: &Span| END_VARIANCES[usize::from(!curve.is_line())] / span.weight;
        // Curves that touch far from the joint, or that run against each other there, do not meet smoothly.
        let reach = before.count.min(after.count) as f64;
        let smooth = match one.gap(other) {
            Some((gap, _, touching)) if touching.distance_squared(at) < reach * reach && turn < 1.0 => {
                gap * gap / (variance(one, before) + variance(other, after))
                    + if arcs == 2 { penalties.compound } else { 0.0 }
            }
            _ => f64::INFINITY,
        };
        (corner.min(smooth), corner < smooth)
    }

    /// Decides the joint at the first place, which the dynamic programming did not see. One curve may run across it.
    fn close(&self, spans: &mut Vec<Span>) {
        let &[first, .., last] = &spans[..] else { return };
        let (joint, is_corner) = self.joint(&last, &first);
        spans[0].after_corner = is_corner;
        if first.curve.is_none() || last.curve.is_none() || self.node(0).is_some_and(|node| node.pinned) {
            return;
        }
        let moments = |places: &mut dyn Iterator<Item = usize>| {
            let mut sum = Moments::about(self.point(0));
            places.for_each(|place| sum += self.places[place].moments);
            sum
        };
        let cheapest = |moments: Moments, start: usize, count: usize| {
            self.fits(moments, start, count).0.into_iter().flatten().min_by(|one, other| one.1.total_cmp(&other.1))
        };
        let (head, tail, count) = (0..spans[1].start, last.start..self.places.len() - 1, first.count + last.count);
        let alone = [(head.clone(), first), (tail.clone(), last)]
            .map(|(mut places, span)| cheapest(moments(&mut places), span.start, span.count).map_or(0.0, |fit| fit.1));
        if let Some((curve, together)) = cheapest(moments(&mut head.chain(tail)), last.start, count)
            && together < alone[0] + alone[1] + joint
        {
            spans.pop();
            spans[0] = Span { curve: Some(curve), count, ..last };
        }
    }
}
