//! The smooth curve whose y·x′ is to be matched, drawn through a table's points.

use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point, Vec2};

use crate::bezier::{Descent, Probe};
use crate::points::Points;
use crate::{Error, bezier};

/// Iterations of the fit that gives the points their parameters.
const PARAMETER_ITERATIONS: usize = 50;
/// The target has up to this many degrees more than the result, if there are enough spare points for each.
const EXTRA_DEGREES: usize = 2;
const POINTS_PER_EXTRA_DEGREE: usize = 3;
/// They must divide the residual by this. If they gain less, they follow the noise.
const WORTHWHILE: f64 = 1.5;
/// Nor may they add more than this share to the length that is hidden between the points.
const MOST_SWING: f64 = 0.03;

/// In the scaled coordinates of the points.
pub(super) struct Target {
    /// Of each point.
    pub parameters: Vec<f64>,
    shape: Shape,
}

enum Shape {
    /// Interleaved control points.
    Polynomial(Vec<f64>),
    /// Cubics with the parameters at which they start and end.
    Pieces(Vec<(f64, f64, CubicBez)>),
}

impl Target {
    /// A polynomial that follows the points more closely than one of `degree` can, but not their noise.
    pub fn estimated(points: &Points, degree: usize) -> Self {
        let closest = bezier::closest(points, degree, PARAMETER_ITERATIONS);
        let spare = closest.parameters.windows(2).filter(|pair| pair[0] < pair[1]).count().saturating_sub(degree);
        let extra = EXTRA_DEGREES.min(spare / POINTS_PER_EXTRA_DEGREE);
        let higher = Descent::new(points.coordinates(), 2, degree + extra, closest.parameters.clone());
        let is_better =
            WORTHWHILE * higher.sum() < closest.sum() && higher.hidden_length() < closest.hidden_length() + MOST_SWING;
        let Descent { controls, parameters, .. } = if is_better { higher } else { closest };
        Self { parameters, shape: Shape::Polynomial(controls) }
    }

    /// The curve through the points with their tangents, at even speed. Arcs of a circle get their exact lengths.
    pub fn with_tangents(points: &Points, tangents: &[[f64; 2]]) -> Result<Self, Error> {
        if tangents.len() != points.len() {
            return Err(Error::Count { found: points.len(), expected: tangents.len(), what: "tangents" });
        }
        let unit = |(index, &[x, y]): (usize, &[f64; 2])| {
            Some(Vec2::new(x, y) / x.hypot(y)).filter(|unit| unit.is_finite()).ok_or(Error::Tangent { index })
        };
        let tangents: Vec<_> = tangents.iter().enumerate().map(unit).collect::<Result<_, _>>()?;
        let (mut parameters, mut pieces, mut length) = (vec![0.0], Vec::new(), 0.0);
        for index in 1..points.len() {
            let [from, to] = [index - 1, index].map(|index| Point::new(points.get(index)[0], points.get(index)[1]));
            let (leaving, arriving) = (tangents[index - 1], tangents[index]);
            let half_turn = leaving.cross(arriving).atan2(leaving.dot(arriving)) / 2.0;
            let arc = from.distance(to) * if half_turn == 0.0 { 1.0 } else { half_turn / half_turn.sin() };
            if length + arc > length {
                let cubic = CubicBez::new(from, from + leaving * arc / 3.0, to - arriving * arc / 3.0, to);
                pieces.push((length, length + arc, cubic));
            }
            length += arc;
            parameters.push(length);
        }
        parameters.iter_mut().for_each(|t| *t /= length);
        pieces.iter_mut().for_each(|piece| (piece.0, piece.1) = (piece.0 / length, piece.1 / length));
        Ok(Self { parameters, shape: Shape::Pieces(pieces) })
    }

    pub fn has_even_speed(&self) -> bool {
        matches!(self.shape, Shape::Pieces(_))
    }

    /// The point and the velocity at `t`.
    pub fn at(&self, t: f64) -> (Point, Vec2) {
        match &self.shape {
            Shape::Polynomial(controls) => {
                let mut probe = Probe::new(controls, 2);
                probe.at(t, &[0.0; 2]);
                (Point::new(probe.miss[0], probe.miss[1]), Vec2::new(probe.velocity[0], probe.velocity[1]))
            }
            Shape::Pieces(pieces) => {
                let (from, to, cubic) = pieces[pieces.partition_point(|piece| piece.1 < t).min(pieces.len() - 1)];
                let local = (t - from) / (to - from);
                (cubic.eval(local), cubic.deriv().eval(local).to_vec2() / (to - from))
            }
        }
    }
}
