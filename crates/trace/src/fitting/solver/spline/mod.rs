//! Draws a smooth run as a cubic B-spline, by the iterated closest points of [`inkcurve_fit::bspline`].
//!
//! That method knows only weighted points. The run's Béziers give it those: some samples at a time become the one point
//! to which they pull the Béziers, so that blur and intervals count as they do in the loss.

#[cfg(test)]
mod tests;

use inkcurve_core::vector::unit_or;
use inkcurve_fit::bspline::{Run, Spline};
use inkcurve_fit::foot::project;
use kurbo::{ParamCurve, ParamCurveDeriv, Vec2};

use super::kernel::{Problem, Segment, in_groups, losses};
use super::node::{Kind, Node, assign_samples};

/// Points for each segment of the Béziers, unless it has fewer samples.
const POINTS: usize = 20;
/// As a share of the mean curvature. Added everywhere, so that a straight stretch gets knots too.
const LEAST_CURVATURE: f64 = 0.1;

/// A run of segments, as the points that a spline is fitted to.
pub(crate) struct Guide<'a> {
    problem: Problem<'a>,
    ends: [Node; 2],
    run: Run,
    /// The first sample of each point.
    firsts: Vec<usize>,
    /// What [`Spline::loss`] is for the segments themselves.
    pub loss: f64,
}

impl<'a> Guide<'a> {
    /// The ends of the `chain` will stay, and so will their tangents unless they are corners. A loop has no ends.
    pub fn along(problem: Problem<'a>, chain: &[Node], is_closed: bool) -> Self {
        let (samples, ends) = (problem.samples, [chain[0], chain[chain.len() - 1]]);
        let (mut run, mut firsts, mut turns, mut loss) = (Run::default(), Vec::new(), Vec::new(), 0.0);
        let (mut last, mut length, mut turn) = ((ends[0].at, ends[0].leaving), 0.0, 0.0);
        for pair in chain.windows(2) {
            let (cubic, count) = (pair[0].cubic(&pair[1]), pair[0].count(&pair[1], samples));
            let parts = count.min(POINTS);
            for [from, to] in (0..parts).map(|part| [part, part + 1].map(|end| count * end / parts)) {
                let own = (from..to).map(|offset| samples.after(pair[0].first, offset));
                let middle = own.clone().map(|index| samples.point(index).to_vec2()).sum::<Vec2>() / (to - from) as f64;
                let t = project(&cubic, middle.to_point(), (from + to) as f64 / (2 * count) as f64, 3);
                let (foot, velocity) = (cubic.eval(t), cubic.deriv().eval(t).to_vec2());
                let (tangent, acceleration) = (unit_or(velocity, last.1), cubic.deriv().deriv().eval(t).to_vec2());
                let curvature = (tangent.cross(acceleration) / velocity.hypot2().max(1.0)).clamp(-0.5, 0.5);
                let [_, pull, weight] = own
                    .map(|index| {
                        let offset = samples.point(index) - foot;
                        let (along, across) = (tangent.dot(offset), tangent.cross(offset));
                        problem.terms(index, across - curvature * along * along / 2.0, tangent.turn_90(), curvature)
                    })
                    .fold([0.0; 3], |sums, terms| std::array::from_fn(|term| sums[term] + terms[term]));
                (length, turn) = (length + foot.distance(last.0), turn + (tangent - last.1).length());
                (last, loss) = ((foot, tangent), loss + pull * pull / weight);
                let point = foot + tangent.turn_90() * (pull / weight);
                run.points.push([point.x, point.y]);
                run.weights.push(weight);
                run.parameters.push(length);
                turns.push(turn);
                firsts.push(samples.after(pair[0].first, from));
            }
        }
        length += last.0.distance(ends[1].at);
        turns.push(turn + (ends[1].arriving - last.1).length());
        run.parameters.iter_mut().for_each(|own| *own /= length);
        run.parameters = shares(&run.parameters, &turns);
        if !is_closed {
            run.ends = Some(
                [(ends[0], ends[0].leaving), (ends[1], ends[1].arriving)]
                    .map(|(end, way)| (!end.corner).then_some(way)),
            );
            for (end, parameter, index) in [(ends[1], 1.0, firsts.len()), (ends[0], 0.0, 0)] {
                run.points.insert(index, [end.at.x, end.at.y]);
                run.weights.insert(index, 1.0);
                run.parameters.insert(index, parameter);
                firsts.insert(index, end.first);
            }
        }
        Self { problem, ends, run, firsts, loss }
    }

    /// See [`Run::spline`]. Each span gets a sample at least.
    pub fn spline(&self, spans: usize, negligible: f64, limit: f64) -> Option<Spline> {
        let spline = (2 * spans <= self.firsts.len()).then(|| self.run.spline(spans, negligible, limit))??;
        let firsts = || spline.spans.iter().map(|span| self.firsts[span.1]);
        let end = if self.run.ends.is_some() { self.ends[1].first } else { firsts().next()? };
        let counts =
            firsts().zip(firsts().skip(1).chain([end])).map(|(from, to)| self.problem.samples.between(from, to));
        (counts.clone().all(|count| count > 0) && counts.sum::<usize>() <= self.problem.samples.len()).then_some(spline)
    }

    /// The chain that draws a spline, with its losses.
    pub fn nodes(&self, spline: &Spline) -> Vec<Node> {
        let ([start, end], samples, spans) = (self.ends, self.problem.samples, spline.spans.len());
        let node =
            |(cubic, first): &(_, usize)| Node { kind: Kind::Spline, ..Node::starting(cubic, self.firsts[*first]) };
        let mut nodes: Vec<Node> = spline.spans.iter().map(node).chain([end]).collect();
        if self.run.ends.is_some() {
            let (Node { leaving, handles, kind, .. }, last) = (nodes[0], spline.spans[spans - 1].0);
            nodes[0] = Node { leaving: if start.corner { leaving } else { start.leaving }, handles, kind, ..start };
            nodes[spans].arriving = if end.corner { unit_or(last.p3 - last.p2, end.arriving) } else { end.arriving };
            assign_samples(samples, &mut nodes);
        }
        // Twice round a loop, so that each node is an inner one once.
        for turn in [1, spans - 1].into_iter().filter(|_| self.run.ends.is_none()) {
            nodes[spans] = nodes[0];
            assign_samples(samples, &mut nodes);
            nodes[..spans].rotate_left(turn);
            nodes[spans] = nodes[0];
        }
        let segments = Vec::from_iter(nodes.windows(2).map(|pair| Segment::between(self.problem, &pair[0], &pair[1])));
        let losses = in_groups(&segments, segments.iter().map(|segment| segment.count).sum(), losses);
        nodes.iter_mut().zip(losses).for_each(|(node, loss)| node.loss = loss);
        nodes
    }
}

/// The share of all spans before each point. `turns` has how far the run has turned at each, and at its end. Their
/// density is the root of the curvature, which gives each span the same sagitta.
fn shares(parameters: &[f64], turns: &[f64]) -> Vec<f64> {
    let (least, mut last, mut total) = (LEAST_CURVATURE * turns[turns.len() - 1].max(1.0), (0.0, 0.0), 0.0);
    let mut shares = Vec::new();
    for (&place, &turn) in parameters.iter().chain(&[1.0]).zip(turns) {
        let length: f64 = place - last.0;
        total += length * ((turn - last.1) / length.max(1e-12) + least).sqrt();
        last = (place, turn);
        shares.push(total);
    }
    shares[..parameters.len()].iter().map(|share| share / total).collect()
}
