//! The result of a trace: objects and strokes, their paths, and the paths' segments.

mod conic;
mod picture;
mod reversal;
mod stroke;
mod symbol;

pub use self::conic::{CircularArc, Conics, Ellipse, circular_arc, ellipse, exact, exact_point, set_arcs, set_ellipse};
pub use self::picture::{Depth, Picture, PictureParts};
pub use self::reversal::reversed;
pub use self::stroke::{Stroke, StrokeParts};
pub use self::symbol::{Symbol, origin, symbol_id};
use crate::georeference::{Georeference, through};
use crate::options::{Method, Options};
use crate::parts::parts;
use crate::resolution::Resolution;
use crate::stats::Stats;
use crate::warning::{Doubt, Warning, explain};

/// A position in pixels. Pixel (0, 0) covers the square from (0, 0) to (1, 1), and y points down.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// Pixels from the left edge.
    pub x: f64,
    /// Pixels from the top edge.
    pub y: f64,
}

/// A trait, so that the public types gain no method.
#[doc(hidden)]
pub trait ToKurbo {
    type Kurbo;

    fn to_kurbo(self) -> Self::Kurbo;
}

impl ToKurbo for Point {
    type Kurbo = kurbo::Point;

    #[inline]
    fn to_kurbo(self) -> kurbo::Point {
        kurbo::Point::new(self.x, self.y)
    }
}

/// A piece of a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Segment {
    /// Start and end.
    Line([Point; 2]),
    /// Start, two handles, and end.
    Cubic([Point; 4]),
}

impl Segment {
    /// The control points, from start to end.
    #[inline]
    pub fn points(&self) -> &[Point] {
        match self {
            Self::Line(points) => points,
            Self::Cubic(points) => points,
        }
    }
}

impl ToKurbo for Segment {
    type Kurbo = kurbo::PathSeg;

    #[inline]
    fn to_kurbo(self) -> kurbo::PathSeg {
        match self {
            Self::Line([a, b]) => kurbo::Line::new(a.to_kurbo(), b.to_kurbo()).into(),
            Self::Cubic(points) => {
                let [a, b, c, d] = points.map(Point::to_kurbo);
                kurbo::CubicBez::new(a, b, c, d).into()
            }
        }
    }
}

/// Steps of the coordinate grid in one pixel. Paths are rounded to it before they are checked,
/// so a writer that prints two decimals writes exactly what was checked.
pub const GRID: f64 = 100.0;

/// A position on the page, in steps of [`GRID`].
pub type GridPoint = [i32; 2];

/// A node of a path, with the segment that leaves it for the next node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GridNode {
    pub at: GridPoint,
    /// The handles of a cubic, or none for a line.
    pub handles: Option<[GridPoint; 2]>,
    pub corner: bool,
}

/// An outline, or the centre line of a [`Stroke`]. Its coordinates are whole hundredths of a pixel.
///
/// An outline is closed. An outer path runs clockwise as seen on the page (its shoelace area is positive), and a hole
/// the other way.
#[derive(Clone, Debug, PartialEq)]
pub struct Path(PathParts);
parts!(Path, PathParts);

#[derive(Clone, Debug, PartialEq)]
pub struct PathParts {
    pub nodes: Box<[GridNode]>,
    /// Where the last segment of an open path ends.
    pub end: Option<GridPoint>,
    pub method: Method,
    pub max_error: f32,
    pub conics: Option<Box<Conics>>,
}

impl PathParts {
    /// Those of a closed path.
    pub fn new(nodes: Box<[GridNode]>, method: Method, max_error: f32) -> Self {
        Self { nodes, end: None, method, max_error, conics: None }
    }
}

impl Path {
    /// Whether the last segment ends where the first starts, and joins it. Only a stroke's path can be open.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.0.end.is_none()
    }

    /// The segments in order. Each starts where the one before ends.
    #[inline]
    pub fn segments(&self) -> impl ExactSizeIterator<Item = Segment> + Clone + '_ {
        let point = |[x, y]: GridPoint| Point { x: f64::from(x) / GRID, y: f64::from(y) / GRID };
        self.0.nodes.iter().enumerate().map(move |(index, node)| {
            let end = self.0.nodes.get(index + 1).map_or(self.0.end.unwrap_or(self.0.nodes[0].at), |next| next.at);
            match node.handles {
                None => Segment::Line([node.at, end].map(point)),
                Some([one, two]) => Segment::Cubic([node.at, one, two, end].map(point)),
            }
        })
    }

    /// The indices of the segments that start at a corner. All other joints are tangent, and an open path's start is no
    /// joint.
    pub fn corners(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.nodes.iter().enumerate().filter(|(_, node)| node.corner).map(|(index, _)| index)
    }

    /// The method that fitted the path. Under [`Method::Auto`] it is `BSpline` if any run was dense, else `Bezier`.
    pub fn method(&self) -> Method {
        self.0.method
    }

    /// The largest distance measured between the path and its edge samples, in pixels.
    pub fn max_error(&self) -> f64 {
        f64::from(self.0.max_error)
    }

    /// The area enclosed, in square pixels: positive for an outer path, negative for a hole, and 0 for an open path.
    pub fn area(&self) -> f64 {
        use kurbo::ParamCurveArea;
        if self.is_closed() { self.segments().map(|segment| segment.to_kurbo().signed_area()).sum() } else { 0.0 }
    }

    /// The top-left and bottom-right corners of the upright box that leaves `margin` around it.
    fn bounds(&self, margin: f64) -> [Point; 2] {
        use kurbo::ParamCurveExtrema;
        let boxes = self.segments().map(|segment| segment.to_kurbo().bounding_box());
        let all = boxes.reduce(|one, other| one.union(other)).unwrap_or_default().inflate(margin, margin);
        [Point { x: all.x0, y: all.y0 }, Point { x: all.x1, y: all.y1 }]
    }
}

/// One subpath, in pixels with y down.
impl From<&Path> for kurbo::BezPath {
    fn from(path: &Path) -> Self {
        let start = path.segments().next().map(|first| kurbo::PathEl::MoveTo(first.points()[0].to_kurbo()));
        let segments = path.segments().map(|segment| segment.to_kurbo().as_path_el());
        start.into_iter().chain(segments).chain(path.is_closed().then_some(kurbo::PathEl::ClosePath)).collect()
    }
}

/// One subpath, as for a reference.
impl From<Path> for kurbo::BezPath {
    fn from(path: Path) -> Self {
        Self::from(&path)
    }
}

/// One connected piece of ink. Ink inside one of its holes is another object.
#[derive(Clone, Debug, PartialEq)]
pub struct Object(ObjectParts);
parts!(Object, ObjectParts);

#[derive(Clone, Debug, PartialEq)]
pub struct ObjectParts {
    /// The outer path, then the holes. Never empty.
    pub paths: Vec<Path>,
    pub value: Option<i64>,
    symbol: Option<u32>,
}

impl ObjectParts {
    pub fn new(paths: Vec<Path>, value: Option<i64>) -> Self {
        Self { paths, value, symbol: None }
    }
}

impl Object {
    /// With [`Options::regions`](crate::Options#structfield.regions), the value of its pixels. Several objects may have
    /// the same.
    pub fn value(&self) -> Option<i64> {
        self.0.value
    }

    /// Its index in [`Drawing::symbols`], if its outline recurs.
    pub fn symbol(&self) -> Option<usize> {
        self.0.symbol.map(|index| index as usize)
    }

    /// The outer path, then the holes.
    pub fn paths(&self) -> &[Path] {
        &self.0.paths
    }

    /// The outer path.
    pub fn outer(&self) -> &Path {
        &self.0.paths[0]
    }

    /// The holes.
    pub fn holes(&self) -> &[Path] {
        &self.0.paths[1..]
    }

    /// The top-left and bottom-right corners of the smallest upright box around the object.
    pub fn bounds(&self) -> [Point; 2] {
        self.outer().bounds(0.0)
    }
}

/// The id that files give to the object with this index in [`Drawing::objects`]: `o0`, `o1`, and so on.
pub fn object_id(index: usize) -> String {
    format!("o{index}")
}

/// A traced page.
#[derive(Clone, Debug)]
pub struct Drawing(DrawingParts);
parts!(Drawing, DrawingParts);

#[derive(Clone, Debug, Default)]
pub struct DrawingParts {
    pub width: u32,
    pub height: u32,
    pub resolution: Option<Resolution>,
    pub georeference: Georeference,
    pub tolerance: f64,
    pub objects: Vec<Object>,
    symbols: Vec<Symbol>,
    /// Whether symbols were looked for.
    pub is_shared: bool,
    pub strokes: Vec<Stroke>,
    pub pictures: Vec<Picture>,
    /// Degrees. See [`Drawing::turn`].
    pub turn: f64,
    /// Whether deskewing has found lines of text, which are now level among the pixels.
    pub is_levelled: bool,
    pub warnings: Vec<Warning>,
    /// More about some of the warnings.
    pub doubts: Vec<Doubt>,
    pub stats: Stats,
}

impl DrawingParts {
    pub fn new(width: u32, height: u32, resolution: Option<Resolution>, objects: Vec<Object>) -> Self {
        Self { width, height, resolution, objects, tolerance: Options::DEFAULT_TOLERANCE, ..Self::default() }
    }

    /// See [`Drawing::from_scan`].
    pub fn scan_to_drawing(&self) -> kurbo::Affine {
        // The sheet turns rigidly, also where its pixels are not square.
        let aspect = self.resolution.map_or(1.0, |dpi| dpi.x() / dpi.y());
        let (sin, cos) = self.turn.to_radians().sin_cos();
        let centre = kurbo::Point::new(f64::from(self.width) / 2.0, f64::from(self.height) / 2.0);
        through([cos, sin / aspect, -sin * aspect, cos], centre, centre)
    }
}

impl Drawing {
    /// The page's width in pixels.
    pub fn width(&self) -> u32 {
        self.0.width
    }

    /// The page's height in pixels.
    pub fn height(&self) -> u32 {
        self.0.height
    }

    /// The page's resolution, if it is known.
    pub fn resolution(&self) -> Option<Resolution> {
        self.0.resolution
    }

    /// The bound, in pixels, that the paths were checked against.
    pub fn tolerance(&self) -> f64 {
        self.0.tolerance
    }

    /// The objects, ordered by their first pixel: top to bottom, then left to right.
    pub fn objects(&self) -> &[Object] {
        &self.0.objects
    }

    /// The outlines that recur, ordered by their first objects. There are none without
    /// [`Options::share`](crate::Options#structfield.share).
    pub fn symbols(&self) -> &[Symbol] {
        &self.0.symbols
    }

    /// With [`Options::centreline`](crate::Options#structfield.centreline), the strokes in the order in which to draw
    /// them.
    pub fn strokes(&self) -> &[Stroke] {
        &self.0.strokes
    }

    /// With [`Options::keep_pictures`](crate::Options#structfield.keep_pictures), the photographs and halftones, from
    /// top to bottom.
    pub fn pictures(&self) -> &[Picture] {
        &self.0.pictures
    }

    /// Degrees, clockwise as seen on the page, by which [`Options::deskew`](crate::Options#structfield.deskew) has
    /// turned the drawing about the page's centre. The paths have been turned already.
    pub fn turn(&self) -> f64 {
        self.0.turn
    }

    /// The [turn](Self::turn), as the map from a point of the scan to its place in the drawing.
    pub fn from_scan(&self) -> kurbo::Affine {
        self.0.scan_to_drawing()
    }

    /// Every path of every object.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.objects.iter().flat_map(Object::paths)
    }

    /// What the page's owner may want to know.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    /// A warning's message, with the place on this page and the value for its flag where those are known.
    pub fn explain(&self, warning: Warning) -> String {
        explain(warning, &self.0.doubts)
    }

    /// Counts and times of the trace.
    pub fn stats(&self) -> &Stats {
        &self.0.stats
    }
}

/// Drawings are equal when their pages and geometry are, however long each took.
impl PartialEq for Drawing {
    fn eq(&self, other: &Self) -> bool {
        let (own, other) = (&self.0, &other.0);
        (own.width, own.height, own.resolution, own.georeference, own.tolerance, &own.objects)
            == (other.width, other.height, other.resolution, other.georeference, other.tolerance, &other.objects)
            && (&own.strokes, &own.pictures, own.turn) == (&other.strokes, &other.pictures, other.turn)
    }
}
