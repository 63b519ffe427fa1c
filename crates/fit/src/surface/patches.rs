//! From each 3×3 points of a grid to one bicubic patch, by six solves: four edges and two diagonals.

use std::ops::RangeInclusive;

use super::Vector;
use super::grid::Grid;
use crate::interpolate::handle_factors;

/// A patch passes its middle line at ½, so that line must lie about half-way, or the patch would be distorted.
const CENTRED: RangeInclusive<f64> = 0.47..=0.53;
/// The limits of a handle, in lengths that give even speed. The six curves of a patch must keep pace with each other.
const EVEN_HANDLES: RangeInclusive<f64> = 0.85..=1.15;

/// The lines at which patches start and end. A patch spans two gaps where it can, and otherwise one.
fn borders(lines: &[f64]) -> Vec<usize> {
    let next = |&from: &usize| match lines[from..] {
        [first, middle, last, ..] if CENTRED.contains(&((middle - first) / (last - first))) => Some(from + 2),
        [_, _, ..] => Some(from + 1),
        _ => None,
    };
    std::iter::successors(Some(0), next).collect()
}

/// The parameter of each line.
pub(super) fn line_parameters(lines: &[f64]) -> Vec<f64> {
    let mut shares: Vec<_> = lines.iter().map(|line| (line - lines[0]) / (lines[lines.len() - 1] - lines[0])).collect();
    for pair in borders(lines).windows(2).filter(|pair| pair[1] - pair[0] == 2) {
        shares[pair[0] + 1] = shares[pair[0]].midpoint(shares[pair[1]]);
    }
    shares
}

pub(super) fn knots(lines: &[f64]) -> Vec<f64> {
    let parameters = line_parameters(lines);
    let inner = borders(lines).into_iter().flat_map(|line| [parameters[line]; 3]);
    [0.0].into_iter().chain(inner).chain([1.0]).collect()
}

/// The control points, row by row. Neighbouring patches work out their common edge from the same numbers.
pub(super) fn net(grid: &Grid) -> Vec<Vector> {
    let [rows, columns] = grid.lines.each_ref().map(|lines| borders(lines));
    let width = 3 * columns.len() - 2;
    let mut net = vec![Vector::zeros(); (3 * rows.len() - 2) * width];
    for (i, across) in rows.windows(2).enumerate() {
        for (j, along) in columns.windows(2).enumerate() {
            for (offset, row) in patch(grid, [[across[0], across[1]], [along[0], along[1]]]).iter().enumerate() {
                net[(3 * i + offset) * width + 3 * j..][..4].copy_from_slice(row);
            }
        }
    }
    net
}

/// The patch between two rows and two columns.
fn patch(grid: &Grid, [rows, columns]: [[usize; 2]; 2]) -> [[Vector; 4]; 4] {
    let at = |row: usize, column: usize| grid.points[row * grid.lines[1].len() + column];
    let down = |column: usize| Section::new(&grid.lines[0], rows, |row| at(row, column));
    let along = |row: usize| Section::new(&grid.lines[1], columns, |column| at(row, column));
    let (sides, ends) = (columns.map(down), rows.map(along));
    let centre = Section::new(&grid.lines[0], rows, |row| along(row).middle).middle;

    let mut controls = [ends[0].cubic(), [Vector::zeros(); 4], [Vector::zeros(); 4], ends[1].cubic()];
    for (column, side) in [0, 3].into_iter().zip(&sides) {
        [_, controls[1][column], controls[2][column], _] = side.cubic();
    }
    for (from, to, sign) in [(0, 1, 1.0), (1, 0, -1.0)] {
        let diagonal = Section {
            ends: [ends[0].ends[from], ends[1].ends[to]],
            middle: centre,
            handles: [(0, from), (1, to)].map(|(end, side)| sides[side].handles[end] + sign * ends[end].handles[side]),
        };
        [_, controls[1][1 + from], controls[2][1 + to], _] = diagonal.cubic();
    }
    // The paper's patch misses its centre. The four inner control points weigh 9/16 there together.
    let weights = [1.0, 3.0, 3.0, 1.0].map(|weight| weight / 8.0);
    let miss: Vector = (0..16).map(|k| weights[k / 4] * weights[k % 4] * (controls[k / 4][k % 4] - centre)).sum();
    controls[1..3].iter_mut().flat_map(|row| &mut row[1..3]).for_each(|control| *control -= miss * (16.0 / 9.0));
    controls
}

/// Three points across a patch, and the handles that give even speed at its ends, in the direction of travel.
struct Section {
    ends: [Vector; 2],
    middle: Vector,
    handles: [Vector; 2],
}

impl Section {
    /// Where no line lies between the two, the middle is that of the cubic with the even handles.
    fn new(lines: &[f64], [from, to]: [usize; 2], point: impl Fn(usize) -> Vector) -> Self {
        let handles = [from, to].map(|line| slope(lines, line, &point) * ((lines[to] - lines[from]) / 3.0));
        let ends = [point(from), point(to)];
        let unbent = (ends[0] + ends[1]) / 2.0 + (handles[0] - handles[1]) * (3.0 / 8.0);
        Self { ends, middle: if to - from == 2 { point(from + 1) } else { unbent }, handles }
    }

    /// The cubic through the three points. Where the tangents allow none, both turn a little.
    fn cubic(&self) -> [Vector; 4] {
        let Self { ends: [first, last], middle, handles: [leaving, arriving] } = *self;
        let bulge = ((middle - first) + (middle - last)) * (4.0 / 3.0);
        let factors = handle_factors(leaving.as_slice(), arriving.as_slice(), bulge.as_slice());
        let [a, b] = factors.filter(|both| both.iter().all(|one| EVEN_HANDLES.contains(one))).unwrap_or([1.0; 2]);
        let lacking = (bulge - a * leaving + b * arriving) / 2.0;
        [first, first + a * leaving + lacking, last - b * arriving + lacking, last]
    }
}

/// The derivative of the parabola through a line's point and its neighbours. With even spacing it is parallel to
/// the chord between them, as in the paper.
fn slope(lines: &[f64], line: usize, point: impl Fn(usize) -> Vector) -> Vector {
    let chord = |from: usize| (point(from + 1) - point(from)) / (lines[from + 1] - lines[from]);
    if lines.len() == 2 {
        return chord(0);
    }
    let first = line.saturating_sub(1).min(lines.len() - 3);
    let lean = ((lines[line] - lines[first]) + (lines[line] - lines[first + 1])) / (lines[first + 2] - lines[first]);
    chord(first) + (chord(first + 1) - chord(first)) * lean
}
