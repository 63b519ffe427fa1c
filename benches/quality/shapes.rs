//! Closed paths to build drawings from. A clockwise path adds ink, and one that runs the other way removes it.

use kurbo::{Arc, BezPath, Cap, Join, Point, Shape, Stroke, StrokeOpts, Vec2};

/// The error of a curve relative to its size, at which a quarter circle is one cubic, as a designer draws it.
const CURVE_ERROR: f64 = 1e-3;
/// The most of a side that a fillet takes, so that two fillets leave some of it straight.
const FILLET_SHARE: f64 = 0.45;

pub fn solid(path: BezPath) -> BezPath {
    if path.area() < 0.0 { path.reverse_subpaths() } else { path }
}

pub fn hole(path: BezPath) -> BezPath {
    solid(path).reverse_subpaths()
}

pub fn circle(centre: Point, radius: f64) -> BezPath {
    kurbo::Circle::new(centre, radius).to_path(CURVE_ERROR * radius)
}

/// Points at equal angles about the origin.
pub fn polar(radii: &[f64]) -> Vec<Point> {
    let step = std::f64::consts::TAU / radii.len() as f64;
    let points = radii.iter().enumerate().map(|(index, radius)| Vec2::from_angle(step * index as f64) * *radius);
    points.map(Vec2::to_point).collect()
}

/// A polygon with a fillet of the given radius at each vertex, or as large as fits. A radius of 0 is a sharp corner.
pub fn polygon(points: &[Point], mut fillet: impl FnMut() -> f64) -> BezPath {
    let mut path = BezPath::new();
    for (index, &vertex) in points.iter().enumerate() {
        let arriving = vertex - points[(index + points.len() - 1) % points.len()];
        let leaving = points[(index + 1) % points.len()] - vertex;
        let turn = arriving.cross(leaving).atan2(arriving.dot(leaving));
        let slope = (turn / 2.0).tan();
        let radius = fillet().min(FILLET_SHARE * arriving.length().min(leaving.length()) / slope.abs());
        let start = vertex - arriving.normalize() * radius * slope.abs();
        if index == 0 {
            path.move_to(start)
        } else {
            path.line_to(start)
        }
        if start != vertex {
            let inward = arriving.normalize().turn_90() * radius * turn.signum();
            let arc = Arc::new(start + inward, (radius, radius), (-inward).atan2(), turn, 0.0);
            path.extend(arc.append_iter(CURVE_ERROR * radius));
        }
    }
    path.close_path();
    solid(path)
}

/// The closed uniform cubic B-spline of these control points.
pub fn blob(points: &[Point]) -> BezPath {
    let at = |index: usize| points[index % points.len()];
    let third = |from: usize, to: usize| at(from).lerp(at(to), 1.0 / 3.0);
    let node = |index: usize| third(index, index - 1).midpoint(third(index, index + 1));
    let mut path = BezPath::new();
    path.move_to(node(1));
    for index in 1..=points.len() {
        path.curve_to(third(index, index + 1), third(index + 1, index), node(index + 1));
    }
    path.close_path();
    solid(path)
}

/// The outline of a stroke, whose joins are round if its caps are.
pub fn stroke(centre_line: &BezPath, width: f64, cap: Cap) -> BezPath {
    let style = Stroke::new(width).with_caps(cap).with_join(if cap == Cap::Round { Join::Round } else { Join::Miter });
    let tolerance = CURVE_ERROR * centre_line.bounding_box().size().max_side();
    solid(kurbo::stroke(centre_line.iter(), &style, &StrokeOpts::default(), tolerance))
}
