//! Puts the end of a stroke exactly on the stroke that it meets.

use inkcurve_core::drawing::{GRID, ToKurbo};
use inkcurve_core::parts::Parts;
use inkcurve_core::vector::unit_or;
use inkcurve_core::{Method, Path};
use kurbo::{Line, ParamCurve, ParamCurveNearest, PathSeg, Point, Vec2};
use rayon::prelude::*;

use super::Fitter;
use crate::checking::verify;
use crate::checking::verify::Checked;
use crate::edges::sampling::Edge;
use crate::fitting::outline::Outline;
use crate::fitting::solver::node::straighten;

/// Moving an end moves its own stroke a little, and others may end on that. The moves shrink from round to round.
const ROUNDS: usize = 6;
/// Traced pixels. An end goes to a corner or an end of its host that is this near.
const NODE_REACH: f64 = 0.7;
/// Traced pixels. The farthest that an end moves: along its own stroke if it can, as that changes no direction.
const FARTHEST: f64 = 1.5;
/// Pixels. A point of the output grid can be this far from a curve, and still be the nearest.
const ON_CURVE: f64 = 0.75 / GRID;

pub(super) fn join(fitted: &mut [Option<Checked>], fitter: &Fitter, method: Method) {
    let (lines, scale) = (fitter.lines, fitter.sampler.frame.enlargement());
    let mut due: Vec<usize> =
        (0..lines.len()).filter(|&index| fitted[index].is_some() && lines[index].hosts != [None; 2]).collect();
    let guests = due.clone();
    let mut paths: Vec<Path> = (0..lines.len()).map(|index| fitter.path(index, &fitted[index], method)).collect();
    for _ in 0..ROUNDS {
        let moves = |&index: &usize| {
            let target = |end: usize| {
                lines[index].hosts[end].and_then(|host| target(&paths[index], end, &paths[host], host == index, scale))
            };
            Some((index, [target(0), target(1)])).filter(|(_, targets)| *targets != [None; 2])
        };
        let (chosen, targets): (Vec<usize>, Vec<[Option<Point>; 2]>) = due.par_iter().filter_map(moves).unzip();
        let moved = fitter.in_batches(&chosen, |indices, edges, costs| {
            let outline = |((&index, edge), cost): ((&usize, _), _)| {
                let mut outline = fitted[index].as_ref()?.outline(edge, cost);
                move_ends(&mut outline, edge, targets[chosen.binary_search(&index).ok()?]);
                Some(outline)
            };
            verify::check(indices.iter().zip(edges).zip(costs).filter_map(outline).collect(), method)
        });
        for (index, checked) in moved {
            (paths[index], fitted[index]) = (checked.path(method), Some(checked));
        }
        let has_moved = |index: &usize| chosen.binary_search(index).is_ok();
        due = guests.iter().copied().filter(|&index| lines[index].hosts.iter().flatten().any(has_moved)).collect();
    }
}

/// Where a path's start (`end` 0) or its end has to go to lie on its host. None if it is there, or too far from it.
fn target(path: &Path, end: usize, host: &Path, is_own: bool, scale: f64) -> Option<Point> {
    let own = end * (path.parts().nodes.len() - 1);
    let segment = path.segments().nth(own)?.to_kurbo();
    let segment = if end == 0 { segment.reverse() } else { segment };
    let (at, reach) = (segment.end(), FARTHEST * scale);
    let is_near = |(index, segment): &(usize, PathSeg)| {
        let hull = segment.to_cubic();
        let bounds = kurbo::Rect::from_points(hull.p0, hull.p3).union_pt(hull.p1).union_pt(hull.p2);
        !(is_own && *index == own) && bounds.inflate(reach, reach).contains(at)
    };
    let near: Vec<(usize, PathSeg)> =
        host.segments().map(|segment| segment.to_kurbo()).enumerate().filter(is_near).collect();
    let nearest = |points: &mut dyn Iterator<Item = Point>| {
        points.min_by(|one, other| one.distance(at).total_cmp(&other.distance(at)))
    };

    let mut corners = near
        .iter()
        .flat_map(|&(index, segment)| {
            let is_end = |end: usize| !host.is_closed() && index == end * (host.parts().nodes.len() - 1);
            [(host.parts().nodes[index].corner || is_end(0)).then(|| segment.start()), is_end(1).then(|| segment.end())]
        })
        .flatten();
    if let Some(corner) = nearest(&mut corners).filter(|corner| corner.distance(at) < NODE_REACH * scale) {
        return (corner != at).then_some(corner);
    }
    let foot = nearest(&mut near.iter().map(|(_, segment)| segment.eval(segment.nearest(at, ON_CURVE / 100.0).t)))?;
    let onward = unit_or(at - segment.to_cubic().eval(0.99), Vec2::ZERO) * reach;
    let probe = Line::new(at - onward, at + onward);
    let mut crossings =
        near.iter().flat_map(|(_, segment)| segment.intersect_line(probe)).map(|crossing| probe.eval(crossing.line_t));
    (ON_CURVE..reach).contains(&foot.distance(at)).then(|| nearest(&mut crossings).unwrap_or(foot))
}

fn move_ends(outline: &mut Outline, edge: &Edge, targets: [Option<Point>; 2]) {
    for (node, target) in [0, outline.len() as isize].into_iter().zip(targets) {
        if let Some(target) = target {
            outline.node_mut(node).at = edge.local(target);
        }
    }
    outline.along(|nodes| straighten(nodes));
}
