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

/// A segment's control points. Those of a line are its ends, twice. Handles are rounded from their node, which keeps
/// tangents truest.
#[inline(always)]
pub(super) fn rounded(from: &Node, to: &Node, scale: Vec2) -> [GridPoint; 4] {
    let (start, end) = (on_grid(from.at, scale), on_grid(to.at, scale));
    let handles = if from.is_line() { [0.0; 2] } else { from.handles };
    let out = on_grid((from.leaving * handles[0]).to_point(), scale);
    let back = on_grid((to.arriving * -handles[1]).to_point(), scale);
    [start, [start[0] + out[0], start[1] + out[1]], [end[0] + back[0], end[1] + back[1]], end]
}

/// The rounded segment, in the edge's coordinates.
#[inline(always)]
pub(super) fn as_written(from: &Node, to: &Node, edge: &Edge) -> CubicBez {
    grid_cubic(rounded(from, to, edge.scale), edge.scale)
}

/// The segment with these control points. A line becomes a cubic of even speed.
#[inline(always)]
pub(super) fn grid_cubic([a, b, c, d]: [GridPoint; 4], scale: Vec2) -> CubicBez {
    let (p0, p1, p2, p3) = (off_grid(a, scale), off_grid(b, scale), off_grid(c, scale), off_grid(d, scale));
    if (a == b) & (c == d) {
        CubicBez::new(p0, p0.lerp(p3, 1.0 / 3.0), p0.lerp(p3, 2.0 / 3.0), p3)
    } else {
        CubicBez::new(p0, p1, p2, p3)
    }
}

/// The left, right, top and bottom of some points.
#[inline(always)]
pub(super) fn bounds([a, b, c, d]: [GridPoint; 4]) -> [i32; 4] {
    let low = |axis: usize| a[axis].min(b[axis]).min(c[axis].min(d[axis]));
    let high = |axis: usize| a[axis].max(b[axis]).max(c[axis].max(d[axis]));
    [low(0), high(0), low(1), high(1)]
}
