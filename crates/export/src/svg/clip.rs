//! Clips closed loops to one side of a horizontal or vertical line, as Weiler and Atherton do.

use inkcurve_core::drawing::{GridNode, GridPoint};
use kurbo::{CubicBez, ParamCurve, ParamCurveExtrema, Point};

/// Halvings that place a crossing on a cubic to well within a step of the grid, however long the cubic is.
const BISECTIONS: usize = 48;

/// The points whose coordinate along `axis` is below `bound`, or above it.
#[derive(Clone, Copy)]
pub(super) struct HalfPlane {
    pub axis: usize,
    pub bound: i32,
    pub is_below: bool,
}

/// A part of a loop that enters the half-plane at its first node, and leaves it at `exit`.
struct Chain {
    nodes: Vec<GridNode>,
    exit: GridPoint,
}

impl HalfPlane {
    /// Loops that enclose what the given ones enclose of the half-plane, and wind as they do.
    pub fn clip(self, loops: &[impl AsRef<[GridNode]>]) -> Vec<Vec<GridNode>> {
        let (mut clipped, mut chains) = (Vec::new(), Vec::new());
        for nodes in loops.iter().map(AsRef::as_ref) {
            let mut parts = Vec::with_capacity(nodes.len());
            let ends = nodes.iter().cycle().skip(1);
            nodes.iter().zip(ends).for_each(|(node, next)| self.divide(node, next.at, &mut parts));
            let Some(outside) = parts.iter().position(|&(_, is_inside)| !is_inside) else {
                clipped.push(nodes.to_vec());
                continue;
            };
            parts.rotate_left(outside);
            let mut inside = Vec::new();
            for &(node, is_inside) in parts.iter().chain(&parts[..1]) {
                if is_inside {
                    inside.push(node);
                } else if !inside.is_empty() {
                    chains.push(Chain { nodes: std::mem::take(&mut inside), exit: node.at });
                }
            }
        }
        self.join(chains, &mut clipped);
        clipped
    }

    /// Along the line, ink and paper alternate, so the nth exit and the nth entry bound one stretch of ink.
    fn join(self, mut chains: Vec<Chain>, loops: &mut Vec<Vec<GridNode>>) {
        let along = 1 - self.axis;
        chains.sort_by_key(|chain| chain.nodes[0].at[along]);
        let mut by_exit: Vec<_> = (0..chains.len()).collect();
        by_exit.sort_by_key(|&index| chains[index].exit[along]);
        let mut successors = vec![0; chains.len()];
        by_exit.into_iter().enumerate().for_each(|(rank, index)| successors[index] = rank);

        for mut index in 0..chains.len() {
            let mut nodes = Vec::new();
            while !chains[index].nodes.is_empty() {
                nodes.append(&mut chains[index].nodes);
                nodes.push(GridNode { at: chains[index].exit, handles: None, corner: true });
                index = successors[index];
            }
            loops.extend((!nodes.is_empty()).then_some(nodes));
        }
    }

    /// How far inside a coordinate lies.
    fn depth(self, coordinate: f64) -> f64 {
        (coordinate - f64::from(self.bound)) * if self.is_below { -1.0 } else { 1.0 }
    }

    /// Appends the parts into which the line divides a segment, each with whether it is inside.
    fn divide(self, node: &GridNode, end: GridPoint, parts: &mut Vec<(GridNode, bool)>) {
        let [one, two] = node.handles.unwrap_or([node.at, end]);
        let controls = [node.at, one, two, end];
        let depths = controls.map(|point| self.depth(point[self.axis].into()));
        let is_inside = depths.iter().any(|&depth| depth > 0.0);
        if !is_inside || depths.iter().all(|&depth| depth >= 0.0) {
            return parts.push((*node, is_inside));
        }
        let [a, b, c, d] = controls.map(|[x, y]| Point::new(x.into(), y.into()));
        let (curve, rounded) = (CubicBez::new(a, b, c, d), |point: Point| [point.x, point.y].map(|v| v.round() as i32));
        let sides = self.sides(curve);
        for (index, &(start, is_inside)) in sides.iter().enumerate() {
            let part = curve.subsegment(start..sides.get(index + 1).map_or(1.0, |next| next.0));
            let handles = node.handles.map(|_| [part.p1, part.p2].map(rounded));
            parts.push((GridNode { at: rounded(part.p0), handles, corner: true }, is_inside));
        }
    }

    /// The parameters at which a cubic starts and then crosses the line, each with whether it goes on inside.
    fn sides(self, curve: CubicBez) -> Vec<(f64, bool)> {
        let depth = |t: f64| self.depth(if self.axis == 0 { curve.eval(t).x } else { curve.eval(t).y });
        let mut sides = Vec::new();
        // Between extrema it crosses once at most.
        for range in curve.extrema_ranges() {
            let (first, last) = (depth(range.start), depth(range.end));
            sides.push((range.start, first > 0.0 || first == 0.0 && last > 0.0));
            if first * last < 0.0 {
                let (mut before, mut after) = (range.start, range.end);
                for _ in 0..BISECTIONS {
                    let middle = before.midpoint(after);
                    *if depth(middle) * first > 0.0 { &mut before } else { &mut after } = middle;
                }
                sides.push((after, last > 0.0));
            }
        }
        sides.dedup_by_key(|&mut (_, is_inside)| is_inside);
        sides
    }
}
