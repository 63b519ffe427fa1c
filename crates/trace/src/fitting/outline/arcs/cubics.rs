//! Draws a figure of lines and arcs as nodes, with cubics for its arcs.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::{Point, Vec2};

use crate::edges::sampling::Samples;
use crate::fitting::outline::ellipse::QUARTER_ERROR;
use crate::fitting::outline::nodes::{Conic, Outline};
use crate::fitting::solver::node::{Kind, Node};
use crate::fitting::solver::primitive::{Figure, Primitive};

/// An extreme gets no node of its own if it lies within this many radians of the arc's end, or stands out from that
/// end by fewer pixels than the second. Its cubic would be too short to be worth having.
const NEAR_END: [f64; 2] = [0.5, 0.5];
/// The share by which the handles of a quarter circle are shortened, so that it errs as much inward as outward. It
/// falls with the fourth power of the angle.
const SHORTENING: f64 = 9.2e-4;

/// The nodes, with one for the figure's end. The arcs' circles are added to the outline's. None if a line runs
/// backward, or if a segment would have no sample.
pub(crate) fn draw(figure: &Figure, outline: &mut Outline) -> Option<Vec<Node>> {
    let (samples, mut nodes) = (&outline.edge.samples, Vec::new());
    for (index, element) in figure.elements.iter().enumerate() {
        let (from, to) = (Node { is_settled: false, ..element.node }, figure.end_of(index));
        match element.curve {
            Primitive::Line { direction, .. } if direction.dot(to.at - from.at) <= 0.0 => return None,
            Primitive::Line { .. } => nodes.push(Node { kind: Kind::Line, ..from }),
            Primitive::Circle { centre, radius } => {
                let from = Node { kind: Kind::Arc(outline.conics.len() as u32), ..from };
                outline.conics.push(Conic::Circle { centre, radius });
                append_arc([from, to], (centre, radius), samples, outline.cost.conic_error(), &mut nodes)?;
            }
        }
    }
    nodes.push(figure.end.unwrap_or(nodes[0]));
    Some(nodes)
}

/// Appends the nodes of cubics that keep within `error` of an arc. One stands at each of its extremes in x and y.
fn append_arc(
    [from, to]: [Node; 2],
    (centre, radius): (Point, f64),
    samples: &Samples,
    error: f64,
    nodes: &mut Vec<Node>,
) -> Option<()> {
    // Angles count in the direction of travel.
    let (way, size, is_whole) = (radius.signum(), radius.abs(), from.first == to.first);
    let start = way * (from.at - centre).atan2();
    let sweep = if is_whole { TAU } else { (way * (to.at - centre).atan2() - start).rem_euclid(TAU) };
    let near_end = NEAR_END[0].min((2.0 * NEAR_END[1] / size).sqrt());
    let extremes = (1..=5).map(|quarter| f64::from(quarter) * FRAC_PI_2 - start.rem_euclid(FRAC_PI_2));
    let inner = extremes.filter(|angle| (near_end..sweep - near_end).contains(angle));

    let (mut passed, mut offset, count) = (0.0, 0, if is_whole { samples.len() } else { from.count(&to, samples) });
    for end in inner.chain([sweep]) {
        // The error of a cubic grows with the sixth power of its angle.
        let pieces = ((end - passed) / FRAC_PI_2 * (size * QUARTER_ERROR / error).powf(1.0 / 6.0)).ceil().max(1.0);
        let step = (end - passed) / pieces;
        let handle = size * 4.0 / 3.0 * (step / 4.0).tan() * (1.0 - SHORTENING * (step / FRAC_PI_2).powi(4));
        for angle in (0..pieces as u32).map(|piece| passed + f64::from(piece) * step) {
            let mut node = Node { handles: [handle; 2], ..from };
            if angle > 0.0 {
                let outward = Vec2::from_angle(way * (start + angle));
                let is_past = |&offset: &usize| {
                    way * outward.cross(samples.point(samples.after(from.first, offset)) - centre) > 0.0
                };
                offset = (offset + 1..count).find(is_past)?;
                (node.at, node.first, node.pinned) =
                    (centre + outward * size, samples.after(from.first, offset), false);
                node.set_tangent(outward.turn_90() * way);
            }
            nodes.push(node);
        }
        passed = end;
    }
    Some(())
}
