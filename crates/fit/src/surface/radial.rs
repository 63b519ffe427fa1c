//! Scattered heights, interpolated by radial basis functions: thin-plate splines, which bend least.
//!
//! One spline takes cubic time. So many points are halved again and again into parts that overlap, and the parts'
//! splines are blended where they do (a partition of unity), which still passes through every point.

use nalgebra::{DMatrix, DVector, Matrix2, Vector2};

use super::Vector;
use super::grid::Grid;
use crate::Error;
use crate::points::range;

/// Up to this many points share one spline.
const MOST_IN_ONE: usize = 1000;
/// More are split into parts of up to this many.
const MOST_IN_PART: usize = 160;
/// The share of its points that each half of a part keeps, at the least and at the most.
const HALF_WITH_OVERLAP: f64 = 0.57;
const LARGEST_HALF: f64 = 0.7;
/// In standard deviations: half the least breadth of an overlap.
const BREADTH: f64 = 0.15;
/// Points whose variance across their line is below this share of that along it lie on the line.
const THIN: f64 = 1e-13;
/// Keeps the system solvable when points nearly coincide, or those of a part lie on a line.
const RIDGE: f64 = 1e-13;

/// A smooth height over the rectangle that holds the points. Both its sides count as 1, as x and y may differ in unit.
pub(super) struct Heights {
    ranges: [(f64, f64); 2],
    root: Part,
}

enum Part {
    Spline(ThinPlateSpline),
    /// The halves, and the stretch of an axis over which the first fades into the second.
    Blend {
        axis: usize,
        overlap: [f64; 2],
        halves: Box<[Part; 2]>,
    },
}

struct ThinPlateSpline {
    middle: Vector2<f64>,
    size: f64,
    /// About the middle, in units of the size.
    sites: Vec<Vector2<f64>>,
    /// One for each site, then those of 1, x and y.
    coefficients: DVector<f64>,
}

impl Heights {
    /// `points` differ in x or y.
    pub fn new(points: &[Vector]) -> Result<Self, Error> {
        let ranges = [0, 1].map(|axis| range(points.iter().map(|point| &point[axis])));
        let share = |point: &Vector, axis: usize| (point[axis] - ranges[axis].0) / (ranges[axis].1 - ranges[axis].0);
        let points: Vec<_> =
            points.iter().map(|point| Vector::new(share(point, 0), share(point, 1), point.z)).collect();
        let spread = moments(&points).1;
        let root = (spread.determinant() > THIN * spread.trace().powi(2)).then(|| {
            if points.len() <= MOST_IN_ONE {
                ThinPlateSpline::new(&points).map(Part::Spline)
            } else {
                Part::new(points)
            }
        });
        Ok(Self { ranges, root: root.flatten().ok_or(Error::Collinear)? })
    }

    /// An even grid of `steps` by `steps` cells.
    pub fn resample(&self, steps: usize) -> Grid {
        let shares: Vec<_> = (0..=steps).map(|step| step as f64 / steps as f64).collect();
        let lines =
            self.ranges.map(|(low, high)| shares.iter().map(|s| (1.0 - s) * low + s * high).collect::<Vec<_>>());
        let point = |cell: usize| {
            let (row, column) = (cell / shares.len(), cell % shares.len());
            Vector::new(lines[0][row], lines[1][column], self.root.height(Vector2::new(shares[row], shares[column])))
        };
        Grid { points: (0..shares.len().pow(2)).map(point).collect(), lines }
    }
}

/// The mean and the covariance of x and y.
fn moments(points: &[Vector]) -> (Vector2<f64>, Matrix2<f64>) {
    let mean = points.iter().map(|point| point.xy()).sum::<Vector2<f64>>() / points.len() as f64;
    let products = points.iter().map(|point| (point.xy() - mean) * (point.xy() - mean).transpose());
    (mean, products.sum::<Matrix2<f64>>() / points.len() as f64)
}

/// Points in two halves that overlap along an axis.
struct Cut {
    axis: usize,
    overlap: [f64; 2],
    halves: [Vec<Vector>; 2],
}

impl Cut {
    /// The overlap reaches at least `breadth` to each side of the median.
    fn new(points: &mut [Vector], axis: usize, breadth: f64) -> Self {
        points.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        let (median, kept) = (points[points.len() / 2][axis], (HALF_WITH_OVERLAP * points.len() as f64) as usize);
        let end = points.partition_point(|point| point[axis] < median + breadth).max(kept);
        let start = points.partition_point(|point| point[axis] <= median - breadth).min(points.len() - kept);
        let overlap = [points[start][axis].min(median - breadth), points[end - 1][axis].max(median + breadth)];
        Self { axis, overlap, halves: [points[..end].to_vec(), points[start..].to_vec()] }
    }
}

impl Part {
    fn new(mut points: Vec<Vector>) -> Option<Self> {
        let count = points.len();
        if count <= MOST_IN_PART {
            return ThinPlateSpline::new(&points).map(Self::Spline);
        }
        let spread = moments(&points).1;
        let wider = usize::from(spread.m22 > spread.m11);
        // Points along survey lines would overlap within one line, so a cut of some breadth is tried first.
        let mut cuts = [wider, 1 - wider]
            .into_iter()
            .map(|axis| Cut::new(&mut points, axis, BREADTH * spread[(axis, axis)].sqrt()));
        let broad = cuts.find(|cut| cut.halves.iter().all(|half| half.len() as f64 <= LARGEST_HALF * count as f64));
        let Cut { axis, overlap, halves: [first, second] } = broad.unwrap_or_else(|| Cut::new(&mut points, wider, 0.0));
        let (first, second) = rayon::join(|| Self::new(first), || Self::new(second));
        Some(Self::Blend { axis, overlap, halves: Box::new([first?, second?]) })
    }

    fn height(&self, place: Vector2<f64>) -> f64 {
        match self {
            Self::Spline(spline) => spline.height(place),
            Self::Blend { axis, overlap: [low, _], halves } if place[*axis] <= *low => halves[0].height(place),
            Self::Blend { axis, overlap: [_, high], halves } if place[*axis] >= *high => halves[1].height(place),
            Self::Blend { axis, overlap: [low, high], halves } => {
                let along = (place[*axis] - low) / (high - low);
                let share = along * along * (3.0 - 2.0 * along);
                (1.0 - share) * halves[0].height(place) + share * halves[1].height(place)
            }
        }
    }
}

impl ThinPlateSpline {
    fn new(points: &[Vector]) -> Option<Self> {
        let (middle, spread) = moments(points);
        let (count, size) = (points.len(), spread.trace().sqrt().max(f64::EPSILON));
        let sites: Vec<_> = points.iter().map(|point| (point.xy() - middle) / size).collect();
        let mut system = DMatrix::zeros(count + 3, count + 3);
        for (index, site) in sites.iter().enumerate() {
            for (other, value) in terms(&sites, *site).enumerate() {
                (system[(other, index)], system[(index, other)]) = (value, value);
            }
        }
        (0..count + 3).for_each(|index| system[(index, index)] = if index < count { RIDGE } else { -RIDGE });
        let heights = DVector::from_iterator(count + 3, points.iter().map(|point| point.z).chain([0.0; 3]));
        let coefficients = system.lu().solve(&heights).filter(|found| found.iter().all(|value| value.is_finite()))?;
        Some(Self { middle, size, sites, coefficients })
    }

    fn height(&self, place: Vector2<f64>) -> f64 {
        terms(&self.sites, (place - self.middle) / self.size).zip(&self.coefficients).map(|(a, b)| a * b).sum()
    }
}

/// r²·ln r² for each site, then 1, x and y.
fn terms(sites: &[Vector2<f64>], place: Vector2<f64>) -> impl Iterator<Item = f64> {
    let kernel = |squared: f64| if squared > 0.0 { squared * squared.ln() } else { 0.0 };
    sites.iter().map(move |site| kernel((site - place).norm_squared())).chain([1.0, place.x, place.y])
}
