//! Closed polygons: their moments, convex hull, and evenly spaced points.

use inkcurve_core::Path;
use kurbo::{BezPath, PathEl, Point, Rect, Vec2};

/// Pixels. Paths are rounded to a hundredth, so a finer polygon would say no more.
const FLATNESS: f64 = 0.005;

/// The polygon that follows a traced path.
pub(crate) fn flatten(path: &Path) -> Vec<Point> {
    let mut points = Vec::new();
    kurbo::flatten(BezPath::from(path), FLATNESS, |element| {
        if let PathEl::LineTo(point) = element {
            points.push(point);
        }
    });
    points
}

pub(crate) fn edges(polygon: &[Point]) -> impl Iterator<Item = (Point, Point)> + Clone {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

pub(crate) fn perimeter(polygon: &[Point]) -> f64 {
    edges(polygon).map(|(a, b)| (b - a).hypot2().sqrt()).sum()
}

/// The area, centroid and covariance of a region.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    /// Negative for a polygon that runs anticlockwise on the page.
    pub area: f64,
    pub centroid: Vec2,
    /// xx, xy and yy.
    pub covariance: [f64; 3],
}

impl Moments {
    /// The area is zero, and the rest has no meaning, if the polygon encloses nothing.
    pub fn of(polygon: &[Point]) -> Self {
        // Far from the origin, a small polygon's moments would be lost in rounding.
        let origin = polygon.first().copied().unwrap_or_default();
        let (mut twice_area, mut first, mut second) = (0.0, Vec2::ZERO, [0.0; 3]);
        for (a, b) in edges(polygon).map(|(a, b)| (a - origin, b - origin)) {
            let cross = a.cross(b);
            twice_area += cross;
            first += cross * (a + b);
            let [a, b, both] = [a, b, a + b].map(products);
            second = std::array::from_fn(|i| second[i] + cross * (a[i] + b[i] + both[i]));
        }
        let mean = first / (3.0 * twice_area);
        let covariance = std::array::from_fn(|i| second[i] / (12.0 * twice_area) - products(mean)[i]);
        Self { area: twice_area / 2.0, centroid: origin.to_vec2() + mean, covariance }
    }

    /// The moments of several regions together. Those of negative area are taken away.
    pub fn union(parts: impl Iterator<Item = Self> + Clone) -> Self {
        let area: f64 = parts.clone().map(|part| part.area).sum();
        let centroid = parts.clone().map(|part| part.area / area * part.centroid).sum();
        let covariance = parts.fold([0.0; 3], |sum, part| {
            let offset = products(part.centroid - centroid);
            std::array::from_fn(|i| sum[i] + part.area / area * (part.covariance[i] + offset[i]))
        });
        Self { area, centroid, covariance }
    }

    pub fn with_area(self, area: f64) -> Self {
        Self { area, ..self }
    }

    /// The variances along the long and the short axis, and the long one's angle in radians.
    pub fn axes(&self) -> (f64, f64, f64) {
        /// The least ratio of the variances: a line a million times as long as wide. Below it lies rounding error.
        const THINNEST: f64 = 1e-12;
        let [xx, xy, yy] = self.covariance;
        let (mean, spread) = ((xx + yy) / 2.0, f64::hypot((xx - yy) / 2.0, xy));
        let long = mean + spread;
        (long, (mean - spread).max(long * THINNEST), f64::atan2(2.0 * xy, xx - yy) / 2.0)
    }
}

fn products(vector: Vec2) -> [f64; 3] {
    [vector.x * vector.x, vector.x * vector.y, vector.y * vector.y]
}

/// The smallest upright box around the points.
pub(crate) fn bounds<'a>(points: impl IntoIterator<Item = &'a Point>) -> Rect {
    let boxes = points.into_iter().map(|&point| Rect::from_points(point, point));
    boxes.reduce(|one, other| one.union(other)).unwrap_or_default()
}

/// The convex hull, with positive area, by Andrew's monotone chain.
pub(crate) fn convex_hull(mut points: Vec<Point>) -> Vec<Point> {
    // Adding zero makes -0 and 0 sort as equals.
    points.sort_unstable_by(|a, b| (a.x + 0.0).total_cmp(&(b.x + 0.0)).then(a.y.total_cmp(&b.y)));
    let half = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if (b - a).cross(point - b) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}

/// The index of the point that is farthest from the origin.
pub(crate) fn farthest(polygon: &[Point]) -> usize {
    let reach = |index: usize| polygon[index].to_vec2().hypot2();
    (0..polygon.len()).max_by(|&a, &b| reach(a).total_cmp(&reach(b))).unwrap_or(0)
}

/// Points at equal steps along a polygon, from its point that is farthest from the origin.
pub(crate) fn resample(polygon: &[Point], count: usize) -> Vec<Point> {
    let edges = edges(polygon).map(|(a, b)| (a, b, (b - a).hypot2().sqrt()));
    let step = edges.clone().map(|(.., length)| length).sum::<f64>() / count as f64;
    let start = farthest(polygon);
    let (mut points, mut walked) = (Vec::with_capacity(count), 0.0);
    for (a, b, length) in edges.cycle().skip(start).take(polygon.len()) {
        while points.len() < count && points.len() as f64 * step < walked + length {
            points.push(a.lerp(b, (points.len() as f64 * step - walked) / length));
        }
        walked += length;
    }
    points.resize(count, polygon.get(start).copied().unwrap_or_default());
    points
}
