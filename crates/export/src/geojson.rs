//! GeoJSON (RFC 7946): a feature for each object, and then for each stroke.

use std::io::{self, Write};

use inkcurve_core::Drawing;
use inkcurve_core::drawing::object_id;
use inkcurve_core::parts::Parts;
use kurbo::{Affine, Point};

use crate::flatten::{flatten, flatten_stroke, nodes};
use crate::number::Coordinates;
use crate::polygons::{Ring, polygons};
use crate::stream::{Place, StrokePlace, write_paths, write_strokes};
use crate::{Options, WorldFile, dot, has_regions, stroke_id};

pub(crate) fn write(drawing: &Drawing, options: &Options, writer: &mut dyn Write) -> io::Result<()> {
    // A world file places the scan, so what was turned on the page is turned back on the map.
    let placed = |world: WorldFile| world.to_affine() * drawing.from_scan().inverse();
    let map = options.world.or(WorldFile::of(drawing)).map_or(Affine::IDENTITY, placed);
    let encoder = Encoder {
        coordinates: Coordinates::new(map),
        // An outer path has a positive area, as the RFC asks, until a map mirrors it.
        mirrored: map.determinant() < 0.0,
        mean_pixel: map.determinant().abs().sqrt(),
    };

    writer.write_all(br#"{"type":"FeatureCollection","#)?;
    // The image's system is not that of its pixels, nor that of a placement which replaces its own.
    let is_replaced = WorldFile::of(drawing).zip(options.world).is_some_and(|(own, given)| own != given);
    let own = drawing.parts().georeference.epsg.filter(|_| !is_replaced);
    if let Some(code) = options.world.and_then(|world| world.system).unwrap_or(own).filter(|_| map != Affine::IDENTITY)
    {
        // RFC 7946 knows only longitude and latitude. This member is from the format of 2008, and GDAL still reads it.
        write!(writer, r#""crs":{{"type":"name","properties":{{"name":"urn:ogc:def:crs:EPSG::{code}"}}}},"#)?;
    }
    writer.write_all(br#""features":["#)?;
    if drawing.tolerance() == 0.0 {
        write_paths(drawing, writer, |buffer, place| {
            if place.opens_object() {
                encoder.touching_rings(buffer, place, place.object.paths().iter().map(nodes).collect());
            }
        })?;
    } else if has_regions(drawing) {
        let rings = flatten(drawing);
        write_paths(drawing, writer, |buffer, place| {
            if place.opens_object() {
                encoder.touching_rings(buffer, place, rings[place.serial..][..place.object.paths().len()].to_vec());
            }
        })?;
    } else {
        let rings = flatten(drawing);
        write_paths(drawing, writer, |buffer, place| encoder.path(buffer, place, &rings[place.serial]))?;
    }
    write_strokes(drawing, writer, |buffer, place| encoder.stroke(buffer, place, drawing))?;
    writer.write_all(b"\n]}\n")
}

struct Encoder {
    coordinates: Coordinates,
    mirrored: bool,
    /// The side of a square as large as a pixel, in the map's unit.
    mean_pixel: f64,
}

impl Encoder {
    /// Appends a flattened path as one ring of its object's polygon.
    fn path(&self, buffer: &mut Vec<u8>, place: Place<'_>, ring: &[Point]) {
        if place.opens_object() {
            open_object(buffer, place, "Polygon");
        }
        buffer.push(if place.opens_object() { b'[' } else { b',' });
        self.ring(buffer, ring);
        if place.closes_object() {
            buffer.extend_from_slice(b"]}}");
        }
    }

    /// Appends a whole object whose rings may touch, as those of regions and of the pixels' sides do.
    fn touching_rings(&self, buffer: &mut Vec<u8>, place: Place<'_>, rings: Vec<Ring>) {
        let polygon = |buffer: &mut Vec<u8>, rings: &Vec<Ring>| {
            append_array(buffer, rings, |buffer, ring| self.ring(buffer, ring));
        };
        match &polygons(rings)[..] {
            [only] => {
                open_object(buffer, place, "Polygon");
                polygon(buffer, only);
            }
            several => {
                open_object(buffer, place, "MultiPolygon");
                append_array(buffer, several, polygon);
            }
        }
        buffer.extend_from_slice(b"}}");
    }

    fn stroke(&self, buffer: &mut Vec<u8>, StrokePlace { stroke, index, .. }: StrokePlace<'_>, drawing: &Drawing) {
        let (path, width) = (stroke.path(), self.coordinates.number(stroke.width() * self.mean_pixel));
        let (serial, properties) = (drawing.objects().len() + index, format!(r#""stroke":{index},"width":{width}"#));
        if let Some(point) = dot(path) {
            open_feature(buffer, serial, &stroke_id(index), &properties, "Point");
            self.coordinates.append_json(buffer, point);
        } else {
            open_feature(buffer, serial, &stroke_id(index), &properties, "LineString");
            let vertices = flatten_stroke(path, drawing);
            let closed = vertices.iter().chain(vertices.first().filter(|_| path.is_closed()));
            append_array(buffer, closed, |buffer, &vertex| self.coordinates.append_json(buffer, vertex));
        }
        buffer.extend_from_slice(b"}}");
    }

    fn ring(&self, buffer: &mut Vec<u8>, ring: &[Point]) {
        append_array(buffer, 0..=ring.len(), |buffer, step| {
            let index = if self.mirrored { ring.len() - step } else { step };
            self.coordinates.append_json(buffer, ring[index % ring.len()]);
        });
    }
}

fn open_object(buffer: &mut Vec<u8>, place: Place<'_>, kind: &str) {
    let index = place.object_index;
    let properties = match place.object.value() {
        Some(value) => format!(r#""object":{index},"value":{value}"#),
        None => format!(r#""object":{index}"#),
    };
    open_feature(buffer, index, &object_id(index), &properties, kind);
}

/// Appends the feature that has `serial` others before it, up to the value of its coordinates.
fn open_feature(buffer: &mut Vec<u8>, serial: usize, id: &str, properties: &str, kind: &str) {
    let head = [if serial == 0 { "\n" } else { ",\n" }, r#"{"type":"Feature","id":""#, id, r#"","properties":{"#];
    for text in head.into_iter().chain([properties, r#"},"geometry":{"type":""#, kind, r#"","coordinates":"#]) {
        buffer.extend_from_slice(text.as_bytes());
    }
}

fn append_array<T>(buffer: &mut Vec<u8>, items: impl IntoIterator<Item = T>, append: impl Fn(&mut Vec<u8>, T)) {
    buffer.push(b'[');
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            buffer.push(b',');
        }
        append(buffer, item);
    }
    buffer.push(b']');
}
