//! `inkcurve fit`.

pub mod table;

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use inkcurve::fit::{self, Method, Solver};

use crate::files::is_dash;
use crate::messages::{self, shown};
use crate::output::Output;
use crate::{guard, inputs};
use table::{Decimal, Table};

const EXAMPLES: &str = "\
Examples:
  inkcurve fit arc.csv --method bezier                       one cubic, as JSON
  inkcurve fit track.csv --method bspline --tolerance 0.05   enough knots to stay that close
  inkcurve fit hull.txt --method interpolate --closed -o hull.svg
  inkcurve fit survey.csv --method surface --columns east,north,height -o ground.obj";

/// Fit a curve or surface to a table of points
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true, args_override_self = true)]
pub struct Args {
    /// A table with one point in each row, in order along the curve; - or none for standard input
    points: Option<PathBuf>,
    /// What to fit
    #[arg(long, value_name = "NAME", ignore_case = true)]
    method: Kind,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to write [default: from -o, else json]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Let an output replace an image, a scanned PDF, a table of points or a sidecar
    #[arg(short, long)]
    force: bool,
    /// Print only errors
    #[arg(short, long)]
    quiet: bool,

    /// The coordinates, by name or by number from 1, as in x,y or 2,3 [default: the columns of numbers]
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Table")]
    columns: Vec<String>,
    /// The decimal mark, where numbers such as 1,234 leave it open
    #[arg(long, value_name = "MARK", help_heading = "Table")]
    decimal: Option<Decimal>,
    /// nurbs: the first column is each point's parameter, such as its time
    #[arg(long, help_heading = "Table")]
    parameters: bool,
    /// area: the last two columns are each point's tangent
    #[arg(long, help_heading = "Table")]
    tangents: bool,
    /// surface: the points are a grid in space, listed row by row
    #[arg(long, value_name = "ROWSxCOLUMNS", value_parser = parse_grid, help_heading = "Table")]
    grid: Option<[usize; 2]>,

    /// The degree of bezier and area [default: 3] or nurbs [default: 7]
    #[arg(long, value_name = "N", help_heading = "Fitting")]
    degree: Option<usize>,
    /// The number of control points [default for bspline: one for four points, from 4 to 20]
    #[arg(long, value_name = "N", help_heading = "Fitting")]
    control_points: Option<usize>,
    /// The largest error allowed, in the points' unit; it chooses the number of control points
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true, help_heading = "Fitting")]
    tolerance: Option<f64>,
    /// bspline, interpolate: return smoothly to the first point
    #[arg(long, help_heading = "Fitting")]
    closed: bool,
    /// Two each for bezier, bspline and area; the first is the default
    #[arg(long, value_name = "NAME", value_parser = solver_parser(), help_heading = "Fitting")]
    solver: Option<Solver>,
    /// Stop the solver after this many iterations
    #[arg(long, value_name = "N", help_heading = "Fitting")]
    iterations: Option<usize>,
    /// The seed of --solver swarm, the only solver that draws random numbers [default: 0]
    #[arg(long, value_name = "N", help_heading = "Fitting")]
    seed: Option<u64>,
    /// area: minimise the paper's sum in the table's own axes, not along the chord
    #[arg(long, help_heading = "Fitting")]
    fixed_axes: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// One Bézier curve, as close as can be
    Bezier,
    /// A cubic B-spline, as close as can be
    Bspline,
    /// One plane Bézier curve that keeps the area
    Area,
    /// Smooth cubics through every point
    Interpolate,
    /// Bicubic patches through a grid or scattered heights
    Surface,
    /// One rational curve through some points and near the others
    Nurbs,
}

impl Kind {
    fn curve_method(self) -> Option<Method> {
        match self {
            Self::Bezier => Some(Method::Bezier),
            Self::Bspline => Some(Method::BSpline),
            Self::Area => Some(Method::Area),
            Self::Interpolate => Some(Method::Interpolate),
            Self::Nurbs => Some(Method::Nurbs),
            Self::Surface => None,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Control points, knots and errors
    Json,
    /// A plot of the points, the fit and its control polygon
    Svg,
    /// A mesh, or for a curve a polyline
    Obj,
}

fn solver_parser() -> impl TypedValueParser<Value = Solver> {
    PossibleValuesParser::new(Solver::ALL.iter().map(|solver| solver.name())).try_map(|name| name.parse())
}

fn parse_grid(text: &str) -> Result<[usize; 2], &'static str> {
    let size = text.split_once(['x', 'X', '×', ',']);
    let size = size.and_then(|(rows, columns)| Some([rows.trim().parse().ok()?, columns.trim().parse().ok()?]));
    size.ok_or("expected rows and columns, as in 5x8")
}

pub fn run(args: Args) -> Result<()> {
    messages::set_quiet(args.quiet);
    guard::set_force(args.force);
    let (mut options, format) = (args.options()?, args.format()?);
    if args.seed.is_some() && args.solver != Some(Solver::Swarm) {
        messages::warn("--seed", "it has no effect without --solver swarm, since no other draws random numbers");
    }
    if args.points.is_none() && std::io::stdin().is_terminal() {
        return Err(messages::usage("name a table of points, or - to type one"));
    }
    let path = args.points.as_deref().unwrap_or(Path::new("-"));
    let name = if is_dash(path) { "standard input".to_owned() } else { shown(path).to_string() };
    let bytes = inputs::read(path).context(name.clone())?;
    let mut output = Output::create(args.output.as_deref())?;
    let table = table::read(&bytes, &args.columns, args.decimal).context(name.clone())?;
    for note in &table.notes {
        messages::note(format_args!("{name}: {note}"));
    }
    let points = args.split(&table, &mut options).context(name.clone())?;
    let text = match args.method.curve_method() {
        Some(method) => fit::curve(&points, method, &options).map(|curve| match format {
            Format::Json => curve.to_json(),
            Format::Svg => curve.to_svg(&points),
            Format::Obj => curve.to_obj(),
        }),
        None => fit::surface(&points, &options).map(|surface| match format {
            Format::Json => surface.to_json(),
            Format::Svg => surface.to_svg(&points),
            Format::Obj => surface.to_obj(),
        }),
    };
    output.write_all(text.map_err(|error| explain(&error, &table.lines)).context(name)?.as_bytes())?;
    output.finish()
}

impl Args {
    fn options(&self) -> Result<fit::Options> {
        let mut options =
            fit::Options::default().closed(self.closed).seed(self.seed.unwrap_or(0)).fixed_axes(self.fixed_axes);
        (options.degree, options.control_points, options.grid) = (self.degree, self.control_points, self.grid);
        (options.tolerance, options.solver, options.iterations) = (self.tolerance, self.solver, self.iterations);
        (options.parameters, options.tangents) = (self.parameters.then(Vec::new), self.tangents.then(Vec::new));
        match self.method.curve_method().map_or_else(|| options.validate_for_surface(), |m| options.validate(m)) {
            Ok(()) if self.columns.len() == 1 => Err(messages::usage("--columns needs two or more, as in x,y or 2,3")),
            Ok(()) => Ok(options),
            Err(fit::Error::Option { name, problem }) => {
                Err(messages::usage(format_args!("--{} {problem}", name.replace('_', "-"))))
            }
            Err(error) => Err(messages::usage(error)),
        }
    }

    fn format(&self) -> Result<Format> {
        match (self.format, self.output.as_deref().and_then(Path::extension)) {
            (Some(format), _) => Ok(format),
            (None, None) => Ok(Format::Json),
            (None, Some(extension)) => Format::from_str(&extension.to_string_lossy(), true).map_err(|_| {
                let extension = shown(Path::new(extension));
                messages::usage(format_args!("fit writes .json, .svg or .obj, not .{extension}; or give --format"))
            }),
        }
    }

    /// The points of a table. Its parameters or tangents go into the options.
    fn split<'a>(&self, table: &'a Table, options: &mut fit::Options) -> Result<Vec<&'a [f64]>> {
        let (first, end) = (usize::from(self.parameters), table.width - 2 * usize::from(self.tangents));
        let extra = if self.parameters { "--parameters needs a third column" } else { "--tangents needs four columns" };
        anyhow::ensure!(end >= first + 2, "{extra}, and there are {}", table.width);
        let rows = || table.values.chunks_exact(table.width);
        options.parameters = self.parameters.then(|| rows().map(|row| row[0]).collect());
        options.tangents = self.tangents.then(|| rows().map(|row| [row[end], row[end + 1]]).collect());
        Ok(rows().map(|row| &row[first..end]).collect())
    }
}

/// Adds the line at fault, and the flag that helps.
fn explain(error: &fit::Error, lines: &[usize]) -> anyhow::Error {
    let remedy = match error {
        fit::Error::Dimension { .. } => "; --columns picks them",
        fit::Error::Collinear | fit::Error::TwoHeights { .. } => " with --grid",
        _ => "",
    };
    match (error, error.point()) {
        (_, Some(index)) => anyhow!("line {}: {error}{remedy}", lines[index]),
        (fit::Error::TooFewPoints { .. } | fit::Error::TooFewDistinct { .. }, _) => {
            anyhow!("the table ends at line {}: {error}", lines[lines.len() - 1])
        }
        _ => anyhow!("{error}{remedy}"),
    }
}
