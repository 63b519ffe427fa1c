//! Kosnikov and Novikov's bicubic patches through the points of a grid, and scattered heights by way of one.

mod grid;
mod patches;
mod radial;

use crate::basis::cubic_blossom;
use crate::curve::{span_at, window};
use crate::differences::forward;
use crate::points::{Points, distance};
use crate::{Error, Options};
use grid::Grid;
use radial::Heights;

type Vector = nalgebra::Vector3<f64>;

/// The first grid for scattered heights has about this many steps between neighbouring points.
const STEPS_PER_POINT: f64 = 3.0;
/// Steps along a side of that grid: at the least, at the most at first, and at the most for a tolerance.
const FEWEST_STEPS: usize = 16;
const MOST_FIRST_STEPS: usize = 256;
const MOST_STEPS: usize = 512;
/// Steps toward the parameters at which the surface has a scattered point's x and y. Each gains about a digit.
const LOCATING_STEPS: usize = 12;

/// Bicubic patches over the parameters u and v from 0 to 1, as the B-spline that SciPy's `NdBSpline` takes.
///
/// Patch (i, j) has the 4×4 Bézier points that start at row 3i and column 3j of the net, so neighbours share their
/// edges. The methods may panic if the fields are changed to disagree.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// The rows and columns of the net of control points. u runs across the rows, and with x for heights.
    pub net: [usize; 2],
    /// Row by row.
    pub control_points: Vec<[f64; 3]>,
    /// Four more than there are rows.
    pub knots_u: Vec<f64>,
    /// Four more than there are columns.
    pub knots_v: Vec<f64>,
    /// Each point's place (u, v) on the surface.
    pub parameters: Vec<[f64; 2]>,
    /// The root mean square of the distances between the points and their places.
    pub rms: f64,
    /// The largest of those distances.
    pub max_error: f64,
    /// The `rms` on each grid that was tried.
    pub history: Vec<f64>,
}

/// Quadrilaterals that share their vertices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Row by row.
    pub vertices: Vec<[f64; 3]>,
    /// Indices of vertices, from 0, anticlockwise in (u, v).
    pub quads: Vec<[usize; 4]>,
}

pub(crate) fn fit(points: &Points, options: &Options) -> Result<Surface, Error> {
    if points.dimension() != 3 {
        return Err(Error::Dimension { found: points.dimension(), needed: "3" });
    }
    if let Some(size) = options.grid {
        return Ok(through(points, Grid::listed(points, size)?));
    }
    let heights = grid::distinct_heights(points)?;
    if let Some(found) = Grid::over_axes(points, &heights) {
        return Ok(through(points, found));
    }
    let smooth = Heights::new(&heights)?;
    let wanted = (STEPS_PER_POINT * (heights.len() as f64).sqrt()) as usize;
    let mut steps = wanted.next_multiple_of(2).clamp(FEWEST_STEPS, MOST_FIRST_STEPS);
    let mut history = Vec::new();
    loop {
        let mut surface = Surface::new(points, &smooth.resample(steps));
        surface.parameters = (0..points.len()).map(|index| surface.locate(points.original(index))).collect();
        surface.measure(points);
        history.push(surface.rms);
        match options.tolerance.filter(|&tolerance| surface.max_error > tolerance) {
            None => return Ok(Surface { history, ..surface }),
            Some(_) if steps < MOST_STEPS => steps = (2 * steps).min(MOST_STEPS),
            Some(tolerance) => return Err(Error::Unreachable { tolerance, reached: surface.max_error }),
        }
    }
}

/// The surface of a grid, given the row and column of each point.
fn through(points: &Points, (grid, places): (Grid, Vec<[usize; 2]>)) -> Surface {
    let mut surface = Surface::new(points, &grid);
    let [us, vs] = grid.lines.each_ref().map(|lines| patches::line_parameters(lines));
    surface.parameters = places.into_iter().map(|[row, column]| [us[row], vs[column]]).collect();
    surface.measure(points);
    Surface { history: vec![surface.rms], ..surface }
}

impl Surface {
    fn new(points: &Points, grid: &Grid) -> Self {
        let [knots_u, knots_v] = grid.lines.each_ref().map(|lines| patches::knots(lines));
        let restore = |control: Vector| Vector::from_vec(points.restore(control.as_slice())).into();
        let control_points = patches::net(grid).into_iter().map(restore).collect();
        let (net, (parameters, rms, max_error, history)) = ([knots_u.len() - 4, knots_v.len() - 4], Default::default());
        Self { net, control_points, knots_u, knots_v, parameters, rms, max_error, history }
    }

    fn measure(&mut self, points: &Points) {
        let error = |(index, &[u, v]): (usize, &[f64; 2])| distance(&self.evaluate(u, v), points.original(index));
        (self.rms, self.max_error) = points.summarise(self.parameters.iter().enumerate().map(error));
    }

    /// The parameters below or above a point, on a surface whose x and y are nearly linear in them.
    fn locate(&self, point: &[f64]) -> [f64; 2] {
        let (low, high) = (self.control_points[0], self.control_points[self.control_points.len() - 1]);
        (0..LOCATING_STEPS).fold([0.0; 2], |place, _| {
            let found = self.evaluate(place[0], place[1]);
            [0, 1].map(|axis| (place[axis] + (point[axis] - found[axis]) / (high[axis] - low[axis])).clamp(0.0, 1.0))
        })
    }

    /// The point at (`u`, `v`), each of which is brought within 0 and 1.
    pub fn evaluate(&self, u: f64, v: f64) -> [f64; 3] {
        let [(row, across), (column, along)] = [(&self.knots_u, u), (&self.knots_v, v)].map(|(knots, t)| {
            let first = span_at(knots, t.clamp(0.0, 1.0));
            (first, cubic_blossom(&window(knots, first), [t.clamp(0.0, 1.0); 3]))
        });
        let control =
            |cell: usize| Vector::from(self.control_points[(row + cell / 4) * self.net[1] + column + cell % 4]);
        let offset: Vector =
            (1..16).map(|cell| across[cell / 4] * along[cell % 4] * (control(cell) - control(0))).sum();
        (control(0) + offset).into()
    }

    /// A mesh with `steps` (at least 1) by `steps` quadrilaterals for each patch, by forward differences.
    /// With even `steps`, every point of a grid is a vertex.
    pub fn mesh(&self, steps: usize) -> Mesh {
        let steps = steps.max(1);
        let swept: Vec<_> = self.control_points.chunks_exact(self.net[1]).map(|row| sweep(row, steps)).collect();
        let across = |column: usize| sweep(&swept.iter().map(|row| row[column]).collect::<Vec<_>>(), steps);
        let columns: Vec<_> = (0..swept[0].len()).map(across).collect();
        let (height, width) = (columns[0].len(), columns.len());
        let corners = (0..height - 1).flat_map(|row| (0..width - 1).map(move |column| row * width + column));
        Mesh {
            vertices: (0..height).flat_map(|row| columns.iter().map(move |column| column[row])).collect(),
            quads: corners.map(|corner| [corner, corner + width, corner + width + 1, corner + 1]).collect(),
        }
    }
}

/// Steps along a chain of cubics that share their ends.
fn sweep(controls: &[[f64; 3]], steps: usize) -> Vec<[f64; 3]> {
    let mut points = vec![controls[0]];
    for cubic in controls.windows(4).step_by(3) {
        let [x, y, z] = [0, 1, 2].map(|axis| forward([0, 1, 2, 3].map(|k| cubic[k][axis]), steps));
        points.extend(x.zip(y).zip(z).map(|((x, y), z)| [x, y, z]).skip(1));
    }
    points
}
