//! An SVG plot of the points, the fit and its control polygon, with y up.

use kurbo::{Point, Rect, Vec2};
use svg::node::element::{Circle, Group, Path, Rectangle, Text};

use crate::points::range;
use crate::{Curve, Surface};

/// Pixels: the longer side of the plotted area, its shorter side at the least, and the margin round it.
const SIDE: f64 = 800.0;
const LEAST_SIDE: f64 = 200.0;
const MARGIN: f64 = 40.0;
/// Pixels. A narrower picture would cut off its caption.
const LEAST_WIDTH: f64 = 640.0;
/// Axes whose ranges differ more than this have different units, and each gets its own scale.
const MOST_ASPECT: f64 = 20.0;
/// As a share of an axis' largest value. A smaller range is rounding error, which must not be magnified.
const FLAT: f64 = 1e-12;
/// In sizes of the points' box. Control points farther out are left off the picture.
const FARTHEST_CONTROL: f64 = 1.0;
/// Pixels between a curve and the cubics that draw it.
const CURVE_ERROR: f64 = 0.05;
/// More dots than this would only cover each other, so they are thinned evenly.
const MOST_DOTS: usize = 10_000;
/// More lines than this across a surface would too.
const MOST_LINES: usize = 48;
/// The height of a surface in its picture, against 1 for x and y.
const RELIEF: f64 = 0.5;

impl Curve {
    /// A plot of the first two coordinates of `points`, the curve and its control polygon.
    pub fn to_svg(&self, points: &[impl AsRef<[f64]>]) -> String {
        let flat = |point: &[f64]| Point::new(point[0], point[1]);
        let points: Vec<_> = points.iter().map(AsRef::as_ref).filter(|point| point.len() >= 2).map(flat).collect();
        let controls: Vec<_> = self.control_points.iter().map(|control| flat(control)).collect();
        let on_curve = self.sample(if self.method.is_one_piece() { 64 } else { 4 });
        let view = View::new(points.iter().copied().chain(on_curve.iter().map(|point| flat(point))), &controls);
        let cubics = self.cubics(CURVE_ERROR / view.scale.x.max(view.scale.y));
        let handles = cubics.iter().flat_map(|cubic| &cubic[1..]);
        let chain: Vec<_> = [&cubics[0][0]].into_iter().chain(handles).map(|point| flat(point)).collect();
        let Rect { x0, y0, x1, y1 } = view.shown;
        let caption =
            format!("{}; x {}, y {}", summary(self.method.name(), self.max_error), span(x0, x1), span(y0, y1));
        view.document(&points, &[chain], &[controls], caption)
    }
}

impl Surface {
    /// A plot of `points`, the patches' edges and the control net, seen from above a corner.
    pub fn to_svg(&self, points: &[impl AsRef<[f64]>]) -> String {
        let ranges = [0, 1, 2].map(|axis| range(self.control_points.iter().map(|control| &control[axis])));
        let oblique = |point: &[f64]| {
            let [x, y, z] = [0, 1, 2].map(|axis| (point[axis] - ranges[axis].0) / extent(ranges[axis]).unwrap_or(1.0));
            Point::new(0.8 * x - 0.6 * y, 0.3 * x + 0.4 * y + RELIEF * z)
        };
        let points: Vec<_> = points.iter().map(AsRef::as_ref).filter(|point| point.len() >= 3).map(oblique).collect();
        let net: Vec<_> = self.control_points.iter().map(|control| oblique(control)).collect();
        let [rows, columns] = self.net;
        let lines = |step: usize| -> Vec<Vec<Point>> {
            let chosen = |count: usize| (0..count - 1).step_by(step).chain([count - 1]);
            let down = chosen(columns).map(|column| net[column..].iter().step_by(columns).copied().collect());
            chosen(rows).map(|row| net[row * columns..][..columns].to_vec()).chain(down).collect()
        };
        let edges = lines(3 * (rows.max(columns) / 3).div_ceil(MOST_LINES));
        let polygons = if rows.max(columns) <= MOST_LINES { lines(1) } else { Vec::new() };
        let view = View::new(points.iter().chain(&net).copied(), &[]);
        view.document(&points, &edges, &polygons, summary("surface", self.max_error))
    }
}

fn summary(method: &str, max_error: f64) -> String {
    format!("{method}: largest error {max_error:.2e}")
}

/// Two numbers with enough decimals to tell them apart.
fn span(low: f64, high: f64) -> String {
    match extent((low, high)).map(|extent| 2.0 - extent.log10().floor()) {
        Some(decimals @ -9.0..=9.0) => format!("{low:.0$} to {high:.0$}", decimals as usize),
        _ => format!("{low:.3e} to {high:.3e}"),
    }
}

fn extent((low, high): (f64, f64)) -> Option<f64> {
    Some(high - low).filter(|&extent| extent > FLAT * low.abs().max(high.abs()))
}

/// Maps coordinates to pixels.
struct View {
    shown: Rect,
    scale: Vec2,
    size: Vec2,
}

impl View {
    fn new(points: impl Iterator<Item = Point>, controls: &[Point]) -> Self {
        let boxes = points.filter(|point| point.is_finite()).map(|point| Rect::from_points(point, point));
        let inner = boxes.reduce(|all, one| all.union(one)).unwrap_or_default();
        let outer = inner.inflate(FARTHEST_CONTROL * inner.width(), FARTHEST_CONTROL * inner.height());
        let shown = controls.iter().fold(inner, |all, control| all.union_pt(*control)).intersect(outer);
        let longer = shown.width().max(shown.height()).max(f64::MIN_POSITIVE);
        let [x, y] = [(shown.x0, shown.x1), (shown.y0, shown.y1)].map(|range| match extent(range) {
            Some(extent) if (FLAT * longer..longer / MOST_ASPECT).contains(&extent) => SIDE / 2.0 / extent,
            _ => SIDE / longer,
        });
        let size = Vec2::new((x * shown.width()).max(LEAST_WIDTH), (y * shown.height()).max(LEAST_SIDE));
        Self { shown, scale: Vec2::new(x, y), size: (size + Vec2::splat(2.0 * MARGIN)).round() }
    }

    fn pixel(&self, point: Point) -> [String; 2] {
        let offset = point - self.shown.center();
        [self.size.x / 2.0 + offset.x * self.scale.x, self.size.y / 2.0 - offset.y * self.scale.y]
            .map(|value| format!("{value:.2}"))
    }

    fn path(&self, id: &str, chains: &[Vec<Point>], command: &str, colour: &str, width: f64) -> Path {
        let chain = |chain: &Vec<Point>| {
            let pairs: Vec<_> = chain.iter().map(|&point| self.pixel(point).join(",")).collect();
            format!("M{} {command}{}", pairs[0], pairs[1..].join(" "))
        };
        let data: Vec<_> = chains.iter().map(chain).collect();
        let path = Path::new().set("id", id).set("d", data.join(" ")).set("fill", "none");
        path.set("stroke", colour).set("stroke-width", width).set("stroke-linejoin", "round")
    }

    fn dots(&self, id: &str, points: &[Point], colour: &str, radius: f64) -> Group {
        let thinned = points.iter().filter(|point| point.is_finite()).step_by(points.len().div_ceil(MOST_DOTS).max(1));
        thinned.fold(Group::new().set("id", id).set("fill", colour), |group, &point| {
            let [x, y] = self.pixel(point);
            group.add(Circle::new().set("cx", x).set("cy", y).set("r", radius))
        })
    }

    fn document(&self, points: &[Point], cubics: &[Vec<Point>], polygons: &[Vec<Point>], caption: String) -> String {
        let (width, height) = (self.size.x, self.size.y);
        let caption = Text::new(caption).set("x", MARGIN).set("y", height - MARGIN / 3.0);
        let document = svg::Document::new()
            .set("viewBox", (0, 0, width, height))
            .set("width", width)
            .set("height", height)
            .add(Rectangle::new().set("width", width).set("height", height).set("fill", "white"))
            .add(self.path("control-polygon", polygons, "L", "#e69f00", 0.75))
            .add(self.dots("control-points", &polygons.concat(), "#e69f00", 2.0))
            .add(self.dots("points", points, "#444", 2.5))
            .add(self.path("curve", cubics, "C", "#0072b2", 1.5))
            .add(caption.set("font-family", "sans-serif").set("font-size", 13));
        format!("{document}\n")
    }
}
