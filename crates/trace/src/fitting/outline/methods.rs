//! Fits curves again by a method that needs exact points and tangents. The Béziers give it those, and its ends.

use inkcurve_core::vector::unit_or;
use inkcurve_fit::foot::project;
use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point};

use super::dense::starts_curve_or_line;
use super::nodes::Outline;
use crate::edges::sampling::Samples;
use crate::fitting::solver::node::{Node, assign_samples};
use crate::fitting::solver::run::{GuidePoint, Run};

/// In tolerances. The error that a method aims for, leaving room for the noise that the targets lack.
const AIM: f64 = 0.8;
/// A method also aims to stay within this many of the page's wiggles, so that it is as true as the page allows.
const WIGGLES_ALLOWED: f64 = 2.4;
/// Steps toward each sample's foot on its Bézier.
const PROJECTION_STEPS: usize = 3;

pub(super) fn refit(outline: &mut Outline, method: fn(&Run) -> Vec<CubicBez>) {
    let (samples, cost) = (&outline.edge.samples, outline.cost);
    let tolerance = (WIGGLES_ALLOWED * cost.first_split.wiggle).min(AIM * cost.tolerance);
    outline.refit(starts_curve_or_line, |curve, _| {
        let ends = [curve[0], curve[curve.len() - 1]];
        let points = (!ends[0].is_line()).then(|| guide(curve, samples))?;
        let cubics = method(&Run { points: &points, tolerance });
        as_nodes(&cubics, ends, &points[1..points.len() - 1], samples)
    });
}

/// The curve's start, each of its samples with its foot, and its end.
fn guide(curve: &[Node], samples: &Samples) -> Vec<GuidePoint> {
    let (start, end) = (curve[0], curve[curve.len() - 1]);
    let mut points = vec![GuidePoint::new(start.at, start.at, start.leaving)];
    for pair in curve.windows(2) {
        let (cubic, count, mut t) = (pair[0].cubic(&pair[1]), pair[0].count(&pair[1], samples), 0.0_f64);
        points.extend((0..count).map(|offset| {
            let sample = samples.target(samples.after(pair[0].first, offset));
            t = t.max(project(&cubic, sample, (offset as f64 + 0.5) / count as f64, PROJECTION_STEPS));
            GuidePoint::new(sample, cubic.eval(t), unit_or(cubic.deriv().eval(t).to_vec2(), pair[0].leaving))
        }));
    }
    points.push(GuidePoint::new(end.at, end.at, end.arriving));
    points
}

/// The nodes of a chain of cubics, each with its share of the run's `points`. None if there are too few for that.
fn as_nodes(
    cubics: &[CubicBez],
    [start, end]: [Node; 2],
    points: &[GuidePoint],
    samples: &Samples,
) -> Option<Vec<Node>> {
    if cubics.len() > points.len() || cubics.len() == 1 && start.first == end.first {
        return None;
    }
    let mut nodes: Vec<Node> = cubics.iter().map(|cubic| Node::starting(cubic, 0)).chain([end]).collect();
    nodes[0] = Node { handles: nodes[0].handles, ..start };

    // Walk as far along the samples as each cubic is long, then look around for the nearest.
    let mut offset = 0;
    for index in 1..cubics.len() {
        let (length, latest) = (nodes[index - 1].length(&nodes[index]), points.len() - (cubics.len() - index));
        let earliest = (offset + 1 + (0.6 * length) as usize).saturating_sub(2).clamp(offset + 1, latest);
        let between = |at: usize| -> Point { points[at - 1].sample.midpoint(points[at].sample) };
        let distance = |at: &usize| between(*at).distance_squared(nodes[index].at);
        let candidates = earliest..=latest.min(offset + 3 + (1.8 * length) as usize);
        offset = candidates.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        nodes[index].first = samples.after(start.first, offset);
    }
    assign_samples(samples, &mut nodes);
    Some(nodes)
}
