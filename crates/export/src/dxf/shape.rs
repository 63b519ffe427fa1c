//! A path as the entities that CAD programs know, in the image's pixels.

use inkcurve_core::drawing::ToKurbo;
use inkcurve_core::parts::Parts;
use inkcurve_core::{CircularArc, Path};
use kurbo::{Affine, Point};

use crate::flatten;

/// One entity.
pub(super) enum Shape<'a> {
    Polyline {
        vertices: Vec<Point>,
        is_closed: bool,
    },
    Line([Point; 2]),
    /// A whole circle, if it ends where it starts.
    Arc(&'a CircularArc),
    /// The image of the unit circle.
    Ellipse(Affine),
    /// The control points of a chain of cubics.
    Spline(Vec<Point>),
}

/// What a path is in its drawing.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Outline,
    /// The outline of a region.
    Border,
    Stroke,
}

impl Role {
    /// The arcs to write as such. The unrounded end of an arc would move a junction for only some of its regions.
    pub fn arcs(self, path: &Path) -> &[CircularArc] {
        if self == Self::Border && path.arcs().iter().any(|arc| arc.start != arc.end) { &[] } else { path.arcs() }
    }
}

/// A polyline, a circle or an ellipse is one entity. Any other path is a chain of lines, arcs, and splines from corner
/// to corner. Unless pixels are square, arcs stay splines, and a circle is an ellipse.
pub(super) fn shapes(path: &Path, role: Role, are_pixels_square: bool) -> Vec<Shape<'_>> {
    let (nodes, count) = (&path.parts().nodes, path.parts().nodes.len());
    if count > 1 && nodes.iter().all(|node| node.handles.is_none()) {
        return vec![Shape::Polyline { vertices: flatten::nodes(path), is_closed: path.is_closed() }];
    }
    match (path.ellipse(), path.arcs()) {
        (Some(ellipse), _) => return vec![Shape::Ellipse(ellipse.to_kurbo())],
        (_, [circle]) if circle.start == circle.end && !are_pixels_square => {
            return vec![Shape::Ellipse(
                Affine::scale(circle.radius).then_translate(circle.centre.to_kurbo().to_vec2()),
            )];
        }
        _ => {}
    }

    let arcs = if are_pixels_square { role.arcs(path) } else { &[] };
    let (segments, joints, mut arc_of) = (Vec::from_iter(path.segments()), joints(path, arcs), vec![None; count]);
    arcs.iter().for_each(|arc| arc_of[arc.segments.clone()].fill(Some(arc)));
    let is_one_entity = |&before: &usize, &after: &usize| match (arc_of[before], arc_of[after]) {
        (None, None) => nodes[before].handles.is_some() && nodes[after].handles.is_some() && !nodes[after].corner,
        (one, other) => one == other,
    };
    let starts_entity = |index: &usize| !is_one_entity(&((index + count - 1) % count), index);
    // A stroke starts where the pen is set down.
    let first = if role == Role::Stroke { 0 } else { (0..count).find(starts_entity).unwrap_or(0) };
    let shape = |run: &[usize]| {
        let rest = run.iter().flat_map(|&index| &segments[index].points()[1..]).map(|point| point.to_kurbo());
        let mut points: Vec<Point> = std::iter::once(joints[run[0]]).chain(rest).collect();
        points.pop();
        points.push(joints[(run[run.len() - 1] + 1) % joints.len()]);
        match (arc_of[run[0]], &points[..]) {
            (Some(arc), _) => Shape::Arc(arc),
            (None, &[from, to]) => Shape::Line([from, to]),
            (None, _) => Shape::Spline(points),
        }
    };
    Vec::from_iter((first..count).chain(0..first)).chunk_by(is_one_entity).map(shape).collect()
}

/// The [nodes](flatten::nodes), or in their place the unrounded ends of arcs. Level and upright lines stay so, but for
/// those at the ends of an open path, where other strokes may meet it.
fn joints(path: &Path, arcs: &[CircularArc]) -> Vec<Point> {
    let mut joints = flatten::nodes(path);
    let (nodes, count) = (&path.parts().nodes, joints.len());
    let ends = arcs.iter().flat_map(|arc| {
        let [before, after] = [arc.segments.start + count - 1, arc.segments.end].map(|index| index % count);
        [(arc.segments.start, arc.start, before, before), (after, arc.end, after, (after + 1) % count)]
    });
    let is_inner = |joint: usize| path.is_closed() || (1..count - 1).contains(&joint);
    for (own, at, segment, far) in ends.clone() {
        if is_inner(far) && nodes[segment].handles.is_none() {
            let [x, y] = [0, 1].map(|axis| nodes[own].at[axis] == nodes[far].at[axis]);
            joints[far] = Point::new(if x { at.x } else { joints[far].x }, if y { at.y } else { joints[far].y });
        }
    }
    ends.for_each(|(own, at, ..)| joints[own] = at.to_kurbo());
    joints
}
