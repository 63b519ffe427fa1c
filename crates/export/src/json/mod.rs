//! The geometry as versioned JSON, which [`from_json`] reads back.

mod conics;
mod read;

use std::io::{self, Write};

use inkcurve_core::drawing::{ToKurbo, object_id, symbol_id};
use inkcurve_core::parts::Parts;
use inkcurve_core::{Drawing, Path, Segment};
use kurbo::Affine;
use serde_json::json;

use crate::number::Coordinates;
use crate::stream::{StrokePlace, write_paths, write_strokes};
use crate::{Colour, Options, has_regions, picture, stroke_id};
pub use read::from_json;

const KIND: &str = "inkcurve-drawing";
/// Raised only for a change that an older reader would misread. Every older version stays readable.
///
/// Version 2 added strokes and values, and version 3 pictures and the turn. A drawing is written as the first version
/// that holds it, so that older releases can read it.
const VERSION: u64 = 3;

pub(crate) fn write(drawing: &Drawing, _: &Options, writer: &mut dyn Write) -> io::Result<()> {
    let resolution = json!(drawing.resolution().map(|dpi| [dpi.x(), dpi.y()]));
    let (width, height, tolerance) = (drawing.width(), drawing.height(), json!(drawing.tolerance()));
    let version = if !drawing.pictures().is_empty() || drawing.turn() != 0.0 {
        3
    } else if !drawing.strokes().is_empty() || has_regions(drawing) {
        2
    } else {
        1
    };
    write!(writer, r#"{{"format":"{KIND}","version":{version},"width":{width},"height":{height},"#)?;
    if let Some(lines) = drawing.parts().georeference.world {
        write!(writer, r#""world":{},"#, json!(lines))?;
    }
    if let Some(code) = drawing.parts().georeference.epsg {
        write!(writer, r#""epsg":{code},"#)?;
    }
    if version > 2 {
        write!(writer, r#""turn":{},"#, json!(drawing.turn()))?;
    }
    write!(writer, r#""dpi":{resolution},"tolerance":{tolerance},"objects":["#)?;
    let coordinates = Coordinates::new(Affine::IDENTITY);
    write_paths(drawing, writer, |buffer, place| {
        if place.opens_object() {
            let separator = if place.object_index == 0 { "\n" } else { ",\n" };
            let id = object_id(place.object_index);
            let value = place.object.value().map(|value| format!(r#""value":{value},"#)).unwrap_or_default();
            let symbol = place.object.symbol().map(|symbol| format!(r#""symbol":{symbol},"#)).unwrap_or_default();
            buffer.extend_from_slice(format!(r#"{separator}{{"id":"{id}",{value}{symbol}"outer":"#).as_bytes());
        } else if place.path_index > 1 {
            buffer.push(b',');
        }
        append_path(buffer, place.path(), coordinates);
        if place.opens_object() {
            buffer.extend_from_slice(br#","holes":["#);
        }
        if place.closes_object() {
            buffer.extend_from_slice(b"]}");
        }
    })?;
    for (index, symbol) in drawing.symbols().iter().enumerate() {
        let separator = if index == 0 { "\n],\"symbols\":[\n" } else { ",\n" };
        write!(writer, r#"{separator}{{"id":"{}","objects":{}}}"#, symbol_id(index), json!(symbol.objects()))?;
    }
    if version > 1 {
        writer.write_all(b"\n],\"strokes\":[")?;
        write_strokes(drawing, writer, |buffer, StrokePlace { stroke, index, .. }| {
            let (separator, id) = (if index == 0 { "\n" } else { ",\n" }, stroke_id(index));
            let (width, closed) = (stroke.width(), stroke.path().is_closed());
            let head = format!(r#"{separator}{{"id":"{id}","width":{width},"closed":{closed},"path":"#);
            buffer.extend_from_slice(head.as_bytes());
            append_path(buffer, stroke.path(), coordinates);
            buffer.push(b'}');
        })?;
    }
    for (index, picture) in drawing.pictures().iter().map(Parts::parts).enumerate() {
        let separator = if index == 0 { "\n],\"pictures\":[\n" } else { ",\n" };
        let ([x, y], png) = (picture.origin, picture::encode(picture, Colour::BLACK)?);
        write!(writer, r#"{separator}{{"x":{x},"y":{y},"png":"{png}"}}"#)?;
    }
    writer.write_all(b"\n]}\n")
}

fn append_path(buffer: &mut Vec<u8>, path: &Path, coordinates: Coordinates) {
    let corners = json!(path.corners().collect::<Vec<_>>());
    let head = format!(
        r#"{{"method":"{}","max_error":{},"corners":{corners},"segments":"#,
        path.method(),
        path.parts().max_error
    );
    buffer.extend_from_slice(head.as_bytes());
    for (index, segment) in path.segments().enumerate() {
        buffer.push(if index == 0 { b'[' } else { b',' });
        buffer.extend_from_slice(match segment {
            Segment::Line(_) => br#"{"type":"line","points":"#,
            Segment::Cubic(_) => br#"{"type":"cubic","points":"#,
        });
        for (index, point) in segment.points().iter().enumerate() {
            buffer.push(if index == 0 { b'[' } else { b',' });
            coordinates.append_json(buffer, point.to_kurbo());
        }
        buffer.extend_from_slice(b"]}");
    }
    buffer.push(b']');
    conics::append(buffer, path);
    buffer.push(b'}');
}
