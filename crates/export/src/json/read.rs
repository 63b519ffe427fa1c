//! Reads a drawing from JSON, and checks what the rest of the library takes for granted.

use inkcurve_core::drawing::{DrawingParts, GRID, GridNode, GridPoint, ObjectParts, PathParts, StrokeParts};
use inkcurve_core::georeference::Georeference;
use inkcurve_core::parts::Parts;
use inkcurve_core::{Drawing, Object, Path, Resolution, Segment, Stroke};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::{KIND, VERSION, conics};
use crate::{Error, picture};

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
struct StoredDrawing {
    width: u32,
    height: u32,
    world: Option<[f64; 6]>,
    epsg: Option<u16>,
    dpi: Option<[f64; 2]>,
    tolerance: f64,
    objects: Vec<StoredObject>,
    /// Only whether it is there counts. A program that changes the objects may pass it on unread.
    symbols: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct StoredObject {
    outer: CheckedPath,
    holes: Vec<CheckedPath>,
}

/// What version 2 added. It is read apart, since in version 1 these names are unknown fields that may hold anything.
#[derive(Deserialize)]
struct Additions {
    objects: Vec<StoredValue>,
    #[serde(default)]
    strokes: Vec<CheckedStroke>,
}

/// What version 3 added, read apart for the same reason.
#[derive(Deserialize)]
struct Sheet {
    #[serde(default)]
    turn: f64,
    #[serde(default)]
    pictures: Vec<StoredPicture>,
}

#[derive(Deserialize)]
struct StoredPicture {
    x: u32,
    y: u32,
    png: String,
}

#[derive(Deserialize)]
struct StoredValue {
    value: Option<i64>,
}

#[derive(Deserialize)]
struct StoredStroke {
    width: f64,
    closed: bool,
    path: StoredPath,
}

/// Converted as it is parsed, so that only one path at a time is held in its larger, stored form.
#[derive(Deserialize)]
#[serde(try_from = "StoredPath")]
struct CheckedPath(Path);

/// Converted as a [`CheckedPath`] is.
#[derive(Deserialize)]
#[serde(try_from = "StoredStroke")]
struct CheckedStroke(Stroke);

#[derive(Deserialize)]
struct StoredPath {
    method: String,
    max_error: f32,
    corners: Vec<usize>,
    segments: Vec<StoredSegment>,
    #[serde(default)]
    arcs: Value,
    #[serde(default)]
    ellipse: Value,
}

#[derive(Deserialize)]
#[serde(tag = "type", content = "points", rename_all = "lowercase")]
enum StoredSegment {
    Line([[f64; 2]; 2]),
    Cubic([[f64; 2]; 4]),
}

/// Reads a drawing that [`Format::Json`](crate::Format::Json) wrote, in this release or an earlier one.
///
/// Outlines must be closed and wound as [`Path`] says, and coordinates are rounded to hundredths. Whether they
/// cross is not checked again. Unknown fields are passed over. Warnings and statistics are not stored.
pub fn from_json(json: impl AsRef<[u8]>) -> Result<Drawing, Error> {
    // The decoder follows a byte-order mark, which editors and shells on Windows add.
    let text = encoding_rs::UTF_8.decode(json.as_ref()).0;
    parse(&text).map_err(Error::Json)
}

fn parse(text: &str) -> Result<Drawing, String> {
    let header: Header = serde_json::from_str(text).map_err(|error| error.to_string())?;
    if header.format.as_deref() != Some(KIND) {
        return Err(format!(r#"its "format" is not "{KIND}""#));
    }
    match header.version {
        Some(1..=VERSION) => {}
        Some(version @ 1..) => return Err(format!("it has version {version}, which needs a newer inkcurve")),
        _ => return Err(r#"its "version" is missing or zero"#.to_owned()),
    }

    let stored: StoredDrawing = serde_json::from_str(text).map_err(|error| error.to_string())?;
    if stored.width == 0 || stored.height == 0 {
        return Err("the width and height must be at least 1".to_owned());
    }
    inkcurve_core::Options::default().tolerance(stored.tolerance).validate().map_err(|error| error.to_string())?;
    let resolution = stored.dpi.map(|[x, y]| Resolution::new(x, y).ok_or("the dpi must be positive")).transpose()?;
    let page = [stored.width, stored.height];
    let checked = |(index, stored)| object(stored, page).map_err(|cause| format!("object {index}: {cause}"));
    let objects = stored.objects.into_iter().enumerate().map(checked).collect::<Result<_, _>>()?;
    let mut drawing = DrawingParts::new(stored.width, stored.height, resolution, objects);
    let world = stored.world.map(Georeference::check).transpose().map_err(|cause| format!("the world: {cause}"))?;
    drawing.georeference = Georeference { world, epsg: stored.epsg, ..Georeference::default() };
    drawing.tolerance = stored.tolerance.abs(); // -0 is stored as 0.
    if header.version > Some(1) {
        add(&mut drawing, serde_json::from_str(text).map_err(|error| error.to_string())?)?;
    }
    if header.version > Some(2) {
        add_sheet(&mut drawing, serde_json::from_str(text).map_err(|error| error.to_string())?)?;
    }
    if stored.symbols.is_some() {
        drawing.find_symbols();
    }
    let drawing = Drawing::from_parts(drawing);
    if drawing.tolerance() == 0.0 && !drawing.paths().flat_map(Path::segments).all(is_along_pixel_sides) {
        return Err("with a tolerance of 0, every segment must be a line along the sides of pixels".to_owned());
    }
    Ok(drawing)
}

fn add(drawing: &mut DrawingParts, Additions { objects, strokes }: Additions) -> Result<(), String> {
    drawing.objects.iter_mut().zip(objects).for_each(|(object, stored)| object.parts_mut().value = stored.value);
    if drawing.tolerance == 0.0 && !strokes.is_empty() {
        return Err("with a tolerance of 0, there can be no strokes".to_owned());
    }
    let page = [drawing.width, drawing.height];
    for (index, CheckedStroke(stroke)) in strokes.into_iter().enumerate() {
        check_near(stroke.path(), page).map_err(|cause| format!("stroke {index}: {cause}"))?;
        if stroke.width() > margin(page) {
            return Err(format!("stroke {index}: it is far wider than the page"));
        }
        drawing.strokes.push(stroke);
    }
    Ok(())
}

fn add_sheet(drawing: &mut DrawingParts, Sheet { turn, pictures }: Sheet) -> Result<(), String> {
    drawing.turn = turn;
    for (index, StoredPicture { x, y, png }) in pictures.into_iter().enumerate() {
        let picture = picture::decode(&png, [x, y]).map_err(|cause| format!("picture {index}: {cause}"))?;
        if picture.rect().x1 > drawing.width.into() || picture.rect().y1 > drawing.height.into() {
            return Err(format!("picture {index}: it does not lie on the page"));
        }
        drawing.pictures.push(picture);
    }
    Ok(())
}

/// Pixels. A handle may lie off the page, though never by a multiple of its size.
fn margin(page: [u32; 2]) -> f64 {
    2.0 * f64::from(page[0].max(page[1]))
}

fn check_near(path: &Path, page: [u32; 2]) -> Result<(), &'static str> {
    let is_near = |value: f64, side: u32| (-margin(page)..=f64::from(side) + margin(page)).contains(&value);
    let are_near =
        |segment: Segment| segment.points().iter().all(|at| is_near(at.x, page[0]) && is_near(at.y, page[1]));
    if path.segments().all(are_near) { Ok(()) } else { Err("a point lies far off the page") }
}

fn is_along_pixel_sides(segment: Segment) -> bool {
    let Segment::Line([from, to]) = segment else { return false };
    (from.x == to.x) != (from.y == to.y) && from.x.fract() == 0.0 && from.y.fract() == 0.0
}

fn object(stored: StoredObject, page: [u32; 2]) -> Result<Object, &'static str> {
    let object = Object::from_parts(ObjectParts::new(
        std::iter::once(stored.outer).chain(stored.holes).map(|path| path.0).collect(),
        None,
    ));
    object.paths().iter().try_for_each(|path| check_near(path, page))?;
    if object.outer().area() <= 0.0 {
        return Err("the outer path must enclose an area clockwise");
    }
    if object.holes().iter().any(|hole| hole.area() >= 0.0) {
        return Err("a hole must enclose an area anticlockwise");
    }
    Ok(object)
}

impl TryFrom<StoredPath> for CheckedPath {
    type Error = String;

    fn try_from(stored: StoredPath) -> Result<Self, String> {
        stored.checked(true).map(Self)
    }
}

impl TryFrom<StoredStroke> for CheckedStroke {
    type Error = String;

    fn try_from(StoredStroke { width, closed, path }: StoredStroke) -> Result<Self, String> {
        if width <= 0.0 {
            return Err("the width of a stroke must be positive".to_owned());
        }
        Ok(Self(Stroke::from_parts(StrokeParts::new(path.checked(closed)?, width))))
    }
}

impl StoredPath {
    fn checked(self, is_closed: bool) -> Result<Path, String> {
        let (mut nodes, mut ends) = (Vec::new(), Vec::new());
        for segment in self.segments {
            let (start, handles, end) = match segment {
                StoredSegment::Line([start, end]) => (start, None, end),
                StoredSegment::Cubic([start, one, two, end]) => (start, Some([on_grid(one)?, on_grid(two)?]), end),
            };
            nodes.push(GridNode { at: on_grid(start)?, handles, corner: false });
            ends.push(on_grid(end)?);
        }
        if nodes.is_empty() {
            return Err("a path has no segments".to_owned());
        }
        let end = if is_closed { None } else { ends.pop() };
        if let Some(index) = (0..ends.len()).find(|&index| ends[index] != nodes[(index + 1) % nodes.len()].at) {
            return Err(format!("segment {index} of a path does not end where the next starts"));
        }
        for index in self.corners {
            nodes.get_mut(index).ok_or_else(|| format!("corner {index} of a path names no segment"))?.corner = true;
        }
        if !(0.0..f32::INFINITY).contains(&self.max_error) {
            return Err("max_error must be finite and not negative".to_owned());
        }
        let method = self.method.parse().map_err(|error: inkcurve_core::Error| error.to_string())?;
        let mut path = Path::from_parts(PathParts { end, ..PathParts::new(nodes.into(), method, self.max_error) });
        conics::read(&mut path, self.arcs, self.ellipse);
        Ok(path)
    }
}

fn on_grid(point: [f64; 2]) -> Result<GridPoint, String> {
    let steps = point.map(|value| (value * GRID).round());
    let fits = steps.iter().all(|steps| steps.abs() <= f64::from(i32::MAX));
    fits.then(|| steps.map(|steps| steps as i32)).ok_or_else(|| format!("the point {point:?} is out of range"))
}
