//! The arcs and ellipses of a ring, as a path records them in the page's coordinates.

use inkcurve_core::drawing::{GRID, ToKurbo, circular_arc, ellipse, exact, exact_point, set_arcs, set_ellipse};
use inkcurve_core::{Ellipse, Path};
use kurbo::Vec2;

use crate::fitting::outline::{Conic, Ring};
use crate::fitting::solver::node::Kind;

/// Gives a path that starts at the ring's node `start` the conics that it still draws.
pub(super) fn record(path: &mut Path, ring: &Ring, start: isize) {
    let (edge, count) = (ring.edge, ring.len());
    let (node, on_page) = (|index: usize| ring.node(start + index as isize), |point| exact_point(edge.to_page(point)));
    let (mut arcs, mut first) = (Vec::new(), 0);
    // On a page that was enlarged more one way than the other, a circle of the original is none.
    let scale = (edge.scale.x == edge.scale.y).then_some(edge.scale.x / GRID);
    for end in (1..=count).filter(|&end| end == count || node(end).kind != node(end - 1).kind) {
        let segments = std::mem::replace(&mut first, end)..end;
        let (Kind::Arc(index), Some(scale)) = (node(segments.start).kind, scale) else { continue };
        match ring.conics[index as usize] {
            Conic::Circle { centre, radius } => arcs.push(circular_arc(
                on_page(centre),
                exact(radius.abs() * scale),
                [on_page(node(segments.start).at), on_page(node(end).at)],
                radius > 0.0,
                segments,
            )),
            Conic::Ellipse { centre, axes } if segments.len() == count => {
                let radii = axes.map(|axis: Vec2| exact(axis.length() * scale));
                return set_ellipse(path, ellipse(on_page(centre), radii, exact((axes[0].y / axes[0].x).atan())));
            }
            Conic::Ellipse { .. } => {}
        }
    }
    set_arcs(path, arcs);
}

/// The reverse, for a ring that was read back from a path. The ends of its arcs get their unrounded places.
pub(super) fn restore(ring: &mut Ring, path: &Path) {
    let (edge, scale) = (ring.edge, GRID / ring.edge.scale.x);
    if let Some(Ellipse { centre, radii, angle, .. }) = path.ellipse() {
        let along = Vec2::from_angle(angle) * scale;
        ring.conics.push(Conic::Ellipse {
            centre: edge.local(centre.to_kurbo()),
            axes: [along * radii[0], along.turn_90() * radii[1]],
        });
        ring.nodes.iter_mut().for_each(|node| node.kind = Kind::Arc(0));
    }
    for (index, arc) in (0..).zip(path.arcs()) {
        let radius = arc.radius * if arc.clockwise { scale } else { -scale };
        ring.conics.push(Conic::Circle { centre: edge.local(arc.centre.to_kurbo()), radius });
        ring.nodes[arc.segments.clone()].iter_mut().for_each(|node| node.kind = Kind::Arc(index));
        for (node, at) in [(arc.segments.start, arc.start), (arc.segments.end % ring.len(), arc.end)] {
            ring.nodes[node].at = edge.local(at.to_kurbo());
        }
    }
}
