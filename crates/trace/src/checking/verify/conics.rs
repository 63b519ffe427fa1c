//! The arcs and ellipses of an outline, as a path records them in the page's coordinates.

use inkcurve_core::Path;
use inkcurve_core::drawing::{GRID, GridPoint, circular_arc, ellipse, exact, exact_point, set_arcs, set_ellipse};
use kurbo::Vec2;

use crate::fitting::outline::Conic;
use crate::fitting::solver::node::{Kind, Node};

/// Gives the path of some nodes the conics that it still draws. `last` is the node at which it ends.
pub(super) fn record(
    path: &mut Path,
    nodes: &[Node],
    last: &Node,
    conics: &[Conic],
    (anchor, scale): (GridPoint, Vec2),
) {
    // On a page that was enlarged more one way than the other, a circle of the original is none.
    if scale.x != scale.y {
        return;
    }
    let (zoom, origin) = (scale.x / GRID, Vec2::new(anchor[0].into(), anchor[1].into()) / GRID);
    let place = |index: usize| exact_point((nodes.get(index).unwrap_or(last).at.to_vec2() * zoom + origin).to_point());
    let (mut arcs, mut end) = (Vec::new(), 0);
    for own in nodes.chunk_by(|one, next| one.kind == next.kind) {
        let segments = end..end + own.len();
        end = segments.end;
        let Kind::Arc(index) = own[0].kind else { continue };
        match conics[index as usize].mapped(zoom, origin) {
            Conic::Circle { centre, radius } => {
                let ends = [segments.start, end].map(place);
                arcs.push(circular_arc(exact_point(centre), exact(radius.abs()), ends, radius > 0.0, segments));
            }
            Conic::Ellipse { centre, axes } if own.len() == nodes.len() => {
                let (radii, angle) = (axes.map(|axis| exact(axis.length())), exact((axes[0].y / axes[0].x).atan()));
                return set_ellipse(path, ellipse(exact_point(centre), radii, angle));
            }
            Conic::Ellipse { .. } => {}
        }
    }
    set_arcs(path, arcs);
}
