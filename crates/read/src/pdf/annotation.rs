//! Annotations and form fields, as content that is painted over the page (ISO 32000-1, 12.5).
//!
//! The interpreter would draw those of hidden layers, and pass over those that have no stored appearance.

use hayro_interpret::BlendMode;
use hayro_syntax::object::{Dict, Name, Object, Stream};
use hayro_syntax::page::{Page, Resources};
use inkcurve_core::Warning;
use inkcurve_core::read_error::{Result, damaged};
use kurbo::{Affine, BezPath, Ellipse, Line, PathEl, Point, Rect, Shape};

use super::content::{Content, too_complex};
use super::filter::expanded;
use super::object::{items, numbers};
use super::optional::OptionalContent;

const HIDDEN: u32 = 1 << 1;
const NO_ROTATE: u32 = 1 << 4;
const NO_VIEW: u32 = 1 << 5;
/// Points by which the curves of a circle may miss it: a tenth of a pixel at 600 dpi.
const TOLERANCE: f64 = 0.012;
/// Annotations on a page. A dense form has about a thousand.
const MOST_ANNOTATIONS: usize = 1 << 16;

pub(super) fn contents<'pdf>(
    page: &Page<'pdf>,
    optional: &OptionalContent,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Content<'pdf>>> {
    let annotations = items(page.raw().get("Annots"));
    if annotations.len() > MOST_ANNOTATIONS {
        return Err(too_complex());
    }
    let (mut contents, mut is_complete) = (Vec::new(), true);
    for annotation in annotations.into_iter().filter_map(Object::into_dict) {
        let flags = annotation.get::<u32>("F").unwrap_or(0);
        let &[x0, y0, x1, y1] = &numbers(annotation.get("Rect"))[..] else { continue };
        let place = Rect::new(x0, y0, x1, y1).abs();
        if flags & (HIDDEN | NO_VIEW) != 0 || !optional.shows_object(&annotation) {
            continue;
        }
        if let Some(appearances) = annotation.get::<Dict>("AP").filter(|all| all.contains_key("N")) {
            let [across_x, across_y, ..] = page.initial_transform(false).as_coeffs();
            let angle = if flags & NO_ROTATE != 0 { -across_y.atan2(across_x) } else { 0.0 };
            let turn = Affine::rotate_about(angle, Point::new(place.x0, place.y1));
            // An invisible signature has no size, and often no valid appearance.
            if !place.is_zero_area() {
                contents.extend(stored(&annotation, appearances, place, turn)?);
            }
        } else {
            contents.extend(constructed(&annotation, place));
            is_complete &= place.is_zero_area() || !lacks_drawing(&annotation);
        }
    }
    warnings.extend((!is_complete).then_some(Warning::MissingAnnotation));
    Ok(contents)
}

/// Paints the form that is the normal appearance, fitted to the annotation's place.
fn stored<'pdf>(
    annotation: &Dict,
    appearances: Dict<'pdf>,
    place: Rect,
    turn: Affine,
) -> Result<Option<Content<'pdf>>> {
    let (forms, name) = match appearances.get::<Object>("N") {
        Some(Object::Stream(_)) => (appearances, b"N".to_vec()),
        Some(Object::Dict(states)) => (states, annotation.get::<Name>("AS").as_deref().unwrap_or(b"Off").to_vec()),
        _ => return Err(damaged("an annotation's appearance is missing")),
    };
    // A state without a form, such as that of an empty check box, shows nothing.
    let Some(form) = forms.get::<Stream>(&name) else { return Ok(None) };
    let &[x0, y0, x1, y1] = &numbers(form.dict().get("BBox"))[..] else {
        if expanded(&form)?.trim_ascii().is_empty() {
            return Ok(None);
        }
        return Err(damaged("an annotation's appearance has no bounds"));
    };
    let matrix = form.dict().get::<[f64; 6]>("Matrix").map_or(Affine::IDENTITY, Affine::new);
    let bounds = matrix.transform_rect_bbox(Rect::new(x0, y0, x1, y1));
    let [a, b, c, d, e, f] = (turn * super::scene::mapping(bounds, place)).as_coeffs();
    let name: String = name.iter().map(|byte| format!("#{byte:02x}")).collect();
    let operations = format!("{a:.9} {b:.9} {c:.9} {d:.9} {e:.9} {f:.9} cm /{name} Do");
    let resources = Resources { x_objects: forms, ..Resources::new(Dict::empty()) };
    Ok((bounds.area() > 0.0).then(|| Content::new(operations.into(), resources)))
}

/// Whether viewers make up text or an icon for an annotation without an appearance, which is not done here.
fn lacks_drawing(annotation: &Dict) -> bool {
    let has_value = |field: &Dict| field.get::<hayro_syntax::object::String>("V").is_some_and(|text| !text.is_empty());
    match annotation.get::<Name>("Subtype").as_deref().unwrap_or_default() {
        b"Square" | b"Circle" | b"Line" | b"Polygon" | b"PolyLine" | b"Ink" => false,
        b"Highlight" | b"Underline" | b"StrikeOut" | b"Squiggly" | b"Link" | b"Popup" => false,
        b"Widget" => has_value(annotation) || annotation.get::<Dict>("Parent").as_ref().is_some_and(has_value),
        _ => true,
    }
}

/// Paints the shape that an annotation's entries describe.
fn constructed(annotation: &Dict, place: Rect) -> Option<Content<'static>> {
    let (style, border) = (annotation.get::<Dict>("BS").unwrap_or_default(), numbers(annotation.get("Border")));
    let mut width = style.get::<f64>("W").or(border.get(2).copied()).unwrap_or(1.0);
    let (mut stroke, mut fill) = (numbers(annotation.get("C")), numbers(annotation.get("IC")));
    if !annotation.contains_key("C") {
        stroke = vec![0.0];
    }
    let [left, top, right, bottom] = annotation.get::<[f64; 4]>("RD").unwrap_or_default();
    let inner = Rect::new(place.x0 + left, place.y0 + bottom, place.x1 - right, place.y1 - top).inset(-width / 2.0);
    let corners = points(annotation.get("QuadPoints"));
    // Each is top left, top right, bottom left, bottom right.
    let quadrilaterals = corners.as_chunks::<4>().0.iter();
    let (mut path, mut blend_mode) = (BezPath::new(), BlendMode::Normal);
    match &*annotation.get::<Name>("Subtype")? {
        b"Square" => path = inner.to_path(TOLERANCE),
        b"Circle" if inner.is_finite() => path = Ellipse::from_rect(inner).to_path(TOLERANCE.max(inner.area() * 1e-9)),
        b"Polygon" => path = polyline(&points(annotation.get("Vertices")), true),
        b"PolyLine" => (path, fill) = (polyline(&points(annotation.get("Vertices")), false), Vec::new()),
        b"Line" => (path, fill) = (polyline(&points(annotation.get("L")), false), Vec::new()),
        b"Ink" => {
            let strokes = items(annotation.get("InkList")).into_iter();
            strokes.for_each(|stroke| path.extend(polyline(&points(Some(stroke)), false)));
        }
        b"Highlight" => {
            quadrilaterals.for_each(|&[a, b, c, d]| path.extend(polyline(&[a, b, d, c], true)));
            (fill, blend_mode) = (std::mem::take(&mut stroke), BlendMode::Multiply);
        }
        kind @ (b"Underline" | b"Squiggly" | b"StrikeOut") => {
            let height = if kind == b"StrikeOut" { 0.5 } else { 0.0 };
            let lines = quadrilaterals.map(|&[a, b, c, d]| Line::new(c.lerp(a, height), d.lerp(b, height)));
            lines.for_each(|line| path.extend(line.path_elements(TOLERANCE)));
            width = 1.0;
        }
        // Their text is left out, but their ground still hides what lies under it.
        b"FreeText" => (path, fill, width) = (place.to_path(TOLERANCE), numbers(annotation.get("C")), 0.0),
        b"Widget" => {
            (path, fill, width) = (place.to_path(TOLERANCE), numbers(annotation.get::<Dict>("MK")?.get("BG")), 0.0);
        }
        _ => return None,
    }
    let (fill, stroke) = (colour(&fill), colour(&stroke).filter(|_| width > 0.0).map(|set| set.to_uppercase()));
    let paint = ["n", "S", "f", "B"][2 * usize::from(fill.is_some()) + usize::from(stroke.is_some())];
    let [fill, stroke] = [fill, stroke].map(Option::unwrap_or_default);
    let operations = format!("{fill} {stroke} {width} w {} {paint}", operators(&path));
    let opacity = annotation.get::<f32>("CA").unwrap_or(1.0);
    Some(Content { opacity, blend_mode, ..Content::new(operations.into(), Resources::new(Dict::empty())) })
}

fn points(coordinates: Option<Object>) -> Vec<Point> {
    numbers(coordinates).as_chunks().0.iter().map(|&[x, y]| Point::new(x, y)).collect()
}

fn polyline(points: &[Point], is_closed: bool) -> BezPath {
    let Some((&first, rest)) = points.split_first() else { return BezPath::new() };
    let lines = rest.iter().copied().map(PathEl::LineTo);
    [PathEl::MoveTo(first)].into_iter().chain(lines).chain(is_closed.then_some(PathEl::ClosePath)).collect()
}

/// The operation that sets a colour for filling. None if it is transparent.
fn colour(levels: &[f64]) -> Option<String> {
    match levels {
        [grey] => Some(format!("{grey} g")),
        [red, green, blue] => Some(format!("{red} {green} {blue} rg")),
        [cyan, magenta, yellow, black] => Some(format!("{cyan} {magenta} {yellow} {black} k")),
        _ => None,
    }
}

fn operators(path: &BezPath) -> String {
    let at = |point: Point| format!("{:.4} {:.4}", point.x, point.y);
    let operator = |element| match element {
        PathEl::MoveTo(point) => format!("{} m ", at(point)),
        PathEl::LineTo(point) | PathEl::QuadTo(_, point) => format!("{} l ", at(point)),
        PathEl::CurveTo(first, second, end) => format!("{} {} {} c ", at(first), at(second), at(end)),
        PathEl::ClosePath => "h ".into(),
    };
    path.iter().map(operator).collect()
}
