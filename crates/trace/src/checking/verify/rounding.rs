//! Segments as they are written: with their control points on the output grid.

use inkcurve_core::drawing::{GRID, GridPoint};
use kurbo::{CubicBez, Point, Vec2};

use crate::edges::sampling::Edge;
use crate::fitting::solver::node::Node;

/// The steps of the grid in a pixel of the page, along x and y.
pub(super) const PAGE_SCALE: Vec2 = Vec2::new(GRID, GRID);

#[inline(always)]
pub(super) fn on_grid(point: Point, scale: Vec2) -> GridPoint {
    let round = |value: f64| (value + 0.5_f64.copysign(value)) as i32;
    [round(point.x * scale.x), round(point.y * scale.y)]
}

#[inline(always)]
pub(super) fn off_grid([x, y]: GridPoint, scale: Vec2) -> Point {
    Point::new(f64::from(x) * (1.0 / scale.x), f64::from(y) * (1.0 / scale.y))
}

/// A segment's control points, from the edge's anchor. Handles are rounded from their node, which keeps tangents truest.
#[inline(always)]
pub(super) fn rounded(from: &Node, to: &Node, edge: &Edge) -> [GridPoint; 4] {
    let (start, end) = (on_grid(from.at, edge.scale), on_grid(to.at, edge.scale));
    let out = on_grid((from.leaving * from.handles[0]).to_point(), edge.scale);
    let back = on_grid((to.arriving * -from.handles[1]).to_point(), edge.scale);
    [start, [start[0] + out[0], start[1] + out[1]], [end[0] + back[0], end[1] + back[1]], end]
}

/// The rounded segment, in the edge's coordinates.
#[inline(always)]
pub(super) fn as_written(from: &Node, to: &Node, edge: &Edge) -> CubicBez {
    grid_cubic(rounded(from, to, edge), from.is_line(), edge.scale)
}

/// The segment with these control points. A line ignores the inner two, and becomes a cubic of even speed.
#[inline(always)]
pub(super) fn grid_cubic([p0, p1, p2, p3]: [GridPoint; 4], straight: bool, scale: Vec2) -> CubicBez {
    let (p0, p1, p2, p3) = (off_grid(p0, scale), off_grid(p1, scale), off_grid(p2, scale), off_grid(p3, scale));
    if straight {
        CubicBez::new(p0, p0.lerp(p3, 1.0 / 3.0), p0.lerp(p3, 2.0 / 3.0), p3)
    } else {
        CubicBez::new(p0, p1, p2, p3)
    }
}
