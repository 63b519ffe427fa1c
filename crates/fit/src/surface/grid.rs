//! Points arranged in rows and columns.

use super::Vector;
use crate::Error;
use crate::points::Points;

/// As a share of the range of x or y. Values closer than this differ by rounding, and lie on one line of a grid.
const SAME_LINE: f64 = 1e-9;
/// As a share of the points' extent. Rows that coincide, as at a pole, still get parameters of their own.
const LEAST_SPACING: f64 = 1e-9;

/// At least two rows and two columns of scaled points.
pub(super) struct Grid {
    /// The rising positions of the rows, and those of the columns.
    pub lines: [Vec<f64>; 2],
    /// Row by row.
    pub points: Vec<Vector>,
}

impl Grid {
    /// The grid of points that are listed row by row, with the row and column of each.
    pub fn listed(points: &Points, [rows, columns]: [usize; 2]) -> Result<(Self, Vec<[usize; 2]>), Error> {
        let expected = rows.saturating_mul(columns);
        if expected != points.len() {
            return Err(Error::Count { found: points.len(), expected, what: "places in the grid" });
        }
        let points: Vec<_> = points.coordinates().chunks_exact(3).map(Vector::from_column_slice).collect();
        // Lines are as far apart as their points are on average.
        let lines = [(rows, columns, columns, 1), (columns, 1, rows, columns)].map(|(lines, stride, count, step)| {
            let gap = |line: usize| {
                let starts = (0..count).map(|index| line * stride + index * step);
                starts.map(|start| (points[start + stride] - points[start]).norm()).sum::<f64>() / count as f64
            };
            (0..lines - 1).fold(vec![0.0], |mut positions, line| {
                positions.push(positions[line] + gap(line).max(LEAST_SPACING));
                positions
            })
        });
        Ok((Self { lines, points }, (0..expected).map(|index| [index / columns, index % columns]).collect()))
    }

    /// The same if the distinct `heights` stand at every crossing of some values of x and y, in any order.
    pub fn over_axes(points: &Points, heights: &[Vector]) -> Option<(Self, Vec<[usize; 2]>)> {
        let lines = [0, 1].map(|axis| {
            let mut values: Vec<_> = heights.iter().map(|point| point[axis]).collect();
            values.sort_by(f64::total_cmp);
            let near = SAME_LINE * (values[values.len() - 1] - values[0]);
            values.dedup_by(|next, first| *next - *first <= near);
            values
        });
        let [rows, columns] = lines.each_ref().map(Vec::len);
        if rows.min(columns) < 2 || rows.checked_mul(columns) != Some(heights.len()) {
            return None;
        }
        let place = |point: &[f64]| [0, 1].map(|axis| lines[axis].partition_point(|&line| line <= point[axis]) - 1);
        let mut cells = vec![None; heights.len()];
        for point in heights {
            let [row, column] = place(point.as_slice());
            cells[row * columns + column] = Some(*point);
        }
        let places = points.coordinates().chunks_exact(3).map(place).collect();
        Some((Self { points: cells.into_iter().collect::<Option<_>>()?, lines }, places))
    }
}

/// The scaled points in order of x and y, without repeats.
pub(super) fn distinct_heights(points: &Points) -> Result<Vec<Vector>, Error> {
    let mut order: Vec<_> = (0..points.len()).collect();
    order.sort_by(|&a, &b| points.get(a).partial_cmp(points.get(b)).unwrap_or(std::cmp::Ordering::Equal));
    order.dedup_by_key(|index| points.get(*index));
    match order.windows(2).find(|pair| points.get(pair[0])[..2] == points.get(pair[1])[..2]) {
        Some(&[a, b]) => Err(Error::TwoHeights { index: a.max(b), other: a.min(b) }),
        _ => Ok(order.into_iter().map(|index| Vector::from_column_slice(points.get(index))).collect()),
    }
}
