//! The settings of a fit.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::Error;

/// How a curve is fitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// One Bézier curve from the first point to the last, as close as can be to the others.
    Bezier,
    /// A non-uniform cubic B-spline, open or closed, as close as can be to the points.
    BSpline,
    /// One plane Bézier curve with the points' ends, end tangents and area.
    Area,
    /// Cubics through every point, with continuous tangents, open or closed.
    Interpolate,
    /// One rational curve through some of the points, with weights that bring it close to the others.
    Nurbs,
}

/// How a [`Method`] finds its curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// The default of `bezier`: damped Gauss–Newton steps on control points and parameters together.
    Newton,
    /// For `bezier`, as in its paper: least squares and bisection by turns.
    Bisection,
    /// The default of `bspline`, as in its paper: closest points on short chords.
    Chord,
    /// For `bspline`: closest points by a search on the curve.
    Search,
    /// The default of `area`: damped least squares.
    LeastSquares,
    /// For `area`, as in its paper: a particle swarm with simulated annealing.
    Swarm,
}

/// The settings of a fit. One that does not apply to the method is an error.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The degree of `bezier` and `area` (3 by default) or `nurbs` (7, or as many as the points allow).
    pub degree: Option<usize>,
    /// The number of independent control points: of `bspline`, or the degree plus one.
    pub control_points: Option<usize>,
    /// The largest error allowed. It chooses the knots, the degree, or the grid for scattered heights.
    pub tolerance: Option<f64>,
    /// Whether `bspline` or `interpolate` returns smoothly to its start.
    pub closed: bool,
    /// The most iterations of a solver, in place of its own limit.
    pub iterations: Option<usize>,
    /// One of the method's solvers, in place of its default.
    pub solver: Option<Solver>,
    /// The seed of [`Solver::Swarm`].
    pub seed: u64,
    /// For `nurbs`, each point's parameter, such as its time.
    pub parameters: Option<Vec<f64>>,
    /// For `area`, the direction of travel at each point, in place of an estimate.
    pub tangents: Option<Vec<[f64; 2]>>,
    /// For `area`, minimise the paper's sum alone, in the points' own axes and not along their chord.
    pub fixed_axes: bool,
    /// For a surface, the rows and columns of a grid in space whose points are listed row by row.
    pub grid: Option<[usize; 2]>,
}

macro_rules! setters {
    ($($name:ident: $type:ty),*) => {$(
        #[doc = concat!("Sets [`", stringify!($name), "`](Self#structfield.", stringify!($name), ").")]
        #[must_use]
        pub fn $name(self, $name: $type) -> Self {
            Self { $name: $name.into(), ..self }
        }
    )*};
}

impl Options {
    setters!(degree: usize, control_points: usize, tolerance: f64, closed: bool, iterations: usize, solver: Solver);
    setters!(seed: u64, parameters: Vec<f64>, tangents: Vec<[f64; 2]>, fixed_axes: bool, grid: [usize; 2]);

    /// Checks the settings before any points are read. [`curve`](super::curve()) does so too.
    pub fn validate(&self, method: Method) -> Result<(), Error> {
        let applying: &[_] = match method {
            Method::Bezier => &["degree", "control_points", "iterations", "solver"],
            Method::BSpline => &["degree", "control_points", "iterations", "solver", "closed"],
            Method::Area => &["degree", "control_points", "iterations", "solver", "tangents", "fixed_axes"],
            Method::Interpolate => &["degree", "closed"],
            Method::Nurbs => &["degree", "control_points", "iterations", "parameters"],
        };
        self.check_shared(method.name(), applying, method.degrees())?;
        if self.solver.is_some_and(|solver| solver.method() != method) {
            let own = Solver::ALL.iter().filter(|solver| solver.method() == method);
            let own: Vec<_> = own.map(|solver| solver.name()).collect();
            return refuse("solver", format!("must be {} for {method}", own.join(" or ")));
        }
        if self.tolerance.is_some() && self.control_points.or(self.degree.filter(|_| method.is_one_piece())).is_some() {
            return refuse("tolerance", "chooses the number of control points, so give only one of the two".into());
        }
        let Some(count) = self.control_points else { return Ok(()) };
        if !method.is_one_piece() {
            return within("control_points", count, self.fewest_spline_controls()..=usize::MAX, method.name());
        }
        if self.degree.is_some_and(|degree| degree + 1 != count) {
            return refuse("control_points", format!("must be the degree plus one for {method}"));
        }
        within("control_points", count, method.degrees().start() + 1..=method.degrees().end() + 1, method.name())
    }

    /// As [`validate`](Self::validate), for [`surface`](super::surface()).
    pub fn validate_for_surface(&self) -> Result<(), Error> {
        self.check_shared("surface", &["degree", "grid"], 3..=3)?;
        match self.grid {
            Some([rows, columns]) if rows.min(columns) < 2 => refuse("grid", "must be at least 2 by 2".into()),
            _ => Ok(()),
        }
    }

    fn check_shared(&self, method: &str, applying: &[&str], degrees: RangeInclusive<usize>) -> Result<(), Error> {
        let given = [
            ("control_points", self.control_points.is_some()),
            ("closed", self.closed),
            ("iterations", self.iterations.is_some()),
            ("solver", self.solver.is_some()),
            ("parameters", self.parameters.is_some()),
            ("tangents", self.tangents.is_some()),
            ("fixed_axes", self.fixed_axes),
            ("grid", self.grid.is_some()),
        ];
        if let Some((name, _)) = given.into_iter().find(|(name, is_given)| *is_given && !applying.contains(name)) {
            return refuse(name, format!("does not apply to {method}"));
        }
        if let Some(tolerance) = self.tolerance.filter(|tolerance| !(tolerance.is_finite() && *tolerance > 0.0)) {
            return refuse("tolerance", format!("must be a number above 0, not {tolerance}"));
        }
        self.iterations.map_or(Ok(()), |count| within("iterations", count, 1..=usize::MAX, method))?;
        self.degree.map_or(Ok(()), |degree| within("degree", degree, degrees, method))
    }

    /// The degree asked of a curve of one piece, by either of its names.
    pub(crate) fn asked_degree(&self) -> Option<usize> {
        self.degree.or(self.control_points.map(|count| count - 1))
    }

    pub(crate) fn fewest_spline_controls(&self) -> usize {
        if self.closed { 3 } else { 4 }
    }

    pub(crate) fn fewest_points(&self, method: Method) -> usize {
        match method {
            Method::BSpline => self.control_points.unwrap_or(self.fewest_spline_controls()),
            Method::Interpolate => 2,
            _ if self.tolerance.is_some() => method.degrees().start() + 1,
            Method::Nurbs => self.asked_degree().unwrap_or(1) + 1,
            Method::Bezier | Method::Area => self.asked_degree().unwrap_or(3) + 1,
        }
    }
}

fn refuse(name: &'static str, problem: String) -> Result<(), Error> {
    Err(Error::Option { name, problem })
}

fn within(name: &'static str, value: usize, range: RangeInclusive<usize>, method: &str) -> Result<(), Error> {
    let allowed = match (*range.start(), *range.end()) {
        _ if range.contains(&value) => return Ok(()),
        (least, usize::MAX) => format!("at least {least}"),
        (least, most) if least == most => least.to_string(),
        (least, most) => format!("from {least} to {most}"),
    };
    refuse(name, format!("must be {allowed} for {method}, not {value}"))
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Bezier, Self::BSpline, Self::Area, Self::Interpolate, Self::Nurbs];

    /// The name used on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bezier => "bezier",
            Self::BSpline => "bspline",
            Self::Area => "area",
            Self::Interpolate => "interpolate",
            Self::Nurbs => "nurbs",
        }
    }

    pub(crate) fn is_one_piece(self) -> bool {
        !matches!(self, Self::BSpline | Self::Interpolate)
    }

    /// The upper limits keep a fit to seconds. Doubles run out of digits well before them.
    pub(crate) fn degrees(self) -> RangeInclusive<usize> {
        match self {
            Self::Bezier => 1..=200,
            Self::Area => 2..=40,
            Self::Nurbs => 1..=40,
            Self::BSpline | Self::Interpolate => 3..=3,
        }
    }
}

impl Solver {
    /// Every solver.
    pub const ALL: &[Self] =
        &[Self::Newton, Self::Bisection, Self::Chord, Self::Search, Self::LeastSquares, Self::Swarm];

    /// The name used on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Newton => "newton",
            Self::Bisection => "bisection",
            Self::Chord => "chord",
            Self::Search => "search",
            Self::LeastSquares => "least-squares",
            Self::Swarm => "swarm",
        }
    }

    fn method(self) -> Method {
        match self {
            Self::Newton | Self::Bisection => Method::Bezier,
            Self::Chord | Self::Search => Method::BSpline,
            Self::LeastSquares | Self::Swarm => Method::Area,
        }
    }
}

macro_rules! named {
    ($type:ty, $kind:literal) => {
        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                Self::ALL.iter().copied().find(|one| one.name() == text).ok_or_else(|| {
                    let known: Vec<_> = Self::ALL.iter().map(|one| one.name()).collect();
                    Error::Name { kind: $kind, known: known.join(", "), found: text.to_owned() }
                })
            }
        }
    };
}

named!(Method, "method");
named!(Solver, "solver");
