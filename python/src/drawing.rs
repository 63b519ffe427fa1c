//! A drawing: its geometry as flat buffers, and its files.

use std::ffi::CString;
use std::path::PathBuf;

use inkcurve::export::{self, AtomicFile, Format, PdfPage, PdfWriter, WorldFile};
use inkcurve::{Point, Segment, Warning};
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator};

use crate::doubles;
use crate::errors::{exporting, system, with_keywords};
use crate::keywords::Keywords;
use crate::threads::run;

type Placement = ([f64; 6], Option<u16>, Option<String>);

#[pyclass(frozen, eq, module = "inkcurve._native")]
#[derive(PartialEq)]
pub struct Drawing(pub inkcurve::Drawing);

/// Four points of two doubles for each segment, a byte for each that is 1 for a line, the corners,
/// the method, the error, the area, the arcs, the ellipse, and whether it is closed.
type PathData = (Vec<u8>, Vec<u8>, Vec<usize>, &'static str, f64, f64, Vec<ArcData>, Option<(Pair, Pair, f64)>, bool);
/// The centre, the radius, the start, the end, whether it runs clockwise, and the range of its segments.
type ArcData = (Pair, f64, Pair, Pair, bool, (usize, usize));
type Pair = (f64, f64);
/// Left, top, right and bottom.
type Bounds = (f64, f64, f64, f64);
/// The id, the bounds, the paths, the value and the symbol.
type ObjectData = (String, Bounds, Vec<PathData>, Option<i64>, Option<usize>);
/// The id, the bounds, the width and the path.
type StrokeData = (String, Bounds, f64, PathData);

#[pymethods]
impl Drawing {
    /// Reads JSON.
    #[new]
    fn new(py: Python<'_>, json: &[u8]) -> PyResult<Self> {
        run(py, || export::from_json(json))?.map(Self).map_err(exporting)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        run(py, || export::load(path))?.map(Self).map_err(exporting)
    }

    #[getter]
    fn size(&self) -> (u32, u32) {
        (self.0.width(), self.0.height())
    }

    #[getter]
    fn dpi(&self) -> Option<(f64, f64)> {
        self.0.resolution().map(|dpi| (dpi.x(), dpi.y()))
    }

    #[getter]
    fn tolerance(&self) -> f64 {
        self.0.tolerance()
    }

    #[getter]
    fn turn(&self) -> f64 {
        self.0.turn()
    }

    #[getter]
    fn pictures(&self) -> Vec<Bounds> {
        let rects = self.0.pictures().iter().map(inkcurve::Picture::rect);
        rects.map(|rect| (rect.x0, rect.y0, rect.x1, rect.y1)).collect()
    }

    #[getter]
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(|&warning| with_keywords(self.0.explain(warning))).collect()
    }

    /// The six numbers that place it on a map, their EPSG code, and the warning if they have none.
    fn placement(&self, image: Option<PathBuf>) -> PyResult<Option<Placement>> {
        let world = image.map_or(Ok(WorldFile::of(&self.0)), |image| WorldFile::find(image, &self.0));
        let warning = |world: WorldFile| world.epsg().is_none().then(|| Warning::UnnamedSystem.to_string());
        Ok(world.map_err(exporting)?.map(|world| (world.lines(), world.epsg(), warning(world))))
    }

    #[getter]
    fn object_count(&self) -> usize {
        self.0.objects().len()
    }

    #[getter]
    fn stroke_count(&self) -> usize {
        self.0.strokes().len()
    }

    fn objects(&self, py: Python<'_>) -> PyResult<Vec<ObjectData>> {
        let data = |(index, object): (usize, &inkcurve::Object)| {
            let paths = object.paths().iter().map(path_data).collect();
            (export::object_id(index), bounds(object.bounds()), paths, object.value(), object.symbol())
        };
        run(py, || self.0.objects().iter().enumerate().map(data).collect())
    }

    fn strokes(&self, py: Python<'_>) -> PyResult<Vec<StrokeData>> {
        let data = |(index, stroke): (usize, &inkcurve::Stroke)| {
            (export::stroke_id(index), bounds(stroke.bounds()), stroke.width(), path_data(stroke.path()))
        };
        run(py, || self.0.strokes().iter().enumerate().map(data).collect())
    }

    fn write(&self, py: Python<'_>, format: &str, style: &Bound<'_, PyDict>) -> PyResult<Vec<u8>> {
        let format = format.parse().map_err(exporting)?;
        let (options, mut bytes) = (options(style, format)?, Vec::new());
        run(py, || export::write(&self.0, format, &options, &mut bytes))?.map_err(|cause| system(None, cause))?;
        Ok(bytes)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, format: &str, style: &Bound<'_, PyDict>) -> PyResult<()> {
        let format = format.parse().map_err(exporting)?;
        let options = options(style, format)?;
        let save = || {
            let mut file = AtomicFile::create(&path)?;
            export::write(&self.0, format, &options, &mut file)?;
            file.commit()
        };
        run(py, save)?.map_err(|cause| system(Some(&path), cause))
    }
}

fn bounds([low, high]: [Point; 2]) -> Bounds {
    (low.x, low.y, high.x, high.y)
}

fn path_data(path: &inkcurve::Path) -> PathData {
    let as_cubic = |segment| match segment {
        Segment::Cubic(points) => points,
        Segment::Line([start, end]) => {
            let at = |t: f64| Point { x: start.x + t * (end.x - start.x), y: start.y + t * (end.y - start.y) };
            [start, at(1.0 / 3.0), at(2.0 / 3.0), end]
        }
    };
    let pair = |point: Point| (point.x, point.y);
    let arc = |arc: &inkcurve::CircularArc| {
        let segments = (arc.segments.start, arc.segments.end);
        (pair(arc.centre), arc.radius, pair(arc.start), pair(arc.end), arc.clockwise, segments)
    };
    let points = path.segments().flat_map(as_cubic).flat_map(|point| [point.x, point.y]);
    let lines = path.segments().map(|segment| u8::from(matches!(segment, Segment::Line(_))));
    (
        doubles::to_bytes(points),
        lines.collect(),
        path.corners().collect(),
        path.method().name(),
        path.max_error(),
        path.area(),
        path.arcs().iter().map(arc).collect(),
        path.ellipse().map(|ellipse| (pair(ellipse.centre), ellipse.radii.into(), ellipse.angle)),
        path.is_closed(),
    )
}

/// Warns of the keywords that the format has no use for.
fn options(style: &Bound<'_, PyDict>, format: Format) -> PyResult<export::Options> {
    let options = Keywords::read(style, |given| {
        let mut options = export::Options::default();
        if let Some(colour) = given.parse("fill")? {
            options = options.fill(colour);
        }
        options.background = given.parse("background")?;
        options.stroke = given.parse("stroke")?;
        options.width = given.parse("width")?;
        options.height = given.parse("height")?;
        options.world = given.get("world")?.map(WorldFile::new).transpose().map_err(exporting)?;
        if let Some((lines, epsg, _)) = given.get::<Placement>("_placement")? {
            options.world = Some(WorldFile::new(lines).map_err(exporting)?.in_system(epsg));
        }
        given.set("crop", &mut options.crop)?;
        given.set("flatten", &mut options.flatten)?;
        given.set("symbols", &mut options.symbols)?;
        given.set("ids", &mut options.ids)?;
        Ok(options)
    })?;
    for name in format.ignored(&options) {
        // The caller of the package's function.
        const STACK_LEVEL: i32 = 2;
        let message = CString::new(format!("{name} has no effect on {format}"))?;
        PyErr::warn(style.py(), &style.py().get_type::<PyUserWarning>(), &message, STACK_LEVEL)?;
    }
    Ok(options)
}

/// Takes the drawings one at a time, so that a generator's pages are never all in memory.
#[pyfunction]
pub fn save_pdf(drawings: Bound<'_, PyIterator>, path: PathBuf, style: &Bound<'_, PyDict>) -> PyResult<()> {
    let (py, options) = (style.py(), options(style, Format::Pdf)?);
    let failed = |cause| system(Some(&path), cause);
    let mut document = run(py, || AtomicFile::create(&path).and_then(PdfWriter::new))?.map_err(failed)?;
    for drawing in drawings {
        let drawing = drawing?.cast_into::<Drawing>()?;
        let drawing = &drawing.get().0;
        run(py, || document.add(PdfPage::new(drawing, &options)))?.map_err(failed)?;
    }
    run(py, || document.finish()?.commit())?.map_err(failed)
}
