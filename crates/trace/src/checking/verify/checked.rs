//! An outline that keeps the bound, apart from its samples.

use std::sync::Arc;

use inkcurve_core::drawing::{GridNode, GridPoint, PathParts};
use inkcurve_core::parts::Parts;
use inkcurve_core::{Method, Path};
use kurbo::{CubicBez, ParamCurve, ParamCurveExtrema, Point, Vec2};

use super::rounding::{PAGE_SCALE, bounds, grid_cubic, off_grid, on_grid, rounded};
use super::{clearance, conics};
use crate::edges::sampling::Edge;
use crate::fitting::cost::Cost;
use crate::fitting::outline::{Conic, Form, Outline};
use crate::fitting::solver::node::{Kind, Node, assign_samples};

/// The nodes stay as they were fitted, beside the rounded path, so that they can be mended again.
#[derive(Clone)]
pub(crate) struct Checked {
    shape: Arc<Shape>,
    /// Where the nodes' origin lies on the output grid.
    anchor: GridPoint,
    /// If it was fitted to other samples, the first of its own for each segment.
    firsts: Option<Box<[u32]>>,
    /// In the page's pixels.
    pub max_error: f32,
}

/// What the copies of an outline share.
struct Shape {
    nodes: Box<[Node]>,
    end: Option<Box<Node>>,
    conics: Box<[Conic]>,
    /// The control points on the output grid, from the anchor. Neighbours share their ends.
    points: Box<[GridPoint]>,
    /// The steps of the grid in the nodes' unit.
    scale: Vec2,
    line_penalty: f64,
    /// From the anchor: its leftmost point, and the box around its control points.
    leftmost: GridPoint,
    bounds: [i32; 4],
    /// Each segment that loops over itself or meets its neighbour, with the place in the page's pixels.
    tangles: Box<[(usize, Point)]>,
}

fn shifted([x, y]: GridPoint, by: GridPoint) -> GridPoint {
    [x + by[0], y + by[1]]
}

impl Shape {
    #[inline(always)]
    fn control_points(&self, segment: usize) -> [GridPoint; 4] {
        *self.points[3 * segment..].first_chunk().expect("a segment has four points")
    }

    fn measure(&mut self) {
        let (count, mut tangles) = (self.nodes.len(), Vec::new());
        let mut before = self.end.is_none().then(|| grid_cubic(self.control_points(count - 1), PAGE_SCALE));
        for segment in 0..count {
            let points = self.control_points(segment);
            let ([left, right, top, bottom], all, cubic) =
                (bounds(points), self.bounds, grid_cubic(points, PAGE_SCALE));
            self.bounds = [left.min(all[0]), right.max(all[1]), top.min(all[2]), bottom.max(all[3])];
            self.leftmost = self.leftmost.min(points[0]).min(points[3]);
            if left < self.leftmost[0] {
                self.leftmost = cubic
                    .extrema()
                    .into_iter()
                    .map(|t| on_grid(cubic.eval(t), PAGE_SCALE))
                    .fold(self.leftmost, Ord::min);
            }
            tangles.extend(clearance::within(&cubic, 0).map(|at| (segment, at)));
            let meeting = before.replace(cubic).and_then(|before| match count == 2 && before.p0 == cubic.p3 {
                true => clearance::in_loop(&before, &cubic),
                false => clearance::past_joint(&before, &cubic, 0),
            });
            if let Some(at) = meeting {
                tangles.extend([((segment + count - 1) % count, at), (segment, at)]);
            }
        }
        self.tangles = tangles.into();
    }
}

impl Checked {
    pub(super) fn new(mut outline: Outline, max_error: f32) -> Self {
        // Loops start at the same place, however they were turned on the way.
        let is_within_arc = |at: isize| {
            matches!(outline.node(at).kind, Kind::Arc(_)) && outline.node(at).kind == outline.node(at - 1).kind
        };
        let starts = (0..outline.len() as isize).filter(|_| outline.is_closed());
        let start = starts.min_by_key(|&at| (is_within_arc(at), outline.node(at).first)).unwrap_or(0);
        outline.nodes.rotate_left(start as usize);
        let (scale, mut points) = (outline.edge.scale, Vec::with_capacity(3 * outline.len() + 1));
        points.push(on_grid(outline.nodes[0].at, scale));
        for at in 0..outline.len() as isize {
            points.extend(&rounded(outline.node(at), outline.node(at + 1), scale)[1..]);
        }
        let mut shape = Shape {
            points: points.into(),
            nodes: outline.nodes.into(),
            end: if let Form::Open(end) = outline.form { Some(end.into()) } else { None },
            conics: outline.conics.into(),
            scale,
            line_penalty: outline.cost.penalties.line,
            leftmost: [i32::MAX; 2],
            bounds: [i32::MAX, i32::MIN, i32::MAX, i32::MIN],
            tangles: Box::default(),
        };
        shape.measure();
        Self { shape: shape.into(), anchor: outline.edge.anchor, firsts: None, max_error }
    }

    /// The outline on the edge that it keeps the bound of, with every segment settled unless it is borrowed.
    pub fn outline<'a>(&self, edge: &'a Edge, cost: &'a Cost) -> Outline<'a> {
        let Shape { nodes, end, conics, scale, .. } = &*self.shape;
        let settled = nodes.iter().chain(end.as_deref()).map(|&node| Node { is_settled: true, ..node });
        let mut outline = Outline { conics: conics.to_vec(), ..Outline::new(edge, cost, settled.collect()) };
        if let Some(firsts) = &self.firsts {
            let ([x, y], zoom) = (shifted(self.anchor, edge.anchor.map(|steps| -steps)), scale.x / edge.scale.x);
            let origin = Vec2::new(f64::from(x) / edge.scale.x, f64::from(y) / edge.scale.y);
            for (node, &first) in outline.nodes.iter_mut().zip(firsts) {
                let (at, handles) =
                    ((node.at.to_vec2() * zoom + origin).to_point(), node.handles.map(|handle| handle * zoom));
                // A line through the samples of one edge is not right by construction on another.
                let kind = if node.kind == Kind::Exact { Kind::Line } else { node.kind };
                *node = Node { at, handles, kind, first: first as usize, pinned: false, is_settled: false, ..*node };
            }
            outline.conics.iter_mut().for_each(|conic| *conic = conic.mapped(zoom, origin));
            outline.along(|nodes| assign_samples(&edge.samples, nodes));
        }
        outline
    }

    /// The path, as it is written. With [`Method::Auto`] it is named after what its runs became.
    pub fn path(&self, method: Method) -> Path {
        let Shape { nodes, end, conics, scale, .. } = &*self.shape;
        let node = |(index, node): (usize, &Node)| {
            let [at, one, two, _] = self.control_points(index);
            // Two lines have their own directions, whatever the node between them records.
            let corner =
                node.corner || node.is_line() && nodes[index.checked_sub(1).unwrap_or(nodes.len() - 1)].is_line();
            GridNode {
                at,
                handles: (!node.is_line()).then_some([one, two]),
                corner: corner && (index > 0 || end.is_none()),
            }
        };
        let method = match method {
            Method::Auto if nodes.iter().any(|node| node.kind == Kind::Spline) => Method::BSpline,
            Method::Auto => Method::Bezier,
            forced => forced,
        };
        let mut path = Path::from_parts(PathParts {
            end: self.is_open().then(|| self.control_points(self.len() - 1)[3]),
            ..PathParts::new(nodes.iter().enumerate().map(node).collect(), method, self.max_error)
        });
        if !conics.is_empty() {
            conics::record(&mut path, nodes, end.as_deref().unwrap_or(&nodes[0]), conics, (self.anchor, *scale));
        }
        path
    }

    /// The nodes that start its segments.
    pub fn nodes(&self) -> &[Node] {
        &self.shape.nodes
    }

    pub fn len(&self) -> usize {
        self.shape.nodes.len()
    }

    pub fn is_open(&self) -> bool {
        self.shape.end.is_some()
    }

    /// Whether it was fitted to other samples, so that its segments have not been checked one by one.
    pub fn is_borrowed(&self) -> bool {
        self.firsts.is_some()
    }

    /// That of the cost by which it was fitted.
    pub fn line_penalty(&self) -> f64 {
        self.shape.line_penalty
    }

    /// Those of a line are its ends, twice.
    #[inline(always)]
    pub(super) fn control_points(&self, segment: usize) -> [GridPoint; 4] {
        self.shape.control_points(segment).map(|point| shifted(point, self.anchor))
    }

    /// A segment as it is written, in the page's pixels.
    pub(super) fn cubic(&self, segment: usize) -> CubicBez {
        grid_cubic(self.control_points(segment), PAGE_SCALE)
    }

    /// Each segment that loops over itself or meets its neighbour, with the place.
    pub(super) fn tangles(&self) -> impl Iterator<Item = (usize, Point)> {
        self.shape.tangles.iter().map(|&(segment, at)| (segment, at + off_grid(self.anchor, PAGE_SCALE).to_vec2()))
    }

    pub(super) fn leftmost(&self) -> GridPoint {
        shifted(self.shape.leftmost, self.anchor)
    }

    /// The left, right, top and bottom of its control points.
    pub(super) fn bounds(&self) -> [i32; 4] {
        std::array::from_fn(|side| self.shape.bounds[side] + self.anchor[side / 2])
    }

    /// The number of smooth runs, and of those among them that a B-spline draws, in whole or between their lines.
    pub fn runs(&self) -> [usize; 2] {
        let (before, after) = self.nodes().split_at(self.nodes().iter().position(|node| node.corner).unwrap_or(0));
        let (mut corners, mut splines, mut is_counted) = (0, 0, false);
        for node in after.iter().chain(before) {
            (corners, is_counted) = (corners + usize::from(node.corner), is_counted && !node.corner);
            splines += usize::from(node.kind == Kind::Spline && !std::mem::replace(&mut is_counted, true));
        }
        [corners.max(1), splines]
    }

    /// The same path, some steps of the grid away.
    pub fn moved(&self, by: GridPoint) -> Self {
        Self { anchor: shifted(self.anchor, by), ..self.clone() }
    }

    /// The path moved onto another edge, with the first sample there of each segment.
    pub(super) fn lent(&self, by: GridPoint, firsts: Box<[u32]>, max_error: f32) -> Self {
        Self { firsts: Some(firsts), max_error, ..self.moved(by) }
    }

    /// The first sample of a segment, and that of the next.
    pub(super) fn samples_of(&self, segment: usize) -> [usize; 2] {
        [segment, segment + 1].map(|index| match (&self.firsts, &self.shape.end) {
            (Some(firsts), _) => firsts[index % self.len()] as usize,
            (None, Some(end)) if index == self.len() => end.first,
            _ => self.nodes()[index % self.len()].first,
        })
    }
}
