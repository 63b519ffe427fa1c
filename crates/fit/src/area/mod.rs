//! Shi and Ye, "Quasi-preserved area fitting by parametric curves".
//!
//! A Bézier curve of degree n with given ends and end tangents minimises the sum, over 2n even parameters, of
//! (y·x′ − the target's y·x′)². That sum depends on the axes, so by default x runs along the chord, and two more
//! kinds of term make the answer unique and its area exact.

mod swarm;
mod target;

use kurbo::{Affine, Point, Vec2};

use crate::basis::{bernstein, binomial};
use crate::bezier::Descent;
use crate::damped::Squares;
use crate::points::Points;
use crate::{Curve, Error, Method, Options, Solver, damped};
use target::Target;

const LEAST_SQUARES_ITERATIONS: usize = 100;
/// As in the paper.
const SWARM_ITERATIONS: usize = 1000;
/// In lengths of the curve. No unknown moves farther from the closest curve, since y·x′ alone does not fix a shape.
const REACH: f64 = 0.25;
/// The weight of those moves against the paper's terms. It decides only where they do not, as on a straight line.
const STAYING_WEIGHT: f64 = 0.05;
/// The weight of the error in area, which then is a thousandth of what the paper's terms would leave.
const AREA_WEIGHT: f64 = 100.0;
/// In lengths of the curve. A handle stays longer than this, so that it keeps its direction.
const SHORTEST_HANDLE: f64 = 1e-3;
/// In lengths of the curve. Ends closer than this have no chord to speak of, and x runs along the first tangent.
const SHORTEST_CHORD: f64 = 1e-6;
/// Steps along the target for its length, its area and the closest curve to it.
const STEPS: usize = 512;
/// Rounds that move the points' parameters to their feet on the result.
const PROJECTIONS: usize = 3;

pub(crate) fn fit(points: &Points, options: &Options) -> Result<Curve, Error> {
    if points.dimension() != 2 {
        return Err(Error::Dimension { found: points.dimension(), needed: "2" });
    }
    let degree = options.asked_degree().unwrap_or(3);
    let target = match &options.tangents {
        Some(tangents) => Target::with_tangents(points, tangents)?,
        None => Target::estimated(points, degree),
    };
    let problem = Problem::new(points, &target, degree, options.fixed_axes);
    let mut moves = vec![0.0; problem.directions.len()];
    let sums = if options.solver == Some(Solver::Swarm) {
        swarm::minimise(&problem, &mut moves, REACH, options.iterations.unwrap_or(SWARM_ITERATIONS), options.seed)
    } else {
        damped::minimise(&problem, &mut moves, options.iterations.unwrap_or(LEAST_SQUARES_ITERATIONS))
    };

    let back = problem.frame.inverse();
    let mut result = Descent::new(points.coordinates(), 2, degree, target.parameters);
    result.controls = problem.controls(&moves).into_iter().flat_map(|control| coordinates(back * control)).collect();
    let result = (0..PROJECTIONS).fold(result, |result, _| result.projected());
    let mut curve = Curve::between_ends(Method::Area, points, &result.controls);
    curve.history = sums.iter().map(|sum| sum * (problem.length * points.scale()).powi(2)).collect();
    Ok(curve.measured(points, result.parameters))
}

/// The unknowns are moves of control points away from the closest curve, in a frame in which the length is 1.
struct Problem {
    frame: Affine,
    length: f64,
    start: Vec<Point>,
    /// For each unknown: its control point, its direction, and its least value.
    directions: Vec<(usize, Vec2, f64)>,
    /// How far the frame's origin lies above the x axis.
    lift: f64,
    terms: Vec<Term>,
    /// The area to keep, unless the paper's terms stand alone.
    area: Option<f64>,
    /// The integrals of y·x′ for each pair of a control point's y and a step in x.
    integrals: Vec<f64>,
}

/// One of the paper's 2n parameters.
struct Term {
    basis: Vec<f64>,
    /// Of one degree less, for the derivative.
    lower_basis: Vec<f64>,
    wanted: f64,
}

impl Problem {
    fn new(points: &Points, target: &Target, degree: usize, fixed_axes: bool) -> Self {
        let even: Vec<_> = (0..=STEPS).map(|step| step as f64 / STEPS as f64).collect();
        let path: Vec<_> = even.iter().map(|&t| target.at(t)).collect();
        let speeds: Vec<_> = path.iter().map(|(_, velocity)| velocity.length()).collect();
        let length = if target.has_even_speed() { speeds[0] } else { simpson(&speeds).max(f64::EPSILON) };
        let chord = path[STEPS].0 - path[0].0;
        let x_axis = if chord.length() > SHORTEST_CHORD * length { chord } else { path[0].1 };
        let turn = Affine::rotate(if fixed_axes { 0.0 } else { -x_axis.atan2() }).then_scale(length.recip());
        let frame = turn.pre_translate(-path[0].0.to_vec2());
        let lift = if fixed_axes { points.original(0)[1] / (length * points.scale()) } else { 0.0 };
        let turned = |velocity: Vec2| (turn * velocity.to_point()).to_vec2();
        let integrand = |(point, velocity): (Point, Vec2)| ((frame * point).y + lift) * turned(velocity).x;

        let term = |index: usize| {
            let t = index as f64 / (2 * degree - 1) as f64;
            let (mut basis, mut lower_basis) = (vec![0.0; degree + 1], vec![0.0; degree]);
            bernstein(t, &mut basis);
            bernstein(t, &mut lower_basis);
            Term { basis, lower_basis, wanted: integrand(target.at(t)) }
        };
        // The polygon's area, plus what the target's arcs add to its chords: right for few points and for many.
        let area = (!fixed_axes).then(|| {
            let given = points.coordinates().chunks_exact(2).map(|point| frame * Point::new(point[0], point[1]));
            let placed = target.parameters.iter().map(|&t| frame * target.at(t).0);
            simpson(&path.iter().copied().map(integrand).collect::<Vec<_>>()) + trapezia(given) - trapezia(placed)
        });
        let integral = |(i, j)| binomial(degree, i) * binomial(degree - 1, j) / binomial(2 * degree - 1, i + j) / 2.0;
        let integrals = (0..=degree).flat_map(|i| (0..degree).map(move |j| (i, j))).map(integral).collect();

        let framed: Vec<_> = path.iter().flat_map(|(point, _)| coordinates(frame * *point)).collect();
        let closest = Descent::new(&framed, 2, degree, even).controls;
        let mut start: Vec<_> = closest.chunks_exact(2).map(|control| Point::new(control[0], control[1])).collect();
        let directions = free_directions(&mut start, [turned(path[0].1), -turned(path[STEPS].1)]);
        Self { frame, length, start, directions, lift, terms: (0..2 * degree).map(term).collect(), area, integrals }
    }

    fn controls(&self, moves: &[f64]) -> Vec<Point> {
        let mut controls = self.start.clone();
        self.directions.iter().zip(moves).for_each(|(&(index, direction, _), by)| controls[index] += *by * direction);
        controls
    }
}

/// Puts the handles on the tangents, which point inward, and lists the ways in which control points may move.
/// A quadratic's middle point is the mean of both handles' ends, so it is free.
fn free_directions(controls: &mut [Point], tangents: [Vec2; 2]) -> Vec<(usize, Vec2, f64)> {
    let degree = controls.len() - 1;
    let free = if degree == 2 { 1..2 } else { 2..degree - 1 };
    let mut directions: Vec<_> =
        free.flat_map(|index| [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)].map(|axis| (index, axis, -REACH))).collect();
    for ((end, handle), tangent) in [(0, 1), (degree, degree - 1)].into_iter().zip(tangents).filter(|_| degree > 2) {
        let direction = Vec2::from_angle(tangent.atan2());
        let length = direction.dot(controls[handle] - controls[end]).max(SHORTEST_HANDLE);
        controls[handle] = controls[end] + length * direction;
        directions.push((handle, direction, (SHORTEST_HANDLE - length).max(-REACH)));
    }
    directions
}

impl Squares for Problem {
    fn count(&self) -> usize {
        self.terms.len() + self.area.map_or(0, |_| 1 + self.directions.len())
    }

    fn residuals(&self, moves: &[f64], residuals: &mut [f64]) {
        let controls = self.controls(moves);
        let steps_in_x = |weights: &[f64]| -> f64 {
            controls.windows(2).zip(weights).map(|(pair, weight)| weight * (pair[1].x - pair[0].x)).sum()
        };
        let (paper, others) = residuals.split_at_mut(self.terms.len());
        for (residual, term) in paper.iter_mut().zip(&self.terms) {
            let y: f64 = controls.iter().zip(&term.basis).map(|(control, weight)| weight * control.y).sum();
            *residual = (y + self.lift) * term.lower_basis.len() as f64 * steps_in_x(&term.lower_basis) - term.wanted;
        }
        if let Some(wanted) = self.area {
            let rows = controls.iter().zip(self.integrals.chunks_exact(controls.len() - 1));
            others[0] = AREA_WEIGHT * (rows.map(|(control, row)| control.y * steps_in_x(row)).sum::<f64>() - wanted);
            others[1..].iter_mut().zip(moves).for_each(|(residual, by)| *residual = STAYING_WEIGHT * by);
        }
    }

    fn confine(&self, moves: &mut [f64]) {
        moves.iter_mut().zip(&self.directions).for_each(|(by, direction)| *by = by.max(direction.2).min(REACH));
    }
}

fn coordinates(point: Point) -> [f64; 2] {
    [point.x, point.y]
}

/// The integral from 0 to 1 of an odd number of evenly spaced values.
fn simpson(values: &[f64]) -> f64 {
    let panels = values.windows(3).step_by(2).map(|panel| panel[0] + 4.0 * panel[1] + panel[2]);
    panels.sum::<f64>() / (3 * (values.len() - 1)) as f64
}

/// The integral of y·dx along a polyline.
fn trapezia(corners: impl Iterator<Item = Point> + Clone) -> f64 {
    corners.clone().zip(corners.skip(1)).map(|(from, to)| from.y.midpoint(to.y) * (to.x - from.x)).sum()
}
