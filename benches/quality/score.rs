//! How near a trace is to the outline that its image was made from.

// The paths are spelled out so that another program can include this file alone.
#[path = "grid.rs"]
mod grid;
#[path = "merge.rs"]
mod merge;
#[path = "outline.rs"]
mod outline;

use inkcurve::raster::Page;
use inkcurve::{Drawing, Segment};
use kurbo::{BezPath, CubicBez, Line, ParamCurve, PathEl, PathSeg, Point, Vec2};

use grid::Grid;
use outline::{Joint, Ring, SAME_POINT, angle, area, flatten, joints};

/// The least turn in degrees of a true corner that a tracer must find. Blur hides gentler ones.
const TRUE_CORNER: f64 = 40.0;
/// The least turn in degrees of a traced node that stands for a corner: half of the gentlest one.
const TRACED_CORNER: f64 = 20.0;
/// The least turn in degrees that shows as a kink in a smooth outline.
const KINK: f64 = 10.0;
/// The least turn in degrees of a true node that excuses a kink: half of the gentlest one.
const TRUE_BEND: f64 = 5.0;
/// How near, in pixels, a traced corner must be to the true one. An image places it no better.
const CORNER_REACH: f64 = 1.0;
/// How far, in pixels, a kink is from every true bend. A nearer one is a misplaced corner.
const KINK_REACH: f64 = 2.0;
/// Parts and holes of at most this many square pixels cannot be seen, and do not count toward topology.
const SPECK: f64 = 1.0;
/// Merging leaves segments shorter than this, in pixels, that no designer would draw.
const SLIVER: f64 = 0.2;
/// A node this near the boundary, in pixels, is on it. The distance allows for flattening.
const ON_BOUNDARY: f64 = 0.01;
/// Pixels between samples: about one, but out of step with the pixel grid.
const SAMPLE_STEP: f64 = 1.03;
/// The length of outline, in pixels, that the sample at a node stands for. It mainly serves the worst distance.
const NODE_WEIGHT: f64 = 0.05;
/// The normal of the scan lines that measure area, at 32 degrees because few edges of a drawing run that way.
const SCAN_NORMAL: Vec2 = Vec2::new(0.848_048_096, 0.529_919_264);
/// Pixels between scan lines. The error of a case then varies by a few percent with their placing.
const SCAN_STEP: f64 = 0.5;
/// Scan lines are laid end to end at this pitch in pixels, which exceeds any page, so that one sort orders them all.
const SCAN_PITCH: f64 = 65_536.0;

/// An image and the outline that it was made from.
pub struct Case {
    pub page: Page,
    pub truth: Truth,
    /// Pixels of the page in one pixel of the truth: above 1 if the image was enlarged.
    pub scale: f64,
}

/// Distances are in pixels of the truth.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    /// The mean distance: the area between the outlines over the length of the true one.
    pub error: f64,
    /// The Hausdorff distance.
    pub worst: f64,
    /// The mean angle between the tangents at nearest points, both ways, in degrees.
    pub angle: f64,
    pub segments: usize,
    /// The segments of the truth.
    pub designed: usize,
    pub corners: usize,
    pub corners_found: usize,
    pub kinks: usize,
    /// Whether the number of parts or of holes differs.
    pub wrong_topology: bool,
}

/// What is measured of either outline.
struct Boundary {
    grid: Grid,
    /// A point, its tangent, and the length that it stands for.
    samples: Vec<(Point, Vec2, f64)>,
    /// Where the scan lines cross, in order.
    crossings: Vec<f64>,
    /// The numbers of parts and holes.
    topology: [usize; 2],
}

impl Boundary {
    fn new(rings: &[Ring]) -> Self {
        let (mut samples, mut crossings, mut topology) = (Vec::new(), Vec::new(), [0; 2]);
        let mut ahead = SAMPLE_STEP / 2.0;
        for ring in rings {
            let (area, mut segment) = (area(ring), usize::MAX);
            topology[usize::from(area < 0.0)] += usize::from(area.abs() > SPECK);
            for edge in ring {
                if std::mem::replace(&mut segment, edge.segment) != edge.segment {
                    samples.push((edge.line.p0, edge.tangents[0], NODE_WEIGHT));
                }
                let length = edge.vector().length();
                while ahead < length {
                    samples.push((edge.line.eval(ahead / length), edge.tangent(ahead / length), SAMPLE_STEP));
                    ahead += SAMPLE_STEP;
                }
                ahead -= length;
                // The offset keeps the numbers of scan lines positive, so that a cast rounds them down.
                let [a, b] = [edge.line.p0, edge.line.p1].map(|p| p.to_vec2().dot(SCAN_NORMAL) / SCAN_STEP + 1024.0);
                for line in (a.min(b) as u32 + 1..a.max(b) as u32 + 1).map(f64::from) {
                    let along = edge.line.eval((line - a) / (b - a)).to_vec2().cross(SCAN_NORMAL);
                    crossings.push(line * SCAN_PITCH + along);
                }
            }
        }
        crossings.sort_unstable_by_key(|place| place.to_bits());
        Self { grid: Grid::new(rings.concat()), samples, crossings, topology }
    }

    /// The largest distance and the mean angle from this boundary to `other`.
    fn deviation(&self, other: &Self) -> (f64, f64) {
        let (mut worst, mut angles, mut weights) = (0.0_f64, 0.0, 0.0);
        for &(point, tangent, weight) in &self.samples {
            let (distance, edge, t) = other.grid.nearest(point);
            worst = worst.max(distance);
            angles += weight * angle(tangent, edge.tangent(t));
            weights += weight;
        }
        (worst, angles / weights)
    }

    /// The area of the symmetric difference: along a scan line, each crossing of either boundary enters or leaves it.
    fn area_between(&self, other: &Self) -> f64 {
        let mut all = [&self.crossings[..], &other.crossings].concat();
        all.sort_by_key(|place| place.to_bits());
        all.chunks_exact(2).map(|span| span[1] - span[0]).sum::<f64>() * SCAN_STEP
    }
}

/// A known outline, prepared for scoring.
pub struct Truth {
    boundary: Boundary,
    length: f64,
    area: f64,
    corners: Vec<Point>,
    bends: Nodes,
    segments: usize,
}

impl Truth {
    /// The ink of closed paths whose nodes are as a designer left them. `is_ink` is the fill rule: it takes a winding
    /// number, which is 1 inside a path that runs clockwise on the page.
    #[allow(dead_code, reason = "only tests/quality.rs has such paths")]
    pub fn from_paths(paths: &[BezPath], is_ink: impl Fn(i32) -> bool) -> Self {
        let rings = rings(paths);
        let nodes = rings.iter().flat_map(|ring| joints(ring, SAME_POINT)).collect();
        Self::new(&merge::boundary(rings.concat(), is_ink), nodes)
    }

    /// Like [`Self::from_paths`], but with the overlaps removed first: crossings become nodes, and hidden nodes go.
    pub fn merged(paths: &[BezPath], is_ink: impl Fn(i32) -> bool) -> Self {
        let mut rings = merge::boundary(rings(paths).concat(), is_ink);
        rings.retain(|ring| area(ring).abs() > SLIVER * SLIVER);
        Self::new(&rings, rings.iter().flat_map(|ring| joints(ring, SLIVER)).collect())
    }

    fn new(rings: &[Ring], joints: Vec<Joint>) -> Self {
        let boundary = Boundary::new(rings);
        assert!(!boundary.samples.is_empty(), "the true outline encloses no ink");
        let mut corners = Nodes::turning(&joints, TRUE_CORNER).0;
        corners.retain(|&corner| boundary.grid.nearest(corner).0 <= ON_BOUNDARY);
        let length = boundary.grid.edges.iter().map(|edge| edge.vector().length()).sum();
        let (area, bends) = (area(&boundary.grid.edges), Nodes::turning(&joints, TRUE_BEND));
        Self { boundary, length, area, corners, bends, segments: joints.len() }
    }

    /// The boundary, with the ink on the right of each line as seen on the page.
    pub fn lines(&self) -> impl Iterator<Item = Line> + '_ {
        self.boundary.grid.edges.iter().map(|edge| edge.line)
    }
}

fn rings(paths: &[BezPath]) -> Vec<Ring> {
    let subpaths = paths.iter().flat_map(|path| path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_))));
    let mut indices = 0..;
    let closed = subpaths.map(|elements| kurbo::segments(elements.iter().copied().chain([PathEl::ClosePath])));
    closed.map(|segments| flatten(indices.by_ref().zip(segments))).collect()
}

/// Points in order of x.
struct Nodes(Vec<Point>);

impl Nodes {
    fn turning(joints: &[Joint], least: f64) -> Self {
        let mut points: Vec<_> = joints.iter().filter(|joint| joint.1 >= least).map(|joint| joint.0).collect();
        points.sort_unstable_by(|one, other| one.x.total_cmp(&other.x));
        Self(points)
    }

    fn any_near(&self, point: Point, reach: f64) -> bool {
        let from_left = &self.0[self.0.partition_point(|node| node.x < point.x - reach)..];
        from_left.iter().take_while(|node| node.x <= point.x + reach).any(|node| node.distance(point) <= reach)
    }
}

/// Scores a trace of the case's page.
pub fn score(drawing: &Drawing, case: &Case) -> Score {
    let point = |point: inkcurve::Point| Point::new(point.x / case.scale, point.y / case.scale);
    let curve = |segment: Segment| match segment {
        Segment::Line([a, b]) => PathSeg::Line(Line::new(point(a), point(b))),
        Segment::Cubic([a, b, c, d]) => PathSeg::Cubic(CubicBez::new(point(a), point(b), point(c), point(d))),
    };
    compare(drawing.paths().map(|path| path.segments().map(curve)), &case.truth)
}

/// Scores closed paths that do not cross, of which outer ones run clockwise on the page and holes the other way.
pub fn compare(paths: impl Iterator<Item = impl Iterator<Item = PathSeg>>, truth: &Truth) -> Score {
    let rings: Vec<_> = paths.map(|segments| flatten(segments.enumerate())).collect();
    let nodes: Vec<_> = rings.iter().flat_map(|ring| joints(ring, 0.0)).collect();
    let (traced, corners) = (Boundary::new(&rings), Nodes::turning(&nodes, TRACED_CORNER));
    let [there, back] = if traced.samples.is_empty() {
        // A blank trace is as far off as the drawing is large, in no particular direction.
        [(truth.area.sqrt(), 90.0); 2]
    } else {
        [traced.deviation(&truth.boundary), truth.boundary.deviation(&traced)]
    };
    Score {
        error: traced.area_between(&truth.boundary) / truth.length,
        worst: there.0.max(back.0),
        angle: f64::midpoint(there.1, back.1),
        segments: nodes.len(),
        designed: truth.segments,
        corners: truth.corners.len(),
        corners_found: truth.corners.iter().filter(|&&corner| corners.any_near(corner, CORNER_REACH)).count(),
        kinks: nodes.iter().filter(|(node, turn)| *turn >= KINK && !truth.bends.any_near(*node, KINK_REACH)).count(),
        wrong_topology: traced.topology != truth.boundary.topology,
    }
}
